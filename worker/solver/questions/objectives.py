"""What the objectives of a ranked question are worth for a cover, and when two values count as equal."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from worker.solver.compiled.jit import Floats, Ids, Longs
from worker.solver.model.copies import Cover
from worker.solver.model.problem import ids
from worker.solver.model.steps import EXACT_TOTAL, FEWEST_STEPS, decimal_scale
from worker.solver.questions.formulation import Sets, or_ones, stretches
from worker.solver.questions.question import Question

TIE = 1e-14  # Inexact sums that differ by less than this share are equal. The compiled search's ties lie within it.
BUDGET_ROUNDING = 5e-16  # A total is compared with the budget to 15 digits, so that 0.1 + 0.7 admits 0.8.


class LossWeights(NamedTuple):
    weights: Floats
    scale: float  # Units in a weight of 1.
    is_whole: bool  # Whether every loss is a whole number of units.


def loss_weights(question: Question) -> LossWeights:
    """The elements' weights, if possible in a unit that makes all losses whole: their ties are then exact."""
    weights = or_ones(question.weights, len(question.least))
    total = max(1.0, float(weights.sum()))
    scale = decimal_scale(weights, FEWEST_STEPS)
    if "shortfall" in question.minimize:
        parts = _common_denominator(question)
    else:
        parts = 1
    if not 0 < total * scale * parts < FEWEST_STEPS:
        return LossWeights(weights, 1.0, is_whole=False)
    return LossWeights(np.rint(weights * scale) * parts, float(scale * parts), is_whole=True)


def _common_denominator(question: Question) -> int:
    """Of the shares in which the demands can be met, or 0 if there is no small one."""
    demands = or_ones(question.demands, 1)
    amounts = or_ones(question.amounts, 1)
    if decimal_scale(demands, FEWEST_STEPS) != 1 or (amounts != np.rint(amounts)).any():
        return 0
    common = 1
    for demand in np.unique(demands[demands > 0]).tolist():
        common = math.lcm(common, int(demand))
        if common >= FEWEST_STEPS:
            return 0
    return common


class Figures(NamedTuple):
    values: tuple[float, ...]  # Of the objectives, in order.
    cost: float
    covered: int
    covered_weight: float


class Objectives:
    """Measures and compares the covers of a ranked question, on its own numbers."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.names = question.minimize
        self.entries = Sets(question.set_start, question.set_elements, question.amounts)
        self.demands = or_ones(question.demands, len(question.least))
        self.weights = or_ones(question.weights, len(question.least))

        # A difference inherits the rounding of the numbers that were subtracted, unless those are whole.
        self._is_whole = {"cost": is_whole(question.cost), "size": True, "extras": True, "shortfall": False}
        self._is_whole["surplus"] = is_whole(self.demands) and (question.amounts is None or is_whole(question.amounts))
        self._scales = {"surplus": float(self.demands.sum()), "shortfall": float(self.weights.sum())}
        if self._is_whole["surplus"] and is_whole(self.weights) and self._scales["shortfall"] < 2 * EXACT_TOTAL:
            self._scales["shortfall"] = 0.0

    def margin(self, name: str, value: float) -> float:
        """How far from this value another still counts as equal."""
        size = value + self._scales.get(name, 0.0)
        if self._is_whole[name] and size < 2 * EXACT_TOTAL:
            return 0.0
        return TIE * size

    def first_difference(self, new: Figures, old: Figures) -> float:
        """In the most important objective that has one: below 0 if `new` is better."""
        for name, value, old_value in zip(self.names, new.values, old.values, strict=True):
            if abs(value - old_value) > self.margin(name, old_value):
                return value - old_value
        return 0.0

    def given_by(self, cover: Cover) -> Floats:
        places, sizes = stretches(self.entries.start[cover.sets], self.entries.start[cover.sets + 1])
        amounts = cover.counts.repeat(sizes).astype(np.float64)
        if self.entries.amounts is not None:
            amounts *= self.entries.amounts[places]
        return np.bincount(self.entries.elements[places], amounts, len(self.demands)).astype(np.float64)

    def measure(self, cover: Cover) -> Figures | None:
        """None if it is no answer."""
        question = self.question
        given = self.given_by(cover)
        cost = math.fsum((question.cost[cover.sets] * cover.counts).tolist())
        is_covered = given >= question.least
        if not self._keeps_the_rules(cover, given, cost):
            return None
        values = tuple(self._value(name, cover, given, cost) for name in self.names)
        return Figures(values, cost, int(is_covered.sum()), float(self.weights[is_covered].sum()))

    def _value(self, name: str, cover: Cover, given: Floats, cost: float) -> float:
        if name == "cost":
            return cost
        if name == "size":
            return float(cover.counts.sum())
        if name == "extras":
            return float(len(np.unique(extras_of(self.question, cover.sets)[1])))
        if name == "surplus":
            return float((given - self.demands).clip(0).sum())
        short = given < self.question.least
        return float((self.weights[short] * (self.demands[short] - given[short]) / self.demands[short]).sum())

    def _keeps_the_rules(self, cover: Cover, given: Floats, cost: float) -> bool:
        question = self.question
        is_short = given < question.least
        if question.skipped is not None:
            is_short &= ~question.skipped
        if (given > question.most).any() or (is_short.any() and not question.is_partial):
            return False
        if question.budget is not None and cost > question.budget * (1 + BUDGET_ROUNDING):
            return False
        if question.max_sets is not None and cover.counts.sum() > question.max_sets:
            return False

        counts = np.zeros(len(question.cost))
        counts[cover.sets] = cover.counts
        for limit in question.groups:
            total = counts[limit.sets] @ or_ones(limit.amounts, len(limit.sets))
            if not limit.at_least <= total <= limit.at_most:
                return False
        return True


def extras_of(question: Question, sets: Ids) -> tuple[Ids, Ids]:
    """Each pair of one of these sets and an extra that it holds."""
    holdings = question.holdings
    assert holdings
    places, sizes = stretches(holdings.first[sets], holdings.last[sets])
    elements = holdings.elements[places]
    is_extra = ~np.isin(elements, holdings.inside)
    return sets.repeat(sizes)[is_extra], elements[is_extra]


def own_extras(question: Question) -> Longs:
    """How many extras each set holds."""
    holdings = question.holdings
    assert holdings
    sizes = holdings.last - holdings.first
    if len(holdings.inside):
        sizes -= question.set_start[1:] - question.set_start[:-1]
    return sizes


def cover_of_counts(counts: NDArray[Any]) -> Cover:
    """From a whole count for every set."""
    chosen = ids(counts > 0)
    return Cover(chosen, counts[chosen].astype(np.int64))


def is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())
