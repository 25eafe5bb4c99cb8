"""In a matrix, rows such as "Cost" that say something of the columns."""

from dataclasses import replace

import numpy as np

from service.formats.tables import words
from service.formats.tables.marks import is_mark, is_value
from service.formats.tables.numbers import is_number
from service.formats.tables.table import Table

EDGE_ROWS = 5  # Unless an option names it, such a row is among the first or the last.
NAMING = ("cost_column", "weight_column", "demand_column", "group_column")


def split_margin(table: Table) -> tuple[Table, Table | None]:
    """The table without those rows, and them as a table with a row for each of its columns."""
    count, options = len(table.rows), table.options
    if len(table.headers) < 3 or count < 2 or options.layout not in (None, "matrix"):
        return table, None
    named = {
        wanted.casefold() for option in NAMING if (wanted := getattr(options, option)) and table.find(wanted) is None
    }
    edges = (
        range(count)
        if named and count < 100_000
        else {*range(min(count, EDGE_ROWS)), *range(max(0, count - EDGE_ROWS), count)}
    )
    labels = {row: table.texts[table.cells[row, 0]] for row in sorted(edges)}
    rows = [row for row, label in labels.items() if label.casefold() in named or _is_margin(table, row, label)]
    others = [text for row in labels if row not in rows for column, text in table.row_texts(row).items() if column]
    if not rows or len(rows) == count or (len(set(others)) > 2 and 4 * sum(map(is_value, others)) < 3 * len(others)):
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


def _is_margin(table: Table, row: int, label: str) -> bool:
    if not words.says(label, words.COST | words.LIKELY_COST | words.DEMAND | words.PEOPLE):
        return False
    cells = [text for column, text in table.row_texts(row).items() if column]
    turned = table.options.transpose or words.role(table.headers[0]) == "element"
    if turned and words.is_plain_cost(label):
        return True
    if not cells or all(map(is_mark, cells)) or 2 * sum(map(is_number, cells)) <= len(cells):
        return False
    # Among counts or distances, only a row with just such a word for its name stands out.
    beside = [
        text
        for other in (row - 1, (row + 1) % len(table.rows))
        for column, text in table.row_texts(other).items()
        if column
    ]
    exact = words.is_one_of(label, words.COST | words.DEMAND | words.PEOPLE)
    return exact or (
        2 * sum(not is_number(text) or is_mark(text) for text in beside) > len(beside)
        and sum(not is_mark(text) for text in cells) > 1
    )
