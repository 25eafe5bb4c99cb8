"""Why a question has no answer: a small choice of its rules that already has none."""

from collections.abc import Callable

import numpy as np

from worker.solver import effort
from worker.solver.auto.pipeline import Plan, auto
from worker.solver.compiled.jit import Ids, Mask
from worker.solver.config import Conflict
from worker.solver.construct.greedy import greedy
from worker.solver.goals import Cheapest, Goal
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, ids, mask_of
from worker.solver.model.sums import given_by, shortfall
from worker.solver.run import Ending, Run

TOTAL_WORK, TRIAL_WORK = effort.SECOND, effort.SECOND // 8

GoalOf = Callable[[Problem, float, float], Goal]  # From a part, the cost of its taken sets, and its lost weight.


class Inquiry:
    """The problem is the whole one, in which `taken` are required and only `allowed` may be chosen."""

    def __init__(self, run: Run, problem: Problem, allowed: Mask, taken: Ids, goal_of: GoalOf) -> None:
        self.run, self.problem, self.allowed, self.taken, self.goal_of = run, problem, allowed, taken, goal_of
        self._until = run.work + TOTAL_WORK

    def conflict(self, limit_on_all: int | None) -> Conflict:
        """Drops rules, in ever smaller batches, for as long as the rest is proven to have no answer."""
        problem = self.problem
        rules = ids(~problem.optional & ((problem.least > 0) | (problem.most < np.inf)))
        fewest = None if limit_on_all is None else self._fewest_sets(rules[rules != limit_on_all])
        batch = max(1, len(rules) // 2)
        while batch:
            for first in range((len(rules) - 1) // batch * batch, -1, -batch):
                if self.run.work > self._until or self.run.stop.reason:
                    return Conflict(rules, fewest)
                fewer = np.delete(rules, slice(first, first + batch))
                if (goal := self._solve(problem, fewer, until_any=True)).proven and not goal.best:
                    rules = fewer
            batch //= 2
        return Conflict(rules, fewest)

    def unmet(self) -> Conflict:
        """Without a proof: the rules that a greedy selection breaks."""
        part = cut(self.problem, self.allowed, taken=self.taken)
        given = given_by(self.problem, part.lift(greedy(part.problem)))
        return Conflict(ids(shortfall(self.problem, given) == np.inf))

    def _fewest_sets(self, rules: Ids) -> int | None:
        if self.run.goal.budget < np.inf:
            return None
        goal = self._solve(self.problem._replace(cost=np.ones(self.problem.sets)), rules, until_any=False)
        if not isinstance(goal, Cheapest) or goal.bound is None or goal.bound == np.inf:
            return None
        return int(goal.bound) + len(self.taken)

    def _solve(self, problem: Problem, rules: Ids, until_any: bool) -> Goal:
        holds = mask_of(rules, problem.elements) | problem.optional
        relaxed = problem._replace(least=problem.least * holds, most=np.where(holds, problem.most, np.inf))
        part = cut(relaxed, self.allowed, taken=self.taken)
        goal = self.goal_of(part.problem, float(problem.cost[self.taken].sum()), part.lost)
        side = Run(
            goal,
            self.run.stop,
            self.run.random,
            Ending(TRIAL_WORK * (1 if until_any else 4), np.inf if until_any else -np.inf),
        )
        if part.lost == np.inf:
            goal.prove()
        else:
            side.offer(greedy(part.problem, spare=goal.slack(0), budget=goal.budget), "greedy")
            auto(side, Plan(TRIAL_WORK))
        self.run.work += side.work + 3 * effort.of_sweep(problem)
        return goal
