"""Rows that lack a cost, a coordinate or a distance."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from service.errors import NAMES_SHOWN, Invalid, listing
from service.formats.tables.cells.coordinates import to_degrees, to_point
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import Mapping, axes_of, by_column

NEEDED = {"cost": "cost", "distance": "distance"} | dict.fromkeys(
    ("lat", "lon", "lat+lon", "x", "y", "x+y"), "coordinate"
)


def without_incomplete_beside(beside: dict[str, Table], mapping: Mapping) -> dict[str, Table]:
    """A set without a cost in a side table keeps its row, and is never chosen."""
    complete = dict(beside)
    for side in beside.keys() - {"margin"}:
        roles, own = mapping.beside[side], beside[side]
        is_incomplete = own.cells[:, roles["name"]] == 0
        for column in axes_of(roles):
            is_incomplete |= lacking(own, column, by_column(roles)[column])
        complete[side] = _without(own, is_incomplete, roles["name"])
    return complete


def without_incomplete(table: Table, mapping: Mapping) -> Table:
    is_incomplete = np.zeros(len(table.rows), np.bool_)
    for column, role in by_column(mapping.roles).items():
        if role in NEEDED:
            rows = lacking(table, column, role)
            is_incomplete |= rows & ~_has_cost_elsewhere(table, mapping, rows) if role == "cost" else rows
    return _without(table, is_incomplete, mapping.names)


def lacking(table: Table, column: int, role: str) -> NDArray[np.bool_]:
    if "+" in role:
        return table.lacks(column, partial(to_point, on_globe=role == "lat+lon"))
    return table.lacks(column, to_degrees) if role in ("lat", "lon") else table.lacks(column)


def _has_cost_elsewhere(table: Table, mapping: Mapping, lacks: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """A set with several rows needs its cost on only one."""
    of_sets = mapping.members[0] if mapping.transposed else mapping.names
    is_apart = mapping.layout == "points" or (table.options.repeated_names == "apart" and mapping.layout != "pairs")
    if of_sets is None or is_apart:
        return np.zeros_like(lacks)
    sets = table.cells[:, of_sets]
    return np.isin(sets, sets[~lacks]) & (table.cells[:, mapping.roles["cost"]] == 0)


def _without(table: Table, rows: NDArray[np.bool_], names: int | None) -> Table:
    if not rows.any():
        return table
    if rows.all():
        raise Invalid("Every row is incomplete, so none is left.", mend_with=["skip_incomplete"], place=table.at(0))
    count, first = int(rows.sum()), np.flatnonzero(rows)[:NAMES_SHOWN]
    numbers = listing((table.rows[first] + 1).tolist(), count)
    whose = "" if names is None else f" ({listing([table.text(row, names) for row in first])})"
    where = "" if table.part == "main" else f" of the table of {table.part}"
    table.findings.note(f"These rows{where} are incomplete, and were left out: {numbers}{whose}.")
    return table.keeping(~rows)
