"""A grid to an instance: find the table, profile its columns, weigh the readings, and take the clear winner or ask."""

import re
import unicodedata
from dataclasses import replace
from itertools import chain

from service.errors import Invalid, SetCoverError, quote
from service.formats.checks import check_sizes
from service.formats.source import Source
from service.formats.tables.casting import Cast, Roles, cast
from service.formats.tables.choices import choice_of
from service.formats.tables.grid import Grid
from service.formats.tables.header_check import check_header
from service.formats.tables.heading import find_table
from service.formats.tables.hints import hints
from service.formats.tables.long_tables import read_columns, read_long, read_spread, with_names_filled
from service.formats.tables.margins import split_margin
from service.formats.tables.points import read_points
from service.formats.tables.profile import Column, profile
from service.formats.tables.readings.long import long_readings
from service.formats.tables.readings.matrix import matrix_readings
from service.formats.tables.readings.places import point_readings
from service.formats.tables.readings.spread import column_readings, spread_readings
from service.formats.tables.stray_rows import without_stray_rows
from service.formats.tables.table import Table
from service.formats.tables.wide_tables import read_matrix
from service.model.instance import Instance, Names
from service.schemas.instance import other_readings
from service.schemas.options import Options
from service.schemas.problem import Choice
from service.schemas.reading import Reading

TABLE_OPTIONS = frozenset(Reading.model_fields) - {"problem", "sheet", "sets_sheet", "elements_sheet"}
CLEAR_LEAD = 2.4  # Points by which the winner must lead for there to be no doubt.
WORTH_OFFERING = 7.2  # Points behind it, in a refusal.
MAKERS = {"long": read_long, "spread": read_spread, "columns": read_columns, "points": read_points}
MOST_RIVALS = 8
MOST_NAMES_COMPARED = 20_000


def says_table(options: Reading) -> bool:
    """Whether an option makes sense only for a table."""
    general = {
        "format",
        "encoding",
        "strict",
        "transpose",
        "cost_column",
        "weight_column",
        "demand_column",
        "group_column",
        "group_limit",
    }
    return bool(options.model_dump(include=set(TABLE_OPTIONS - general), exclude_defaults=True))


def read_table(grid: Grid, source: Source, options: Options) -> Instance:
    check_sizes(source.settings, elements=grid.cells.shape[1] - 3, subject="A row has cells for")
    try:
        return _read(grid, source, options)
    except SetCoverError as error:  # An earlier doubt may be what went wrong.
        error.choices[:0] = other_readings(source.findings.doubts)
        raise


def _read(grid: Grid, source: Source, options: Options) -> Instance:
    table, margin = split_margin(with_names_filled(without_stray_rows(find_table(grid, options, source.findings))))
    columns = cast(table, profile(table), margin, source)
    if not (readings := _readings(columns, margin)):
        wanted = (
            "latitude and longitude, or x and y, in its header"
            if options.layout == "points"
            else "a column of elements"
        )
        raise Invalid(f"The table needs {wanted}, apart from the sets and any costs. Is `delimiter` right?")

    best, *others = sorted(readings, key=lambda roles: roles.points)

    def rivals(lead: float) -> list[Choice]:
        return [choice_of(roles, columns) for roles in others[:MOST_RIVALS] if roles.points < best.points + lead]

    check_header(table, best)
    if objection := best.objection:
        raise Invalid(objection.text, [*objection.choices, choice_of(best, columns), *rivals(WORTH_OFFERING)])
    try:
        instance = _make(best, columns, margin, source)
    except Invalid as error:
        error.choices += rivals(WORTH_OFFERING)
        raise
    taken = choice_of(best, columns)
    for sign in filter(lambda sign: sign.choices, best.signs):
        table.findings.doubt(sign.text, sign.choices, taken)
    if near := rivals(CLEAR_LEAD):
        reasons = (sign.text for sign in best.signs if sign.text and sign.points and not sign.choices)
        table.findings.doubt(next(reasons, f"Another reading fits about as well as this: {taken.label}"), near, taken)
    hints(best, columns, instance, taken)
    for column in chain(columns.remarks, best.ignored):
        table.findings.note(f"The table's {column.label} was ignored.")
    for names in (instance.set_names, instance.element_names):
        _note_look_alikes(names, table)
    return replace(instance, unused_numbers=[column.reference for column in best.ignored if _could_weigh(best, column)])


def _readings(columns: Cast, margin: Table | None) -> list[Roles]:
    options = columns.table.options
    kinds = {
        "long": lambda: long_readings(columns),
        "matrix": lambda: matrix_readings(columns, margin),
        "spread": lambda: spread_readings(columns),
        "columns": lambda: column_readings(columns),
        "points": lambda: point_readings(columns),
    }
    asked = (
        "long" if options.layout in ("pairs", "lists") or (options.separator and not options.layout) else options.layout
    )
    wanted = [asked] if asked else ["matrix"] if margin else list(kinds)
    return [roles for kind in wanted for roles in kinds[kind]()]


def _make(roles: Roles, columns: Cast, margin: Table | None, source: Source) -> Instance:
    def make(roles: Roles) -> Instance:
        if roles.layout == "matrix":
            return read_matrix(roles, columns, margin)
        return MAKERS[roles.layout](roles, columns, source)

    try:
        return make(roles)
    except Invalid as error:
        if not (columns.table.options.unicost and roles.cost and re.search(r"\bcosts?\b", str(error))):
            raise
        columns.table.findings.note(f"With unicost, {roles.cost.label} was not read.")
        return make(replace(roles, cost=None))


def _could_weigh(roles: Roles, column: Column) -> bool:
    of_elements = roles.layout == "points" or roles.turned
    if roles.layout == "long":
        elements = roles.key if roles.turned and roles.key else roles.members[0]
        of_elements = column.fixed_by(elements) == 1 and not roles.members[0].is_lists
    return of_elements and column.is_numbers and not column.is_running and column.filled == len(column.codes)


def _note_look_alikes(names: Names, table: Table) -> None:
    """Names stay as typed, but two that differ only in case or in Unicode form may be a slip."""
    first: dict[str, str] = {}
    for name in map(str, names[:MOST_NAMES_COMPARED]):
        if (other := first.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)) != name:
            return table.findings.note(f"{quote(other)} and {quote(name)} look alike, but are different names.")
    return None
