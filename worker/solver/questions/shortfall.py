"""A Lagrangian bound on the shortfall under a budget or `max_sets`, and covers that its duals suggest.

Each element has a dual between 0 and its weight. The relaxation then spends the allowance on the sets that give the
most for their price, and may split the last one. It ignores groups and limits, which only weakens the bound.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats
from worker.solver.model.copies import Cover
from worker.solver.questions.formulation import or_ones
from worker.solver.questions.objectives import Objectives, cover_of_counts, loss_weights


class ShortfallParams(NamedTuple):
    steps: int = 200  # Of subgradient. By then the step has been halved about ten times.
    patience: int = 8  # Steps without a better bound, after which the step is halved.
    rounding: float = 1e-11  # Of the duals' sum: more than the rounding of the sums that are subtracted from it.


PARAMS = ShortfallParams()


class Relaxed(NamedTuple):
    bound: float
    cover: Cover  # Without the split set. It may break a rule that the relaxation ignores.


class ShortfallRelaxation:
    def __init__(self, objectives: Objectives) -> None:
        question = objectives.question
        entries = objectives.entries
        self._weights = objectives.weights
        self._loss = loss_weights(question)
        self._required = np.zeros(len(question.cost))
        self._required[question.required] = 1
        self._available = or_ones(question.copies, len(question.cost)) - self._required
        self._available[question.forbidden] = 0

        # In shares of each demand.
        demands = np.where(objectives.demands > 0, objectives.demands, 1)
        lacks = (question.least - objectives.given_by(Cover.of(question.required))).clip(0)
        self._lacks = lacks / demands
        self._owners = entries.owners.astype(np.int64)
        self._elements = entries.elements.astype(np.int64)
        amounts = or_ones(entries.amounts, len(self._elements))
        self._shares = np.minimum(amounts, lacks[self._elements]) / demands[self._elements]

        self._allowances = []  # Each is a price for every set, and what those may add up to.
        if question.budget is not None:
            left = question.budget * (1 + PARAMS.rounding) - float(question.cost @ self._required)
            self._allowances.append((question.cost, left))
        if question.max_sets is not None:
            self._allowances.append((np.ones(len(question.cost)), question.max_sets - len(question.required)))

    def steps(self, best: float) -> Iterator[Relaxed]:
        """`best` is the shortfall of some answer."""
        for prices, allowance in self._allowances or [(np.zeros(len(self._required)), 0.0)]:
            yield from self._ascend(prices, max(0.0, allowance), best)

    def _ascend(self, prices: Floats, allowance: float, target: float) -> Iterator[Relaxed]:
        duals = self._weights.copy()
        factor = 1.0
        highest = -math.inf
        idle = 0
        for _ in range(PARAMS.steps):
            worth = np.bincount(self._owners, self._shares * duals[self._elements], len(prices))
            usage = self._fill(worth.astype(np.float64), prices, allowance)
            bound = float(duals @ self._lacks * (1 - PARAMS.rounding) - worth @ usage)
            yield Relaxed(self._rounded_up(bound), cover_of_counts(np.floor(usage) + self._required))

            if bound > highest:
                idle = 0
            else:
                idle += 1
            highest = max(highest, bound)
            if idle == PARAMS.patience:
                factor /= 2
                idle = 0
            gradient = self._lacks - np.bincount(self._elements, self._shares * usage[self._owners], len(duals))
            gradient[np.where(gradient > 0, duals == self._weights, duals == 0)] = 0
            norm = float(gradient @ gradient)
            if norm == 0 or bound >= target:
                return
            duals = (duals + factor * (target - bound) / norm * gradient).clip(0, self._weights)

    def _fill(self, worth: Floats, prices: Floats, allowance: float) -> Floats:
        """How often the relaxation takes each set."""
        usage = np.where((prices == 0) & (worth > 0), self._available, 0.0)
        candidates = np.flatnonzero((prices > 0) & (worth > 0))
        order = candidates[np.argsort(-worth[candidates] / prices[candidates], kind="stable")]
        spent = (prices[order] * self._available[order]).cumsum()
        left = allowance - np.append(0, spent[:-1])
        usage[order] = (left / prices[order]).clip(0, self._available[order])
        return usage

    def _rounded_up(self, bound: float) -> float:
        if not self._loss.is_whole:
            return bound
        return math.ceil(bound * self._loss.scale) / self._loss.scale
