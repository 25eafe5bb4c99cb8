"""Run the algorithm that a client named."""

import math
from dataclasses import fields, replace

from worker.solver.auto.pipeline import Plan, exact, wfc_alone
from worker.solver.auto.restarts import GUIDED_CLIMB
from worker.solver.auto.team import solve_together
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Config
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import trim
from worker.solver.paper import tabu
from worker.solver.paper.big_greedy import big_greedy
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.paper.wfc import Wfc
from worker.solver.run import Run

LEAST_HIGHS_SECONDS, HIGHS_SHARE = 3.0, 0.15  # For one step of HiGHS, of the time limit.


def plan_for(config: Config, horizon: int) -> Plan:
    by_clock = config.time_limit is not None and config.iterations is None
    seconds = max(LEAST_HIGHS_SECONDS, HIGHS_SHARE * (config.time_limit or 0)) if by_clock else math.inf
    return Plan(horizon, _climb(config, GUIDED_CLIMB), config.without, seconds)


def run_algorithm(run: Run, config: Config, plan: Plan) -> None:
    algorithm, problem = config.algorithm, run.problem
    is_nothing_asked = not problem.weight[problem.least > 0].sum() > run.goal.slack(0)
    if is_nothing_asked:
        run.offer(NO_IDS, "reductions")
        run.goal.prove()
        return
    is_printed = algorithm not in ("wfc", "wfc-hc") or (problem.plain and run.goal.budget == math.inf)
    if algorithm in ("auto", "exact", "greedy", "tabu") or not is_printed:
        _greedy(run, NO_IDS, "greedy")
        if run.goal.best is None and run.goal.budget < math.inf:  # Greedy's total may pass the budget by rounding.
            run.offer(NO_IDS, "greedy")

    if algorithm == "auto":
        solve_together(run, plan, config.threads)
    elif algorithm == "exact":
        exact(run, plan, config.iterations)
    elif is_printed:
        _run_as_printed(run, config)
    elif algorithm == "wfc":
        wfc_alone(run, plan, passes=1)
    else:
        wfc_alone(run, plan, passes=1 + plan.climb.iterations)


def repair(run: Run, initial: Ids) -> None:
    """Offer a client's cover, and that cover with its gaps filled and within the budget."""
    run.offer(initial, "initial")
    if run.goal.budget < math.inf:
        initial = trim(run.problem, initial, run.goal.budget)
    _greedy(run, initial, "initial")


def _run_as_printed(run: Run, config: Config) -> None:
    algorithm, problem = config.algorithm, run.problem
    if algorithm == "big-greedy":
        run.offer(big_greedy(problem, config.step_size, run.stop.flag), algorithm)
    elif algorithm == "wfc":
        wfc = Wfc(problem, config.conflict_exponent or 1.0)
        exponent = 1.0 if config.entropy_exponent is None else config.entropy_exponent
        run.offer(wfc.cover(exponent, run.random, run.stop.flag), algorithm)
    elif algorithm in ("wfc-hc", "wfc-hc-tabu"):
        climb = _climb(config, Climb())
        hill_climb(run, Wfc(problem, climb.conflict_exponent), climb)
    if algorithm in ("tabu", "wfc-hc-tabu"):
        steps = config.iterations if algorithm == "tabu" and config.iterations is not None else tabu.ITERATIONS
        tabu.tabu(run, steps, tabu.TABU_LENGTH if config.tabu_length is None else config.tabu_length)


def _greedy(run: Run, start: Ids, phase: str) -> None:
    run.offer(greedy(run.problem, start, run.goal.slack(0), run.goal.budget), phase)


def _climb(config: Config, defaults: Climb) -> Climb:
    given = {field.name: getattr(config, field.name) for field in fields(Climb)}
    return replace(defaults, **{name: value for name, value in given.items() if value is not None})
