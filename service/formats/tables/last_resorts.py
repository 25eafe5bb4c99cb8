"""The ways on that any refusal of a cell has: to leave out its row, its text or its column."""

import numpy as np

from service.errors import choice, quote
from service.formats.tables.convert.entries import KEEP_APART
from service.formats.tables.convert.incomplete import NEEDED
from service.formats.tables.find.sheets import for_side
from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT
from service.formats.tables.mapping import COORDINATES, ROLES, WIDE_LAYOUTS, Mapping, by_column, plural
from service.formats.tables.pinning import skip_condition
from service.schemas.problem import Choice
from service.schemas.table import Place

LONGEST_TEXT = 30  # That a label quotes.


def last_resorts(place: Place, tables: dict[str, Table], mapping: Mapping) -> list[Choice]:
    """`tables` are `main` and those beside it. What loses least comes first."""
    margin = tables.get("margin")
    is_in_margin = place.table == "main" and margin is not None and place.row in (margin.columns + 1).tolist()
    home = "margin" if is_in_margin else place.table
    if home not in tables:
        return []
    table = tables[home]
    down, across = (place.column, place.row) if is_in_margin else (place.row, place.column)
    row, column = _index(table.rows, down), _index(table.columns, across)
    roles = mapping.role_of_each() if home == "main" else by_column(mapping.beside.get(home, {}))
    role = "" if column is None else roles.get(column, "")

    choices = [KEEP_APART] if home == "main" and role in ROLES and mapping.layout != "pairs" else []
    if role in NEEDED or role == "name":
        choices.append(choice(f"Leave out what has no {NEEDED.get(role, role)}.", skip_incomplete=True))
    if home == "main":
        choices += _in_main_table(table, mapping, row, column)
    elif not is_in_margin and row is not None:
        own = Mapping(names=mapping.beside.get(home, {}).get("name"))
        choices += [for_side(table.part, each) for each in _skipping(table, own, row, column)]
    if role in ROLES and role not in COORDINATES:
        label = "Count each set as 1." if role == "cost" else f"Leave the {plural(role)} out."
        without: dict[str, object] = {f"{role}_column": "none"}
        if home == "main" and column is not None and mapping.layout in WIDE_LAYOUTS:  # Or it would join the members.
            without["ignore_columns"] = [*table.options.ignore_columns, table.reference(column)]
        choices.append(choice(label, **without))
    return choices


def _in_main_table(table: Table, mapping: Mapping, row: int | None, column: int | None) -> list[Choice]:
    choices, options = [], table.options
    text = "" if row is None or column is None else table.text(row, column)
    if column in mapping.members and 0 < len(text) <= LONGEST_TEXT and not text.startswith(FAULT):
        choices.append(choice(f"{quote(text)} stands for an empty cell.", missing=[*options.missing, text]))
    if row is not None:
        choices += _skipping(table, mapping, row, column)
    if column is not None and column in mapping.members and len(mapping.members) > 1:
        ignored = [*options.ignore_columns, table.reference(column)]
        choices.append(choice(f"Leave {table.name(column)} out.", ignore_columns=ignored))
    return choices


def _skipping(table: Table, mapping: Mapping, row: int, at_fault: int | None) -> list[Choice]:
    """Suggest skipping the row by what it holds, so that it counts once it is corrected; or else by its number."""
    label = f"Skip {table.line(row)}."
    is_skipped = np.arange(len(table.rows)) == row
    by_number = table.skipping(label, is_skipped)
    condition = skip_condition(table, mapping, row, is_skipped, at_fault)
    if condition is None or table.findings.reading.get("fill_down"):
        return [by_number]
    return [choice(label, skip_where=[*table.options.skip_where, condition])]


def _index(positions: np.ndarray, number: int | None) -> int | None:
    found = np.flatnonzero(positions + 1 == (number or 0))
    return int(found[0]) if len(found) else None
