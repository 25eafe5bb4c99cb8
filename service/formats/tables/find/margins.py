"""In a matrix, rows such as "Cost" that say something of the columns."""

from dataclasses import replace

import numpy as np

from service.formats.tables import words
from service.formats.tables.cells.marks import is_mark, is_value
from service.formats.tables.cells.numbers import is_number
from service.formats.tables.find.table import Table

LEAST_VALUE_SHARE = 0.75  # Of the cells of a matrix, which may also have a column of remarks.
EDGE_ROWS = 5  # Unless an option names it, such a row is among the first or the last.
MOST_ROWS = 100_000  # In a longer table it must be, even then.
NAMING = ("cost_column", "weight_column", "demand_column", "limit_column", "copies_column", "group_column")


def split_margin(table: Table) -> tuple[Table, Table | None]:
    """Return the table without its rows of attributes, and those as a table with a row for each of its columns."""
    count = len(table.rows)
    options = table.options
    if len(table.headers) < 3 or count < 2 or options.layout not in (None, "matrix"):
        return table, None
    named = _named_rows(table)
    if named and count <= MOST_ROWS:
        searched = list(range(count))
    else:
        searched = _edge_rows(count)
    labels = {row: table.text(row, 0) for row in searched}
    rows = [row for row, label in labels.items() if label.casefold() in named or _is_margin(table, row, label)]
    if len(rows) in (0, count):
        return table, None
    if not _are_rows_of_a_matrix(table, [row for row in labels if row not in rows]):
        return table, None
    margin = replace(
        table,
        cells=np.where(np.arange(len(table.headers))[:, None] > 0, table.cells[rows].T, 0),
        headers=[labels[row] for row in rows],
        rows=table.columns,
        columns=table.rows[rows],
        turned=True,
    )
    return table.keeping(~np.isin(np.arange(count), rows)), margin


def _named_rows(table: Table) -> set[str]:
    """Find the labels that options name, and that no column has."""
    wanted = filter(None, (getattr(table.options, option) for option in NAMING))
    return {name.casefold() for name in wanted if table.find(name) is None} - {"none"}


def _edge_rows(count: int) -> list[int]:
    return sorted({*range(count)[:EDGE_ROWS], *range(count)[-EDGE_ROWS:]})


def _are_rows_of_a_matrix(table: Table, rows: list[int]) -> bool:
    cells = [text for row in rows for text in _cells(table, row)]
    return len(set(cells)) <= 2 or sum(map(is_value, cells)) >= LEAST_VALUE_SHARE * len(cells)


def _is_margin(table: Table, row: int, label: str) -> bool:
    if not words.says(label, words.ATTRIBUTE):
        return False
    if words.is_plain_cost(label) and (table.options.transpose or words.role(table.headers[0]) == "element"):
        return True
    cells = _cells(table, row)
    if all(map(is_mark, cells)) or 2 * sum(map(is_number, cells)) <= len(cells):
        return False
    return words.is_one_of(label, words.COST | words.DEMAND | words.PEOPLE) or _stands_between_marks(table, row)


def _stands_between_marks(table: Table, row: int) -> bool:
    neighbours = _cells(table, row - 1) + _cells(table, (row + 1) % len(table.rows))
    marks = sum(is_mark(text) or not is_number(text) for text in neighbours)
    return 2 * marks > len(neighbours) and sum(not is_mark(text) for text in _cells(table, row)) > 1


def _cells(table: Table, row: int) -> list[str]:
    return [text for column, text in table.row_texts(row).items() if column]
