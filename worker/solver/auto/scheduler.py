"""Give the strategies their turns, by their shares, until the run ends or stalls."""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple

from worker.solver.auto.shares import Account, Shares
from worker.solver.auto.space import Space

PROGRESS = 0.8  # A bound that narrows the gap to this share counts as progress. Smaller steps could go on for ever.
TIGHTENING_SHARE = 0.1  # Of the work, at most: while answers improve fast, each tightening is soon outdated.
STALL_FACTOR = (
    2  # Gains get rarer, so a run has not stalled before it was idle for twice the work of its last progress.
)
TURN_SHARE = 0.25  # Of the patience. A strategy with less work than this has not had a fair turn.


class Slice(NamedTuple):
    """What a strategy reports when it pauses."""

    next_work: int = 0  # If its next slice is a long one.
    gain: float = 0.0  # Towards a proof, where the bound does not show it.


Strategy = Generator[Slice, None, None]  # It counts its work in `run.work`.


class Scheduler:
    def __init__(self, space: Space, strategies: dict[Account, Strategy], horizon: int, tightening_work: int) -> None:
        self.space = space
        self.run = space.run
        self.strategies = strategies
        self._shares = Shares(list(strategies), horizon)
        self._tightening_work = tightening_work
        self._patience = self.run.ending.patience
        self._progress_at = self.run.work
        self._gap_then = math.inf
        self._tightened_for = self.run.improvements
        self._next_tightening = 0.0

    def work(self, between_slices: Callable[[Space], None]) -> None:
        """Run slices until the run ends, stalls or has no strategy left."""
        try:
            while self._shares.accounts and not self.run.should_stop():
                waiting = self._waiting()
                if not waiting:
                    self.run.give_up("stalled")
                    return
                improvements = self.run.improvements
                gap = self.space.gap
                self._run_slice(self._shares.next_of(waiting, gap), gap)
                between_slices(self.space)
                self._note_progress(has_improved=self.run.improvements > improvements)
                self._tighten()
        finally:
            for strategy in self.strategies.values():
                strategy.close()

    def _waiting(self) -> list[Account]:
        """List the strategies that may go next. Once the run has stalled, only those that have not had their turn."""
        idle_work = self.run.work - self._progress_at
        if not self.run.goal.best or idle_work <= max(self._patience, STALL_FACTOR * self._progress_at):
            return self._shares.accounts
        turn = TURN_SHARE * self._patience
        return [each for each in self._shares.accounts if each.work < turn and each.next_work < self._patience]

    def _run_slice(self, account: Account, gap: float) -> None:
        """Run one slice of a strategy, and charge it for the work and credit it with the gain."""
        run = self.run
        work = run.work
        improvements = run.improvements
        distance = run.goal.gap
        try:
            done = next(self.strategies[account], None)
        except TimeoutError:  # The clock has had a say, so only the clock or a proof may end the run.
            done = None
            self._patience = math.inf
        if done is None:
            self._shares.accounts.remove(account)
            return
        if 0 < distance < math.inf:
            closed = max(0.0, 1 - run.goal.gap / distance)
        else:
            closed = 0.0
        self._shares.charge(account, run.work - work, gap, closed + done.gain, run.improvements > improvements)
        account.next_work = done.next_work

    def _note_progress(self, has_improved: bool) -> None:
        gap = self.run.goal.gap
        if has_improved or gap < PROGRESS * self._gap_then:
            self._progress_at = self.run.work
            self._gap_then = gap

    def _tighten(self) -> None:
        """Shrink the space after a better selection, unless that has had its share of the work."""
        run = self.run
        if run.improvements > self._tightened_for and run.work >= self._next_tightening:
            started = run.work
            self.space.tighten(self._tightening_work)
            self._tightened_for = run.improvements
            self._next_tightening = started + (run.work - started) / TIGHTENING_SHARE
