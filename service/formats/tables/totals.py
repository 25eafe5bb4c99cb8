"""Rows of totals and subtotals."""

import math

import numpy as np

from service.formats.tables import words
from service.formats.tables.grid import FAULT
from service.formats.tables.marks import NO, is_mark, spelling
from service.formats.tables.numbers import either_way, is_number, to_number
from service.formats.tables.table import Table

MOST_LABELS = 50_000  # In a table with more texts, totals are looked for only near its end and by the usual words.
LAST_ROWS = 5


def find_totals(table: Table, end: int) -> tuple[list[int], list[int]]:
    """Rows with nothing but figures: under a word such as "Total", or that add up the rows above them."""
    if end < 3:
        return [], []
    sure, unsure, start = list[int](), list[int](), 0
    for row in sorted({*_labelled(table, end), *range(max(2, end - LAST_ROWS), end)}):
        cells = table.row_texts(row)
        figures = {column: text for column, text in cells.items() if _is_figure(text)}
        labels = [
            text for column, text in cells.items() if column not in figures and text.casefold() not in words.MISSING
        ]
        strong = any(words.is_total(label) for label in labels[:2])
        if (
            len(labels) > 1 + strong
            or not (figures or strong)
            or (len(labels) == 2 and not words.is_one_of(labels[1], words.TOTAL))
        ):
            continue
        data = np.setdiff1d(np.arange(row), sure) if strong or row < MOST_LABELS else np.arange(0)
        of_one_name = [data[table.cells[data, 0] == table.cells[row - 1, 0]]] if strong else []
        blocks = [data[data >= start], data, *of_one_name]
        adds_up = bool(figures) and any(
            len(block) and all(_sums(table, block, *cell, strong) for cell in figures.items()) for block in blocks
        )
        # A set would have names or marks where this row has figures or nothing.
        before = table.cells[max(0, row - 50) : row]
        alien = any(
            _is_alien(table, before[:, column], cells.get(column, ""))
            for column in range(1, min(len(table.headers), 100))
        )
        named = strong or (len(labels) == 1 and words.is_one_of(labels[0], words.WEAK_TOTAL))
        by_chance = bool(labels) and not named and len(figures) == 1  # As a set whose one element is a number can.
        if (strong and (adds_up or alien)) or (alien and bool(figures) and (adds_up or named) and not by_chance):
            sure.append(row)
            start = row + 1
        elif (strong and words.is_one_of(labels[0], words.TOTAL)) or (
            adds_up and ((alien and by_chance) or not (labels or table.cells[row, 0]))
        ):
            unsure.append(row)
    return sure, unsure


def _labelled(table: Table, end: int) -> list[int]:
    if len(table.texts) > MOST_LABELS:
        return []
    codes = [code for code, text in enumerate(table.texts) if len(text) < 100 and words.is_total(text)]
    return np.flatnonzero(np.isin(table.cells[:end, :3], codes).any(axis=1))[:2000].tolist() if codes else []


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
    for decimal in ("point", "comma"):
        total, values = to_number(text, decimal), [_worth(each, decimal) for each in texts[:MOST_LABELS]]
        if total is not None and len(values) == len(texts):
            sums = [
                float(np.dot(values, counts)),
                *([counts[codes > 0].sum(), (codes > 0).sum()] if or_counts or not any(values) else []),
            ]
            if any(math.isclose(total, each, rel_tol=1e-6) for each in sums):
                return True
    return False


def _worth(text: str, decimal: str) -> float:
    return float(spelling(text) not in NO) if is_mark(text) else to_number(text, decimal) or 0
