"""Big Greedy (Algorithm 2): take the p sets whose union covers most new elements per unit of cost."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Flag, Floats, Ids, Ints, Longs, helper, is_raised, kernel, signed
from worker.solver.construct.greedy import greedy
from worker.solver.model.problem import Problem, elements_of, ids
from worker.solver.model.sums import sum_by_set


class Enumeration(NamedTuple):
    order: Ids  # The useful sets, best gain per cost first.
    gain: Floats  # By place in `order`, as if each set stood alone.
    covered_by: Ints
    group: Longs  # Places in `order`.
    group_gain: Floats  # Totals of the group up to each depth.
    group_cost: Floats
    best_group: Longs


def big_greedy(problem: Problem, step_size: int, stop: Flag) -> Ids:
    """Take the best group of `step_size` sets until all is covered. After a stop, greedy finishes the cover."""
    cover = NO_IDS
    count = np.zeros(problem.elements, np.int32)
    cheapest = problem.cost.min(initial=np.inf)
    costliest = problem.cost.max(initial=0.0)
    while not count.all() and not stop[0]:
        gain = sum_by_set(problem, 1.0 * (count == 0))
        useful = ids(gain > 0)
        order = useful[np.argsort(-gain[useful] / problem.cost[useful], kind="stable")]
        size = min(step_size, len(order))
        group = np.arange(size)
        search = Enumeration(order, gain[order], count, group.copy(), np.zeros(size + 1), np.zeros(size + 1), group)
        _find_best_group(problem, search, cheapest, costliest, stop)
        for s in order[group]:
            members = problem.set_elements[problem.set_start[s] : problem.set_start[s + 1]]
            if not count[members].all():  # A set that adds nothing is not worth its place in the group.
                count[members] += 1
                cover = np.append(cover, s)
    return greedy(problem, cover)


@helper
def _new_elements(problem: Problem, count: Ints, s: int) -> int:
    new = 0
    for e in elements_of(problem, s):
        new += count[e] == 0
    return new


@helper
def _shift(problem: Problem, count: Ints, s: int, change: int) -> None:
    for e in elements_of(problem, s):
        count[e] += change


@kernel
def _find_best_group(problem: Problem, search: Enumeration, cheapest: float, costliest: float, stop: Flag) -> None:
    """Search the groups depth first, skipping those that could not win even if their sets did not overlap."""
    size = len(search.group)
    best_rate = 0.0
    depth = 0
    place = 0
    while depth >= 0:
        promising = place + size - depth <= len(search.order) and not is_raised(stop)
        if promising:
            rate = search.gain[place] / problem.cost[search.order[place]]
            best_cost = costliest if rate > best_rate else cheapest
            rest = (size - depth) * best_cost
            promising = (search.group_gain[depth] + rate * rest) / (search.group_cost[depth] + rest) > best_rate
        if not promising:
            depth -= 1
            if depth >= 0:
                _shift(problem, search.covered_by, search.order[search.group[depth]], -1)
                place = search.group[depth] + 1
            continue
        s = search.order[place]
        search.group[depth] = place
        search.group_gain[depth + 1] = search.group_gain[depth] + _new_elements(problem, search.covered_by, signed(s))
        search.group_cost[depth + 1] = search.group_cost[depth] + problem.cost[s]
        place += 1
        if depth + 1 < size:
            _shift(problem, search.covered_by, s, 1)
            depth += 1
        elif search.group_gain[size] / search.group_cost[size] > best_rate:
            best_rate = search.group_gain[size] / search.group_cost[size]
            for i in range(size):
                search.best_group[i] = search.group[i]
