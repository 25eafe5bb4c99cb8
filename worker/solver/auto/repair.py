"""Large neighbourhood search: keep most of the best selection, and solve what that leaves open."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from worker.solver import effort
from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import IN_USE, Space
from worker.solver.compiled.jit import Ids
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import mask_of
from worker.solver.model.regions import outside_region
from worker.solver.proof.highs.search import HighsSearch
from worker.solver.proof.prices import Prices
from worker.solver.wave.search import Search, Style

CORE = 40
GROWTH = 1.6
FIRST_BREADTH = 3
WFC_WORK, HIGHS_WORK = 6 * effort.SLICE, 60 * effort.SLICE  # For one neighbourhood, at first.
PATIENCE = 1.03  # By which that grows with each neighbourhood that brings nothing.
REPAIRING = Style(steps=56, entropy_exponent=0.1, noise=0.2)

Keep = Callable[[Part, Prices, Ids, int, np.random.Generator], Ids]  # Of a selection, all but so many sets.
Solve = Callable[[Space, Part, Prices, float], Generator[Slice, None, bool]]  # Returns whether it came to its end.


@dataclass
class Neighbourhood:
    keep: Keep
    breadth: int  # How many sets are candidates, for each one that is released.
    size: float  # How many are released. It grows while neighbourhoods are solved, and shrinks when they are not.


def wfc_repairs(space: Space) -> Strategy:
    kinds = [Neighbourhood(_far_from_an_element, 60, 10), Neighbourhood(_used_by_the_relaxation, 15, 10)]
    return _repairs(space, kinds, _by_wfc, WFC_WORK)


def highs_repairs(space: Space) -> Strategy:
    kinds = [Neighbourhood(_used_by_the_relaxation, 6, 30), Neighbourhood(_far_from_an_element, 20, 20)]
    return _repairs(space, kinds, _by_highs, HIGHS_WORK)


def highs_cores(space: Space) -> Strategy:
    """Keep nothing, and give HiGHS the sets that the relaxation finds most promising: twice as many each time.

    Its heuristics find answers under limits where nothing else does. They take seconds at a time, which elsewhere the
    local search uses better.
    """
    run, breadth = space.run, FIRST_BREADTH
    while space.part.problem.limited or not run.goal.best:
        candidates = int(breadth * max(1, space.prices.usage.sum()))
        part, prices = _most_promising(space.part, space.prices, candidates, space.part.project(run.best_sets))
        first_lp = effort.of_first_lp(part.problem, prices.fractional)
        yield Slice(next_work=first_lp)
        run.work += first_lp

        is_whole = part is space.part
        search = HighsSearch(run, part, is_whole=is_whole, patience=space.highs_seconds)
        with closing(search.slices(heuristics=True)) as checks:
            for _ in checks:
                yield Slice()
        if is_whole:
            return
        breadth *= 2


def _repairs(space: Space, kinds: list[Neighbourhood], solve: Solve, work: float) -> Strategy:
    run = space.run
    while not run.goal.best:
        run.work += effort.CALL
        yield Slice(next_work=int(work))
    for kind in cycle(kinds):
        improvements = run.improvements
        part, prices = _open_part(space, kind)
        is_solved = True
        if space.has_choices(part):
            is_solved = yield from solve(space, part, prices, work)
        if is_solved:
            kind.size = min(kind.size * GROWTH, space.part.problem.sets)
        else:
            kind.size = max(2, kind.size / GROWTH)
        if run.improvements == improvements and not is_solved:
            work *= PATIENCE
        yield Slice()


def _open_part(space: Space, kind: Neighbourhood) -> tuple[Part, Prices]:
    core, prices = space.core(CORE)
    best = core.project(space.run.best_sets)
    rest = cut(core.problem, taken=kind.keep(core, prices, best, round(kind.size), space.run.random))
    space.run.work += effort.of_sweep(core.problem)
    return _most_promising(core.narrow(rest), prices.within(rest), int(kind.breadth * kind.size), rest.project(best))


def _most_promising(part: Part, prices: Prices, candidates: int, best: Ids) -> tuple[Part, Prices]:
    """With those of the best selection and of the relaxation."""
    if part.problem.sets <= candidates:
        return part, prices
    promising = mask_of(best, part.problem.sets) | (prices.usage > IN_USE)
    promising[np.argsort(prices.reduced_cost, kind="stable")[:candidates]] = True
    inner = cut(part.problem, promising)
    return part.narrow(inner), prices.within(inner)


def _far_from_an_element(part: Part, _prices: Prices, best: Ids, size: int, random: np.random.Generator) -> Ids:
    return outside_region(part.problem, best, size, random)


def _used_by_the_relaxation(_part: Part, prices: Prices, best: Ids, size: int, random: np.random.Generator) -> Ids:
    """As in RINS, the sets on which the two agree stay. Chance has a say, so that no two tries are alike."""
    agreement = prices.usage[best] + 1.2 * random.random(len(best))
    return best[np.argsort(agreement, kind="stable")[size:]]


def _by_wfc(space: Space, part: Part, prices: Prices, work: float) -> Generator[Slice, None, bool]:
    run = space.run
    search = Search(run, part, prices, REPAIRING, "wfc-repair")
    for _ in search.slices():
        yield Slice()
        if search.work > work:
            break
    return search.is_exhausted


def _by_highs(space: Space, part: Part, _prices: Prices, work: float) -> Generator[Slice, None, bool]:
    run = space.run
    search = HighsSearch(run, part, is_whole=False, patience=space.highs_seconds)
    with closing(search.slices()) as checks:
        for _ in checks:
            yield Slice()
            if search.work > work:
                break
    return search.is_exhausted
