"""Episodes of local search, each with fresh weights and the next of a few recipes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from worker.solver.auto.space import Space
from worker.solver.auto.strategy import SLICE_WORK, Strategy
from worker.solver.compiled.jit import Floats, Ids
from worker.solver.compiled.rng import new_rng
from worker.solver.model.part import Part
from worker.solver.search.row_weighting import row_weighting
from worker.solver.search.state import LARGEST_SCORE, SAVES, WORK, current_selection, new_state, saved_selection
from worker.solver.search.swap import new_scratch, swap_search

LONGEST_FIRST_PATIENCE = 250_000_000
PATIENCE_GROWTH = 1.15


@dataclass(frozen=True)
class Recipe:
    candidates: int = 0  # Entering sets that the swap search scores in full; 0 is row weighting.
    base_weight: int = 1  # Weights grow by 1, so a higher start makes the search keep closer to the true goal.
    price_weight: int = 0  # The mean weight that Lagrangian prices add.
    core: int = 0  # Sets per element; 0 searches them all.
    fresh: bool = False  # Start from a new construction, not from the best selection.


def search_part(space: Space, part: Part, start: Ids, price: Floats, recipe: Recipe, patience: int) -> Strategy:
    """Search until `patience` work, or as much as the episode's best took, has brought nothing."""
    run, problem = space.run, part.problem
    weight = recipe.base_weight + np.rint(recipe.price_weight * price / (price.mean() or 1))
    budget = space.limit(part) if run.budgeted else np.inf
    spare = problem.elements if run.budgeted else problem.elements - space.need(part)
    state = new_state(problem, start, weight, new_rng(run.random), spare=spare, unit=run.unit, budget=budget)
    scratch = new_scratch(problem, recipe.candidates)
    run.work += 6 * problem.entries
    overhead = 10 * run.problem.elements + 2 * problem.sets + 100 * len(start)
    slice_work = min(max(SLICE_WORK, 4 * overhead), 10 * SLICE_WORK, patience)
    spent = improved_at = merge_at = saves = 0
    while spent - improved_at < max(patience, improved_at) and state.score.max() < LARGEST_SCORE:
        if recipe.candidates:
            swap_search(problem, state, scratch, slice_work)
        else:
            row_weighting(problem, state, slice_work)
        spent += slice_work
        run.work += max(slice_work, int(state.counters[WORK]))
        phase, improvements = "swap" if recipe.candidates else "row-weighting", len(run.history)
        if state.counters[SAVES] > saves:
            saves, improved_at = state.counters[SAVES], spent
            space.offer(part.lift(saved_selection(state)), phase)
        if space.merges and spent >= merge_at:
            work = run.work
            space.offer(part.lift(space.complete(part, current_selection(state))), phase)
            merge_at = spent + 5 * (run.work - work)
        if len(run.history) > improvements:
            improved_at = spent
        yield 0


def local_search(space: Space, recipes: Sequence[Recipe]) -> Strategy:
    run, growth = space.run, 1.0
    for recipe in cycle(recipes):
        inner = space.core(recipe.core) if recipe.core else Part.whole(space.part.problem)
        whole, part, prices = space.part, space.part.narrow(inner), space.prices.within(inner)
        if recipe.fresh:
            start = space.complete(part, guide=part.problem.cost * run.random.uniform(1, 1.3, part.problem.sets))
        else:
            start = space.complete(part, part.project(run.incumbent.sets))
        patience = int(growth * min(LONGEST_FIRST_PATIENCE, 40_000_000 + 400 * part.problem.entries))
        growth *= PATIENCE_GROWTH
        for _ in search_part(space, part, start, prices.price, recipe, patience):
            improvements = len(run.history)
            yield 0
            overtaken = len(run.history) > improvements and not recipe.fresh
            if overtaken or space.part is not whole:
                break
