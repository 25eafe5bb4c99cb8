"""The best cover by a list of objectives. Each gets a search of its own, under caps on those before it."""

import math
import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from worker.solver.algorithms import PARAMS as EFFORT_PARAMS
from worker.solver.algorithms import repair, run_algorithm
from worker.solver.compiled.jit import NO_IDS
from worker.solver.model.copies import Cover
from worker.solver.questions.cheapest import CheapestCover
from worker.solver.questions.conflict import Diagnosis
from worker.solver.questions.formulation import or_ones
from worker.solver.questions.kind import BestCover, Kind
from worker.solver.questions.linear import rules_alone
from worker.solver.questions.objectives import BUDGET_ROUNDING, Figures, Objectives
from worker.solver.questions.question import Answer, Claim, ConflictingRules, Effort, Improvement, Question
from worker.solver.questions.setup import Setup
from worker.solver.questions.shortfall import ShortfallRelaxation
from worker.solver.questions.stage import Stage, greedy_cover, is_all_or_nothing, stage_for
from worker.solver.run import workload
from worker.solver.run.goals import Goal, Selection
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop
from worker.solver.small.regions import Regions


@dataclass(frozen=True)
class RankedParams:
    first_weight: float = 2.0  # An objective gets twice the time of each one after it, as it matters more.
    covers_share: float = (
        0.5  # Of a turn, for regions or a blend. They find the covers, and the stage itself the bound.
    )
    least_seconds: float = 1e-6  # A plan needs a horizon above 0.
    most_region_entries: int = 2_000_000  # With more, a node takes milliseconds and a region's search a second.


PARAMS = RankedParams()
TURN_IS_OVER = "turn is over"


class Bound(NamedTuple):
    """No answer whose earlier objectives are within `caps` has less than `least`."""

    caps: tuple[float, ...]
    least: float


class Turn(NamedTuple):
    """A share of the job's effort."""

    effort: Effort
    until: float  # Seconds from the start of the job.

    @property
    def work(self) -> int:
        if self.effort.iterations is not None:
            return self.effort.iterations * EFFORT_PARAMS.work_per_iteration
        return int(min(self.effort.time_limit or math.inf, EFFORT_PARAMS.longest_horizon_seconds) * workload.SECOND)


class Kept(NamedTuple):
    """One value, so that another thread never sees a cover with another's figures."""

    cover: Cover
    figures: Figures
    steps: int  # How much of the history leads up to it.


class Ranked(Kind):
    def __init__(self, question: Question, effort: Effort, stop: Stop, started: float) -> None:
        self._question = question
        self._effort = effort
        self._stop = stop
        self._started = started
        self._objectives = Objectives(question)
        self._random = np.random.default_rng(effort.seed)
        self._kept: Kept | None = None
        self._bounds: list[Bound | None] = [None] * len(question.minimize)
        self._history: list[Improvement] = []
        self._has_no_answer = False  # Proven.
        self._regions: Regions | None = None

    @property
    def has_cover(self) -> bool:
        return self._kept is not None

    @property
    def revision(self) -> object:
        return id(self._kept), tuple(self._bounds)

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self._started

    def so_far(self, is_final: bool = False) -> Answer:
        kept = self._kept
        if kept is None:
            return Answer(None)
        bounds = [self._bound(rank, kept) for rank in range(len(self._bounds))]
        return Answer(Claim(kept.cover, bounds=bounds), self._history[: kept.steps])

    def start_from_initial(self) -> bool:
        if len(self._question.initial.sets):
            self._offer(self._initial(), "initial")
        return True

    def resume(self, earlier: Answer, phase: str = "initial") -> None:
        assert earlier.best
        figures = self._objectives.measure(earlier.best.cover)
        if figures is None:
            return
        self._offer(earlier.best.cover, phase)
        for rank, least in enumerate(earlier.best.bounds):
            if least is not None:
                self._raise_bound(rank, Bound(figures.values[:rank], least))

    def search(self) -> str:
        """Goes through the objectives again for as long as one of them has only run out of its turn."""
        ranks = list(range(len(self._bounds)))
        reasons: dict[int, str] = {}
        while ranks:
            rank = ranks.pop(0)
            before = self._values()
            reasons[rank] = self._take_turn(rank, len(ranks))
            if self._has_no_answer:
                return "optimal"
            if self._kept is None:
                return self._stop.reason or reasons[rank]
            if self._stop.reason or self._elapsed >= (self._effort.time_limit or math.inf):
                break
            if self._values()[: rank + 1] != before[: rank + 1]:
                reasons |= dict.fromkeys(range(rank + 1, len(self._bounds)), TURN_IS_OVER)
            ranks = ranks or sorted(each for each in reasons if reasons[each] == TURN_IS_OVER)
        return self._last_reason(reasons)

    def conflicting_rules(self) -> ConflictingRules:
        question = self._question
        bare = CheapestCover(Setup(rules_alone(question)), self._effort, self._stop, self._started)
        if self._has_no_answer:
            bare.run.goal.prove()
        conflict = Diagnosis(bare).conflicting_rules()
        if question.budget is not None:  # It stands between the groups and `max_sets`, and is named in any case.
            limits = conflict.limits[conflict.limits != len(question.groups)]
            conflict = conflict._replace(limits=limits.clip(0, len(question.groups)))
        if question.is_partial:
            conflict = conflict._replace(elements=NO_IDS, capped=np.union1d(conflict.elements, conflict.capped))
        return conflict

    def _last_reason(self, reasons: dict[int, str]) -> str:
        unproven = [rank for rank in range(len(self._bounds)) if self._reason_to_skip(rank) != "optimal"]
        if not unproven:
            return "optimal"
        reason = self._stop.reason or reasons.get(unproven[0], TURN_IS_OVER)
        return {TURN_IS_OVER: "time_limit", "optimal": "completed"}.get(reason, reason)

    def _values(self) -> tuple[float, ...]:
        return self._kept.figures.values if self._kept else ()

    def _bound(self, rank: int, kept: Kept) -> float | None:
        """That of an objective, for covers as good as this one in those before it. It equals the value if proven."""
        value = kept.figures.values[rank]
        bound = self._bounds[rank]
        if value <= 0:
            return value
        if bound is None or not self._is_within(kept.figures.values, bound.caps):
            return None
        if bound.least >= value - self._objectives.margin(self._question.minimize[rank], value):
            return value
        return max(0.0, bound.least)

    def _is_within(self, values: tuple[float, ...], caps: tuple[float, ...]) -> bool:
        rows = zip(self._question.minimize, values, caps, strict=False)
        return all(value <= cap + self._objectives.margin(name, cap) for name, value, cap in rows)

    def _raise_bound(self, rank: int, new: Bound) -> None:
        old = self._bounds[rank]
        values = self._values()
        if not self._is_within(values, new.caps):
            return
        if old is None or new.least > old.least or not self._is_within(values, old.caps):
            self._bounds[rank] = new
        budget = self._question.budget
        if self._kept is None and budget is not None and self._question.minimize[0] == "cost":
            self._has_no_answer = new.least > budget * (1 + BUDGET_ROUNDING)

    def _reason_to_skip(self, rank: int) -> str | None:
        """Why this objective needs no more search, if so."""
        kept = self._kept
        if kept is None or (bound := self._bound(rank, kept)) is None:
            return "optimal" if self._has_no_answer else None
        value = kept.figures.values[rank]
        if bound == value:
            return "optimal"
        max_gap = self._effort.max_gap
        return "max_gap" if max_gap is not None and value - bound <= max_gap * value else None

    def _offer(self, cover: Cover, phase: str) -> None:
        """Keep it if it is an answer and better, or as good with fewer sets."""
        figures = self._objectives.measure(cover)
        kept = self._kept
        if figures is None:
            return
        difference = self._objectives.first_difference(figures, kept.figures) if kept else -math.inf
        if difference < 0:
            is_cost_first = self._question.minimize[0] == "cost"
            bound = self._bounds[0].least if self._bounds[0] and is_cost_first else None
            step = Improvement(
                1000 * self._elapsed, figures.cost, figures.covered, figures.covered_weight, bound, phase
            )
            self._history.append(step)
        elif difference > 0 or (kept and cover.counts.sum() >= kept.cover.counts.sum()):
            return
        self._kept = Kept(cover, figures, len(self._history))

    def _initial(self) -> Cover:
        """The client's cover, with the required sets and without the forbidden ones."""
        question = self._question
        counts = np.zeros(len(question.cost), np.int64)
        counts[question.required] = 1
        counts[question.initial.sets] = question.initial.counts
        counts[question.forbidden] = 0
        counts = np.minimum(counts, or_ones(question.copies, len(counts))).astype(np.int64)
        return Cover(np.flatnonzero(counts).astype(np.uint32), counts[counts > 0])

    def _take_turn(self, rank: int, turns_after: int) -> str:
        """Search for one objective, with its share of the time that is left. Returns why that ended."""
        effort = replace(self._effort, max_gap=None, prune=True, seed=int(self._random.integers(2**62)))
        share = PARAMS.first_weight / (PARAMS.first_weight + turns_after)
        if effort.iterations is not None:  # They are not handed on from turn to turn, as time is.
            share = 1 / len(self._bounds)
        turn = self._part_of(Turn(effort, effort.time_limit or math.inf), share)
        first_half = self._part_of(turn, PARAMS.covers_share)
        if self._has_helper_sets(rank):
            if self._kept is None:
                self._offer(greedy_cover(self._question), "greedy")
            self._relax_shortfall(rank, first_half)
            self._rebuild_regions(rank, first_half)
        elif rank:
            self._search_stage(rank, first_half, is_blended=True)
        return self._search_stage(rank, turn, is_blended=False)

    def _part_of(self, turn: Turn, share: float) -> Turn:
        """A run that must repeat plans by its options alone. With `iterations`, the clock does not even end a turn."""
        effort = turn.effort
        if effort.iterations is not None:
            return turn._replace(effort=replace(effort, iterations=int(share * effort.iterations)))
        if effort.time_limit is None:
            return turn
        now = self._elapsed
        seconds = share * max(turn.until - now, PARAMS.least_seconds)
        planned = share * effort.time_limit if effort.must_repeat else seconds
        return Turn(replace(effort, time_limit=planned), now + seconds)

    def _is_over(self, rank: int, turn: Turn) -> str | None:
        reason = self._reason_to_skip(rank) or self._stop.reason
        if not reason and self._kept and self._elapsed > turn.until:
            return TURN_IS_OVER
        return reason

    def _has_helper_sets(self, rank: int) -> bool:
        question = self._question
        if "extras" in question.minimize[: rank + 1]:
            return True
        if question.is_partial and rank:
            return self._values()[0] > 0
        return question.is_partial and not is_all_or_nothing(question)

    def _relax_shortfall(self, rank: int, turn: Turn) -> None:
        if self._question.minimize[rank] != "shortfall" or self._kept is None or self._is_over(rank, turn):
            return
        for bound, cover in ShortfallRelaxation(self._objectives).steps(self._values()[rank]):
            self._raise_bound(rank, Bound((), bound))
            self._offer(cover, "prices")
            if self._is_over(rank, turn):
                return

    def _rebuild_regions(self, rank: int, turn: Turn) -> None:
        is_too_large = len(self._question.set_elements) > PARAMS.most_region_entries
        if self._kept is None or is_too_large or self._is_over(rank, turn):
            return
        self._regions = self._regions or Regions(self._question, self._random)
        for claim in self._regions.improve(self._kept.cover, turn.work):
            if claim:
                self.resume(Answer(claim), "wfc-regions")
            if self._is_over(rank, turn):
                return

    def _search_stage(self, rank: int, turn: Turn, is_blended: bool) -> str:
        """The first objective gets its stage in any case, as that also prunes the initial and the greedy cover."""
        reason = self._is_over(rank, turn)
        if reason and rank:
            return reason
        caps = self._values()[:rank]
        stage = stage_for(self._objectives, rank, self._values(), is_blended)
        best = stage.kind(Setup(stage.question), turn.effort, self._stop, self._started)
        last_bound = None

        def observe(selection: Selection, phase: str) -> None:
            self._offer(stage.restrict(best.setup.cover_of(selection, best.run.goal)), phase)

        def is_enough(goal: Goal) -> str | None:
            nonlocal last_bound
            if goal is best.run.goal and goal.bound != last_bound:  # The other threads have goals of their own.
                last_bound = goal.bound
                self._learn_bound(rank, caps, stage, best)
            return self._is_over(rank, turn)

        ending = replace(best.run.ending, is_enough=is_enough)
        best.run = Run(best.run.goal, self._stop, best.run.random, ending, observer=observe)
        if best.start_from_initial():
            if self._kept or len(self._question.initial.sets):
                start = self._kept.cover if self._kept else self._initial()
                repair(best.run, best.setup.sets_of(stage.extend(start)))
            run_algorithm(best.run, turn.effort, best.plan)

        goal = best.run.goal
        if goal.best:  # One that is only as good as the last is not observed, and may be better in a later objective.
            observe(goal.best, "economy")
        self._learn_bound(rank, caps, stage, best)
        self._has_no_answer |= self._kept is None and goal.proven and not goal.best
        return best.run.reason or "completed"

    def _learn_bound(self, rank: int, caps: tuple[float, ...], stage: Stage, best: BestCover) -> None:
        selection = best.run.goal.best
        if selection and (least := stage.bound_of(best.claim(selection))) is not None:
            self._raise_bound(rank, Bound(caps, least))
