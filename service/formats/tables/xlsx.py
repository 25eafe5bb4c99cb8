"""xlsx: choose the worksheet, and turn its cells into text as Excel would save them."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from service.errors import Invalid, SetCoverError, TooLarge, Unreadable, listing, quote
from service.formats.tables.grid import build_grid, in_batches
from service.formats.tables.table import read_table
from service.model.instance import Instance
from service.runtime.settings import Settings
from service.schemas.options import Reading
from service.schemas.types import plain_number

BYTES_PER_CELL = 32  # The reader holds the whole rectangle around a sheet's cells.

_CELL = rb"<(?:\w+:)?c\s"
_ADDRESS = rb"""[^>]*?\br\s*=\s*["']([A-Za-z]*)([^"']*)["']"""
_FILLED_CELL = re.compile(_CELL + _ADDRESS + rb"[^>]*(?<!/)>")
# The reader shows both as empty cells, which would be a silent misread.
_ERROR_CELL = re.compile(_CELL + rb"""(?=[^>]*\bt=["']e["'])""" + _ADDRESS)
_UNCOMPUTED_CELL = re.compile(
    _CELL + rb"""(?![^>]*\bt=["']str["'])""" + _ADDRESS + rb"[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>"
)


def read_xlsx(data: bytes, reading: Reading, settings: Settings) -> Instance:
    try:
        return _read_workbook(data, reading, settings)
    except (SetCoverError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise Unreadable(f"The xlsx workbook is damaged: {quote(str(error))}.") from None


def _read_workbook(data: bytes, reading: Reading, settings: Settings) -> Instance:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = _sheet_sources(zipfile.ZipFile(io.BytesIO(data)))
    names = book.sheet_names
    if reading.sheet is not None:
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        by_name = {name.casefold(): name for name in names}
        if not (name := by_name.get(reading.sheet.casefold()) or by_number.get(reading.sheet)):
            raise Invalid(f"Option sheet is {quote(reading.sheet)}, but the workbook's sheets are {listing(names)}.")
        return _read_sheet(book, name, sheets[name], reading, settings)
    shown = [
        s.name
        for s in book.sheets_metadata
        if s.visible == SheetVisibleEnum.Visible and s.typ == SheetTypeEnum.WorkSheet
    ]
    tables = [name for name in shown if _has_columns(sheets[name])] or shown[:1]
    if len(tables) != 1:
        raise Invalid(f"The workbook has tables on the sheets {listing(tables)}. Say which to read with `sheet`.")
    instance = _read_sheet(book, tables[0], sheets[tables[0]], reading, settings)
    if len(names) > 1:
        instance.notes.insert(0, f"The sheet {quote(tables[0])} was read; no other visible sheet holds a table.")
    return instance


def _sheet_sources(archive: zipfile.ZipFile) -> dict[str, bytes]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.attrib["Id"]: "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    ids = {sheet.attrib["name"]: next(v for k, v in sheet.attrib.items() if k.endswith("}id")) for sheet in sheets}
    sources = {path: archive.read(path) for path in {paths[link] for link in ids.values()}}
    return {name: sources[paths[link]] for name, link in ids.items()}


def _has_columns(source: bytes) -> bool:
    """False for an empty sheet and for one of plain remarks."""
    columns = (cell[1] for cell in _FILLED_CELL.finditer(source))
    first = next(columns, None)
    return any(column != first for column in columns) if first else b"</c>" in source


def _check_cells(name: str, source: bytes, settings: Settings) -> None:
    last_column, last_row = b"A", 0
    for cell in _FILLED_CELL.finditer(source):
        column, row = cell.groups()
        if len(column) > len(last_column) or (len(column) == len(last_column) and column > last_column):
            last_column = column
        last_row = max(last_row, int(row))
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(last_column.upper())))
    if width * last_row * BYTES_PER_CELL > settings.max_unpacked_bytes:
        raise TooLarge(
            f"The cells of sheet {quote(name)} reach as far as {last_column.decode()}{last_row}, too wide an area "
            "(SETCOVER_MAX_UNPACKED_BYTES). Clear any stray cell, or send the table as csv."
        )
    for marker, pattern, fault in (
        (b'"e"', _ERROR_CELL, "holds an error such as #N/A"),
        (b"<f", _UNCOMPUTED_CELL, "holds a formula that was never computed; open and save the workbook once"),
    ):
        if marker in source and (found := pattern.search(source)):
            raise Invalid(f"Cell {(found[1] + found[2]).decode()} of sheet {quote(name)} {fault}.")


def _read_sheet(book: CalamineWorkbook, name: str, source: bytes, reading: Reading, settings: Settings) -> Instance:
    _check_cells(name, source, settings)
    sheet = book.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(rows) and left < len(rows[top]):  # One set's name beside several pairs.
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    grid = build_grid(
        in_batches([cell if type(cell) is str else _text(cell) for cell in row] for row in rows), settings
    )
    return read_table(grid, reading, point_is_usual=True, settings=settings)


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return str(plain_number(cell) if isinstance(cell, float) else cell)
