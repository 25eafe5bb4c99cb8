"""What a question settles before any search: required, forbidden and free sets. And the way back from what is left."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Ids, Mask
from worker.solver.construct.prune import drop_spare_copies
from worker.solver.model.copies import Cover
from worker.solver.model.part import cut
from worker.solver.model.problem import cost_of, ids, mask_of
from worker.solver.model.sums import given_by, uncovered_by
from worker.solver.model.units import rounded_down
from worker.solver.questions.formulation import formulate
from worker.solver.questions.question import Question
from worker.solver.run.goals import Goal, Selection

# A bound that does not reach its selection stays this share away, lest rounding into the client's units make a proof.
OPEN_GAP = 1e-13
AMPLE = 1 + 1e-9  # A budget times this is beyond any rounding of a sum of costs.


class Setup:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.formulation = formulate(question)
        problem = self.formulation.problem
        pieces = self.formulation.pieces
        self.spent = cost_of(problem, question.required)
        is_forbidden = mask_of(question.forbidden, problem.sets)
        if pieces:
            is_forbidden = is_forbidden[pieces.origin]
        self.allowed = ~is_forbidden
        if question.budget is not None:
            self.allowed &= problem.cost <= question.budget * AMPLE - self.spent

        # Where free sets can do no harm they are taken, and the unneeded ones leave again at the end.
        self._free = NO_IDS
        if not problem.limited and not question.solutions:
            self._free = ids(self.allowed & (problem.cost == 0) & ~mask_of(question.required, problem.sets))
        self.part = cut(problem, self.allowed, taken=np.concatenate([question.required, self._free]))

    def cover_of(self, selection: Selection, goal: Goal) -> Cover:
        """In the client's sets, without the free sets and the copies that it can do without."""
        problem = self.formulation.problem
        pieces = self.formulation.pieces
        question = self.question
        chosen = self.part.lift(selection.sets)
        if pieces:
            cover = pieces.cover_of(chosen)
        else:
            cover = Cover.of(chosen)
        if not pieces and not len(self._free):
            return cover
        is_loose = pieces is not None or problem.cost[cover.sets] == 0
        fewest = np.where(is_loose, np.isin(cover.sets, question.required), 1)
        if question.curve:
            slack = 0.0
        else:
            slack = goal.slack(selection.uncovered)
        return drop_spare_copies(problem, cover, fewest, given_by(problem, chosen), slack)

    def sets_of(self, cover: Cover) -> Ids:
        """The reverse, as far as the part has the sets."""
        pieces = self.formulation.pieces
        if not pieces:
            return self.part.project(cover.sets)
        beyond_required = Cover(cover.sets, cover.counts - np.isin(cover.sets, self.question.required))
        return self.part.project(pieces.of_cover(beyond_required, self.part.set_ids))

    def selection_of(self, cover: Cover) -> Selection:
        problem = self.part.problem
        sets = self.sets_of(cover)
        return Selection(sets, cost_of(problem, sets), uncovered_by(problem, sets))

    def without_spare_copies(self, selection: Selection, goal: Goal) -> Selection:
        """A piece that is needed may still have a copy too many."""
        if self.formulation.pieces:
            return self.selection_of(self.cover_of(selection, goal))
        return selection

    def covered(self, selection: Selection) -> Mask:
        """Of the client's elements."""
        given = given_by(self.formulation.problem, self.part.lift(selection.sets))
        return given[: self.formulation.elements] >= self.formulation.demands

    def weight_covered(self, uncovered: float) -> float:
        """In the client's units, if this much of the part stays uncovered."""
        return (self.formulation.total_weight - self.part.lost - uncovered) / self.formulation.weight_scale

    def fewest_uncovered(self, most_covered: float) -> float:
        """The reverse, for a bound: rounded down."""
        formulation = self.formulation
        most_steps = most_covered * formulation.weight_scale * (1 + OPEN_GAP) + formulation.weight_slack
        return formulation.total_weight - self.part.lost - most_steps

    def lower_bound(self, selection: Selection, bound: float, unit: float) -> float:
        """A bound on the part's cost, which comes in steps of `unit`, in the client's units."""
        least = self.spent + bound
        if bound >= rounded_down(selection.cost):
            return least
        return least - _margin(least, unit)

    def most_covered(self, selection: Selection, fewest_uncovered: float) -> float:
        """A bound on the part's uncovered weight, in the client's units."""
        most = self.weight_covered(fewest_uncovered)
        weights = self.question.weights
        if weights is None or fewest_uncovered > selection.uncovered:
            return most
        if fewest_uncovered < selection.uncovered:
            return most + _margin(most, 1 / self.formulation.weight_scale)
        return float(weights[self.covered(selection)].sum(dtype=np.longdouble))  # Steps round each weight up.


def _margin(bound: float, step: float) -> float:
    """It does not depend on the selection, or a better one would weaken the bound. A coarse step is margin enough."""
    if step > 2 * OPEN_GAP * bound:
        return 0.0
    return OPEN_GAP * bound
