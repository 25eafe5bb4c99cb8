"""A set cover problem as sparse arrays, indexed both ways, and the parts that can be cut from it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from worker.solver.jit import NO_IDS, Floats, Ids, Ints, Mask, kernel, view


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


@dataclass(frozen=True)
class Part:
    """What is left to solve of a larger problem, with the way back to that problem's numbering."""

    problem: Problem
    set_ids: Ids  # In rising order.
    element_ids: Ids
    taken: Ids  # Sets of the larger problem that belong to every cover of this part.
    lost: int = 0  # Elements of the larger problem that no set of this part can cover.

    @classmethod
    def whole(cls, problem: Problem) -> "Part":
        return cls(
            problem, np.arange(problem.sets, dtype=np.uint32), np.arange(problem.elements, dtype=np.uint32), NO_IDS
        )

    def lift(self, cover: Ids) -> Ids:
        return np.concatenate([self.taken, self.set_ids[cover]])

    def project(self, cover: Ids) -> Ids:
        """The sets of a larger problem's cover that this part still has."""
        places = np.searchsorted(self.set_ids, cover)
        inside = places < len(self.set_ids)
        return places[inside][self.set_ids[places[inside]] == cover[inside]].astype(np.uint32)

    def narrow(self, inner: "Part") -> "Part":
        """A part of this part, numbered against the problem that this one came from."""
        set_ids, element_ids = self.set_ids[inner.set_ids], self.element_ids[inner.element_ids]
        return Part(inner.problem, set_ids, element_ids, self.lift(inner.taken), self.lost + inner.lost)


def cut(problem: Problem, sets: Mask | None = None, elements: Mask | None = None, taken: Ids = NO_IDS) -> Part:
    """Keep these sets and elements (all, by default), less what `taken` covers and whatever that leaves empty."""
    set_ids = np.arange(problem.sets, dtype=np.uint32) if sets is None else ids(sets)
    wanted = coverage(problem, taken) == 0
    if elements is not None:
        wanted &= elements
    coverable = (problem.degrees if len(set_ids) == problem.sets else coverage(problem, set_ids)) > 0
    lost = int((wanted & ~coverable).sum())
    wanted &= coverable
    if len(set_ids) == problem.sets and wanted.all() and problem.sizes.all() and not len(taken):
        return Part.whole(problem)
    renumbered = np.where(wanted, np.cumsum(wanted) - 1, -1).astype(np.int32)
    start = np.zeros(len(set_ids) + 1, np.uint32)
    members = np.empty(int(problem.sizes[set_ids].sum()), np.uint32)
    kept = _copy_sets(problem, set_ids, renumbered, start, members)
    set_ids = set_ids[:kept]
    smaller = build(start[: kept + 1], members[: start[kept]], problem.cost[set_ids], int(wanted.sum()))
    return Part(smaller, set_ids, ids(wanted), taken, lost)


@kernel
def _copy_sets(problem: Problem, set_ids: Ids, renumbered: Ints, start: Ids, members: Ids) -> int:
    kept = filled = 0
    for s in set_ids:
        for e in elements_of(problem, s):
            if renumbered[e] >= 0:
                members[filled] = renumbered[e]
                filled += 1
        if filled > start[kept]:
            set_ids[kept] = s
            kept += 1
            start[kept] = filled
    return kept
