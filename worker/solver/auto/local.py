"""Local search that finds out which settings suit its problem.

A race gives many settings the same start and a little work, and the better half more, until one is left. From then on,
episodes start from the best selection with settings drawn mostly from the front of that ranking, some with one number
changed. Those that improve the best selection move to the front.
"""

import copy
import math
from collections.abc import Generator

import numpy as np

from worker.solver import effort
from worker.solver.auto.space import LOOSE_GAP, Space
from worker.solver.auto.strategy import Strategy
from worker.solver.compiled.jit import Floats, Ids
from worker.solver.compiled.rng import new_rng
from worker.solver.model.part import Part
from worker.solver.run import Run
from worker.solver.search.episode import Episode, Settings
from worker.solver.search.ledger import SAVES, new_ledger

ENTRANTS = (
    Settings(candidates=10, base_weight=200),
    Settings(10, 1, price_weight=20, core=8),
    Settings(150, 16),
    Settings(0, 5, 100, core=8),
    Settings(10, 200, core=8),
    Settings(4, 200),
    Settings(10, 1, 20),
    Settings(10, 16),
    Settings(0, 1),
    Settings(20, 2000),
    Settings(30, 5, 100, core=20),
    Settings(60, 100),
)
WIDEST_CORE = 100
MANY_SETS = 20_000  # With a loose gap a core misses the best sets, and pays only by its speed among this many.
RACE_SHARE = 0.15  # Of the horizon, at most.
HEAT_WORK = 150  # For each entry, in the first heat.
FIRST_PATIENCE, PATIENCE_GROWTH = (10 * effort.SLICE, 60 * effort.SLICE), 1.15
CHANGED, FRESH = 0.4, 0.2  # Shares of the episodes that change a number, and that start from a new construction.
MERGING_SHARE = 0.1
DEMOTION = 3  # Places that settings lose when their episode brings nothing. Their core also doubles.


class Trial:
    """An episode on a part of the space, which offers what it finds to a run."""

    def __init__(self, space: Space, part: Part, start: Ids, price: Floats, settings: Settings) -> None:
        self.space, self.part, self.settings = space, part, settings
        goal, problem = space.goal, part.problem
        budgeted = goal.budget < math.inf
        spare = float(problem.weight[problem.optional].sum()) if budgeted else space.spare(part)
        budget = space.limit(part) if budgeted else math.inf
        ledger = new_ledger(problem, new_rng(space.run.random), spare=spare, unit=goal.unit, budget=budget)
        self.episode = Episode(problem, ledger, start, price, settings)
        space.run.work += effort.of_sweep(problem)
        self.spent = self.improved_at = 0

    @classmethod
    def start(cls, space: Space, settings: Settings, origin: Ids, fresh: bool = False) -> "Trial":
        part, prices = space.core(settings.core or WIDEST_CORE)
        if fresh:
            cost = prices.guide(part.problem) if settings.price_weight else part.problem.positive_cost
            start = space.complete(part, guide=cost * space.run.random.uniform(1, 1.3, part.problem.sets))
        else:
            start = space.complete(part, part.project(origin))
        return cls(space, part, start, prices.price, settings)

    def step(self, run: Run, most_work: float = math.inf) -> None:
        space, ledger, phase = self.space, self.episode.ledger, self.episode.phase
        overhead = 3 * effort.of_judging(run.problem, len(run.best_sets)) * space.merges + self.part.problem.sets
        saves, improvements = ledger.counters[SAVES], run.improvements
        work = self.episode.search(int(min(most_work, max(effort.SLICE, overhead / MERGING_SHARE))))
        self.spent, run.work = self.spent + work, run.work + work + effort.CALL
        if ledger.counters[SAVES] > saves:
            space.offer(self.part.lift(ledger.best()), phase, run)
        if space.merges:
            space.offer(self.part.lift(ledger.current()), phase, run)
        if ledger.counters[SAVES] > saves or run.improvements > improvements:
            self.improved_at = self.spent

    def persevere(self, patience: float) -> Strategy:
        """Until `patience` work, or as much as its best took, has brought nothing."""
        while self.spent - self.improved_at < max(patience, self.improved_at) and not self.episode.spent:
            self.step(self.space.run, patience)
            yield 0


def local_search(space: Space, ranking: list[Settings], entrants: tuple[Settings, ...], horizon: int) -> Strategy:
    """`ranking` is filled by a race unless an earlier run has left it."""
    run, trial = space.run, None
    if not ranking:
        trial = yield from _race(space, ranking, entrants, horizon)
    patience = min(FIRST_PATIENCE[1], FIRST_PATIENCE[0] + 400 * space.part.problem.entries)
    while True:
        if trial is None:
            fresh = not space.merges and run.random.random() < FRESH
            trial = Trial.start(space, _draw(ranking, run.random), run.best_sets, fresh)
        else:
            fresh = False
        whole, seen, before = space.part, run.improvements, run.improvements
        for _ in trial.persevere(patience):
            if run.improvements > seen:
                ranking[:] = [trial.settings, *(other for other in ranking if other != trial.settings)]
            seen = run.improvements
            yield 0
            overtaken = run.improvements > seen and not fresh and not space.merges
            if overtaken or space.part.problem.sets < whole.problem.sets / 2:
                break
            seen = run.improvements
        if run.improvements == before and trial.settings in ranking:
            place = ranking.index(trial.settings)
            del ranking[place]
            ranking.insert(place + DEMOTION, trial.settings._replace(core=2 * trial.settings.core))
        trial, patience = None, int(patience * PATIENCE_GROWTH)
        yield 0


def _race(
    space: Space, ranking: list[Settings], entrants: tuple[Settings, ...], horizon: int
) -> Generator[int, None, Trial | None]:
    """Returns the winner. Each entrant is judged by a run of its own, whose improvements are passed on."""
    run, problem, origin = space.run, space.part.problem, space.run.best_sets
    if space.goal.best and space.gap > LOOSE_GAP and problem.sets < MANY_SETS:
        entrants = tuple(dict.fromkeys(settings._replace(core=0) for settings in entrants))
    entrants = entrants[: max(1, int(RACE_SHARE * horizon / 8 / effort.of_sweep(problem)))]
    work = min(HEAT_WORK * problem.entries + 5 * effort.CALL, RACE_SHARE * horizon / 3 / len(entrants))
    judges = {settings: run.side_run(copy.copy(run.goal)) for settings in entrants}
    trials: dict[Settings, Trial] = {}

    def standing(settings: Settings) -> tuple[float, int]:
        best, trial = judges[settings].goal.best, trials[settings]
        return (run.goal.value(best), trial.improved_at or trial.spent) if best else (math.inf, trial.episode.broken)

    left, beaten = list(entrants), list[Settings]()
    while len(left) > 1:
        for settings in left:
            trial = trials[settings] = trials.get(settings) or Trial.start(space, settings, origin)
            judge = judges[settings]
            while trial.spent < work and not trial.episode.spent:
                judge.work, improvements = 0, judge.improvements
                trial.step(judge, work)
                run.work += judge.work
                if judge.improvements > improvements:
                    space.offer(judge.best_sets, trial.episode.phase)
                yield 0
        left.sort(key=standing)
        left, beaten, work = left[: len(left) // 2], left[len(left) // 2 :] + beaten, 3 * work
        trials = {settings: trials[settings] for settings in left}
    ranking[:] = left + beaten
    return trials.get(left[0])


def _draw(ranking: list[Settings], random: np.random.Generator) -> Settings:
    odds = 1 / np.arange(1, len(ranking) + 1) ** 1.5
    settings = ranking[random.choice(len(ranking), p=odds / odds.sum())]
    if random.random() >= CHANGED:
        return settings
    name = Settings._fields[random.integers(len(Settings._fields))]
    factor = (4.0 if name.endswith("weight") else 2.0) ** random.choice([-1, 1])
    return settings._replace(**{name: min(20_000, math.ceil(getattr(settings, name) * factor))})
