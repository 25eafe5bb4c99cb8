"""Tell a matrix's cells from the columns of totals, costs and remarks beside them."""

import re
from collections import Counter

import numpy as np

from service.formats.tables import words
from service.formats.tables.casting import Cast
from service.formats.tables.marks import NO, is_mark, spelling
from service.formats.tables.profile import Column

LARGEST_COUNT = 9  # Beside marks, larger numbers are taken for something else than counts.
TERM_WORDS = words.PEOPLE | words.WEIGHT | words.DEMAND | words.COST


def not_cells(cast: Cast, columns: list[Column]) -> dict[Column, None]:
    """The columns that hold something else than a matrix's cells."""
    options = cast.table.options
    marked = [column for column in columns if column.is_marks]
    of_numbers = (
        options.radius is not None
        or options.amount_column
        or sum(c.is_numbers for c in columns) > max(2 * len(marked), len(columns) / 2)
    )
    numeric = [column for column in columns if column.is_marks or column.is_numbers]
    # Marks of a table's own making, such as "S", stand in several columns that hold nothing else.
    few = [
        column
        for column in columns
        if column not in numeric and column.distinct <= 2 and column.repeats | (column.filled < len(column.codes))
    ]
    own_marks = {text for text, count in Counter(text for column in few for text in column.texts).items() if count > 1}
    uses_digits = not marked or any(column.is_numbers for column in marked)

    def counts_something(column: Column) -> bool:
        has_ones = max(column.values, default=0) <= LARGEST_COUNT and 1 in column.values
        is_small = column.is_counts and uses_digits and (column.says_no or has_ones)
        return bool(of_numbers or is_small) and not words.is_one_of(column.header, TERM_WORDS)

    def is_sum(column: Column, *groups: list[Column]) -> bool:
        return any(adds_up(cast, column, [other for other in group if other is not column]) for group in groups)

    def is_cells(column: Column) -> bool:
        if column.is_marks or (options.yes_marks and column.distinct <= 4 and not column.is_numbers):
            return not (words.is_total(column.header) and is_sum(column, marked))
        if column.is_numbers:
            worded = words.is_total(column.header) or words.is_one_of(column.header, words.WEAK_TOTAL | words.COUNT)
            may_be_sum = worded or column in (columns[0], columns[-1])
            return counts_something(column) and not (may_be_sum and is_sum(column, marked, numeric, marked + few))
        if 0 < len(own_marks) <= 2 and own_marks >= set(column.texts):
            return True
        return column.mark_share >= 0.5 and any(map(is_mark, column.texts))

    return dict.fromkeys(column for column in columns if not is_cells(column))


def adds_up(cast: Cast, column: Column, beside: list[Column]) -> bool:
    """Whether it is each row's number of marks, or sum of counts."""
    texts, rows = cast.table.texts, min(30, len(column.codes))

    def worth(code: int) -> float:
        text = texts[code]
        return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else float(bool(text) and spelling(text) not in NO)

    totals = [worth(code) for code in column.codes[:rows].tolist()]
    if words.is_total(column.header) and not column.is_marks:
        return True
    sums = [sum(worth(int(other.codes[row])) for other in beside) for row in range(rows)]
    return len(beside) > 1 and bool(np.allclose(totals, sums))
