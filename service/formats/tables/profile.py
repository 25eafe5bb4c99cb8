"""What each column holds, judged once from a sample of its rows."""

from functools import cached_property

import numpy as np

from service.formats.tables import words
from service.formats.tables.grid import FAULT, is_fixed_by
from service.formats.tables.lists import Spelling, spelling_of
from service.formats.tables.marks import NO, is_mark, spelling
from service.formats.tables.numbers import either_way, is_number
from service.formats.tables.table import Table

SAMPLE_ROWS, SAMPLE_CELLS, SAMPLE_TEXTS = 40_000, 2_000_000, 1000


class Column:
    def __init__(self, table: Table, index: int, codes: np.ndarray) -> None:
        self.index, self.header, self.codes, self._table = index, table.headers[index], codes, table
        distinct, counts = np.unique(codes, return_counts=True)
        self.filled, self.distinct = int(np.count_nonzero(codes)), int(np.count_nonzero(distinct))
        step = 1 + self.distinct // SAMPLE_TEXTS
        self._counts = {
            table.texts[code]: count
            for code, count in zip(distinct[::step].tolist(), counts[::step].tolist(), strict=True)
            if code
        }
        self.texts = [text for text in self._counts if not text.startswith(FAULT)]
        self.is_marks = all(map(is_mark, self.texts))  # An empty column too.
        self._fixed_by: dict[int, float] = {}

    @property
    def label(self) -> str:
        return self._table.label(self.index)

    @property
    def reference(self) -> str:
        return self._table.reference(self.index)

    @property
    def repeats(self) -> bool:
        return self.distinct < self.filled

    @property
    def stands_below(self) -> bool:
        """Whether its header is also one of its cells."""
        table = self._table
        code = 0 if table.header_row is None else table.grid.cells[table.header_row, table.columns[self.index]]
        return bool(code) and table.texts[code] == self.header and bool((table.cells[:, self.index] == code).any())

    @cached_property
    def mark_share(self) -> float:
        """Of its cells. Empty ones count as marks."""
        return 1 - sum(self._counts[text] for text in self.texts if not is_mark(text)) / (
            sum(self._counts.values()) + len(self.codes) - self.filled
        )

    @cached_property
    def number_share(self) -> float:
        """Of its different texts, less those that stand for a missing value."""
        texts = [text for text in self.texts if text.casefold() not in words.MISSING]
        return sum(map(is_number, texts)) / len(texts) if texts else float(len(self.texts) < self.distinct)

    @property
    def is_numbers(self) -> bool:
        return self.number_share == 1

    @cached_property
    def values(self) -> list[float]:
        return [quantity.value for quantity in map(either_way, self.texts) if quantity]

    @cached_property
    def has_unit(self) -> bool:
        """Money, durations and the like."""
        return self.is_numbers and any(quantity.unit for quantity in map(either_way, self.texts) if quantity)

    @property
    def is_counts(self) -> bool:
        return self.is_numbers and not self.has_unit and all(value >= 0 and value % 1 == 0 for value in self.values)

    @cached_property
    def says_no(self) -> bool:
        """Whether, taken as marks or counts, it would leave some rows out."""
        kinds = {spelling(text) for text in self.texts}
        some_no = not NO.isdisjoint(kinds) or self.filled < len(self.codes) or (self.is_marks and len(kinds) > 1)
        return self.filled > 0 and some_no and (self.is_marks or self.is_counts)

    @cached_property
    def is_running(self) -> bool:
        """1, 2, 3 and so on, or from 0, with few left out."""
        head = [self._table.texts[code].rstrip(".") for code in self.codes[:200].tolist()]
        if not all(text.isdecimal() and len(text) < 10 for text in head):
            return False
        steps = np.diff(list(map(int, head)))
        gaps = int(np.count_nonzero(steps > 1))
        return int(head[0]) <= 1 and bool((steps > 0).all()) and 2 * gaps <= len(steps) - 3 * (gaps > 0)

    @cached_property
    def spelling(self) -> Spelling:
        return spelling_of(self.texts)

    @property
    def is_lists(self) -> bool:
        return self.spelling.plain or (self.spelling.shared and self.spelling.separator in tuple(",;|\n、，；"))

    def fixed_by(self, key: "Column") -> float:
        """How far rows that agree in `key` agree in this column too, from 0 to 1."""
        if key.index not in self._fixed_by:
            self._fixed_by[key.index] = is_fixed_by(self.codes, key.codes)
        return self._fixed_by[key.index]


def profile(table: Table) -> list[Column]:
    rows = max(100, min(SAMPLE_ROWS, SAMPLE_CELLS // max(1, len(table.headers))))
    sample = (
        table.cells
        if len(table.rows) <= rows
        else np.concatenate([table.cells[: 3 * rows // 4], table.cells[-(rows // 4) :]])
    )
    return [Column(table, index, sample[:, index]) for index in range(len(table.headers))]
