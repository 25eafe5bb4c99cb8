"""What a question settles before any search: required, forbidden and free sets. And the way back from what is left."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Ids, Mask
from worker.solver.construct.prune import drop_spare_copies
from worker.solver.model.copies import Cover
from worker.solver.model.part import cut
from worker.solver.model.problem import cost_of, ids, mask_of
from worker.solver.model.sums import given_by, uncovered_by
from worker.solver.questions.formulation import formulate
from worker.solver.questions.question import Question
from worker.solver.run.goals import Goal, Selection

# A bound that does not reach its selection stays this share away, lest rounding into the client's units make a proof.
OPEN_GAP = 1e-13


class Setup:
    def __init__(self, question: Question) -> None:
        self.question, self.formulation = question, formulate(question)
        problem, pieces = self.formulation.problem, self.formulation.pieces
        self.spent = cost_of(problem, question.required)
        is_forbidden = mask_of(question.forbidden, problem.sets)
        self.allowed = ~(is_forbidden[pieces.origin] if pieces else is_forbidden)
        if question.budget is not None:
            self.allowed &= problem.cost <= question.budget * (1 + 1e-9) - self.spent

        # Where free sets can do no harm they are taken, and the unneeded ones leave again at the end.
        self._free = NO_IDS
        if not problem.limited and not question.solutions:
            self._free = ids(self.allowed & (problem.cost == 0) & ~mask_of(question.required, problem.sets))
        self.part = cut(problem, self.allowed, taken=np.concatenate([question.required, self._free]))

    def cover_of(self, selection: Selection, goal: Goal) -> Cover:
        """In the client's sets, without the free sets and the copies that it can do without."""
        problem, pieces, question = self.formulation.problem, self.formulation.pieces, self.question
        chosen = self.part.lift(selection.sets)
        cover = pieces.cover_of(chosen) if pieces else Cover.of(chosen)
        if not pieces and not len(self._free):
            return cover
        is_loose = pieces is not None or problem.cost[cover.sets] == 0
        fewest = np.where(is_loose, np.isin(cover.sets, question.required), 1)
        slack = 0.0 if question.curve else goal.slack(selection.uncovered)
        return drop_spare_copies(problem, cover, fewest, given_by(problem, chosen), slack)

    def sets_of(self, cover: Cover) -> Ids:
        """The reverse, as far as the part has the sets."""
        pieces = self.formulation.pieces
        if not pieces:
            return self.part.project(cover.sets)
        beyond_required = Cover(cover.sets, cover.counts - np.isin(cover.sets, self.question.required))
        return self.part.project(pieces.of_cover(beyond_required, self.part.set_ids))

    def selection_of(self, cover: Cover) -> Selection:
        problem, sets = self.part.problem, self.sets_of(cover)
        return Selection(sets, cost_of(problem, sets), uncovered_by(problem, sets))

    def without_spare_copies(self, selection: Selection, goal: Goal) -> Selection:
        """A piece that is needed may still have a copy too many."""
        return self.selection_of(self.cover_of(selection, goal)) if self.formulation.pieces else selection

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
        """A bound on the part's cost, which comes in steps of `unit`, in the client's terms."""
        least = self.spent + bound
        return least if bound >= selection.cost * (1 - 1e-15) else least - _margin(least, unit)

    def most_covered(self, selection: Selection, fewest_uncovered: float) -> float:
        """A bound on the part's uncovered weight, in the client's terms."""
        most, weights = self.weight_covered(fewest_uncovered), self.question.weights
        if weights is None or fewest_uncovered > selection.uncovered:
            return most
        if fewest_uncovered < selection.uncovered:
            return most + _margin(most, 1 / self.formulation.weight_scale)
        return float(weights[self.covered(selection)].sum(dtype=np.longdouble))  # Steps round each weight up.


def _margin(bound: float, step: float) -> float:
    """It does not depend on the selection, or a better one would weaken the bound. A coarse step is margin enough."""
    return 0.0 if step > 2 * OPEN_GAP * bound else OPEN_GAP * bound
