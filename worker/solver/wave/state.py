"""What is chosen, what is still open, and the way back."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, helper, signed
from worker.solver.compiled.rng import Rng
from worker.solver.model.problem import Problem, give
from worker.solver.model.sums import mean_amount
from worker.solver.proof.pdhg import Relaxed, new_relaxed
from worker.solver.proof.prices import Prices, first_prices
from worker.solver.proof.relaxation import price_of_weight, uncovered_shares

# Places in `Wave.counters`.
OPEN, CHOSEN, DEPTH, WORK, DEAD_ENDS, FEWEST_UNMET, IS_UNSEEN, SETTLED, BASIS_PIVOTS, NODE_PIVOTS = range(10)


class Wave(NamedTuple):
    sets: Ids  # The open ones first. One that closes moves behind them, so a count brings it back.
    place: Ints  # Of each set in `sets`.
    chosen: Ids
    given: Floats  # By the chosen sets.
    open_before: Longs  # For each decision: how many sets were open, and chosen, without the set that it took.
    chosen_before: Longs
    usage: Floats  # The relaxation's, handed from node to node. So are the next two.
    left_out: Floats
    price: Floats  # With that of weight last.
    usual_price: Floats
    usual_amount: Floats
    counters: Longs
    rng: Rng


class Node(NamedTuple):
    """The open part of the problem, copied, so that deep nodes are cheap. Only its arrays by set are filled."""

    problem: Problem
    set_ids: Ids
    element_ids: Ids
    place: Ints  # Of each element in `element_ids`, or -1.
    supply: Floats  # What the open sets could give each element together.
    urgency: Floats
    relaxed: Relaxed


def new_wave(problem: Problem, prices: Prices, spare: float, rng: Rng) -> Wave:
    counters = np.zeros(10, np.int64)
    counters[[OPEN, FEWEST_UNMET, IS_UNSEEN]] = problem.sets, problem.elements, True
    return Wave(
        sets=np.arange(problem.sets, dtype=np.uint32),
        place=np.arange(problem.sets, dtype=np.int32),
        chosen=np.zeros(problem.sets, np.uint32),
        given=np.zeros(problem.elements),
        open_before=np.zeros(problem.sets, np.int64),
        chosen_before=np.zeros(problem.sets, np.int64),
        usage=prices.usage.copy(),
        left_out=uncovered_shares(problem, prices.usage),
        price=np.append(prices.price, price_of_weight(problem, prices.price, spare)),
        usual_price=first_prices(problem),
        usual_amount=mean_amount(problem),
        counters=counters,
        rng=rng,
    )


def new_node(problem: Problem) -> Node:
    by_set = {name: array.copy() for name, array in problem._asdict().items() if not name.startswith("element_")}
    return Node(
        problem=problem._replace(**by_set),
        set_ids=np.zeros(problem.sets, np.uint32),
        element_ids=np.zeros(problem.elements, np.uint32),
        place=np.zeros(problem.elements, np.int32),
        supply=np.zeros(problem.elements),
        urgency=np.zeros(problem.elements),
        relaxed=new_relaxed(problem),
    )


@helper
def is_open(wave: Wave, s: int) -> bool:
    return bool(wave.place[s] < wave.counters[OPEN])


@helper
def close(wave: Wave, s: int) -> None:
    wave.counters[OPEN] -= 1
    last = wave.counters[OPEN]
    other = wave.sets[last]
    wave.sets[wave.place[s]], wave.place[other] = other, wave.place[s]
    wave.sets[last], wave.place[s] = s, last


@helper
def take(problem: Problem, wave: Wave, s: int) -> None:
    """The set must be closed already."""
    wave.chosen[wave.counters[CHOSEN]] = s
    wave.counters[CHOSEN] += 1
    wave.counters[IS_UNSEEN] = True
    give(problem, wave.given, s, 1.0)


@helper
def collapse(problem: Problem, wave: Wave, s: int) -> None:
    """Decide for a set. Going back leaves it closed."""
    close(wave, s)
    depth = wave.counters[DEPTH]
    wave.open_before[depth], wave.chosen_before[depth] = wave.counters[OPEN], wave.counters[CHOSEN]
    wave.counters[DEPTH] += 1
    take(problem, wave, s)


@helper
def go_back(problem: Problem, wave: Wave) -> bool:
    """Undo the last decision. False if there is none."""
    counters = wave.counters
    if counters[DEPTH] == 0:
        return False
    counters[DEPTH] -= 1
    counters[OPEN] = wave.open_before[counters[DEPTH]]
    while counters[CHOSEN] > wave.chosen_before[counters[DEPTH]]:
        counters[CHOSEN] -= 1
        give(problem, wave.given, signed(wave.chosen[counters[CHOSEN]]), -1.0)
    counters[DEAD_ENDS] += 1
    counters[IS_UNSEEN] = False
    if counters[DEPTH] == 0:
        counters[SETTLED] += 1
    return True
