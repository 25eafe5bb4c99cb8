"""Lagrangian duals: a lower bound, and a measure of how promising each set is.

Give each element a dual, and each set the reduced cost `cost - sum of its amounts times their duals`. Every selection
costs at least `sum(dual * least) + sum(negative reduced costs)`; a negative dual counts with `most`. Where weight may
stay uncovered, the elements that are dearest for their weight are refunded. Any duals give a valid bound, so only this
file has to be careful with rounding.
"""

import math
from dataclasses import dataclass

import numpy as np

from worker.solver.compiled.jit import EPSILON, Floats, Mask
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem
from worker.solver.model.sums import cheapest_holder_cost, mean_amount, sum_by_set


@dataclass(frozen=True)
class Duals:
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
        return int(np.count_nonzero((self.usage > 0.02) & (self.usage < 0.98)))

    def within(self, part: Part) -> "Duals":
        """The same duals for a part, as a guide: the bound does not carry over."""
        return Duals(self.by_element[part.element_ids], self.reduced_cost[part.set_ids], 0.0, self.usage[part.set_ids])

    def guide(self, problem: Problem) -> Floats:
        """Costs that steer a construction towards the sets that the relaxation uses."""
        return problem.positive_cost * (1.01 - self.usage.clip(0, 1))

    def could_improve(self, cost: float) -> Mask:
        """The sets that can be part of a selection that costs at most `cost`."""
        return self.bound + self.reduced_cost.clip(0) <= cost * (1 + 4 * EPSILON)

    def fewest_uncovered(self, problem: Problem, budget: float) -> float:
        """No selection within the budget leaves less weight uncovered."""
        earned, lost = earnings(problem, self.by_element), float(self.reduced_cost.clip(max=0).sum())
        weights, refunds = _refunds(problem, earned)
        excess = earned.sum() + lost - budget - 1e-8 * (np.abs(earned).sum() - lost)
        return float(math.ceil(np.interp(excess, refunds, weights, right=weights[-1] + 1) * (1 - 1e-9)))


def first_duals(problem: Problem) -> Floats:
    """For each element, its lowest equal share of a set's cost."""
    shares = cheapest_holder_cost(problem._replace(cost=problem.positive_cost / problem.sizes.clip(1)))
    return np.where(shares < np.inf, shares, 0) / mean_amount(problem)


def earnings(problem: Problem, dual: Floats) -> Floats:
    return dual * np.where(dual < 0, problem.most, problem.least)


def evaluate(problem: Problem, dual: Floats, spare: float) -> tuple[Floats, float]:
    """Reduced costs and the bound, each less all that rounding could have added to it."""
    paid = sum_by_set(problem, dual)
    moved = sum_by_set(problem, np.abs(dual)) if dual.min(initial=0) < 0 else paid
    reduced_cost = problem.cost - (paid + moved * ((problem.sizes + 4) * EPSILON))
    reduced_cost -= EPSILON * np.abs(reduced_cost)
    earned, lost = earnings(problem, dual), float(np.minimum(reduced_cost, 0).sum())
    refund = float(np.interp(spare, *_refunds(problem, earned))) * (1 + 4 * len(dual) * EPSILON) if spare else 0.0
    bound = float(earned.sum()) - refund + lost
    return reduced_cost, bound - 128 * EPSILON * (float(np.abs(earned).sum()) - lost)  # NumPy sums pairwise.


def _refunds(problem: Problem, earned: Floats) -> tuple[Floats, Floats]:
    """The corners of the curve of refund against uncovered weight."""
    optional = problem.optional & (earned > 0)
    weight, earned = problem.weight[optional], earned[optional]
    order = np.argsort(weight / earned)
    return np.append(0, weight[order].cumsum()), np.append(0, earned[order].cumsum())
