"""Group sets that are linked through the elements that they share (union-find)."""

import numpy as np

from worker.solver.compiled.jit import Ids, Ints, helper, kernel, signed
from worker.solver.model.problem import Problem, elements_of


def regions(problem: Problem, sets: Ids, covered_by: Ints) -> Ints:
    """A label for each of `sets`. Elements that are covered already link nothing."""
    region = np.arange(len(sets), dtype=np.int32)
    _join(problem, sets, covered_by, np.full(problem.elements, -1, np.int32), region)
    return region


@helper
def _root(region: Ints, i: int) -> int:
    while region[i] != i:
        region[i] = region[region[i]]
        i = region[i]
    return i


@kernel
def _join(problem: Problem, sets: Ids, covered_by: Ints, first_holder: Ints, region: Ints) -> None:
    for i in range(len(sets)):
        for e in elements_of(problem, sets[i]):
            if first_holder[e] >= 0:
                region[_root(region, i)] = _root(region, signed(first_holder[e]))
            elif covered_by[e] == 0:
                first_holder[e] = i
    for i in range(len(sets)):
        region[i] = _root(region, i)
