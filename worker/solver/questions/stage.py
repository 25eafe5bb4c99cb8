"""The search for one objective of a ranked question, as a search for the cheapest or the fullest cover."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from worker.solver.construct.greedy import greedy
from worker.solver.model.copies import NO_COVER, Cover
from worker.solver.questions.cheapest import CheapestCover
from worker.solver.questions.formulation import or_ones
from worker.solver.questions.fullest import FullestCover
from worker.solver.questions.kind import BestCover
from worker.solver.questions.linear import LinearModel
from worker.solver.questions.objectives import Objectives, own_extras
from worker.solver.questions.question import Claim, Question
from worker.solver.questions.setup import Setup


class Stage(ABC):
    """It translates between the ranked question and one that `kind` can search."""

    kind: type[BestCover]
    question: Question

    @abstractmethod
    def bound_of(self, claim: Claim) -> float | None:
        """On the objective, from a claim about the stage's own question."""

    def extend(self, cover: Cover) -> Cover:
        return cover

    def restrict(self, cover: Cover) -> Cover:
        return cover


class LinearStage(Stage):
    kind = CheapestCover

    def __init__(self, model: LinearModel) -> None:
        self._model = model
        self.question = model.question

    def bound_of(self, claim: Claim) -> float | None:
        if claim.lower_bound is None or not self._model.is_exact:
            return None
        return self._model.aim.value(claim.lower_bound)

    def extend(self, cover: Cover) -> Cover:
        return self._model.extend(cover)

    def restrict(self, cover: Cover) -> Cover:
        return self._model.restrict(cover)


class CoverageStage(Stage):
    """Where any one holder meets a demand, the least shortfall is the most coverage, which `auto` knows well."""

    kind = FullestCover

    def __init__(self, objectives: Objectives) -> None:
        self._total_weight = float(objectives.weights.sum())
        self.question = _as_coverage(objectives.question)

    def bound_of(self, claim: Claim) -> float | None:
        if claim.most_covered is None:
            return None
        return self._total_weight - claim.most_covered


def stage_for(objectives: Objectives, rank: int, values: Sequence[float], is_blended: bool) -> Stage:
    """`values` are those of the best cover. They are empty without one."""
    if objectives.names[rank] == "shortfall" and is_all_or_nothing(objectives.question):
        return CoverageStage(objectives)
    return LinearStage(LinearModel(objectives, rank, values, is_blended))


def is_all_or_nothing(question: Question) -> bool:
    if question.amounts is None:
        return bool(question.least.max(initial=0) <= 1)
    return bool((question.amounts >= question.least[question.set_elements]).all())


def greedy_cover(question: Question) -> Cover:
    """A start for `extras` or `shortfall`, of whose helper sets greedy would make nothing. It may break a rule."""
    if question.is_partial:
        guide = _as_coverage(question)
    else:
        guide = question._replace(cost=own_extras(question).astype(np.float64) + 1, minimize=(), budget=None)
    setup = Setup(guide)
    if guide.budget is None:
        budget = np.inf
    else:
        budget = guide.budget - setup.spent
    chosen = setup.part.lift(greedy(setup.part.problem, budget=budget))
    pieces = setup.formulation.pieces
    if pieces:
        return pieces.cover_of(chosen)
    return Cover.of(chosen)


def _as_coverage(question: Question) -> Question:
    if question.budget is not None:
        return question._replace(minimize=(), initial=NO_COVER)
    counts = or_ones(question.copies, len(question.cost))
    return question._replace(minimize=(), initial=NO_COVER, cost=np.ones(len(counts)), budget=float(counts.sum()))
