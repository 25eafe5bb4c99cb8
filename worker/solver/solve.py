"""The way into the solver: settle what the question fixes, run an algorithm on the rest, and report."""

import math
import threading
import time
from dataclasses import replace

import numpy as np

from worker.solver import effort
from worker.solver.algorithms import plan_for, run_algorithm
from worker.solver.auto.pipeline import Plan
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Answer, Config, Conflict, Improvement, Listed
from worker.solver.construct.prune import prune
from worker.solver.goals import Cheapest, Fullest, Goal, Selection, Several
from worker.solver.model.formulation import Formulation, hardened
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, cost_of, ids, mask_of
from worker.solver.model.sums import given_by, uncovered_by
from worker.solver.questions.conflict import Inquiry
from worker.solver.questions.curve import Curve
from worker.solver.questions.several import list_answers
from worker.solver.run import Ending, Run
from worker.solver.stop import Stop
from worker.solver.tie_break import lower_the_cost

WORK_PER_ITERATION = 10_000  # For `auto`: about one step of a local search.
LONGEST_HORIZON_SECONDS = 600
CACHED_ELEMENTS = 50_000
ECONOMY_WORK = effort.SECOND // 3
PATIENCE = 2 * effort.SECOND
FIRST_SHARE = {"solutions": 0.55, "curve": 0.12}  # Of the horizon, for the best answer or the last point.


class Solver:
    """`solve` blocks. Meanwhile another thread may call `answer`, or raise `stop`."""

    def __init__(
        self, formulation: Formulation, config: Config, stop: Stop | None = None, started: float | None = None
    ) -> None:
        self.formulation, self.config, problem = formulation, config, formulation.problem
        self.started = time.perf_counter() if started is None else started
        self.spent, required = cost_of(problem, config.required), mask_of(config.required, problem.sets)
        affordable = math.inf if config.budget is None else config.budget * (1 + 1e-9) - self.spent
        self.allowed = ~mask_of(config.forbidden, problem.sets) & (problem.cost <= affordable)
        # Where free sets can do no harm they are taken, and the unneeded ones leave again at the end.
        harmless = not problem.limited and not config.solutions
        self.free = ids(self.allowed & (problem.cost == 0) & ~required) if harmless else NO_IDS
        self.part = cut(problem, self.allowed, taken=np.concatenate([config.required, self.free]))
        goal = self._goal(self.part.problem, self.spent, self.part.lost)
        random, stop = np.random.default_rng(config.seed), stop or Stop()
        self.run = Run(goal, stop, random, self._ending(), prunes=config.prune, observer=self._record)
        self.history: list[Improvement] = []
        self._several: Several | None = None
        self._curve: Curve | None = None
        self._cheapest: Goal | None = None  # Of the search for the same coverage at less cost.

    @property
    def revision(self) -> object:
        """It changes whenever `answer` does."""
        several = self._several and self._several.listed
        return len(self.history), self.run.goal.bound, self._curve and self._curve.revision, id(several)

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
        return replace(self.answer(), stop_reason=reason, conflict=conflict)

    def answer(self) -> Answer:
        """The best so far, in the problem's own numbering."""
        config, goal, several = self.config, self.run.goal, self._several
        optimal = goal.proven  # Read first: the selection that it speaks of stays the best.
        if (best := goal.best) is None:
            return Answer(None, None, None, optimal, None, [])
        cost_goal, most_covered = goal, None
        if isinstance(goal, Fullest):
            cost_goal, fewest = self._cheapest or goal, best.uncovered if optimal else goal.bound
            if config.budget is not None and fewest is not None:
                most_covered = (self.formulation.total_weight - self.part.lost - fewest) / self.formulation.weight_scale
        bound = None if isinstance(cost_goal, Fullest) else cost_goal.bound
        listed = [Listed(selection.sets) for selection in several.listed] if several else []
        if config.curve:
            listed = self._curve.listed(best, optimal and cost_goal.proven) if self._curve else [Listed(best.sets)]
            optimal = optimal and (config.budget is not None or cost_goal.proven)
        elif config.solutions:
            listed = listed or [Listed(best.sets)]
            best = best._replace(sets=listed[0].sets)
        return Answer(
            sets=self._lift(best.sets),
            lower_bound=None if bound is None else self.spent + min(bound, best.cost),
            most_covered=most_covered,
            optimal=optimal,
            stop_reason=None,
            history=list(self.history),
            listed=[entry._replace(sets=self._lift(entry.sets)) for entry in listed],
            list_proven=bool(several and several.proven),
        )

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self.started

    def _search(self) -> str:
        """Returns why it ended."""
        run, config, ending = self.run, self.config, self.run.ending
        plan = first_plan = plan_for(config, self._horizon())
        if self.part.lost == math.inf or run.goal.slack(0) < 0:
            run.goal.prove()
            return "optimal"
        if share := sum(share for option, share in FIRST_SHARE.items() if getattr(config, option)):
            first_plan = replace(plan, horizon=int(share * plan.horizon), ranking=[])
        while True:
            if share:  # It goes on for as long as there is no answer at all.
                run.ending = replace(ending, work=min(ending.work, run.work + first_plan.horizon + 1))
            run_algorithm(run, config, self.part.project(config.initial), first_plan)
            reason, run.ending = run.reason or "completed", ending
            if not share or run.goal.best or run.should_stop():
                break
            first_plan = replace(first_plan, horizon=2 * first_plan.horizon)
        if not run.goal.best:
            return reason
        if isinstance(run.goal, Fullest) and config.algorithm != "greedy" and (run.goal.proven or config.curve):
            self._cheapest = lower_the_cost(run, max(ECONOMY_WORK, first_plan.horizon if config.curve else 0))
        if config.solutions:
            return self._list_answers(plan)
        return self._trace_curve(plan) if config.curve else reason

    def _list_answers(self, plan: Plan) -> str:
        run = self.run
        goal = self._several = Several(run.problem, run.goal.spare, self.config.solutions or 1)
        listing = Run(
            goal, run.stop, run.random, run.ending, observer=lambda found, phase: run.offer(found.sets, phase)
        )
        listing.work = listing.improved_at = run.work
        listing.offer(run.best_sets, "initial")
        list_answers(listing, goal, plan)
        if goal.proven:
            run.goal.prove()
        return listing.reason or "completed"

    def _trace_curve(self, plan: Plan) -> str:
        run, config, problem = self.run, self.config, self.part.problem
        covered_at_first = problem.weight[problem.optional].sum() + self.part.lost < self.formulation.total_weight
        curve = self._curve = Curve(problem, config.curve or 2, bool(covered_at_first))
        assert run.goal.best
        reason = curve.trace(run, run.goal.best, plan, config.threads, patient=not config.stall)
        run.offer(curve.fullest(), "curve")
        return (
            "stalled"
            if reason == "optimal" and not (run.goal.proven and (self._cheapest or run.goal).proven)
            else reason
        )

    def _explain(self) -> Conflict:
        problem = self.formulation.problem
        inquiry = Inquiry(self.run, problem, self.allowed, self.config.required, self._goal)
        limits_all = problem.elements > self.formulation.elements and problem.degrees[-1] == problem.sets
        return (
            inquiry.conflict(problem.elements - 1 if limits_all else None) if self.run.goal.proven else inquiry.unmet()
        )

    def _goal(self, problem: Problem, spent: float, lost: float) -> Goal:
        config = self.config
        if config.budget is not None:
            return Fullest(problem, config.budget, spent)
        if config.curve and self.formulation.problem.limited and not config.needs_share:  # It may not cover everything.
            return Fullest(problem, float(problem.cost.sum()) * (1 + 1e-9))
        spare = 0.0 if config.need is None else self.formulation.spare_for(config.need) - lost
        return Cheapest(hardened(problem, spare), spare)

    def _ending(self) -> Ending:
        config = self.config
        counts_work = config.algorithm == "auto" and config.iterations is not None
        return Ending(
            work=(config.iterations or 0) * WORK_PER_ITERATION if counts_work else math.inf,
            target_cost=-math.inf if config.target_cost is None else config.target_cost * (1 + 1e-15) - self.spent,
            patience=min(PATIENCE, PATIENCE // 2 + 200_000 * self.formulation.problem.entries)
            if config.stall
            else math.inf,
        )

    def _horizon(self) -> int:
        seconds = min(self.config.time_limit or math.inf, LONGEST_HORIZON_SECONDS)
        horizon = self.run.ending.work if self.run.ending.work < math.inf else seconds * effort.SECOND
        # Work is counted as if the arrays stayed in the cache. With many elements it takes up to three times as long.
        return int(horizon / min(3, max(1, self.formulation.elements / CACHED_ELEMENTS)))

    def _lift(self, sets: Ids) -> Ids:
        problem, needed = self.formulation.problem, np.concatenate([self.config.required, self.part.set_ids[sets]])
        if len(self.free):
            everything, slack = np.concatenate([needed, self.free]), 0.0
            if self.config.need is not None and not self.config.curve:
                slack = self.formulation.spare_for(self.config.need) - uncovered_by(problem, everything)
            needed = prune(problem, everything, slack, keep=needed)
        return np.sort(needed)

    def _record(self, selection: Selection, phase: str) -> None:
        formulation, goal = self.formulation, self.run.goal
        met = (
            given_by(formulation.problem, self.part.lift(selection.sets))[: formulation.elements] >= formulation.demands
        )
        weight = (formulation.total_weight - self.part.lost - selection.uncovered) / formulation.weight_scale
        bound = (
            None if isinstance(goal, Fullest) or goal.bound is None else self.spent + min(goal.bound, selection.cost)
        )
        self.history.append(
            Improvement(1000 * self._elapsed, self.spent + selection.cost, int(met.sum()), weight, bound, phase)
        )
