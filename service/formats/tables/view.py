"""A table's first rows and its columns' roles, cut to a size that a page can show."""

from dataclasses import dataclass, field

import numpy as np

from service.formats.names import Codes
from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT, plain_text
from service.formats.tables.mapping import Mapping, by_column, to_options
from service.schemas.table import ColumnView, Place, RowsView, TableView

ROWS, VALUES, LETTERS = 10, 8, 60
FIRST_COLUMNS, LAST_COLUMNS = 80, 20
SAMPLE_ROWS = 5000


@dataclass(frozen=True)
class Mapped:
    """The tables and their mapping, as far as reading has come. There is no `table` for a file of another format."""

    table: Table | None
    mapping: Mapping = field(default_factory=Mapping)
    beside: dict[str, Table] = field(default_factory=dict)

    def __call__(self, places: list[Place]) -> TableView:
        table, mapping = self.table, self.mapping
        if margin := self.beside.get("margin"):
            places = places + [margin.at(column=row) for row in range(len(margin.headers))]
        main = _rows(table, mapping.role_of_each(), places) if table else RowsView(header_row=None, columns=[], rows=[])
        sides = {
            side: _rows(own, by_column(mapping.beside.get(side, {})), places)
            for side, own in self.beside.items()
            if side != "margin"
        }
        return TableView(
            **dict(main),
            sheets=table.grid.sheets if table else [],
            sheet=table.grid.sheet if table else None,
            options=to_options(mapping, table, self.beside),
            beside=sides,
        )


def _rows(table: Table, roles: dict[int, str], places: list[Place]) -> RowsView:
    every, places = range(len(table.headers)), [place for place in places if place.table == table.part]
    marked = np.flatnonzero(np.isin(table.columns + 1, [place.column or 0 for place in places])).tolist()
    shown = sorted({*every[:FIRST_COLUMNS], *every[-LAST_COLUMNS:], *marked})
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
    header_row = None if table.header_row is None else table.header_row + 1
    first = (table.rows[:ROWS] + 1).tolist()
    numbers = sorted({*first, *(place.row for place in places if place.row and place.row > (header_row or 0))})
    rows = [[_short(table.texts[code]) for code in _codes(table, number)[shown].tolist()] for number in numbers]
    return RowsView(header_row=header_row, columns=columns, rows=rows, row_numbers=numbers, width=len(every))


def _codes(table: Table, number: int) -> Codes:
    """A row of the table; or of the file, for one that is no data, such as a matrix's row of costs."""
    rows = np.flatnonzero(table.rows == number - 1)
    return table.cells[rows[0]] if len(rows) else table.grid.cells[number - 1, table.columns]


def _commonest(table: Table, column: int) -> list[str]:
    sample = table.cells[:SAMPLE_ROWS, column]
    codes, counts = np.unique(sample[sample > 0], return_counts=True)
    return [_short(table.texts[code]) for code in codes[np.argsort(-counts, kind="stable")[:VALUES]].tolist()]


def _short(text: str) -> str:
    if text.startswith(FAULT):
        return "#ERROR"
    text = plain_text(text)
    return text if len(text) <= LETTERS else text[: LETTERS - 1] + "…"
