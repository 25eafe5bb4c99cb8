"""The way into the solver: settle what the question fixes, run an algorithm on the rest, and report."""

import math
import threading
import time
from dataclasses import replace

import numpy as np

from worker.solver import effort
from worker.solver.algorithms import plan_for, repair, run_algorithm
from worker.solver.auto.pipeline import Plan
from worker.solver.config import Answer, Config, Conflict, Improvement, Listed
from worker.solver.goals import Fullest, Goal, Selection, Several, SeveralCheapest, SeveralFullest
from worker.solver.model.formulation import Formulation
from worker.solver.questions.conflict import Inquiry
from worker.solver.questions.curve import Curve
from worker.solver.questions.several import list_answers
from worker.solver.run import Ending, Run
from worker.solver.setup import Setup
from worker.solver.stop import Stop
from worker.solver.tie_break import lower_the_cost

WORK_PER_ITERATION = 10_000  # For `auto`: about one step of a local search.
LONGEST_HORIZON_SECONDS = 600
CACHED_ELEMENTS = 50_000
TIE_BREAK_WORK = effort.SECOND // 3
LEAST_PATIENCE, MOST_PATIENCE, PATIENCE_PER_ENTRY = effort.SECOND, 2 * effort.SECOND, 200_000
BEST_OF_SEVERAL_SHARE, LAST_POINT_SHARE = 0.55, 0.12  # Of the horizon.


class Solver:
    """`solve` blocks. Meanwhile another thread may call `answer`, or raise `stop`."""

    def __init__(
        self, formulation: Formulation, config: Config, stop: Stop | None = None, started: float | None = None
    ) -> None:
        self.started = time.perf_counter() if started is None else started
        self.config, self.setup = config, Setup(formulation, config)
        goal = self.setup.goal_for(self.setup.part.problem, self.setup.spent, self.setup.part.lost)
        random = np.random.default_rng(config.seed)
        self.run = Run(goal, stop or Stop(), random, self._ending(), prunes=config.prune, observer=self._record)
        self.history: list[Improvement] = []
        self._initial: Selection | None = None  # The client's cover, repaired, if `max_gap` may make it the answer.
        self._several: Several | None = None
        self._curve: Curve | None = None
        self._cheapest: Goal | None = None  # Of the search for the same coverage at less cost.

    @property
    def revision(self) -> object:
        """It changes whenever `answer` does."""
        listed = self._several.listed if self._several else None
        return len(self.history), self.run.goal.bound, self._curve.revision if self._curve else 0, id(listed)

    def solve(self) -> Answer:
        run, limit = self.run, self.config.time_limit
        clock = threading.Timer((limit or 0) - self._elapsed, run.stop.request, ["time_limit"])
        if limit is not None:
            clock.start()
        try:
            reason = self._search()
            conflict = None if run.goal.best else self._explain()
        finally:
            clock.cancel()
        answer = self.answer()
        if self._keeps_initial(run.goal) and not answer.optimal:
            reason = "max_gap"
        return replace(answer, stop_reason=reason, conflict=conflict)

    def answer(self) -> Answer:
        """The best so far, in the client's numbering."""
        goal, history = self.run.goal, list(self.history)
        optimal = goal.proven  # Read first: the selection that it speaks of stays the best.
        best = goal.best
        if best is None:
            return Answer(None, None, None, optimal, None, [])
        lower_bound, most_covered = self._bounds(best, optimal)
        listed = self._listed(best, optimal)
        sets = listed[0].sets if self.config.solutions else best.sets

        if self._initial and self._keeps_initial(goal):
            optimal = optimal and goal.value(self._initial) == goal.value(best)
            sets, history = self._initial.sets, [step for step in history if step.phase == "initial"]
        if self.config.curve and self.config.budget is None:
            optimal = optimal and (self._cheapest or goal).proven
        return Answer(
            sets=self.setup.lift(sets),
            lower_bound=lower_bound,
            most_covered=most_covered,
            optimal=optimal,
            stop_reason=None,
            history=history,
            listed=[entry._replace(sets=self.setup.lift(entry.sets)) for entry in listed],
            list_proven=bool(self._several and self._several.proven),
        )

    def _bounds(self, best: Selection, optimal: bool) -> tuple[float | None, float | None]:
        """On the cost; and under a budget, on the weight that is covered."""
        goal = self.run.goal
        if self.config.budget is not None:
            fewest = best.uncovered if optimal else goal.bound
            return None, None if fewest is None else self.setup.covered_weight(fewest)
        of_cost = self._cheapest if isinstance(goal, Fullest) else goal
        if of_cost is None or of_cost.bound is None:
            return None, None
        return self.setup.spent + min(of_cost.bound, best.cost), None

    def _listed(self, best: Selection, optimal: bool) -> list[Listed]:
        if self._curve:
            return self._curve.listed(best, optimal and (self._cheapest or self.run.goal).proven)
        if self._several and self._several.listed:
            return [Listed(selection.sets) for selection in self._several.listed]
        return [Listed(best.sets)] if self.config.curve or self.config.solutions else []

    def _search(self) -> str:
        """Returns why it ended."""
        run, config = self.run, self.config
        plan = plan_for(config, self._horizon())
        if self.setup.part.lost == math.inf or run.goal.slack(0) < 0:
            run.goal.prove()
            return "optimal"
        if len(config.initial):
            repair(run, self.setup.initial())
            if config.max_gap is not None and not (config.solutions or config.curve):
                self._initial = run.goal.best
        if config.solutions:
            return self._list_answers(plan)
        if config.curve:
            return self._trace_curve(plan)
        run_algorithm(run, config, plan)
        self._break_the_tie()
        return run.reason or "completed"

    def _find_best(self, plan: Plan, share: float) -> None:
        """With a share of the work, and then ever more for as long as there is no answer at all."""
        run, work = self.run, int(share * plan.horizon)
        while True:
            first = run.first_part(work + 1)
            run_algorithm(first, self.config, replace(plan, horizon=work, ranking=[]))
            run.work += first.work
            if run.goal.best or run.should_stop():
                return
            work = 2 * work + 1

    def _break_the_tie(self) -> None:
        goal = self.run.goal
        if isinstance(goal, Fullest) and goal.best and goal.proven and self.config.algorithm != "greedy":
            self._cheapest = lower_the_cost(self.run, TIE_BREAK_WORK)

    def _list_answers(self, plan: Plan) -> str:
        run, config = self.run, self.config
        self._find_best(plan, BEST_OF_SEVERAL_SHARE)
        if not run.goal.best:
            return run.reason or "completed"
        self._break_the_tie()

        goal: Several = SeveralCheapest(run.problem, run.goal.spare)
        if config.budget is not None:
            goal = SeveralFullest(run.problem, config.budget, self.setup.spent)
            goal.fewest_uncovered = run.goal.bound or 0.0
        self._several = goal.begin(config.solutions or 1, self.setup.identity)
        ending = replace(run.ending, is_enough=lambda _: self._is_enough(run.goal) if goal.last else None)
        listing = Run(goal, run.stop, run.random, ending, observer=lambda found, phase: run.offer(found.sets, phase))
        listing.work = run.work
        listing.offer(run.best_sets, "initial")
        list_answers(listing, goal, plan)
        if goal.proven:
            run.goal.prove()
        return listing.reason or "completed"

    def _trace_curve(self, plan: Plan) -> str:
        run = self.run
        self._find_best(plan, LAST_POINT_SHARE)
        if isinstance(run.goal, Fullest) and run.goal.best:
            self._cheapest = lower_the_cost(run, max(TIE_BREAK_WORK, int(LAST_POINT_SHARE * plan.horizon)))
        if not run.goal.best:
            return run.reason or "completed"

        self._curve = Curve(self.setup.part.problem, self.config, self.setup.covers_something())
        reason = self._curve.trace(run, run.goal.best, plan)
        run.offer(self._curve.fullest(), "curve")
        is_last_proven = run.goal.proven and (self._cheapest or run.goal).proven
        if reason == "optimal" and not is_last_proven:
            return self._is_enough(run.goal) or "stalled"
        return reason

    def _explain(self) -> Conflict:
        setup, formulation = self.setup, self.setup.formulation
        inquiry = Inquiry(self.run, formulation.problem, setup.allowed, self.config.required, setup.goal_for)
        needed = None
        if self.config.max_sets is not None:
            pieces = formulation.pieces
            needed = inquiry.sets_needed(pieces.size if pieces else np.ones(formulation.problem.sets))
        rules = inquiry.smallest_conflict() if self.run.goal.proven else inquiry.unmet()
        return Conflict(*formulation.kinds_of(rules), needed)

    def _is_enough(self, goal: Goal) -> str | None:
        config, best = self.config, goal.best
        if best is None:
            return None
        if config.target_cost is not None and self.setup.spent + best.cost <= config.target_cost * (1 + 1e-15):
            return "target_cost"
        if not self._is_close(best, goal.bound):
            return None
        # The client's cover may yet come within the gap, unless it would not even if the best were optimal.
        if self._initial and not self._keeps_initial(goal) and self._is_close(self._initial, goal.value(best)):
            return None
        return "max_gap"

    def _keeps_initial(self, goal: Goal) -> bool:
        return self._initial is not None and self._is_close(self._initial, goal.bound)

    def _is_close(self, selection: Selection, bound: float | None) -> bool:
        """Whether its gap to this bound is within `max_gap`."""
        max_gap, setup = self.config.max_gap, self.setup
        if max_gap is None or bound is None:
            return False
        if isinstance(self.run.goal, Fullest):
            most = setup.covered_weight(bound)
            return most - setup.covered_weight(selection.uncovered) <= max_gap * most
        return selection.cost - bound <= max_gap * (setup.spent + selection.cost)

    def _ending(self) -> Ending:
        config, work, patience = self.config, math.inf, math.inf
        if config.algorithm == "auto" and config.iterations is not None:
            work = config.iterations * WORK_PER_ITERATION
        if config.stall:
            patience = min(MOST_PATIENCE, LEAST_PATIENCE + PATIENCE_PER_ENTRY * self.setup.formulation.problem.entries)
        return Ending(work, patience, self._is_enough)

    def _horizon(self) -> int:
        horizon = self.run.ending.work
        if horizon == math.inf:
            horizon = min(self.config.time_limit or math.inf, LONGEST_HORIZON_SECONDS) * effort.SECOND
        # Work is counted as if the arrays stayed in the cache. With many elements it takes up to three times as long.
        return int(horizon / min(3, max(1, self.setup.formulation.elements / CACHED_ELEMENTS)))

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self.started

    def _record(self, selection: Selection, phase: str) -> None:
        setup, goal = self.setup, self.run.goal
        bound = None
        if not isinstance(goal, Fullest) and goal.bound is not None:
            bound = setup.spent + min(goal.bound, selection.cost)
        covered, weight = setup.covered_elements(selection.sets), setup.covered_weight(selection.uncovered)
        self.history.append(
            Improvement(1000 * self._elapsed, setup.spent + selection.cost, covered, weight, bound, phase)
        )
