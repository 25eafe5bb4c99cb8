"""Swap search: score a set that enters together with the sets that it lets leave.

One weight grows only when no swap helps. The idea is that of Root, the winner of PACE 2025 hitting set.
With costs, weight and cost are compared at the rate of the least needed set.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Ints, Longs, helper, kernel, signed
from worker.solver.local_search.ledger import (
    any_of,
    is_over_limit,
    least_needed,
    loses_less,
    shortlist,
)
from worker.solver.local_search.scores import Scores, add, raise_weight, remove, settle
from worker.solver.model.problem import Problem, elements_of, sets_of


class Scratch(NamedTuple):
    candidates: Longs  # Its length is how many entering sets are scored in full.
    overlap: Ints  # Zero between uses.


def new_scratch(problem: Problem, candidates: int) -> Scratch:
    return Scratch(np.zeros(max(1, candidates), np.int64), np.zeros(problem.sets, np.int32))


@helper
def _best_partner(problem: Problem, state: Scores, overlap: Ints, s: int, fallback: int) -> tuple[int, float]:
    """The set that would lose least per unit of cost once `s` has entered, and that loss."""
    ledger = state.ledger
    members = elements_of(problem, s)
    for e in members:
        overlap[state.owner[e] if state.covered_by[e] == 1 else s] += state.weight[e]
    partner, least = fallback, state.score[fallback] * ledger.per_cost[fallback]
    for e in members:
        if state.covered_by[e] == 1:
            t = state.owner[e]
            loss = (state.score[t] - overlap[t]) * ledger.per_cost[t]
            overlap[t] = 0
            better = loss < least or (loss == least and ledger.moved_at[t] < ledger.moved_at[partner])
            if better and ledger.moved_at[t] < ledger.counters.step - 1:
                partner, least = signed(t), loss
    overlap[s] = 0
    ledger.counters.work += 10 * len(members) + 30
    return partner, least


@helper
def _make_room(problem: Problem, state: Scores, s: int) -> None:
    """After `s` entered, remove sets until the cost fits. Sampling would miss the ones that `s` relieved."""
    ledger = state.ledger
    while is_over_limit(ledger):
        leaving = least_needed(ledger, state.score, ledger.counters.step - 1)
        for e in elements_of(problem, s):
            if state.covered_by[e] == 2 and ledger.chosen.place[s] >= 0:
                t = signed(state.owner[e] ^ s)
                if ledger.moved_at[t] < ledger.counters.step - 1 and loses_less(ledger, state.score, t, leaving):
                    leaving = t
        remove(problem, state, leaving)


@kernel
def swap_search(problem: Problem, state: Scores, scratch: Scratch, work: int) -> None:
    ledger = state.ledger
    ledger.counters.work = 0
    while ledger.counters.work < work and settle(problem, state):
        ledger.counters.step += 1
        found = shortlist(
            ledger, state.score, sets_of(problem, any_of(state.uncovered, ledger.rng)), scratch.candidates
        )
        if ledger.chosen.size[0] == 0:
            if found and problem.cost[scratch.candidates[0]] <= ledger.totals.limit:
                add(problem, state, scratch.candidates[0])
            continue
        fallback = least_needed(ledger, state.score, ledger.counters.step - 1)
        entering, leaving, best_profit, best_age = -1, -1, -np.inf, 0
        for s in scratch.candidates[:found]:
            partner, loss = _best_partner(problem, state, scratch.overlap, s, fallback)
            profit = state.score[s] * ledger.per_cost[s] - loss
            age = ledger.moved_at[s] + ledger.moved_at[partner]
            if profit > best_profit or (profit == best_profit and age < best_age):
                entering, leaving, best_profit, best_age = s, partner, profit, age
        if entering >= 0:
            add(problem, state, entering)
            if is_over_limit(ledger):
                remove(problem, state, leaving)
                _make_room(problem, state, entering)
        if best_profit <= 0 and state.uncovered.size[0]:
            raise_weight(problem, state, any_of(state.uncovered, ledger.rng))
