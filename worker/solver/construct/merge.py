"""Combine two covers into one that is no dearer than either.

Take away what their shared sets cover, and the rest falls into regions that do not touch. Each region
takes the cheaper cover's sets. On a large problem this keeps a search's local gains and drops its losses.
"""

import numpy as np

from worker.solver.compiled.jit import Ids
from worker.solver.model.problem import Problem, coverage, mask_of
from worker.solver.model.regions import regions


def merge(problem: Problem, first: Ids, second: Ids) -> Ids:
    """A region that costs the same in both goes to `second`."""
    in_first = mask_of(first, problem.sets)[second]
    shared, only_second = second[in_first], second[~in_first]
    only_first = first[~mask_of(second, problem.sets)[first]]
    differing = np.concatenate([only_first, only_second])
    region = regions(problem, differing, coverage(problem, shared))
    from_second = np.arange(len(differing)) >= len(only_first)
    extra = np.bincount(region, np.where(from_second, 1, -1) * problem.cost[differing])
    return np.concatenate([shared, differing[(extra[region] <= 0) == from_second]])
