"""What is chosen, what is still open, and the way back."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, Mask, helper, new_record, signed
from worker.solver.compiled.rng import Rng
from worker.solver.model.problem import Problem, give
from worker.solver.model.sums import mean_amount
from worker.solver.relaxation.duals import Duals, first_duals
from worker.solver.relaxation.pdhg import Relaxed, new_relaxed
from worker.solver.relaxation.rounds import dual_of_weight, uncovered_shares


class WaveCounters:
    open: int
    chosen: int
    depth: int  # Decisions that can be undone.
    work: int  # In this slice.
    dead_ends: int
    fewest_unmet: int  # How near it has come to an answer, in elements.
    is_unseen: bool  # The chosen sets have not been offered as they stand.
    settled: int  # Sets that are ruled out for good.
    basis_pivots: int  # Of the simplex method, since it last began afresh...
    node_pivots: int  # ...and in this node.


class Wave(NamedTuple):
    sets: Ids  # The open ones first. One that closes moves behind them, so a count brings it back.
    place: Ints  # Of each set in `sets`.
    chosen: Ids
    given: Floats  # By the chosen sets.
    open_before: Longs  # For each decision: how many sets were open, and chosen, without the set that it took.
    chosen_before: Longs
    unseen_before: Mask  # Several decisions may follow each other with no look at what lies between them.
    usage: Floats  # The relaxation's, handed from node to node. So are the next two.
    left_out: Floats
    dual: Floats  # With that of weight last.
    usual_dual: Floats
    usual_amount: Floats
    counters: WaveCounters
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


def new_wave(problem: Problem, duals: Duals, spare: float, rng: Rng) -> Wave:
    return Wave(
        sets=np.arange(problem.sets, dtype=np.uint32),
        place=np.arange(problem.sets, dtype=np.int32),
        chosen=np.zeros(problem.sets, np.uint32),
        given=np.zeros(problem.elements),
        open_before=np.zeros(problem.sets, np.int64),
        chosen_before=np.zeros(problem.sets, np.int64),
        unseen_before=np.zeros(problem.sets, np.bool_),
        usage=duals.usage.copy(),
        left_out=uncovered_shares(problem, duals.usage),
        dual=np.append(duals.by_element, dual_of_weight(problem, duals.by_element, spare)),
        usual_dual=first_duals(problem),
        usual_amount=mean_amount(problem),
        counters=new_record(WaveCounters, open=problem.sets, fewest_unmet=problem.elements, is_unseen=True),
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
    return bool(wave.place[s] < wave.counters.open)


@helper
def close(wave: Wave, s: int) -> None:
    """Rule the set out, until the search goes back."""
    wave.counters.open -= 1
    last = wave.counters.open
    other = wave.sets[last]
    wave.sets[wave.place[s]] = other
    wave.place[other] = wave.place[s]
    wave.sets[last] = s
    wave.place[s] = last


@helper
def take(problem: Problem, wave: Wave, s: int) -> None:
    """Add a set, which must be closed already, to the chosen ones."""
    wave.chosen[wave.counters.chosen] = s
    wave.counters.chosen += 1
    wave.counters.is_unseen = True
    give(problem, wave.given, s, 1.0)


@helper
def collapse(problem: Problem, wave: Wave, s: int) -> None:
    """Decide for a set. Going back leaves it closed."""
    close(wave, s)
    depth = wave.counters.depth
    wave.open_before[depth] = wave.counters.open
    wave.chosen_before[depth] = wave.counters.chosen
    wave.unseen_before[depth] = wave.counters.is_unseen
    wave.counters.depth += 1
    take(problem, wave, s)


@helper
def go_back(problem: Problem, wave: Wave) -> bool:
    """Undo the last decision. False if there is none."""
    counters = wave.counters
    if counters.depth == 0:
        return False
    counters.depth -= 1
    counters.open = wave.open_before[counters.depth]
    while counters.chosen > wave.chosen_before[counters.depth]:
        counters.chosen -= 1
        give(problem, wave.given, signed(wave.chosen[counters.chosen]), -1.0)
    counters.dead_ends += 1
    counters.is_unseen = wave.unseen_before[counters.depth]
    if counters.depth == 0:
        counters.settled += 1
    return True
