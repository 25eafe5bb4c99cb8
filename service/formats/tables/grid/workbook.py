"""xlsx, xls and ods: a worksheet's cells as the text that Excel would save."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from service.errors import Invalid, SetCoverError, TooLarge, Unreadable, listing, quote
from service.formats.source import Source
from service.formats.tables.grid import FAULT, Box, Grid, cell_text, error_cells, grid_of, ods
from service.formats.tables.grid.error_cells import ADDRESS, CELL, ErrorCell, column_number
from service.runtime.settings import Settings
from service.schemas.options import Options
from service.schemas.table import Place

XLS_MAGIC = b"\xd0\xcf\x11\xe0"
BYTES_PER_CELL = 32  # The reader holds the whole rectangle around a sheet's cells.

_FILLED_CELL = re.compile(CELL + ADDRESS + rb"[^>]*(?<!/)>")


def recognises(source: Source, _options: Options) -> bool:
    return _kind_of(source) is not None


def workbook(source: Source) -> "Workbook":
    return source.once("workbook", lambda: Workbook(source))


def _kind_of(source: Source) -> str | None:
    archive = source.archive or {}
    if "xl/workbook.xml" in archive:
        return "xlsx"
    if "mimetype" in archive and b"opendocument.spreadsheet" in archive["mimetype"]():
        return "ods"
    if source.data.startswith(XLS_MAGIC):
        return "xls"
    return None


class Workbook:
    def __init__(self, source: Source) -> None:
        kind = _kind_of(source)
        if not kind:
            raise Unreadable("The file is no xlsx, xls or ods workbook, as `format` says it is.", mend_with=["format"])
        self._kind = kind
        self._source = source
        archive = source.archive or {}
        self._xml: dict[str, bytes] = {}  # Of an xlsx's sheets, for what the reader does not tell.
        with _faults():
            if kind == "xlsx":
                parts = {path: read() for path, read in archive.items() if not path.startswith("xl/media/")}
                self._xml = _sheet_sources(parts)
                self._is_stale = b'fullCalcOnLoad="1"' in parts["xl/workbook.xml"]
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        self.names = self._book.sheet_names

    def tables(self) -> list[str]:
        """Return the visible sheets with several columns, or else the first."""
        sheets = self._book.sheets_metadata
        shown = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible and s.typ == SheetTypeEnum.WorkSheet]
        return [name for name in shown if self.grid(name).cells.any(axis=0).sum() > 1] or shown[:1]

    def named(self, option: str, wanted: str) -> str:
        by_number = {str(number): name for number, name in enumerate(self.names, 1)}
        by_name = {name.casefold(): name for name in self.names}
        name = by_name.get(wanted.casefold()) or by_number.get(wanted)
        if not name:
            raise Invalid(
                f"Option {option} is {quote(wanted)}, but the workbook's sheets are {listing(self.names)}.",
                mend_with=[option],
            )
        return name

    def grid(self, name: str) -> Grid:
        with _faults():
            return self._source.once(("sheet", name), lambda: self._read(name))

    def _read(self, name: str) -> Grid:
        _check_area(name, self._xml.get(name, b""), self._source.settings)
        sheet = self._book.get_sheet_by_name(name)
        numbers = set[str]()
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        errors, merges = self._faults_and_merges(name, sheet)
        for error in errors:
            rows += [[] for _ in range(error.row - len(rows))]
            row = rows[error.row - 1]
            row += [""] * (error.column - len(row))
            row[error.column - 1] = f"{FAULT}Cell {error.address} of sheet {quote(name)} {error.fault}."
        grid = grid_of(
            ([cell if type(cell) is str else cell_text(cell, numbers) for cell in row] for row in rows),
            self._source.settings,
        )
        return replace(grid, merges=merges, typed_numbers=numbers, format=self._kind, sheets=self.names, sheet=name)

    def _faults_and_merges(self, name: str, sheet: CalamineSheet) -> tuple[Iterable[ErrorCell], list[Box]]:
        if self._kind == "ods" and self._source.archive:
            return ods.faults_and_merges(self._source.archive["content.xml"](), name)
        merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or []]
        if self._kind == "xlsx":
            return error_cells.in_xlsx(self._xml.get(name, b""), self._is_stale), merges
        return error_cells.in_xls(self._source.data, name), merges


@contextmanager
def _faults() -> Iterator[None]:
    try:
        yield
    except (SetCoverError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise Unreadable(f"The file is no workbook, or is damaged or has a password: {quote(str(error))}.") from None


def _sheet_sources(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Return each sheet's XML, by its name."""
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.attrib["Id"]: "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/") for link in links}
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet")
    sources = {}
    for sheet in sheets:
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        sources[sheet.attrib["name"]] = parts[paths[link]]
    return sources


def _check_area(name: str, source: bytes, settings: Settings) -> None:
    last_column = b"A"
    last_row = 0
    for cell in _FILLED_CELL.finditer(source):
        column, row = cell.groups()
        if len(column) > len(last_column) or (len(column) == len(last_column) and column > last_column):
            last_column = column
        last_row = max(last_row, int(row))
    if column_number(last_column) * last_row * BYTES_PER_CELL > settings.max_unpacked_bytes:
        raise TooLarge(
            f"The cells of sheet {quote(name)} reach as far as {last_column.decode()}{last_row}, too wide an area "
            "(SETCOVER_MAX_UNPACKED_BYTES). Clear any stray cell, or send the table as csv.",
            place=Place(table="main", row=last_row, column=column_number(last_column)),
        )
