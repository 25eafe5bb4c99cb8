"""Swap search: score a set that enters together with the sets that it lets leave.

One weight grows only when no swap helps. The idea is that of Root, the winner of PACE 2025 hitting set.
With costs, weight and cost are compared at the rate of the least needed set.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Ints, Longs, helper, kernel, signed
from worker.solver.local_search.scores import Scores, add, raise_weight, remove, settle
from worker.solver.local_search.search_state import (
    any_of,
    is_over_limit,
    least_needed,
    loses_less,
    shortlist,
)
from worker.solver.model.problem import Problem, elements_of, sets_of


class Scratch(NamedTuple):
    candidates: Longs  # Its length is how many entering sets are scored in full.
    overlap: Ints  # Zero between uses.


def new_scratch(problem: Problem, candidates: int) -> Scratch:
    return Scratch(np.zeros(max(1, candidates), np.int64), np.zeros(problem.sets, np.int32))


@helper
def _best_partner(problem: Problem, state: Scores, overlap: Ints, s: int, fallback: int) -> tuple[int, float]:
    """Find the set that would lose least per unit of cost once `s` has entered, and that loss."""
    search = state.search
    members = elements_of(problem, s)
    for e in members:
        relieved = state.owner[e] if state.covered_by[e] == 1 else s  # `s` stands for none, which saves a branch.
        overlap[relieved] += state.weight[e]
    partner = fallback
    least = state.score[fallback] * search.per_cost[fallback]
    for e in members:
        if state.covered_by[e] == 1:
            t = state.owner[e]
            loss = (state.score[t] - overlap[t]) * search.per_cost[t]
            overlap[t] = 0
            better = loss < least or (loss == least and search.moved_at[t] < search.moved_at[partner])
            if better and search.moved_at[t] < search.counters.step - 1:
                partner = signed(t)
                least = loss
    overlap[s] = 0
    search.counters.work += 10 * len(members) + 30
    return partner, least


@helper
def _shed_cost(problem: Problem, state: Scores, s: int) -> None:
    """After `s` entered, remove sets until the cost fits. Sampling would miss the ones that `s` relieved."""
    search = state.search
    while is_over_limit(search):
        leaving = least_needed(search, state.score, search.counters.step - 1)
        for e in elements_of(problem, s):
            if state.covered_by[e] == 2 and search.chosen.place[s] >= 0:
                t = signed(state.owner[e] ^ s)
                if search.moved_at[t] < search.counters.step - 1 and loses_less(search, state.score, t, leaving):
                    leaving = t
        remove(problem, state, leaving)


@kernel
def swap_search(problem: Problem, state: Scores, scratch: Scratch, work: int) -> None:
    """Search for this much work. Each step makes the best swap that covers a random uncovered element."""
    search = state.search
    search.counters.work = 0
    while search.counters.work < work and settle(problem, state):
        search.counters.step += 1
        found = shortlist(
            search, state.score, sets_of(problem, any_of(state.uncovered, search.rng)), scratch.candidates
        )
        if search.chosen.size[0] == 0:
            if found and problem.cost[scratch.candidates[0]] <= search.totals.limit:
                add(problem, state, scratch.candidates[0])
            continue
        fallback = least_needed(search, state.score, search.counters.step - 1)
        entering = -1
        leaving = -1
        best_profit = -np.inf
        best_age = 0
        for s in scratch.candidates[:found]:
            partner, loss = _best_partner(problem, state, scratch.overlap, s, fallback)
            profit = state.score[s] * search.per_cost[s] - loss
            age = search.moved_at[s] + search.moved_at[partner]
            if profit > best_profit or (profit == best_profit and age < best_age):
                entering = s
                leaving = partner
                best_profit = profit
                best_age = age
        if entering >= 0:
            add(problem, state, entering)
            if is_over_limit(search):
                remove(problem, state, leaving)
                _shed_cost(problem, state, entering)
        if best_profit <= 0 and state.uncovered.size[0]:
            raise_weight(problem, state, any_of(state.uncovered, search.rng))
