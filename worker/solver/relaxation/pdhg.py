"""One round of a primal-dual first-order method on the LP relaxation.

The steps are those of Chambolle and Pock, reflected and anchored as in Halpern's iteration (Lu and Yang, 2024). A round
scales its steps to the values so far, so that sets which are not in use hardly slow the duals down. Only the first
`sets` and `elements` of the problem count.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, helper, is_raised
from worker.solver.model.problem import Problem, amount, entries_of


class StepSizeParams(NamedTuple):
    """The values brought the bounds of the plain suites nearest to their LPs for a given work."""

    idle_usage: float = 0.15  # A usage of 0 takes steps as if it were this share of a usual one, or it could not move.
    idle_dual: float = 0.5  # The same for a dual.
    balance: float = 0.6  # Steps of the duals are this much shorter, and those of the usage longer.
    usage_factor: float = 10  # A usual usage is this many times the share of the sets that an answer has...
    least_usage: float = 0.01  # ...and this much more, so that it is never 0.


STEP_SIZES = StepSizeParams()


class Iterate(NamedTuple):
    result: Floats  # A round starts from it, and leaves its outcome here.
    value: Floats
    anchor: Floats
    step: Floats


class Relaxed(NamedTuple):
    primal: Iterate  # The usage of each set, and then of leaving each element uncovered.
    dual: Iterate  # The dual of each element, and last that of weight.
    usual: Floats  # The size that each dual is likely to have.
    given: Floats  # Zero between uses.


def new_relaxed(problem: Problem) -> Relaxed:
    primal = Iterate(*np.zeros((4, problem.sets + problem.elements)))
    dual = Iterate(*np.zeros((4, problem.elements + 1)))
    return Relaxed(primal, dual, np.zeros(problem.elements), np.zeros(problem.elements))


@helper
def run_round(
    problem: Problem, sets: int, elements: int, relaxed: Relaxed, in_use: float, spare: float, steps: int, stop: Flag
) -> None:
    """Take this many steps. `in_use` is about the share of the sets that an answer has."""
    usual_usage = STEP_SIZES.usage_factor * in_use + STEP_SIZES.least_usage
    _choose_steps(problem, sets, elements, relaxed, STEP_SIZES.idle_usage * min(1.0, usual_usage))
    for step in range(steps):
        if is_raised(stop):
            return
        pull = 1 / (step + 2)
        _move_usage(problem, sets, relaxed, pull)
        _move_duals(problem, sets, elements, relaxed, spare, pull)


@helper
def _begin(side: Iterate, i: int, size: float, pressure: float) -> None:
    """Anchor one variable, and set its step.

    For any positive sizes of the two sides, steps of "my size over what the other side sums to here" converge.
    """
    side.value[i] = side.anchor[i] = side.result[i]
    if pressure > 0:
        side.step[i] = size / pressure
    else:
        side.step[i] = 0.0


@helper
def _choose_steps(problem: Problem, sets: int, elements: int, relaxed: Relaxed, idle_usage: float) -> None:
    """Scale the step of each variable to the values so far."""
    primal = relaxed.primal
    dual = relaxed.dual
    load = relaxed.given
    dual_size = dual.value  # Until the duals' own steps are chosen.
    usual_earnings = 0.0
    optional_weight = 0.0
    weight_load = 0.0
    for e in range(elements):
        dual_size[e] = abs(dual.result[e]) + STEP_SIZES.idle_dual * relaxed.usual[e]
        if problem.weight[e] < np.inf:
            usual_earnings += relaxed.usual[e] * problem.least[e]
            optional_weight += problem.weight[e]
    rate_size = dual.result[elements] + STEP_SIZES.idle_dual * usual_earnings / max(1.0, optional_weight)

    for s in range(sets):
        size = primal.result[s] + idle_usage
        pressure = 0.0
        for i in entries_of(problem, s):
            pressure += dual_size[problem.set_elements[i]] * amount(problem.set_amounts, i)
            load[problem.set_elements[i]] += size * amount(problem.set_amounts, i)
        _begin(primal, s, size / STEP_SIZES.balance, pressure)
    for e in range(elements):
        if problem.weight[e] < np.inf:
            size = primal.result[sets + e] + STEP_SIZES.idle_usage
            _begin(
                primal,
                sets + e,
                size / STEP_SIZES.balance,
                problem.least[e] * dual_size[e] + problem.weight[e] * rate_size,
            )
            load[e] += problem.least[e] * size
            weight_load += problem.weight[e] * size
        _begin(dual, e, dual_size[e] * STEP_SIZES.balance, load[e])
        load[e] = 0.0
    _begin(dual, elements, rate_size * STEP_SIZES.balance, weight_load)


@helper
def _advance(side: Iterate, i: int, result: float, pull: float) -> float:
    """Reflect through the step's result, and move part of the way back to the anchor. Returns the reflection."""
    reflected = 2 * result - side.value[i]
    side.result[i] = result
    side.value[i] = reflected + pull * (side.anchor[i] - reflected)
    return reflected


@helper
def _move_usage(problem: Problem, sets: int, relaxed: Relaxed, pull: float) -> None:
    primal = relaxed.primal
    duals = relaxed.dual.value
    for s in range(sets):
        reduced_cost = problem.cost[s]
        for i in entries_of(problem, s):
            reduced_cost -= duals[problem.set_elements[i]] * amount(problem.set_amounts, i)
        usage = _advance(primal, s, min(1.0, max(0.0, primal.value[s] - primal.step[s] * reduced_cost)), pull)
        if usage != 0:
            for i in entries_of(problem, s):
                relaxed.given[problem.set_elements[i]] += usage * amount(problem.set_amounts, i)


@helper
def _move_duals(problem: Problem, sets: int, elements: int, relaxed: Relaxed, spare: float, pull: float) -> None:
    primal = relaxed.primal
    dual = relaxed.dual
    given = relaxed.given
    duals = dual.value
    rate = dual.value[elements]
    uncovered = 0.0
    for e in range(elements):
        if problem.weight[e] < np.inf:
            reduced_cost = rate * problem.weight[e] - duals[e] * problem.least[e]
            moved = primal.value[sets + e] - primal.step[sets + e] * reduced_cost
            left_out = _advance(primal, sets + e, min(1.0, max(0.0, moved)), pull)
            given[e] += left_out * problem.least[e]
            uncovered += left_out * problem.weight[e]
        moved = max(0.0, duals[e] + dual.step[e] * (problem.least[e] - given[e]))
        if problem.most[e] < np.inf:
            moved += min(0.0, duals[e] + dual.step[e] * (problem.most[e] - given[e]))
        _advance(dual, e, moved, pull)
        given[e] = 0.0
    _advance(dual, elements, max(0.0, rate + dual.step[elements] * (uncovered - spare)), pull)
