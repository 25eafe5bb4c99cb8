"""The cells of a workbook that have no value. Its reader shows them as empty, which would be a silent misread."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import xlrd

AN_ERROR = "holds an error such as #N/A"
NEVER_COMPUTED = "holds a formula that was never computed; open and save the workbook once"
ERROR_TEXT = re.compile(r"#[\w/¡¿]{2,12}[!?]|#N/A|Err:\d+")  # As a spreadsheet shows an error, in any language.

CELL = rb"<(?:\w+:)?c\s"
ADDRESS = rb"""[^>]*?\br\s*=\s*["']([A-Za-z]*)([^"']*)["']"""
_ERROR_CELL = re.compile(CELL + rb"""(?=[^>]*\bt=["']e["'])""" + ADDRESS)
_UNCOMPUTED_CELL = re.compile(
    CELL + rb"""(?![^>]*\bt=["']str["'])""" + ADDRESS + rb"[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>"
)
# XlsxWriter puts 0 for the value, and asks Excel to compute everything on opening.
_ZERO_FORMULA = re.compile(CELL + ADDRESS + rb"[^>]*><f\b[^<]*(?:</f>)?<v>0</v></c>")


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
    """Find a sheet's errors and uncomputed formulas. A workbook `is_stale` if it asks to be computed on opening."""
    if b'"e"' not in xml and b"<f" not in xml:  # Much faster than the patterns.
        return []
    errors = _ERROR_CELL.findall(xml)
    uncomputed = _UNCOMPUTED_CELL.findall(xml)
    formulas = xml.count(b"</f>")
    if formulas and is_stale:
        zeros = _ZERO_FORMULA.findall(xml)
        if len(zeros) + len(uncomputed) >= formulas:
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
