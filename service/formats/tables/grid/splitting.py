"""Delimited text to a Grid. Arrow splits the regular middle of a large file, and the csv module everything else."""

import csv
import io
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from service.errors import Unreadable
from service.formats.checks import check_item_count
from service.formats.names import unify
from service.formats.tables.grid import Grid, check_texts, grid_of, new_cells
from service.runtime.settings import MIB, Settings
from service.schemas.table import Place

EDGE_BYTES = 1 << 16  # At each end, where titles and footers are.
BLOCK_BYTES = 16 * MIB  # Read at once. A row must fit in one block.
LONGEST_CELL_LINES = 1000  # A quotation that runs on for longer is taken for a stray mark.
MOST_BULK_COLUMNS = 1000  # Arrow pays for each column, and is slower than the csv module beyond this.

csv.field_size_limit(2**31 - 1)  # A list of elements is one cell, and can be long.


def split_text(text: bytes, delimiter: str, settings: Settings) -> Grid:
    check_item_count((text.count(delimiter.encode()) + text.count(b"\n")) // 3, "rows of cells", settings)
    grid = None
    if len(text) > 4 * EDGE_BYTES and delimiter.isascii() and delimiter != " ":
        with suppress(pa.ArrowInvalid, csv.Error):  # Its rows differ in length, or it has stray quotation marks.
            grid = _split_in_bulk(text, delimiter, settings)
    try:
        grid = grid or grid_of(_rows(text, delimiter), settings)
    except csv.Error:
        raise _quotation_fault(text, delimiter) from None
    return replace(grid, delimiter=delimiter)


def _rows(text: bytes, delimiter: str) -> Any:
    if b'"' in text and delimiter != " ":  # Padding around a quoted cell is taken off.
        mark = re.escape(delimiter.encode())
        space = rb"(?:[%b]|\xc2\xa0)*+" % (b" " if delimiter == "\t" else b" \t")
        text = re.sub(
            rb'(?m)(?:^|(?<=%b))%b("[^"]*+(?:""[^"]*+)*+")%b(?=%b|$)' % (mark, space, space, mark), rb"\1", text
        )
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _quotation_fault(text: bytes, delimiter: str) -> Unreadable:
    reader = _rows(text, delimiter)
    row_ends = [0]
    with suppress(csv.Error):
        for _ in reader:
            row_ends.append(reader.line_num)
    return Unreadable(
        f"At line {row_ends[-1] + 1}, a quotation mark opens a cell, but none stands at its end. "
        'Inside a quoted cell, write a quotation mark twice: "12"" pipe".',
        mend_with=["delimiter"],
        place=Place(table="main", row=len(row_ends)),
    )


def _split_in_bulk(text: bytes, delimiter: str, settings: Settings) -> Grid | None:
    first = _row_start(text, EDGE_BYTES)
    end = _row_start(text, len(text) - EDGE_BYTES)
    if not 0 < first < end or not _is_quoted_regularly(text, first, end, ord(delimiter)):
        return None
    head = list(_rows(text[:first], delimiter))
    tail = list(_rows(text[end:], delimiter))
    edges = grid_of([*head, *tail], settings)
    width = len(head[-1])
    if not 0 < width <= MOST_BULK_COLUMNS:
        return None
    kinds = {str(column): _kind_of([row[column] for row in head if len(row) == width]) for column in range(width)}
    middle = pyarrow.csv.read_csv(
        pa.BufferReader(pa.py_buffer(text).slice(first, end - first)),
        pyarrow.csv.ReadOptions(column_names=list(kinds), block_size=BLOCK_BYTES),
        pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=b'"' in text, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(column_types=kinds, check_utf8=False),
    )
    codes, texts = unify([pa.array(edges.texts), *(chunk for column in middle.columns for chunk in column.chunks)])
    check_texts(len(texts), settings)
    next(codes)  # The edges' texts come first, so their codes hold.
    after = len(head) + middle.num_rows
    cells = new_cells(after + len(tail), max(width, edges.cells.shape[1]), settings)
    for top, rows in ((0, edges.cells[: len(head)]), (after, edges.cells[len(head) :])):
        cells[top : top + len(rows), : rows.shape[1]] = rows
    for column, values in enumerate(middle.columns):
        cells[len(head) : after, column] = np.concatenate([next(codes) for _ in values.chunks])
    del middle, codes, values
    return Grid(cells, texts.to_pylist())


def _kind_of(sample: list[str]) -> Any:
    """Choose a column's type in Arrow. A dictionary pays only if its texts repeat."""
    if 2 * len(set(sample)) > max(100, len(sample)):
        return pa.string()
    return pa.dictionary(pa.int32(), pa.string())


def _row_start(text: bytes, place: int) -> int:
    """Return the start of the first row from `place` on, or 0 if no line end nearby is outside quotation marks."""
    quotes = text.count(b'"', 0, place)
    for _ in range(LONGEST_CELL_LINES):
        line_end = text.find(b"\n", place)
        if line_end < 0:
            break
        quotes += text.count(b'"', place, line_end)
        place = line_end + 1
        if quotes % 2 == 0:
            return place
    return 0


def _is_quoted_regularly(text: bytes, first: int, end: int, delimiter: int) -> bool:
    """Whether every quotation mark stands at a cell's edge or next to another. Arrow would pass over any other."""
    letters = np.frombuffer(text, np.uint8)
    seen = 0
    for start in range(first, end, BLOCK_BYTES):
        places = start + np.flatnonzero(letters[start : min(end, start + BLOCK_BYTES)] == ord('"'))
        opening = places[seen % 2 :: 2]
        closing = places[1 - seen % 2 :: 2]
        outer = np.concatenate([letters[opening - 1], letters[closing + 1]])
        if not np.isin(outer, [delimiter, *b'\n"']).all():
            return False
        seen += len(places)
    return True
