"""What makes a selection better. To a search, every goal is the same: cost at most `limit`, leave at most `spare`."""

import math
from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Callable
from typing import NamedTuple, Self

from worker.solver.compiled.jit import Ids
from worker.solver.construct.merge import merge
from worker.solver.model import units
from worker.solver.model.copies import Cover
from worker.solver.model.problem import Problem
from worker.solver.relaxation.duals import Duals

TOTAL_MARGIN = 1e-9  # Of the total of all costs: more than a sum in any other order can differ by.


class Selection(NamedTuple):
    sets: Ids
    cost: float
    uncovered: float


class Goal(ABC):
    """Says which selections are better. It holds the best so far, and `bound`: no selection has a lower `value`."""

    budget = math.inf  # What a search may spend for good; without one, it lowers its own limit as it goes.
    wants_one = True  # So that of two selections that are equally good, one can be ruled out.

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unit = units.cost_unit(problem.cost, _largest_total(problem))
        self.best: Selection | None = None
        self.bound: float | None = None

    @property
    @abstractmethod
    def limit(self) -> float:
        """The most that a better selection may cost."""

    @property
    @abstractmethod
    def spare(self) -> float:
        """The most weight that a better selection may leave uncovered."""

    @abstractmethod
    def value(self, selection: Selection) -> float:
        """What is minimised. Infinite for a selection that is no answer."""

    @abstractmethod
    def slack(self, uncovered: float) -> float:
        """How much weight an answer may give up to save cost."""

    @abstractmethod
    def merge(self, best: Selection, other: Ids) -> Ids:
        """Combine the better regions of the two."""

    @abstractmethod
    def raise_bound(self, bound: float) -> None:
        """Record that every better selection has at least this value."""

    @abstractmethod
    def learn(self, duals: Duals, problem: Problem, spent: float, lost: float) -> None:
        """Take the bound from the duals of a part that holds a better selection, if any does."""

    @property
    def proven(self) -> bool:
        """Whether no better selection exists. Without a best one, that is none at all."""
        return self.bound is not None and self.bound >= self._best_value

    @property
    def gap(self) -> float:
        """The distance between the best value and the bound. Infinite without a selection."""
        if self.best:
            return self.value(self.best) - (self.bound or 0.0)
        return math.inf

    @property
    def _best_value(self) -> float:
        if self.best:
            return self.value(self.best)
        return math.inf

    def prove(self) -> None:
        """Record that no better selection exists."""
        self.bound = self._best_value

    def rank(self, selection: Selection) -> tuple[float, float]:
        return self.value(selection), selection.cost

    def take(self, selection: Selection) -> bool:
        """Keep an answer unless the best is better. Returns whether it is an improvement."""
        improves = self.best is None or (selection.cost <= self.limit and selection.uncovered <= self.spare)
        # Equals are taken too: a search that starts from the best drifts along a plateau.
        if improves or (self.best and self.rank(selection) <= self.rank(self.best)):
            self.best = selection
        return improves


class Cheapest(Goal):
    """The cheapest sets that leave at most some weight uncovered."""

    def __init__(self, problem: Problem, spare: float = 0.0) -> None:
        super().__init__(problem)
        self._spare = spare
        self._everything = float(problem.cost.sum()) * (1 + TOTAL_MARGIN) + self.unit / 2

    @property
    def limit(self) -> float:
        if self.best:
            return units.just_below(self.best.cost, self.unit)
        return self._everything

    @property
    def spare(self) -> float:
        return self._spare

    def value(self, selection: Selection) -> float:
        if selection.uncovered <= self._spare:
            return selection.cost
        return math.inf

    def slack(self, uncovered: float) -> float:
        return self._spare - uncovered

    def merge(self, best: Selection, other: Ids) -> Ids:
        return merge(self.problem, best.sets, other, spare=self.slack(best.uncovered))

    def raise_bound(self, bound: float) -> None:
        if bound > self.limit:
            self.prove()
        else:
            self.bound = max(self.bound or 0.0, units.round_up(bound, self.unit))

    def learn(self, duals: Duals, problem: Problem, spent: float, lost: float) -> None:
        self.raise_bound(units.rounded_down(duals.bound + spent))


class Fullest(Goal):
    """The least weight uncovered, within a budget of which some is spent already."""

    def __init__(self, problem: Problem, budget: float, spent: float = 0.0) -> None:
        super().__init__(problem)
        self.budget = units.budget_limit(budget, spent, self.unit)
        self._everything = float(problem.weight[problem.optional].sum())

    @property
    def limit(self) -> float:
        return self.budget

    @property
    def spare(self) -> float:
        if self.best:
            return self.best.uncovered - 1
        return self._everything

    @property
    def proven(self) -> bool:
        return super().proven or self.spare < 0

    def value(self, selection: Selection) -> float:
        if selection.cost <= self.budget:
            return selection.uncovered
        return math.inf

    def slack(self, uncovered: float) -> float:
        return 0.0

    def merge(self, best: Selection, other: Ids) -> Ids:
        return merge(self.problem, best.sets, other, cost_left=self.budget - best.cost)

    def raise_bound(self, bound: float) -> None:
        if bound > self.spare:
            self.prove()
        else:
            self.bound = max(self.bound or 0.0, float(math.ceil(bound)))

    def learn(self, duals: Duals, problem: Problem, spent: float, lost: float) -> None:
        cost_left = self.budget - units.rounded_down(spent)
        if duals.bound > cost_left:
            self.raise_bound(math.inf)
        else:
            self.raise_bound(duals.fewest_uncovered(problem, cost_left) + lost)


class Listed(NamedTuple):
    selection: Selection
    cover: Cover


class Several(Goal):
    """The best few answers. A better selection is one that would enter the list."""

    wants_one = False

    def begin(self, count: int, cover_of: Callable[[Selection], Cover | None]) -> Self:
        """Start an empty list of `count` answers.

        `cover_of` gives the same cover for the same answer, and None for one that is not to be listed.
        """
        self.count = count
        self._cover_of = cover_of
        self.listed: list[Listed] = []
        self._is_complete = False
        self._seen: set[bytes] = set()
        return self

    @property
    def last(self) -> Selection | None:
        """The one to beat, once the list is full."""
        if len(self.listed) == self.count:
            return self.listed[-1].selection
        return None

    @property
    def proven(self) -> bool:
        return self._is_complete

    def prove(self) -> None:
        super().prove()
        self._is_complete = True

    def take(self, selection: Selection) -> bool:
        if selection.cost > self.limit or (self.last and self.rank(selection) >= self.rank(self.last)):
            return False
        cover = self._cover_of(selection)
        if cover is None or cover.identity in self._seen:
            return False
        self._seen.add(cover.identity)
        place = bisect(self.listed, self.rank(selection), key=lambda entry: self.rank(entry.selection))
        listed = [*self.listed[:place], Listed(selection, cover), *self.listed[place:]]
        # A new list, as another thread may be reading the old one.
        self.listed = listed[: self.count]
        self.best = listed[0].selection
        return True


class SeveralCheapest(Several, Cheapest):
    @property
    def limit(self) -> float:
        if self.last:
            return units.just_below(self.last.cost, self.unit)
        return self._everything


class SeveralFullest(Several, Fullest):
    """Of those that cover as much, the cheaper comes first."""

    fewest_uncovered = 0.0  # By any selection, as far as that is proven.

    @property
    def limit(self) -> float:
        if self.last and self.last.uncovered <= self.fewest_uncovered:
            return units.just_below(self.last.cost, self.unit)
        return self.budget

    @property
    def spare(self) -> float:
        if self.last:
            return self.last.uncovered
        return self._everything

    def learn(self, duals: Duals, problem: Problem, spent: float, lost: float) -> None:
        if duals.bound > self.limit - units.rounded_down(spent):
            self.prove()


def _largest_total(problem: Problem) -> float:
    return float(problem.cost.max(initial=0.0)) * min(problem.sets, float(problem.least.sum()))
