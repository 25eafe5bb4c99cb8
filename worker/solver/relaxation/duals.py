"""Lagrangian duals: a lower bound, and a measure of how promising each set is.

Give each element a dual, and each set the reduced cost `cost - sum of its amounts times their duals`. Every selection
costs at least `sum(dual * least) + sum(negative reduced costs)`; a negative dual counts with `most`. Where weight may
stay uncovered, the elements that are most expensive for their weight are refunded. Any duals give a valid bound, so
only this file has to be careful with rounding.
"""

import math
from dataclasses import dataclass

import numpy as np

from worker.solver.compiled.jit import EPSILON, Floats, Mask
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem
from worker.solver.model.sums import cheapest_holder_cost, mean_amount, sum_by_set

USAGE_NOISE = 0.02  # The first-order method leaves a whole usage about this far from 0 or 1.
GUIDE_FLOOR = 0.01  # A set that the relaxation uses whole keeps this share of its cost, so that costs still break ties.
PAIRWISE_ERROR = 128 * EPSILON  # Of the sum of the sizes of its terms: NumPy adds blocks of 128, and those pairwise.
SUM_MARGIN = 1e-8  # The same for a running sum of up to 40 million terms.
INTERPOLATION_MARGIN = 1e-9  # So that an interpolated weight which is whole is not rounded up by a step.


@dataclass(frozen=True)
class Duals:
    """A dual for each element, with the reduced costs and the bound that follow."""

    by_element: Floats
    reduced_cost: Floats  # Rounded down.
    bound: float  # Rounded down.
    usage: Floats  # For each set, roughly its value in the LP relaxation.
    work: int = 0
    settled: bool = False  # Whether the bound is as near that of the LP as was asked.

    @classmethod
    def none(cls, problem: Problem) -> "Duals":
        return cls(np.zeros(problem.elements), problem.cost, 0.0, np.zeros(problem.sets))

    @property
    def fractional(self) -> int:
        """How many sets the relaxation uses in part."""
        return int(np.count_nonzero((self.usage > USAGE_NOISE) & (self.usage < 1 - USAGE_NOISE)))

    def within(self, part: Part) -> "Duals":
        """Restrict the duals to a part, as a guide: the bound does not carry over."""
        return Duals(self.by_element[part.element_ids], self.reduced_cost[part.set_ids], 0.0, self.usage[part.set_ids])

    def guide(self, problem: Problem) -> Floats:
        """Costs that steer a construction towards the sets that the relaxation uses."""
        return problem.positive_cost * (1 + GUIDE_FLOOR - self.usage.clip(0, 1))

    def could_improve(self, cost: float) -> Mask:
        """The sets that can be part of a selection that costs at most `cost`."""
        return self.bound + self.reduced_cost.clip(0) <= cost * (1 + 4 * EPSILON)

    def fewest_uncovered(self, problem: Problem, budget: float) -> float:
        """Bound from below the weight that any selection within the budget leaves uncovered."""
        earned = earnings(problem, self.by_element)
        lost = float(self.reduced_cost.clip(max=0).sum())
        weights, refunds = _refunds(problem, earned)
        excess = earned.sum() + lost - budget - SUM_MARGIN * (np.abs(earned).sum() - lost)
        return float(math.ceil(np.interp(excess, refunds, weights, right=weights[-1] + 1) * (1 - INTERPOLATION_MARGIN)))


def first_duals(problem: Problem) -> Floats:
    """For each element, its lowest equal share of a set's cost."""
    shares = cheapest_holder_cost(problem._replace(cost=problem.positive_cost / problem.sizes.clip(1)))
    return np.where(shares < np.inf, shares, 0) / mean_amount(problem)


def earnings(problem: Problem, dual: Floats) -> Floats:
    """What each element adds to the bound."""
    return dual * np.where(dual < 0, problem.most, problem.least)


def evaluate(problem: Problem, dual: Floats, spare: float) -> tuple[Floats, float]:
    """Work out the reduced costs and the bound, each less all that rounding could have added to it."""
    paid = sum_by_set(problem, dual)
    if dual.min(initial=0) < 0:
        moved = sum_by_set(problem, np.abs(dual))
    else:
        moved = paid
    reduced_cost = problem.cost - (paid + moved * ((problem.sizes + 4) * EPSILON))
    reduced_cost -= EPSILON * np.abs(reduced_cost)
    earned = earnings(problem, dual)
    lost = float(np.minimum(reduced_cost, 0).sum())
    if spare:
        refund = float(np.interp(spare, *_refunds(problem, earned))) * (1 + 4 * len(dual) * EPSILON)
    else:
        refund = 0.0
    bound = float(earned.sum()) - refund + lost
    return reduced_cost, bound - PAIRWISE_ERROR * (float(np.abs(earned).sum()) - lost)


def _refunds(problem: Problem, earned: Floats) -> tuple[Floats, Floats]:
    """The corners of the curve of refund against uncovered weight."""
    optional = problem.optional & (earned > 0)
    weight = problem.weight[optional]
    earned = earned[optional]
    order = np.argsort(weight / earned)
    return np.append(0, weight[order].cumsum()), np.append(0, earned[order].cumsum())
