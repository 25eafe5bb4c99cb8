"""`auto` on several threads. Each has a run of its own, and they meet after fixed work, so that a seed repeats."""

import copy
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from worker.solver.auto.pipeline import Plan, auto
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.local import promote
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload
from worker.solver.run.goals import Selection
from worker.solver.run.run import Run


class TeamParams(NamedTuple):
    epoch: int = 10 * workload.SLICE  # Between two meetings. Each costs a merge, which takes up to a slice.
    lag: int = 2  # A thread reads what the others knew this many epochs ago, so it seldom waits for them.


PARAMS = TeamParams()
PROVERS = frozenset({"branch-and-bound", "highs", "relaxation", "wfc-bits"})  # One thread is enough for these.


class News(NamedTuple):
    best: Selection | None
    bound: float | None
    leading: EpisodeParams | None


def solve_together(run: Run, plan: Plan, threads: int) -> None:
    if threads == 1:
        auto(run, plan)
    else:
        Team(run, plan, threads).solve()


class Team:
    def __init__(self, run: Run, plan: Plan, threads: int) -> None:
        others = (Run(copy.copy(run.goal), run.stop, random, run.ending) for random in run.random.spawn(threads - 1))
        self.runs = [run, *others]
        self.plans = [
            replace(
                plan,
                without=plan.without | (PROVERS if seat else frozenset()),
                entrants=plan.entrants[seat % 4 :: min(threads, 4)],
                ranking=[] if seat else plan.ranking,
                meet=lambda space, seat=seat: self._meet(seat, space),  # type: ignore[misc]
            )
            for seat in range(threads)
        ]
        self._news: list[dict[int, News]] = [{} for _ in self.runs]  # For each thread, by epoch.
        self._reached = [0] * threads
        self._last: list[News | None] = [None] * threads
        self._changed = threading.Condition()

    def solve(self) -> None:
        with ThreadPoolExecutor(len(self.runs) - 1, "solver") as pool:
            others = pool.map(self._work, range(1, len(self.runs)))
            self._work(0)
            list(others)
        for news in filter(None, self._last[1:]):
            _adopt(Space(self.runs[0]), news)

    def _work(self, seat: int) -> None:
        try:
            auto(self.runs[seat], self.plans[seat])
        except BaseException:
            self.runs[seat].stop.request("failed")
            raise
        finally:
            with self._changed:
                self._last[seat] = self._report(seat)
                self._changed.notify_all()

    def _report(self, seat: int) -> News:
        goal = self.runs[seat].goal
        return News(goal.best, goal.bound, next(iter(self.plans[seat].ranking), None))

    def _meet(self, seat: int, space: Space) -> None:
        reached = space.run.work // PARAMS.epoch
        if reached == self._reached[seat]:
            return
        self._publish(seat, reached)
        epoch = reached - 1 - PARAMS.lag
        if epoch < 0 or space.run.should_stop():
            return

        ranking, goal = self.plans[seat].ranking, space.goal
        for news in self._wait_for_news(seat, epoch):
            is_ahead = news.best and goal.best and goal.value(news.best) < goal.value(goal.best)
            if is_ahead and ranking and news.leading:
                promote(ranking, news.leading)
            _adopt(space, news)

    def _publish(self, seat: int, reached: int) -> None:
        with self._changed:
            self._news[seat] |= dict.fromkeys(range(self._reached[seat], reached), self._report(seat))
            self._reached[seat] = reached
            self._changed.notify_all()

    def _wait_for_news(self, seat: int, epoch: int) -> list[News]:
        """What the others knew in that epoch, or when they ended."""
        others = [other for other in range(len(self.runs)) if other != seat]
        with self._changed:
            self._changed.wait_for(lambda: all(self._reached[other] > epoch or self._last[other] for other in others))
            heard = [self._news[other].get(epoch, self._last[other]) for other in others]

            slowest = min(reached for reached, last in zip(self._reached, self._last, strict=True) if not last)
            still_needed = slowest - 1 - PARAMS.lag
            self._news[seat] = {number: news for number, news in self._news[seat].items() if number >= still_needed}
        return list(filter(None, heard))


def _adopt(space: Space, news: News) -> None:
    if news.best:
        space.offer(news.best.sets, "another thread")
        if space.goal.best and space.goal.value(news.best) < space.goal.value(space.goal.best):
            space.run.offer(news.best.sets, "another thread")
    if news.bound is not None:
        space.goal.raise_bound(news.bound)
