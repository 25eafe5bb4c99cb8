"""Find the header under any titles, and make sure that it is not a row of data."""

import re

import numpy as np

from service.errors import Invalid, Unreadable, listing
from service.formats.tables import words
from service.formats.tables.costs import is_number
from service.formats.tables.grid import Grid
from service.formats.tables.sheet import Sheet
from service.schemas.options import Reading

MOST_TITLE_ROWS = 20


def split_header(grid: Grid, reading: Reading, point_is_usual: bool) -> Sheet:
    numbers = grid.rows()[: MOST_TITLE_ROWS + 1].tolist()
    if not numbers:
        raise Unreadable("The table is empty.")
    top = grid.where(grid.row <= numbers[-1])
    rows = [top.row_texts(number) for number in numbers]
    titles = _count_titles(numbers, rows, reading.header is not False)
    notes = [f"Row {numbers[i] + 1} was skipped as a title: {listing(list(rows[i].values()))}." for i in range(titles)]
    if reading.header is False:
        return Sheet(grid.where(grid.row >= numbers[titles]), {}, None, reading, point_is_usual, notes)
    body = grid.where(grid.row > numbers[titles])
    if not len(body.row):
        raise Invalid(
            f"The table has no rows under its header, row {numbers[titles] + 1}. "
            "If that row is data, pass header=false. With curl, use --data-binary: -d drops the line ends."
        )
    return Sheet(body, rows[titles], numbers[titles], reading, point_is_usual, notes)


def _count_titles(numbers: list[int], rows: list[dict[int, str]], has_header: bool) -> int:
    """A title is a lone cell, a comment, or a narrow block that an empty row sets apart from the table."""
    left = min(min(row) for row in rows)
    titles = 0
    while titles < len(rows) - 1:
        row, rest = rows[titles], rows[titles + 1 :]
        # A lone cell further right heads a matrix of one column, unless the table is wider than that.
        lone = len(row) == 1 and (left in row or max(map(max, rest)) > max(row))
        comment = row[min(row)].startswith("# ") and not words.has_header_word(row) and has_header
        if not (lone or comment):
            break
        titles += 1
    gaps = [i for i in range(titles + 1, len(rows) - 1) if numbers[i] > numbers[i - 1] + 1]
    if has_header and gaps and not any(map(words.has_header_word, rows[titles : gaps[0]])):
        below = rows[gaps[0]]
        wider = max(below) > max(map(max, rows[titles : gaps[0]]))
        if (wider and gaps[0] - titles <= 5) or sum(words.role(text) is not None for text in below.values()) == 2:
            return gaps[0]
    return titles


def check_header(sheet: Sheet, name_columns: list[int], other_columns: list[int], marked: bool) -> None:
    """Refuse a first row that looks like the rows under it, unless the client has said what it is."""
    if sheet.reading.header is not None or sheet.header_row is None:
        return
    if any(words.role(sheet.header(column)) for column in name_columns):
        return
    cells = [sheet.header(column) for column in other_columns]
    if marked:
        like_data = _like_marks(sheet.header(name_columns[0]), cells)
    else:
        like_data = any(map(is_number, cells)) or any(_like_its_column(sheet, column) for column in name_columns)
    if like_data:
        raise Invalid(
            f"Row {sheet.header_row + 1} ({listing(list(sheet.headers.values()))}) looks like data, not like a header. "
            "Pass header=false if it is data, or header=true if it is a header."
        )


def _like_marks(corner: str, cells: list[str]) -> bool:
    """Marks and gaps alone. Two headers are excused: the 0 and 1 of pandas, and different letters such as x and y."""
    if not all(words.is_mark(cell) for cell in cells if cell) or (not corner and cells == ["0", "1"]):
        return False
    letters = {cell for cell in cells if len(cell) == 1 and cell.isalpha()}
    return len(letters) < max(2, len(cells))


def _like_its_column(sheet: Sheet, column: int) -> bool:
    """The cell returns further down, if only within a list or with other digits, as R1 does above R2."""
    header = sheet.header(column)
    codes = sheet.body.code[sheet.body.column == column]
    if header and header in sheet.body.distinct(codes):
        return True
    sample = [sheet.body.texts[code] for code in np.unique(codes[:1000]).tolist()]
    return not _shapes([header]).isdisjoint(_shapes(sample))


def _shapes(cells: list[str]) -> set[str]:
    return {re.sub(r"\d+", "0", piece.strip()) for cell in cells for piece in re.split("[,;|\n]", cell)} - {""}
