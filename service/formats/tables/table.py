"""A table's body under its header, with words for the places in it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, listing, quote
from service.formats.names import Codes
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.grid import FAULT, Grid, first_seen
from service.formats.tables.numbers import read_numbers
from service.model.instance import Floats
from service.schemas.options import Options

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
        return {column: self.texts[code] for column, code in enumerate(self.cells[row].tolist()) if code}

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
        return header if header.casefold() not in ("", "none", "cells") and self.find(header) == column else number

    def find(self, wanted: str) -> int | None:
        """A column by its header, or else by its number."""
        exact = [column for column, header in enumerate(self.headers) if header == wanted.strip()]
        alike = exact or [
            column for column, header in enumerate(self.headers) if header.casefold() == wanted.strip().casefold()
        ]
        matches = alike or [
            column for column, place in enumerate(self.columns.tolist()) if str(place + 1) == wanted and not self.turned
        ]
        return matches[0] if len(matches) == 1 else None

    def named(self, option: str, wanted: str) -> int:
        if (column := self.find(wanted)) is None:
            known = [header or place + 1 for header, place in zip(self.headers, self.columns.tolist(), strict=True)]
            raise Invalid(f"Option {option} is {quote(wanted)}, which must name one of the columns {listing(known)}.")
        return column

    def distinct(self, codes: Codes) -> tuple[Codes, list[str]]:
        """Positions by first appearance, and the texts, for cells that are used."""
        places, texts = first_seen(codes, self.texts)
        if not self.grid.delimiter and (fault := next((text for text in texts if text.startswith(FAULT)), None)):
            raise Invalid(fault[1:])
        return places, texts

    def names(self, codes: Codes, column: int, what: str) -> tuple[Codes, list[str]]:
        """Each row's position among the names in a column that no row may leave empty."""
        if not codes.all():
            raise Invalid(f"The name of the {what} is missing at {self.place(int(codes.argmin()), column)}.")
        return self.distinct(codes)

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
