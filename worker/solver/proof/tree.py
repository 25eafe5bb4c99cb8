"""Depth-first branch and bound with Lagrangian bounds.

It proves small problems in milliseconds, with no tolerance on costs, and can pause and resume. It comes to every
selection within the limits from which no set can be dropped. Each node copies what is still open into a compact
problem, so deep nodes are cheap.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver import effort
from worker.solver.compiled.jit import EPSILON, Floats, Ints, Longs, helper, kernel, signed
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem, amount, cost_of, entries_of, fits, give, ids
from worker.solver.model.sums import mean_amount
from worker.solver.proof.node_bound import Node, raise_bound, reduced_cost
from worker.solver.run import Run

OPEN, IN, OUT = 0, 1, 2
PAUSED, FOUND, EXHAUSTED = 0, 1, 2
DEPTH, WORK = 0, 1  # Places in `Tree.counters`.


class Tree(NamedTuple):
    status: Ints
    given: Floats  # By the sets that are in.
    trail: Longs  # The decided sets in order; ~s where the other branch, "out", is still to come.
    price: Floats  # Handed from node to node.
    scale: Floats
    counters: Longs


def search_tree(run: Run, part: Part, price: Floats, phase: str = "branch-and-bound") -> Iterator[None]:
    """Offer the part's better selections, and yield after each slice of work. It ends when there is none left."""
    problem, goal = part.problem, run.goal
    sets, elements, spent = problem.sets, problem.elements, cost_of(run.problem, part.taken) * (1 - 2 * EPSILON)
    numbers = (np.zeros(sets, np.int32), np.zeros(elements), np.zeros(sets, np.int64))
    tree = Tree(*numbers, price.copy(), mean_amount(problem), np.zeros(2, np.int64))
    room = Problem(
        *(array if name.startswith("element_") else array.copy() for name, array in problem._asdict().items())
    )
    places = (np.zeros(sets, np.uint32), np.zeros(elements, np.uint32), np.zeros(elements, np.int32))
    supply, trial, subgradient, direction = np.zeros((4, elements))
    node = Node(room, *places, supply, trial, subgradient, direction, np.zeros(sets), np.zeros(elements + 1, np.int32))
    leaves = False
    while True:
        outcome = _explore(problem, tree, node, goal.limit - spent, goal.spare - part.lost, leaves, effort.SLICE)
        run.work += int(tree.counters[WORK]) + effort.CALL // 5
        if outcome == EXHAUSTED:
            return
        improvements = run.improvements
        if outcome == FOUND:
            run.offer(part.lift(ids(tree.status == IN)), phase)
        # After an improvement, more sets may still cover more. Otherwise the node has nothing new.
        leaves = outcome == FOUND and run.improvements == improvements
        yield


@helper
def _decide(problem: Problem, tree: Tree, s: int, status: int, mark: int) -> None:
    tree.status[s] = status
    tree.trail[tree.counters[DEPTH]] = mark
    tree.counters[DEPTH] += 1
    if status == IN:
        give(problem, tree.given, s, 1.0)


@helper
def _leave(problem: Problem, tree: Tree) -> bool:
    """Go to the next node that is still to come. False when there is none."""
    while tree.counters[DEPTH] > 0:
        tree.counters[DEPTH] -= 1
        mark = tree.trail[tree.counters[DEPTH]]
        s = max(mark, ~mark)
        if tree.status[s] == IN:
            give(problem, tree.given, s, -1.0)
        tree.status[s] = OPEN
        if mark < 0:
            _decide(problem, tree, s, OUT, s)
            return True
    return False


@helper
def _counts(problem: Problem, given: Floats, s: int, is_in: bool) -> bool:
    """Whether some element is, or without this set would be, short of its demand."""
    for i in entries_of(problem, s):
        e = problem.set_elements[i]
        if given[e] - is_in * amount(problem.set_amounts, i) < problem.least[e]:
            return True
    return False


@helper
def _gather(problem: Problem, tree: Tree, node: Node, room: float, limited: bool) -> tuple[int, int]:
    """Copy the open sets that help and fit, and their elements that are not settled. Returns how many of each."""
    for e in range(len(node.place)):
        node.place[e] = -1
    small, given = node.problem, tree.given
    sets = elements = filled = 0
    for s in range(len(tree.status)):
        if tree.status[s] != OPEN or problem.cost[s] > room:
            continue
        tree.counters[WORK] += 5 * len(entries_of(problem, s))
        if limited and not (fits(problem, given, s) and _counts(problem, given, s, False)):
            continue
        for i in entries_of(problem, s):
            e = problem.set_elements[i]
            if given[e] < problem.least[e] or problem.most[e] < np.inf:
                if node.place[e] < 0:
                    node.place[e], node.element_ids[elements], node.supply[elements] = elements, e, 0.0
                    node.trial[elements] = tree.price[e] if problem.most[e] < np.inf else max(0.0, tree.price[e])
                    node.direction[elements], small.weight[elements] = 0.0, problem.weight[e]
                    small.least[elements] = max(0.0, problem.least[e] - given[e])
                    small.most[elements] = problem.most[e] - given[e]
                    elements += 1
                small.set_elements[filled] = node.place[e]
                if len(small.set_amounts):
                    useful = problem.least[e] - given[e] if problem.most[e] == np.inf else np.inf
                    small.set_amounts[filled] = min(problem.set_amounts[i], useful)
                node.supply[node.place[e]] += amount(small.set_amounts, filled)
                filled += 1
        if filled > small.set_start[sets]:
            node.set_ids[sets], small.cost[sets], node.usage[sets] = s, problem.cost[s], 0.0
            sets += 1
            small.set_start[sets] = filled
    return sets, elements


@helper
def _out_of_reach(problem: Problem, tree: Tree, node: Node) -> float:
    """The weight that the open sets cannot cover. The node asks nothing more for those elements."""
    lost = 0.0
    for e in range(len(node.place)):
        place = node.place[e]
        if tree.given[e] + (node.supply[place] if place >= 0 else 0.0) < problem.least[e]:
            lost += problem.weight[e]
            if place >= 0:
                node.problem.least[place] = 0.0
    return lost


@helper
def _take_forced(problem: Problem, tree: Tree, node: Node, sets: int, spare: float) -> bool:
    small, forced = node.problem, False
    for s in range(sets):
        for i in entries_of(small, s):
            e = small.set_elements[i]
            if node.supply[e] - amount(small.set_amounts, i) < small.least[e] and small.weight[e] > spare:
                _decide(problem, tree, signed(node.set_ids[s]), IN, signed(node.set_ids[s]))
                forced = True
                break
    return forced


@helper
def _branch(problem: Problem, tree: Tree, node: Node, sets: int, slack: float) -> None:
    """Rule out the sets whose reduced cost exceeds `slack`, then try the one that settles most."""
    small, choice, best_merit = node.problem, -1, -1.0
    for place in range(sets):
        s = signed(node.set_ids[place])
        if reduced_cost(node, place) - 4 * EPSILON * len(entries_of(small, place)) * small.cost[place] > slack:
            _decide(problem, tree, s, OUT, s)
            continue
        scarcity = 0.0
        for i in entries_of(small, place):
            e = small.set_elements[i]
            scarcity += max(0.0, node.trial[e]) * small.least[e] * amount(small.set_amounts, i) / node.supply[e]
        merit = scarcity * (0.05 + node.usage[place] * (1 - node.usage[place]))
        if merit > best_merit or choice < 0:
            choice, best_merit = s, merit
    if choice >= 0:
        _decide(problem, tree, choice, IN, ~choice)


@kernel
def _explore(problem: Problem, tree: Tree, node: Node, limit: float, spare: float, leaves: bool, work: int) -> int:
    """Neither `limit` nor `spare` may grow between calls."""
    tree.counters[WORK] = 0
    while tree.counters[WORK] < work:
        if leaves and not _leave(problem, tree):
            return EXHAUSTED
        cost, uncovered, limited, leaves = 0.0, 0.0, False, False
        for s in range(len(tree.status)):
            if tree.status[s] == IN:
                cost += problem.cost[s]
                leaves = leaves or not _counts(problem, tree.given, s, True)
        for e in range(len(tree.given)):
            uncovered += problem.weight[e] if tree.given[e] < problem.least[e] else 0.0
            limited, leaves = limited or problem.most[e] < np.inf, leaves or tree.given[e] > problem.most[e]
        tree.counters[WORK] += 4 * len(tree.status) + 5 * len(tree.given) + 100
        room = limit - cost * (1 - tree.counters[DEPTH] * EPSILON)
        if leaves := leaves or room < 0:
            continue
        if uncovered <= spare:
            return FOUND
        sets, elements = _gather(problem, tree, node, room, limited)
        left = spare - _out_of_reach(problem, tree, node)
        leaves = left < 0
        if not leaves and not _take_forced(problem, tree, node, sets, left):
            bound, steps = raise_bound(node, sets, elements, left, room, tree.price, tree.scale)
            tree.counters[WORK] += steps * (2 * signed(node.problem.set_start[sets]) + 8 * sets + 12 * elements + 50)
            leaves = bound > room  # A bound that is not a number must rule out nothing.
            if not leaves:
                _branch(problem, tree, node, sets, room - bound)
    return EXHAUSTED if leaves and not _leave(problem, tree) else PAUSED
