"""A table's body under its header, with words for the places in it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, SetCoverError, choice, listing, quote
from service.formats.names import Codes
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.cells.numbers import either_way, read_numbers
from service.formats.tables.grid import FAULT, Grid, first_seen, take_rows, texts_of_row
from service.model.instance import Floats
from service.schemas.options import Options
from service.schemas.problem import Choice
from service.schemas.table import Part, Place

LONGEST_NAME = 30  # A column with a longer header goes by its number in a message.
LONGEST_RANGE = 1000  # Letters of an option that are searched for "..".

NO_NUMBER = words.MISSING | {"inf", "infinity", "∞"}


Index = int | np.integer


class ColumnRange(NamedTuple):
    columns: range
    is_open: bool  # It ends where the table does.


@dataclass(frozen=True)
class Table:
    """Its rows and columns count from 0 without gaps. `rows` and `columns` say where they stand in the grid."""

    cells: Codes
    headers: list[str]  # Empty texts without a header.
    rows: NDArray[np.integer]
    columns: NDArray[np.integer]
    header_row: int | None  # From 1, as in the option.
    grid: Grid
    options: Options
    findings: Findings
    part: Part = "main"
    turned: bool = False  # Its rows are the file's columns.
    skipped: tuple[int, ...] = ()  # The rows, from 1, that were taken for something else than data.

    @property
    def texts(self) -> list[str]:
        return self.grid.texts

    def keeping(self, is_kept: NDArray[np.bool_]) -> "Table":
        rows = np.flatnonzero(is_kept)
        return replace(self, cells=take_rows(self.cells, rows), rows=take_rows(self.rows, rows))

    def emptied(self, rows: NDArray[np.bool_], column: int) -> "Table":
        """Copy the table, with the column's cells in these rows empty."""
        cells = self.cells.copy()
        cells[rows, column] = 0
        return replace(self, cells=cells)

    def is_blank(self, column: int) -> NDArray[np.bool_]:
        """Find the rows whose cell is empty in the file, and not by the option `missing`."""
        return np.asarray(self.cells[:, column] | self.grid.cells[self.rows, self.columns[column]] == 0)

    def row_texts(self, row: int) -> dict[int, str]:
        return texts_of_row(self.cells[row], self.texts)

    def text(self, row: Index, column: int) -> str:
        return self.texts[self.cells[row, column]]

    def skipping(self, label: str, rows: NDArray[np.bool_]) -> Choice:
        return choice(label, skip_rows=sorted({*self.skipped, *(self.rows[rows] + 1).tolist()}))

    def leaving_out(self, column: int) -> Choice:
        ignored = [*self.options.ignore_columns, self.reference(column)]
        return choice(f"Leave {self.name(column)} out.", ignore_columns=ignored)

    def filling_down(self, label: str, column: int, **more: object) -> Choice:
        """Suggest that a name holds for the rows under it. Any column but the first must be named for that."""
        if column and self.part == "main":
            more["set_column"] = self.reference(column)
        return choice(label, fill_down=True, **more)

    def name(self, column: int) -> str:
        """Name a column briefly, for a doubt or a choice."""
        header = self.headers[column]
        if 0 < len(header) <= LONGEST_NAME:
            return quote(header)
        return f"column {self.columns[column] + 1}"

    def title(self, column: int) -> str | int:
        """Give a column's header, or its number if it has none."""
        return self.headers[column] or int(self.columns[column]) + 1

    def label(self, column: int) -> str:
        return f"{'row' if self.turned else 'column'} {quote(self.title(column))}"

    def line(self, row: Index) -> str:
        return f"{'column' if self.turned else 'row'} {self.rows[row] + 1}"

    def place(self, row: Index, column: int) -> str:
        return f"{self.line(row)}, {self.label(column)}"

    def at(self, row: Index | None = None, column: int | None = None) -> Place:
        """Locate a cell, a row or a column, as data."""
        place = Place(table=self.part)
        if row is not None:
            place.row = int(self.rows[row]) + 1
        if column is not None:
            place.column = int(self.columns[column]) + 1
        if self.turned:
            return Place(table=self.part, row=place.column, column=place.row)
        return place

    def at_text(self, text: str) -> Place:
        """Locate the first cell that holds this text."""
        return self.at(*np.argwhere(self.cells == self.texts.index(text))[0].tolist())

    def at_header(self, column: int | None = None) -> Place:
        return self.at(column=column).model_copy(update={"row": self.header_row})

    @contextmanager
    def locating(self, cell_of: Callable[[int], tuple[Index, int]]) -> Iterator[Callable[[int], str]]:
        """Yield a function that puts a value's index into words for its cell.

        An error or a doubt that uses them gets that cell as its place.
        """
        places: list[Place] = []
        earlier_doubts = len(self.findings.doubts)

        def words_for(index: int) -> str:
            places.append(self.at(*cell_of(index)))
            return self.place(*cell_of(index))

        try:
            yield words_for
        except SetCoverError as error:
            if places:
                error.place = places[-1]
            raise
        if places:
            for doubt in self.findings.doubts[earlier_doubts:]:
                doubt.place = places[-1]

    def reference(self, column: int) -> str:
        """Write a column as an option would name it."""
        header = self.headers[column]
        number = str(self.columns[column] + 1)
        if header.casefold() not in ("", "none", "cells") and self.find(header) == column:
            return header
        if number in self._by_header:
            return f"#{number}"
        return number

    def find(self, wanted: str) -> int | None:
        """Find a column by its header, in just that case or in any, or else by its number. #3 is always the number."""
        alike = self._by_header.get(wanted.strip().casefold(), [])
        matches = [column for column in alike if self.headers[column] == wanted.strip()] or alike
        if not matches and not self.turned and (number := re.fullmatch("#?([0-9]{1,9})", wanted)):
            matches = list(self._numbered(int(number[1]), int(number[1])))
        if len(matches) == 1:
            return matches[0]
        return None

    def named(self, option: str, wanted: str) -> int:
        column = self.find(wanted)
        if column is None:
            known = list(map(self.title, range(len(self.headers))))
            cause = f"Option {option} is {quote(wanted)}, which must name one of the columns {listing(known)}."
            raise Invalid(cause, mend_with=[option], place=self.at_header())
        return column

    def all_named(self, option: str, items: list[str]) -> list[int]:
        """Find the columns of some headers, numbers and ranges."""
        columns: list[int] = []
        for item in items:
            found = self.range_of(item)
            columns += found.columns if found else [self.named(option, item)]
        return list(dict.fromkeys(columns))

    def range_of(self, item: str) -> ColumnRange | None:
        """Parse a range such as 3-9, 3-, Ash..Yew or Ash.. ; a header that looks like one wins."""
        if self.find(item) is not None:
            return None
        ends = re.fullmatch(r"\s*([0-9]{1,9})\s*[-–]\s*([0-9]{1,9})?\s*", item)
        if ends:
            columns = self._numbered(int(ends[1]), int(ends[2] or self.columns[-1] + 1))
            if columns:
                return ColumnRange(columns, is_open=not ends[2])
        for dots in re.finditer(r"(?=\.\.)", item[:LONGEST_RANGE]):  # A header may hold dots too.
            start = item[: dots.start()]
            end = item[dots.start() + 2 :].strip()
            first = self.find(start)
            last = self.find(end or self.reference(len(self.headers) - 1))
            if first is not None and last is not None:
                return ColumnRange(range(min(first, last), max(first, last) + 1), is_open=not end)
        return None

    def _numbered(self, first: int, last: int) -> range:
        return range(*np.searchsorted(self.columns, [first - 1, last]).tolist())

    @cached_property
    def _by_header(self) -> dict[str, list[int]]:
        columns = defaultdict(list)
        for column, header in enumerate(self.headers):
            if header:
                columns[header.casefold()].append(column)
        return columns

    def distinct(self, codes: Codes) -> tuple[Codes, list[str]]:
        """Number the cells' texts by first appearance, and list them. Refuse a cell that has no value."""
        places, texts = first_seen(codes, self.texts)
        if not self.grid.delimiter and (fault := next((text for text in texts if text.startswith(FAULT)), None)):
            raise Invalid(fault[1:], place=self.at_text(fault))
        return places, texts

    def numbers(
        self, column: int, what: str, whose: Callable[[int], str] = lambda _: "", missing: bool = False
    ) -> Floats:
        """Read a number for each row: NaN for an empty cell and, if `missing` ones are allowed, for NA and the like."""
        places, texts = self.distinct(self.cells[:, column])
        filled = [place for place, text in enumerate(texts) if text and not (missing and text.casefold() in NO_NUMBER)]

        def row_of(index: int) -> int:
            return int(np.argmax(places == filled[index]))

        values = np.full(len(texts), np.nan)
        with self.locating(lambda index: (row_of(index), column)) as where:

            def describe(index: int) -> str:
                return f"The {what}{whose(row_of(index))} at {where(index)} is {quote(texts[filled[index]])}"

            values[filled] = read_numbers(
                [texts[place] for place in filled], self.grid, self.options.decimal, self.findings, describe
            )
        return values[places]

    def lacks(self, column: int, parse: Callable[[str], object] = either_way) -> NDArray[np.bool_]:
        """Find the rows whose cell is empty or cannot be parsed."""
        places, texts = first_seen(self.cells[:, column], self.texts)
        return np.array([parse(text) is None for text in texts])[places]
