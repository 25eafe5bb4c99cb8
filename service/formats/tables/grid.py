"""A table's filled cells as arrays. Each distinct text is kept once, so a million rows cost little."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import TooLarge
from service.formats.checks import check_item_count
from service.runtime.settings import Settings

Codes = NDArray[np.int32]

BATCH_CELLS = 10_000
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


class Batch(NamedTuple):
    """Some rows. Their cells, empty ones too, stand in one run, each as a position in `texts`."""

    texts: list[str]
    cells: NDArray[np.intp]
    widths: NDArray[np.intp]


def in_batches(rows: Iterable[Sequence[str]]) -> Iterator[Batch]:
    cells: list[str] = []
    widths: list[int] = []
    for row in rows:
        cells += row or [""]
        widths.append(len(row) or 1)
        if len(cells) > BATCH_CELLS:
            yield Batch(cells, np.arange(len(cells)), np.array(widths, np.intp))
            cells, widths = [], []
    yield Batch(cells, np.arange(len(cells)), np.array(widths, np.intp))


def build_grid(batches: Iterable[Batch], settings: Settings) -> Grid:
    """Takes the padding off every cell."""
    codes: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    pieces = [np.zeros((3, 0), np.int32)]
    rows = filled = 0
    for texts, cells, widths in batches:
        code = np.array([codes[text.strip(PADDING)] for text in texts], np.int32)[cells]
        row = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
        column = np.arange(len(code), dtype=np.int32) - (np.cumsum(widths) - widths).astype(np.int32)[row]
        pieces.append(np.stack([row + rows, column, code]).compress(code > 0, axis=1))
        rows, filled = rows + len(widths), filled + pieces[-1].shape[1]
        check_item_count(filled // 3, "rows of cells", settings)  # A pair with its cost is three cells.
        if len(codes) > (limit := 2 * settings.max_sets + settings.max_elements + 100):
            raise TooLarge(
                f"The table holds more than {limit:,} different texts (SETCOVER_MAX_SETS, SETCOVER_MAX_ELEMENTS)."
            )
    row, column, code = np.concatenate(pieces, axis=1)
    return Grid(row, column, code, list(codes))
