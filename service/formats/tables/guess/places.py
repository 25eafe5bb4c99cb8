"""A row for each place, with its coordinates."""

import re

import numpy as np

from service.formats.tables import words
from service.formats.tables.cells.coordinates import LIMITS_OF_DEGREES, to_point
from service.formats.tables.find.profile import Column
from service.formats.tables.guess.draft import Draft, having
from service.formats.tables.mapping import COORDINATES, Mapping

SAMPLE_POINTS = 50  # Texts that must all be points.
LEAST_DISTINCT_SHARE = 0.7  # Of the names of places. Fewer are the names of pairs.
MOST_COUNT_COLUMNS = 5  # Next to coordinates. More are a matrix.

NAME = frozenset({"name"})
PLACES = words.SET | words.ELEMENT | {"city"}


def places(draft: Draft) -> Mapping | None:
    """Map a table whose headers or cells show coordinates, if no other column says what is covered."""
    if "points" not in draft.layouts:
        return None
    is_asked = draft.layouts == ("points",) or draft.options.radius is not None
    axes = _axes(draft, is_asked)
    if not axes:
        return None
    rest = having(draft.free, lambda column: column.index not in axes.values())
    names = draft.names
    if not names and draft.options.row_names is not False:
        names = _name_column(rest, before=min(axes.values()))

    are_axes_marks = any(draft.profile[axis].is_marks for axis in axes.values())  # As under the elements x and y.
    if not is_asked and (are_axes_marks or _lists_elements(names, rest)):
        return None
    priced = having(rest, lambda column: column is not names and _may_be_cost(column))
    cost, _ = draft.take_cost(priced, needs_members=False)
    return draft.mapping("points", names, []).with_roles(axes | cost)


def _axes(draft: Draft, is_asked: bool) -> dict[str, int]:
    """Find the columns of the coordinates: as given, by their headers, or by their cells."""
    given = {role: column for role, column in draft.given.roles.items() if role in COORDINATES}
    headers = {column.index: column.header for column in draft.free}
    return given or words.coordinate_columns(headers) or _both_in_one_cell(draft.free, is_asked)


def _both_in_one_cell(columns: list[Column], is_asked: bool) -> dict[str, int]:
    """Find a column of points. Two plain numbers could be a list, so they count only if points are asked for."""
    if is_asked:
        sign = r"\.\d.*[,; ].*\.\d|°|POINT"
    else:
        sign = "°|POINT"
    for column in columns:
        points = [re.search(sign, text) and to_point(text, on_globe=True) for text in column.texts[:SAMPLE_POINTS]]
        if points and all(points):
            on_globe = bool((np.abs(np.array(points)) <= LIMITS_OF_DEGREES).all())
            return dict.fromkeys(("lon", "lat") if on_globe else ("x", "y"), column.index)
    return {}


def _name_column(columns: list[Column], before: int) -> Column | None:
    """Pick the first column of names if they differ, else one that is headed as names are, else a number before."""
    names = [column for column in columns if column.holds_names]
    distinct = having(names[:1], lambda column: not column.repeats)
    headed = having(names, lambda column: words.says(column.header, NAME) or words.names_kind(column.header, PLACES))
    numbered = [
        column
        for column in columns[:1]
        if column.index < before and not column.repeats and not words.says(column.header, words.COST | words.PEOPLE)
    ]
    return next(iter(distinct + headed + numbered + names), None)


def _lists_elements(names: Column | None, columns: list[Column]) -> bool:
    """Whether the table says what is covered. Pairs, lists and matrices may also say where a set is."""
    has_pairs = names is not None and names.distinct < LEAST_DISTINCT_SHARE * names.filled
    has_lists = any(column.is_lists and column.spelling.separator != " " for column in columns if column is not names)
    has_cells = (
        sum(column.is_marks for column in columns) > 1 or sum(column.says_no for column in columns) > MOST_COUNT_COLUMNS
    )
    return has_pairs or has_lists or has_cells


def _may_be_cost(column: Column) -> bool:
    is_worded = words.says(column.header, words.COST) and column.number_share > 0.5
    return words.is_plain_cost(column.header) or is_worded or (column.is_numbers and not column.has_unit)
