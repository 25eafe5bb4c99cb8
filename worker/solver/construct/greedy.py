"""Greedy (Algorithm 1): take the set that covers most new elements per unit of cost, the first on a tie."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Mask, helper, kernel, signed
from worker.solver.construct.ranking import Ranking, best, new_ranking
from worker.solver.model.problem import Problem, elements_of, sets_of


def greedy(
    problem: Problem, start: Ids = NO_IDS, need: int | None = None, budget: float = np.inf, cost: Floats | None = None
) -> Ids:
    """Extend `start` until `need` elements (all, by default) are covered or no useful set fits the budget.

    `cost` replaces the problem's costs in the ranking alone. This takes time linear in the entries, so
    every other algorithm uses it to finish a cover when it is stopped early.
    """
    ranking = new_ranking(problem.sizes, 1 / (problem.cost if cost is None else cost))
    cover = np.empty(len(start) + min(problem.sets, problem.elements), np.uint32)
    cover[: len(start)] = start
    need = problem.elements if need is None else need
    size = _extend(problem, ranking, np.zeros(problem.elements, np.bool_), cover, len(start), need, float(budget))
    return cover[:size]


@helper
def _take(problem: Problem, gain: Floats, covered: Mask, s: int) -> int:
    newly_covered = 0
    for e in elements_of(problem, s):
        if not covered[e]:
            covered[e] = True
            newly_covered += 1
            for t in sets_of(problem, e):
                gain[t] -= 1
    return newly_covered


@kernel
def _extend(problem: Problem, ranking: Ranking, covered: Mask, cover: Ids, size: int, need: int, budget: float) -> int:
    for s in cover[:size]:
        need -= _take(problem, ranking.counted, covered, signed(s))
        budget -= problem.cost[s]
    while need > 0:
        s = best(ranking)
        if s < 0:
            break
        if problem.cost[s] > budget:
            ranking.factor[s] = 0
            continue
        need -= _take(problem, ranking.counted, covered, s)
        budget -= problem.cost[s]
        cover[size] = s
        size += 1
    return size
