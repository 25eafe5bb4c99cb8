"""The one model behind every question, as sparse arrays indexed both ways.

A chosen set gives each of its elements an amount. An element must get at most `most`, and is covered when it gets
`least`. Leaving it uncovered counts as its `weight`, which is infinite where that is not allowed. A group of sets is
one more element. Amounts, limits and weights are whole numbers, so their sums are exact: see steps.py.
"""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, Floats, Ids, Ints, Mask, helper, kernel, view

FREE_SET_SHARE = 1e-3  # Of the lowest cost. So a free set ranks before a paid one that gains up to 1,000 times as much.


class Problem(NamedTuple):
    set_start: Ids
    set_elements: Ids
    element_start: Ids
    element_sets: Ids
    cost: Floats
    least: Floats
    most: Floats  # Infinite for an element of finite weight.
    weight: Floats
    set_amounts: Floats  # Beside `set_elements`. Empty when every amount is 1.
    element_amounts: Floats

    @property
    def sets(self) -> int:
        return len(self.cost)

    @property
    def elements(self) -> int:
        return len(self.element_start) - 1

    @property
    def entries(self) -> int:
        return len(self.set_elements)

    @property
    def sizes(self) -> Ints:
        return (self.set_start[1:] - self.set_start[:-1]).view(np.int32)

    @property
    def degrees(self) -> Ints:
        """How many sets hold each element."""
        return (self.element_start[1:] - self.element_start[:-1]).view(np.int32)

    @property
    def optional(self) -> Mask:
        """The elements that may stay uncovered."""
        return self.weight < np.inf

    @property
    def limited(self) -> bool:
        """Whether one more set can spoil a selection."""
        return bool(self.most.min(initial=np.inf) < np.inf)

    @property
    def simple(self) -> bool:
        """Whether any one of its sets covers an element, and all elements or none are optional."""
        if len(self.set_amounts) or self.limited or (self.least != 1).any():
            return False
        return np.count_nonzero(self.optional) in (0, self.elements)

    @property
    def plain(self) -> bool:
        """Whether this is the classic set cover problem."""
        return self.simple and not self.optional.any()

    @property
    def positive_cost(self) -> Floats:
        """The costs for ranking by gain over cost, in which a free set counts as very cheap."""
        if self.cost.min(initial=1) > 0:
            return self.cost
        return self.cost.clip(FREE_SET_SHARE * self.cost.min(where=self.cost > 0, initial=1))


@view
def elements_of(problem: Problem, s: int) -> Ids:
    return problem.set_elements[problem.set_start[s] : problem.set_start[s + 1]]


@view
def sets_of(problem: Problem, e: int) -> Ids:
    return problem.element_sets[problem.element_start[e] : problem.element_start[e + 1]]


@view
def entries_of(problem: Problem, s: int) -> range:
    """Places in `set_elements` and `set_amounts`."""
    return range(problem.set_start[s], problem.set_start[s + 1])


@view
def amount(amounts: Floats, entry: int) -> float:
    """The amount of an entry, where empty `amounts` mean 1 each."""
    if len(amounts):
        return amounts[entry]
    return 1.0


def build(
    set_start: Ids,
    set_elements: Ids,
    cost: Floats,
    elements: int,
    *,
    least: Floats | None = None,
    most: Floats | None = None,
    weight: Floats | None = None,
    amounts: Floats = NO_FLOATS,
) -> Problem:
    """Make a problem from its sets, and index it by element.

    No set may repeat an element. By default, every element must be covered once or more.
    """
    if least is None:
        least = np.ones(elements)
    if most is None:
        most = np.full(elements, np.inf)
    if weight is None:
        weight = np.full(elements, np.inf)
    problem = Problem(
        _for_kernels(set_start, np.uint32),
        _for_kernels(set_elements, np.uint32),
        np.zeros(elements + 1, np.uint32),
        np.empty(len(set_elements), np.uint32),
        _for_kernels(cost, np.float64),
        least,
        most,
        weight,
        amounts,
        np.empty_like(amounts),
    )
    _index_by_element(problem)
    return problem


def _for_kernels(values: np.ndarray, dtype: type) -> np.ndarray:
    """Convert to the one array type that kernels know, or Numba would compile them again in the middle of a job."""
    return np.require(values, dtype, ["C", "W", "A"])


@helper
def count_up_to(keys: Ids, ends: Ids) -> None:
    """Fill `ends`, which holds zeros, with how many keys are at most each place: the first step of a counting sort."""
    for key in keys:
        ends[key] += 1
    for key in range(1, len(ends)):
        ends[key] += ends[key - 1]


@kernel
def _index_by_element(problem: Problem) -> None:
    start = problem.element_start
    count_up_to(problem.set_elements, start)
    for s in range(len(problem.cost) - 1, -1, -1):
        for i in entries_of(problem, s):
            e = problem.set_elements[i]
            start[e] -= 1
            problem.element_sets[start[e]] = s
            if len(problem.set_amounts):
                problem.element_amounts[start[e]] = problem.set_amounts[i]


def hardened(problem: Problem, spare: float) -> Problem:
    """Mark every element as required if none is light enough to stay uncovered. More reductions then apply."""
    if problem.optional.any() and spare < problem.weight.min(where=problem.least > 0, initial=np.inf):
        return problem._replace(weight=np.full(problem.elements, np.inf))
    return problem


def ids(mask: Mask) -> Ids:
    """The places at which the mask is true."""
    return mask.nonzero()[0].astype(np.uint32)


def mask_of(members: Ids, size: int) -> Mask:
    mask = np.zeros(size, np.bool_)
    mask[members] = True
    return mask


def cost_of(problem: Problem, cover: Ids) -> float:
    return math.fsum(problem.cost[cover].tolist())


@helper
def fits(problem: Problem, given: Floats, s: int) -> bool:
    """Whether the set can be added without passing a limit."""
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if given[e] + amount(problem.set_amounts, i) > problem.most[e]:
            return False
    return True


@helper
def give(problem: Problem, given: Floats, s: int, sign: float) -> None:
    """Add the set's amounts to `given`, or take them off with a sign of -1."""
    for i in entries_of(problem, s):
        given[problem.set_elements[i]] += sign * amount(problem.set_amounts, i)
