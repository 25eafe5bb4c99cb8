"""Answer a small question by the compiled search alone: no problem, no run and no clock."""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Longs
from worker.solver.model.copies import Cover
from worker.solver.questions.question import Answer, Claim, ConflictingRules, Question, SetsNeeded
from worker.solver.run import workload
from worker.solver.small.building import build
from worker.solver.small.diagnosis import narrow_conflict
from worker.solver.small.search import NO_ANSWER, adopt_fixed, minimize
from worker.solver.small.state import COST, EXTRAS, LOSS, SIZE, SURPLUS

MEASURE_OF = {"cost": COST, "size": SIZE, "extras": EXTRAS, "surplus": SURPLUS, "shortfall": LOSS}
CHEAPEST = np.array([COST])
FULLEST = np.array([LOSS, COST])
FEWEST = np.array([SIZE])
MOST_DEPTH = 1000  # A search that has to take more sets or copies than this gives up.
COUNTING_WORK = workload.SECOND // 1000  # To say how many sets would do. Its first dive has a fair answer.
CONFLICT_WORK = workload.SECOND // 200  # A shorter explanation is not worth a longer wait for the refusal.


class Found(NamedTuple):
    """The best answer of one call of the search."""

    cover: Cover
    values: list[float]  # By measure, in the search's units.
    proven: int  # How many of the objectives.


class SmallSolver:
    """All of its searches together stop after `work`."""

    def __init__(self, question: Question, work: int, most_depth: int = MOST_DEPTH) -> None:
        self.question = question
        self.search, self._loss_scale = build(question, work, most_depth)
        self.objectives = CHEAPEST
        if question.minimize:
            self.objectives = np.array([MEASURE_OF[name] for name in question.minimize])
        elif question.budget is not None:
            self.objectives = FULLEST
        self.is_exhausted = False  # Whether the last search ran to its end.

    @property
    def work(self) -> int:
        return int(self.search.status["work"])

    def allow_work(self, work: int) -> None:
        """From now on."""
        self.search.status["most_work"] = self.work + work

    def solve(self) -> Answer:
        """The answer has a `stop_reason` only if nothing is left to prove."""
        found = self.find_from_initial()
        if found is None:
            return self.without_a_cover()
        if self.is_exhausted:
            return Answer(self.claim(found), stop_reason="optimal")
        return Answer(self.claim(found))

    def find_from_initial(self) -> Found | None:
        if len(self.question.initial.sets):
            self.adopt(self.question.initial)
        return self.find(self.objectives)

    def without_a_cover(self) -> Answer:
        if self.is_exhausted:
            return Answer(None, stop_reason="optimal", conflict=self.conflict())
        return Answer(None)

    def adopt(self, cover: Cover) -> None:
        """Start from a cover, with the required sets and without the forbidden ones, if that is an answer."""
        sets = self.search.sets
        sets["fixed"][cover.sets] = np.minimum(cover.counts, sets["copies"][cover.sets])
        adopt_fixed(self.search)

    def find(self, objectives: Longs, fixed: Longs | None = None) -> Found | None:
        """The best answer so far. With `fixed`, only covers that have at least those counts are searched."""
        sets = self.search.sets
        if fixed is not None:
            sets["fixed"] = fixed
        proven = minimize(self.search, objectives, self.question.need is not None and not self.question.curve)
        self.is_exhausted = proven in (NO_ANSWER, len(objectives))
        if fixed is not None:
            sets["fixed"] = 0
        if proven <= 0 and not self.search.status["has_best"]:
            return None
        counts = sets["best"]
        chosen = counts.nonzero()[0]
        return Found(Cover(chosen.astype(np.uint32), counts[chosen]), self.search.measures["best"].tolist(), proven)

    def claim(self, found: Found) -> Claim:
        question = self.question
        if not found.proven:
            return Claim(found.cover)
        if question.minimize:
            bounds = [self.value(found, measure) for measure in self.objectives[: found.proven].tolist()]
            return Claim(found.cover, bounds=bounds)
        if question.budget is None:
            return Claim(found.cover, lower_bound=self.value(found, COST))
        return Claim(found.cover, most_covered=self.weight_covered(found))

    def value(self, found: Found, measure: int) -> float:
        """In the user's units."""
        value = found.values[measure]
        if measure == COST:
            status = self.search.status
            return value * float(status["cost_divisor"]) / float(status["cost_scale"])
        if measure == LOSS:
            return value / self._loss_scale
        return value

    def weight_covered(self, found: Found) -> float:
        """Added up anew, as all weight less the loss would round away a small remainder."""
        question = self.question
        counts = np.zeros(len(question.cost))
        counts[found.cover.sets] = found.cover.counts
        amounts = counts.repeat(np.diff(question.set_start))
        if question.amounts is not None:
            amounts *= question.amounts
        is_covered = np.bincount(question.set_elements, amounts, len(question.least)) >= question.least
        if question.weights is None:
            return float(is_covered.sum())
        return math.fsum(question.weights[is_covered].tolist())

    def conflict(self) -> ConflictingRules:
        """For a question that is proven to have no answer."""
        question = self.question
        rows = self.search.rows
        if question.max_sets is None:
            sets_needed = None
        else:
            sets_needed = self._sets_needed(question.max_sets)
        in_conflict = np.empty(len(rows) + 1, np.bool_)
        in_conflict[:-1] = (rows["most"] < np.inf) | ((rows["least"] > 0) & (rows["weight"] == np.inf))
        in_conflict[-1] = question.max_sets is not None
        self.allow_work(CONFLICT_WORK)
        narrow_conflict(self.search, in_conflict, np.empty(len(rows) + 1, np.int64))

        elements = in_conflict[: len(question.least)].nonzero()[0].astype(np.uint32)
        limits = in_conflict[len(question.least) :].nonzero()[0].astype(np.uint32)
        if question.is_partial:
            return ConflictingRules(NO_IDS, elements, limits, sets_needed, is_proven=True)
        return ConflictingRules(elements, NO_IDS, limits, sets_needed, is_proven=True)

    def _sets_needed(self, max_sets: int) -> SetsNeeded | None:
        size = self.search.measures[SIZE]
        size["allowed"] = np.inf
        self.allow_work(COUNTING_WORK)
        found = self.find(FEWEST)
        size["allowed"] = max_sets
        if not found:
            return None
        enough = int(found.cover.counts.sum())
        if found.proven:
            return SetsNeeded(enough, enough)
        return SetsNeeded(max_sets + 1, enough)
