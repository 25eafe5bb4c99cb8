"""Remarks under a table, and a second table there."""

import numpy as np

from service.formats.tables import words
from service.formats.tables.cells.marks import is_value
from service.formats.tables.find.table import Table

MOST_GAPS = 50  # Empty rows after which a second table is looked for.
ROWS_ABOVE = 20  # That show what a row of data looks like.
LONGEST_FOOTER = 8  # Rows. A longer block is data.
MOST_ROWS = 50_000  # That a row is compared with.


def find_footer(table: Table) -> tuple[list[int], list[int]]:
    """Find the last rows that are remarks, and those before them that may be."""
    if table.grid.is_bare:
        return [], []
    count = len(table.rows)
    first = max(2, count - LONGEST_FOOTER)
    after_gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    after_gaps = after_gaps[~table.grid.cells[table.rows[after_gaps] - 1].any(axis=1)]  # Not after a repeated header.
    has_gaps_throughout = np.count_nonzero(after_gaps < first) > 1
    if has_gaps_throughout:
        gaps = []
    else:
        gaps = after_gaps[after_gaps >= first].tolist()

    sure: list[int] = []
    for row in range(count - 1, first - 1, -1):
        cells = list(table.row_texts(row).values())
        label = "".join(cells[:1])
        gaps_above = [gap for gap in gaps if gap <= row]
        after_gap = bool(gaps_above)
        if _shares_a_name(table, row) and not label.endswith(":"):
            break
        if _is_remark(label, len(cells), after_gap):
            sure.append(row)
            continue
        may_end_a_footer = words.is_about(label) or (after_gap and not words.is_total(label))
        if not may_end_a_footer:
            break
        block = _foreign_block(table, max(gaps_above, default=row), row)
        if after_gap and all(_lacks_figures(table, each, block[0]) for each in block):
            return sure + block, []
        return sure, block
    return sure, _second_table(table, after_gaps[:MOST_GAPS].tolist(), end=count - len(sure))


def _second_table(table: Table, after_gaps: list[int], end: int) -> list[int]:
    """Find the rows from a second header on."""
    if len(table.rows) >= MOST_ROWS:
        return []
    headers = (row for row in after_gaps if words.header_words(table.row_texts(row)) > 1)
    return list(range(next(headers, end), end))


def _is_remark(label: str, cells: int, after_gap: bool) -> bool:
    if cells <= 1 and (after_gap or label.count(" ") > 2):
        return True
    return words.is_about(label) and (after_gap or cells == 1 or label.endswith(":") or " " in label)


def _foreign_block(table: Table, start: int, end: int) -> list[int]:
    """Return these rows if they have nothing in common with those above."""
    rows = list(range(start, end + 1))
    is_foreign = _differs(table, start) and not any(_shares_a_name(table, row, start) for row in rows)
    if is_foreign or words.header_words(table.row_texts(start)) > 1:
        return rows
    return []


def _shares_a_name(table: Table, row: int, end: int | None = None) -> bool:
    """Whether a name of the row stands in its column above."""
    above = table.cells[max(0, row - MOST_ROWS) : row if end is None else end]
    named = [column for column, text in list(table.row_texts(row).items())[:10] if not is_value(text)]
    return bool((above[:, named] == table.cells[row, named]).any())


def _differs(table: Table, row: int) -> bool:
    """Whether the row is neither marked nor priced as those above are, and lists nothing of theirs."""
    above = [table.row_texts(other) for other in range(max(0, row - ROWS_ABOVE), row)]
    for column, text in list(table.row_texts(row).items())[1:]:
        for other in (each[column] for each in above if column in each):
            if is_value(text) == is_value(other) and (is_value(text) or text.split(",")[0] in other):
                return False
    return True


def _lacks_figures(table: Table, row: int, end: int) -> bool:
    """Whether the row is a label and a text, in a table whose rows have marks or numbers."""
    cells = table.row_texts(row)
    figured = all(
        any(is_value(text) for text in list(table.row_texts(other).values())[1:])
        for other in range(max(0, end - 3), end)
    )
    return figured and len(cells) <= 2 < len(table.headers) and not any(is_value(text) for text in cells.values())
