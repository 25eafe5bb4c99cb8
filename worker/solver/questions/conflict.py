"""Why a question has no answer: a small choice of its rules that already has none."""

import numpy as np

from worker.solver.auto.pipeline import Plan, auto
from worker.solver.compiled.jit import Ids
from worker.solver.construct.greedy import greedy
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, ids, mask_of
from worker.solver.model.sums import given_by, shortfall
from worker.solver.questions.kind import BestCover
from worker.solver.questions.question import ConflictingRules, SetsNeeded
from worker.solver.run import workload
from worker.solver.run.goals import Goal
from worker.solver.run.run import Ending, Run

TOTAL_WORK = workload.SECOND  # A shorter explanation is not worth a longer wait for the refusal.
TRIAL_WORK = TOTAL_WORK // 8  # For one choice of rules, so that a hard one leaves time for others.
ANY_ANSWER = Ending(TRIAL_WORK, is_enough=lambda goal: "completed" if goal.best else None)
FEWEST = Ending(TOTAL_WORK // 2)


class Diagnosis:
    def __init__(self, best: BestCover) -> None:
        self.best = best
        self.run = best.run
        self.setup = best.setup
        self.problem = best.setup.formulation.problem
        self.taken = best.setup.question.required

    def conflicting_rules(self) -> ConflictingRules:
        needed = self._sets_needed()
        is_proven = self.run.goal.proven
        if is_proven:
            rules = self._smallest_conflict()
        else:
            rules = self._unmet()
        return ConflictingRules(*self.setup.formulation.kinds_of(rules), needed, is_proven)

    def _smallest_conflict(self) -> Ids:
        """Drops rules, in ever smaller batches, for as long as the rest is proven to have no answer."""
        rules = self._rules()
        until = self.run.work + TOTAL_WORK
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

    def _unmet(self) -> Ids:
        """Without a proof: the rules that a greedy selection breaks."""
        part = cut(self.problem, self.setup.allowed, taken=self.taken)
        given = given_by(self.problem, part.lift(greedy(part.problem)))
        return ids(shortfall(self.problem, given) == np.inf)

    def _sets_needed(self) -> SetsNeeded | None:
        """Without the last rule, which is `max_sets`."""
        if self.setup.question.max_sets is None or self.run.goal.budget < np.inf:
            return None
        rules = self._rules()
        pieces = self.setup.formulation.pieces
        counting = self.problem._replace(cost=pieces.size if pieces else np.ones(self.problem.sets))
        goal = self._solve(counting, rules[rules < self.problem.elements - 1], FEWEST)
        if not goal.best:
            return None
        return SetsNeeded(int(goal.bound or 0) + len(self.taken), int(goal.best.cost) + len(self.taken))

    def _rules(self) -> Ids:
        problem = self.problem
        return ids(~problem.optional & ((problem.least > 0) | (problem.most < np.inf)))

    def _solve(self, problem: Problem, rules: Ids, ending: Ending) -> Goal:
        holds = mask_of(rules, problem.elements) | problem.optional
        relaxed = problem._replace(least=problem.least * holds, most=np.where(holds, problem.most, np.inf))
        part = cut(relaxed, self.setup.allowed, taken=self.taken)
        goal = self.best.goal_for(part.problem, float(problem.cost[self.taken].sum()), part.lost)
        side = Run(goal, self.run.stop, self.run.random, ending)
        if part.lost == np.inf:
            goal.prove()
        else:
            side.offer(greedy(part.problem, spare=goal.slack(0), budget=goal.budget), "greedy")
            auto(side, Plan(TRIAL_WORK))
        self.run.work += side.work + 3 * workload.of_sweep(problem)
        return goal
