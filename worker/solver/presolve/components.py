"""Parts of a problem that share no element can be solved one by one, which is far easier than all at once."""

from collections.abc import Iterator

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, NO_IDS, Ids
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem, build
from worker.solver.model.regions import regions


def components(problem: Problem, most_sets: float = np.inf) -> Iterator[Part]:
    """Yield the components of up to `most_sets` sets, smallest first.

    There are none if the problem is all one, or if its elements share an allowance to stay uncovered.
    """
    if problem.optional.any():
        return
    region = regions(problem, np.arange(problem.sets, dtype=np.uint32), np.ones(problem.elements, np.bool_))[0]
    size = np.bincount(region, minlength=1)[region]
    order = np.flatnonzero((size <= most_sets) & (size < problem.sets)).astype(np.uint32)
    order = order[np.lexsort((region[order], size[order]))]
    first = 0
    while first < len(order):
        sets = order[first : first + size[order[first]]]
        yield _component(problem, sets)
        first += len(sets)


def _component(problem: Problem, sets: Ids) -> Part:
    """Cut out one component. Unlike `cut`, this takes no time for the rest of the problem."""
    first = problem.set_start[sets].astype(np.int64)
    sizes = problem.set_start[sets + 1] - first
    start = np.append(0, sizes.cumsum())
    entries = np.repeat(first - start[:-1], sizes) + np.arange(start[-1])
    elements, renumbered = np.unique(problem.set_elements[entries], return_inverse=True)
    amounts = NO_FLOATS
    if len(problem.set_amounts):
        amounts = problem.set_amounts[entries]
    smaller = build(
        start,
        renumbered.astype(np.uint32),
        problem.cost[sets],
        len(elements),
        least=problem.least[elements],
        most=problem.most[elements],
        amounts=amounts,
    )
    return Part(smaller, sets, elements, NO_IDS)
