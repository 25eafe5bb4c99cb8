"""From a question in the user's numbers to a Problem in whole ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, Floats, Ids, Mask
from worker.solver.model.problem import Problem, build
from worker.solver.model.units import decimal_scale

EXACT_TOTAL = 2.0**50  # Sums of whole numbers below this are exact, with room to spare.
# Where no power of ten makes the numbers whole, a demand is this many steps, and is met within a few of them.
DEMAND_STEPS, DEMAND_SLACK = 2.0**36, 32
WEIGHT_SLACK = 1e-10  # Likewise, of all weight.


class Limit(NamedTuple):
    """How many of these sets may be chosen."""

    sets: Ids
    at_least: float
    at_most: float


@dataclass(frozen=True)
class Terms:
    """None is 1 each."""

    amounts: Floats | None = None
    demands: Floats | None = None
    weights: Floats | None = None
    skipped: Mask | None = None  # Elements that need not be covered.
    limits: Sequence[Limit] = field(default_factory=tuple)
    disjoint: bool = False
    partial: bool = False  # Whether elements may stay uncovered.


@dataclass(frozen=True)
class Posed:
    """The problem's elements are the user's, then their upper limits if partial and disjoint, then the groups."""

    problem: Problem
    demands: Floats  # Of the user's elements, in steps, whether or not they must be met.
    weight_scale: float = 1.0  # Steps in a weight of 1.
    weight_slack: float = 0.0  # Steps that rounding may have added to a sum of weights.

    @classmethod
    def plain(cls, problem: Problem) -> "Posed":
        return cls(problem, problem.least)

    @property
    def elements(self) -> int:
        return len(self.demands)

    @property
    def total_weight(self) -> float:
        return float(self.problem.weight[: self.elements].sum())

    def spare_for(self, need: float) -> float:
        """The most weight, in steps, that may stay uncovered if `need` is to be covered."""
        return max(0.0, self.total_weight - math.ceil(need * self.weight_scale * (1 - 4e-15) - self.weight_slack))


def pose(set_start: Ids, set_elements: Ids, cost: Floats, elements: int, terms: Terms) -> Posed:
    amounts, demands, most = _in_steps(terms, set_elements, elements)
    least = demands if terms.skipped is None else demands * ~terms.skipped
    weight, scale, slack = np.full(elements, np.inf), 1.0, 0.0
    if terms.partial:
        weight, scale, slack = _weight_steps(np.ones(elements) if terms.weights is None else terms.weights)
        least = np.where(weight > 0, least, 0)
    owners, members, further = [], [], []
    rows = [(least, most if terms.disjoint and not terms.partial else np.full(elements, np.inf), weight)]
    if terms.disjoint and terms.partial:
        owners.append(_owners(set_start))
        members.append(set_elements + np.uint32(elements))
        further.append(amounts)
        rows.append((np.zeros(elements), most, np.full(elements, np.inf)))
    if limits := terms.limits:
        first, sizes = elements * len(rows), [len(limit.sets) for limit in limits]
        owners.append(np.concatenate([limit.sets for limit in limits]))
        members.append(np.repeat(np.arange(first, first + len(limits), dtype=np.uint32), sizes))
        further.append(np.ones(sum(sizes)))
        at_least, at_most = np.array([limit[1:] for limit in limits], np.float64).T
        rows.append((at_least, at_most, np.full(len(limits), np.inf)))
    if owners:
        sets = np.concatenate([_owners(set_start), *owners])
        order = np.argsort(sets, kind="stable")
        set_start = np.concatenate([[0], np.bincount(sets, minlength=len(cost)).cumsum()])
        set_elements = np.concatenate([set_elements, *members])[order]
        amounts = np.concatenate([amounts, *further])[order] if len(amounts) else amounts
    least, most, weight = (np.concatenate(column) for column in zip(*rows, strict=True))
    problem = build(set_start, set_elements, cost, len(least), least=least, most=most, weight=weight, amounts=amounts)
    return Posed(problem, demands, scale, slack)


def _owners(set_start: Ids) -> Ids:
    return np.repeat(np.arange(len(set_start) - 1, dtype=np.uint32), np.diff(set_start))


def _in_steps(terms: Terms, set_elements: Ids, elements: int) -> tuple[Floats, Floats, Floats]:
    """The amounts, the least that meets each demand, and the most that does not pass it."""
    demands = np.ones(elements) if terms.demands is None else terms.demands
    if terms.amounts is None:
        return NO_FLOATS, np.ceil(demands), np.floor(demands)
    wanted = demands[set_elements]
    amounts = np.minimum(terms.amounts, np.where(wanted > 0, 2 * wanted, 1))  # More is no different.
    if scale := decimal_scale(np.concatenate([amounts, demands]), DEMAND_STEPS):
        return np.rint(amounts * scale), np.rint(demands * scale), np.rint(demands * scale)
    steps = np.floor(amounts / np.where(wanted > 0, wanted, 1) * DEMAND_STEPS).clip(1)
    return steps, np.sign(demands) * (DEMAND_STEPS - DEMAND_SLACK), np.sign(demands) * DEMAND_STEPS


def _weight_steps(weights: Floats) -> tuple[Floats, float, float]:
    total = float(weights.sum())
    if not total:
        return np.zeros(len(weights)), 1.0, 0.0
    if scale := decimal_scale(weights, EXACT_TOTAL * float(weights.max()) / total):
        steps = np.rint(weights * scale)
        common = float(np.gcd.reduce(steps.astype(np.int64)))
        return steps / common, scale / common, 0.0
    fine = EXACT_TOTAL / 8 / total
    return np.ceil(weights * fine), fine, WEIGHT_SLACK * EXACT_TOTAL / 8


def hardened(problem: Problem, spare: float) -> Problem:
    """If no element is light enough to stay uncovered, say so: more reductions then apply."""
    if problem.optional.any() and spare < problem.weight.min(where=problem.least > 0, initial=np.inf):
        return problem._replace(weight=np.full(problem.elements, np.inf))
    return problem
