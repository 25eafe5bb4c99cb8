"""Which settings suit this problem? All get the same start and a little work, and the better half more, and so on."""

import copy
import math
from collections.abc import Generator

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.trial import Trial
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload
from worker.solver.run.run import Run

ENTRANTS = (
    EpisodeParams(candidates=10, base_weight=200),
    EpisodeParams(10, 1, dual_weight=20, core=8),
    EpisodeParams(150, 16),
    EpisodeParams(0, 5, 100, core=8),
    EpisodeParams(10, 200, core=8),
    EpisodeParams(4, 200),
    EpisodeParams(10, 1, 20),
    EpisodeParams(10, 16),
    EpisodeParams(0, 1),
    EpisodeParams(20, 2000),
    EpisodeParams(30, 5, 100, core=20),
    EpisodeParams(60, 100),
)
MANY_SETS = 20_000  # With a loose gap a core misses the best sets, and pays only by its speed among this many.
RACE_SHARE = 0.15  # Of the horizon, at most.
HEAT_WORK = 150  # For each entry, in the first heat.
HEAT_GROWTH = 3


def race(
    space: Space, entrants: tuple[EpisodeParams, ...], horizon: int
) -> Generator[Slice, None, tuple[list[EpisodeParams], Trial | None]]:
    """Returns the settings from the best down, and the winner's trial."""
    run, problem, origin = space.run, space.part.problem, space.run.best_sets
    left = _affordable(space, entrants, horizon)
    work = min(HEAT_WORK * problem.entries + 5 * workload.CALL, RACE_SHARE * horizon / HEAT_GROWTH / len(left))
    judges = {settings: run.side_run(copy.copy(run.goal)) for settings in left}
    trials: dict[EpisodeParams, Trial] = {}
    beaten: list[EpisodeParams] = []
    while len(left) > 1:
        for settings in left:
            if settings not in trials:
                trials[settings] = Trial(space, settings, origin)
            yield from _heat(space, trials[settings], judges[settings], work)
        left.sort(key=lambda settings: _standing(trials[settings], judges[settings]))
        half = len(left) // 2
        for settings in left[half:]:
            del trials[settings]
        left, beaten = left[:half], left[half:] + beaten
        work *= HEAT_GROWTH
    return left + beaten, trials.get(left[0])


def _affordable(space: Space, entrants: tuple[EpisodeParams, ...], horizon: int) -> list[EpisodeParams]:
    problem = space.part.problem
    if space.goal.best and space.is_loose and problem.sets < MANY_SETS:
        entrants = tuple(dict.fromkeys(settings._replace(core=0) for settings in entrants))
    return list(entrants[: max(1, int(RACE_SHARE * horizon / 8 / workload.of_sweep(problem)))])


def _heat(space: Space, trial: Trial, judge: Run, work: float) -> Strategy:
    """Each entrant is judged by a run of its own, whose improvements are passed on."""
    while trial.work < work and not trial.episode.spent:
        judge.work, improvements = 0, judge.improvements
        trial.step(judge, work)
        space.run.work += judge.work
        if judge.improvements > improvements:
            space.offer(judge.best_sets, trial.episode.phase)
        yield Slice()


def _standing(trial: Trial, judge: Run) -> tuple[float, int]:
    """By its best and how soon it found that; without any, by how much it gets wrong."""
    if judge.goal.best is None:
        return math.inf, trial.episode.broken
    return judge.goal.value(judge.goal.best), trial.improved_at or trial.work
