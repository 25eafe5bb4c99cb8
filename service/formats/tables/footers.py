"""Remarks under a table, and a second table there."""

import numpy as np

from service.formats.tables import words
from service.formats.tables.marks import is_value
from service.formats.tables.table import Table

LONGEST_FOOTER = 8
MOST_ROWS = 50_000  # That a row is compared with.


def find_footer(table: Table) -> tuple[list[int], list[int]]:
    """The last rows that are remarks, and those before them that may be."""
    count, sure = len(table.rows), list[int]()
    first = max(2, count - LONGEST_FOOTER)
    gaps = [row for row in range(first, count) if table.rows[row] > table.rows[row - 1] + 1]
    if np.count_nonzero(np.diff(table.rows[:first]) > 1) > 1:  # Empty rows stand all through it.
        gaps = []
    for row in range(count - 1, first - 1, -1):
        cells, after_gap = table.row_texts(row), bool(gaps) and row >= gaps[0]
        label = cells[min(cells)] if cells else ""
        if _shares_a_name(table, row) and not label.endswith(":"):
            break
        lone = len(cells) <= 1 and (after_gap or label.count(" ") > 2)
        if lone or (words.is_about(label) and (after_gap or len(cells) == 1 or label.endswith(":") or " " in label)):
            sure.append(row)
        elif (after_gap and not words.is_total(label)) or words.is_about(label):
            start = max([gap for gap in gaps if gap <= row], default=row)
            alien = all(
                not _shares_a_name(table, other, start) or words.header_words(table.row_texts(start)) > 1
                for other in range(start, row + 1)
            )
            rows = list(range(start, row + 1)) if alien and _differs(table, start) else []
            return (
                (sure + rows, [])
                if after_gap and rows and all(_lacks_figures(table, each, start) for each in rows)
                else (sure, rows)
            )
        else:
            break
    second_table = [
        gap
        for gap in (np.flatnonzero(np.diff(table.rows) > 1)[:50] + 1).tolist()
        if words.header_words(table.row_texts(gap)) > 1
    ]
    return sure, list(range(second_table[0], count - len(sure))) if second_table and count < MOST_ROWS else []


def _shares_a_name(table: Table, row: int, end: int | None = None) -> bool:
    """Whether a name of the row stands in its column above."""
    above = table.cells[max(0, row - MOST_ROWS) : row if end is None else end]
    named = [column for column, text in list(table.row_texts(row).items())[:10] if not is_value(text)]
    return bool((above[:, named] == table.cells[row, named]).any())


def _differs(table: Table, row: int) -> bool:
    """Whether the row is neither marked nor priced as those above are, and lists nothing of theirs."""
    cells = list(table.row_texts(row).items())[1:]
    above = [table.row_texts(other) for other in range(max(0, row - 20), row)]
    return (
        not any(
            is_value(text) == is_value(other[column]) and (is_value(text) or text.split(",")[0] in other[column])
            for column, text in cells
            for other in above
            if column in other
        )
        or words.header_words(table.row_texts(row)) > 1
    )


def _lacks_figures(table: Table, row: int, end: int) -> bool:
    """Whether the row is a label and a text, in a table whose rows have marks or numbers."""
    cells = table.row_texts(row)
    figured = all(
        any(is_value(text) for text in list(table.row_texts(other).values())[1:])
        for other in range(max(0, end - 3), end)
    )
    return figured and len(cells) <= 2 < len(table.headers) and not any(is_value(text) for text in cells.values())
