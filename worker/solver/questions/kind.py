"""What every kind of question can do, and what those with one best answer share."""

import math
import time
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from worker.solver.algorithms import ending_for, plan_for, repair, run_algorithm
from worker.solver.model.problem import Problem
from worker.solver.model.units import ROUNDING
from worker.solver.questions.question import Answer, Claim, Effort, Improvement
from worker.solver.questions.setup import Setup
from worker.solver.run.goals import Goal, Selection, Several
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop


class Kind(ABC):
    """One thread searches, and another may ask what it has so far. That never gets worse."""

    @abstractmethod
    def search(self) -> str:
        """Returns why it ended."""

    @abstractmethod
    def so_far(self, is_final: bool = False) -> Answer: ...

    @abstractmethod
    def resume(self, earlier: Answer) -> None:
        """Take in what another attempt had."""

    @property
    @abstractmethod
    def revision(self) -> object:
        """It changes whenever `so_far` does."""


class Kept(NamedTuple):
    """One value, so that another thread never sees a selection with another's history."""

    selection: Selection
    steps: int  # How much of the history leads up to it.


class BestCover(Kind):
    """A question with one best answer. Lists and curves begin with one of these."""

    def __init__(self, setup: Setup, effort: Effort, stop: Stop, started: float) -> None:
        self.setup = setup
        self.effort = effort
        self._started = started
        question = setup.question
        problem = setup.formulation.problem
        self._is_alone = not (question.solutions or question.curve)
        self.run = Run(
            self.goal_for(setup.part.problem, setup.spent, setup.part.lost),
            stop,
            np.random.default_rng(effort.seed),
            ending_for(effort, problem, self.is_enough),
            prunes=effort.prune or not self._is_alone,
            observer=self._record,
        )
        self.plan = plan_for(effort, problem, self.run.ending)
        self.kept: Kept | None = None
        self._initial: Kept | None = None  # The client's cover, repaired, if `max_gap` may make it the answer.
        self._history: list[Improvement] = []

    @abstractmethod
    def goal_for(self, problem: Problem, spent: float, lost: float) -> Goal:
        """For a part whose taken sets cost `spent`, and in which `lost` weight cannot be covered."""

    @abstractmethod
    def listing_goal(self) -> Several: ...

    @abstractmethod
    def claim(self, selection: Selection) -> Claim:
        """With the best bound so far."""

    @abstractmethod
    def _adopt_bound(self, earlier: Claim) -> None: ...

    @abstractmethod
    def _is_within(self, max_gap: float, selection: Selection, bound: float) -> bool: ...

    def _lower_bound(self, selection: Selection) -> float | None:
        return None

    def finish(self) -> None:
        """After the search for the best value."""

    @property
    def has_cover(self) -> bool:
        return self.kept is not None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def revision(self) -> object:
        return id(self.kept), len(self._history), self.run.goal.bound

    def start_from_initial(self) -> bool:
        """False if it shows at once that there is no answer."""
        run = self.run
        initial = self.setup.question.initial
        if self.setup.part.lost == math.inf or run.goal.slack(0) < 0:
            run.goal.prove()
            return False
        if len(initial.sets):
            repair(run, self.setup.sets_of(initial))
            if self._is_alone:
                self._initial = self.kept
            else:
                self._initial = None
        return True

    def search(self) -> str:
        run_algorithm(self.run, self.effort, self.plan)
        self.finish()
        is_initial_beaten = self._initial and self._initial.steps < len(self._history)
        if is_initial_beaten and self._initial_is_close(self.run.goal.bound):
            return "max_gap"
        return self.run.reason or "completed"

    def search_for_a_while(self, share: float) -> None:
        """With a share of the work, and then ever more for as long as there is no answer at all.

        It is always `auto`, since one step of `exact` could take all of the time.
        """
        run = self.run
        work = int(share * self.plan.horizon)
        effort = replace(self.effort, algorithm="auto")
        while True:
            first = run.first_part(work + 1)
            run_algorithm(first, effort, replace(self.plan, horizon=work, ranking=[]))
            run.work += first.work
            if run.goal.best or run.should_stop():
                return
            work = 2 * work + 1

    def so_far(self, is_final: bool = False) -> Answer:
        goal = self.run.goal
        kept = self.kept
        if kept is None:
            return Answer(None)
        # No better cover is shown while the client's own may yet turn out to be the answer.
        highest_bound = goal.bound
        if not is_final:
            highest_bound = goal.value(kept.selection)
        if self._initial and self._initial_is_close(highest_bound):
            kept = self._initial
        return Answer(self.claim(kept.selection), self._history[: kept.steps])

    def resume(self, earlier: Answer, phase: str = "initial") -> None:
        assert earlier.best
        self.offer(self.setup.selection_of(earlier.best.cover), phase)
        self._adopt_bound(earlier.best)
        shown = self.setup.selection_of(earlier.best.cover)
        goal = self.run.goal
        if self._initial and goal.rank(shown) < goal.rank(self._initial.selection):
            self._initial = None

    def offer(self, selection: Selection, phase: str) -> None:
        """An answer from outside the run, which is taken as it stands."""
        goal = self.run.goal
        if goal.value(selection) == math.inf:
            return
        if goal.take(selection):
            self._record(selection, phase)
        elif self.kept and goal.rank(selection) < goal.rank(self.kept.selection):  # As full, for less.
            self.kept = self.kept._replace(selection=selection)

    def is_enough(self, goal: Goal) -> str | None:
        """The stop reason, if the client asks for no more."""
        target = self.effort.target_cost
        best = goal.best
        if best is None:
            return None
        if target is not None and self.setup.spent + best.cost <= target * (1 + ROUNDING):
            return "target_cost"
        if not self._is_close(best, goal.bound):
            return None
        may_yet_be_close = self._initial_is_close(goal.value(best)) and not self._initial_is_close(goal.bound)
        if may_yet_be_close:
            return None
        return "max_gap"

    def _initial_is_close(self, bound: float | None) -> bool:
        return self._initial is not None and self._is_close(self._initial.selection, bound)

    def _is_close(self, selection: Selection, bound: float | None) -> bool:
        max_gap = self.effort.max_gap
        return max_gap is not None and bound is not None and self._is_within(max_gap, selection, bound)

    def _record(self, selection: Selection, phase: str) -> None:
        setup = self.setup
        selection = setup.without_spare_copies(selection, self.run.goal)
        self.run.goal.take(selection)
        covered = int(setup.covered(selection).sum())
        weight = setup.weight_covered(selection.uncovered)
        cost = setup.spent + selection.cost
        bound = self._lower_bound(selection)
        self._history.append(Improvement(1000 * self.elapsed, cost, covered, weight, bound, phase))
        self.kept = Kept(selection, len(self._history))
