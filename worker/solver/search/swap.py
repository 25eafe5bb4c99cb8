"""Swap search: score a set that enters together with the sets that it lets leave.

One weight grows only when no swap helps. The idea is that of Root, the winner of PACE 2025 hitting set.
With costs, weight and cost are compared at the rate of the least needed set.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Ints, Longs, helper, kernel, signed
from worker.solver.compiled.rng import below
from worker.solver.model.problem import Problem, elements_of, sets_of
from worker.solver.search.state import (
    CURRENT,
    LIMIT,
    STEP,
    WORK,
    State,
    add,
    any_of,
    least_needed,
    loses_less,
    raise_weight,
    remove,
    settle,
)


class Scratch(NamedTuple):
    candidates: Longs  # Its length is how many entering sets are scored in full.
    overlap: Ints  # Zero between uses.


def new_scratch(problem: Problem, candidates: int) -> Scratch:
    return Scratch(np.zeros(candidates, np.int64), np.zeros(problem.sets, np.int32))


@helper
def _shortlist(problem: Problem, state: State, candidates: Longs, e: int) -> int:
    """Fill `candidates` with the holders of `e` that gain most per unit of cost and have not just left."""
    moved_before = state.counters[STEP] - 1 - below(state.rng, 2)
    holders = sets_of(problem, e)
    found, worst = 0, -1.0
    for s in holders:
        gain = state.score[s] * state.per_cost[s]
        if gain > worst and state.moved_at[s] < moved_before:
            found = min(found + 1, len(candidates))
            place = found - 1
            while place > 0 and state.score[candidates[place - 1]] * state.per_cost[candidates[place - 1]] < gain:
                candidates[place] = candidates[place - 1]
                place -= 1
            candidates[place] = s
            if found == len(candidates):
                worst = state.score[candidates[found - 1]] * state.per_cost[candidates[found - 1]]
    state.counters[WORK] += 2 * len(holders) + 60 * found + 100
    return found


@helper
def _best_partner(problem: Problem, state: State, overlap: Ints, s: int, fallback: int) -> tuple[int, float]:
    """The set that would lose least per unit of cost once `s` has entered, and that loss."""
    members = elements_of(problem, s)
    for e in members:
        overlap[state.owner[e] if state.covered_by[e] == 1 else s] += state.weight[e]
    partner, least = fallback, state.score[fallback] * state.per_cost[fallback]
    for e in members:
        if state.covered_by[e] == 1:
            t = state.owner[e]
            loss = (state.score[t] - overlap[t]) * state.per_cost[t]
            overlap[t] = 0
            better = loss < least or (loss == least and state.moved_at[t] < state.moved_at[partner])
            if better and state.moved_at[t] < state.counters[STEP] - 1:
                partner, least = signed(t), loss
    overlap[s] = 0
    state.counters[WORK] += 10 * len(members) + 30
    return partner, least


@helper
def _make_room(problem: Problem, state: State, s: int) -> None:
    """After `s` entered, remove sets until the cost fits. Sampling would miss the ones that `s` relieved."""
    while state.costs[CURRENT] > state.costs[LIMIT] and state.chosen.size[0]:
        leaving = least_needed(state, state.counters[STEP] - 1)
        for e in elements_of(problem, s):
            if state.covered_by[e] == 2 and state.chosen.place[s] >= 0:
                t = signed(state.owner[e] ^ s)
                if state.moved_at[t] < state.counters[STEP] - 1 and loses_less(state, t, leaving):
                    leaving = t
        remove(problem, state, leaving)


@kernel
def swap_search(problem: Problem, state: State, scratch: Scratch, work: int) -> None:
    state.counters[WORK] = 0
    while state.counters[WORK] < work and settle(problem, state):
        state.counters[STEP] += 1
        found = _shortlist(problem, state, scratch.candidates, any_of(state.uncovered, state.rng))
        if state.chosen.size[0] == 0:
            if found and problem.cost[scratch.candidates[0]] <= state.costs[LIMIT]:
                add(problem, state, scratch.candidates[0])
            continue
        fallback = least_needed(state, state.counters[STEP] - 1)
        entering, leaving, best_profit, best_age = -1, -1, -np.inf, 0
        for s in scratch.candidates[:found]:
            partner, loss = _best_partner(problem, state, scratch.overlap, s, fallback)
            profit = state.score[s] * state.per_cost[s] - loss
            age = state.moved_at[s] + state.moved_at[partner]
            if profit > best_profit or (profit == best_profit and age < best_age):
                entering, leaving, best_profit, best_age = s, partner, profit, age
        if entering >= 0:
            add(problem, state, entering)
            if state.costs[CURRENT] > state.costs[LIMIT]:
                remove(problem, state, leaving)
                _make_room(problem, state, entering)
        if best_profit <= 0 and state.uncovered.size[0]:
            raise_weight(problem, state, any_of(state.uncovered, state.rng))
