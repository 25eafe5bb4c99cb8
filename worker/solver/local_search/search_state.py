"""What every search keeps: its selection, its best one so far, and what a better one must achieve."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, Mask, helper, new_record, signed
from worker.solver.compiled.rng import Rng, below
from worker.solver.model.problem import Problem, ids


class SearchParams(NamedTuple):
    scanned_whole: int = 150  # When a set must leave a larger selection, a scan would take longer than the move...
    sample: int = 30  # ...so this many are drawn. The best of them is nearly always among the best tenth.
    cancellation: float = 1e4  # A cost this far below its peak may show rounding errors, and is added up again.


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


class Bag(NamedTuple):
    """A set of small numbers with constant-time insertion, removal and random choice."""

    items: Ids
    place: Ints  # -1 for a number that is not in the bag.
    size: Longs


class SearchState(NamedTuple):
    chosen: Bag
    unsaved: Bag  # The sets in which `chosen` differs from `saved`.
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


def new_bag(capacity: int) -> Bag:
    return Bag(np.zeros(capacity, np.uint32), np.full(capacity, -1, np.int32), np.zeros(1, np.int64))


def new_search_state(problem: Problem, rng: Rng, *, spare: float, unit: float, budget: float) -> SearchState:
    """Without a budget (infinity), each saved selection lowers the cost limit; with one, it lowers `spare`."""
    sets = problem.sets
    counters = new_record(Counters)
    totals = new_record(Totals, limit=budget, spare=spare, unit=unit, has_budget=budget < np.inf)
    moved_at = np.full(sets, NEVER, np.int64)
    saved = np.zeros(sets, np.bool_)
    return SearchState(new_bag(sets), new_bag(sets), saved, 1 / problem.positive_cost, moved_at, counters, totals, rng)


@helper
def put(bag: Bag, item: int) -> None:
    bag.items[bag.size[0]] = item
    bag.place[item] = bag.size[0]
    bag.size[0] += 1


@helper
def drop(bag: Bag, item: int) -> None:
    bag.size[0] -= 1
    last = bag.items[bag.size[0]]
    bag.items[bag.place[item]] = last
    bag.place[last] = bag.place[item]
    bag.place[item] = -1


@helper
def any_of(bag: Bag, rng: Rng) -> int:
    return signed(bag.items[below(rng, bag.size[0])])


@helper
def note_move(search: SearchState, cost: Floats, s: int) -> None:
    """The set enters, or leaves."""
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
        totals.limit = totals.cost - max(totals.unit / 2, 1e-12 * totals.cost, 1e-300)


@helper
def loses_less(search: SearchState, loss: np.ndarray, s: int, other: int) -> bool:
    """Per unit of cost; the set that has not moved for longer wins a tie."""
    own, others = loss[s] * search.per_cost[s], loss[other] * search.per_cost[other]
    return bool(own < others or (own == others and search.moved_at[s] < search.moved_at[other]))


@helper
def least_needed(search: SearchState, loss: np.ndarray, moved_before: int) -> int:
    """The chosen set that loses least per unit of cost, preferring those that last moved before this step."""
    size = search.chosen.size[0]
    looks = size if size <= PARAMS.scanned_whole else PARAMS.sample
    least, least_loss = -1, np.inf
    for i in range(looks):
        s = signed(search.chosen.items[i if looks == size else below(search.rng, size)])
        rate = loss[s] * search.per_cost[s]
        if (
            rate <= least_loss
            and search.moved_at[s] < moved_before
            and (least < 0 or loses_less(search, loss, s, least))
        ):
            least, least_loss = s, rate
    search.counters.work += looks * (3 if looks == size else 10)
    return least if least >= 0 else any_of(search.chosen, search.rng)


@helper
def shortlist(search: SearchState, gain: np.ndarray, holders: Ids, candidates: Longs) -> int:
    """Fill `candidates` with the holders that gain most per unit of cost, are not chosen and have not just left."""
    moved_before = search.counters.step - 1 - below(search.rng, 2)
    found, worst = 0, -np.inf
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
