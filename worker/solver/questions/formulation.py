"""From a question with the user's numbers to the one model that the solver knows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Longs
from worker.solver.model.copies import Pieces
from worker.solver.model.problem import Problem, build, ids
from worker.solver.model.steps import WeightSteps, amounts_in_steps, weights_in_steps
from worker.solver.questions.question import Limit, Question

NEED_ROUNDING = 4e-15  # A share of the weight is a product of rounded numbers, so it may lie just above a whole step.


@dataclass(frozen=True)
class Formulation:
    """The problem's elements are the user's, then one for each of `capped`, then one for each limit on sets."""

    problem: Problem
    demands: Floats  # Of the user's elements, in steps, whether or not they must be met.
    capped: Ids = field(default_factory=NO_IDS.copy)  # The elements whose upper limit stands apart.
    weight_scale: float = 1.0  # Steps in a weight of 1.
    weight_slack: float = 0.0  # Steps that rounding may have added to a sum of weights.
    pieces: Pieces | None = None  # With copies, the problem's sets are these.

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
        return max(
            0.0, self.total_weight - math.ceil(need * self.weight_scale * (1 - NEED_ROUNDING) - self.weight_slack)
        )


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
        if self.amounts is None and amounts is None:
            return Sets(start, all_elements, None)
        all_amounts = np.concatenate([or_ones(self.amounts, len(self.elements)), or_ones(amounts, len(owners))])
        return Sets(start, all_elements, all_amounts[order])


def or_ones(values: Floats | None, count: int) -> Floats:
    if values is None:
        return np.ones(count)
    return values


def stretches(first: Ids | Longs, last: Ids | Longs) -> tuple[Longs, Longs]:
    """The positions from each `first` up to its `last` in one run, and how many each has."""
    sizes = last.astype(np.int64) - first
    return (last - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum()), sizes


def formulate(question: Question) -> Formulation:
    sets = Sets(question.set_start, question.set_elements, question.amounts)
    cost = question.cost
    least = question.least
    most = question.most
    elements = len(question.least)
    limits = list(question.groups)
    if question.max_sets is not None:
        limits.append(Limit(np.arange(len(cost), dtype=np.uint32), 0, question.max_sets))

    capped = _capped_apart(least, most, question)
    if len(capped):
        sets = _with_caps(sets, capped, elements)
        least = np.append(least, np.zeros(len(capped)))
        most = np.append(most, most[capped])
        most[capped] = np.inf
    if limits:
        sets = with_limits(sets, limits, first=len(least))
        least = np.append(least, [limit.at_least for limit in limits])
        most = np.append(most, [limit.at_most for limit in limits])

    if question.copies is None:
        repeats = None
    else:
        repeats = question.copies[sets.owners]
    amounts, least, most = amounts_in_steps(sets.amounts, sets.elements, repeats, least, most, question.tolerance)
    pieces = None
    if question.copies is not None:
        pieces = Pieces.of(question.copies)
        sets, amounts = _in_pieces(sets, amounts, pieces)
        cost = pieces.costs(cost)
    demands = least[:elements].copy()
    if question.skipped is not None:
        least[ids(question.skipped)] = 0

    weighing = WeightSteps(np.full(elements, np.inf))
    if question.is_partial:
        weighing = weights_in_steps(or_ones(question.weights, elements))
        least[ids(weighing.weights == 0)] = 0
    weight = np.append(weighing.weights, np.full(len(least) - elements, np.inf))

    problem = build(sets.start, sets.elements, cost, len(least), least=least, most=most, weight=weight, amounts=amounts)
    return Formulation(problem, demands, capped, weighing.scale, weighing.slack, pieces)


def _capped_apart(least: Floats, most: Floats, question: Question) -> Ids:
    """The elements that cannot carry their own upper limit."""
    has_limit = most < np.inf
    if question.is_partial:  # The element may stay uncovered, but its limit must hold.
        return ids(has_limit)
    if question.amounts is None:
        return NO_IDS
    return ids(has_limit & (least > 0) & (most > 2 * least))  # One size of step would not suit both numbers.


def _with_caps(sets: Sets, capped: Ids, elements: int) -> Sets:
    cap_of = np.full(elements, -1)
    cap_of[capped] = elements + np.arange(len(capped))
    counts = cap_of[sets.elements] >= 0
    if sets.amounts is None:
        amounts = None
    else:
        amounts = sets.amounts[counts]
    return sets.extended(sets.owners[counts], cap_of[sets.elements[counts]], amounts)


def with_limits(sets: Sets, limits: Sequence[Limit], first: int) -> Sets:
    owners = np.concatenate([limit.sets for limit in limits])
    elements = np.repeat(np.arange(first, first + len(limits), dtype=np.uint32), [len(limit.sets) for limit in limits])
    if all(limit.amounts is None for limit in limits):
        return sets.extended(owners, elements, None)
    amounts = np.concatenate([or_ones(limit.amounts, len(limit.sets)) for limit in limits])
    return sets.extended(owners, elements, amounts)


def _in_pieces(sets: Sets, amounts: Floats, pieces: Pieces) -> tuple[Sets, Floats]:
    entries, sizes = stretches(sets.start[pieces.origin], sets.start[pieces.origin + 1])
    start = np.append(0, sizes.cumsum())
    multiples = np.repeat(pieces.size, sizes)
    if len(amounts) or (multiples > 1).any():
        amounts = multiples * (amounts[entries] if len(amounts) else 1)
    return Sets(start.astype(np.uint32), sets.elements[entries], None), amounts
