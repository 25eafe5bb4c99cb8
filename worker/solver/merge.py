"""Combine two covers into one that is no dearer than either.

Take away what their shared sets cover, and the rest falls into regions that do not touch. Each region
takes the cheaper cover's sets. On a large problem this keeps a search's local gains and drops its losses.
"""

import numpy as np

from worker.solver.jit import Ids, Ints, helper, kernel, signed
from worker.solver.problem import Problem, coverage, elements_of, mask_of


def merge(problem: Problem, first: Ids, second: Ids) -> Ids:
    """A region that costs the same in both goes to `second`."""
    in_first = mask_of(first, problem.sets)[second]
    shared, only_second = second[in_first], second[~in_first]
    only_first = first[~mask_of(second, problem.sets)[first]]
    differing = np.concatenate([only_first, only_second])
    region = np.arange(len(differing), dtype=np.int32)
    _join_regions(problem, differing, coverage(problem, shared), np.full(problem.elements, -1, np.int32), region)
    from_second = np.arange(len(differing)) >= len(only_first)
    extra = np.bincount(region, np.where(from_second, 1, -1) * problem.cost[differing])
    return np.concatenate([shared, differing[(extra[region] <= 0) == from_second]])


@helper
def _root(region: Ints, i: int) -> int:
    while region[i] != i:
        region[i] = region[region[i]]
        i = region[i]
    return i


@kernel
def _join_regions(problem: Problem, differing: Ids, shared_count: Ints, last_holder: Ints, region: Ints) -> None:
    for i in range(len(differing)):
        for e in elements_of(problem, differing[i]):
            if shared_count[e] == 0:
                if last_holder[e] >= 0:
                    region[_root(region, signed(last_holder[e]))] = _root(region, i)
                last_holder[e] = i
    for i in range(len(differing)):
        region[i] = _root(region, i)
