"""Which strategies a problem gets, judged by its shape, and how they share the work, judged by their progress."""

import math
from dataclasses import dataclass, replace

from worker.solver.auto.dive import dives
from worker.solver.auto.local import Recipe, local_search
from worker.solver.auto.proving import branch_and_bound, highs, pricing
from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy

TIGHT_GAP = 0.12  # Below this, the relaxation says much about the best covers.
SHORT_SET = 7
FEW_SETS = 100
LEADER_BONUS = 2.0  # The strategy that improved last gets this many times its share.


@dataclass
class Entry:
    strategy: Strategy
    share: float
    charged: float = 0.0  # Its work, divided by its share at the time.


def _has_short_sets(space: Space) -> bool:
    """With few elements in a set, a swap seldom gains from their overlap, and cheaper steps do better."""
    problem = space.part.problem
    return problem.entries <= SHORT_SET * problem.sets and not space.large


def _recipes(space: Space, tight: bool) -> tuple[list[Recipe], list[Recipe]]:
    """For the swap search, and for row weighting. The numbers are candidates, base weight and price weight."""
    problem, fresh = space.part.problem, not space.large
    rows = [Recipe(0, 5, 100), Recipe(), Recipe(0, 5, 100, fresh=True)]
    if not space.cover_all:
        swaps = [Recipe(10, 200), Recipe(10, 30), Recipe(10, 2000, fresh=True)]
    elif not problem.unicost:
        swaps = [Recipe(10, 1, 20), Recipe(10, 5, 100), Recipe(10, 1)]
    elif tight:
        swaps = [Recipe(10, 1, 20), Recipe(10, 200), Recipe(10, 5, 100), Recipe(10, 1, 20, fresh=True), Recipe(10, 20)]
    else:
        swaps = [Recipe(20, 2000), Recipe(10, 200), Recipe(5, 20_000), Recipe(10, 200, fresh=fresh), Recipe(10, 30)]
        rows = [Recipe(), Recipe(0, 5, 100), Recipe(0, 20), Recipe(fresh=True)]
        if _has_short_sets(space):
            swaps = [Recipe(4, 200), Recipe(4, 2000), Recipe(10, 200, fresh=fresh), Recipe(4, 30)]
    trusts_prices = tight or not problem.unicost
    if problem.sets <= (12 if trusts_prices else 50) * problem.elements:
        return swaps, rows
    cores = (5, 10, 20, 7) if tight else (20, 10, 40, 15) if trusts_prices else (60, 0, 20, 0)
    return _on_cores(swaps, cores), _on_cores(rows, cores)


def _on_cores(recipes: list[Recipe], cores: tuple[int, ...]) -> list[Recipe]:
    return [replace(recipes[i % len(recipes)], core=cores[i % len(cores)]) for i in range(len(recipes) * len(cores))]


def choose(space: Space) -> dict[str, Entry]:
    problem, tight, large = space.part.problem, space.gap < TIGHT_GAP, space.large
    swaps, rows = _recipes(space, tight)
    entries = {
        "branch-and-bound": Entry(branch_and_bound(space), 30 if problem.sets <= FEW_SETS else 1 if tight else 0.1),
        "swap": Entry(local_search(space, swaps), 4 if problem.unicost or large or not space.cover_all else 1),
        "row-weighting": Entry(
            local_search(space, rows), 3 if not problem.unicost else 12 if _has_short_sets(space) else 0.6
        ),
        "dive": Entry(dives(space), 0.1 if not tight else 1 if large and problem.unicost else 4),
        "prices": Entry(pricing(space), 0.5),
        "highs": Entry(highs(space), 1 if tight else 0.1),
    }
    if large or not space.cover_all:
        del entries["row-weighting"]
    if large:
        del entries["branch-and-bound"]
    return entries


def share_work(space: Space, entries: list[Entry], tightening_work: int) -> None:
    """Give the next slice to the strategy that is furthest behind its share, until the run stops."""
    run = space.run
    leader, tightened_at, next_tightening = None, len(run.history), 0
    while not run.should_stop():
        entry = min(entries, key=lambda entry: entry.charged)
        if entry.charged == math.inf:  # Every strategy has ended.
            return
        work, improvements = run.work, len(run.history)
        advance = next(entry.strategy, math.inf)
        entry.charged += (run.work - work + advance) / (entry.share * (LEADER_BONUS if entry is leader else 1))
        if len(run.history) > improvements:
            leader = entry
        if len(run.history) > tightened_at and run.work >= next_tightening:
            work = run.work
            space.tighten(tightening_work)
            tightened_at, next_tightening = len(run.history), run.work + 4 * (run.work - work)
