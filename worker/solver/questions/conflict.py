"""Why a question has no answer: a small choice of its rules that already has none."""

from collections.abc import Callable

import numpy as np

from worker.solver import effort
from worker.solver.auto.pipeline import Plan, auto
from worker.solver.compiled.jit import Floats, Ids, Mask
from worker.solver.config import SetsNeeded
from worker.solver.construct.greedy import greedy
from worker.solver.goals import Cheapest, Goal
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, ids, mask_of
from worker.solver.model.sums import given_by, shortfall
from worker.solver.run import Ending, Run

TOTAL_WORK, TRIAL_WORK = effort.SECOND, effort.SECOND // 8
ANY_ANSWER = Ending(TRIAL_WORK, is_enough=lambda goal: "completed" if goal.best else None)
FEWEST = Ending(4 * TRIAL_WORK)

GoalOf = Callable[[Problem, float, float], Goal]  # From a part, the cost of its taken sets, and its lost weight.


class Inquiry:
    """The problem is the whole one, in which `taken` are required and only `allowed` may be chosen."""

    def __init__(self, run: Run, problem: Problem, allowed: Mask, taken: Ids, goal_of: GoalOf) -> None:
        self.run, self.problem, self.allowed, self.taken, self.goal_of = run, problem, allowed, taken, goal_of

    def smallest_conflict(self) -> Ids:
        """Drops rules, in ever smaller batches, for as long as the rest is proven to have no answer."""
        rules, until = self._rules(), self.run.work + TOTAL_WORK
        batch = max(1, len(rules) // 2)
        while batch:
            for first in range((len(rules) - 1) // batch * batch, -1, -batch):
                if self.run.work > until or self.run.stop.reason:
                    return rules
                fewer = np.delete(rules, slice(first, first + batch))
                goal = self._solve(self.problem, fewer, ANY_ANSWER)
                if goal.proven and not goal.best:
                    rules = fewer
            batch //= 2
        return rules

    def unmet(self) -> Ids:
        """Without a proof: the rules that a greedy selection breaks."""
        part = cut(self.problem, self.allowed, taken=self.taken)
        given = given_by(self.problem, part.lift(greedy(part.problem)))
        return ids(shortfall(self.problem, given) == np.inf)

    def sets_needed(self, sizes: Floats) -> SetsNeeded | None:
        """Without the last rule, which is `max_sets`. `sizes` says how many sets each one stands for."""
        if self.run.goal.budget < np.inf:
            return None
        rules = self._rules()
        goal = self._solve(self.problem._replace(cost=sizes), rules[rules < self.problem.elements - 1], FEWEST)
        if not isinstance(goal, Cheapest) or not goal.best:
            return None
        return SetsNeeded(int(goal.bound or 0) + len(self.taken), int(goal.best.cost) + len(self.taken))

    def _rules(self) -> Ids:
        problem = self.problem
        return ids(~problem.optional & ((problem.least > 0) | (problem.most < np.inf)))

    def _solve(self, problem: Problem, rules: Ids, ending: Ending) -> Goal:
        holds = mask_of(rules, problem.elements) | problem.optional
        relaxed = problem._replace(least=problem.least * holds, most=np.where(holds, problem.most, np.inf))
        part = cut(relaxed, self.allowed, taken=self.taken)
        goal = self.goal_of(part.problem, float(problem.cost[self.taken].sum()), part.lost)
        side = Run(goal, self.run.stop, self.run.random, ending)
        if part.lost == np.inf:
            goal.prove()
        else:
            side.offer(greedy(part.problem, spare=goal.slack(0), budget=goal.budget), "greedy")
            auto(side, Plan(TRIAL_WORK))
        self.run.work += side.work + 3 * effort.of_sweep(problem)
        return goal
