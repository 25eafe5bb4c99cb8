"""Finds the parameters that suit a problem, by successive halving.

All entrants get the same start and a little work, the better half gets more, and so on.
"""

import copy
import math
from collections.abc import Generator
from dataclasses import dataclass

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.trial import Trial
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload
from worker.solver.run.run import Run

# Each won on some files of the suites. A short run affords only the first few, so those suit most.
ENTRANTS = (
    EpisodeParams(candidates=10, base_weight=200),
    EpisodeParams(candidates=10, base_weight=1, dual_weight=20, core=8),
    EpisodeParams(candidates=150, base_weight=16),
    EpisodeParams(candidates=0, base_weight=5, dual_weight=100, core=8),
    EpisodeParams(candidates=10, base_weight=200, core=8),
    EpisodeParams(candidates=4, base_weight=200),
    EpisodeParams(candidates=10, base_weight=1, dual_weight=20),
    EpisodeParams(candidates=10, base_weight=16),
    EpisodeParams(candidates=0, base_weight=1),
    EpisodeParams(candidates=20, base_weight=2000),
    EpisodeParams(candidates=30, base_weight=5, dual_weight=100, core=20),
    EpisodeParams(candidates=60, base_weight=100),
)


@dataclass(frozen=True)
class RaceParams:
    share: float = 0.15  # Of the horizon, at most. Its heats improve the answer too, so little of that is lost.
    heat_work: int = 150  # For each entry, in the first heat: enough to tell the hopeless ones.
    heat_growth: int = 3  # More than the field shrinks by, as the last few are harder to tell apart.
    sweeps_per_entrant: int = 8  # What setting one up and a first few steps take.
    many_sets: int = 20_000  # With a loose gap a core misses the best sets, and pays only by its speed among this many.


PARAMS = RaceParams()


def race(
    space: Space, entrants: tuple[EpisodeParams, ...], horizon: int
) -> Generator[Slice, None, tuple[list[EpisodeParams], Trial | None]]:
    """Rank the entrants. Returns their parameters from the best down, and the winner's trial."""
    run = space.run
    problem = space.part.problem
    origin = space.run.best_sets
    left = _affordable(space, entrants, horizon)
    affordable_work = PARAMS.share * horizon / PARAMS.heat_growth / len(left)
    work = min(PARAMS.heat_work * problem.entries + workload.SETUP, affordable_work)
    judges = {params: run.side_run(copy.copy(run.goal)) for params in left}
    trials: dict[EpisodeParams, Trial] = {}
    beaten: list[EpisodeParams] = []
    while len(left) > 1:
        for params in left:
            if params not in trials:
                trials[params] = Trial(space, params, origin)
            yield from _heat(space, trials[params], judges[params], work)
        left.sort(key=lambda params: _standing(trials[params], judges[params]))
        half = len(left) // 2
        for params in left[half:]:
            del trials[params]
        beaten = left[half:] + beaten
        left = left[:half]
        work *= PARAMS.heat_growth
    return left + beaten, trials.get(left[0])


def _affordable(space: Space, entrants: tuple[EpisodeParams, ...], horizon: int) -> list[EpisodeParams]:
    """Pick as many of the first entrants as the horizon can pay for."""
    problem = space.part.problem
    if space.goal.best and space.is_loose and problem.sets < PARAMS.many_sets:
        entrants = tuple(dict.fromkeys(params._replace(core=0) for params in entrants))
    count = int(PARAMS.share * horizon / PARAMS.sweeps_per_entrant / workload.of_sweep(problem))
    return list(entrants[: max(1, count)])


def _heat(space: Space, trial: Trial, judge: Run, work: float) -> Strategy:
    """Give one entrant its work. It is judged by a run of its own, whose improvements are passed on."""
    while trial.work < work and not trial.episode.is_finished:
        judge.work = 0
        improvements = judge.improvements
        trial.step(judge, work)
        space.run.work += judge.work
        if judge.improvements > improvements:
            space.offer(judge.best_sets, trial.episode.phase)
        yield Slice()


def _standing(trial: Trial, judge: Run) -> tuple[float, int]:
    """Rank an entrant by its best and how soon it found that or, without any, by how much it gets wrong."""
    if judge.goal.best is None:
        return math.inf, trial.episode.broken
    return judge.goal.value(judge.goal.best), trial.improved_at or trial.work
