"""The best-scoring set, for scores that mostly fall.

A wide tree holds an upper limit on the scores below each node. A falling score costs nothing until
its block reaches the top, and a block is rescored in one vectorised sweep.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ints, Longs, float_bits, helper, signed, unsigned

WIDTH = 32
TIE_BITS = 28  # The low bits of a score make room for its tie-break, which leaves seven digits.
UNSCORED = np.iinfo(np.int64).max


class Ranking(NamedTuple):
    """Sets rank by `count * factor`, then by `tie`, then lowest number first. A zero score is out."""

    counted: Floats
    factor: Floats
    tie: Longs
    limit: Longs
    level_start: Ints  # Where each level of the tree begins in `limit`, from the blocks of sets up.


def new_ranking(counted: Floats | Ints, factor: Floats) -> Ranking:
    def padded(size: int) -> int:
        return max(1, -(-size // WIDTH)) * WIDTH

    leaves = padded(len(counted))
    used = [leaves // WIDTH]
    while used[-1] > WIDTH:
        used.append(padded(used[-1]) // WIDTH)
    level_start = np.cumsum([0, *map(padded, used)]).astype(np.int32)
    ranking = Ranking(
        np.zeros(leaves), np.zeros(leaves), np.zeros(leaves, np.int64), np.zeros(level_start[-1], np.int64), level_start
    )
    ranking.counted[: len(counted)] = counted
    ranking.factor[: len(counted)] = factor
    for start, size in zip(level_start, used, strict=False):
        ranking.limit[start : start + size] = UNSCORED
    return ranking


@helper
def _key(ranking: Ranking, s: int) -> int:
    rounded = float_bits(ranking.counted[s] * ranking.factor[s]) + (1 << (TIE_BITS - 1))
    return (rounded >> TIE_BITS << TIE_BITS) | ranking.tie[s]


@helper
def _largest(limit: Longs, first: int) -> int:
    top = 0
    for i in range(WIDTH):
        top = max(top, limit[unsigned(first + i)])
    return top


@helper
def note_rise(ranking: Ranking, s: int) -> None:
    """Call this whenever a set's score may have gone up."""
    key, node = _key(ranking, s), signed(s)
    for level in range(len(ranking.level_start) - 1):
        node //= WIDTH
        slot = ranking.level_start[level] + node
        ranking.limit[slot] = max(ranking.limit[slot], key)


@helper
def best(ranking: Ranking) -> int:
    """The set that ranks first, or -1 when every score is zero."""
    limit, level_start = ranking.limit, ranking.level_start
    levels = len(level_start) - 1
    while True:
        top = _largest(limit, level_start[levels - 1])
        if top >> TIE_BITS == 0:
            return -1
        node = 0
        for level in range(levels - 1, -1, -1):
            node *= WIDTH
            while limit[unsigned(level_start[level] + node)] != top:
                node += 1
        first, actual = node * WIDTH, 0
        for i in range(WIDTH):
            actual = max(actual, _key(ranking, unsigned(first + i)))
        if actual == top:
            while _key(ranking, first) != top:
                first += 1
            return first
        limit[node] = actual
        for level in range(1, levels):
            node //= WIDTH
            limit[level_start[level] + node] = _largest(limit, level_start[level - 1] + node * WIDTH)
