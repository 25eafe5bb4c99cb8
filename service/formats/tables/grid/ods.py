"""What the workbook's reader does not tell of an ods sheet: its merged cells, and those without a value."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring

from service.formats.tables.grid import Box
from service.formats.tables.grid.error_cells import AN_ERROR, ERROR_TEXT, NEVER_COMPUTED, ErrorCell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_WORTH_PARSING = re.compile(rb"""value-type=["']error|:formula=|-spanned=""")


def faults_and_merges(content: bytes, name: str) -> tuple[list[ErrorCell], list[Box]]:
    faults: list[ErrorCell] = []
    merges: list[Box] = []
    if not _WORTH_PARSING.search(content):
        return faults, merges
    for cell, rows, columns in _cells(content, name):
        fault = _fault(cell)
        if fault:
            faults += (ErrorCell(row + 1, column + 1, fault) for row, column in product(rows, columns))
        down = _count(cell, "rows-spanned") - 1
        across = _count(cell, "columns-spanned") - 1
        if (down or across) and len(cell):
            merges += ((row, column, row + down, column + across) for row, column in product(rows, columns))
    return faults, merges


def _cells(content: bytes, name: str) -> Iterator[tuple[Element, range, range]]:
    """Yield each cell with the rows and the columns that it stands for, as equal rows and cells are stored once."""
    sheet = next(sheet for sheet in fromstring(content).iter(f"{_TABLE}table") if sheet.get(f"{_TABLE}name") == name)
    rows = range(0)
    for row in sheet.iter(f"{_TABLE}table-row"):
        rows = range(rows.stop, rows.stop + _count(row, "rows-repeated"))
        columns = range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            yield cell, rows, columns


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _fault(cell: Element) -> str | None:
    """Say why a cell has no value. Excel and LibreOffice give an error a type, and OpenOffice gives it the value 0."""
    values = [(key.rpartition("}")[2], value) for key, value in cell.items()]
    if ("value-type", "error") in values:
        return AN_ERROR
    if cell.get(f"{_TABLE}formula") is None:
        return None
    shown = cell.find("{*}p")
    if shown is not None:
        if ERROR_TEXT.fullmatch("".join(shown.itertext())):
            return AN_ERROR
        return None
    if any(key.endswith("value") for key, _ in values):
        return None
    return NEVER_COMPUTED
