"""Good prices, from the LP relaxation by a primal-dual first-order method.

The steps are those of Chambolle and Pock, reflected and anchored as in Halpern's iteration (Lu and Yang, 2024). Each
round works on a core of sets that is chosen anew (Caprara, Fischetti and Toth, 1999), and scales the steps to the
values so far: sets that are not in use then hardly slow the prices down.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, helper, is_raised, kernel
from worker.solver.model.part import Part, only_sets
from worker.solver.model.problem import Problem, amount, entries_of, ids
from worker.solver.model.sums import mean_amount, sum_by_element, sum_by_set
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.proof.prices import Prices, evaluate, first_prices

FINE, ROUGH = 2e-4, 5e-3  # How far below the LP the bound may stay.
FIRST_STEPS, MOST_STEPS, GROWTH = 25, 400, 1.5  # In a round.
CORE_SETS_PER_ELEMENT = 5
IDLE_USAGE, IDLE_PRICE = 0.15, 0.5  # A value at 0 takes steps as if it were this share of a usual one.
BALANCE = 0.6  # Steps of the prices are this much shorter, and those of the usage longer.


class Side(NamedTuple):
    """The usage of the sets and then of leaving each element uncovered; or the prices, and last that of weight."""

    value: Floats
    anchor: Floats
    step: Floats
    reflected: Floats  # For prices: what the reflected usage gives each element.
    result: Floats


def find_prices(
    problem: Problem,
    upper: float,
    work: int,
    stop: Flag,
    *,
    start: Prices | None = None,
    spare: float = 0.0,
    precision: float = FINE,
) -> Prices:
    """Raise the bound until it is near that of the LP or above `upper`, or the work is spent."""
    usual = first_prices(problem)
    price = (
        usual * (problem.least > 0)
        if start is None
        else np.where(problem.most < np.inf, start.price, start.price.clip(0))
    )
    usage = np.zeros(problem.sets) if start is None else start.usage.copy()
    left_out = (
        (1 - sum_by_element(problem, usage) / problem.least.clip(1)).clip(0) * problem.optional * (start is not None)
    )
    rate = _price_of_weight(problem, price, spare)
    reduced_cost, bound = evaluate(problem, price, spare)
    best = Prices(price, reduced_cost, bound, usage)
    spent, steps, settled = 0, float(FIRST_STEPS), False
    while spent < work and best.bound <= upper and not settled and not stop[0]:
        core = _core(problem, reduced_cost, usage)
        primal = np.concatenate([usage[core.set_ids], left_out])
        primal, dual = _round(core.problem, primal, np.append(price, rate), usual, spare, int(steps), stop)
        usage[core.set_ids], left_out = primal[: core.problem.sets], primal[core.problem.sets :]
        price, rate = dual[:-1], dual[-1]
        reduced_cost, bound = evaluate(problem, price, spare)
        if bound > best.bound:
            best = Prices(price, reduced_cost, bound, usage)
        settled = _ceiling(core.problem, primal, dual, usual, spare) <= best.bound * (1 + precision)
        step_work = core.problem.entries + 4 * core.problem.sets + 6 * problem.elements
        spent += int(steps) * step_work + 4 * problem.entries + 30 * problem.sets + 200_000
        steps = min(MOST_STEPS, steps * GROWTH)
    return replace(best, work=spent, settled=settled)


def _price_of_weight(problem: Problem, price: Floats, spare: float) -> float:
    """The price for its weight of the last element that is worth covering."""
    optional = problem.optional
    if not optional.any():
        return 0.0
    rates, weights = (price * problem.least)[optional] / problem.weight[optional], problem.weight[optional]
    order = np.argsort(-rates)
    return float(rates[order[min(len(order) - 1, int(np.searchsorted(weights[order].cumsum(), spare)))]])


def _core(problem: Problem, reduced_cost: Floats, usage: Floats) -> Part:
    size = CORE_SETS_PER_ELEMENT * problem.elements
    if problem.sets <= 2 * size:
        return Part.whole(problem)
    core = core_sets(problem, reduced_cost, CORE_SETS_PER_ELEMENT) | (usage > 0)
    core[np.argpartition(reduced_cost, size)[:size]] = True
    return only_sets(problem, ids(core))


def _round(
    problem: Problem, primal: Floats, dual: Floats, usual: Floats, spare: float, steps: int, stop: Flag
) -> tuple[Floats, Floats]:
    """For any positive sizes of the two sides, steps of "my size over what the other side sums to here" converge."""
    sets, optional = problem.sets, problem.optional
    weight, least = np.where(optional, problem.weight, 0), problem.least * optional
    in_use = float((problem.least / mean_amount(problem)).sum()) / max(1, problem.entries)
    sizes = primal + IDLE_USAGE * np.append(np.full(sets, min(1.0, 10 * in_use + 0.01)), np.ones(problem.elements))
    price_sizes = np.abs(dual[:-1]) + IDLE_PRICE * usual
    rate_size = dual[-1] + IDLE_PRICE * float(usual @ least) / max(1.0, weight.sum())
    pulls = np.concatenate([sum_by_set(problem, price_sizes), least * price_sizes + weight * rate_size])
    loads = np.append(sum_by_element(problem, sizes[:sets]) + least * sizes[sets:], weight @ sizes[sets:])
    sides = [
        Side(
            value.copy(),
            value,
            np.divide(size, total, np.zeros(len(size)), where=total > 0),
            np.zeros(len(size)),
            value.copy(),
        )
        for value, size, total in (
            (primal, sizes / BALANCE, pulls),
            (dual, np.append(price_sizes, rate_size) * BALANCE, loads),
        )
    ]
    _iterate(problem, sides[0], sides[1], float(spare), steps, stop)
    return sides[0].result, sides[1].result


def _ceiling(problem: Problem, primal: Floats, dual: Floats, usual: Floats, spare: float) -> float:
    """An estimate of the LP's value from above: the usage's cost, and twice the price of what it leaves unmet."""
    usage, left_out = primal[: problem.sets], primal[problem.sets :]
    given = sum_by_element(problem, usage) + problem.least * left_out
    unmet = np.maximum(problem.least - given, given - problem.most).clip(0)
    excess = max(0.0, float(np.where(problem.optional, problem.weight, 0) @ left_out) - spare)
    return float(problem.cost @ usage + unmet @ (np.abs(dual[:-1]) + IDLE_PRICE * usual) + excess * dual[-1])


@helper
def _advance(side: Side, i: int, result: float, pull: float) -> float:
    """Reflect through the step's result, and move part of the way back to the anchor. Returns the reflection."""
    reflected = 2 * result - side.value[i]
    side.result[i], side.value[i] = result, reflected + pull * (side.anchor[i] - reflected)
    return reflected


@kernel
def _iterate(problem: Problem, primal: Side, dual: Side, spare: float, steps: int, stop: Flag) -> None:
    sets, last, price, given = len(problem.cost), len(problem.least), dual.value, dual.reflected
    for step in range(steps):
        if is_raised(stop):
            break
        pull = 1 / (step + 2)
        for s in range(sets):
            reduced_cost = problem.cost[s]
            for i in entries_of(problem, s):
                reduced_cost -= price[problem.set_elements[i]] * amount(problem.set_amounts, i)
            usage = _advance(primal, s, min(1.0, max(0.0, primal.value[s] - primal.step[s] * reduced_cost)), pull)
            if usage != 0:
                for i in entries_of(problem, s):
                    given[problem.set_elements[i]] += usage * amount(problem.set_amounts, i)
        uncovered = 0.0
        for e in range(last):
            if problem.weight[e] < np.inf:
                reduced_cost = price[last] * problem.weight[e] - price[e] * problem.least[e]
                moved = primal.value[sets + e] - primal.step[sets + e] * reduced_cost
                left_out = _advance(primal, sets + e, min(1.0, max(0.0, moved)), pull)
                given[e] += left_out * problem.least[e]
                uncovered += left_out * problem.weight[e]
            moved = max(0.0, price[e] + dual.step[e] * (problem.least[e] - given[e]))
            if problem.most[e] < np.inf:
                moved += min(0.0, price[e] + dual.step[e] * (problem.most[e] - given[e]))
            _advance(dual, e, moved, pull)
            given[e] = 0.0
        _advance(dual, last, max(0.0, price[last] + dual.step[last] * (uncovered - spare)), pull)
