"""Parts of a problem that share no element can be solved one by one, which is far easier than all at once."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Flag, Ids
from worker.solver.construct.greedy import greedy
from worker.solver.model.problem import Problem, build, cost_of, first_prices, ids
from worker.solver.model.regions import regions
from worker.solver.model.units import just_below
from worker.solver.proof.branch_bound import EXHAUSTED, FOUND, BranchAndBound

MOST_SETS = 150
MOST_WORK = 20_000_000  # For one component.
SET_UP_WORK = 500_000
MOST_FAILURES = 3


def solve_small_components(problem: Problem, unit: float, work: int, stop: Flag) -> tuple[Ids, int]:
    """Optimal covers of as many components as the work allows, smallest first. Also returns the work spent."""
    region = regions(problem, np.arange(problem.sets, dtype=np.uint32), np.zeros(problem.elements, np.int32))
    size = np.bincount(region, minlength=1)[region]
    small = ids((size <= MOST_SETS) & (size < problem.sets))
    small = small[np.lexsort((region[small], size[small]))]
    taken, spent, failures, first = [NO_IDS], 5 * problem.entries, 0, 0
    while first < len(small) and spent < work and failures < MOST_FAILURES and not stop[0]:
        sets = small[first : first + size[small[first]]]
        cover, effort = _optimal_cover(_component(problem, sets), unit)
        first, spent = first + len(sets), spent + effort
        if cover is None:
            failures += 1
        else:
            taken.append(sets[cover])
    return np.concatenate(taken), spent


def _component(problem: Problem, sets: Ids) -> Problem:
    """Unlike `cut`, this takes no time for the rest of the problem."""
    members = [problem.set_elements[problem.set_start[s] : problem.set_start[s + 1]] for s in sets.tolist()]
    elements, renumbered = np.unique(np.concatenate(members), return_inverse=True)
    start = np.cumsum([0, *map(len, members)], dtype=np.uint32)
    return build(start, renumbered.astype(np.uint32), problem.cost[sets], len(elements))


def _optimal_cover(problem: Problem, unit: float) -> tuple[Ids | None, int]:
    best, tree, spent = greedy(problem), BranchAndBound(problem, first_prices(problem)), SET_UP_WORK
    while spent < MOST_WORK:
        outcome, work = tree.explore(just_below(cost_of(problem, best), unit), 0, MOST_WORK - spent)
        spent += work + 50_000
        if outcome == FOUND:
            best = min(best, tree.selection(), key=lambda cover: cost_of(problem, cover))
        if outcome == EXHAUSTED or (outcome == FOUND and not tree.skip()):
            return best, spent
    return None, spent
