"""Bytes to a rectangle of cells. Each distinct text is kept once, so a million rows cost little."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import TooLarge
from service.formats.checks import check_item_count
from service.formats.names import PADDING, Codes, new_positions
from service.model.instance import stretches
from service.runtime.settings import Settings
from service.schemas.types import plain_number

NARROW_COLUMNS = 50  # A narrower table is read column by column, and so is stored that way.
ROWS_BETWEEN_CHECKS = 1024  # Of the limits, which would be slow to check for each row.
SPARSE_CODES = 20  # With this many times more texts than cells, sorting the cells is faster than a table of texts.

FAULT = "\0"  # Opens the text of a cell that has no value, followed by what to say if the cell is used.
LIST_MARK = "\x1f"  # Ends each item of a cell that is known to be a list.
EDGE_COLUMNS = 100  # At each side of a wide table. What lies between them is taken to be alike.

Box = tuple[int, int, int, int]  # Top, left, bottom, right; the last two are inside.


@dataclass(frozen=True)
class Grid:
    """Cell (row, column), both from 0, says `texts[cells[row, column]]`. Code 0 is the empty text."""

    cells: Codes
    texts: list[str]
    delimiter: str = ""
    merges: list[Box] = field(default_factory=list)
    typed_numbers: set[str] = field(default_factory=set)  # Texts that were numbers, so have a decimal point.
    missing: frozenset[str] = frozenset()  # Texts that its writer is known to put for an empty cell.
    is_bare: bool = False  # Whether it is known to be one header and its rows.
    format: str = "csv"
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None


def texts_of_row(codes: Codes, texts: list[str], whole: bool = False) -> dict[int, str]:
    """Get the filled cells by column. Unless it is wanted `whole`, a very wide row is cut to its two ends."""
    columns = np.flatnonzero(codes)
    if len(columns) > 2 * EDGE_COLUMNS and not whole:
        columns = np.append(columns[:EDGE_COLUMNS], columns[-EDGE_COLUMNS:])
    return {column: texts[code] for column, code in zip(columns.tolist(), codes[columns].tolist(), strict=True)}


def take_rows(array: NDArray[Any], rows: NDArray[np.integer]) -> NDArray[Any]:
    """Select these rising rows. Without gaps they are a slice, which copies nothing."""
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return array[rows[0] : rows[-1] + 1]
    return array[rows]


def cell_text(cell: Any, numbers: set[str]) -> str:
    """Write a typed cell as Excel would save it. Add to `numbers` one that could be mistaken for thousands."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        if math.isfinite(cell):
            text = str(plain_number(cell))
        else:
            text = str(cell)
        if text[-4:-3] == ".":
            numbers.add(text)
        return text
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".rstrip("0").rstrip(".")
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)


def items_of(text: str) -> list[str]:
    """Split a cell that is known to be a list. Any other filled cell is one item."""
    return [item for item in text.split(LIST_MARK) if item]


def plain_text(text: str) -> str:
    """Write a cell as people read it, with commas between the items of a list."""
    return ", ".join(items_of(text))


def new_cells(rows: int, columns: int, settings: Settings) -> Codes:
    if 2 * rows * columns > settings.max_unpacked_bytes:
        raise TooLarge(
            f"The table has {rows:,} rows and up to {columns:,} cells in one, too wide an area "
            "(SETCOVER_MAX_UNPACKED_BYTES). Send it as pairs or as lists."
        )
    return np.zeros((rows, columns), np.int32, order="F" if columns < NARROW_COLUMNS else "C")


def check_texts(count: int, settings: Settings) -> None:
    if count > (limit := 2 * settings.max_sets + settings.max_elements + 100):
        raise TooLarge(
            f"The table holds more than {limit:,} different texts (SETCOVER_MAX_SETS, SETCOVER_MAX_ELEMENTS)."
        )


def grid_of(rows: Iterable[Sequence[str]], settings: Settings) -> Grid:
    """Build a grid from rows of texts, without their padding."""
    positions = new_positions()
    widths = list[int]()
    positions[""]

    def measured() -> Iterable[Sequence[str]]:
        for row in rows:
            widths.append(len(row))
            if len(widths) % ROWS_BETWEEN_CHECKS == 0:
                check_texts(len(positions), settings)
                check_item_count(len(widths), "rows of cells", settings)
            yield row

    codes = np.fromiter((positions[text.strip(PADDING)] for text in chain.from_iterable(measured())), np.int32)
    sizes = np.array(widths, np.int64)
    row = np.repeat(np.arange(len(sizes)), sizes)[codes > 0]
    column = stretches(0 * sizes, sizes)[codes > 0]
    cells = new_cells(int(row.max(initial=-1)) + 1, int(column.max(initial=-1)) + 1, settings)
    cells[row, column] = codes[codes > 0]
    return Grid(cells, list(positions))


def first_seen(codes: Codes, texts: list[str]) -> tuple[Codes, list[str]]:
    """Number the texts in order of first appearance, and list them in that order."""
    if SPARSE_CODES * len(codes) < len(texts):
        present, places = np.unique(codes, return_inverse=True)
        return first_seen(places.astype(np.int32), [texts[code] for code in present.tolist()])
    first = np.full(len(texts), len(codes), np.int32)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1, dtype=np.int32)  # Of repeated writes, the last stays.
    in_order = codes[np.sort(first[first < len(codes)])]
    first[in_order] = np.arange(len(in_order))
    return first[codes], [texts[code] for code in in_order.tolist()]
