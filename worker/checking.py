"""Check one cover against the original instance, and work out its figures. This shares no code with the solver.

A batch checks thousands of small covers in a second, so a rule that a question lacks costs no call of NumPy.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.model.allocation import allocate
from service.model.instance import TOLERANCE, Floats, Instance, is_whole, pick, typed_sum
from service.model.question import CheckedQuestion
from service.schemas.types import plain_number
from worker.solver import Cover

ROUNDING = 1e-15  # By this share, two sums of the same numbers can differ.
LARGEST_WHOLE = 2.0**53  # Sums of whole numbers are exact below this.
TYPED_DIGITS = 15  # A float holds this many for certain.
TIDY_DIGITS = 12  # A number that is this short but for its rounding was most likely typed so.


class WrongAnswer(Exception):
    """The solver has a fault. The client gets an error and never sees the cover."""


class CheckedCover:
    """Making one raises `WrongAnswer` unless the cover keeps every rule."""

    def __init__(self, question: CheckedQuestion, cover: Cover, must_cover_enough: bool) -> None:
        instance = question.instance
        self.question = question
        self.cover = cover
        self.positions: list[int] = cover.sets.tolist()
        self.names = [instance.set_names[s] for s in self.positions]
        self.counts: list[int] = cover.counts.tolist()
        self.size = sum(self.counts)
        sets = cover.sets.astype(np.int64)  # NumPy would convert any other type at each use.
        self.cost = self._total_cost(instance.cost[sets])

        last = instance.set_start[1:][sets].astype(np.int64)
        self._sizes = last - instance.set_start[sets].astype(np.int64)
        entries = (last - np.add.accumulate(self._sizes)).repeat(self._sizes)
        entries += np.arange(len(entries))
        self._elements = instance.set_elements[entries].astype(np.int64)
        self._amounts = None if instance.amounts is None else instance.amounts[entries]
        self.given = np.bincount(self._elements, self._amounts_of_all_copies(), len(question.least))

        self.is_covered = self.given >= question.least
        self.covered = int(np.count_nonzero(self.is_covered))
        self.weight = None if instance.weights is None else _sum_of_weights(instance.weights[self.is_covered])
        faults = self._faults(must_cover_enough)
        if faults:
            raise WrongAnswer(f"the cover {' and '.join(faults)}")

    def figures(self) -> dict[str, Any]:
        """The fields of a solution."""
        question = self.question
        figures = {
            "cover": self.names,
            "counts": None if question.instance.copies is None else self.counts,
            "size": self.size,
            "cost": plain_number(self.cost),
            "covered": self.covered,
            "covered_weight": None if self.weight is None else plain_number(self.weight),
            "share": _share(question.instance, self.is_covered, self.covered),
            "covered_as_asked": None,
            "share_as_asked": None,
        }
        if question.asked_demands is not None:
            is_met = self.is_covered & (question.asked_demands == self.demands)
            met = int(np.count_nonzero(is_met))
            figures["covered_as_asked"] = met
            figures["share_as_asked"] = _share(question.instance, is_met, met)
        return figures

    @property
    def demands(self) -> Floats:
        demands = self.question.instance.demands
        return np.ones(len(self.given)) if demands is None else demands

    def uncovered(self) -> list[int | str]:
        if self.covered == len(self.given):
            return []
        return pick(self.question.instance.element_names, np.flatnonzero(~self.is_covered))

    def chosen(self) -> Instance:
        """For the tables."""
        chosen = as_asked(self.question).select(self.cover.sets)
        if self.question.instance.copies is None:
            return chosen
        return replace(chosen, copies=self.cover.counts.astype(np.float64))

    def extras(self) -> NDArray[np.int64]:
        """Their positions among the names of the question's holdings."""
        holdings = self.question.holdings
        assert holdings
        is_held = np.zeros(len(holdings.names), np.bool_)
        stretches = zip(holdings.first[self.cover.sets].tolist(), holdings.last[self.cover.sets].tolist(), strict=True)
        held = [holdings.elements[first:last] for first, last in stretches]
        if held:
            is_held[np.concatenate(held).astype(np.int64)] = True
        is_held[holdings.inside] = False
        return is_held.nonzero()[0]

    def surplus(self) -> tuple[float, float]:
        """The value, and the size of the inexact numbers that were subtracted to get it."""
        value = math.fsum((self.given - self.demands).clip(0).tolist())
        total_demand = float(self.demands.sum())
        if self._has_whole_amounts() and total_demand + value < LARGEST_WHOLE:
            return value, 0.0
        return _without_noise(value, float(self.given[self.given > self.demands].sum())), total_demand

    def shortfall(self) -> tuple[float, float]:
        """Likewise."""
        all_weights = self.question.instance.weights
        if all_weights is None:
            all_weights = np.ones(len(self.given))
        weights = all_weights[~self.is_covered]
        demands = self.demands[~self.is_covered]
        value = math.fsum((weights * (demands - self.given[~self.is_covered]) / demands).tolist())
        total_weight = float(all_weights.sum())
        if self._has_whole_amounts() and is_whole(all_weights) and total_weight < LARGEST_WHOLE:
            return tidy(value), 0.0
        return _without_noise(value, float(weights.sum())), total_weight

    def allocation(self) -> list[dict[str, Any]]:
        """Its rows, after a check of their own."""
        demands = self.demands
        amounts = np.ones(len(self._elements)) if self._amounts is None else self._amounts
        entries, taken = allocate(self._elements, amounts, self._copies(), demands, self.question.least)
        elements = self._elements[entries]
        self._check_allocation(entries, elements, np.array(taken, np.float64), np.minimum(self.given, demands))

        names = self.question.instance.element_names
        owners = np.arange(len(self.names)).repeat(self._sizes)[entries]
        rows = zip(owners.tolist(), elements.tolist(), taken, strict=True)
        return [{"set": self.names[s], "element": names[e], "amount": amount} for s, e, amount in rows]

    def _check_allocation(
        self, entries: NDArray[np.int64], elements: NDArray[np.int64], taken: Floats, due: Floats
    ) -> None:
        offers = self._amounts_of_all_copies()
        most = 1.0 if offers is None else offers[entries] * (1 + ROUNDING)
        if np.count_nonzero((taken > most) | (taken <= 0)):
            raise WrongAnswer("the allocation takes more from a set than it has")
        difference = np.bincount(elements, taken, len(due)) - due
        if np.count_nonzero(difference) and (abs(difference) > 2 * TOLERANCE * due).any():
            raise WrongAnswer("the allocation does not add up to the demands")

    def _has_whole_amounts(self) -> bool:
        amounts = self.question.instance.amounts
        return is_whole(self.demands) and (amounts is None or is_whole(amounts))

    def _total_cost(self, costs: Floats) -> float:
        if self.size > len(self.counts):
            return typed_sum(costs, self.cover.counts)
        each = costs.tolist()
        total = sum(each, 0.0)
        if total < LARGEST_WHOLE and all(map(float.is_integer, each)):
            return float(total)
        return typed_sum(costs)

    def _copies(self) -> Floats | None:
        """Of each entry's set. None is 1 each."""
        if self.size == len(self.counts):
            return None
        return self.cover.counts.astype(np.float64).repeat(self._sizes)

    def _amounts_of_all_copies(self) -> Floats | None:
        copies = self._copies()
        if copies is None:
            return self._amounts
        if self._amounts is None:
            return copies
        return copies * self._amounts

    def _faults(self, must_cover_enough: bool) -> list[str]:
        question = self.question
        options = question.options
        faults = {
            "names a set twice": len(set(self.positions)) < len(self.positions),
            "names a set with no copy": min(self.counts, default=1) < 1,
            "has a set too often": self.size > len(self.counts) and self._has_too_many_copies(),
            "lacks a required set": len(question.required) and not set(question.required.tolist()) <= {*self.positions},
            "holds a forbidden set": len(question.forbidden) and set(question.forbidden.tolist()) & {*self.positions},
            "covers too few elements": must_cover_enough and not self._covers_enough(),
            "costs more than the budget": options.budget is not None and self.cost > options.budget * (1 + ROUNDING),
            "has more than max_sets": options.max_sets is not None and self.size > options.max_sets,
            "gives an element more than its demand or its limit": np.count_nonzero(self.given > question.most),
        }
        if question.instance.groups or question.outside_limits:
            times = np.zeros(len(question.instance.cost), np.int64)
            times[self.cover.sets] = self.cover.counts
            faults["breaks a group's limit"] = not all(
                group.allows(int(times[group.sets].sum())) for group in question.instance.groups
            )
            faults["gives an element outside the universe more than its limit"] = any(
                times[limit.sets] @ limit.amounts > limit.most for limit in question.outside_limits
            )
        return [fault for fault, holds in faults.items() if holds]

    def _has_too_many_copies(self) -> bool:
        copies = self.question.instance.copies
        return copies is None or bool((self.cover.counts > copies[self.cover.sets]).any())

    def _covers_enough(self) -> bool:
        question = self.question
        if self.covered == len(self.given):
            return True
        if not question.is_partial:
            return not np.count_nonzero(question.coverable > self.is_covered)
        if self.weight is None:
            return self.covered >= question.need
        return self.weight >= question.need - TOLERANCE * total_weight(question)


def as_asked(question: CheckedQuestion) -> Instance:
    """The instance with its demands before `cap_demands` lowered any."""
    if question.asked_demands is None:
        return question.instance
    return replace(question.instance, demands=question.asked_demands)


def total_weight(question: CheckedQuestion) -> float:
    weights = question.instance.weights
    return float(len(question.least) if weights is None else weights.sum())


def tidy(number: float) -> float:
    """0.30000000000000004 as 0.3. A number with more digits of its own stays as it is."""
    if number % 1 == 0 and number < 10**TIDY_DIGITS:
        return plain_number(number)
    short = float(f"{number:.{TIDY_DIGITS}g}")
    if abs(short - number) <= ROUNDING * number / 2:
        return plain_number(short)
    return plain_number(number)


def _without_noise(difference: float, size: float) -> float:
    """1 - 0.99 as 0.01: with only those digits that the numbers of this size had."""
    if not size:
        return difference
    return round(difference, TYPED_DIGITS - 1 - math.floor(math.log10(size)))


def _sum_of_weights(weights: Floats) -> float:
    """As they were typed, if that sum has 15 digits at most. A million weights take a few milliseconds."""
    total = float(weights.sum(dtype=np.longdouble))
    short = float(f"{total:.15g}")
    if abs(short - total) <= ROUNDING * total / 3 and not is_whole(weights):
        return short
    return total


def _share(instance: Instance, is_covered: NDArray[np.bool_], count: int) -> float:
    if count == len(is_covered):
        return 1.0
    if instance.weights is None:
        return count / len(is_covered)
    covered = float(instance.weights[is_covered].sum())
    left = float(instance.weights[~is_covered].sum())
    if not left:
        return 1.0
    return float(tidy(covered / (covered + left)))
