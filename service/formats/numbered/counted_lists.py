"""The two OR-Library layouts, which are both runs of "a count, then that many numbers"."""

from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.formats.checks import check_costs
from service.formats.numbered.tokens import Tokens
from service.model.instance import Instance


class Lists(NamedTuple):
    """Where the lists stand among the numbers."""

    count_indexes: NDArray[np.int64]
    owners: NDArray[np.int32]  # The list of each member.
    is_member: NDArray[np.bool_]  # For each number.


def read_orlib(tokens: Tokens) -> Instance:
    """Read `elements sets`, every cost, then for each element a count and the sets that cover it."""
    elements, sets = tokens.header("elements", "sets")
    if len(tokens) < 2 + sets:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {len(tokens) - 2:,} of {sets:,} costs")
    lists = _find_lists(tokens, 2 + sets, elements, "element", before_count=0)
    entry_sets = tokens.positions(lists.is_member, "set", sets)
    return _instance(tokens, entry_sets, lists.owners, 2 + np.arange(sets), elements)


def read_rail(tokens: Tokens) -> Instance:
    """Read `elements sets`, then for each set its cost, a count and its elements."""
    elements, sets = tokens.header("elements", "sets")
    lists = _find_lists(tokens, 2, sets, "set", before_count=1)
    entry_elements = tokens.positions(lists.is_member, "element", elements)
    return _instance(tokens, lists.owners, entry_elements, lists.count_indexes - 1, elements)


def _find_lists(tokens: Tokens, first: int, expected: int, what: str, before_count: int) -> Lists:
    """Find the lists from number `first` on. Each has `before_count` numbers before its count."""
    count_indexes, after_last = _jump_over_lists(tokens, first, expected, before_count)
    counts = tokens.values[count_indexes]
    wrong = np.flatnonzero((counts < 0) | (counts != np.floor(counts)))
    if len(wrong):
        cause = f"the count of {what} {wrong[0] + 1} is {counts[wrong[0]]:g}, which is not a whole number"
        raise tokens.fault(int(count_indexes[wrong[0]]), cause)

    end = len(tokens)
    complete = len(counts) - int(after_last > end)
    if complete < expected:
        raise tokens.fault(end, f"the file is cut short: it ends within {what} {complete + 1} of {expected}")
    tokens.check_end(after_last, f"the last {what}, number {expected}")

    is_member = np.ones(end, np.bool_)
    is_member[:first] = False
    is_member[count_indexes] = False
    is_member[count_indexes - before_count] = False
    owners = np.repeat(np.arange(expected, dtype=np.int32), counts.astype(np.int64))
    return Lists(count_indexes, owners, is_member)


def _jump_over_lists(tokens: Tokens, first: int, most: int, before_count: int) -> tuple[NDArray[np.int64], int]:
    """Go from count to count. Return where each stands, and the index after the last list."""
    end = len(tokens)
    values = tokens.values
    if values.dtype != np.int32:
        values = values.clip(0, end).astype(np.int32)
    counts = values.data  # A memoryview is faster than an array for one item at a time.
    indexes = array("q")
    index = first + before_count
    for _ in range(most):
        if index >= end:
            break
        indexes.append(index)
        index += counts[index] + 1 + before_count
    return np.array(indexes, np.int64), index - before_count


def _instance(
    tokens: Tokens,
    entry_sets: NDArray[np.int32],
    entry_elements: NDArray[np.int32],
    cost_indexes: NDArray[np.int64],
    elements: int,
) -> Instance:
    cost = tokens.values[cost_indexes].astype(np.float64)
    names = range(1, len(cost) + 1)
    check_costs(cost, names, lambda s: f"See line {tokens.line(int(cost_indexes[s]))}. ")
    return Instance.from_entries(entry_sets, entry_elements, cost, names, range(1, elements + 1))
