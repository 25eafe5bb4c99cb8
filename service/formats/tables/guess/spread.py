"""An element in each cell: along a set's row, or down its column."""

import re
from collections import Counter

import numpy as np

from service.formats.tables import words
from service.formats.tables.find.profile import Column
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.guess.draft import Draft, having
from service.formats.tables.mapping import Mapping

LEAST_MARK_SHARE = 0.9  # Of the cells in a column of marks. The others are slips.


def named_columns(draft: Draft) -> Mapping | None:
    """Map the several columns of elements that the options name. Their cells show the layout."""
    given = draft.given
    if len(given.members) < 2 or given.joins_members or given.layout in ("matrix", "columns", "points"):
        return None
    members = [draft.profile[index] for index in given.members[:EDGE_COLUMNS]]
    has_lists = draft.options.separator or any(column.is_lists for column in members)
    is_said_of_cells = draft.options.yes_marks or draft.options.measures
    if "matrix" in draft.layouts and (is_said_of_cells or _hold_no_names(members)):
        draft.layouts = ("matrix",)
        return None
    names = draft.first_names()
    cost, _ = draft.take_cost([column for column in draft.free if column is not names])
    layout = given.layout or ("lists" if has_lists else "spread")
    return draft.mapping(layout, names, draft.given_members()).with_roles(cost)


def _hold_no_names(members: list[Column]) -> bool:
    """Whether the columns hold marks or numbers, so that a stray cell is refused and does not turn them into names."""
    if all(column.mark_share > LEAST_MARK_SHARE or column.is_numbers for column in members):
        return True
    filled = having(members, lambda column: column.filled)
    of_marks = having(filled, lambda column: column.is_marks or 0 in column.values)
    # Names would need as many different texts as there are columns.
    plain = having(filled, lambda column: column.distinct <= 2 and not column.is_lists)
    have_few_texts = len({text for column in plain for text in column.texts}) < len(plain)
    return 2 * len(of_marks) > len(filled) or (have_few_texts and 2 * len(plain) > len(filled))


def spread(draft: Draft) -> Mapping | None:
    """Map a table with headers such as "District 1, District 2, ...", or with rows that are longer than the header."""
    if "spread" not in draft.layouts:
        return None
    names = _row_names(draft)
    cost, rest = _cost_and_rest(draft, having(draft.free, lambda column: column is not names))
    members = draft.given_members() or _series(rest)

    is_asked = draft.layouts == ("spread",)
    if is_asked and len(members) < 2 and not draft.given.members:
        members = rest
    if members and (is_asked or _are_spread(names, members)):
        return draft.mapping("spread", names, members).with_roles(cost)
    return None


def _row_names(draft: Draft) -> Column | None:
    """Pick the column that names the rows.

    None if the first column is "Item 1" before "Item 2", unless an option says otherwise.
    """
    first = draft.first_names()
    is_said = draft.names is not None or draft.options.row_names is not None
    if first and not is_said and _opens_a_series(first, draft.free):
        return None
    return first


def _cost_and_rest(draft: Draft, columns: list[Column]) -> tuple[dict[str, int], list[Column]]:
    """Split off the column of costs. Cells beyond the end of the header hold no costs."""
    headed = having(columns, lambda column: column.header or draft.table.header_row is None)
    cost, others = draft.take_cost(headed)
    return cost, having(columns, lambda column: column in others or column not in headed)


def a_column_for_each_set(draft: Draft) -> Mapping | None:
    """Map three or more columns of different lengths, which fill up from the top and share names."""
    if draft.layouts == ("columns",):
        return draft.mapping("columns", None, draft.given_members() or draft.free)
    columns = draft.free
    if "columns" not in draft.layouts or len(columns) < 3 or are_numbered_words(columns[1:]):
        return None
    if may_be_sets(draft) and any(column.has_gaps for column in columns):
        return draft.mapping("columns", None, columns)
    return None


def may_be_sets(draft: Draft) -> bool:
    """Whether each column could be a set, with its elements under its name."""
    columns = draft.free
    if draft.given.role_of_each() or words.header_words(dict(enumerate(draft.table.headers))) > 1:
        return False
    if not all(column.header and not column.repeats and not (column.filled and column.is_marks) for column in columns):
        return False
    codes = np.array([column.codes for column in columns])
    return _fill_up(codes.T != 0) and bool(np.isin(codes[0][codes[0] > 0], codes[1:]).any())


def are_numbered_words(columns: list[Column]) -> bool:
    return all(re.fullmatch(r"[^\W\d]{3,}[ _.#]*\d+|", column.header) for column in columns)


def _opens_a_series(first: Column, columns: list[Column]) -> bool:
    return len(columns) > 1 and bool(first.stem) and all(column.stem == first.stem for column in columns)


def _series(columns: list[Column]) -> list[Column]:
    """Pick the columns whose headers differ only in a number, or are empty, or stand before an empty one."""
    stems = [column.stem for column in columns]
    counts = Counter(stems)
    return [
        column
        for column, stem, following in zip(columns, stems, [*stems[1:], None], strict=False)
        if not stem or counts[stem] > 1 or following == ""
    ]


def _are_spread(names: Column | None, members: list[Column]) -> bool:
    """Whether the rows fill up from the left, and a name turns up in several columns."""
    if len(members) < 2 or (names and names.repeats) or any(column.is_lists for column in members):
        return False
    codes = np.array([column.codes for column in members])
    is_shared = len(np.unique(codes[codes > 0])) < sum(column.distinct for column in members)
    if not is_shared or not _fill_up(codes != 0):
        return False

    filled = having(members, lambda column: column.filled)
    if not any(column.number_share for column in filled):
        return True
    # Numbers name elements only in rows of different lengths, under headers such as "Item 1".
    return all(column.is_numbers for column in filled) and not codes.all() and are_numbered_words(members)


def _fill_up(filled: np.ndarray) -> bool:
    """Whether no filled cell follows an empty one, along the first axis."""
    return bool((filled[1:] <= filled[:-1]).all())
