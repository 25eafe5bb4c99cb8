"""Good duals, from the LP relaxation. Each round of pdhg.py works on a core of sets that is chosen anew (Caprara,
Fischetti and Toth, 1999).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, kernel
from worker.solver.model.part import Part, only_sets
from worker.solver.model.problem import Problem, ids
from worker.solver.model.sums import mean_amount, sum_by_element
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.relaxation.duals import Duals, evaluate, first_duals
from worker.solver.relaxation.pdhg import STEP_SIZES, Relaxed, new_relaxed, run_round
from worker.solver.run import workload


class RoundParams(NamedTuple):
    precision: float = 2e-4  # How far below the LP the bound may stay. Each further digit takes as long as all before.
    first_steps: int = 25  # Rounds are short at first, while the core and the step sizes change fast...
    growth: float = 1.5  # ...and get longer, as the method converges faster in long ones...
    most_steps: int = 400  # ...up to a length at which the core is still renewed often.
    core: int = 5  # Sets for each element, as in the paper above.


PARAMS = RoundParams()


def find_duals(
    problem: Problem,
    upper: float,
    work: int,
    stop: Flag,
    *,
    start: Duals | None = None,
    spare: float = 0.0,
) -> Duals:
    """Raise the bound until it is near that of the LP or above `upper`, or the work is spent."""
    usual = first_duals(problem)
    dual = usual * (problem.least > 0)
    usage = np.zeros(problem.sets)
    left_out = np.zeros(problem.elements)
    if start:
        dual = np.where(problem.most < np.inf, start.by_element, start.by_element.clip(0))
        usage = start.usage.copy()
        left_out = uncovered_shares(problem, usage)
    rate = dual_of_weight(problem, dual, spare)
    reduced_cost, bound = evaluate(problem, dual, spare)
    best = Duals(dual, reduced_cost, bound, usage)
    spent = 0
    steps = float(PARAMS.first_steps)
    settled = False
    while spent < work and best.bound <= upper and not settled and not stop[0]:
        core = _core(problem, reduced_cost, usage)
        primal = np.concatenate([usage[core.set_ids], left_out])
        primal, all_duals = _round(core.problem, primal, np.append(dual, rate), usual, spare, int(steps), stop)
        usage[core.set_ids] = primal[: core.problem.sets]
        left_out = primal[core.problem.sets :]
        dual = all_duals[:-1]
        rate = all_duals[-1]
        reduced_cost, bound = evaluate(problem, dual, spare)
        if bound > best.bound:
            best = Duals(dual, reduced_cost, bound, usage)
        settled = _ceiling(core.problem, primal, all_duals, usual, spare) <= best.bound * (1 + PARAMS.precision)
        step_work = core.problem.entries + 4 * core.problem.sets + 6 * problem.elements
        spent += int(steps) * step_work + 4 * problem.entries + 30 * problem.sets + 2 * workload.CALL
        steps = min(PARAMS.most_steps, steps * PARAMS.growth)
    return replace(best, work=spent, settled=settled)


def uncovered_shares(problem: Problem, usage: Floats) -> Floats:
    """For each optional element, the share of its demand that this usage leaves unmet."""
    return (1 - sum_by_element(problem, usage) / problem.least.clip(1)).clip(0) * problem.optional


def dual_of_weight(problem: Problem, dual: Floats, spare: float) -> float:
    """The dual for its weight of the last element that is worth covering."""
    optional = problem.optional
    if not optional.any():
        return 0.0
    rates = (dual * problem.least)[optional] / problem.weight[optional]
    weights = problem.weight[optional]
    order = np.argsort(-rates)
    return float(rates[order[min(len(order) - 1, int(np.searchsorted(weights[order].cumsum(), spare)))]])


def _core(problem: Problem, reduced_cost: Floats, usage: Floats) -> Part:
    """Cut out the sets of lowest reduced cost and those in use, unless that would be most of them."""
    size = PARAMS.core * problem.elements
    if problem.sets <= 2 * size:
        return Part.whole(problem)
    core = core_sets(problem, reduced_cost, PARAMS.core) | (usage > 0)
    core[np.argpartition(reduced_cost, size)[:size]] = True
    return only_sets(problem, ids(core))


def _round(
    problem: Problem, primal: Floats, all_duals: Floats, usual: Floats, spare: float, steps: int, stop: Flag
) -> tuple[Floats, Floats]:
    """Run one round from these values. Returns the new usage and duals."""
    relaxed = new_relaxed(problem)
    relaxed.primal.result[:] = primal
    relaxed.dual.result[:] = all_duals
    relaxed.usual[:] = usual
    in_use = float((problem.least / mean_amount(problem)).sum()) / max(1, problem.entries)
    _run_round(problem, relaxed, in_use, float(spare), steps, stop)
    return relaxed.primal.result, relaxed.dual.result


@kernel
def _run_round(problem: Problem, relaxed: Relaxed, in_use: float, spare: float, steps: int, stop: Flag) -> None:
    run_round(problem, len(problem.cost), len(problem.least), relaxed, in_use, spare, steps, stop)


def _ceiling(problem: Problem, primal: Floats, all_duals: Floats, usual: Floats, spare: float) -> float:
    """Estimate the LP's value from above: the usage's cost, and the duals of what it leaves unmet."""
    usage = primal[: problem.sets]
    left_out = primal[problem.sets :]
    given = sum_by_element(problem, usage) + problem.least * left_out
    unmet = np.maximum(problem.least - given, given - problem.most).clip(0)
    excess = max(0.0, float(np.where(problem.optional, problem.weight, 0) @ left_out) - spare)
    return float(
        problem.cost @ usage + unmet @ (np.abs(all_duals[:-1]) + STEP_SIZES.idle_dual * usual) + excess * all_duals[-1]
    )
