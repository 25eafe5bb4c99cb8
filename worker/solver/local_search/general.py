"""The swap search for any problem: demands, amounts, groups and upper limits.

Each step takes an element that gets too little or too much, and makes the move that helps it most, with the best
partner. An element's weight grows when no move helps (compare Umetani, Arakawa and Yagiura, 2018).
"""

import numpy as np

from worker.solver.compiled.jit import Floats, Longs, helper, kernel, signed
from worker.solver.local_search.penalties import Penalties, add_weight, flip, penalty
from worker.solver.local_search.search_state import (
    any_of,
    is_over_limit,
    least_needed,
    loses_less,
    save,
    shortlist,
)
from worker.solver.model.problem import Problem, amount, entries_of, sets_of


@helper
def _best_partner(
    problem: Problem, state: Penalties, relief: Floats, touched: Longs, s: int, fallback: int
) -> tuple[int, float]:
    """Find the chosen set that would lose least per unit of cost once `s` has entered, and that loss."""
    search = state.search
    count = 0
    for i in entries_of(problem, s):
        e = signed(problem.set_elements[i])
        before = state.given[e]
        after = before + amount(problem.set_amounts, i)
        if before - state.largest[e] < problem.least[e] or after > problem.most[e]:
            first = signed(problem.element_start[e])
            saved = penalty(problem, state, e, after) - penalty(problem, state, e, before)
            for j in state.chosen_entries[first : first + state.chosen_count[e]]:
                offered = amount(problem.element_amounts, j)
                eased = (
                    penalty(problem, state, e, before - offered) - penalty(problem, state, e, after - offered) + saved
                )
                t = problem.element_sets[j]
                touched[count] = t
                count += relief[t] == 0 and eased > 0
                relief[t] += state.weight[e] * max(0.0, eased)
            search.counters.work += 6 * state.chosen_count[e]
    partner = fallback
    least = state.loss[fallback] * search.per_cost[fallback]
    for t in touched[:count]:
        loss = (state.loss[t] - relief[t]) * search.per_cost[t]
        relief[t] = 0.0
        better = loss < least or (loss == least and search.moved_at[t] < search.moved_at[partner])
        if better and search.moved_at[t] < search.counters.step - 1:
            partner = t
            least = loss
    search.counters.work += 6 * len(entries_of(problem, s)) + 4 * count + 30
    return partner, least


@helper
def _least_needed_holder(problem: Problem, state: Penalties, e: int, leaving: int) -> int:
    """Find the least needed of the chosen holders of `e` that have not just entered, and of `leaving` if not -1."""
    search = state.search
    first = signed(problem.element_start[e])
    for j in state.chosen_entries[first : first + state.chosen_count[e]]:
        t = signed(problem.element_sets[j])
        if search.moved_at[t] < search.counters.step - 1 and (
            leaving < 0 or loses_less(search, state.loss, t, leaving)
        ):
            leaving = t
    search.counters.work += 3 * state.chosen_count[e] + 3
    return leaving


@helper
def _next_to_leave(problem: Problem, state: Penalties, entered: int) -> int:
    """Pick a set that should leave, or -1 when the cost fits and none would lower the penalties by leaving."""
    search = state.search
    leaving = signed(-1)
    over = is_over_limit(search)
    if over:
        leaving = least_needed(search, state.loss, search.counters.step - 1)
    if entered >= 0:
        for i in entries_of(problem, entered):
            e = signed(problem.set_elements[i])
            if over or state.given[e] > problem.most[e]:
                leaving = _least_needed_holder(problem, state, e, leaving)
    if over or (leaving >= 0 and state.loss[leaving] <= 0):
        return leaving
    return -1


@helper
def _best_entry(
    problem: Problem, state: Penalties, candidates: Longs, relief: Floats, touched: Longs, e: int
) -> tuple[int, float]:
    """Find the holder of `e` that gains most together with its best partner, and that gain."""
    search = state.search
    found = shortlist(search, state.gain, sets_of(problem, e), candidates)
    if search.chosen.size[0]:
        fallback = least_needed(search, state.loss, search.counters.step - 1)
    else:
        fallback = -1
    entering = -1
    best_profit = -np.inf
    best_age = 0
    for s in candidates[:found]:
        profit = state.gain[s] * search.per_cost[s]
        age = search.moved_at[s]
        if fallback >= 0:
            partner, loss = _best_partner(problem, state, relief, touched, s, fallback)
            if search.totals.limit < np.inf or loss < 0:
                profit -= loss
                age += search.moved_at[partner]
        if profit > best_profit or (profit == best_profit and age < best_age):
            entering = s
            best_profit = profit
            best_age = age
    return entering, best_profit


@helper
def _some_wrong_element(state: Penalties) -> int:
    if state.broken.size[0]:
        return any_of(state.broken, state.search.rng)
    if state.lacking.size[0]:
        return any_of(state.lacking, state.search.rng)
    return -1


@kernel
def general_search(
    problem: Problem, state: Penalties, candidates: Longs, relief: Floats, touched: Longs, work: int
) -> None:
    """Search for this much work. Each round of the loop makes one move, so that a move is compiled only once."""
    search = state.search
    totals = state.search.totals
    search.counters.work = 0
    entered = signed(-1)
    stuck = False
    while search.counters.work < work and totals.spare >= 0:
        search.counters.work += 20
        if state.broken.size[0] == 0 and totals.uncovered <= totals.spare and totals.cost <= totals.limit:
            save(search)
        move = _next_to_leave(problem, state, entered)
        if move < 0:
            e = _some_wrong_element(state)
            if e < 0:
                break
            if stuck:
                add_weight(problem, state, e, state.growth[e])
                e = _some_wrong_element(state)
            search.counters.step += 1
            if state.given[e] > problem.most[e]:
                entered = -1
                move = _least_needed_holder(problem, state, e, signed(-1))
                stuck = move < 0 or state.loss[move] >= 0
            else:
                entered, profit = _best_entry(problem, state, candidates, relief, touched, e)
                move = entered
                stuck = profit <= 0
        if move >= 0:
            flip(problem, state, move)
