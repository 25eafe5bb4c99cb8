"""Local search that finds out which parameters suit its problem.

A race ranks them. From then on, episodes draw their parameters mostly from the front of that ranking, some with one
number changed. Those that improve the best selection move to the front. Most episodes start from the best selection,
and the others from a fresh one: on a plain cover, from the paper's WFC-SC+HC.
"""

import math
from dataclasses import dataclass

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.fresh_starts import FreshStarts
from worker.solver.auto.strategies.race import race
from worker.solver.auto.strategies.trial import Trial
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload


@dataclass(frozen=True)
class LocalSearchParams:
    """The values did best on the suites `unicost`, `weighted` and `field`."""

    least_patience: int = 10 * workload.SLICE  # Work without a gain that ends an episode: its weights need time...
    patience_per_entry: int = 400  # ...and more on a larger problem...
    most_first_patience: int = 60 * workload.SLICE  # ...but a short run should see several episodes.
    patience_growth: float = 1.15  # With each episode, as gains get rarer.
    changed: float = 0.4  # The share of episodes that change a number, to reach what no entrant has.
    fresh: float = 0.2  # The share that start afresh, to leave the best selection's valley.
    steepness: float = 1.5  # The odds of the n-th in the ranking are n to the minus this.
    demotion: int = 3  # Places that parameters lose when their episode brings nothing. Their core also doubles.
    worth_restarting: float = 0.5  # Once the space has shrunk to this share of its sets, a new episode is faster.
    largest_value: int = 20_000  # Of any number, so that scores stay within 32 bits.
    count_factor: float = 2.0  # By which a changed count or core moves: about how far apart the entrants are...
    weight_factor: float = 4.0  # ...and their weights are further apart.


PARAMS = LocalSearchParams()


def local_search(
    space: Space, ranking: list[EpisodeParams], entrants: tuple[EpisodeParams, ...], horizon: int, starts: FreshStarts
) -> Strategy:
    """Run episodes without end. `ranking` is filled by a race, unless an earlier run has left it."""
    winner = None
    if not ranking:
        ranking[:], winner = yield from race(space, entrants, horizon)
    patience: float = PARAMS.least_patience + PARAMS.patience_per_entry * space.part.problem.entries
    patience = min(PARAMS.most_first_patience, patience)
    trial = winner or _next_trial(space, ranking, starts)
    while True:
        yield from _episode(space, trial, ranking, patience)
        yield Slice()
        trial = _next_trial(space, ranking, starts)
        patience *= PARAMS.patience_growth


def promote(ranking: list[EpisodeParams], params: EpisodeParams) -> None:
    """Move these parameters to the front of the ranking."""
    ranking[:] = [params, *(other for other in ranking if other != params)]


def _episode(space: Space, trial: Trial, ranking: list[EpisodeParams], patience: float) -> Strategy:
    """Run one episode while it is promising, and move its parameters up or down the ranking."""
    run = space.run
    sets_at_first = space.part.problem.sets
    improvements_at_first = space.run.improvements
    while trial.is_promising(patience):
        improvements = run.improvements
        trial.step(run, patience)
        if run.improvements > improvements:
            promote(ranking, trial.params)

        improvements = run.improvements
        yield Slice()
        is_overtaken = run.improvements > improvements and not trial.is_fresh and not space.merges
        if is_overtaken or space.part.problem.sets < PARAMS.worth_restarting * sets_at_first:
            break

    if run.improvements == improvements_at_first and trial.params in ranking:
        place = ranking.index(trial.params)
        del ranking[place]
        ranking.insert(place + PARAMS.demotion, trial.params._replace(core=2 * trial.params.core))


def _next_trial(space: Space, ranking: list[EpisodeParams], starts: FreshStarts) -> Trial:
    """Draw the parameters and the start of the next episode."""
    random = space.run.random
    is_fresh = not space.merges and random.random() < PARAMS.fresh
    odds = 1 / np.arange(1, len(ranking) + 1) ** PARAMS.steepness
    params = ranking[random.choice(len(ranking), p=odds / odds.sum())]
    if random.random() < PARAMS.changed:
        params = _varied(params, random)
    if is_fresh:
        return Trial(space, params, starts)
    return Trial(space, params, space.run.best_sets)


def _varied(params: EpisodeParams, random: np.random.Generator) -> EpisodeParams:
    """Change one of the numbers, up or down."""
    name = EpisodeParams._fields[random.integers(len(EpisodeParams._fields))]
    step = PARAMS.weight_factor if name.endswith("weight") else PARAMS.count_factor
    factor = step ** random.choice([-1, 1])
    return params._replace(**{name: min(PARAMS.largest_value, math.ceil(getattr(params, name) * factor))})
