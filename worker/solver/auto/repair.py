"""Large neighbourhood search: keep most of the best selection, and let WFC solve what that leaves open."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from worker.solver import effort
from worker.solver.auto.restarts import GUIDED_CLIMB, restarts
from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space, most_promising
from worker.solver.compiled.jit import Ids
from worker.solver.model.part import Part, cut
from worker.solver.model.regions import outside_region
from worker.solver.proof.prices import Prices
from worker.solver.wave.search import Search, Style

CORE = 40
GROWTH = 1.3
FIRST_WORK = 8 * effort.SLICE  # For one neighbourhood.
PATIENCE = 1.03  # By which that grows with each neighbourhood that brings nothing.
REPAIRING = Style(steps=90, noise=1.0)

Keep = Callable[[Part, Prices, Ids, int, np.random.Generator], Ids]  # Of a selection, all but so many sets.


@dataclass
class Neighbourhood:
    keep: Keep
    breadth: int  # How many sets are candidates, for each one that is released.
    size: float = 10  # How many are released. It grows while neighbourhoods are solved, and shrinks when they are not.


def repairs_of_regions(space: Space) -> Strategy:
    return _repairs(space, Neighbourhood(_far_from_an_element, breadth=60))


def repairs_of_disagreements(space: Space) -> Strategy:
    return _repairs(space, Neighbourhood(_used_by_the_relaxation, breadth=6))


def _repairs(space: Space, kind: Neighbourhood) -> Strategy:
    yield from restarts(space, GUIDED_CLIMB, passes=0)  # Until there is something to repair.

    run, work = space.run, float(FIRST_WORK)
    while True:
        improvements = run.improvements
        is_solved = yield from _repair(space, kind, work)
        if is_solved:
            kind.size = min(kind.size * GROWTH, space.part.problem.sets)
        else:
            kind.size = max(2, kind.size / GROWTH)
        if run.improvements == improvements and not is_solved:
            work *= PATIENCE
        yield Slice()


def _repair(space: Space, kind: Neighbourhood, work: float) -> Generator[Slice, None, bool]:
    """Returns whether the search came to its end."""
    part, prices = _open_part(space, kind)
    if not space.has_choices(part):
        return True
    search = Search(space.run, part, prices, REPAIRING, "wfc-repair")
    for _ in search.slices():
        yield Slice()
        if search.work > work:
            break
    return search.is_exhausted


def _open_part(space: Space, kind: Neighbourhood) -> tuple[Part, Prices]:
    core, prices = space.core(CORE)
    best = core.project(space.run.best_sets)
    rest = cut(core.problem, taken=kind.keep(core, prices, best, round(kind.size), space.run.random))
    space.run.work += effort.of_sweep(core.problem)
    return most_promising(core.narrow(rest), prices.within(rest), int(kind.breadth * kind.size), rest.project(best))


def _far_from_an_element(part: Part, _prices: Prices, best: Ids, size: int, random: np.random.Generator) -> Ids:
    return outside_region(part.problem, best, size, random)


def _used_by_the_relaxation(_part: Part, prices: Prices, best: Ids, size: int, random: np.random.Generator) -> Ids:
    """As in RINS, the sets on which the two agree stay. Chance has a say, so that no two tries are alike."""
    agreement = prices.usage[best] + 1.2 * random.random(len(best))
    return best[np.argsort(agreement, kind="stable")[size:]]
