"""Large neighbourhood search: keep most of the best selection, and let WFC solve what that leaves open."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space, most_promising
from worker.solver.auto.strategies.restarts import GUIDED_CLIMB, restarts
from worker.solver.compiled.jit import Ids
from worker.solver.model.part import Part, cut
from worker.solver.model.regions import outside_region
from worker.solver.relaxation.duals import Duals
from worker.solver.relaxation.rounds import find_duals
from worker.solver.run import workload
from worker.solver.wave.bits import BitTree, suits_bits
from worker.solver.wave.tree import Style, Tree


@dataclass(frozen=True)
class RepairParams:
    """The values did best on the suite `tight`."""

    core: int = 40  # Sets for each element from which repairs choose. Cutting all sets would take longer than a repair.
    first_size: float = 10  # Sets to release.
    growth: float = 1.3  # Of that size, up and down, so that about half of the repairs come to their end.
    first_work: int = 8 * workload.SLICE  # For one repair.
    patience: float = 1.03  # By which that grows with each repair that neither ends nor gains.
    region_breadth: int = 60  # Candidates for each set that is released. A region's own sets are most of them...
    rins_breadth: int = 6  # ...but disagreements lie everywhere.
    chance: float = 1.2  # Beside a usage of 0 to 1, so that even a set on which both agree is released at times.


PARAMS = RepairParams()
REPAIRING = Style(steps=90, noise=1.0)

Keep = Callable[[Part, Duals, Ids, int, np.random.Generator], Ids]  # Of a selection, all but so many sets.


def repairs_of_regions(space: Space) -> Strategy:
    return _repairs(space, partial(_tree_of_core, space, _far_from_an_element, PARAMS.region_breadth))


def repairs_of_disagreements(space: Space) -> Strategy:
    return _repairs(space, partial(_tree_of_core, space, _used_by_the_relaxation, PARAMS.rins_breadth))


def repairs_over_bits(space: Space) -> Strategy:
    if suits_bits(space.part.problem):
        yield from _repairs(space, partial(_bit_tree, space), size=3)


def _repairs(
    space: Space, tree_of: Callable[[float], Tree | BitTree | None], size: float = PARAMS.first_size
) -> Strategy:
    yield from restarts(space, GUIDED_CLIMB, passes=0)  # Until there is something to repair.

    run, work = space.run, float(PARAMS.first_work)
    while True:
        improvements, tree = run.improvements, tree_of(size)
        for _ in tree.slices() if tree else ():
            yield Slice()
            if tree and tree.work > work:
                break
        if not tree or tree.is_exhausted:
            size = min(size * PARAMS.growth, space.part.problem.sets)
        else:
            size = max(2, size / PARAMS.growth)
            work *= PARAMS.patience if run.improvements == improvements else 1
        yield Slice()


def _tree_of_core(space: Space, keep: Keep, breadth: int, size: float) -> Tree | None:
    """None if what is released leaves no choice."""
    run, (core, duals) = space.run, space.core(PARAMS.core)
    best = core.project(run.best_sets)
    rest = cut(core.problem, taken=keep(core, duals, best, round(size), run.random))
    run.work += workload.of_sweep(core.problem)
    part, duals = most_promising(core.narrow(rest), duals.within(rest), int(breadth * size), rest.project(best))
    return Tree(run, part, duals, REPAIRING, "wfc-repair") if space.has_choices(part) else None


def _bit_tree(space: Space, size: float) -> BitTree | None:
    """With all sets, and with duals of its own."""
    run, problem = space.run, space.part.problem
    rest = cut(problem, taken=outside_region(problem, space.part.project(run.best_sets), round(size), run.random))
    run.work += workload.of_sweep(problem) // 3
    part = space.part.narrow(rest)
    if not space.has_choices(part):
        return None
    duals = find_duals(
        part.problem, space.limit(part), PARAMS.first_work // 4, run.stop.flag, start=space.duals.within(rest)
    )
    run.work += duals.work
    return BitTree(run, part, duals, "wfc-repair")


def _far_from_an_element(part: Part, _duals: Duals, best: Ids, size: int, random: np.random.Generator) -> Ids:
    return outside_region(part.problem, best, size, random)


def _used_by_the_relaxation(_part: Part, duals: Duals, best: Ids, size: int, random: np.random.Generator) -> Ids:
    """As in RINS, the sets on which the two agree stay. Chance has a say, so that no two tries are alike."""
    agreement = duals.usage[best] + PARAMS.chance * random.random(len(best))
    return best[np.argsort(agreement, kind="stable")[size:]]
