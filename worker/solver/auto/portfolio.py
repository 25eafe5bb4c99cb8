"""How the strategies share the work."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy

LEADER_BONUS = 2.0  # The strategy that improved last gets this many times its share.
TIGHTENING_SHARE = 0.1


@dataclass
class Entry:
    strategy: Strategy
    share: Callable[["Entry"], float]  # Asked again for each slice.
    work: int = 0
    advance: int = 0
    charged: float = 0.0  # Its work, divided by its share at the time.

    @property
    def due(self) -> float:
        return self.charged + self.advance / self.share(self)


def share_work(space: Space, entries: list[Entry], tightening_work: int, meet: Callable[[Space], None]) -> None:
    """Give the next slice to the strategy that is furthest behind its share, until the run stops."""
    run = space.run
    leader, tightened_at, next_tightening = None, run.improvements, 0.0
    try:
        while not run.should_stop():
            entry = min(entries, key=lambda entry: entry.due)
            if entry.charged == math.inf:  # Every strategy has ended.
                return
            work, improvements = run.work, run.improvements
            try:
                advance = next(entry.strategy, None)
            except TimeoutError:  # The clock has had a say, so only the clock or a proof may end the run.
                advance, run.ending = None, replace(run.ending, patience=math.inf)
            entry.work, entry.advance = entry.work + run.work - work, advance or 0
            entry.charged += (run.work - work + 1) / (entry.share(entry) * (LEADER_BONUS if entry is leader else 1))
            if advance is None:
                entry.charged = math.inf
            if run.improvements > improvements:
                leader = entry
            meet(space)
            if run.improvements > tightened_at and run.work >= next_tightening:
                work = run.work
                space.tighten(tightening_work)
                tightened_at, next_tightening = run.improvements, work + (run.work - work) / TIGHTENING_SHARE
    finally:
        for entry in entries:
            entry.strategy.close()
