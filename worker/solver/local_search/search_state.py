"""The state that every local search keeps: its selection, its best one so far, and what a better one must achieve."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, Mask, helper, new_record, signed
from worker.solver.compiled.rng import Rng, below
from worker.solver.model.problem import Problem, ids


class SearchParams(NamedTuple):
    scanned_whole: int = 150  # When a set must leave a larger selection, a scan would take longer than the move...
    sample: int = 30  # ...so this many are drawn. The best of them is nearly always among the best tenth.
    cancellation: float = 1e4  # A cost this far below its peak may show rounding errors, and is added up again.
    least_gain_share: float = 1e-12  # A saving of less than this share may be an error of the running total...
    least_gain: float = 1e-300  # ...and a cost of 0 must lower the limit too.


PARAMS = SearchParams()
NEVER = -(1 << 40)  # A step before all others.


class Counters:
    step: int
    work: int  # In this slice.
    saves: int


class Totals:
    cost: float
    peak: float  # The highest cost since it was last added up afresh.
    limit: float  # A better selection costs at most this...
    spare: float  # ...and leaves at most this weight uncovered.
    uncovered: float
    unit: float  # The step in which costs come, or 0.
    has_budget: bool


class SparseSet(NamedTuple):
    """A set of small numbers with constant-time insertion, removal and random choice."""

    items: Ids
    place: Ints  # -1 for a number that is not in the set.
    size: Longs


class SearchState(NamedTuple):
    chosen: SparseSet
    unsaved: SparseSet  # The sets in which `chosen` differs from `saved`.
    saved: Mask
    per_cost: Floats
    moved_at: Longs
    counters: Counters
    totals: Totals
    rng: Rng

    def current(self) -> Ids:
        return self.chosen.items[: self.chosen.size[0]].copy()

    def best(self) -> Ids:
        return ids(self.saved)


def new_sparse_set(capacity: int) -> SparseSet:
    return SparseSet(np.zeros(capacity, np.uint32), np.full(capacity, -1, np.int32), np.zeros(1, np.int64))


def new_search_state(problem: Problem, rng: Rng, *, spare: float, unit: float, budget: float) -> SearchState:
    """Start with no set chosen.

    Without a budget (infinity), each saved selection lowers the cost limit; with one, it lowers `spare`.
    """
    sets = problem.sets
    counters = new_record(Counters)
    totals = new_record(Totals, limit=budget, spare=spare, unit=unit, has_budget=budget < np.inf)
    moved_at = np.full(sets, NEVER, np.int64)
    saved = np.zeros(sets, np.bool_)
    return SearchState(
        new_sparse_set(sets), new_sparse_set(sets), saved, 1 / problem.positive_cost, moved_at, counters, totals, rng
    )


@helper
def put(members: SparseSet, item: int) -> None:
    members.items[members.size[0]] = item
    members.place[item] = members.size[0]
    members.size[0] += 1


@helper
def drop(members: SparseSet, item: int) -> None:
    members.size[0] -= 1
    last = members.items[members.size[0]]
    members.items[members.place[item]] = last
    members.place[last] = members.place[item]
    members.place[item] = -1


@helper
def any_of(members: SparseSet, rng: Rng) -> int:
    return signed(members.items[below(rng, members.size[0])])


@helper
def note_move(search: SearchState, cost: Floats, s: int) -> None:
    """Record that the set enters, or leaves."""
    totals = search.totals
    search.moved_at[s] = search.counters.step
    if search.unsaved.place[s] < 0:
        put(search.unsaved, s)
    else:
        drop(search.unsaved, s)
    if search.chosen.place[s] < 0:
        put(search.chosen, s)
        totals.cost += cost[s]
        totals.peak = max(totals.peak, totals.cost)
    else:
        drop(search.chosen, s)
        totals.cost -= cost[s]
        if PARAMS.cancellation * totals.cost < totals.peak:
            totals.cost = 0.0
            for t in search.chosen.items[: search.chosen.size[0]]:
                totals.cost += cost[t]
            totals.peak = totals.cost
            search.counters.work += 2 * search.chosen.size[0]


@helper
def is_over_limit(search: SearchState) -> bool:
    return bool(search.totals.cost > search.totals.limit and search.chosen.size[0] > 0)


@helper
def save(search: SearchState) -> None:
    """Keep the selection as the best, and from now on look only for better ones."""
    totals = search.totals
    for s in search.unsaved.items[: search.unsaved.size[0]]:
        search.saved[s] = not search.saved[s]
        search.unsaved.place[s] = -1
    search.unsaved.size[0] = 0
    search.counters.saves += 1
    if totals.has_budget:
        totals.spare = totals.uncovered - 1
    else:
        totals.limit = totals.cost - max(totals.unit / 2, PARAMS.least_gain_share * totals.cost, PARAMS.least_gain)


@helper
def loses_less(search: SearchState, loss: np.ndarray, s: int, other: int) -> bool:
    """Whether `s` loses less per unit of cost than `other`. The set that has not moved for longer wins a tie."""
    own = loss[s] * search.per_cost[s]
    others = loss[other] * search.per_cost[other]
    return bool(own < others or (own == others and search.moved_at[s] < search.moved_at[other]))


@helper
def least_needed(search: SearchState, loss: np.ndarray, moved_before: int) -> int:
    """Find the chosen set that loses least per unit of cost, preferring those that last moved before this step."""
    size = search.chosen.size[0]
    is_sampled = size > PARAMS.scanned_whole
    if is_sampled:
        looks = PARAMS.sample
        search.counters.work += 10 * looks
    else:
        looks = size
        search.counters.work += 3 * looks
    least = -1
    least_loss = np.inf
    for i in range(looks):
        place = below(search.rng, size) if is_sampled else i
        s = signed(search.chosen.items[place])
        rate = loss[s] * search.per_cost[s]
        is_candidate = rate <= least_loss and search.moved_at[s] < moved_before
        if is_candidate and (least < 0 or loses_less(search, loss, s, least)):
            least = s
            least_loss = rate
    if least < 0:
        return any_of(search.chosen, search.rng)
    return least


@helper
def shortlist(search: SearchState, gain: np.ndarray, holders: Ids, candidates: Longs) -> int:
    """Fill `candidates` with the holders that gain most per unit of cost, and return their count.

    Sets that are chosen, or have just left, are passed over.
    """
    moved_before = search.counters.step - 1 - below(search.rng, 2)
    found = 0
    worst = -np.inf
    for s in holders:
        rate = gain[s] * search.per_cost[s]
        if rate > worst and search.moved_at[s] < moved_before and search.chosen.place[s] < 0:
            found = min(found + 1, len(candidates))
            place = found - 1
            if len(holders) > len(candidates):  # Otherwise all of them get in, in any order.
                while place > 0 and gain[candidates[place - 1]] * search.per_cost[candidates[place - 1]] < rate:
                    candidates[place] = candidates[place - 1]
                    place -= 1
            candidates[place] = s
            if found == len(candidates):
                worst = gain[candidates[found - 1]] * search.per_cost[candidates[found - 1]]
    search.counters.work += 2 * len(holders) + 60 * found + 100
    return found
