"""The cheapest sets that cover everything, or enough."""

from worker.solver.model.problem import Problem, hardened
from worker.solver.questions.kind import BestCover
from worker.solver.questions.question import Claim
from worker.solver.run.goals import Cheapest, Goal, Selection, Several, SeveralCheapest

SHOWN_ROUNDING = 1e-14  # By this share a bound may have risen when it was tidied for the client.


class CheapestCover(BestCover):
    _earlier_bound: float | None = None  # As it was shown. On its way into the goal it is rounded down.

    def goal_for(self, problem: Problem, spent: float, lost: float) -> Goal:
        need = self.setup.question.need
        if need is None:
            spare = 0.0
        else:
            spare = self.setup.formulation.spare_for(need) - lost
        return Cheapest(hardened(problem, spare), spare)

    def listing_goal(self) -> Several:
        return SeveralCheapest(self.run.problem, self.run.goal.spare)

    def claim(self, selection: Selection) -> Claim:
        return Claim(self.setup.cover_of(selection, self.run.goal), lower_bound=self._lower_bound(selection))

    def _lower_bound(self, selection: Selection) -> float | None:
        goal = self.run.goal
        if goal.bound is None:
            return self._earlier_bound
        return max(self.setup.lower_bound(selection, goal.bound, goal.unit), self._earlier_bound or 0.0)

    def _adopt_bound(self, earlier: Claim) -> None:
        self._earlier_bound = earlier.lower_bound
        if earlier.lower_bound is not None:
            self.run.goal.raise_bound(earlier.lower_bound * (1 - SHOWN_ROUNDING) - self.setup.spent)

    def _is_within(self, max_gap: float, selection: Selection, bound: float) -> bool:
        return selection.cost - bound <= max_gap * (self.setup.spent + selection.cost)
