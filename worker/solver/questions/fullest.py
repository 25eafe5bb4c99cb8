"""The sets that cover most within a budget, and of those, cheap ones."""

from worker.solver.auto.pipeline import Plan, auto
from worker.solver.model.problem import Problem, hardened
from worker.solver.questions.kind import BestCover
from worker.solver.questions.question import Claim
from worker.solver.questions.setup import AMPLE
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest, Fullest, Goal, Selection, Several, SeveralFullest
from worker.solver.run.run import Run

TIE_BREAK_WORK = workload.SECOND // 3  # Nothing is promised of the cost, so a proven answer is not held up for long.


class FullestCover(BestCover):
    _earlier_bound: float | None = None  # As it was shown. On its way into the goal it is rounded.

    def goal_for(self, problem: Problem, spent: float, lost: float) -> Goal:
        budget = self.setup.question.budget
        if budget is None:
            return Fullest(problem, float(problem.cost.sum()) * AMPLE)
        return Fullest(problem, budget, spent)

    def listing_goal(self) -> Several:
        goal = SeveralFullest(self.run.problem, self.setup.question.budget or 0.0, self.setup.spent)
        goal.fewest_uncovered = self.run.goal.bound or 0.0
        return goal

    def finish(self) -> None:
        goal = self.run.goal
        if goal.best and goal.proven and self.effort.algorithm != "greedy":
            lower_the_cost(self.run, TIE_BREAK_WORK)
        if goal.best:
            self.offer(self.setup.without_spare_copies(goal.best, goal), "economy")

    def claim(self, selection: Selection) -> Claim:
        goal = self.run.goal
        bound = goal.bound
        if goal.spare < 0:
            bound = 0.0
        most = self._earlier_bound
        if bound is not None:
            own = self.setup.most_covered(selection, bound)
            if most is None or own < most:
                most = own
        return Claim(self.setup.cover_of(selection, goal), most_covered=most)

    def _adopt_bound(self, earlier: Claim) -> None:
        self._earlier_bound = earlier.most_covered
        if earlier.most_covered is not None:
            self.run.goal.raise_bound(self.setup.fewest_uncovered(earlier.most_covered))

    def _is_within(self, max_gap: float, selection: Selection, bound: float) -> bool:
        most = self.setup.weight_covered(bound)
        return most - self.setup.weight_covered(selection.uncovered) <= max_gap * most


def lower_the_cost(run: Run, work: int) -> Cheapest:
    """Look for a selection that covers as much as the run's best for less. Returns that search's goal."""
    assert run.goal.best
    spare = run.goal.best.uncovered
    goal = Cheapest(hardened(run.problem, spare), spare)
    side = run.side_run(goal, work)
    side.offer(run.best_sets, "initial")
    auto(side, Plan(work))
    run.work += side.work
    run.offer(side.best_sets, "economy")
    return goal
