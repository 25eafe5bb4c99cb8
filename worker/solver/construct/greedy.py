"""Greedy (Algorithm 1): take the set that covers most new elements per unit of cost, the first on a tie.

With demands, a set counts for the share of each demand that it meets.
"""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, helper, kernel, signed
from worker.solver.construct.ranking import Ranking, best, new_ranking
from worker.solver.model.problem import Problem, amount, entries_of, fits, give, sets_of
from worker.solver.model.sums import given_by


def greedy(
    problem: Problem, start: Ids = NO_IDS, spare: float = 0.0, budget: float = np.inf, cost: Floats | None = None
) -> Ids:
    """Extend `start` until at most `spare` weight is uncovered, or no useful set fits the limits and the budget.

    `cost` replaces the problem's costs in the ranking alone. This takes time linear in the entries, so
    every other algorithm uses it to finish a cover when it is stopped early.
    """
    if cost is None:
        cost = problem.positive_cost
    given = given_by(problem, start)
    optional = problem.optional
    cover = np.empty(problem.sets, np.uint32)
    size = len(start)
    cover[:size] = start
    for elements, may_stay_uncovered in ((~optional, 0.0), (optional, spare)):  # First what must be covered.
        lacking = elements & (given < problem.least)
        if lacking.any():
            worth = np.where(lacking, np.where(optional, problem.weight, 1.0), 0.0)
            ranking = new_ranking(np.zeros(problem.sets), 1 / cost)
            ranking.factor[cover[:size]] = 0
            need = worth.sum() - may_stay_uncovered
            size = _extend(problem, ranking, given, worth, cover, size, float(need), float(budget))
    return cover[:size].copy()


@helper
def _gain(problem: Problem, given: Floats, worth: Floats, s: int) -> float:
    gain = 0.0
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if worth[e] > 0:
            gain += worth[e] / problem.least[e] * min(amount(problem.set_amounts, i), problem.least[e] - given[e])
    return gain


@helper
def _take(problem: Problem, gain: Floats, given: Floats, worth: Floats, s: int) -> float:
    """Take the set and lower the gains of the others. Returns the worth that is newly covered, and sets that to 0."""
    covered = 0.0
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if worth[e] > 0:
            rate = worth[e] / problem.least[e]
            before = problem.least[e] - given[e]
            after = max(0.0, before - amount(problem.set_amounts, i))
            if len(problem.set_amounts):
                for j in range(problem.element_start[e], problem.element_start[e + 1]):
                    offered = problem.element_amounts[j]
                    gain[problem.element_sets[j]] -= rate * (min(offered, before) - min(offered, after))
            elif after == 0:
                for t in sets_of(problem, e):
                    gain[t] -= rate
            if after == 0:
                covered += worth[e]
                worth[e] = 0.0
    give(problem, given, s, 1.0)
    return covered


@kernel
def _extend(
    problem: Problem, ranking: Ranking, given: Floats, worth: Floats, cover: Ids, size: int, need: float, budget: float
) -> int:
    """Append the best sets to `cover` until `need` worth is covered, and return its new size."""
    for s in range(len(problem.cost)):
        ranking.counted[s] = _gain(problem, given, worth, s)
    spent = 0.0
    for s in cover[:size]:
        spent += problem.cost[s]
    while need > 0:
        s = signed(best(ranking))
        if s < 0:
            break
        ranking.factor[s] = 0
        if spent + problem.cost[s] <= budget and fits(problem, given, s) and _gain(problem, given, worth, s) > 0:
            need -= _take(problem, ranking.counted, given, worth, s)
            spent += problem.cost[s]
            cover[size] = s
            size += 1
    return size
