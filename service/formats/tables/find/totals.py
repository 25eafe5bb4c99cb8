"""Rows of totals and subtotals, and columns of totals."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import islice
from typing import Any, Literal

import numpy as np

from service.formats.tables import words
from service.formats.tables.cells.marks import is_mark, may_say_yes
from service.formats.tables.cells.numbers import either_way, is_number, to_number
from service.formats.tables.find.profile import Column
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS, FAULT
from service.model.instance import Floats

ROWS_ABOVE = 50  # That show what a row of data looks like.
MOST_TOTALS = 2000  # Each takes a pass over the rows above it.
SUMMED_ROWS = 30  # A column that adds up the others in all of these does not do so by chance.
ROUNDING = 1e-6  # By which a total may differ from its sum.
MOST_LABELS = 50_000  # In a table with more texts, totals are looked for only near its end and by the usual words.
LEAST_FIGURES = 3  # And as many rows above. Fewer would match a statistic by chance.
ROUNDED_MEAN = 0.051  # A mean is often shown with one decimal.
LAST_ROWS = 5  # Among which a total needs no label.


def find_totals(table: Table, end: int) -> tuple[list[int], list[int]]:
    """Find the rows that are totals, and those that may be.

    Under a word such as "Total", or adding up the rows above.
    """
    if end < 3:
        return [], []
    rows = defaultdict[str | None, list[int]](list)
    for row in sorted({*_labelled(table, end), *range(max(2, end - LAST_ROWS), end)}):
        rows[_verdict(table, row, rows["sure"])].append(row)
    return rows["sure"], rows["unsure"]


def _verdict(table: Table, row: int, earlier: list[int]) -> Literal["sure", "unsure"] | None:
    """Judge whether a row is a total. `earlier` are the totals above it."""
    cells = table.row_texts(row)
    figures = {column: text for column, text in cells.items() if _is_figure(text)}
    labels = [text for column, text in cells.items() if column not in figures and text.casefold() not in words.MISSING]
    if _names_a_set_and_elements(labels):
        return None

    name_above = table.text(row - 1, 0)
    if any(words.is_total(label) or words.is_subtotal(label, name_above) for label in labels):
        if _adds_up(table, row, figures, earlier, says_total=True) or _is_unlike_the_rows_above(table, row, cells):
            return "sure"
        if words.is_one_of(labels[0], words.TOTAL):
            return "unsure"
        return None
    if figures:
        return _verdict_by_figures(table, row, labels, figures, earlier)
    return None


def _names_a_set_and_elements(labels: list[str]) -> bool:
    """Whether the labels are those of data. A total has one label, or two as in "North, Total"."""
    if len(labels) == 2:
        return not words.is_one_of(labels[1], words.TOTAL)
    return len(labels) > 2


def _verdict_by_figures(
    table: Table, row: int, labels: list[str], figures: dict[int, str], earlier: list[int]
) -> Literal["sure", "unsure"] | None:
    """Judge a row that does not call itself a total."""
    is_unlike_a_set = _is_unlike_the_rows_above(table, row, table.row_texts(row))
    if is_unlike_a_set and labels and words.is_one_of(labels[0], words.WEAK_TOTAL):
        return "sure"
    if not _adds_up(table, row, figures, earlier, says_total=False):
        return "unsure" if _is_a_statistic(table, row, labels, figures) else None
    # As with a set whose one element is a number, or with demands that take all sets.
    may_be_chance = bool(labels) and (len(figures) == 1 or words.says(labels[0], words.ATTRIBUTE))
    if is_unlike_a_set and not may_be_chance:
        return "sure"
    is_nameless = not labels and not table.cells[row, 0]
    if is_unlike_a_set or is_nameless:
        return "unsure"
    return None


def _is_a_statistic(table: Table, row: int, labels: list[str], figures: dict[int, str]) -> bool:
    """Whether the figures are the columns' means, their counts of cells above 0, or the maxima that the label says."""
    if len(figures) < LEAST_FIGURES or not LEAST_FIGURES <= row < MOST_LABELS or all(map(is_mark, figures.values())):
        return False
    statistics: list[Callable[[Floats], Any]] = [np.mean, np.count_nonzero]
    if labels and labels[0].casefold().startswith("max"):
        statistics.append(np.max)
    for column, text in islice(figures.items(), EDGE_COLUMNS):
        codes, places = np.unique(table.cells[:row, column], return_inverse=True)
        values = np.array([_worth(table.texts[code], "point") for code in codes.tolist()])[places]
        figure = _worth(text, "point")
        statistics = [each for each in statistics if abs(each(values) - figure) <= ROUNDED_MEAN]
        if not statistics:
            return False
    return True


def _is_unlike_the_rows_above(table: Table, row: int, cells: dict[int, str]) -> bool:
    above = table.cells[max(0, row - ROWS_ABOVE) : row]
    columns = range(1, min(len(table.headers), EDGE_COLUMNS))
    return any(_is_alien(table, above[:, column], cells.get(column, "")) for column in columns)


def _adds_up(table: Table, row: int, figures: dict[int, str], earlier: list[int], says_total: bool) -> bool:
    """Whether the figures are those of the rows since the last total, of all rows, or of the name above."""
    if not figures or (row >= MOST_LABELS and not says_total):
        return False
    data = np.setdiff1d(np.arange(row), earlier)
    blocks = [data]
    if earlier:
        blocks.append(data[data > max(earlier)])
    if says_total:
        blocks.append(data[table.cells[data, 0] == table.cells[row - 1, 0]])
    return any(
        all(_sums(table, block, column, text, says_total) for column, text in figures.items())
        for block in blocks
        if len(block)
    )


def _labelled(table: Table, end: int) -> list[int]:
    first_columns = table.cells[:end, :3]
    if len(table.texts) > MOST_LABELS and len(first_columns) > MOST_LABELS // 3:
        return []
    codes = [code for code in np.unique(first_columns).tolist() if _may_be_total(table.texts[code])]
    return np.flatnonzero(np.isin(first_columns, codes).any(axis=1))[:MOST_TOTALS].tolist()


def _may_be_total(label: str) -> bool:
    return len(label) < words.LONGEST_LABEL and (
        words.is_total(label) or words.is_subtotal(label, label.rpartition(" ")[0])
    )


def _is_figure(text: str) -> bool:
    return text.startswith(FAULT) or (either_way(text) is not None and not words.is_total(text))


def _is_alien(table: Table, above: np.ndarray, text: str) -> bool:
    """Whether a cell is a figure under names or a count under marks, or is empty under names."""
    texts = [table.texts[code] for code in above.tolist() if code]
    if 4 * sum(map(is_mark, texts)) > 3 * len(texts):
        return bool(text) and not is_mark(text)
    return 2 * sum(not is_number(each) for each in texts) > len(texts) and (not text or _is_figure(text))


def _sums(table: Table, rows: np.ndarray, column: int, text: str, or_counts: bool) -> bool:
    """Whether the figure is the sum of the column's cells in these rows, their number, or that of different ones."""
    codes, counts = np.unique(table.cells[rows, column], return_counts=True)
    texts = [table.texts[code] for code in codes.tolist()]
    if text.startswith(FAULT):
        return True
    if len(texts) > MOST_LABELS:
        return False
    for decimal in ("point", "comma"):
        total = to_number(text, decimal)
        if total is None:
            continue
        values = [_worth(each, decimal) for each in texts]
        sums = [float(np.dot(values, counts))]
        if or_counts or not any(values):
            sums += [counts[codes > 0].sum(), int(np.count_nonzero(codes))]
        if any(math.isclose(total, each, rel_tol=ROUNDING) for each in sums):
            return True
    return False


def _worth(text: str, decimal: str) -> float:
    if is_mark(text):
        return float(may_say_yes(text))
    return to_number(text, decimal) or 0


def adds_up(column: Column, cells: list[Column]) -> bool:
    """Whether it is each row's number of marks, or sum of counts."""

    def worths(each: Column) -> list[float]:
        texts = (each.table.texts[code] for code in each.codes[:SUMMED_ROWS].tolist())
        return [float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else float(may_say_yes(text)) for text in texts]

    others = [each for each in cells if each is not column]
    for parts in (others, [each for each in others if each.is_marks]):
        values = np.array(list(map(worths, parts)))
        if len(parts) > 1 and any(np.allclose(worths(column), each.sum(axis=0)) for each in (values, values > 0)):
            return True
    return False
