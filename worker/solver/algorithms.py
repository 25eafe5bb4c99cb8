"""Run the algorithm that a client named, with the work that its options allow."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from worker.solver.auto.pipeline import Plan, exact, wfc_alone
from worker.solver.auto.strategies.restarts import GUIDED_CLIMB
from worker.solver.auto.team import solve_together
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import trim
from worker.solver.model.problem import Problem
from worker.solver.paper.big_greedy import big_greedy
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.paper.tabu import tabu
from worker.solver.paper.wfc import Wfc
from worker.solver.questions.question import Effort
from worker.solver.run import workload
from worker.solver.run.goals import Goal
from worker.solver.run.run import Ending, Run


@dataclass(frozen=True)
class EffortParams:
    work_per_iteration: int = 10_000  # For `auto`: about one step of a local search.
    longest_horizon_seconds: float = 600  # Stages take shares of the horizon, and none should take many minutes.
    cached_elements: int = 50_000  # Work is counted as if the arrays stayed in the cache. With more elements...
    most_slowdown: float = 3  # ...it takes up to this many times as long.
    least_patience: int = workload.SECOND  # Without a time limit, a job should feel prompt...
    patience_per_entry: int = 200_000  # ...but a step takes longer on a large problem...
    most_patience: int = 2 * workload.SECOND  # ...and several stalls must fit into the 10 s that it has.
    least_highs_seconds: float = 3.0  # One step of HiGHS, such as its first LP, may take this long...
    highs_share: float = 0.15  # ...or this share of the time limit, since nothing else runs meanwhile.


PARAMS = EffortParams()


def ending_for(effort: Effort, problem: Problem, is_enough: Callable[[Goal], str | None]) -> Ending:
    """Work out when a run ends without a proof."""
    work = math.inf
    patience = math.inf
    if effort.algorithm == "auto" and effort.iterations is not None:
        work = effort.iterations * PARAMS.work_per_iteration
    if effort.stall:
        patience = min(PARAMS.most_patience, PARAMS.least_patience + PARAMS.patience_per_entry * problem.entries)
    return Ending(work, patience, is_enough)


def plan_for(effort: Effort, problem: Problem, ending: Ending) -> Plan:
    """Work out how much work the run expects, and with which parameters it searches."""
    horizon = ending.work
    highs_seconds = math.inf
    if horizon == math.inf:
        horizon = min(effort.time_limit or math.inf, PARAMS.longest_horizon_seconds) * workload.SECOND
    if effort.time_limit is not None and effort.iterations is None:
        highs_seconds = max(PARAMS.least_highs_seconds, PARAMS.highs_share * effort.time_limit)
    slowdown = min(PARAMS.most_slowdown, max(1, problem.elements / PARAMS.cached_elements))
    return Plan(
        horizon=int(horizon / slowdown),
        climb=_climb(effort, Climb()),
        guided_climb=_climb(effort, GUIDED_CLIMB),
        without=effort.without,
        highs_seconds=highs_seconds,
    )


def run_algorithm(run: Run, effort: Effort, plan: Plan) -> None:
    """Build a first selection, and improve it if the algorithm goes further."""
    problem = run.problem
    asked_weight = problem.weight[problem.least > 0].sum()
    if not asked_weight > run.goal.slack(0):
        run.offer(NO_IDS, "reductions")
        run.goal.prove()
        return

    _construct(run, effort, plan)
    if effort.algorithm == "auto":
        solve_together(run, plan, effort.threads)
    elif effort.algorithm == "exact":
        exact(run, plan, effort.iterations)
    elif effort.algorithm == "tabu":
        tabu(run, effort.iterations, effort.tabu_length)
    elif effort.algorithm == "wfc-hc-tabu":  # Its iterations are those of the climb.
        tabu(run, None, effort.tabu_length)


def repair(run: Run, initial: Ids) -> None:
    """Offer a client's cover, and that cover with its gaps filled and within the budget."""
    run.offer(initial, "initial")
    if run.goal.budget < math.inf:
        initial = trim(run.problem, initial, run.goal.budget)
    _greedy(run, initial, "initial")


def _construct(run: Run, effort: Effort, plan: Plan) -> None:
    algorithm = effort.algorithm
    has_budget = run.goal.budget < math.inf
    is_the_papers_question = run.problem.plain and not has_budget
    if algorithm in ("big-greedy", "wfc-hc-tabu") or (algorithm in ("wfc", "wfc-hc") and is_the_papers_question):
        _construct_as_the_paper_does(run, effort, plan.climb)
        return

    _greedy(run, NO_IDS, "greedy")
    if has_budget and run.goal.best is None:  # Greedy's total may pass the budget by rounding.
        run.offer(NO_IDS, "greedy")
    if algorithm == "wfc":
        wfc_alone(run, plan, passes=1)
    elif algorithm == "wfc-hc":
        wfc_alone(run, plan, passes=1 + plan.climb.iterations)


def _construct_as_the_paper_does(run: Run, effort: Effort, climb: Climb) -> None:
    if effort.algorithm == "big-greedy":
        run.offer(big_greedy(run.problem, effort.step_size, run.stop.flag), "big-greedy")
    elif effort.algorithm == "wfc":
        wfc = Wfc(run.problem, effort.conflict_exponent or 1.0)
        if effort.entropy_exponent is None:
            exponent = 1.0
        else:
            exponent = effort.entropy_exponent
        run.offer(wfc.cover(exponent, run.random, run.stop.flag), "wfc")
    else:
        hill_climb(run, Wfc(run.problem, climb.conflict_exponent), climb)


def _greedy(run: Run, start: Ids, phase: str) -> None:
    run.offer(greedy(run.problem, start, run.goal.slack(0), run.goal.budget), phase)


def _climb(effort: Effort, defaults: Climb) -> Climb:
    """Override the defaults with the parameters that the client gave."""
    given = {field.name: getattr(effort, field.name) for field in fields(Climb)}
    return replace(defaults, **{name: value for name, value in given.items() if value is not None})
