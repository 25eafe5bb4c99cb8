"""The two OR-Library layouts, which are both runs of "a count, then that many numbers"."""

from array import array

import numpy as np
from numpy.typing import NDArray

from service.formats.checks import check_costs
from service.formats.numbered.tokens import Tokens
from service.model.instance import Instance


def read_orlib(tokens: Tokens) -> Instance:
    """`elements sets`, every cost, then for each element a count and the sets that cover it."""
    elements, sets = tokens.header("elements", "sets")
    if len(tokens) < 2 + sets:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {len(tokens) - 2:,} of {sets:,} costs")
    _, owners, members = _walk(tokens, 2 + sets, elements, "element", before_count=0)
    return _instance(tokens, tokens.positions(members, "set", sets), owners, 2 + np.arange(sets), elements)


def read_rail(tokens: Tokens) -> Instance:
    """`elements sets`, then for each set its cost, a count and its elements."""
    elements, sets = tokens.header("elements", "sets")
    count_at, owners, members = _walk(tokens, 2, sets, "set", before_count=1)
    return _instance(tokens, owners, tokens.positions(members, "element", elements), count_at - 1, elements)


def _walk(
    tokens: Tokens, first: int, lists: int, what: str, before_count: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.bool_]]:
    """Returns where each list's count stands, the list of each member, and which numbers are members."""
    values, end = tokens.values, len(tokens)
    counts = (values if values.dtype == np.int32 else values.clip(0, end).astype(np.int32)).data
    places, index = array("q"), first + before_count
    for _ in range(lists):
        if index >= end:
            break
        places.append(index)
        index += counts[index] + 1 + before_count
    count_at, index = np.array(places, np.int64), index - before_count
    if len(wrong := np.flatnonzero((values[count_at] < 0) | (values[count_at] != np.floor(values[count_at])))):
        place = int(count_at[wrong[0]])
        raise tokens.fault(
            place, f"the count of {what} {wrong[0] + 1} is {values[place]:g}, which is not a whole number"
        )
    if index > end or len(places) < lists:
        raise tokens.fault(
            end, f"the file is cut short: it ends within {what} {len(places) + (index <= end)} of {lists}"
        )
    tokens.check_end(index, f"the last {what}, number {lists}")
    members = np.ones(end, np.bool_)
    members[:first] = members[count_at] = members[count_at - before_count] = False
    owners = np.repeat(np.arange(lists, dtype=np.int32), tokens.values[count_at].astype(np.int64))
    return count_at, owners, members


def _instance(
    tokens: Tokens, sets: NDArray[np.int32], elements: NDArray[np.int32], cost_at: NDArray[np.int64], count: int
) -> Instance:
    cost, names = tokens.values[cost_at].astype(np.float64), range(1, len(cost_at) + 1)
    check_costs(cost, names, lambda s: f"See line {tokens.line(int(cost_at[s]))}. ")
    return Instance.from_entries(sets, elements, cost, names, range(1, count + 1))
