"""`instance.reading`: options that say what was meant, so that they hold for next week's file too."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid
from service.formats.source import Findings
from service.formats.tables.convert.incomplete import NEEDED, lacking
from service.formats.tables.find.profile import Profile
from service.formats.tables.find.stray_rows import as_condition, rows_where, without_stray_rows
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import Mapping, axes_of, by_column, option_of, to_options
from service.formats.tables.member_columns import is_of_marks, references
from service.schemas.options import Options
from service.schemas.reading import Reading

MOST_CONDITIONS = 200  # Rows that need more stay pinned by their numbers.
MOST_COLUMNS = 8  # In one condition.
SAID_BY_THE_MAPPING = ("ignore_columns", "element_column", "element_columns", "set_column", "new_columns")


def reading_of(findings: Findings, options: Options, form: str) -> dict[str, Any]:
    """The options that were given, with all that was decided."""
    given = options.model_dump(include=Reading.model_fields.keys() - {"strict"}, exclude_defaults=True)
    if "layout" in findings.reading:
        given = {name: value for name, value in given.items() if name not in SAID_BY_THE_MAPPING}
        if len(findings.decimals) == 1:
            given = {"decimal": min(findings.decimals)} | given
    reading = {"format": form} | given | findings.reading | {"guess": False}
    return {name: value for name, value in reading.items() if value != []}


def pinned(whole: Table, profile: Profile, mapping: Mapping, beside: dict[str, Table]) -> dict[str, Any]:
    """`whole` is the table before any row was skipped."""
    table = profile.table
    options = to_options(mapping, table, beside)
    if mapping.extent == "open":
        options["ignore_columns"] = references(table, _not_new(profile, mapping))
    if mapping.layout == "points" and "elements" in beside and not axes_of(mapping.beside["elements"]):
        options[option_of("lat" if "lat" in mapping.roles else "x", "elements")] = "none"
    if table.options.sheet:
        options["sheet"] = table.grid.sheet
    if table.options.skip_rows:
        with suppress(Invalid):
            options |= _skipped_rows(whole, mapping)
    return options


def _not_new(profile: Profile, mapping: Mapping) -> tuple[int, ...]:
    """The unused columns that would be taken for new members. No other is named, so that it may be renamed."""
    first, used = min(mapping.members), mapping.role_of_each()
    start = first - 1 if first and is_of_marks(profile[first - 1]) else first
    return tuple(column for column in range(start, len(profile.table.headers)) if column not in used)


def _skipped_rows(whole: Table, mapping: Mapping) -> dict[str, Any]:
    """By what they hold. Totals and footers need not be named, as they are found again."""
    options = whole.options
    unsaid = replace(whole, options=options.model_copy(update={"skip_rows": []}), findings=Findings())
    is_found = np.isin(whole.rows + 1, without_stray_rows(unsaid).skipped)
    is_said = np.isin(whole.rows + 1, options.skip_rows)
    finds_too_many = bool((is_found & ~is_said).any())

    conditions: list[str] = []
    left = is_said.copy() if finds_too_many else is_said & ~is_found
    while left.any():
        condition = _condition(whole, mapping, int(left.argmax()), is_said)
        if condition is None or len(conditions) == MOST_CONDITIONS:
            return {}
        conditions.append(condition)
        left &= ~rows_where(whole, condition)
    return {"skip_rows": [0] if finds_too_many else [], "skip_where": options.skip_where + conditions}


def _condition(table: Table, mapping: Mapping, row: int, is_skipped: NDArray[np.bool_]) -> str | None:
    """The row's name, what it lacks, and as many more cells as tell it from the rows that stay."""
    needed = [] if mapping.names is None else [mapping.names]
    if mapping.layout == "pairs":
        needed += mapping.members
    alone = table.keeping(np.arange(len(table.rows)) == row)
    needed += [
        column
        for column, role in by_column(mapping.roles).items()
        if role in NEEDED and lacking(alone, column, role)[0]
    ]
    columns = list(dict.fromkeys([*needed, *mapping.role_of_each(), *range(len(table.headers))]))

    for count in range(max(1, len(needed)), MOST_COLUMNS + 1):
        parts = (f"{table.reference(column)}={as_condition(table.text(row, column))}" for column in columns[:count])
        rows = rows_where(table, condition := " & ".join(parts))
        if rows[row] and is_skipped[rows].all():
            return condition
    return None
