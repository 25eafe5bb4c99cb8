"""Row weighting local search (after Gao, Yao, Weise and Li, 2015): cheap steps, and weights that grow fast."""

from worker.solver.compiled.jit import helper, kernel, signed
from worker.solver.compiled.rng import below
from worker.solver.local_search.scores import Scores, add, raise_weight, remove, settle
from worker.solver.local_search.search_state import (
    any_of,
    least_needed,
)
from worker.solver.model.problem import Problem, elements_of, sets_of


@helper
def _neighbourhood_changed(problem: Problem, state: Scores, s: int) -> bool:
    """Whether one of the set's elements was covered or uncovered since it left. Only then may it return."""
    search = state.search
    for e in elements_of(problem, s):  # noqa: SIM110 - Numba has no generator expressions here.
        if state.flipped_at[e] > search.moved_at[s]:
            return True
    return False


@helper
def _best_holder(problem: Problem, state: Scores, e: int) -> int:
    """Find the holder of `e` that gains most per unit of cost, among those that may return."""
    search = state.search
    holders = sets_of(problem, e)
    best = signed(holders[below(search.rng, len(holders))])
    best_gain = -1.0
    for s in holders:
        gain = state.score[s] * search.per_cost[s]
        better = gain > best_gain or (gain == best_gain and search.moved_at[s] < search.moved_at[best])
        if better and search.moved_at[s] < search.counters.step and _neighbourhood_changed(problem, state, s):
            best = signed(s)
            best_gain = gain
    search.counters.work += 2 * len(holders) + 60
    return best


@kernel
def row_weighting(problem: Problem, state: Scores, work: int) -> None:
    """Remove the least needed set, add sets for random uncovered elements while they fit, weight what is left."""
    search = state.search
    search.counters.work = 0
    while search.counters.work < work and settle(problem, state):
        search.counters.step += 1
        if search.chosen.size[0]:
            remove(problem, state, least_needed(search, state.score, search.counters.step - 1))
        while state.uncovered.size[0]:
            s = _best_holder(problem, state, any_of(state.uncovered, search.rng))
            if search.totals.cost + problem.cost[s] > search.totals.limit:
                break
            add(problem, state, s)
        for e in state.uncovered.items[: state.uncovered.size[0]]:
            raise_weight(problem, state, signed(e))
