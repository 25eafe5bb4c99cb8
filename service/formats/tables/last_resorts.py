"""The ways on that any refusal of a cell has: to leave out its row, its text or its column."""

import numpy as np

from service.errors import choice, quote
from service.formats.tables.convert.entries import KEEP_APART
from service.formats.tables.convert.incomplete import NEEDED, skip_condition
from service.formats.tables.find.sheets import for_side
from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT
from service.formats.tables.mapping import COORDINATES, ROLES, WIDE_LAYOUTS, Mapping, by_column, plural
from service.schemas.problem import Choice
from service.schemas.table import Place

LONGEST_TEXT = 30  # That a label quotes.


def last_resorts(place: Place, tables: dict[str, Table], mapping: Mapping) -> list[Choice]:
    """Suggest ways round a faulty cell, with what loses least first. `tables` are `main` and the side tables."""
    part: str = place.table or ""
    if part == "main" and "margin" in tables and place.row in (tables["margin"].columns + 1).tolist():
        part = "margin"
        place = Place(row=place.column, column=place.row)
    if part not in tables:
        return []
    table = tables[part]
    row = _index(table.rows, place.row)
    column = _index(table.columns, place.column)
    if part == "main":
        return _in_main_table(table, mapping, row, column)

    roles = mapping.side_roles.get(part, {})
    role = "" if column is None else by_column(roles).get(column, "")
    skipping = []
    if part != "margin":
        skipping = [
            for_side(table.part, each) for each in _skipping(table, Mapping(names=roles.get("name")), row, column)
        ]
    return [*_without_incomplete(role), *skipping, *_without_role(role)]


def _without_incomplete(role: str) -> list[Choice]:
    if role not in NEEDED and role != "name":
        return []
    return [choice(f"Leave out what has no {NEEDED.get(role, role)}.", skip_incomplete=True)]


def _without_role(role: str, **more: object) -> list[Choice]:
    if role not in ROLES or role in COORDINATES:
        return []
    label = "Count each set as 1." if role == "cost" else f"Leave the {plural(role)} out."
    return [choice(label, **{f"{role}_column": "none"}, **more)]


def _in_main_table(table: Table, mapping: Mapping, row: int | None, column: int | None) -> list[Choice]:
    if column is None:
        return _skipping(table, mapping, row, column)
    options = table.options
    role = mapping.role_of_each().get(column, "")
    text = "" if row is None else table.text(row, column)

    choices = []
    if role in ROLES and mapping.layout != "pairs":
        choices.append(KEEP_APART)
    choices += _without_incomplete(role)
    if column in mapping.members and 0 < len(text) <= LONGEST_TEXT and not text.startswith(FAULT):
        choices.append(choice(f"{quote(text)} stands for an empty cell.", missing=[*options.missing, text]))
    choices += _skipping(table, mapping, row, column)
    if column in mapping.members and len(mapping.members) > 1:
        choices.append(table.leaving_out(column))
    if mapping.layout in WIDE_LAYOUTS:  # Without its role, the column would join the members.
        return choices + _without_role(role, **table.leaving_out(column).options)
    return choices + _without_role(role)


def _skipping(table: Table, mapping: Mapping, row: int | None, at_fault: int | None) -> list[Choice]:
    """Suggest skipping the row by what it holds, so that it counts once it is corrected; or else by its number."""
    if row is None:
        return []
    label = f"Skip {table.line(row)}."
    is_skipped = np.arange(len(table.rows)) == row
    condition = skip_condition(table, mapping, row, is_skipped, at_fault)
    if condition is None or table.findings.reading.get("fill_down"):
        return [table.skipping(label, is_skipped)]
    return [choice(label, skip_where=[*table.options.skip_where, condition])]


def _index(positions: np.ndarray, number: int | None) -> int | None:
    """Find where a row or a column of the file, counted from 1, is in the table."""
    return next(map(int, np.flatnonzero(positions + 1 == (number or 0))), None)
