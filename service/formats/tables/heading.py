"""Find the header under any titles, and with it the table."""

import re
from dataclasses import replace

import numpy as np

from service.errors import Invalid, Unreadable, choice, listing
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.grid import FAULT, Grid
from service.formats.tables.marks import is_mark, is_value
from service.formats.tables.table import Table
from service.schemas.options import Options

MOST_TITLE_ROWS, ROWS_BELOW = 20, 40
LONGEST_BLOCK = 8  # Of titles that only an empty row sets apart.

Row = dict[int, str]


def find_table(grid: Grid, options: Options, findings: Findings) -> Table:
    filled = np.flatnonzero(grid.cells.any(axis=1)).astype(np.int32)
    if not len(filled):
        raise Unreadable("The table is empty.")
    if options.header_row is not None and options.header_row - 1 not in filled:
        raise Invalid(f"Option header_row is {options.header_row}, but that row is empty.")
    filled = filled if options.header_row is None else filled[filled >= options.header_row - 1]
    numbers = filled[: MOST_TITLE_ROWS + ROWS_BELOW].tolist()
    top = [grid.row_texts(number) for number in numbers]
    titles = 0 if grid.is_bare or options.header_row else _count_titles(numbers, top, options, findings)
    for number, row in zip(numbers, top[:titles], strict=False):
        findings.note(f"Row {number + 1} was skipped as a title: {listing(list(row.values()))}.")
    headers, depth = (
        ({}, 0) if options.header is False else (top[titles], 1) if grid.is_bare else _headers(top[titles:], grid)
    )
    if len(filled) == titles + depth:
        raise Invalid(
            f"The table has no rows under its header, row {numbers[titles] + 1}. "
            "If that row is data, pass header=false. With curl, use --data-binary: -d drops the line ends.",
            [choice("That row is data.", header=False)],
        )
    if depth:
        rows = (
            f"Row {numbers[titles] + 1} was"
            if depth == 1
            else f"Rows {numbers[titles] + 1} to {numbers[titles + depth - 1] + 1} were"
        )
        findings.note(f"{rows} read as the header.")
    if fault := next((text for text in headers.values() if text.startswith(FAULT)), None):
        raise Invalid(fault[1:])
    return _cut_out(grid, filled[titles + depth :], headers, numbers[titles] if depth else None, options, findings)


def _cut_out(
    grid: Grid, rows: np.ndarray, headers: Row, header_row: int | None, options: Options, findings: Findings
) -> Table:
    cells, missing = grid.cells, grid.missing | set(options.missing)
    if merges := [box for box in grid.merges if box[0] >= rows[0] and box[0] < len(cells) and box[1] < cells.shape[1]]:
        cells = cells.copy()
        for top, left, bottom, right in merges:
            if left == right or np.count_nonzero(grid.cells[top]) > 1:  # A line across the table is a heading.
                cells[top : bottom + 1, left : right + 1] = cells[top, left]
    cells = cells[rows[0] : rows[-1] + 1] if rows[-1] - rows[0] + 1 == len(rows) else cells[rows]
    if missing and (codes := [code for code, text in enumerate(grid.texts) if text in missing]):
        cells = np.where(np.isin(cells, codes), 0, cells)
    used = np.count_nonzero(cells, axis=0) > 0
    used[list(headers)] = True
    columns = np.flatnonzero(used)
    names = [headers.get(column, "") for column in columns.tolist()]
    table = Table(cells if used.all() else cells[:, columns], names, rows, columns, header_row, grid, options, findings)
    return replace(table, headers=[re.sub(r"^Unnamed: [1-9]\d*$", "", name) for name in names])


def _count_titles(numbers: list[int], rows: list[Row], options: Options, findings: Findings) -> int:
    """A title is a lone cell, a comment, a label with its value, or a block of such rows that something sets apart."""
    has_header, left, titles = options.header is not False, min(min(row) for row in rows), 0
    last = min(MOST_TITLE_ROWS, len(rows) - 1)
    while titles < last:
        row, rest = rows[titles], rows[titles + 1 :]
        first = row[min(row)]
        # A lone cell further right heads a matrix of one column, unless the table is wider than that.
        lone = len(row) == 1 and (left in row or max(map(max, rest)) > max(row))
        remark = has_header and (first.startswith("# ") or first.endswith((":", "："))) and words.header_words(row) < 2
        pivot = has_header and "Column Labels" in row.values()
        if not (lone or pivot or (remark and not words.has_header_word(dict(list(row.items())[1:])))):
            break
        titles += 1
    if not has_header:
        return titles
    for start in range(titles + 1, min(titles + LONGEST_BLOCK + 1, last)):
        block, row, below = rows[titles:start], rows[start], rows[start + 1 :]
        after_gap = any(
            numbers[i] > numbers[i - 1] + 1
            for i in (start, *(i for i in (start - 1,) if len(rows[i]) == 1 and i > titles))
        )
        wider = max(row) > max(map(max, block))
        all_about = all(words.is_about(each[min(each)]) or len(each) == 1 for each in block)
        if (
            len(row) < 2
            or max(map(words.header_words, block)) > 1
            or (_recurs([row], below) and not (all_about and (wider or after_gap)))
        ):
            continue
        worded = words.header_words(row) > 1
        if (after_gap and (wider or worded)) or (all_about and (after_gap or wider or worded)):
            return start
        if (after_gap or worded) and not _recurs(block, [row, *below]) and not words.has_header_word(block[0]):
            readings = [
                choice(
                    f"The header is row {numbers[i] + 1}: {listing(list(rows[i].values()))}.", header_row=numbers[i] + 1
                )
                for i in (titles, start)
            ]
            if start > titles + 1 or worded:
                findings.doubt(
                    f"Rows {numbers[titles] + 1} to {numbers[start - 1] + 1} may be titles, or the start of the table.",
                    readings[1 - worded : 2 - worded],
                    readings[worded],
                )
            else:  # An empty row under the header is more usual than a title of several cells.
                findings.doubt(f"Row {numbers[titles] + 1} may be a title, or the header.", readings[1:], readings[0])
            return start if worded else titles
    return titles


def _recurs(rows: list[Row], below: list[Row]) -> bool:
    """Whether a cell of these rows, or a piece of one, stands again in its column. Marks and numbers are data too."""

    def pieces(some: list[Row]) -> set[tuple[int, str]]:
        cells = ((column, "1" if is_value(text) else text) for row in some for column, text in row.items())
        return {(column, piece.strip(" '\"[](){}")) for column, text in cells for piece in re.split("[,;|\n]", text)}

    return not pieces(rows).isdisjoint(pieces(below))


def _headers(rows: list[Row], grid: Grid) -> tuple[Row, int]:
    """The header of each column, and the rows that it takes. Of two, the lower wins unless it repeats."""
    headers, depth, below = rows[0], 1, rows[2:]
    if len(rows) > 2 and _is_second_header(rows[0], rows[1], below):
        above, spanning = {}, ""
        for column in range(max(*rows[0], *rows[1]) + 1):
            above[column] = spanning = rows[0].get(column, spanning)
        repeats = len(set(rows[1].values())) < len(rows[1])
        lower = {column: f"{above[column]} {text}".strip() if repeats else text for column, text in rows[1].items()}
        headers, depth = rows[0] | lower, 2
    body = rows[depth + 1 :]
    if (
        len(body) > 1
        and list(rows[depth]) == [min(body[0])]
        and all(is_value(text) for row in body for text in list(row.values())[1:])
    ):
        # pandas puts the index's name in a row of its own, under a header of several rows or a named one.
        is_name = depth == 2 or words.header_words(rows[depth]) > 0
        headers, depth = (headers | rows[depth], depth + 1) if is_name else (headers, depth)
    short = (
        grid.delimiter
        and all(max(row) == max(headers) + 1 for row in rows[depth:])
        and len(headers) == max(headers) + 1
    )
    if short and depth == 1 and len(rows) > 2 and (grid.missing or _has_row_names(rows[1:], len(headers))):
        headers = {column + 1: text for column, text in headers.items()}
    return headers, depth


def _has_row_names(rows: list[Row], width: int) -> bool:
    """R's write.table gives its row names no header."""
    numbered = all(row.get(0, "").isdecimal() for row in rows) and not all(row.get(1, "").isdecimal() for row in rows)
    marked = all(is_mark(row.get(column, "0")) for row in rows for column in (width - 1, width - 2) if column)
    return len({row.get(0) for row in rows}) == len(rows) and (numbered or marked)


def _is_second_header(first: Row, second: Row, below: list[Row]) -> bool:
    """Its cells are names, over columns that hold only marks and numbers."""
    values = {column for row in below for column in row} - {
        column for row in below for column, text in row.items() if not is_value(text) and not text.startswith(FAULT)
    }
    over_values = [text for column, text in second.items() if column in values]
    spans = len(set(first.values())) < len(second) or min(second) > min(first)
    names = [text for text in over_values if not is_value(text)]
    are_own_marks = not {text for row in below for text in row.values()}.isdisjoint(names) and len(set(names)) == 1
    if not are_own_marks and len(names) >= max(2, len(over_values) - spans * (len(over_values) // 4)):
        return True
    left, under_a_span = min(first), len(second.keys() - first.keys())
    unnamed = sum(left not in row for row in below)  # A row of totals may be.
    if left not in second and under_a_span > unnamed and unnamed <= 1 and not all(map(is_mark, second.values())):
        return True
    return spans and words.header_words(second) > 1 and not _recurs([second], below)
