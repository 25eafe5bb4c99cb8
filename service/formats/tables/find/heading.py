"""Find the header under any titles, and with it the table."""

import re

import numpy as np

from service.errors import Invalid, Unreadable, choice, listing
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.cells.marks import is_mark, is_value
from service.formats.tables.find.table import Table
from service.formats.tables.grid import FAULT, Grid, take_rows, texts_of_row
from service.schemas.options import Options
from service.schemas.table import Place

MOST_TITLE_ROWS = 20  # A header further down needs `header_row`.
ROWS_BELOW = 40  # That show what a row of data looks like.
LONGEST_BLOCK = 8  # Of titles that only an empty row sets apart.
AS_DATA = choice("Its first row is data.", header=False)

_UNNAMED = re.compile(r"\AUnnamed: [1-9]\d*\Z")  # What pandas writes for an empty header.

Row = dict[int, str]


def find_table(grid: Grid, options: Options, findings: Findings) -> Table:
    filled = _filled_rows(grid, options)
    numbers = filled[: MOST_TITLE_ROWS + ROWS_BELOW].tolist()
    top = [texts_of_row(grid.cells[number], grid.texts) for number in numbers]
    titles = 0
    if not grid.is_bare and not options.header_row:
        titles = _count_lone_titles(top, has_header=options.header is not False)
        if options.header is not False:
            titles = _count_title_block(numbers, top, titles, findings)
    for number, row in zip(numbers, top[:titles], strict=False):
        findings.note(f"Row {number + 1} was skipped as a title: {listing(list(row.values()))}.")
    if options.header is False:
        return _cut_out(grid, filled[titles:], {}, None, options, findings)

    headers, depth = _headers(numbers[titles:], top[titles:], grid)
    first = numbers[titles] + 1
    last = numbers[titles + depth - 1] + 1
    if len(filled) == titles + depth:
        raise Invalid(
            f"The table has no rows under its header, row {first}.",
            [AS_DATA],
            "If that row is data, pass header=false. With curl, use --data-binary: -d drops the line ends.",
            place=Place(table="main", row=first),
        )
    findings.note(f"Row {first} was read as the header." if depth == 1 else f"Rows {first} to {last} are the header.")
    for column, text in headers.items():
        if text.startswith(FAULT):
            raise Invalid(text[1:], mend_with=["header_row"], place=Place(table="main", row=first, column=column + 1))
    return _cut_out(grid, filled[titles + depth :], headers, first, options, findings)


def _filled_rows(grid: Grid, options: Options) -> np.ndarray:
    filled = np.flatnonzero(grid.cells.any(axis=1)).astype(np.int32)
    if not len(filled):
        raise Unreadable("The table is empty.")
    if options.header_row is None:
        return filled
    if options.header_row - 1 not in filled:
        raise Invalid(
            f"The header cannot be row {options.header_row}: that row is empty.",
            advice="Change `header_row`.",
            mend_with=["header_row"],
            place=Place(table="main"),
        )
    return filled[filled >= options.header_row - 1]


def _cut_out(
    grid: Grid, rows: np.ndarray, headers: Row, header_row: int | None, options: Options, findings: Findings
) -> Table:
    cells = take_rows(_with_merges_filled(grid, first_row=rows[0]), rows)
    missing = grid.missing | set(options.missing)
    if missing:
        codes = [code for code, text in enumerate(grid.texts) if text in missing]
        cells = np.where(np.isin(cells, codes), 0, cells)
    used = np.asarray(cells.any(axis=0))
    used[list(headers)] = True
    columns = np.flatnonzero(used)
    names = [_UNNAMED.sub("", headers.get(column, "")) for column in columns.tolist()]
    if not used.all():
        cells = cells[:, columns]
    return Table(cells, names, rows, columns, header_row, grid, options, findings)


def _with_merges_filled(grid: Grid, first_row: int) -> np.ndarray:
    height, width = grid.cells.shape
    merges = [box for box in grid.merges if first_row <= box[0] < height and box[1] < width]
    if merges:
        cells = grid.cells.copy()
    else:
        cells = grid.cells
    for top, left, bottom, right in merges:
        is_heading = left < right and np.count_nonzero(grid.cells[top]) == 1
        if not is_heading:
            cells[top : bottom + 1, left : right + 1] = cells[top, left]
    return cells


def _count_lone_titles(rows: list[Row], has_header: bool) -> int:
    """Count the top rows that are a lone cell, a comment, a label with its value, or the top of a pivot table."""
    left = min(map(min, rows))
    last = min(MOST_TITLE_ROWS, len(rows) - 1)
    for place, row in enumerate(rows[:last]):
        # A lone cell further right heads a matrix of one column, unless the table is wider than that.
        if len(row) == 1 and (left in row or max(map(max, rows[place + 1 :])) > max(row)):
            continue
        if not has_header or not (_is_remark(row) or "Column Labels" in row.values()):
            return place
    return last


def _is_remark(row: Row) -> bool:
    first, *rest = row.values()
    is_label = first.startswith("# ") or first.endswith((":", "："))
    return is_label and words.header_words(row) < 2 and not words.has_header_word(rest)


def _count_title_block(numbers: list[int], rows: list[Row], titles: int, findings: Findings) -> int:
    """Count the title rows.

    Rows of several cells are titles too, where a gap, a wider row or a row of header words sets them apart.
    """
    for start in range(titles + 1, min(titles + LONGEST_BLOCK + 1, MOST_TITLE_ROWS, len(rows) - 1)):
        block = rows[titles:start]
        row = rows[start]
        below = rows[start + 1 :]
        if len(row) < 2 or max(map(words.header_words, block)) > 1:
            continue
        after_gap = _follows_a_gap(numbers, start, block)
        is_wider = max(row) > max(map(max, block))
        is_worded = words.header_words(row) > 1
        are_remarks = all(len(each) == 1 or words.is_about(each[min(each)]) for each in block)

        if are_remarks and (is_wider or after_gap):
            return start
        if _recurs([row], below):  # It is data.
            continue
        if (after_gap and (is_wider or is_worded)) or (are_remarks and is_worded):
            return start
        if (after_gap or is_worded) and _could_be_titles(block, [row, *below]):
            _doubt_the_header_row(numbers[titles] + 1, numbers[start] + 1, findings)
            break
    return titles


def _doubt_the_header_row(guessed: int, other: int, findings: Findings) -> None:
    other_choice, taken = (choice(f"The header is row {row}.", header_row=row) for row in (other, guessed))
    detail = f"The header may be row {guessed} or row {other}."
    findings.doubt(detail, [other_choice], taken, place=Place(table="main", row=other))


def _follows_a_gap(numbers: list[int], place: int, block: list[Row]) -> bool:
    """Whether an empty row stands above this one, or above a lone cell that heads it."""
    if numbers[place] > numbers[place - 1] + 1:
        return True
    is_under_a_lone_cell = len(block) > 1 and len(block[-1]) == 1
    return is_under_a_lone_cell and numbers[place - 1] > numbers[place - 2] + 1


def _could_be_titles(block: list[Row], below: list[Row]) -> bool:
    return not _recurs(block, below) and not words.has_header_word(list(block[0].values()))


def _recurs(rows: list[Row], below: list[Row]) -> bool:
    """Whether a cell of these rows, or a piece of one, stands again in its column. Marks and numbers are data too."""

    def pieces(some: list[Row]) -> set[tuple[int, str]]:
        cells = ((column, "1" if is_value(text) else text) for row in some for column, text in row.items())
        return {(column, piece.strip(" '\"[](){}")) for column, text in cells for piece in re.split("[,;|\n]", text)}

    return not pieces(rows).isdisjoint(pieces(below))


def _headers(numbers: list[int], rows: list[Row], grid: Grid) -> tuple[Row, int]:
    """Find the header of each column, and how many rows the headers take."""
    headers = texts_of_row(grid.cells[numbers[0]], grid.texts, whole=True)
    depth = 1
    if grid.is_bare or len(rows) < 3:
        return headers, depth
    if _is_second_header(rows[0], rows[1], rows[2:]):
        headers = _joined(headers, texts_of_row(grid.cells[numbers[1]], grid.texts, whole=True))
        depth = 2
    if _names_the_index(rows[depth], rows[depth + 1 :]) and (depth == 2 or words.header_words(rows[depth])):
        return headers | rows[depth], depth + 1
    if depth == 1 and _lacks_first_header(headers, rows[1:], grid):
        return {column + 1: text for column, text in headers.items()}, depth
    return headers, depth


def _joined(upper: Row, lower: Row) -> Row:
    """Join two header rows. The lower header wins. If it repeats a name, the one that spans it comes before that."""
    if len(set(lower.values())) == len(lower):
        return upper | lower
    headers = dict(upper)
    spanning = ""
    for column in range(max(lower) + 1):
        spanning = upper.get(column, spanning)
        if column in lower:
            headers[column] = f"{spanning} {lower[column]}".strip()
    return headers


def _names_the_index(row: Row, body: list[Row]) -> bool:
    """Whether the row only names the index.

    pandas puts the index's name in a row of its own, under a header of several rows or a named one.
    """
    if len(body) < 2 or list(row) != [min(body[0])]:
        return False
    return all(is_value(text) for each in body for text in list(each.values())[1:])


def _lacks_first_header(headers: Row, rows: list[Row], grid: Grid) -> bool:
    """Whether the first header is left out.

    R gives its row names no header, so every row is one cell longer than that.
    """
    width = len(headers)
    if not grid.delimiter or max(headers) != width - 1 or any(max(row) != width for row in rows):
        return False
    if grid.missing or grid.delimiter == " ":
        return True
    names = [row.get(0, "") for row in rows]
    if len(set(names)) < len(names):
        return False
    is_numbered = all(map(str.isdecimal, names)) and not all(row.get(1, "").isdecimal() for row in rows)
    return is_numbered or _end_in_cells_of_a_matrix(rows, width, grid.delimiter)


def _end_in_cells_of_a_matrix(rows: list[Row], width: int, delimiter: str) -> bool:
    last_headed = [column for column in (width - 1, width - 2) if column]
    if all(is_mark(row.get(column, "0")) for row in rows for column in last_headed):
        return True
    if delimiter == ",":  # The extra cell may be the decimals of a cost.
        return False
    return all(is_value(text) for row in rows for text in list(row.values())[1:])


def _is_second_header(first: Row, second: Row, below: list[Row]) -> bool:
    has_spans = len(set(first.values())) < len(second) or min(second) > min(first)
    if _names_columns_of_values(second, below, has_spans) or _fills_in_under_spans(first, second, below):
        return True
    return has_spans and words.header_words(second) > 1 and not _recurs([second], below)


def _names_columns_of_values(row: Row, below: list[Row], has_spans: bool) -> bool:
    """Whether its cells are names, over columns that hold only marks and numbers."""
    cells = [(column, text) for each in below for column, text in each.items()]
    with_names = {column for column, text in cells if not is_value(text) and not text.startswith(FAULT)}
    with_values = {column for column, _ in cells} - with_names
    over_values = [text for column, text in row.items() if column in with_values]
    names = [text for text in over_values if not is_value(text)]

    is_own_mark = len(set(names)) == 1 and any(text == names[0] for _, text in cells)
    allowed_values = 0
    if has_spans:
        allowed_values = len(over_values) // 4
    return not is_own_mark and len(names) >= max(2, len(over_values) - allowed_values)


def _fills_in_under_spans(first: Row, second: Row, below: list[Row]) -> bool:
    """Whether the second row has no name, unlike those below, and has cells where the first has none."""
    left = min(first)
    if left in second or all(map(is_mark, second.values())):
        return False
    unnamed = sum(left not in row for row in below)  # A row of totals may be.
    return unnamed <= 1 and len(second.keys() - first.keys()) > unnamed
