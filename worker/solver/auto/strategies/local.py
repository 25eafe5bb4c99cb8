"""Local search that finds out which settings suit its problem.

A race ranks them. From then on, episodes start from the best selection with settings drawn mostly from the front of
that ranking, some with one number changed. Those that improve the best selection move to the front.
"""

import math

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.race import race
from worker.solver.auto.strategies.trial import Trial
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload

LEAST_PATIENCE, MOST_FIRST_PATIENCE = 10 * workload.SLICE, 60 * workload.SLICE
PATIENCE_PER_ENTRY, PATIENCE_GROWTH = 400, 1.15
CHANGED, FRESH = 0.4, 0.2  # Shares of the episodes that change a number, and that start from a new construction.
DEMOTION = 3  # Places that settings lose when their episode brings nothing. Their core also doubles.
LARGEST_SETTING = 20_000


def local_search(
    space: Space, ranking: list[EpisodeParams], entrants: tuple[EpisodeParams, ...], horizon: int
) -> Strategy:
    """`ranking` is filled by a race, unless an earlier run has left it."""
    winner = None
    if not ranking:
        ranking[:], winner = yield from race(space, entrants, horizon)
    patience = min(MOST_FIRST_PATIENCE, LEAST_PATIENCE + PATIENCE_PER_ENTRY * space.part.problem.entries)
    trial = winner or _next_trial(space, ranking)
    while True:
        yield from _episode(space, trial, ranking, patience)
        yield Slice()
        trial = _next_trial(space, ranking)
        patience = int(patience * PATIENCE_GROWTH)


def promote(ranking: list[EpisodeParams], settings: EpisodeParams) -> None:
    ranking[:] = [settings, *(other for other in ranking if other != settings)]


def _episode(space: Space, trial: Trial, ranking: list[EpisodeParams], patience: int) -> Strategy:
    run, sets_at_first, improvements_at_first = space.run, space.part.problem.sets, space.run.improvements
    while trial.is_promising(patience):
        improvements = run.improvements
        trial.step(run, patience)
        if run.improvements > improvements:
            promote(ranking, trial.settings)

        improvements = run.improvements
        yield Slice()
        is_overtaken = run.improvements > improvements and not trial.is_fresh and not space.merges
        if is_overtaken or space.part.problem.sets < sets_at_first / 2:
            break

    if run.improvements == improvements_at_first and trial.settings in ranking:
        place = ranking.index(trial.settings)
        del ranking[place]
        ranking.insert(place + DEMOTION, trial.settings._replace(core=2 * trial.settings.core))


def _next_trial(space: Space, ranking: list[EpisodeParams]) -> Trial:
    random = space.run.random
    is_fresh = not space.merges and random.random() < FRESH
    odds = 1 / np.arange(1, len(ranking) + 1) ** 1.5
    settings = ranking[random.choice(len(ranking), p=odds / odds.sum())]
    if random.random() < CHANGED:
        settings = _varied(settings, random)
    return Trial(space, settings, origin=None if is_fresh else space.run.best_sets)


def _varied(settings: EpisodeParams, random: np.random.Generator) -> EpisodeParams:
    name = EpisodeParams._fields[random.integers(len(EpisodeParams._fields))]
    factor = (4.0 if name.endswith("weight") else 2.0) ** random.choice([-1, 1])
    return settings._replace(**{name: min(LARGEST_SETTING, math.ceil(getattr(settings, name) * factor))})
