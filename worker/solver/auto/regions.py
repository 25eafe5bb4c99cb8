"""Local search on one region of the best selection at a time, with the rest of it taken.

A search of the whole of a large selection spoils some regions while it improves others.
"""

from worker.solver.auto.dive import region_of_best
from worker.solver.auto.local import WIDEST_CORE, Trial, draw
from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy
from worker.solver.search.episode import Settings

SIZES = (30, 90)  # Sets of the best selection.
PATIENCE = 1500  # For each entry of the region.


def regions(space: Space, ranking: list[Settings]) -> Strategy:
    """It needs a `ranking`, so it must wait until the race is over."""
    run = space.run
    while True:
        settings = draw(ranking, run.random)
        part, prices = region_of_best(space, settings.core or WIDEST_CORE, int(run.random.uniform(*SIZES)))
        if space.has_choices(part):
            trial = Trial(space, part, space.complete(part, part.project(run.best_sets)), prices.price, settings)
            yield from trial.persevere(PATIENCE * part.problem.entries)
        yield 0
