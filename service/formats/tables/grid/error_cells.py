"""The cells of a workbook that have no value. Its reader shows them as empty, which would be a silent misread."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

import xlrd

AN_ERROR = "holds an error such as #N/A"
NEVER_COMPUTED = "holds a formula that was never computed; open and save the workbook once"

CELL = rb"<(?:\w+:)?c\s"
ADDRESS = rb"""[^>]*?\br\s*=\s*["']([A-Za-z]*)([^"']*)["']"""
_ERROR_CELL = re.compile(CELL + rb"""(?=[^>]*\bt=["']e["'])""" + ADDRESS)
_UNCOMPUTED_CELL = re.compile(
    CELL + rb"""(?![^>]*\bt=["']str["'])""" + ADDRESS + rb"[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>"
)
# XlsxWriter puts 0 for the value, and asks Excel to compute everything on opening.
_ZERO_FORMULA = re.compile(CELL + ADDRESS + rb"[^>]*><f\b[^<]*(?:</f>)?<v>0</v></c>")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class ErrorCell(NamedTuple):
    row: int  # From 1, as is the column.
    column: int
    fault: str = AN_ERROR

    @property
    def address(self) -> str:
        return f"{xlrd.colname(self.column - 1)}{self.row}"


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def in_xlsx(xml: bytes, is_stale: bool) -> list[ErrorCell]:
    """A workbook `is_stale` if it asks to be computed when it is opened."""
    errors = _ERROR_CELL.findall(xml) if b'"e"' in xml else []
    uncomputed = _UNCOMPUTED_CELL.findall(xml) if b"<f" in xml else []
    formulas = xml.count(b"</f>")
    if formulas and is_stale and len(zeros := _ZERO_FORMULA.findall(xml)) + len(uncomputed) >= formulas:
        uncomputed += zeros
    return [
        ErrorCell(int(row), column_number(column), fault)
        for cells, fault in ((errors, AN_ERROR), (uncomputed, NEVER_COMPUTED))
        for column, row in cells
    ]


def in_xls(data: bytes, name: str) -> Iterator[ErrorCell]:
    book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO())
    sheet = book.sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield ErrorCell(row + 1, column + 1)


def in_ods(content: bytes, name: str) -> Iterator[ErrorCell]:
    """Equal rows and cells are stored once, with their number."""
    if b'value-type="error"' not in content:
        return
    sheets = ElementTree.fromstring(content).iter(f"{_TABLE}table")
    sheet = next(sheet for sheet in sheets if sheet.get(f"{_TABLE}name") == name)
    top = 1
    for row in sheet.iter(f"{_TABLE}table-row"):
        height, left = int(row.get(f"{_TABLE}number-rows-repeated", 1)), 1
        for cell in row:
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.get(_VALUE_TYPE) == "error":
                yield from (ErrorCell(top + down, left + across) for down in range(height) for across in range(width))
            left += width
        top += height
