"""A core: the few sets that are worth searching, by their reduced costs."""

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Longs, Mask, kernel
from worker.solver.model.problem import Problem, elements_of
from worker.solver.model.sums import mean_amount

SETS_PER_DEMAND = 3  # For each further set that an element needs, so that there is still a choice for it.
LONGEST_LIST = 2000  # Keeping a longer one sorted would take more time than the core saves.


def core_sets(problem: Problem, reduced_cost: Floats, per_element: int) -> Mask:
    """Mark each element's sets of lowest reduced cost: this many, and more as its demand needs."""
    needed = np.ceil(problem.least / mean_amount(problem)).astype(np.int64)
    places = np.minimum(problem.degrees, np.where(needed > 0, per_element + SETS_PER_DEMAND * (needed - 1), 1))
    if (places == problem.degrees).all() or places.max() > LONGEST_LIST:
        return np.ones(problem.sets, np.bool_)
    core = np.zeros(problem.sets, np.bool_)
    start = np.concatenate([[0], np.cumsum(places, dtype=np.int64)])
    lowest = np.zeros(start[-1], np.uint32)
    values = np.full(start[-1], np.inf)
    _keep_lowest(problem, reduced_cost, start, lowest, values, np.full(problem.elements, np.inf))
    core[lowest] = True
    return core


@kernel
def _keep_lowest(
    problem: Problem, reduced_cost: Floats, start: Longs, lowest: Ids, values: Floats, worst: Floats
) -> None:
    """Keep a sorted stretch of `lowest` for each element. It goes set by set, which reads memory in order."""
    for s in range(len(reduced_cost)):
        value = reduced_cost[s]
        for e in elements_of(problem, s):
            if value < worst[e]:
                place = start[e + 1] - 1
                while place > start[e] and values[place - 1] > value:
                    lowest[place] = lowest[place - 1]
                    values[place] = values[place - 1]
                    place -= 1
                lowest[place] = s
                values[place] = value
                worst[e] = values[start[e + 1] - 1]
