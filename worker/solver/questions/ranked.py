"""The best cover by a list of objectives. Each gets a turn of its own, under caps on those before it."""

import math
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
from worker.solver.questions.kind import Kind
from worker.solver.questions.linear import rules_alone
from worker.solver.questions.objectives import Objectives, cover_of_counts
from worker.solver.questions.question import Answer, ConflictingRules, Effort, Question
from worker.solver.questions.setup import Setup
from worker.solver.questions.shortfall import ShortfallRelaxation
from worker.solver.questions.stage import greedy_cover, is_all_or_nothing, stage_for
from worker.solver.questions.standing import Bound, Standing
from worker.solver.run import workload
from worker.solver.run.goals import Goal, Selection
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop
from worker.solver.small.regions import Regions


@dataclass(frozen=True)
class RankedParams:
    first_weight: float = 2.0  # An objective gets twice the time of each one after it, as it matters more.
    covers_share: float = 0.5  # Of a turn, for regions or a blend. They find the covers, and the rest the bound.
    least_seconds: float = 1e-6  # A plan needs a horizon above 0.
    most_region_entries: int = 2_000_000  # With more, a node takes milliseconds and a region's search a second.


PARAMS = RankedParams()
TURN_IS_OVER = "turn is over"


class Turn(NamedTuple):
    """A share of the job's effort, for one objective."""

    rank: int
    effort: Effort
    until: float  # Seconds from the start of the job.

    @property
    def work(self) -> int:
        if self.effort.iterations is not None:
            return self.effort.iterations * EFFORT_PARAMS.work_per_iteration
        return int(min(self.effort.time_limit or math.inf, EFFORT_PARAMS.longest_horizon_seconds) * workload.SECOND)

    def part(self, share: float, now: float) -> "Turn":
        """A run that must repeat plans by its options alone. With `iterations`, the clock does not even end a turn."""
        effort = self.effort
        if effort.iterations is not None:
            return self._replace(effort=replace(effort, iterations=int(share * effort.iterations)))
        if effort.time_limit is None:
            return self
        seconds = share * max(self.until - now, PARAMS.least_seconds)
        planned = seconds
        if effort.must_repeat:
            planned = share * effort.time_limit
        return Turn(self.rank, replace(effort, time_limit=planned), now + seconds)


class Ranked(Kind):
    def __init__(self, question: Question, effort: Effort, stop: Stop, started: float) -> None:
        self._question = question
        self._effort = effort
        self._stop = stop
        self._started = started
        self._objectives = Objectives(question)
        self._ranks = range(len(question.minimize))
        self._standing = Standing(self._objectives, started)
        self._random = np.random.default_rng(effort.seed)
        self._regions: Regions | None = None

    @property
    def has_cover(self) -> bool:
        return self._standing.kept is not None

    @property
    def revision(self) -> object:
        return self._standing.revision

    def so_far(self, is_final: bool = False) -> Answer:
        return self._standing.answer()

    def start_from_initial(self) -> bool:
        if len(self._question.initial.sets):
            self._standing.offer(self._initial(), "initial")
        return True

    def resume(self, earlier: Answer, phase: str = "initial") -> None:
        assert earlier.best
        self._standing.adopt(earlier.best, phase)

    def search(self) -> str:
        """Go through the objectives, and again for as long as one of them has only run out of its turn."""
        standing = self._standing
        reasons = dict.fromkeys(self._ranks, TURN_IS_OVER)
        waiting = list(self._ranks)
        while waiting:
            rank = waiting.pop(0)
            before = standing.values[: rank + 1]
            reasons[rank] = self._take_turn(rank, turns_after=len(waiting))
            if standing.has_no_answer:
                return "optimal"
            if not self.has_cover or self._is_out_of_time():
                break
            if standing.values[: rank + 1] != before:
                reasons |= dict.fromkeys(self._ranks[rank + 1 :], TURN_IS_OVER)
            if not waiting:
                waiting = [each for each in self._ranks if reasons[each] == TURN_IS_OVER]
        return self._last_reason(reasons)

    def conflicting_rules(self) -> ConflictingRules:
        question = self._question
        bare = CheapestCover(Setup(rules_alone(question)), self._effort, self._stop, self._started)
        if self._standing.has_no_answer:
            bare.run.goal.prove()
        conflict = Diagnosis(bare).conflicting_rules()
        if question.budget is not None:  # It stands between the groups and `max_sets`, and is named in any case.
            limits = conflict.limits[conflict.limits != len(question.groups)]
            conflict = conflict._replace(limits=limits.clip(0, len(question.groups)))
        if question.is_partial:
            conflict = conflict._replace(elements=NO_IDS, capped=np.union1d(conflict.elements, conflict.capped))
        return conflict

    def _is_out_of_time(self) -> bool:
        return bool(self._stop.reason) or self._standing.elapsed >= (self._effort.time_limit or math.inf)

    def _last_reason(self, reasons: dict[int, str]) -> str:
        """Why the search for the first objective that is not proven has ended."""
        unproven = [rank for rank in self._ranks if self._standing.gap(rank) > 0]
        if not unproven:
            return "optimal"
        reason = self._stop.reason or reasons[unproven[0]]
        if reason == TURN_IS_OVER:
            return "time_limit"
        if reason == "optimal":  # Its stage is proven, but has rounded too much to prove the objective.
            return "completed"
        return reason

    def _reason_to_end(self, turn: Turn) -> str | None:
        standing = self._standing
        gap = standing.gap(turn.rank)
        if gap == 0 or standing.has_no_answer:
            return "optimal"
        if self._effort.max_gap is not None and gap <= self._effort.max_gap:
            return "max_gap"
        if self.has_cover and standing.elapsed > turn.until:
            return self._stop.reason or TURN_IS_OVER
        return self._stop.reason

    def _initial(self) -> Cover:
        """The client's cover, with the required sets and without the forbidden ones."""
        question = self._question
        counts = np.zeros(len(question.cost))
        counts[question.required] = 1
        counts[question.initial.sets] = question.initial.counts
        counts[question.forbidden] = 0
        return cover_of_counts(np.minimum(counts, or_ones(question.copies, len(counts))))

    def _start(self) -> Cover | None:
        """The best cover, or else the client's, which is then no answer yet."""
        if self._standing.kept:
            return self._standing.kept.cover
        if len(self._question.initial.sets):
            return self._initial()
        return None

    def _take_turn(self, rank: int, turns_after: int) -> str:
        """Search for one objective, with its share of the time that is left. Returns why that ended."""
        effort = replace(self._effort, max_gap=None, prune=True, seed=int(self._random.integers(2**62)))
        share = PARAMS.first_weight / (PARAMS.first_weight + turns_after)
        if effort.iterations is not None:  # They are not handed on from turn to turn, as time is.
            share = 1 / len(self._ranks)
        now = self._standing.elapsed
        until = effort.time_limit or math.inf
        if effort.iterations is None and now < effort.deadline:
            until = min(until, effort.deadline)
        turn = Turn(rank, effort, until).part(share, now)
        first_half = turn.part(PARAMS.covers_share, now)
        if self._has_helper_sets(rank):
            if not self.has_cover:
                self._standing.offer(greedy_cover(self._question), "greedy")
            self._relax_shortfall(first_half)
            self._rebuild_regions(first_half)
        elif rank:
            self._search_stage(first_half, is_blended=True)
        return self._search_stage(turn, is_blended=False)

    def _has_helper_sets(self, rank: int) -> bool:
        question = self._question
        if "extras" in question.minimize[: rank + 1]:
            return True
        if question.is_partial and rank:
            return self._standing.values[0] > 0
        return question.is_partial and not is_all_or_nothing(question)

    def _relax_shortfall(self, turn: Turn) -> None:
        if self._question.minimize[turn.rank] != "shortfall" or not self.has_cover or self._reason_to_end(turn):
            return
        for bound, cover in ShortfallRelaxation(self._objectives).steps(self._standing.values[0]):
            self._standing.raise_bound(0, Bound((), bound))
            self._standing.offer(cover, "prices")
            if self._reason_to_end(turn):
                return

    def _rebuild_regions(self, turn: Turn) -> None:
        kept = self._standing.kept
        is_too_large = len(self._question.set_elements) > PARAMS.most_region_entries
        if kept is None or is_too_large or self._reason_to_end(turn):
            return
        self._regions = self._regions or Regions(self._question, self._random)
        for claim in self._regions.improve(kept.cover, turn.work):
            if claim:
                self._standing.adopt(claim, "wfc-regions")
            if self._reason_to_end(turn):
                return

    def _search_stage(self, turn: Turn, is_blended: bool) -> str:
        """Run the client's algorithm on the objective's stage. Returns why that ended.

        The first objective gets its stage in any case, as that also prunes the initial and the greedy cover.
        """
        reason = self._reason_to_end(turn)
        if reason and turn.rank:
            return reason
        standing = self._standing
        caps = standing.values[: turn.rank]
        stage = stage_for(self._objectives, turn.rank, standing.values, is_blended)
        search = stage.kind(Setup(stage.question), turn.effort, self._stop, self._started)
        goal = search.run.goal
        learnt_bound = None

        def offer(selection: Selection, phase: str) -> None:
            standing.offer(stage.restrict(search.setup.cover_of(selection, goal)), phase)

        def learn_bound() -> None:
            nonlocal learnt_bound
            if goal.best and goal.bound != learnt_bound:
                learnt_bound = goal.bound
                least = stage.bound_of(search.claim(goal.best))
                if least is not None:
                    standing.raise_bound(turn.rank, Bound(caps, least))

        def is_enough(asking: Goal) -> str | None:
            if asking is goal:  # The other threads have goals of their own, and must leave the standing alone.
                learn_bound()
            return self._reason_to_end(turn)

        ending = replace(search.run.ending, is_enough=is_enough)
        run = search.run = Run(goal, self._stop, search.run.random, ending, observer=offer)
        if search.start_from_initial():
            start = self._start()
            if start:
                repair(run, search.setup.sets_of(stage.extend(start)))
            run_algorithm(run, turn.effort, search.plan)

        if goal.best:  # One that is only as good as the last is not observed, and may be better in a later objective.
            offer(goal.best, "economy")
        elif goal.proven and not self.has_cover:
            standing.has_no_answer = True
        learnt_bound = None  # A better selection may have reached the same bound, which then loses its margin.
        learn_bound()
        return run.reason or "completed"
