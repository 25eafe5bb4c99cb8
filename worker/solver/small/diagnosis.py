"""Why a small question has no answer: a choice of its rules that has none, and of which none can be left out.

Rules are put back one by one, each against an answer to those before it, so every search has only a few rows.
"""

import numpy as np

from worker.solver.compiled.jit import Longs, Mask, helper, kernel
from worker.solver.small.search import exhaust
from worker.solver.small.state import NOTHING, SIZE, Search, lift_caps


@kernel
def narrow_conflict(search: Search, in_conflict: Mask, order: Longs) -> None:
    """`in_conflict` marks rules that are proven to have no answer, before and after. The cap on the size is its last.

    `order` is scratch space.
    """
    rows = len(search.rows)
    for r in range(rows):
        search.rows[r].asked_least = search.rows[r].least
        search.rows[r].asked_most = search.rows[r].most
        _lift(search, r)

    count = 0
    while True:
        if not _search_for_any(search):
            return
        if not search.status.has_best:
            break
        order[count] = _scarcest_broken_row(search)
        if order[count] < 0:
            return
        _restore(search, order[count])
        count += 1
    for r in range(rows):
        in_conflict[r] = False
    for r in order[:count]:
        in_conflict[r] = True

    for r in order[: max(0, count - 1)]:  # The rules before the last one had an answer.
        _lift(search, r)
        if _search_for_any(search) and not search.status.has_best:
            in_conflict[r] = False
        else:
            _restore(search, r)
    if in_conflict[rows]:
        search.measures[SIZE].allowed = np.inf
        in_conflict[rows] = not _search_for_any(search) or search.status.has_best


@helper
def _search_for_any(search: Search) -> bool:
    """False if the work ran out."""
    lift_caps(search)
    search.status.aim = NOTHING
    search.status.has_best = False
    return exhaust(search)


@helper
def _lift(search: Search, r: int) -> None:
    """A row that may stay uncovered keeps its demand, which is no rule."""
    row = search.rows[r]
    row.most = np.inf
    if row.weight == np.inf:
        row.least = 0.0


@helper
def _restore(search: Search, r: int) -> None:
    row = search.rows[r]
    row.least = row.asked_least
    row.most = row.asked_most


@helper
def _scarcest_broken_row(search: Search) -> int:
    """Of the lifted rules that the best answer breaks, the one whose holders have the least to offer, or -1."""
    scarcest = -1
    least = np.inf
    for r in range(len(search.rows)):
        row = search.rows[r]
        if row.least == row.asked_least and row.most == row.asked_most:
            continue
        given = 0.0
        supply = 0.0
        for i in range(search.row_start[r], search.row_start[r + 1]):
            given += search.sets[search.row_sets[i]].best * search.row_amounts[i]
            supply += min(search.row_amounts[i], row.asked_least)
        if given > row.asked_most:
            return r
        if given < row.asked_least and row.weight == np.inf and supply / row.asked_least < least:
            scarcest = r
            least = supply / row.asked_least
    search.status.work += len(search.row_sets)
    return scarcest
