"""For any problem: each element's penalty for getting too little or too much, and how each move changes their sum."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, helper, kernel, signed
from worker.solver.local_search.search_state import SearchState, SparseSet, drop, new_sparse_set, note_move, put
from worker.solver.model.problem import Problem, amount, entries_of, sets_of

CLIFF = 0.5  # An optional element counts only when its whole demand is met, so this share of its penalty comes at once.


class Penalties(NamedTuple):
    search: SearchState
    broken: SparseSet  # Elements that break a rule.
    lacking: SparseSet  # Optional elements that are not covered.
    given: Floats
    weight: Floats  # For each unit of amount. It grows.
    growth: Floats
    cliff: Floats  # In units of amount.
    largest: Floats  # The largest amount that a set gives the element.
    gain: Floats  # By how much a set would lower the penalties by entering...
    loss: Floats  # ...and a chosen one raise them by leaving.
    chosen_entries: Ids  # Beside `element_sets`: for each element, first the entries of its chosen sets.
    chosen_count: Ints


def new_penalties(
    problem: Problem, search: SearchState, selection: Ids, weight: Floats, growth: Floats, keeps_scores: bool = True
) -> Penalties:
    """Start from this selection. Unless it `keeps_scores`, `gain` and `loss` stay empty, and a move takes less work."""
    largest = np.ones(problem.elements)
    if len(problem.set_amounts):
        np.maximum.at(largest, problem.set_elements, problem.set_amounts)
    can_be_met_in_part = (problem.least > 1) | (largest > 1)
    if keeps_scores:
        scored_sets = problem.sets
    else:
        scored_sets = 0
    state = Penalties(
        search,
        broken=new_sparse_set(problem.elements),
        lacking=new_sparse_set(problem.elements),
        given=np.zeros(problem.elements),
        weight=np.zeros(problem.elements),
        growth=growth,
        cliff=CLIFF * problem.least * (problem.optional & can_be_met_in_part),
        largest=largest,
        gain=np.zeros(scored_sets),
        loss=np.zeros(scored_sets),
        chosen_entries=np.zeros(problem.entries, np.uint32),
        chosen_count=np.zeros(problem.elements, np.int32),
    )
    _select(problem, state, selection, weight)
    return state


@kernel
def _select(problem: Problem, state: Penalties, selection: Ids, weight: Floats) -> None:
    for e in range(len(weight)):
        _classify(problem, state, e)
        add_weight(problem, state, e, weight[e])
    for s in selection:
        flip(problem, state, signed(s))


@helper
def penalty(problem: Problem, state: Penalties, e: int, given: float) -> float:
    """How far the element would be from its rules if it got `given`."""
    short = problem.least[e] - given
    if short > 0:
        return short + state.cliff[e]
    return max(0.0, given - problem.most[e])


@helper
def _classify(problem: Problem, state: Penalties, e: int) -> None:
    """List the element as broken or lacking if it is wrong, and take it off that list if not."""
    wrong = state.given[e] < problem.least[e] or state.given[e] > problem.most[e]
    if problem.weight[e] == np.inf:
        if wrong and state.broken.place[e] < 0:
            put(state.broken, e)
        elif not wrong and state.broken.place[e] >= 0:
            drop(state.broken, e)
    elif wrong and state.lacking.place[e] < 0:
        put(state.lacking, e)
        state.search.totals.uncovered += problem.weight[e]
    elif not wrong and state.lacking.place[e] >= 0:
        drop(state.lacking, e)
        state.search.totals.uncovered -= problem.weight[e]


@helper
def _rescore(problem: Problem, state: Penalties, e: int, old: float, old_weight: float, new_weight: float) -> None:
    """Replace the element's part in its holders' scores, which was made for `old` given and for `old_weight`."""
    if len(state.gain) == 0:
        return
    new = state.given[e]
    first = signed(problem.element_start[e])
    work = 15
    before = penalty(problem, state, e, old)
    after = penalty(problem, state, e, new)
    low = min(old, new)
    high = max(old, new)
    if len(problem.element_amounts) == 0:
        change = new_weight * (after - penalty(problem, state, e, new + 1))
        change -= old_weight * (before - penalty(problem, state, e, old + 1))
        if change != 0:
            for t in sets_of(problem, e):
                state.gain[t] += change
            work += len(sets_of(problem, e))
    elif low < problem.least[e] or high + state.largest[e] > problem.most[e]:
        for j in range(first, signed(problem.element_start[e + 1])):
            offered = problem.element_amounts[j]
            change = new_weight * (after - penalty(problem, state, e, new + offered))
            state.gain[problem.element_sets[j]] += change - old_weight * (
                before - penalty(problem, state, e, old + offered)
            )
        work += 3 * len(sets_of(problem, e))
    if low - state.largest[e] < problem.least[e] or high > problem.most[e]:
        for j in state.chosen_entries[first : first + state.chosen_count[e]]:
            offered = amount(problem.element_amounts, j)
            change = new_weight * (penalty(problem, state, e, new - offered) - after)
            state.loss[problem.element_sets[j]] += change - old_weight * (
                penalty(problem, state, e, old - offered) - before
            )
        work += 4 * state.chosen_count[e]
    state.search.counters.work += work


@helper
def add_weight(problem: Problem, state: Penalties, e: int, more: float) -> None:
    """Make the element's penalty count for more."""
    _rescore(problem, state, e, state.given[e], 0.0, more)
    state.weight[e] += more


@helper
def entry_of(problem: Problem, e: int, s: int) -> int:
    """Find the set among the element's entries, which stand in rising order."""
    low = signed(problem.element_start[e])
    high = signed(problem.element_start[e + 1]) - 1
    while low < high:
        middle = (low + high) // 2
        if problem.element_sets[middle] < s:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def flip(problem: Problem, state: Penalties, s: int) -> None:
    """Add the set, or remove it."""
    enters = state.search.chosen.place[s] < 0
    sign = 1.0 if enters else -1.0
    gain = 0.0
    if len(state.gain):
        gain = state.gain[s]
    for i in entries_of(problem, s):
        e = signed(problem.set_elements[i])
        old = state.given[e]
        first = signed(problem.element_start[e])
        state.given[e] += sign * amount(problem.set_amounts, i)
        if not enters:
            state.chosen_count[e] -= 1
            place = first
            while problem.element_sets[state.chosen_entries[place]] != s:
                place += 1
            state.chosen_entries[place] = state.chosen_entries[first + state.chosen_count[e]]
        _rescore(problem, state, e, old, state.weight[e], state.weight[e])
        if enters:
            state.chosen_entries[first + state.chosen_count[e]] = entry_of(problem, e, s)
            state.chosen_count[e] += 1
        _classify(problem, state, e)
    if len(state.loss):
        state.loss[s] = gain
    state.search.counters.work += 20 * len(entries_of(problem, s)) + 60
    note_move(state.search, problem.cost, s)
