"""What the searches share: a selection of sets, element weights, and scores that follow every move."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, Mask, helper, kernel, signed
from worker.solver.compiled.rng import Rng, below
from worker.solver.model.problem import Problem, elements_of, ids, sets_of

LARGEST_SCORE = 1 << 29  # Scores are 32-bit for the cache's sake. A slice of work adds far less than this.
SCANNED_WHOLE = 150  # A larger selection is sampled when a set must leave.
SAMPLE = 30
NEVER = -(1 << 40)

# Places in `State.counters` and `State.costs`.
STEP, WORK, SPARE, SAVES = 0, 1, 2, 3
CURRENT, LIMIT, UNIT = 0, 1, 2


class Bag(NamedTuple):
    """A set of small numbers with constant-time insertion, removal and random choice."""

    items: Ids
    place: Ints  # -1 for a number that is not in the bag.
    size: Longs


class State(NamedTuple):
    chosen: Bag
    uncovered: Bag
    unsaved: Bag  # The sets in which `chosen` differs from `saved`.
    saved: Mask  # The best selection so far.
    score: Ints  # The weight that a set would uncover by leaving, or cover by entering.
    per_cost: Floats
    moved_at: Longs
    weight: Ints
    covered_by: Ints  # How many chosen sets hold the element.
    owner: Ids  # The XOR of those sets: the set itself when there is one.
    flipped_at: Longs
    counters: Longs
    costs: Floats
    budgeted: bool
    rng: Rng


def new_state(
    problem: Problem, selection: Ids, weight: Floats, rng: Rng, *, spare: int, unit: float, budget: float
) -> State:
    """Without a budget (infinity), each saved selection lowers the cost limit; with one, it lowers `spare`."""

    def bag(capacity: int) -> Bag:
        return Bag(np.zeros(capacity, np.uint32), np.full(capacity, -1, np.int32), np.zeros(1, np.int64))

    sets, elements = problem.sets, problem.elements
    heaviest = max(1, LARGEST_SCORE // 4 // int(problem.sizes.max(initial=1)))
    state = State(
        chosen=bag(sets),
        uncovered=bag(elements),
        unsaved=bag(sets),
        saved=np.zeros(sets, np.bool_),
        score=np.zeros(sets, np.int32),
        per_cost=1 / problem.cost,
        moved_at=np.full(sets, NEVER, np.int64),
        weight=weight.clip(1, heaviest).astype(np.int32),
        covered_by=np.zeros(elements, np.int32),
        owner=np.zeros(elements, np.uint32),
        flipped_at=np.zeros(elements, np.int64),
        counters=np.array([0, 0, spare, 0], np.int64),
        costs=np.array([0.0, budget, unit]),
        budgeted=bool(budget < np.inf),
        rng=rng,
    )
    _select(problem, state, selection)
    return state


def current_selection(state: State) -> Ids:
    return state.chosen.items[: state.chosen.size[0]].copy()


def saved_selection(state: State) -> Ids:
    return ids(state.saved)


@kernel
def _select(problem: Problem, state: State, selection: Ids) -> None:
    for e in range(len(state.weight)):
        _put(state.uncovered, e)
        _credit(problem, state, e, state.weight[e])
    for i in range(len(selection)):
        add(problem, state, signed(selection[i]))


@helper
def _put(bag: Bag, item: int) -> None:
    bag.items[bag.size[0]] = item
    bag.place[item] = bag.size[0]
    bag.size[0] += 1


@helper
def _drop(bag: Bag, item: int) -> None:
    bag.size[0] -= 1
    last = bag.items[bag.size[0]]
    bag.items[bag.place[item]] = last
    bag.place[last] = bag.place[item]
    bag.place[item] = -1


@helper
def any_of(bag: Bag, rng: Rng) -> int:
    return signed(bag.items[below(rng, bag.size[0])])


@helper
def _credit(problem: Problem, state: State, e: int, amount: int) -> None:
    holders = sets_of(problem, e)
    for t in holders:
        state.score[t] += amount
    state.counters[WORK] += len(holders) * 3 // 4 + 12


@helper
def _note_move(problem: Problem, state: State, s: int) -> None:
    state.moved_at[s] = state.counters[STEP]
    state.counters[WORK] += 3 * len(elements_of(problem, s)) + 60
    if state.unsaved.place[s] < 0:
        _put(state.unsaved, s)
    else:
        _drop(state.unsaved, s)


@helper
def add(problem: Problem, state: State, s: int) -> None:
    gain = state.score[s]
    for e in elements_of(problem, s):
        if state.covered_by[e] == 0:
            _credit(problem, state, e, -state.weight[e])
            _drop(state.uncovered, e)
            state.flipped_at[e] = state.counters[STEP]
        elif state.covered_by[e] == 1:
            state.score[state.owner[e]] -= state.weight[e]
        state.covered_by[e] += 1
        state.owner[e] ^= s
    state.score[s] = gain
    state.costs[CURRENT] += problem.cost[s]
    _put(state.chosen, s)
    _note_move(problem, state, s)


@helper
def remove(problem: Problem, state: State, s: int) -> None:
    loss = state.score[s]
    for e in elements_of(problem, s):
        state.covered_by[e] -= 1
        state.owner[e] ^= s
        if state.covered_by[e] == 0:
            _credit(problem, state, e, state.weight[e])
            _put(state.uncovered, e)
            state.flipped_at[e] = state.counters[STEP]
        elif state.covered_by[e] == 1:
            state.score[state.owner[e]] += state.weight[e]
    state.score[s] = loss
    _drop(state.chosen, s)
    state.costs[CURRENT] = state.costs[CURRENT] - problem.cost[s] if state.chosen.size[0] else 0.0
    _note_move(problem, state, s)


@helper
def raise_weight(problem: Problem, state: State, e: int) -> None:
    """Make an uncovered element count for more."""
    state.weight[e] += 1
    _credit(problem, state, e, 1)


@helper
def save(state: State) -> None:
    """Keep the selection as the best, and from now on look only for better ones."""
    for s in state.unsaved.items[: state.unsaved.size[0]]:
        state.saved[s] = not state.saved[s]
        state.unsaved.place[s] = -1
    state.unsaved.size[0] = 0
    state.counters[SAVES] += 1
    if state.budgeted:
        state.counters[SPARE] = state.uncovered.size[0] - 1
    else:
        state.costs[LIMIT] = state.costs[CURRENT] - max(state.costs[UNIT] / 2, 1e-12 * state.costs[CURRENT])


@helper
def loses_less(state: State, s: int, other: int) -> bool:
    """Per unit of cost; the set that has not moved for longer wins a tie."""
    loss, other_loss = state.score[s] * state.per_cost[s], state.score[other] * state.per_cost[other]
    return bool(loss < other_loss or (loss == other_loss and state.moved_at[s] < state.moved_at[other]))


@helper
def least_needed(state: State, moved_before: int) -> int:
    """The chosen set that loses least per unit of cost, preferring those that last moved before this step."""
    size = state.chosen.size[0]
    looks = size if size <= SCANNED_WHOLE else SAMPLE
    least, least_loss = -1, np.inf
    for i in range(looks):
        s = state.chosen.items[i if looks == size else below(state.rng, size)]
        loss = state.score[s] * state.per_cost[s]
        if loss <= least_loss and state.moved_at[s] < moved_before and (least < 0 or loses_less(state, s, least)):
            least, least_loss = signed(s), loss
    state.counters[WORK] += looks * (3 if looks == size else 10)
    return least if least >= 0 else any_of(state.chosen, state.rng)


@helper
def settle(problem: Problem, state: State) -> bool:
    """Save and shrink the selection until it covers too little. False when no better one can exist."""
    while state.uncovered.size[0] <= state.counters[SPARE]:
        if state.costs[CURRENT] <= state.costs[LIMIT]:
            save(state)
        if state.chosen.size[0] == 0:
            break
        if state.costs[CURRENT] > state.costs[LIMIT]:
            remove(problem, state, least_needed(state, -NEVER))
    return bool(state.uncovered.size[0] > state.counters[SPARE] >= 0)
