"""A table's body under its header, with words for the places in it."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, listing, quote
from service.formats.names import Codes
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.cells.numbers import read_numbers
from service.formats.tables.grid import FAULT, Grid, first_seen, texts_of_row
from service.model.instance import Floats
from service.schemas.options import Options
from service.schemas.problem import Choice

NO_NUMBER = words.MISSING | {"inf", "infinity", "∞"}


@dataclass(frozen=True)
class Table:
    """Its rows and columns count from 0 without gaps. `rows` and `columns` say where they stand in the grid."""

    cells: Codes
    headers: list[str]  # Empty texts without a header.
    rows: NDArray[np.integer]
    columns: NDArray[np.integer]
    header_row: int | None
    grid: Grid
    options: Options
    findings: Findings
    turned: bool = False  # Its rows are the file's columns.
    skipped: tuple[int, ...] = ()  # The rows, from 1, that were taken for something else than data.

    @property
    def texts(self) -> list[str]:
        return self.grid.texts

    def keeping(self, rows: NDArray[np.bool_]) -> "Table":
        if rows.all():
            return self
        count = int(rows.sum())
        chosen = slice(count) if rows[:count].all() else rows  # A slice copies nothing.
        return replace(self, cells=self.cells[chosen], rows=self.rows[chosen])

    def row_texts(self, row: int) -> dict[int, str]:
        return texts_of_row(self.cells[row], self.texts)

    def text(self, row: int | np.integer, column: int) -> str:
        return self.texts[self.cells[row, column]]

    def skipping(self, label: str, rows: NDArray[np.bool_]) -> Choice:
        return choice(label, skip_rows=sorted({*self.skipped, *(self.rows[rows] + 1).tolist()}))

    def name(self, column: int) -> str:
        """Short, for a doubt or a choice."""
        header = self.headers[column]
        return quote(header) if 0 < len(header) <= 30 else f"column {self.columns[column] + 1}"

    def label(self, column: int) -> str:
        name = quote(self.headers[column]) if self.headers[column] else self.columns[column] + 1
        return f"{'row' if self.turned else 'column'} {name}"

    def line(self, row: int | np.integer) -> str:
        return f"{'column' if self.turned else 'row'} {self.rows[row] + 1}"

    def place(self, row: int | np.integer, column: int) -> str:
        return f"{self.line(row)}, {self.label(column)}"

    def reference(self, column: int) -> str:
        """What an option can name the column by."""
        header, number = self.headers[column], str(self.columns[column] + 1)
        if header.casefold() not in ("", "none", "cells") and self.find(header) == column:
            return header
        return f"#{number}" if number in self._by_header else number

    def find(self, wanted: str) -> int | None:
        """A column by its header, in just that case or in any, or else by its number. #3 is always the number."""
        alike = self._by_header.get(wanted.strip().casefold(), [])
        matches = [column for column in alike if self.headers[column] == wanted.strip()] or alike
        if not matches and not self.turned and (number := re.fullmatch("#?([0-9]{1,9})", wanted)):
            matches = self._numbered(int(number[1]), int(number[1]))
        return matches[0] if len(matches) == 1 else None

    def named(self, option: str, wanted: str) -> int:
        if (column := self.find(wanted)) is None:
            known = [header or place + 1 for header, place in zip(self.headers, self.columns.tolist(), strict=True)]
            raise Invalid(f"Option {option} is {quote(wanted)}, which must name one of the columns {listing(known)}.")
        return column

    def all_named(self, option: str, items: list[str]) -> list[int]:
        """Each item is a header, a number or a range of numbers."""
        columns: list[int] = []
        for item in items:
            ends = re.fullmatch(r"\s*([0-9]{1,9})\s*[-–]\s*([0-9]{1,9})\s*", item)
            in_range = self._numbered(int(ends[1]), int(ends[2])) if ends and self.find(item) is None else []
            columns += in_range or [self.named(option, item)]
        return list(dict.fromkeys(columns))

    def _numbered(self, first: int, last: int) -> list[int]:
        return list(range(*np.searchsorted(self.columns, [first - 1, last]).tolist()))

    @cached_property
    def _by_header(self) -> dict[str, list[int]]:
        columns = defaultdict(list)
        for column, header in enumerate(self.headers):
            if header:
                columns[header.casefold()].append(column)
        return columns

    def distinct(self, codes: Codes) -> tuple[Codes, list[str]]:
        """Positions by first appearance, and the texts, for cells that are used."""
        places, texts = first_seen(codes, self.texts)
        if not self.grid.delimiter and (fault := next((text for text in texts if text.startswith(FAULT)), None)):
            raise Invalid(fault[1:])
        return places, texts

    def numbers(
        self, column: int, what: str, whose: Callable[[int], str] = lambda _: "", missing: bool = False
    ) -> Floats:
        """A number for each row; NaN for an empty cell and, if `missing` ones are allowed, for NA and the like."""
        places, texts = self.distinct(self.cells[:, column])
        filled = [place for place, text in enumerate(texts) if text and not (missing and text.casefold() in NO_NUMBER)]

        def describe(index: int) -> str:
            row = int(np.argmax(places == filled[index]))
            return f"The {what}{whose(row)} at {self.place(row, column)} is {quote(texts[filled[index]])}"

        values = np.full(len(texts), np.nan)
        values[filled] = read_numbers(
            [texts[place] for place in filled], self.grid, self.options.decimal, self.findings, describe
        )
        return values[places]
