"""What each column holds, judged from a sample of its rows. It describes, and decides nothing."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

import numpy as np

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.cells.lists import CLEAR_SEPARATORS, PUNCTUATION, Spelling, spelling_of
from service.formats.tables.cells.marks import NO, is_mark, spelling
from service.formats.tables.cells.numbers import either_way, is_number
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS, FAULT
from service.formats.tables.grid.error_cells import ERROR_TEXT
from service.schemas.problem import Choice

# A profile takes a bounded time, however large the table is.
FEWEST_SAMPLE_ROWS = 100
RUNNING_ROWS = 200  # That must count upwards.
SAMPLE_ROWS = 40_000
SAMPLE_CELLS = 2_000_000
SAMPLE_TEXTS = 1000
MOST_NAMES_COMPARED = 100_000  # With a column's texts. More would slow a large file down, and tell no more.


def sample_with_punctuation(texts: Iterable[str]) -> list[str]:
    """Pick the few cells of a long column that may list several elements, which its usual sample can miss."""
    return list(islice(filter(re.compile(f"[{PUNCTUATION}]").search, texts), SAMPLE_TEXTS))


class Column:
    def __init__(self, table: Table, index: int, codes: np.ndarray) -> None:
        self.table = table
        self.index = index
        self.codes = codes
        self.header = table.headers[index]
        self.name = table.name(index)
        self.reference = table.reference(index)
        distinct, counts = np.unique(codes[codes > 0], return_counts=True)
        self.filled = int(counts.sum())
        self.distinct = len(distinct)
        self.repeats = self.distinct < self.filled
        self.has_gaps = self.filled < len(codes)
        step = 1 + self.distinct // SAMPLE_TEXTS
        self.counts = dict(zip((table.texts[code] for code in distinct[::step]), counts[::step].tolist(), strict=True))
        self.texts = [text for text in self.counts if not text.startswith(FAULT)]
        self.is_marks = all(map(is_mark, self.texts))  # An empty column too.

    def doubt(
        self, detail: str, others: Iterable[Choice], taken: Choice, remedy: str = "", mend_with: Iterable[str] = ()
    ) -> None:
        self.table.findings.doubt(detail, others, taken, remedy, self.table.at(column=self.index), mend_with)

    def doubt_counts(self, taken: Choice) -> None:
        """Record that its counts are not read as amounts, which matters if there are demands or limits."""
        if not self.is_marks and self.table.options.amount_column is None:
            detail = f"There are demands or limits, so the numbers in {self.name} may be amounts."
            as_amounts = choice("They are amounts, which add up.", amount_column=self.reference)
            self.table.findings.doubt_amounts(detail, as_amounts, taken, self.table.at(column=self.index))

    @cached_property
    def mark_share(self) -> float:
        """The share of its cells that are marks or empty."""
        others = sum(self.counts[text] for text in self.texts if not is_mark(text))
        return 1 - others / (sum(self.counts.values()) + len(self.codes) - self.filled)

    @cached_property
    def number_share(self) -> float:
        """The share of numbers among its different texts, apart from missing values and errors."""
        texts = [text for text in self.texts if text.casefold() not in words.MISSING and not ERROR_TEXT.fullmatch(text)]
        if not texts:
            return float(len(self.texts) < self.distinct)  # Cells without a value are formulas or errors.
        return sum(map(is_number, texts)) / len(texts)

    @property
    def is_numbers(self) -> bool:
        return self.number_share == 1

    @property
    def is_figures(self) -> bool:
        """Whether it holds numbers, and not only the 0 and 1 of marks."""
        return self.is_numbers and not self.is_marks

    @property
    def holds_names(self) -> bool:
        return self.number_share < 0.5 and not self.is_marks

    @cached_property
    def stem(self) -> str:
        """Its header's letters, which "Trip 1" and "Trip 2" share."""
        return re.sub(r"[\W\d_]+", "", self.header).casefold()

    @property
    def is_total(self) -> bool:
        return words.is_total(self.header) and not self.is_marks

    @cached_property
    def values(self) -> list[float]:
        return [quantity.value for quantity in map(either_way, self.texts) if quantity]

    @cached_property
    def has_unit(self) -> bool:
        """Whether it holds money, durations or the like."""
        return self.is_numbers and any(quantity.unit for quantity in map(either_way, self.texts) if quantity)

    @cached_property
    def is_counts(self) -> bool:
        return self.is_numbers and not self.has_unit and all(value >= 0 and value % 1 == 0 for value in self.values)

    @cached_property
    def says_no(self) -> bool:
        """Whether, taken as marks or counts, it would leave some rows out."""
        if not self.filled or not (self.is_marks or self.is_counts):
            return False
        kinds = {spelling(text) for text in self.texts}
        return self.has_gaps or not NO.isdisjoint(kinds) or (self.is_marks and len(kinds) > 1)

    @cached_property
    def is_running(self) -> bool:
        """Whether it counts 1, 2, 3 and so on, or from 0, with few left out."""
        head = [self.table.texts[code].rstrip(".") for code in self.codes[:RUNNING_ROWS].tolist()]
        if not all(text.isdecimal() and len(text) < 10 for text in head):
            return False
        steps = np.diff(list(map(int, head)))
        gaps = np.count_nonzero(steps > 1)
        has_few_gaps = not gaps or 2 * gaps <= len(steps) - 3
        return int(head[0]) <= 1 and bool((steps > 0).all()) and bool(has_few_gaps)

    @cached_property
    def spelling(self) -> Spelling:
        return spelling_of(self.texts)

    @property
    def is_lists(self) -> bool:
        return self.spelling.plain or (self.spelling.shared and self.spelling.separator in CLEAR_SEPARATORS)

    def agreement(self, key: "Column") -> float:
        """The share of the keys with several filled cells here whose cells all agree; 1 if there are none."""
        filled = self.codes != 0
        values = self.codes[filled]
        _, places, counts = np.unique(key.codes[filled], return_inverse=True, return_counts=True)
        some_value = np.zeros(len(counts), values.dtype)
        some_value[places] = values
        return 1 - len(np.unique(places[some_value[places] != values])) / max(1, int((counts > 1).sum()))

    def varies_within(self, key: "Column") -> bool:
        return key.repeats and self.agreement(key) < 1

    def fills_a_grid_with(self, other: "Column") -> bool:
        """Whether every name here has a row for every one there, as in a matrix that was melted."""
        return self.distinct > 1 and other.distinct > 1 and self.filled >= self.distinct * other.distinct


class Profile:
    """Of a very wide table, only the two ends are examined, and the columns that a header marks as costs."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._sample = table.cells
        self._columns = dict[int, Column]()
        rows = max(FEWEST_SAMPLE_ROWS, min(SAMPLE_ROWS, SAMPLE_CELLS // len(table.headers)))
        if len(table.rows) > rows:
            self._sample = np.concatenate([table.cells[: 3 * rows // 4], table.cells[-(rows // 4) :]])
        inner = range(len(table.headers))[2 * EDGE_COLUMNS : -2 * EDGE_COLUMNS]
        self.unexamined = [index for index in inner if table.headers[index].casefold() not in words.COST]

    def __getitem__(self, index: int) -> Column:
        if index not in self._columns:
            self._columns[index] = Column(self.table, index, self._sample[:, index])
        return self._columns[index]

    def get(self, index: int | None) -> Column | None:
        if index is None:
            return None
        return self[index]

    @cached_property
    def examined(self) -> list[Column]:
        return [self[index] for index in sorted(set(range(len(self.table.headers))).difference(self.unexamined))]
