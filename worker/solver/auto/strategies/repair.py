"""Large neighbourhood search: keep most of the best selection, and let WFC solve what that leaves open."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space, most_promising
from worker.solver.compiled.jit import Ids
from worker.solver.model.part import Part, cut
from worker.solver.model.regions import outside_region
from worker.solver.relaxation.duals import Duals
from worker.solver.run import workload
from worker.solver.wave.tree import Style, Tree


@dataclass(frozen=True)
class RepairParams:
    """The values did best on the suite `tight`."""

    core: int = 40  # Sets for each element from which repairs choose. Cutting all sets would take longer than a repair.
    first_size: float = 10  # Sets to release.
    least_size: int = 2  # The local search already tries to replace single sets.
    growth: float = 1.3  # Of that size, up and down, so that about half of the repairs come to their end.
    first_work: int = 8 * workload.SLICE  # For one repair.
    work_growth: float = 1.03  # By which that grows with each repair that neither ends nor gains.
    region_breadth: int = 60  # Candidates for each set that is released. A region's own sets are most of them...
    rins_breadth: int = 6  # ...but disagreements lie everywhere.
    chance: float = 1.2  # Beside a usage of 0 to 1, so that even a set on which both agree is released at times.


PARAMS = RepairParams()
REPAIRING = Style(steps=90, noise=1.0)  # Fewer steps than a proof, and noise so that no two repairs are alike.

Keep = Callable[[Part, Duals, Ids, int, np.random.Generator], Ids]  # Of a selection, all but so many sets.


def repairs_of_regions(space: Space, first_answer: Strategy) -> Strategy:
    """Release the sets near a random element, and solve for them again."""
    return _repairs(space, first_answer, _far_from_an_element, PARAMS.region_breadth)


def repairs_of_disagreements(space: Space, first_answer: Strategy) -> Strategy:
    """Release the sets that the relaxation does not use, and solve for them again."""
    return _repairs(space, first_answer, _used_by_the_relaxation, PARAMS.rins_breadth)


def _repairs(space: Space, first_answer: Strategy, keep: Keep, breadth: int) -> Strategy:
    """Repair without end, releasing more while repairs finish. Without a selection, `first_answer` gets the turns."""
    run = space.run
    size = PARAMS.first_size
    work = float(PARAMS.first_work)
    while not run.goal.best:
        yield next(first_answer, Slice())

    while True:
        improvements = run.improvements
        is_finished = True
        part, duals = _open_part(space, keep, round(size), int(breadth * size))
        if space.has_choices(part):
            tree = Tree(run, part, duals, REPAIRING, "wfc-repair")
            for _ in tree.slices():
                yield Slice()
                if tree.work > work:
                    break
            is_finished = tree.is_exhausted
        if is_finished:
            size = min(size * PARAMS.growth, space.part.problem.sets)
        else:
            size = max(PARAMS.least_size, size / PARAMS.growth)
            if run.improvements == improvements:
                work *= PARAMS.work_growth
        yield Slice()


def _open_part(space: Space, keep: Keep, size: int, candidates: int) -> tuple[Part, Duals]:
    """Cut out what is left to decide when all but `size` sets of the best selection are kept."""
    core, duals = space.core(PARAMS.core)
    best = core.project(space.run.best_sets)
    rest = cut(core.problem, taken=keep(core, duals, best, size, space.run.random))
    space.run.work += workload.of_sweep(core.problem)
    return most_promising(core.narrow(rest), duals.within(rest), candidates, rest.project(best))


def _far_from_an_element(part: Part, _duals: Duals, best: Ids, size: int, random: np.random.Generator) -> Ids:
    return outside_region(part.problem, best, size, random)


def _used_by_the_relaxation(_part: Part, duals: Duals, best: Ids, size: int, random: np.random.Generator) -> Ids:
    """Keep the sets on which the two agree, as RINS does. Chance has a say, so that no two tries are alike."""
    agreement = duals.usage[best] + PARAMS.chance * random.random(len(best))
    return best[np.argsort(agreement, kind="stable")[size:]]
