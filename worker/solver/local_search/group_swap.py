"""Local search that swaps a chosen set for another of its group, where groups ask for an exact count.

In a roster each person takes exactly one line of work. Adding or removing one line always breaks that rule, so a search
by single moves spends its time restoring the groups. A swap within a group keeps them, and can attend to the demands.

The search minimises the cost plus the weighted penalties. When no sampled move improves that sum, the weights of the
wrong elements grow, and so does the weight of the cost if that is too high.

An element that is only just right has a small penalty too. A swap takes from many elements at once, so it can seldom be
made unless most of them have a reserve. With that penalty, tight rosters get an answer about twenty times as soon.
"""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, helper, kernel, signed, view
from worker.solver.compiled.rng import below, uniform
from worker.solver.local_search.penalties import Penalties, entry_of, flip, penalty
from worker.solver.local_search.search_state import SparseSet, any_of, save
from worker.solver.model.problem import Problem, amount, elements_of, entries_of, give, ids, sets_of

NO_GROUP = -1
NO_SET = -1
MOST_ALTERNATIVES = 32  # Of one group in one step, so that a step stays short however large the group is.
RESERVE = 3.0  # In usual amounts. Beyond that, no single swap and few pairs of swaps can break the element's rule.
RESERVE_SLOPE = 0.6  # The penalty's slope where a reserve begins. Under 1, so that meeting a demand comes first.
TABU_STEPS = 3  # A set that has moved stays for this long, or the next step would undo the move.
COST_GROWTH_SHARE = 0.4  # Of the growth of the others. Under 1, so that rules which stay broken win over the cost.
LARGEST_COST_WEIGHT = 2.0  # Then all weights are divided by it. Doing that in every step would take too long.
SMALLEST_WEIGHT = 0.01  # Of a usual one, so that an element that was long right soon counts again.
LARGEST_WEIGHT = 1e100  # Far below an overflow, even times the largest amount.


class GroupSwapParams(NamedTuple):
    """Costs and weights are counted in usual weights: what one set's amount of one element is worth."""

    samples: int  # Groups that are tried in each step.
    growth: float  # The share by which the weight of a wrong element grows.
    cost_share: float  # Costs count for this share of their worth at first.
    temperature: float  # A move that is worse by this much cost is still made with a chance of 1 in e.


class GroupSwaps(NamedTuple):
    group: Ints  # For each set, the element that is its group.
    cost: Floats  # For each set, in usual weights, times `cost_share`.
    usual_amount: Floats  # For each element, as is the next.
    unit_change: Floats  # Of the weighted sum, if the element gets 1 more.
    cost_weight: Floats  # One number, which grows from 1.


class Move(NamedTuple):
    change: float  # Of the weighted sum.
    first: int  # The sets that enter or leave. Either may be NO_SET.
    second: int


def exact_groups(problem: Problem) -> Ints:
    """Give each set a group, or NO_GROUP: an element that must get an exact amount, and shares no set with another.

    Of two that overlap, the one that asks for less is taken, and then the later one, as the user's groups come last.
    """
    exact = ids((problem.least == problem.most) & (problem.least > 0))[::-1]
    group = np.full(problem.sets, NO_GROUP, np.int32)
    _assign_groups(problem, exact[np.argsort(problem.least[exact], kind="stable")], group)
    return group


@kernel
def _assign_groups(problem: Problem, elements: Ids, group: Ints) -> None:
    for e in elements:
        overlaps = False
        for s in sets_of(problem, e):
            overlaps |= group[s] != NO_GROUP
        if not overlaps:
            for s in sets_of(problem, e):
                group[s] = e


@kernel
def group_swap_search(
    problem: Problem, state: Penalties, swaps: GroupSwaps, params: GroupSwapParams, work: int
) -> None:
    """Search for this much work, and save each better selection."""
    search = state.search
    totals = search.totals
    search.counters.work = 10 * len(state.weight)
    for e in range(len(state.weight)):
        _refresh(problem, state, swaps, e)
    while search.counters.work < work and totals.spare >= 0:
        wrong = _wrong_elements(state)
        if wrong.size[0] == 0 and totals.cost <= totals.limit:
            save(search)
        if wrong.size[0] == 0 and search.chosen.size[0] == 0:
            return
        search.counters.step += 1

        best = Move(math.inf, NO_SET, NO_SET)
        for _ in range(params.samples):
            move = _best_move_for(problem, state, swaps, _sampled_set(problem, state, wrong))
            if move.change < best.change:
                best = move
        if best.change >= 0:
            _raise_weights(problem, state, swaps, wrong, params.growth)
        temperature = params.temperature * params.cost_share * swaps.cost_weight[0]
        if best.change <= -temperature * math.log(uniform(search.rng)):
            for s in (best.first, best.second):
                if s != NO_SET:
                    flip(problem, state, s)
                    _refresh_elements_of(problem, state, swaps, s)


@view
def _wrong_elements(state: Penalties) -> SparseSet:
    """Those that break a rule. If none does, the uncovered ones, as long as there are too many of them."""
    totals = state.search.totals
    if state.broken.size[0] == 0 and totals.uncovered > totals.spare:
        return state.lacking
    return state.broken


@helper
def _sampled_set(problem: Problem, state: Penalties, wrong: SparseSet) -> int:
    """Draw a set whose move would help a wrong element or, if there is none, any chosen set."""
    search = state.search
    search.counters.work += 40
    if wrong.size[0] == 0:
        return any_of(search.chosen, search.rng)
    e = any_of(wrong, search.rng)
    if state.given[e] > problem.most[e]:
        return _any_chosen_holder(problem, state, e)
    holders = sets_of(problem, e)
    return signed(holders[below(search.rng, len(holders))])


@helper
def _any_chosen_holder(problem: Problem, state: Penalties, e: int) -> int:
    place = signed(problem.element_start[e]) + below(state.search.rng, state.chosen_count[e])
    return signed(problem.element_sets[state.chosen_entries[place]])


@helper
def _best_move_for(problem: Problem, state: Penalties, swaps: GroupSwaps, s: int) -> Move:
    """Find the best swap in the set's group. A set moves alone if it has no group, or one whose count is wrong."""
    search = state.search
    group = signed(swaps.group[s])
    moves_alone = group == NO_GROUP or state.broken.place[group] >= 0
    is_chosen = search.chosen.place[s] >= 0
    first = s
    if not (moves_alone or is_chosen):
        first = _any_chosen_holder(problem, state, group)
    if search.moved_at[first] >= search.counters.step - TABU_STEPS:
        return Move(math.inf, NO_SET, NO_SET)
    if moves_alone:
        sign = -1.0 if is_chosen else 1.0
        return Move(_change(problem, state, swaps, s, sign), s, NO_SET)

    leaving_change = _change(problem, state, swaps, first, -1.0)
    give(problem, state.given, first, -1.0)
    _refresh_elements_of(problem, state, swaps, first)
    members = sets_of(problem, group)
    place = entry_of(problem, group, s) - signed(problem.element_start[group])
    best = Move(math.inf, NO_SET, NO_SET)
    for _ in range(min(len(members), MOST_ALTERNATIVES)):
        entering = signed(members[place])
        if search.chosen.place[entering] < 0:
            change = leaving_change + _change(problem, state, swaps, entering, 1.0)
            if change < best.change:
                best = Move(change, first, entering)
        place += 1
        if place == len(members):
            place = 0
    give(problem, state.given, first, 1.0)
    _refresh_elements_of(problem, state, swaps, first)
    return best


@helper
def _change(problem: Problem, state: Penalties, swaps: GroupSwaps, s: int, sign: float) -> float:
    """Work out how the weighted sum changes if the set enters, for a sign of 1, or leaves, for -1."""
    change = sign * swaps.cost_weight[0] * swaps.cost[s]
    if sign > 0 and len(problem.set_amounts) == 0:  # Nearly all of the search's time goes here.
        for member in elements_of(problem, s):
            change += swaps.unit_change[member]
        state.search.counters.work += len(elements_of(problem, s)) + 5
    else:
        for i in entries_of(problem, s):
            e = signed(problem.set_elements[i])
            change += _element_change(problem, state, swaps, e, sign * amount(problem.set_amounts, i))
        state.search.counters.work += 8 * len(entries_of(problem, s)) + 5
    return float(change)


@helper
def _element_change(problem: Problem, state: Penalties, swaps: GroupSwaps, e: int, more: float) -> float:
    before = _penalty_with_reserve(problem, state, swaps, e, state.given[e])
    after = _penalty_with_reserve(problem, state, swaps, e, state.given[e] + more)
    return float(state.weight[e] * (after - before))


@helper
def _penalty_with_reserve(problem: Problem, state: Penalties, swaps: GroupSwaps, e: int, given: float) -> float:
    """The element's penalty, and one that grows with the square of what it lacks of a reserve on either side."""
    reserve = RESERVE * swaps.usual_amount[e]
    distance = problem.most[e] - given
    if problem.least[e] > 0:
        distance = min(distance, given - problem.least[e])
    missing = reserve - min(reserve, max(0.0, distance))
    return float(penalty(problem, state, e, given) + RESERVE_SLOPE / 2 * missing * missing / reserve)


@helper
def _refresh(problem: Problem, state: Penalties, swaps: GroupSwaps, e: int) -> None:
    swaps.unit_change[e] = _element_change(problem, state, swaps, e, 1.0)


@helper
def _refresh_elements_of(problem: Problem, state: Penalties, swaps: GroupSwaps, s: int) -> None:
    if len(problem.set_amounts) == 0:
        for e in elements_of(problem, s):
            _refresh(problem, state, swaps, signed(e))
        state.search.counters.work += 8 * len(elements_of(problem, s))


@helper
def _raise_weights(problem: Problem, state: Penalties, swaps: GroupSwaps, wrong: SparseSet, growth: float) -> None:
    search = state.search
    for e in wrong.items[: wrong.size[0]]:
        state.weight[e] = min(LARGEST_WEIGHT, state.weight[e] * (1 + growth))
        _refresh(problem, state, swaps, signed(e))
    search.counters.work += 10 * wrong.size[0]
    if search.totals.cost > search.totals.limit:
        swaps.cost_weight[0] *= 1 + COST_GROWTH_SHARE * growth
    if swaps.cost_weight[0] > LARGEST_COST_WEIGHT:
        for e in range(len(state.weight)):
            state.weight[e] = max(SMALLEST_WEIGHT / swaps.usual_amount[e], state.weight[e] / swaps.cost_weight[0])
            _refresh(problem, state, swaps, signed(e))
        swaps.cost_weight[0] = 1.0
        search.counters.work += 10 * len(state.weight)
