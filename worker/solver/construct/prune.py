"""Drop the sets that a selection does not need, or cannot afford."""

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Longs, helper, kernel, signed
from worker.solver.model.copies import Cover
from worker.solver.model.problem import Problem, amount, entries_of, give
from worker.solver.model.sums import given_by

SWEEP_TOLERANCE = 1.1  # Sets that lose up to this many times the least go in one sweep, which keeps the sweeps few.


def prune(problem: Problem, cover: Ids, spare: float = 0.0) -> Ids:
    """Drop the sets that are not needed, the most expensive first. Up to `spare` weight may lose its cover."""
    costliest_first = cover[np.argsort(-problem.cost[cover], kind="stable")]
    droppable = np.ones(len(cover), np.int64)
    _drop_spare(problem, costliest_first, droppable, given_by(problem, cover), float(spare))
    return costliest_first[droppable > 0]


def drop_spare_copies(problem: Problem, cover: Cover, fewest: Longs, given: Floats, spare: float) -> Cover:
    """Prune a cover that gives the elements `given`, and whose counts may not fall below `fewest`."""
    costliest_first = np.argsort(-problem.cost[cover.sets], kind="stable")
    droppable = (cover.counts - fewest)[costliest_first]
    counts = fewest.astype(np.int64)
    _drop_spare(problem, cover.sets[costliest_first], droppable, given, float(spare))
    counts[costliest_first] += droppable
    return Cover(cover.sets[counts > 0], counts[counts > 0])


def trim(problem: Problem, cover: Ids, budget: float) -> Ids:
    """Drop the set that loses least for its cost until the rest is within the budget."""
    kept = cover.copy()
    return kept[: _trim(problem, kept, given_by(problem, cover), float(budget))]


@helper
def _loss(problem: Problem, given: Floats, s: int) -> float:
    """The weight that would lose its cover without one copy of the set."""
    lost = 0.0
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if given[e] >= problem.least[e] > given[e] - amount(problem.set_amounts, i):
            lost += problem.weight[e]
    return lost


@helper
def _unneeded_copies(problem: Problem, given: Floats, s: int, copies: int) -> int:
    """How many of these copies can go before any element loses its cover."""
    for i in entries_of(problem, s):
        surplus = given[problem.set_elements[i]] - problem.least[problem.set_elements[i]]
        if 0 <= surplus < copies * amount(problem.set_amounts, i):
            copies = int(surplus // amount(problem.set_amounts, i))
    return copies


@kernel
def _drop_spare(problem: Problem, sets: Ids, droppable: Longs, given: Floats, spare: float) -> None:
    """Lower `droppable` by the copies that can go.

    Once an element has lost its cover, a set that was kept for its sake can go too. So that takes another pass.
    """
    spare_before = np.inf
    while spare < spare_before:
        spare_before = spare
        for place in range(len(sets)):
            s = signed(sets[place])
            while droppable[place] > 0:
                lost = _loss(problem, given, s)
                copies = 1
                if lost > spare:
                    break
                if lost == 0 and droppable[place] > 1:
                    copies = _unneeded_copies(problem, given, s, droppable[place])
                spare -= lost
                droppable[place] -= copies
                give(problem, given, s, -1.0 * copies)


@kernel
def _trim(problem: Problem, cover: Ids, given: Floats, budget: float) -> int:
    """Move the sets that stay to the front, and return their count.

    Each sweep drops the sets that lose little more than the best to drop did in the sweep before.
    """
    size = len(cover)
    bearable = 0.0
    while True:
        excess = -budget
        least = np.inf
        for s in cover[:size]:
            excess += problem.cost[s]
        kept = 0
        for s in cover[:size]:
            rate = _loss(problem, given, signed(s)) / problem.cost[s]
            if excess > 0 and rate <= bearable:
                excess -= problem.cost[s]
                give(problem, given, signed(s), -1.0)
            else:
                if rate < least:
                    least = rate
                cover[kept] = s
                kept += 1
        if kept == size and (excess <= 0 or bearable == np.inf):
            return size
        size = kept
        bearable = max(bearable, SWEEP_TOLERANCE * least)
