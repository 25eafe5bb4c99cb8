"""Runs `auto` on several threads. Each has a run of its own, and they exchange after fixed work, so a seed repeats."""

import copy
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from worker.solver.auto.pipeline import Plan, auto
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.local import promote
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload
from worker.solver.run.goals import Selection
from worker.solver.run.run import Run


class ThreadParams(NamedTuple):
    epoch: int = 10 * workload.SLICE  # Between two exchanges. Each costs a merge, which takes up to a slice.
    lag: int = 2  # A thread reads what the others knew this many epochs ago, so it seldom waits for them.
    entrant_groups: int = 4  # Threads split the entrants of the race, but each should keep three to compare.


PARAMS = ThreadParams()
PROVERS = frozenset({"branch-and-bound", "highs", "relaxation", "wfc-bits"})  # One thread is enough for these.


class Snapshot(NamedTuple):
    """What one thread knew at the end of an epoch."""

    best: Selection | None
    bound: float | None
    leading: EpisodeParams | None


def solve_together(run: Run, plan: Plan, threads: int) -> None:
    """Run `auto` on this many threads, and leave the best of all in `run`."""
    if threads == 1:
        auto(run, plan)
    else:
        ParallelSearch(run, plan, threads).solve()


class ParallelSearch:
    def __init__(self, run: Run, plan: Plan, threads: int) -> None:
        others = (Run(copy.copy(run.goal), run.stop, random, run.ending) for random in run.random.spawn(threads - 1))
        self.runs = [run, *others]
        self.plans = [self._plan_for(thread, plan) for thread in range(threads)]
        self._snapshots: list[dict[int, Snapshot]] = [{} for _ in self.runs]  # For each thread, by epoch.
        self._reached = [0] * threads
        self._last: list[Snapshot | None] = [None] * threads
        self._changed = threading.Condition()

    def solve(self) -> None:
        with ThreadPoolExecutor(len(self.runs) - 1, "solver") as pool:
            others = pool.map(self._work, range(1, len(self.runs)))
            self._work(0)
            list(others)
        for snapshot in filter(None, self._last[1:]):
            _adopt(Space(self.runs[0]), snapshot)

    def _plan_for(self, thread: int, plan: Plan) -> Plan:
        """Give each thread entrants of its own, and only the first the proofs."""
        step = min(len(self.runs), PARAMS.entrant_groups)
        entrants = plan.entrants[thread % PARAMS.entrant_groups :: step]
        own = replace(plan, entrants=entrants, between_slices=partial(self._exchange, thread))
        if thread == 0:
            return own
        return replace(own, without=plan.without | PROVERS, ranking=[])

    def _work(self, thread: int) -> None:
        try:
            auto(self.runs[thread], self.plans[thread])
        except BaseException:
            self.runs[thread].stop.request("failed")
            raise
        finally:
            with self._changed:
                self._last[thread] = self._snapshot(thread)
                self._changed.notify_all()

    def _snapshot(self, thread: int) -> Snapshot:
        goal = self.runs[thread].goal
        return Snapshot(goal.best, goal.bound, next(iter(self.plans[thread].ranking), None))

    def _exchange(self, thread: int, space: Space) -> None:
        """At the end of an epoch, publish this thread's snapshot and adopt earlier ones of the others."""
        reached = space.run.work // PARAMS.epoch
        if reached == self._reached[thread]:
            return
        self._publish(thread, reached)
        epoch = reached - 1 - PARAMS.lag
        if epoch < 0 or space.run.should_stop():
            return

        ranking = self.plans[thread].ranking
        goal = space.goal
        for snapshot in self._wait_for_snapshots(thread, epoch):
            is_ahead = snapshot.best and goal.best and goal.value(snapshot.best) < goal.value(goal.best)
            if is_ahead and ranking and snapshot.leading:
                promote(ranking, snapshot.leading)
            _adopt(space, snapshot)

    def _publish(self, thread: int, reached: int) -> None:
        with self._changed:
            self._snapshots[thread] |= dict.fromkeys(range(self._reached[thread], reached), self._snapshot(thread))
            self._reached[thread] = reached
            self._changed.notify_all()

    def _wait_for_snapshots(self, thread: int, epoch: int) -> list[Snapshot]:
        """Return what the others knew in that epoch, or when they ended."""
        others = [other for other in range(len(self.runs)) if other != thread]
        with self._changed:
            self._changed.wait_for(lambda: all(self._reached[other] > epoch or self._last[other] for other in others))
            snapshots = [self._snapshots[other].get(epoch, self._last[other]) for other in others]

            slowest = min(reached for reached, last in zip(self._reached, self._last, strict=True) if not last)
            still_needed = slowest - 1 - PARAMS.lag
            self._snapshots[thread] = {
                number: snapshot for number, snapshot in self._snapshots[thread].items() if number >= still_needed
            }
        return list(filter(None, snapshots))


def _adopt(space: Space, snapshot: Snapshot) -> None:
    """Take another thread's selection and bound, as far as they are better."""
    if snapshot.best:
        space.offer(snapshot.best.sets, "another thread")
        if space.goal.best and space.goal.value(snapshot.best) < space.goal.value(space.goal.best):
            space.run.offer(snapshot.best.sets, "another thread")
    if snapshot.bound is not None:
        space.goal.raise_bound(snapshot.bound)
