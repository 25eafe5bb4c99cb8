"""A table's first rows and its columns' roles, cut to a size that a page can show."""

from dataclasses import dataclass, field

import numpy as np

from service.formats.names import Codes
from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT, plain_text
from service.formats.tables.mapping import Mapping, by_column, to_options
from service.schemas.table import MOST_MARKS, ColumnView, Place, RowsView, TableView

# A view goes with every upload and every refusal, so it stays small whatever the size of the table.
SHOWN_ROWS = 10
SHOWN_VALUES = 8
SHOWN_LETTERS = 60
FIRST_COLUMNS = 80
LAST_COLUMNS = 20
SAMPLE_ROWS = 5000  # Enough to find a column's commonest values.
MARK_BLOCK_CELLS = 1 << 16  # Marks are collected block by block, so that a table of numbers is given up early.


@dataclass(frozen=True)
class Mapped:
    """The tables and their mapping, as far as reading has come. There is no `table` for a file of another format."""

    table: Table | None
    mapping: Mapping = field(default_factory=Mapping)
    side_tables: dict[str, Table] = field(default_factory=dict)

    def __call__(self, places: list[Place]) -> TableView:
        """Make the view, with these places in sight."""
        margin = self.side_tables.get("margin")
        if margin:
            places = places + [margin.at(column=row) for row in range(len(margin.headers))]

        main = RowsView(header_row=None, columns=[], rows=[], sheets=[], sheet=None)
        marks = []
        if self.table:
            main = _rows_view(self.table, self.mapping.role_of_each(), places)
            marks = _distinct_marks(self.table, self.mapping)

        views = {
            side: _rows_view(table, by_column(self.mapping.side_roles.get(side, {})), places)
            for side, table in self.side_tables.items()
            if side != "margin"
        }
        options = to_options(self.mapping, self.table, self.side_tables)
        return TableView(**dict(main), options=options, marks=marks, beside=views)


def _rows_view(table: Table, roles: dict[int, str], all_places: list[Place]) -> RowsView:
    places = [place for place in all_places if place.table == table.part]
    columns = _shown_columns(table, places)
    row_numbers = set((table.rows[:SHOWN_ROWS] + 1).tolist())
    row_numbers |= {place.row for place in places if place.row and place.row > (table.header_row or 0)}
    return RowsView(
        header_row=table.header_row,
        columns=[_column_view(table, column, roles.get(column)) for column in columns],
        rows=[_shortened_texts(table, _row_codes(table, number)[columns]) for number in sorted(row_numbers)],
        row_numbers=sorted(row_numbers),
        width=len(table.headers),
        sheets=table.grid.sheets,
        sheet=table.grid.sheet,
    )


def _shown_columns(table: Table, places: list[Place]) -> list[int]:
    """Pick the first columns, the last ones, and those of the places."""
    every = range(len(table.headers))
    is_marked = np.isin(table.columns + 1, [place.column or 0 for place in places])
    return sorted({*every[:FIRST_COLUMNS], *every[-LAST_COLUMNS:], *np.flatnonzero(is_marked).tolist()})


def _column_view(table: Table, column: int, role: str | None) -> ColumnView:
    sample = table.cells[:SAMPLE_ROWS, column]
    codes, counts = np.unique(sample[sample > 0], return_counts=True)
    commonest = codes[np.argsort(-counts, kind="stable")[:SHOWN_VALUES]]
    return ColumnView(
        number=int(table.columns[column]) + 1,
        header=_shortened(table.headers[column]),
        reference=table.reference(column),
        role=role,
        values=_shortened_texts(table, commonest),
    )


def _row_codes(table: Table, number: int) -> Codes:
    """Get a row of the table, or of the file if it is not data, such as a matrix's row of costs."""
    rows = np.flatnonzero(table.rows == number - 1)
    if len(rows):
        return np.asarray(table.cells[rows[0]])
    return np.asarray(table.grid.cells[number - 1, table.columns])


def _distinct_marks(table: Table, mapping: Mapping) -> list[str]:
    """List every text in the cells that say yes or no. It is all of them or none: a part would hide the rest."""
    if mapping.layout == "matrix":
        columns = list(mapping.members)
    elif "mark" in mapping.roles:
        columns = [mapping.roles["mark"]]
    else:
        return []

    codes: set[int] = set()
    step = max(1, MARK_BLOCK_CELLS // max(1, len(columns)))
    for start in range(0, len(table.rows), step):
        block = table.cells[start : start + step, columns]
        codes.update(np.unique(block[block > 0]).tolist())
        if len(codes) > MOST_MARKS:
            return []
    texts = [table.texts[code] for code in codes]
    if any(len(text) > SHOWN_LETTERS for text in texts):
        return []
    return sorted(text for text in texts if not text.startswith(FAULT))


def _shortened_texts(table: Table, codes: Codes) -> list[str]:
    return [_shortened(table.texts[code]) for code in codes.tolist()]


def _shortened(text: str) -> str:
    if text.startswith(FAULT):
        return "#ERROR"
    text = plain_text(text)
    if len(text) <= SHOWN_LETTERS:
        return text
    return text[: SHOWN_LETTERS - 1] + "…"
