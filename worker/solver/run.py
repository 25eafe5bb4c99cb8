"""One run of an algorithm: its goal, its best answer and bounds so far, and whether to go on."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Ids
from worker.solver.construct.prune import prune
from worker.solver.model import units
from worker.solver.model.problem import Problem, cost_of, coverage
from worker.solver.stopping import Rule


class Selection(NamedTuple):
    sets: Ids
    cost: float
    uncovered: int


class Improvement(NamedTuple):
    ms: float
    cost: float
    uncovered: int
    lower_bound: float | None
    phase: str


class Stop:
    """A flag that kernels poll, and why it was raised. Any thread may raise it."""

    def __init__(self) -> None:
        self.flag: Flag = np.zeros(1, np.uint8)
        self.reason: str | None = None

    def request(self, reason: str) -> None:
        self.reason = self.reason or reason
        self.flag[0] = 1


@dataclass(frozen=True)
class Goal:
    """The cheapest sets that leave at most `spare` elements uncovered; with a budget, the fewest uncovered."""

    spare: int = 0
    budget: float = math.inf
    spent: float = 0.0  # On sets that are in every answer, outside the problem.


class Run:
    """Algorithms offer selections and bounds here, and ask what a better selection must achieve.

    Work is counted in units of about a nanosecond, from sizes and never from a clock, so that runs repeat.
    """

    def __init__(
        self, problem: Problem, goal: Goal, rules: list[Rule], stop: Stop, *, seed: int, prunes: bool, started: float
    ) -> None:
        self.problem, self.goal, self.rules, self.stop, self.prunes = problem, goal, rules, stop, prunes
        self.random = np.random.default_rng(seed)
        self.started = started
        largest_total = float(problem.cost.max(initial=0.0)) * min(problem.sets, problem.elements)
        self.unit = units.cost_unit(problem.cost, largest_total)
        self.budgeted = goal.budget < math.inf
        self.budget = units.budget_limit(goal.budget, goal.spent, self.unit) if self.budgeted else math.inf
        self.best: Selection | None = None
        self.lower_bound: float | None = None
        self.fewest_uncovered: int | None = None  # The bound under a budget.
        self.history: list[Improvement] = []
        self.work = self.improved_at = 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def incumbent(self) -> Selection:
        assert self.best, "an algorithm offers a first selection before it asks for one"
        return self.best

    @property
    def limit(self) -> float:
        """A better selection costs at most this..."""
        return self.budget if self.budgeted else units.just_below(self.incumbent.cost, self.unit)

    @property
    def spare(self) -> int:
        """...and leaves at most this many elements uncovered."""
        return self.incumbent.uncovered - 1 if self.budgeted else self.goal.spare

    @property
    def optimal(self) -> bool:
        if self.best is None:
            return False
        if self.budgeted:
            return self.best.uncovered <= (self.fewest_uncovered or 0)
        return self.lower_bound is not None and self.lower_bound > self.limit

    def total(self, cost: float) -> float:
        return cost + self.goal.spent

    def should_stop(self) -> bool:
        for rule in self.rules:
            if reason := rule(self):
                self.stop.request(reason)
        return self.stop.reason is not None

    def offer(self, sets: Ids, phase: str) -> Selection | None:
        """Keep the selection unless the best is better. Returns it as judged, or None if it misses the goal."""
        uncovered = self._uncovered(sets)
        if not self.budgeted and uncovered > self.goal.spare:
            return None
        if self.prunes:
            spare = 0 if self.budgeted else self.goal.spare - uncovered
            sets = prune(self.problem, sets, spare)
            uncovered = self._uncovered(sets) if spare else uncovered
        selection = Selection(sets, cost_of(self.problem, sets), uncovered)
        if selection.cost > self.budget:
            return None
        improves = self.best is None or (selection.cost <= self.limit and uncovered <= self.spare)
        if improves or self._rank(selection) <= self._rank(self.incumbent):
            self.best = selection  # Equals are taken too: a search that starts from the best drifts along a plateau.
        if improves:
            self.improved_at = self.work
            self.history.append(Improvement(1000 * self.elapsed, selection.cost, uncovered, self.lower_bound, phase))
        return selection

    def raise_bound(self, bound: float) -> None:
        """Every selection better than the best costs at least `bound`."""
        if bound > self.limit:
            self.prove()
        elif not self.budgeted:
            self.lower_bound = max(self.lower_bound or 0.0, units.round_up(bound, self.unit))

    def raise_uncovered_bound(self, uncovered: int) -> None:
        """Every selection better than the best leaves at least this many elements uncovered."""
        self.fewest_uncovered = max(self.fewest_uncovered or 0, min(uncovered, self.incumbent.uncovered))

    def prove(self) -> None:
        """No better selection exists."""
        if self.budgeted:
            self.fewest_uncovered = self.incumbent.uncovered
        else:
            self.lower_bound = self.incumbent.cost

    def _uncovered(self, sets: Ids) -> int:
        return self.problem.elements - int(np.count_nonzero(coverage(self.problem, sets)))

    def _rank(self, selection: Selection) -> tuple[int, float]:
        return selection.uncovered if self.budgeted else 0, selection.cost
