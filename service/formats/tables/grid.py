"""A table's filled cells as arrays. Each distinct text is kept once, so a million rows cost little."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from service.errors import TooLarge
from service.formats.checks import check_item_count
from service.settings import Settings

Codes = NDArray[np.int32]

BATCH_CELLS = 100_000
PADDING = " \t\n\v\f\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Grid:
    """Cell i stands at `row[i]`, `column[i]`, both from 0, and says `texts[code[i]]`. Code 0 is the empty text."""

    row: Codes
    column: Codes
    code: Codes
    texts: list[str]

    def where(self, mask: NDArray[np.bool_]) -> "Grid":
        return Grid(self.row[mask], self.column[mask], self.code[mask], self.texts)

    def transposed(self) -> "Grid":
        return replace(self, row=self.column, column=self.row)

    def rows(self) -> Codes:
        return _present(self.row)

    def columns(self) -> Codes:
        return _present(self.column)

    def row_texts(self, row: int) -> dict[int, str]:
        cells = self.row == row
        return {
            column: self.texts[code]
            for column, code in zip(self.column[cells].tolist(), self.code[cells].tolist(), strict=True)
        }

    def column_codes(self, column: int, rows: Codes) -> Codes:
        """One code for each of `rows`, which must include every row that has a cell."""
        cells = self.column == column
        codes = np.zeros(len(rows), np.int32)
        codes[np.searchsorted(rows, self.row[cells])] = self.code[cells]
        return codes

    def distinct(self, codes: Codes) -> list[str]:
        return [self.texts[code] for code in _present(codes).tolist() if code]

    def number(self, codes: Codes) -> tuple[Codes, list[str]]:
        """Positions for the texts in order of first appearance, and the texts in that order."""
        first = np.full(len(self.texts), len(codes), np.int32)
        np.minimum.at(first, codes, np.arange(len(codes), dtype=np.int32))
        in_order = codes[np.sort(first[first < len(codes)])]
        position = np.zeros(len(self.texts), np.int32)
        position[in_order] = np.arange(len(in_order))
        return position[codes], [self.texts[code] for code in in_order.tolist()]


def _present(values: Codes) -> Codes:
    seen = np.zeros(int(values.max(initial=0)) + 1, np.bool_)
    seen[values] = True
    return np.flatnonzero(seen).astype(np.int32)


def build_grid(rows: Iterable[Sequence[str]], settings: Settings, first_row: int = 0) -> Grid:
    builder = _Builder(settings, first_row)
    cells: list[str] = []
    widths: list[int] = []
    for row in rows:
        cells += row
        widths.append(len(row))
        if len(cells) + len(widths) > BATCH_CELLS:
            builder.add(cells, widths)
            cells, widths = [], []
    builder.add(cells, widths)
    return builder.finish()


class _Builder:
    def __init__(self, settings: Settings, first_row: int) -> None:
        self.settings, self.next_row, self.filled = settings, first_row, 0
        self.codes: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self.batches: list[tuple[Codes, ...]] = []

    def add(self, cells: list[str], widths: list[int]) -> None:
        code = np.fromiter(map(self.codes.__getitem__, cells), np.int32, len(cells))
        width = np.array(widths, np.int32)
        row = np.repeat(np.arange(len(width), dtype=np.int32), width)
        column = np.arange(len(code), dtype=np.int32) - (np.cumsum(width, dtype=np.int32) - width)[row]
        filled = code > 0
        self.batches.append((row[filled] + self.next_row, column[filled], code[filled]))
        self.next_row += len(width)
        self.filled += int(filled.sum())
        check_item_count(self.filled // 3, "rows of cells", self.settings)  # A pair with its cost is three cells.
        if len(self.codes) > (limit := 2 * self.settings.max_sets + self.settings.max_elements + 100):
            raise TooLarge(
                f"The table holds more than {limit:,} different texts (SETCOVER_MAX_SETS, SETCOVER_MAX_ELEMENTS)."
            )

    def finish(self) -> Grid:
        row, column, code = (np.concatenate(parts) for parts in zip(*self.batches, strict=True))
        trimmed: dict[str, int] = defaultdict(count().__next__)
        merged = np.array([trimmed[text.strip(PADDING)] for text in self.codes], np.int32)
        grid = Grid(row, column, merged[code], list(trimmed))
        return grid if grid.code.all() else grid.where(grid.code > 0)
