"""How a ranked question stands: its best cover, and a bound on each objective."""

import math
import time
from typing import NamedTuple

from worker.solver.model.copies import Cover
from worker.solver.questions.objectives import BUDGET_ROUNDING, Figures, Objectives
from worker.solver.questions.question import Answer, Claim, Improvement


class Bound(NamedTuple):
    """No answer whose earlier objectives are within `caps` has less than `least`."""

    caps: tuple[float, ...]
    least: float


class Kept(NamedTuple):
    """One value, so that another thread never sees a cover with another's figures."""

    cover: Cover
    figures: Figures
    steps: int  # How much of the history leads up to it.


class Standing:
    """One thread changes it, and another may read its `answer`."""

    def __init__(self, objectives: Objectives, started: float) -> None:
        self._objectives = objectives
        self._started = started
        self._bounds: list[Bound | None] = [None] * len(objectives.names)
        self._history: list[Improvement] = []
        self.kept: Kept | None = None
        self.has_no_answer = False  # Proven.

    @property
    def revision(self) -> object:
        return id(self.kept), tuple(self._bounds)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def values(self) -> tuple[float, ...]:
        """Of the best cover. Empty without one."""
        if self.kept is None:
            return ()
        return self.kept.figures.values

    def answer(self) -> Answer:
        kept = self.kept
        if kept is None:
            return Answer(None)
        bounds = [self._bound(rank, kept.figures.values) for rank in range(len(self._bounds))]
        return Answer(Claim(kept.cover, bounds=bounds), self._history[: kept.steps])

    def gap(self, rank: int) -> float:
        """The share of an objective's value that its bound leaves open. Infinite without both."""
        values = self.values
        if not values:
            return math.inf
        bound = self._bound(rank, values)
        if bound is None:
            return math.inf
        if bound == values[rank]:
            return 0.0
        return (values[rank] - bound) / values[rank]

    def offer(self, cover: Cover, phase: str) -> Figures | None:
        """Keep a cover if it is better, or as good with fewer sets. Returns its figures if it is an answer at all."""
        figures = self._objectives.measure(cover)
        if figures is None:
            return None
        kept = self.kept
        difference = -math.inf
        has_fewer_sets = False
        if kept:
            difference = self._objectives.first_difference(figures, kept.figures)
            has_fewer_sets = cover.counts.sum() < kept.cover.counts.sum()
        if difference < 0:
            self._note_improvement(figures, phase)
        if difference < 0 or (difference == 0 and has_fewer_sets):
            self.kept = Kept(cover, figures, len(self._history))
        return figures

    def adopt(self, claim: Claim, phase: str) -> None:
        """Offer a cover, with the bounds that are claimed for it."""
        figures = self.offer(claim.cover, phase)
        if figures is None:
            return
        for rank, least in enumerate(claim.bounds):
            if least is not None:
                self.raise_bound(rank, Bound(figures.values[:rank], least))

    def raise_bound(self, rank: int, new: Bound) -> None:
        if not self._is_within(self.values, new.caps):
            return
        old = self._bounds[rank]
        if old is None or new.least > old.least or not self._is_within(self.values, old.caps):
            self._bounds[rank] = new
        budget = self._objectives.question.budget
        if self.kept is None and budget is not None and self._objectives.names[0] == "cost":
            self.has_no_answer = new.least > budget * (1 + BUDGET_ROUNDING)

    def _bound(self, rank: int, values: tuple[float, ...]) -> float | None:
        """That of an objective, for covers as good as these values in those before it. Proven, it equals the value."""
        value = values[rank]
        bound = self._bounds[rank]
        if value <= 0:
            return value
        if bound is None or not self._is_within(values, bound.caps):
            return None
        if bound.least >= value - self._objectives.margin(self._objectives.names[rank], value):
            return value
        return max(0.0, bound.least)

    def _is_within(self, values: tuple[float, ...], caps: tuple[float, ...]) -> bool:
        rows = zip(self._objectives.names, values, caps, strict=False)
        return all(value <= cap + self._objectives.margin(name, cap) for name, value, cap in rows)

    def _note_improvement(self, figures: Figures, phase: str) -> None:
        lower_bound = None
        if self._bounds[0] and self._objectives.names[0] == "cost":
            lower_bound = self._bounds[0].least
        ms = 1000 * self.elapsed
        self._history.append(Improvement(ms, figures.cost, figures.covered, figures.covered_weight, lower_bound, phase))
