"""For simple problems: element weights, and scores that follow every move."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, helper, kernel, signed
from worker.solver.local_search.search_state import (
    NEVER,
    SearchState,
    SparseSet,
    drop,
    is_over_limit,
    least_needed,
    new_sparse_set,
    note_move,
    put,
    save,
)
from worker.solver.model.problem import Problem, elements_of, sets_of
from worker.solver.model.sums import sum_by_set

LARGEST_SCORE = 1 << 29  # Scores are 32-bit for the cache's sake. A slice of work adds far less than this.
LARGEST_FIRST_SCORE = LARGEST_SCORE // 4  # So that weights can still grow.
LARGEST_GROWTH = 1 << 12  # Of a weight in one step, so that a slice does not overflow a score.


class Scores(NamedTuple):
    search: SearchState
    uncovered: SparseSet
    score: Ints  # The weight that a set would uncover by leaving, or cover by entering.
    weight: Ints  # The search's own, which grows.
    growth: Ints
    worth: Floats  # The weight that counts towards `spare`.
    covered_by: Ints  # How many chosen sets hold the element.
    owner: Ids  # The XOR of those sets: the set itself when there is one.
    flipped_at: Longs


def new_scores(problem: Problem, search: SearchState, selection: Ids, weight: Floats, growth: Floats) -> Scores:
    """Start from this selection, with the weights scaled to whole numbers that fit."""
    elements = problem.elements
    shrink = min(1.0, LARGEST_FIRST_SCORE / sum_by_set(problem, weight).max(initial=1))
    state = Scores(
        search,
        uncovered=new_sparse_set(elements),
        score=np.zeros(problem.sets, np.int32),
        weight=np.rint(weight * shrink).clip(1).astype(np.int32),
        growth=np.rint(growth * shrink).clip(1, LARGEST_GROWTH).astype(np.int32),
        worth=np.where(problem.optional, problem.weight, 1.0),
        covered_by=np.zeros(elements, np.int32),
        owner=np.zeros(elements, np.uint32),
        flipped_at=np.zeros(elements, np.int64),
    )
    _select(problem, state, selection)
    return state


@kernel
def _select(problem: Problem, state: Scores, selection: Ids) -> None:
    for e in range(len(state.weight)):
        put(state.uncovered, e)
        _credit(problem, state, e, signed(state.weight[e]))
        state.search.totals.uncovered += state.worth[e]
    for i in range(len(selection)):
        add(problem, state, signed(selection[i]))


@helper
def _credit(problem: Problem, state: Scores, e: int, amount: int) -> None:
    """Add to the scores of all sets that hold the element."""
    holders = sets_of(problem, e)
    for t in holders:
        state.score[t] += amount
    state.search.counters.work += len(holders) * 3 // 4 + 12


@helper
def add(problem: Problem, state: Scores, s: int) -> None:
    gain = state.score[s]
    search = state.search
    for e in elements_of(problem, s):
        if state.covered_by[e] == 0:
            _credit(problem, state, signed(e), -signed(state.weight[e]))
            drop(state.uncovered, signed(e))
            state.flipped_at[e] = search.counters.step
            search.totals.uncovered -= state.worth[e]
        elif state.covered_by[e] == 1:
            state.score[state.owner[e]] -= state.weight[e]
        state.covered_by[e] += 1
        state.owner[e] ^= s
    state.score[s] = gain
    search.counters.work += 3 * len(elements_of(problem, s)) + 60
    note_move(search, problem.cost, s)


@helper
def remove(problem: Problem, state: Scores, s: int) -> None:
    loss = state.score[s]
    search = state.search
    for e in elements_of(problem, s):
        state.covered_by[e] -= 1
        state.owner[e] ^= s
        if state.covered_by[e] == 0:
            _credit(problem, state, signed(e), signed(state.weight[e]))
            put(state.uncovered, signed(e))
            state.flipped_at[e] = search.counters.step
            search.totals.uncovered += state.worth[e]
        elif state.covered_by[e] == 1:
            state.score[state.owner[e]] += state.weight[e]
    state.score[s] = loss
    search.counters.work += 3 * len(elements_of(problem, s)) + 60
    note_move(search, problem.cost, s)


@helper
def raise_weight(problem: Problem, state: Scores, e: int) -> None:
    """Make an uncovered element count for more."""
    state.weight[e] += state.growth[e]
    _credit(problem, state, e, signed(state.growth[e]))


@helper
def settle(problem: Problem, state: Scores) -> bool:
    """Save and shrink the selection until it covers too little. False when no better one can exist."""
    search = state.search
    totals = state.search.totals
    while totals.uncovered <= totals.spare:
        if totals.cost <= totals.limit:
            save(search)
        if not is_over_limit(search):  # So every round removes a set, or is the last.
            break
        remove(problem, state, least_needed(search, state.score, -NEVER))
    return bool(totals.uncovered > totals.spare >= 0)
