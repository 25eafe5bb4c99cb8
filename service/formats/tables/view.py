"""A table's first rows and its columns' roles, cut to a size that a page can show."""

import numpy as np

from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT, LIST_MARK
from service.formats.tables.mapping import Mapping, to_options
from service.schemas.table import ColumnView, RowsView, TableView

ROWS, VALUES, LETTERS = 10, 8, 60
FIRST_COLUMNS, LAST_COLUMNS = 80, 20
SAMPLE_ROWS = 5000


def view_of(table: Table, mapping: Mapping, beside: dict[str, Table]) -> TableView:
    sides = {
        side: _rows(beside[side], {column: role for role, column in roles.items()})
        for side, roles in mapping.beside.items()
        if side != "margin"
    }
    return TableView(
        **dict(_rows(table, mapping.role_of_each())),
        sheets=table.grid.sheets,
        sheet=table.grid.sheet,
        options=to_options(mapping, table, beside),
        beside=sides,
    )


def _rows(table: Table, roles: dict[int, str]) -> RowsView:
    every = range(len(table.headers))
    shown = sorted({*every[:FIRST_COLUMNS], *every[-LAST_COLUMNS:]})
    columns = [
        ColumnView(
            number=int(table.columns[column]) + 1,
            header=_short(table.headers[column]),
            reference=table.reference(column),
            role=roles.get(column),
            values=_commonest(table, column),
        )
        for column in shown
    ]
    rows = [[_short(table.text(row, column)) for column in shown] for row in range(min(ROWS, len(table.rows)))]
    return RowsView(header_row=None if table.header_row is None else table.header_row + 1, columns=columns, rows=rows)


def _commonest(table: Table, column: int) -> list[str]:
    sample = table.cells[:SAMPLE_ROWS, column]
    codes, counts = np.unique(sample[sample > 0], return_counts=True)
    return [_short(table.texts[code]) for code in codes[np.argsort(-counts, kind="stable")[:VALUES]].tolist()]


def _short(text: str) -> str:
    if text.startswith(FAULT):
        return "#ERROR"
    text = text.rstrip(LIST_MARK).replace(LIST_MARK, ", ")
    return text if len(text) <= LETTERS else text[: LETTERS - 1] + "…"
