"""Lagrangian prices: a lower bound, and a measure of how promising each set is.

Give each element a price u >= 0, and each set the reduced cost `cost - sum of its elements' prices`.
Every cover costs at least `sum(u) + sum(negative reduced costs)`. When only `need` elements must be covered,
the `need` lowest prices replace `sum(u)`. The prices are raised by the volume algorithm (Barahona and Anbil,
2000) on a core of sets that is chosen again now and then (Caprara, Fischetti and Toth, 1999).
"""

from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, Mask, helper, is_raised, kernel
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import Problem, elements_of, first_prices, sum_by_set
from worker.solver.presolve.promising_sets import core_sets

EPSILON = float(np.finfo(np.float64).eps)
STEPS_BETWEEN_PRICINGS = (10, 20, 30, 50, 100)
CORE_SETS_PER_ELEMENT = 5
FINE, ROUGH = 1e-4, 2e-3  # Step sizes that count as converged: about 0.03% and 0.3% below the LP.


@dataclass(frozen=True)
class Prices:
    price: Floats
    reduced_cost: Floats  # Rounded down.
    bound: float  # Rounded down.
    usage: Floats  # For each set, roughly its value in the LP relaxation.
    work: int

    def most_covered(self, budget: float) -> int:
        """No selection within the budget covers more elements."""
        refund = -float(self.reduced_cost[self.reduced_cost < 0].sum())
        return int(np.searchsorted(np.cumsum(np.sort(self.price)), (budget + refund) * (1 + 1e-8), side="right"))

    def within(self, part: Part) -> "Prices":
        """The same prices for a part, as a guide: the bound does not carry over."""
        return Prices(self.price[part.element_ids], self.reduced_cost[part.set_ids], 0.0, self.usage[part.set_ids], 0)

    def guide(self, problem: Problem) -> Floats:
        """Costs that steer a construction towards the sets that the relaxation uses."""
        return problem.cost * (1.01 - self.usage.clip(0, 1))

    def could_improve(self, cost: float) -> Mask:
        """The sets that can be part of a cover that costs at most `cost`."""
        return self.bound + self.reduced_cost.clip(0) <= cost * (1 + 4 * EPSILON)


class Ascent(NamedTuple):
    price: Floats  # The best prices so far.
    trial: Floats
    direction: Floats  # A running mean of subgradients.
    subgradient: Floats
    step: Floats  # One number, kept between calls.


def evaluate(problem: Problem, price: Floats, need: int) -> tuple[Floats, float]:
    """Reduced costs and the bound, each less all that rounding could have added to it."""
    reduced_cost = problem.cost - sum_by_set(problem, price) * (1 + (problem.sizes + 2) * EPSILON)
    reduced_cost -= EPSILON * np.abs(reduced_cost)
    earned = float(price.sum() if need == problem.elements else np.sort(price)[:need].sum())
    lost = float(reduced_cost[reduced_cost < 0].sum())
    return reduced_cost, earned + lost - 128 * EPSILON * (earned - lost)  # NumPy sums pairwise.


def find_prices(
    problem: Problem,
    upper: float,
    work: int,
    stop: Flag,
    *,
    start: Floats | None = None,
    need: int | None = None,
    precision: float = FINE,
) -> Prices:
    """Raise the bound towards `upper`, the cost of a known cover, until it converges or the work is spent."""
    need = problem.elements if need is None else need
    price = first_prices(problem) if start is None else start.copy()
    ascent = Ascent(price, *np.zeros((3, problem.elements)), step=np.array([0.1]))  # type: ignore[misc]
    reduced_cost, bound = evaluate(problem, price, need)
    usage = np.zeros(problem.sets)
    best = Prices(price.copy(), reduced_cost, bound, usage, 0)
    spent = 0
    for steps in chain(STEPS_BETWEEN_PRICINGS, repeat(STEPS_BETWEEN_PRICINGS[-1])):
        if spent >= work or ascent.step[0] < precision or best.bound >= upper or stop[0]:
            break
        core = _pricing_core(problem, reduced_cost, usage)
        core_usage = usage[core.set_ids]
        _ascend(core.problem, ascent, core_usage, need, upper, steps, spent == 0, stop)
        usage[core.set_ids] = core_usage
        reduced_cost, bound = evaluate(problem, price, need)
        if bound > best.bound:
            best = Prices(price.copy(), reduced_cost, bound, usage, 0)
        step_work = core.problem.entries + 8 * core.problem.sets + 10 * problem.elements
        spent += steps * step_work + 4 * problem.entries + 30 * problem.sets + 100_000
    return replace(best, work=spent)


def _pricing_core(problem: Problem, reduced_cost: Floats, usage: Floats) -> Part:
    size = CORE_SETS_PER_ELEMENT * problem.elements
    if problem.sets <= 2 * size:
        return Part.whole(problem)
    core = core_sets(problem, reduced_cost, CORE_SETS_PER_ELEMENT) | (usage > 1e-3)
    core[np.argpartition(reduced_cost, size)[:size]] = True
    return cut(problem, core)


@helper
def _kth_lowest(values: Floats, k: int) -> float:
    """Quickselect; reorders `values`."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, i, j = values[(low + high) // 2], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        if k <= j:
            high = j
        elif k >= i:
            low = i
        else:
            break
    return values[k]


@helper
def solve_relaxation(
    problem: Problem, trial: Floats, subgradient: Floats, usage: Floats, need: int, blend: float
) -> float:
    """The bound at the trial prices. Fills the subgradient, and blends the sets taken into `usage`."""
    dearest = np.inf
    if need < len(trial):
        for e in range(len(trial)):
            subgradient[e] = trial[e]
        dearest = _kth_lowest(subgradient, need - 1)
    bound, cheaper, tied = 0.0, 0, 0
    for e in range(len(trial)):
        cheaper += trial[e] < dearest
        tied += trial[e] == dearest
    for e in range(len(trial)):
        subgradient[e] = (need - cheaper) / tied if trial[e] == dearest else 1.0 * (trial[e] < dearest)
        bound += trial[e] * subgradient[e]
    for s in range(len(usage)):
        reduced_cost = problem.cost[s]
        for e in elements_of(problem, s):
            reduced_cost -= trial[e]
        usage[s] *= 1 - blend
        if reduced_cost < 0:
            bound += reduced_cost
            usage[s] += blend
            for e in elements_of(problem, s):
                subgradient[e] -= 1
    return bound


@kernel
def _ascend(
    problem: Problem, ascent: Ascent, usage: Floats, need: int, upper: float, steps: int, first: bool, stop: Flag
) -> None:
    price, trial, direction, subgradient = ascent.price, ascent.trial, ascent.direction, ascent.subgradient
    best, length, failures = -np.inf, 0.0, 0
    for step in range(steps):
        if is_raised(stop):
            break
        for e in range(len(price)):
            trial[e] = max(0.0, price[e] + length * direction[e])
        blend = 1.0 if first and step == 0 else max(0.02, min(0.1, ascent.step[0]))
        bound = solve_relaxation(problem, trial, subgradient, usage, need, blend)
        improved = bound > best
        if improved:
            best = bound
        agreement, norm = 0.0, 1e-9
        for e in range(len(price)):
            agreement += direction[e] * subgradient[e]
            direction[e] += blend * (subgradient[e] - direction[e])
            price[e] = trial[e] if improved else price[e]
            if price[e] > 0 or direction[e] > 0:
                norm += direction[e] ** 2
        if improved and step > 0:
            failures = 0
            if agreement > 0:
                ascent.step[0] = min(2.0, ascent.step[0] * 1.1)
        else:
            failures += 1
            if failures % 10 == 0:
                ascent.step[0] *= 0.66
        length = ascent.step[0] * max(min(upper - best, 0.1 * upper), 1e-3 * upper) / norm
