"""Depth-first branch and bound with Lagrangian bounds.

It proves small problems in milliseconds, with no tolerance on costs, and can pause and resume.
Each node copies what is still open into a compact problem, so deep nodes are cheap.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Ints, Longs, helper, kernel, signed
from worker.solver.model.problem import Problem, elements_of, ids
from worker.solver.proof.lagrangian import EPSILON, solve_relaxation

OPEN, IN, OUT = 0, 1, 2
PAUSED, FOUND, EXHAUSTED = 0, 1, 2
DEPTH, WORK = 0, 1  # Places in `Tree.counters`.
MOST_STEPS = 40


class Tree(NamedTuple):
    status: Ints
    covered_by: Ints  # How many sets that are in hold the element.
    trail: Longs  # The decided sets in order; ~s where the other branch, "out", is still to come.
    price: Floats  # Handed from node to node.
    counters: Longs


class Node(NamedTuple):
    """Room for the open part of the problem."""

    problem: Problem
    set_ids: Ids
    element_ids: Ids
    place: Ints  # Of each open element in `element_ids`.
    degree: Ints
    trial: Floats
    subgradient: Floats
    direction: Floats
    usage: Floats


class BranchAndBound:
    def __init__(self, problem: Problem, price: Floats) -> None:
        sets, elements = problem.sets, problem.elements
        self.problem = problem
        self.tree = Tree(
            np.zeros(sets, np.int32),
            np.zeros(elements, np.int32),
            np.zeros(sets, np.int64),
            price.copy(),
            np.zeros(2, np.int64),
        )
        room = problem._replace(
            set_start=problem.set_start.copy(), set_elements=problem.set_elements.copy(), cost=problem.cost.copy()
        )
        self.node = Node(
            room,
            np.zeros(sets, np.uint32),
            np.zeros(elements, np.uint32),
            np.zeros(elements, np.int32),
            np.zeros(elements, np.int32),
            np.zeros(elements),
            np.zeros(elements),
            np.zeros(elements),
            np.zeros(sets),
        )

    def explore(self, limit: float, spare: int, work: int) -> tuple[int, int]:
        """Look for sets that cost at most `limit` and leave at most `spare` elements. Neither may grow between calls.

        Returns why it came back, and the work spent.
        """
        outcome = _explore(self.problem, self.tree, self.node, limit, spare, work)
        return outcome, int(self.tree.counters[WORK])

    def selection(self) -> Ids:
        return ids(self.tree.status == IN)

    def skip(self) -> bool:
        """Leave the current node. False when it was the last."""
        return _skip(self.problem, self.tree)


@helper
def _decide(problem: Problem, tree: Tree, s: int, status: int, mark: int) -> None:
    tree.status[s] = status
    tree.trail[tree.counters[DEPTH]] = mark
    tree.counters[DEPTH] += 1
    if status == IN:
        for e in elements_of(problem, s):
            tree.covered_by[e] += 1


@kernel
def _skip(problem: Problem, tree: Tree) -> bool:
    while tree.counters[DEPTH] > 0:
        tree.counters[DEPTH] -= 1
        mark = tree.trail[tree.counters[DEPTH]]
        s = max(mark, ~mark)
        if tree.status[s] == IN:
            for e in elements_of(problem, s):
                tree.covered_by[e] -= 1
        tree.status[s] = OPEN
        if mark < 0:
            _decide(problem, tree, s, OUT, s)
            return True
    return False


@helper
def _gather(problem: Problem, tree: Tree, node: Node, room: float) -> tuple[int, int]:
    """Copy the open sets that fit, and the uncovered elements that they hold. Returns how many of each."""
    for e in range(len(node.place)):
        node.place[e] = -1
    sets = elements = filled = 0
    for s in range(len(tree.status)):
        if tree.status[s] != OPEN or problem.cost[s] > room:
            continue
        members = elements_of(problem, s)
        tree.counters[WORK] += 4 * len(members)
        for e in members:
            if tree.covered_by[e] == 0:
                if node.place[e] < 0:
                    node.place[e], node.element_ids[elements] = elements, e
                    node.degree[elements], node.trial[elements], node.direction[elements] = 0, tree.price[e], 0.0
                    elements += 1
                node.degree[node.place[e]] += 1
                node.problem.set_elements[filled] = node.place[e]
                filled += 1
        if filled > node.problem.set_start[sets]:
            node.set_ids[sets], node.problem.cost[sets], node.usage[sets] = s, problem.cost[s], 0.0
            sets += 1
            node.problem.set_start[sets] = filled
    return sets, elements


@helper
def _bound(tree: Tree, node: Node, sets: int, elements: int, need: int, room: float) -> float:
    """Aim subgradient steps just past `room`. Returns the last bound, less what rounding could have added."""
    trial, subgradient, direction = node.trial[:elements], node.subgradient[:elements], node.direction[:elements]
    entries = node.problem.set_start[sets]
    best, pace = -np.inf, 1.0
    for step in range(MOST_STEPS):
        bound = solve_relaxation(node.problem, trial, subgradient, node.usage[:sets], need, max(0.15, 1 / (step + 1)))
        tree.counters[WORK] += 2 * entries + 8 * sets + 8 * elements + 50
        paid, norm = 0.0, 1e-9
        for e in range(elements):
            paid += trial[e] * (1 + node.degree[e])
            direction[e] = subgradient[e] + 0.6 * direction[e]
            if trial[e] > 0 or direction[e] > 0:
                norm += direction[e] ** 2
        bound -= paid * (entries + 8) * EPSILON
        if bound > best:
            best = bound
            for e in range(elements):
                tree.price[node.element_ids[e]] = trial[e]
        else:
            pace *= 0.9
        hopeless = step >= 3 and room - best > 1.2 * room / step
        if bound > room or hopeless or step == MOST_STEPS - 1:
            break
        length = pace * (1.01 * room - bound) / norm
        for e in range(elements):
            trial[e] = max(0.0, trial[e] + length * direction[e])
    return bound


@helper
def _reduced_cost(node: Node, i: int) -> float:
    """Rounded down."""
    members = elements_of(node.problem, i)
    paid = 0.0
    for e in members:
        paid += node.trial[e]
    return float(node.problem.cost[i] * (1 - 4 * EPSILON) - paid * (1 + (len(members) + 2) * EPSILON))


@helper
def _take_forced(problem: Problem, tree: Tree, node: Node, sets: int) -> bool:
    forced = False
    for i in range(sets):
        for e in elements_of(node.problem, i):
            if node.degree[e] == 1:
                s = signed(node.set_ids[i])
                _decide(problem, tree, s, IN, s)
                forced = True
                break
    return forced


@helper
def _branch(problem: Problem, tree: Tree, node: Node, sets: int, slack: float) -> None:
    """Rule out the sets whose reduced cost exceeds `slack`, then try the one that settles most."""
    choice, best_merit = -1, -1.0
    for i in range(sets):
        s = signed(node.set_ids[i])
        if _reduced_cost(node, i) > slack:
            _decide(problem, tree, s, OUT, s)
            continue
        scarcity = 0.0
        for e in elements_of(node.problem, i):
            scarcity += node.trial[e] / node.degree[e]
        merit = scarcity * (0.05 + node.usage[i] * (1 - node.usage[i]))
        if merit > best_merit:
            choice, best_merit = s, merit
    if choice >= 0:
        _decide(problem, tree, choice, IN, ~choice)


@kernel
def _explore(problem: Problem, tree: Tree, node: Node, limit: float, spare: int, work: int) -> int:
    tree.counters[WORK] = 0
    while tree.counters[WORK] < work:
        cost, need = 0.0, -spare
        for s in range(len(tree.status)):
            cost += problem.cost[s] * (tree.status[s] == IN)
        for count in tree.covered_by:
            need += count == 0
        tree.counters[WORK] += 4 * len(tree.status) + 2 * len(tree.covered_by) + 100
        room = limit - cost * (1 - tree.counters[DEPTH] * EPSILON)
        if room >= 0 and need <= 0:
            return FOUND
        sets, elements = _gather(problem, tree, node, room)
        if room >= 0 and elements >= need:
            if elements == need and _take_forced(problem, tree, node, sets):
                continue
            bound = _bound(tree, node, sets, elements, need, room)
            if not bound > room:  # A bound that is not a number must rule out nothing.
                _branch(problem, tree, node, sets, room - bound)
                continue
        if not _skip(problem, tree):
            return EXHAUSTED
    return PAUSED
