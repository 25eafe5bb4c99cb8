"""From a question in the user's terms to the one model that the solver knows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Mask
from worker.solver.model.copies import Pieces
from worker.solver.model.problem import Problem, build, ids
from worker.solver.model.steps import WeightSteps, amounts_in_steps, weights_in_steps


class Limit(NamedTuple):
    """How many of these sets may be chosen."""

    sets: Ids
    at_least: float
    at_most: float


@dataclass(frozen=True)
class Terms:
    """All that a question says beyond its sets and their costs. None is 1 each, or for `most` no limit."""

    amounts: Floats | None = None
    least: Floats | None = None  # What covers each element.
    most: Floats | None = None  # What each element may get.
    tolerance: float = 0.0  # The share by which those two are wider than the user's numbers.
    weights: Floats | None = None
    skipped: Mask | None = None  # Elements that need not be covered.
    limits: Sequence[Limit] = field(default_factory=tuple)
    copies: Floats | None = None  # How often each set may be chosen: 1 or more.
    partial: bool = False  # Whether elements may stay uncovered.


@dataclass(frozen=True)
class Formulation:
    """The problem's elements are the user's, then one for each of `capped`, then one for each limit on sets."""

    problem: Problem
    demands: Floats  # Of the user's elements, in steps, whether or not they must be met.
    capped: Ids = field(default_factory=NO_IDS.copy)  # The elements whose upper limit stands apart.
    weight_scale: float = 1.0  # Steps in a weight of 1.
    weight_slack: float = 0.0  # Steps that rounding may have added to a sum of weights.
    pieces: Pieces | None = None  # With copies, the problem's sets are these.

    @classmethod
    def plain(cls, problem: Problem) -> "Formulation":
        return cls(problem, problem.least)

    @property
    def elements(self) -> int:
        return len(self.demands)

    @property
    def total_weight(self) -> float:
        return float(self.problem.weight[: self.elements].sum())

    def kinds_of(self, elements: Ids) -> tuple[Ids, Ids, Ids]:
        """Elements of the problem as the user's own, as those whose upper limit they are, and as limits on sets."""
        first_limit = self.elements + len(self.capped)
        own, caps, limits = np.split(elements, np.searchsorted(elements, [self.elements, first_limit]))
        return own, self.capped[caps - self.elements], limits - np.uint32(first_limit)

    def spare_for(self, need: float) -> float:
        """The most weight, in steps, that may stay uncovered if `need` is to be covered."""
        return max(0.0, self.total_weight - math.ceil(need * self.weight_scale * (1 - 4e-15) - self.weight_slack))


class Sets(NamedTuple):
    start: Ids
    elements: Ids
    amounts: Floats | None

    @property
    def owners(self) -> Ids:
        """The set of each entry."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.uint32), np.diff(self.start))

    def extended(self, owners: Ids, elements: Ids, amounts: Floats | None) -> "Sets":
        """With these further entries."""
        all_owners = np.concatenate([self.owners, owners])
        order = np.argsort(all_owners, kind="stable")
        start = np.append(0, np.bincount(all_owners, minlength=len(self.start) - 1).cumsum()).astype(np.uint32)
        all_elements = np.concatenate([self.elements, elements]).astype(np.uint32)[order]
        if self.amounts is None:
            return Sets(start, all_elements, None)
        further = np.ones(len(owners)) if amounts is None else amounts
        return Sets(start, all_elements, np.concatenate([self.amounts, further])[order])


def formulate(set_start: Ids, set_elements: Ids, cost: Floats, elements: int, terms: Terms) -> Formulation:
    sets = Sets(set_start, set_elements, terms.amounts)
    least = np.ones(elements) if terms.least is None else terms.least
    most = np.full(elements, np.inf) if terms.most is None else terms.most

    capped = _capped_apart(least, most, terms)
    if len(capped):
        sets = _with_caps(sets, capped, elements)
        least = np.append(least, np.zeros(len(capped)))
        most = np.append(most, most[capped])
        most[capped] = np.inf
    if terms.limits:
        sets = _with_limits(sets, terms.limits, first=len(least))
        least = np.append(least, [limit.at_least for limit in terms.limits])
        most = np.append(most, [limit.at_most for limit in terms.limits])

    repeats = None if terms.copies is None else terms.copies[sets.owners]
    amounts, least, most = amounts_in_steps(sets.amounts, sets.elements, repeats, least, most, terms.tolerance)
    pieces = None
    if terms.copies is not None:
        pieces = Pieces.of(terms.copies)
        sets, amounts = _in_pieces(sets, amounts, pieces)
        cost = pieces.costs(cost)
    demands = least[:elements].copy()
    if terms.skipped is not None:
        least[ids(terms.skipped)] = 0

    weighing = WeightSteps(np.full(elements, np.inf))
    if terms.partial:
        weighing = weights_in_steps(np.ones(elements) if terms.weights is None else terms.weights)
        least[ids(weighing.weights == 0)] = 0
    weight = np.append(weighing.weights, np.full(len(least) - elements, np.inf))

    problem = build(sets.start, sets.elements, cost, len(least), least=least, most=most, weight=weight, amounts=amounts)
    return Formulation(problem, demands, capped, weighing.scale, weighing.slack, pieces)


def _capped_apart(least: Floats, most: Floats, terms: Terms) -> Ids:
    """The elements that cannot carry their own upper limit."""
    has_limit = most < np.inf
    if terms.partial:  # The element may stay uncovered, but its limit must hold.
        return ids(has_limit)
    if terms.amounts is None:
        return NO_IDS
    return ids(has_limit & (least > 0) & (most > 2 * least))  # One size of step would not suit both numbers.


def _with_caps(sets: Sets, capped: Ids, elements: int) -> Sets:
    cap_of = np.full(elements, -1)
    cap_of[capped] = elements + np.arange(len(capped))
    counts = cap_of[sets.elements] >= 0
    amounts = None if sets.amounts is None else sets.amounts[counts]
    return sets.extended(sets.owners[counts], cap_of[sets.elements[counts]], amounts)


def _with_limits(sets: Sets, limits: Sequence[Limit], first: int) -> Sets:
    owners = np.concatenate([limit.sets for limit in limits])
    elements = np.repeat(np.arange(first, first + len(limits), dtype=np.uint32), [len(limit.sets) for limit in limits])
    return sets.extended(owners, elements, None)


def _in_pieces(sets: Sets, amounts: Floats, pieces: Pieces) -> tuple[Sets, Floats]:
    first = sets.start[pieces.origin].astype(np.int64)
    sizes = sets.start[pieces.origin + 1] - first
    start = np.append(0, sizes.cumsum())
    entries = np.repeat(first - start[:-1], sizes) + np.arange(start[-1])
    multiples = np.repeat(pieces.size, sizes)
    if len(amounts) or (multiples > 1).any():
        amounts = multiples * (amounts[entries] if len(amounts) else 1)
    return Sets(start.astype(np.uint32), sets.elements[entries], None), amounts


def hardened(problem: Problem, spare: float) -> Problem:
    """If no element is light enough to stay uncovered, say so: more reductions then apply."""
    if problem.optional.any() and spare < problem.weight.min(where=problem.least > 0, initial=np.inf):
        return problem._replace(weight=np.full(problem.elements, np.inf))
    return problem
