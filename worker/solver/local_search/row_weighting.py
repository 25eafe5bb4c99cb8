"""Row weighting local search (after Gao, Yao, Weise and Li, 2015): cheap steps, and weights that grow fast."""

from worker.solver.compiled.jit import helper, kernel, signed
from worker.solver.compiled.rng import below
from worker.solver.local_search.ledger import (
    any_of,
    least_needed,
)
from worker.solver.local_search.scores import Scores, add, raise_weight, remove, settle
from worker.solver.model.problem import Problem, elements_of, sets_of


@helper
def _neighbourhood_changed(problem: Problem, state: Scores, s: int) -> bool:
    """A set that left may return only after one of its elements was covered or uncovered."""
    ledger = state.ledger
    for e in elements_of(problem, s):  # noqa: SIM110 - Numba has no generator expressions here.
        if state.flipped_at[e] > ledger.moved_at[s]:
            return True
    return False


@helper
def _best_holder(problem: Problem, state: Scores, e: int) -> int:
    ledger = state.ledger
    holders = sets_of(problem, e)
    best, best_gain = signed(holders[below(ledger.rng, len(holders))]), -1.0
    for s in holders:
        gain = state.score[s] * ledger.per_cost[s]
        better = gain > best_gain or (gain == best_gain and ledger.moved_at[s] < ledger.moved_at[best])
        if better and ledger.moved_at[s] < ledger.counters.step and _neighbourhood_changed(problem, state, s):
            best, best_gain = signed(s), gain
    ledger.counters.work += 2 * len(holders) + 60
    return best


@kernel
def row_weighting(problem: Problem, state: Scores, work: int) -> None:
    """Remove the least needed set, add sets for random uncovered elements while they fit, weight what is left."""
    ledger = state.ledger
    ledger.counters.work = 0
    while ledger.counters.work < work and settle(problem, state):
        ledger.counters.step += 1
        if ledger.chosen.size[0]:
            remove(problem, state, least_needed(ledger, state.score, ledger.counters.step - 1))
        while state.uncovered.size[0]:
            s = _best_holder(problem, state, any_of(state.uncovered, ledger.rng))
            if ledger.totals.cost + problem.cost[s] > ledger.totals.limit:
                break
            add(problem, state, s)
        for e in state.uncovered.items[: state.uncovered.size[0]]:
            raise_weight(problem, state, signed(e))
