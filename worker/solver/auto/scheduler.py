"""How the strategies share the work: by what each has gained for its work so far.

A gain is the share of the gap that a slice closed, from above or from below. Nothing is inferred from the instance.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

from worker.solver.auto.space import Space

TRIAL_SHARE = 0.004  # Of the horizon. Until a strategy has had about this much, it gets an equal share.
BEST_SHARE = 2.5  # For the strategy that gains fastest. The others get less, by the square root of their pace,
# and each gets less the longer it has gained nothing.
LEAST_SHARE = 0.01
PROVING_SHARE, CLOSE_GAP = 4.0, 0.005  # Within about this gap, answers have little left to gain, and a proof is due.
FADING = 0.8  # Each better answer leaves this much of all earlier gains, which were easier to make.
LEAST_GAIN, MOST_GAIN = 0.005, 0.05  # Of one better answer.
BOUND_WEIGHT = 0.2  # A better bound is worth less than a better answer.
PROGRESS = 0.8  # A bound that narrows the gap to this share counts as progress, as a better answer does.
TIGHTENING_SHARE = 0.1


class Slice(NamedTuple):
    """What a strategy says when it pauses."""

    next_work: int = 0  # If its next slice is a long one: it then waits until its share would cover that.
    gain: float = 0.0  # Towards a proof, where the bound does not show it.


Strategy = Generator[Slice, None, None]  # It counts its work in `run.work`.


@dataclass
class Entry:
    strategy: Strategy
    base_share: float = LEAST_SHARE  # What it gets without any gain.
    proves: bool = False  # Its gain comes all at once, with the proof.
    work: int = 0
    gain: float = 0.0
    gained_at: int = 0  # Its work at its latest gain.
    next_work: int = 0
    charged: float = 0.0  # Its work, divided by its share at the time.


class Scheduler:
    def __init__(self, space: Space, entries: list[Entry], horizon: int, tightening_work: int) -> None:
        self.space, self.run, self.entries = space, space.run, entries
        self._trial_work, self._tightening_work = 1 + TRIAL_SHARE * horizon, tightening_work
        self._patience = self.run.ending.patience
        self._progress_at, self._gap_then = self.run.work, math.inf
        self._tightened_for, self._next_tightening = self.run.improvements, 0.0

    def work(self, between_slices: Callable[[Space], None]) -> None:
        """Give each slice to the strategy that is furthest behind its share, until the run stops."""
        try:
            while self.entries and not self.run.should_stop():
                entry = self._next_entry()
                if entry is None:
                    self.run.give_up("stalled")
                    return
                improvements = self.run.improvements
                self._run_slice(entry)
                between_slices(self.space)
                self._note_progress(has_improved=self.run.improvements > improvements)
                self._tighten()
        finally:
            for entry in self.entries:
                entry.strategy.close()

    def _pace(self, entry: Entry) -> float:
        return entry.gain / (entry.work + self._trial_work)

    def _share(self, entry: Entry) -> float:
        untried = (self._trial_work / (self._trial_work + entry.work)) ** 2
        share = entry.base_share + untried
        if entry.proves:
            share += PROVING_SHARE * (CLOSE_GAP / (CLOSE_GAP + max(0.0, self.space.gap))) ** 2
        if entry.gain:
            pace = self._pace(entry) / max(map(self._pace, self.entries))
            freshness = (self._trial_work + entry.gained_at) / (self._trial_work + entry.work)
            share += BEST_SHARE * math.sqrt(pace) * freshness
        return share

    def _next_entry(self) -> Entry | None:
        """Once the run has stalled, only those that have not had their turn; None when all have."""
        waiting = self.entries
        idle_work = self.run.work - self._progress_at
        if self.run.goal.best and idle_work > max(self._patience, 2 * self._progress_at):
            turn = self._patience / 4
            waiting = [entry for entry in waiting if entry.work < turn and entry.next_work < self._patience]
        return min(waiting, key=lambda entry: entry.charged + entry.next_work / self._share(entry), default=None)

    def _run_slice(self, entry: Entry) -> None:
        run = self.run
        work, improvements, gap, share = run.work, run.improvements, run.goal.gap, self._share(entry)
        try:
            done = next(entry.strategy, None)
        except TimeoutError:  # The clock has had a say, so only the clock or a proof may end the run.
            done, self._patience = None, math.inf
        if done is None:
            self.entries.remove(entry)
            return

        gain = done.gain
        if 0 < gap < math.inf:
            gain += max(0.0, 1 - run.goal.gap / gap)
        if run.improvements == improvements:
            gain *= BOUND_WEIGHT
        else:
            gain = min(MOST_GAIN, max(LEAST_GAIN, gain))
            for each in self.entries:
                each.gain *= FADING
        entry.gain += gain
        entry.work += run.work - work
        if gain:
            entry.gained_at = entry.work
        entry.charged += (run.work - work + 1) / share
        entry.next_work = done.next_work

    def _note_progress(self, has_improved: bool) -> None:
        gap = self.run.goal.gap
        if has_improved or gap < PROGRESS * self._gap_then:
            self._progress_at, self._gap_then = self.run.work, gap

    def _tighten(self) -> None:
        """After better answers, as far as that takes no more than its share."""
        run = self.run
        if run.improvements > self._tightened_for and run.work >= self._next_tightening:
            started = run.work
            self.space.tighten(self._tightening_work)
            self._tightened_for = run.improvements
            self._next_tightening = started + (run.work - started) / TIGHTENING_SHARE
