"""Rows that lack a cost, a coordinate or a distance, and conditions that describe a faulty row."""

import re
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from service.errors import NAMES_SHOWN, Invalid, listing
from service.formats.tables.cells.coordinates import to_degrees, to_point
from service.formats.tables.find.stray_rows import as_condition, rows_where
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import Mapping, axes_of, by_column

MOST_COLUMNS = 8  # In one condition.
NEEDED = {"cost": "cost", "distance": "distance"} | dict.fromkeys(
    ("lat", "lon", "lat+lon", "x", "y", "x+y"), "coordinate"
)


def without_incomplete(table: Table, roles: dict[str, int], names: int | None) -> Table:
    """Leave out the rows that lack a coordinate, and those of a side table that lack a name.

    A row without a cost or a distance stays, as its elements must still be covered.
    """
    is_incomplete = np.zeros(len(table.rows), np.bool_)
    if "name" in roles:
        is_incomplete = table.cells[:, roles["name"]] == 0
    for column in axes_of(roles):
        is_incomplete |= lacking(table, column, by_column(roles)[column])
    if is_incomplete.all():
        raise Invalid("Every row is incomplete, so none is left.", mend_with=["skip_incomplete"], place=table.at(0))
    rows = np.flatnonzero(is_incomplete)
    if len(rows):
        numbers = listing((table.rows[rows] + 1).tolist())
        whose = listing([table.text(row, names or 0) for row in rows[:NAMES_SHOWN]])
        where = "" if table.part == "main" else f" of the table of {table.part}"
        table.findings.note(f"These rows{where} are incomplete, and were left out: {numbers} ({whose}).")
    return table.keeping(~is_incomplete)


def without_incomplete_side_rows(side_tables: dict[str, Table], mapping: Mapping) -> dict[str, Table]:
    roles = mapping.side_roles
    return {
        side: without_incomplete(table, roles[side], roles[side].get("name")) for side, table in side_tables.items()
    }


def lacking(table: Table, column: int, role: str) -> NDArray[np.bool_]:
    if "+" in role:
        return table.lacks(column, partial(to_point, on_globe=role == "lat+lon"))
    if role in ("lat", "lon"):
        return table.lacks(column, to_degrees)
    return table.lacks(column)


def skip_condition(
    table: Table, mapping: Mapping, row: int, is_skipped: NDArray[np.bool_], at_fault: int | None = None
) -> str | None:
    """Describe a row for `skip_where`: by its name, its faulty cells, and as many more as tell it from those that stay.

    Once such a cell is corrected, the row counts again.
    """
    needed = [mapping.names, at_fault]
    if mapping.layout == "pairs":
        needed += mapping.members
    alone = table.keeping(np.arange(len(table.rows)) == row)
    for column, role in by_column(mapping.roles).items():
        is_number_wanted = role in (*NEEDED, "amount", "weight", "demand", "limit", "copies")
        if is_number_wanted and (lacking(alone, column, role)[0] or _is_negative(table.text(row, column), role)):
            needed.append(column)
    first = [column for column in dict.fromkeys(needed) if column is not None]
    columns = list(dict.fromkeys([*first, *mapping.role_of_each(), *range(len(table.headers))]))

    for count in range(max(1, len(first)), MOST_COLUMNS + 1):
        parts = (f"{table.reference(column)}={as_condition(table.text(row, column))}" for column in columns[:count])
        condition = " & ".join(parts)
        with suppress(Invalid):  # A header may hold an = itself.
            rows = rows_where(table, condition)
            if rows[row] and is_skipped[rows].all():
                return condition
    return None


def _is_negative(text: str, role: str) -> bool:
    return NEEDED.get(role) != "coordinate" and bool(re.match(r"\D*[-−]", text))
