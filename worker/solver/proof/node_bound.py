"""The Lagrangian bound of one node of the tree, by a few subgradient steps from its parent's prices."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import EPSILON, Floats, Ids, Ints, helper
from worker.solver.model.problem import Problem, amount, entries_of

MOST_STEPS = 40


class Node(NamedTuple):
    """Room for the open part of the problem. Only the arrays by set are filled."""

    problem: Problem
    set_ids: Ids
    element_ids: Ids
    place: Ints  # Of each open element in `element_ids`.
    supply: Floats  # What the open sets could give it together.
    trial: Floats
    subgradient: Floats
    direction: Floats
    usage: Floats
    order: Ints


@helper
def _rate_at(node: Node, optional: int, spare: float) -> float:
    """The highest price for its weight that is left when the dearest elements stay uncovered. Quickselect."""
    order, rates, low, high = node.order, node.subgradient, 0, optional
    while low < high:
        pivot = rates[order[(low + high) // 2]]
        above, i, below, dearer, equal = low, low, high, 0.0, 0.0
        while i < below:
            e = order[i]
            if rates[e] > pivot:
                dearer += node.problem.weight[e]
                order[i], order[above] = order[above], e
                above, i = above + 1, i + 1
            elif rates[e] < pivot:
                below -= 1
                order[i], order[below] = order[below], e
            else:
                equal, i = equal + node.problem.weight[e], i + 1
        if dearer > spare:
            high = above
        elif dearer + equal > spare:
            return pivot
        else:
            spare, low = spare - dearer - equal, below
    return 0.0


@helper
def _earnings(node: Node, elements: int, spare: float) -> float:
    """The bound's part that comes from the elements. Fills the subgradient with what each asks for."""
    problem, trial, asked = node.problem, node.trial, node.subgradient
    optional = 0
    for e in range(elements):
        asked[e] = trial[e] * problem.least[e] / problem.weight[e]
        node.order[optional] = e
        optional += problem.weight[e] < np.inf
    rate, dearer, equal = _rate_at(node, optional, spare), 0.0, 0.0
    for e in node.order[:optional]:
        dearer += problem.weight[e] * (asked[e] > rate)
        equal += problem.weight[e] * (asked[e] == rate)
    earned, share = 0.0, max(0.0, 1 - (spare - dearer) / equal) if equal > 0 else 0.0
    for e in range(elements):
        if problem.weight[e] < np.inf:
            asked[e] = problem.least[e] * (share if asked[e] == rate else 1.0 * (asked[e] < rate))
        else:
            asked[e] = problem.most[e] if trial[e] < 0 else problem.least[e]
        earned += trial[e] * asked[e]
    return earned


@helper
def reduced_cost(node: Node, s: int) -> float:
    cost = node.problem.cost[s]
    for i in entries_of(node.problem, s):
        cost -= node.trial[node.problem.set_elements[i]] * amount(node.problem.set_amounts, i)
    return float(cost)


@helper
def _relax(node: Node, sets: int, elements: int, spare: float, blend: float) -> float:
    """The bound at the trial prices. Fills the subgradient, and blends the sets taken into `usage`."""
    problem = node.problem
    bound = _earnings(node, elements, spare)
    for s in range(sets):
        cost = reduced_cost(node, s)
        node.usage[s] *= 1 - blend
        if cost < 0:
            bound += cost
            node.usage[s] += blend
            for i in entries_of(problem, s):
                node.subgradient[problem.set_elements[i]] -= amount(problem.set_amounts, i)
    return bound


@helper
def raise_bound(
    node: Node, sets: int, elements: int, spare: float, room: float, price: Floats, scale: Floats
) -> tuple[float, int]:
    """Aim just past `room`, and keep the best prices in `price`. `scale` is each element's usual amount.

    Returns the steps taken and the last bound, less what rounding could add to it and to a reduced cost.
    """
    problem, trial, direction = node.problem, node.trial, node.direction
    best, pace, bound, step = -np.inf, 1.0, 0.0, 0
    for step in range(MOST_STEPS):
        bound = _relax(node, sets, elements, spare, max(0.15, 1 / (step + 1)))
        paid, norm = 0.0, 1e-9
        for e in range(elements):
            paid += abs(trial[e]) * (problem.least[e] + 2 * node.supply[e])
            slope = node.subgradient[e]
            if trial[e] == 0 and slope < 0 and problem.most[e] < np.inf:
                slope = min(0.0, slope + problem.most[e] - problem.least[e])
            direction[e] = slope / scale[node.element_ids[e]] + 0.6 * direction[e]
            if trial[e] != 0 or direction[e] > 0 or problem.most[e] < np.inf:
                norm += direction[e] ** 2
        bound -= 2 * paid * (problem.set_start[sets] + 8) * EPSILON
        if bound > best:
            best = bound
            for e in range(elements):
                price[node.element_ids[e]] = trial[e]
        else:
            pace *= 0.9
        hopeless = step >= 3 and room - best > 1.2 * room / step
        if bound > room or hopeless or step == MOST_STEPS - 1 or norm < 2e-9:
            break
        length = pace * (1.01 * room - bound) / norm
        for e in range(elements):
            moved = trial[e] + length * direction[e] / scale[node.element_ids[e]]
            trial[e] = moved if problem.most[e] < np.inf else max(0.0, moved)
    return bound, step + 1
