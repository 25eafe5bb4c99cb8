"""The best-scoring set, for scores that mostly fall.

A wide tree holds an upper limit on the scores below each node. A falling score costs nothing until
its block reaches the top, and a block is rescored in one vectorised sweep.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ints, Longs, float_bits, helper, signed, unsigned

WIDTH = 32  # Scores in a block: a few vector instructions rescore it.
FEW_BLOCKS = 256  # This many need no tree above them.
TIE_BITS = 28  # The low bits of a score hold its tie-break, which leaves seven digits.
UNSCORED = np.iinfo(np.int64).max


class Ranking(NamedTuple):
    """Sets rank by `count * factor`, then by `tie`, then lowest number first. A zero score is out."""

    counted: Floats
    factor: Floats
    tie: Longs
    limit: Longs
    level_start: Ints  # Where each level of the tree begins in `limit`, from the blocks of sets up.


def padded(size: int) -> int:
    """Round a size up to whole blocks."""
    return max(1, -(-size // WIDTH)) * WIDTH


def new_ranking(counted: Floats | Ints, factor: Floats) -> Ranking:
    leaves = padded(len(counted))
    used = [leaves // WIDTH]
    widest_top = FEW_BLOCKS
    while used[-1] > widest_top:
        used.append(padded(used[-1]) // WIDTH)
        widest_top = WIDTH
    starts = [0, *accumulate(map(padded, used))]
    ranking = Ranking(
        counted=np.zeros(leaves),
        factor=np.zeros(leaves),
        tie=np.zeros(leaves, np.int64),
        limit=np.zeros(starts[-1], np.int64),
        level_start=np.array(starts, np.int32),
    )
    ranking.counted[: len(counted)] = counted
    ranking.factor[: len(counted)] = factor
    for start, size in zip(starts, used, strict=False):
        ranking.limit[start : start + size] = UNSCORED
    return ranking


@helper
def _key(ranking: Ranking, s: int) -> int:
    """Pack a set's rounded score and its tie-break into one number."""
    rounded = float_bits(ranking.counted[s] * ranking.factor[s]) + (1 << (TIE_BITS - 1))
    return (rounded >> TIE_BITS << TIE_BITS) | ranking.tie[s]


@helper
def _largest(limit: Longs, first: int) -> int:
    top = 0
    for i in range(WIDTH):
        top = max(top, limit[unsigned(first + i)])
    return top


@helper
def _top_of_block(ranking: Ranking, first: int) -> int:
    top = 0
    for i in range(WIDTH):
        top = max(top, _key(ranking, unsigned(first + i)))
    return top


@helper
def _find(ranking: Ranking, first: int, key: int) -> int:
    """Find the first set of a block that has this key."""
    place = WIDTH
    for i in range(WIDTH):  # No early exit, so that it is vectorised.
        place = min(place, i if _key(ranking, unsigned(first + i)) == key else WIDTH)
    return first + place


@helper
def note_rise(ranking: Ranking, s: int) -> None:
    """Raise the limits above a set. Call it whenever the set's score may have gone up."""
    key = _key(ranking, s)
    node = signed(s)
    for level in range(len(ranking.level_start) - 1):
        node //= WIDTH
        slot = ranking.level_start[level] + node
        ranking.limit[slot] = max(ranking.limit[slot], key)


@helper
def best(ranking: Ranking) -> int:
    """The set that ranks first, or -1 when every score is zero."""
    if len(ranking.level_start) == 2:
        return _best_of_few(ranking)
    return _best_in_tree(ranking)


@helper
def _best_of_few(ranking: Ranking) -> int:
    """Rescore the most promising block, and then, in one pass, those that could still match the best so far."""
    limit = ranking.limit
    highest = 0
    for block in range(len(limit)):  # Its number goes in the low bits, so that a plain maximum finds it.
        highest = max(highest, limit[block] // FEW_BLOCKS * FEW_BLOCKS + block)
    top = _top_of_block(ranking, highest % FEW_BLOCKS * WIDTH) - 1
    top_block = 0
    for block in range(len(ranking.counted) // WIDTH):
        if limit[block] > top:
            actual = _top_of_block(ranking, block * WIDTH)
            limit[block] = actual
            if actual > top:
                top = actual
                top_block = block
    if top >> TIE_BITS:
        return _find(ranking, top_block * WIDTH, top)
    return -1


@helper
def _best_in_tree(ranking: Ranking) -> int:
    """Follow the highest limit down to its block and rescore that, until a limit turns out to be exact."""
    limit = ranking.limit
    level_start = ranking.level_start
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
        actual = _top_of_block(ranking, node * WIDTH)
        if actual == top:
            return _find(ranking, node * WIDTH, top)
        limit[node] = actual
        for level in range(1, levels):
            node //= WIDTH
            limit[level_start[level] + node] = _largest(limit, level_start[level - 1] + node * WIDTH)
