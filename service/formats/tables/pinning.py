"""`instance.reading`: options that say what was meant, so that they hold for next week's file too."""

from dataclasses import replace
from typing import Any

import numpy as np

from service.formats.source import Findings
from service.formats.tables.convert.incomplete import skip_condition
from service.formats.tables.find.heading import find_table
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.stray_rows import rows_where, stray_rows, without_repeated_headers
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import Mapping, axes_of, option_of, to_options
from service.formats.tables.member_columns import references, would_join
from service.schemas.options import Options
from service.schemas.reading import Reading

MOST_CONDITIONS = 200  # Rows that need more stay pinned by their numbers.
SAID_BY_THE_MAPPING = ("ignore_columns", "element_column", "element_columns", "set_column", "new_columns")


def reading_of(findings: Findings, options: Options, form: str) -> dict[str, Any]:
    """Join the options that were given with all that was decided."""
    given = options.model_dump(include=Reading.model_fields.keys() - {"strict"}, exclude_defaults=True)
    if "layout" in findings.reading:
        given = {name: value for name, value in given.items() if name not in SAID_BY_THE_MAPPING}
        if len(findings.decimals) == 1:
            given = {"decimal": min(findings.decimals)} | given
    reading = {"format": form} | given | findings.reading | {"guess": False}
    return {name: value for name, value in reading.items() if value != []}


def pinned(whole: Table, profile: Profile, mapping: Mapping, side_tables: dict[str, Table]) -> dict[str, Any]:
    """Write what was meant as options. `whole` is the table before any row was skipped."""
    table = profile.table
    options = to_options(mapping, table, side_tables)
    if "element_column" in options:
        options["new_columns"] = True  # None joins this one, but any that could change the answer is asked about.
    if options.get("new_columns"):
        options["ignore_columns"] = references(table, _settled_as_unused(profile, mapping))
    if mapping.layout == "points" and "elements" in side_tables and not axes_of(mapping.side_roles["elements"]):
        options[option_of("lat" if "lat" in mapping.roles else "x", "elements")] = "none"
    if table.options.sheet or len(table.grid.sheets) > 1:
        options["sheet"] = table.grid.sheet
    return options | _skipped_rows(whole, mapping) | pinned_side_rows(mapping, side_tables)


def pinned_side_rows(mapping: Mapping, side_tables: dict[str, Table]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for side, table in side_tables.items():
        if side != "margin" and table.options.skip_rows:
            own = Mapping(names=mapping.side_roles[side]["name"], roles=mapping.side_roles[side])
            skipped = _skipped_rows(find_table(table.grid, table.options, Findings()), own)
            options |= {f"{side}_{name}": value for name, value in skipped.items()}
    return options


def _settled_as_unused(profile: Profile, mapping: Mapping) -> tuple[int, ...]:
    """List the unused columns that stay so. The others are looked at again in each later file."""
    others = set(mapping.role_of_each())
    others.update(column.index for column in profile.examined if _is_unsettled(column, profile, mapping))
    return tuple(column for column in range(len(profile.table.headers)) if column not in others)


def _is_unsettled(column: Column, profile: Profile, mapping: Mapping) -> bool:
    """Whether it says the same of every row so far, as a status does until one is blocked, so that nobody was asked."""
    is_uniform = column.distinct + column.has_gaps == 1 and column.filled != 1
    if not is_uniform or column.is_figures or column.is_lists or column.index in mapping.ignored:
        return False
    return mapping.extent != "open" or not would_join(profile, column.index, mapping.members)


def _skipped_rows(whole: Table, mapping: Mapping) -> dict[str, Any]:
    """Pin the skipped rows by what they hold. Totals and footers need not be named, as they are found again."""
    options = whole.options
    if not options.skip_rows:
        return {}
    copy = replace(whole, findings=Findings())
    is_found = np.isin(whole.rows + 1, stray_rows(without_repeated_headers(copy), options.skip_rows))
    is_said = np.isin(whole.rows + 1, options.skip_rows)
    skip_rows = []
    has_doubts = copy.findings.doubts or copy.findings.data_doubts
    if (is_found & ~is_said).any() or has_doubts:  # Such a row was called data, so nothing may be found next time.
        skip_rows = [0]
        is_found[:] = False

    conditions: list[str] = []
    left = is_said & ~is_found
    while left.any():
        condition = skip_condition(whole, mapping, int(left.argmax()), is_said)
        if condition is None or len(conditions) == MOST_CONDITIONS:
            return {}
        conditions.append(condition)
        left &= ~rows_where(whole, condition)
    return {"skip_rows": skip_rows, "skip_where": options.skip_where + conditions}
