"""A table's body under its header, with words for the places in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.errors import Invalid, listing, quote
from service.formats.tables.grid import Codes, Grid
from service.schemas.options import Reading


@dataclass(frozen=True)
class Sheet:
    body: Grid
    headers: dict[int, str]  # By column; empty when there is no header.
    header_row: int | None
    reading: Reading
    point_is_usual: bool  # Whether 1.234 may be taken to have a decimal point.
    notes: list[str]
    turned: bool = False  # Its rows are the file's columns.

    @cached_property
    def rows(self) -> Codes:
        return self.body.rows()

    @cached_property
    def columns(self) -> list[int]:
        return sorted({*self.body.columns().tolist(), *self.headers})

    def header(self, column: int) -> str:
        return self.headers.get(column, "")

    def codes(self, column: int) -> Codes:
        return self.body.column_codes(column, self.rows)

    def texts(self, column: int) -> list[str]:
        """The different texts in a column."""
        return self.body.distinct(self.body.code[self.body.column == column])

    def label(self, column: int) -> str:
        kind = "row" if self.turned else "column"
        return f"{kind} {quote(self.headers[column]) if column in self.headers else column + 1}"

    def line(self, index: int | np.integer) -> str:
        """The place of the body's `index`-th filled row, as a spreadsheet numbers it."""
        return f"{'column' if self.turned else 'row'} {self.rows[index] + 1}"

    def place(self, index: int | np.integer, column: int) -> str:
        return f"{self.line(index)}, {self.label(column)}"

    def named_column(self, option: str) -> int | None:
        """The column that an option names, by header or by number."""
        if (wanted := getattr(self.reading, option)) is None:
            return None
        by_header = [column for column in self.columns if self.header(column).casefold() == wanted.strip().casefold()]
        matches = by_header or [column for column in self.columns if str(column + 1) == wanted]
        if len(matches) != 1:
            known = [self.headers.get(column, column + 1) for column in self.columns]
            raise Invalid(f"Option {option} is {quote(wanted)}, which must name one of the columns {listing(known)}.")
        return matches[0]

    def names(self, column: int, what: str) -> tuple[Codes, list[str]]:
        """Each row's position among the names in a column that no row may leave empty."""
        codes = self.codes(column)
        if not codes.all():
            raise Invalid(f"The name of the {what} is missing at {self.place(int(codes.argmin()), column)}.")
        return self.body.number(codes)
