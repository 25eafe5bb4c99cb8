"""The way into the solver: settle what the question fixes, run an algorithm on the rest, and report."""

import math
import threading
import time
from dataclasses import fields, replace

import numpy as np

from worker.solver import stopping
from worker.solver.auto.pipeline import GUIDED_CLIMB, auto, exact
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Answer, Config
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import prune
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, cost_of, ids, mask_of
from worker.solver.paper import tabu
from worker.solver.paper.big_greedy import big_greedy
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.paper.wfc import Wfc
from worker.solver.run import Goal, Run, Stop

WORK_PER_SECOND = 750_000_000
WORK_PER_ITERATION = 10_000  # For `auto`: about one step of a local search.
LONGEST_HORIZON_SECONDS = 600
CACHED_ELEMENTS = 50_000
ECONOMY_WORK = WORK_PER_SECOND // 3


class Solver:
    """`solve` blocks. Meanwhile another thread may call `answer`, or raise `stop`."""

    def __init__(
        self, problem: Problem, config: Config, stop: Stop | None = None, started: float | None = None
    ) -> None:
        self.problem, self.config = problem, config
        started = time.perf_counter() if started is None else started
        allowed = ~mask_of(config.forbidden, problem.sets)
        # Free sets can do no harm, so the algorithms see only positive costs. Unneeded ones leave again at the end.
        self.free = ids(allowed & (problem.cost == 0) & ~mask_of(config.required, problem.sets))
        self.part = cut(problem, allowed, taken=np.concatenate([config.required, self.free]))
        self.coverable = problem.elements - self.part.lost
        spare = 0 if config.need is None else self.coverable - config.need
        goal = Goal(spare, math.inf if config.budget is None else config.budget, cost_of(problem, config.required))
        rules, stop = self._rules(), stop or Stop()
        self.run = Run(self.part.problem, goal, rules, stop, seed=config.seed, prunes=config.prune, started=started)

    def solve(self) -> Answer:
        run, limit = self.run, self.config.time_limit
        clock = threading.Timer((limit or 0) - run.elapsed, run.stop.request, ["time_limit"])
        if limit is not None:
            clock.start()
        try:
            self._run_algorithm()
            if run.budgeted and run.optimal and self.config.algorithm != "greedy":
                self._economise()
        finally:
            clock.cancel()
        run.stop.request("optimal" if run.optimal else "completed")
        answer = self.answer(final=True)
        assert answer
        return answer

    def answer(self, final: bool = False) -> Answer | None:
        """The best so far, in the problem's own numbering. None before the first selection."""
        run = self.run
        optimal = run.optimal  # Read first: the selection that it speaks of stays the best.
        if (best := run.best) is None:
            return None
        needed = np.concatenate([self.config.required, self.part.set_ids[best.sets]])
        if len(self.free):
            spare = 0 if run.budgeted else run.goal.spare - best.uncovered
            needed = prune(self.problem, np.concatenate([needed, self.free]), spare, keep=needed)

        def total(bound: float | None) -> float | None:
            return None if bound is None else run.total(min(bound, best.cost))

        fewest_uncovered = best.uncovered if optimal else run.fewest_uncovered
        history = [
            step._replace(
                cost=run.total(step.cost),
                uncovered=step.uncovered + self.part.lost,
                lower_bound=total(step.lower_bound),
            )
            for step in run.history
        ]
        return Answer(
            sets=np.sort(needed),
            lower_bound=total(run.lower_bound),
            most_covered=self.coverable - fewest_uncovered if run.budgeted and fewest_uncovered is not None else None,
            optimal=optimal,
            stop_reason=run.stop.reason if final else None,
            history=history,
        )

    def _economise(self) -> None:
        """The most elements for the budget are proven. Spend a moment on covering as many for less."""
        run = self.run
        if not len(run.incumbent.sets):
            return
        rules = [
            stopping.proven,
            stopping.work_limit(ECONOMY_WORK),
            stopping.time_limit(self.config.time_limit or math.inf),
        ]
        goal = Goal(spare=run.incumbent.uncovered)
        cheaper = Run(run.problem, goal, rules, Stop(), seed=self.config.seed, prunes=True, started=run.started)
        cheaper.offer(run.incumbent.sets, "initial")
        auto(cheaper, GUIDED_CLIMB, ECONOMY_WORK)
        run.offer(cheaper.incumbent.sets, "economy")

    def _rules(self) -> list[stopping.Rule]:
        config = self.config
        rules: list[stopping.Rule] = [stopping.proven]
        if config.target_cost is not None:
            rules.append(stopping.target_cost(config.target_cost))
        if config.algorithm == "auto" and config.iterations is not None:
            rules.append(stopping.work_limit(config.iterations * WORK_PER_ITERATION))
        if config.stall:
            rules.append(stopping.stall(min(2 * WORK_PER_SECOND, WORK_PER_SECOND + 20_000 * self.problem.entries)))
        if config.time_limit is not None:
            rules.append(stopping.time_limit(config.time_limit))
        return rules

    def _horizon(self) -> int:
        horizon = min(self.config.time_limit or math.inf, LONGEST_HORIZON_SECONDS) * WORK_PER_SECOND
        if self.config.algorithm == "auto" and self.config.iterations is not None:
            horizon = self.config.iterations * WORK_PER_ITERATION
        # Work is counted as if the arrays stayed in the cache. With many elements it takes up to three times as long.
        return int(horizon / np.clip(self.problem.elements / CACHED_ELEMENTS, 1, 3))

    def _climb(self, defaults: Climb) -> Climb:
        given = {field.name: getattr(self.config, field.name) for field in fields(Climb)}
        return replace(defaults, **{name: value for name, value in given.items() if value is not None})

    def _greedy(self, start: Ids, phase: str) -> None:
        run = self.run
        need = run.problem.elements - run.goal.spare
        run.offer(greedy(run.problem, start, need, run.budget), phase)

    def _run_algorithm(self) -> None:
        run, config, problem = self.run, self.config, self.part.problem
        algorithm, initial = config.algorithm, self.part.project(config.initial)
        if problem.elements <= run.goal.spare:
            run.offer(NO_IDS, "reductions")
            run.prove()
            return
        if len(initial):
            self._greedy(initial[np.cumsum(problem.cost[initial]) <= run.budget], "initial")
        if algorithm in ("auto", "exact", "greedy", "tabu"):
            self._greedy(NO_IDS, "greedy")
            if run.best is None:  # Greedy's running total passed the budget by a rounding error.
                run.offer(NO_IDS, "greedy")
        if algorithm == "auto":
            auto(run, self._climb(GUIDED_CLIMB), self._horizon(), config.without)
        elif algorithm == "exact":
            exact(run, self._horizon(), config.iterations)
        elif algorithm == "big-greedy":
            run.offer(big_greedy(problem, config.step_size, run.stop.flag), algorithm)
        elif algorithm == "wfc":
            wfc = Wfc(problem, config.conflict_exponent or 1.0)
            exponent = 1.0 if config.entropy_exponent is None else config.entropy_exponent
            run.offer(wfc.cover(exponent, run.random, run.stop.flag), algorithm)
        elif algorithm in ("wfc-hc", "wfc-hc-tabu"):
            climb = self._climb(Climb())
            hill_climb(run, Wfc(problem, climb.conflict_exponent), climb)
        if algorithm in ("tabu", "wfc-hc-tabu"):
            steps = config.iterations if algorithm == "tabu" and config.iterations is not None else tabu.ITERATIONS
            tabu.tabu(run, steps, tabu.TABU_LENGTH if config.tabu_length is None else config.tabu_length)
