"""A set cover problem as sparse arrays, indexed both ways."""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Mask, kernel, view


class Problem(NamedTuple):
    set_start: Ids
    set_elements: Ids
    element_start: Ids
    element_sets: Ids
    cost: Floats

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
        return np.diff(self.set_start).astype(np.int32)

    @property
    def degrees(self) -> Ints:
        """How many sets hold each element."""
        return np.diff(self.element_start).astype(np.int32)

    @property
    def unicost(self) -> bool:
        return bool((self.cost == self.cost[:1]).all())


@view
def elements_of(problem: Problem, s: int) -> Ids:
    return problem.set_elements[problem.set_start[s] : problem.set_start[s + 1]]


@view
def sets_of(problem: Problem, e: int) -> Ids:
    return problem.element_sets[problem.element_start[e] : problem.element_start[e + 1]]


def build(set_start: Ids, set_elements: Ids, cost: Floats, elements: int) -> Problem:
    """No set may repeat an element."""
    # One array type for every argument, or Numba would compile each kernel again in the middle of a job.
    starts, members = (np.require(ids, np.uint32, ["C", "W", "A"]) for ids in (set_start, set_elements))
    costs = np.require(cost, np.float64, ["C", "W", "A"])
    problem = Problem(starts, members, np.zeros(elements + 1, np.uint32), np.empty_like(members), costs)
    _index_by_element(problem)
    return problem


@kernel
def _index_by_element(problem: Problem) -> None:
    start = problem.element_start
    for e in problem.set_elements:
        start[e] += 1
    for e in range(1, len(start)):
        start[e] += start[e - 1]
    for s in range(len(problem.cost) - 1, -1, -1):
        for e in elements_of(problem, s):
            start[e] -= 1
            problem.element_sets[start[e]] = s


def ids(mask: Mask) -> Ids:
    return np.flatnonzero(mask).astype(np.uint32)


def mask_of(members: Ids, size: int) -> Mask:
    mask = np.zeros(size, np.bool_)
    mask[members] = True
    return mask


def cost_of(problem: Problem, cover: Ids) -> float:
    return math.fsum(problem.cost[cover].tolist())


def coverage(problem: Problem, cover: Ids) -> Ints:
    """How many sets of `cover` hold each element."""
    count = np.zeros(problem.elements, np.int32)
    _count_coverage(problem, cover, count)
    return count


@kernel
def _count_coverage(problem: Problem, cover: Ids, count: Ints) -> None:
    for s in cover:
        for e in elements_of(problem, s):
            count[e] += 1


def sum_by_set(problem: Problem, values: Floats) -> Floats:
    """For each set, the sum of its elements' values."""
    sums = np.empty(problem.sets)
    _add_up(problem, values, sums)
    return sums


@kernel
def _add_up(problem: Problem, values: Floats, sums: Floats) -> None:
    for s in range(len(sums)):
        total = 0.0
        for e in elements_of(problem, s):
            total += values[e]
        sums[s] = total


def cheapest_holder_cost(problem: Problem) -> Floats:
    """For each element, the cost of the cheapest set that holds it."""
    cheapest = np.full(problem.elements, np.inf)
    _lower_to_cheapest(problem, cheapest)
    return cheapest


def first_prices(problem: Problem) -> Floats:
    """For each element, its lowest equal share of a set's cost."""
    return cheapest_holder_cost(problem._replace(cost=problem.cost / problem.sizes.clip(1)))


@kernel
def _lower_to_cheapest(problem: Problem, cheapest: Floats) -> None:
    for s in range(len(problem.cost)):
        for e in elements_of(problem, s):
            cheapest[e] = min(cheapest[e], problem.cost[s])
