"""Drop the sets that a selection does not need, or cannot afford."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, helper, kernel, signed
from worker.solver.model.problem import Problem, amount, entries_of, give
from worker.solver.model.sums import given_by


def prune(problem: Problem, cover: Ids, spare: float = 0.0, kept: Ids = NO_IDS) -> Ids:
    """What is needed of `cover` beside the sets that are `kept`. Up to `spare` weight may lose its cover."""
    given = given_by(problem, np.concatenate([kept, cover]))
    dearest_first = cover[np.argsort(-problem.cost[cover], kind="stable")]
    return dearest_first[: _keep_needed(problem, dearest_first, given, float(spare))]


def trim(problem: Problem, cover: Ids, budget: float) -> Ids:
    """Drop the set that loses least for its cost until the rest is within the budget."""
    kept = cover.copy()
    return kept[: _trim(problem, kept, given_by(problem, cover), float(budget))]


@helper
def _loss(problem: Problem, given: Floats, s: int) -> float:
    lost = 0.0
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if given[e] >= problem.least[e] > given[e] - amount(problem.set_amounts, i):
            lost += problem.weight[e]
    return lost


@kernel
def _keep_needed(problem: Problem, cover: Ids, given: Floats, spare: float) -> int:
    kept = 0
    for s in cover:
        lost = _loss(problem, given, signed(s))
        if lost > spare:
            cover[kept] = s
            kept += 1
        else:
            spare -= lost
            give(problem, given, signed(s), -1.0)
    return kept


@kernel
def _trim(problem: Problem, cover: Ids, given: Floats, budget: float) -> int:
    """Each sweep drops the sets that lose little more than the best to drop did in the sweep before."""
    size, bearable = len(cover), 0.0
    while True:
        excess, least = -budget, np.inf
        for s in cover[:size]:
            excess += problem.cost[s]
        kept = 0
        for s in cover[:size]:
            rate = _loss(problem, given, signed(s)) / problem.cost[s]
            if excess > 0 and rate <= bearable:
                excess -= problem.cost[s]
                give(problem, given, signed(s), -1.0)
            else:
                least = rate if rate < least else least
                cover[kept] = s
                kept += 1
        if kept == size and (excess <= 0 or bearable == np.inf):
            return size
        size, bearable = kept, max(bearable, 1.1 * least)
