"""A small question for the cheapest cover, as one call of a compiled search: no problem, no run and no clock.

Elements that share no set are searched apart. A node's bound comes from one pass of dual ascent.
"""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, Longs, helper, kernel
from worker.solver.model import units
from worker.solver.model.copies import Cover
from worker.solver.model.steps import amounts_in_steps
from worker.solver.questions.question import Claim, Question


class SmallParams(NamedTuple):
    most_cells: int = 40_000  # Of the dense table of elements by sets.
    most_work: int = 2_000_000  # In cells that are looked at: about what `auto` needs to get going.


PARAMS = SmallParams()
OPEN = -1  # In `level`: not decided. Any other value is the depth of the decision that closed the set.


def solve_small(question: Question) -> Claim | None:
    """The cheapest cover, with its cost as the bound. None if the question is of another kind, or takes too long."""
    sets, elements = len(question.cost), len(question.least)
    has_limits = question.groups or question.max_sets is not None or question.most.min(initial=math.inf) < math.inf
    is_plain = not (has_limits or question.is_partial or question.solutions or len(question.initial.sets))
    if not is_plain or question.copies is not None or max(1, sets) * elements > PARAMS.most_cells:
        return None

    amounts, need, _ = amounts_in_steps(
        question.amounts, question.set_elements, None, question.least, question.most, question.tolerance
    )
    if question.skipped is not None:
        need[question.skipped] = 0
    gives = np.zeros((elements, sets))
    owners = np.arange(sets).repeat(question.set_start[1:] - question.set_start[:-1])
    gives[question.set_elements, owners] = amounts if len(amounts) else 1
    if len(question.required):
        need -= gives[:, question.required].sum(axis=1)
    gives[:, question.required] = gives[:, question.forbidden] = 0

    cost = np.array(question.cost)
    unit = units.cost_unit(cost, float(cost.sum()))
    best, by_set, by_element = np.zeros(sets, np.int64), np.zeros((4, sets + 1), np.int64), np.zeros(elements, np.int64)
    if not _solve(gives, need, cost, unit, best, by_set, by_element, np.zeros(elements), np.zeros((2, sets))):
        return None
    best[question.required] = 1
    chosen: Ids = best.nonzero()[0].astype(np.uint32)
    return Claim(Cover(chosen, best[chosen]), lower_bound=math.fsum(cost[chosen].tolist()))


class Branching(NamedTuple):
    """The search of one component."""

    gives: Floats  # By element, and then by set.
    cost: Floats
    sets: Longs
    elements: Longs
    lacks: Floats  # What each element still needs.
    level: Longs
    path: Longs  # The sets that are taken.
    slack: Floats  # What the duals leave of each set's cost.
    worth: Floats  # The demands that each set would meet, in shares.


@kernel
def _solve(
    gives: Floats,
    need: Floats,
    cost: Floats,
    unit: float,
    best: Longs,
    by_set: Longs,
    elements: Longs,
    lacks: Floats,
    scores: Floats,
) -> bool:
    """Marks an optimal cover in `best`. The arrays after it are room to work in."""
    work_left = PARAMS.most_work
    for first in range(len(need)):
        if need[first] > 0:
            set_count, element_count = _component(gives, need, lacks, first, by_set[0], elements, by_set[1])
            own_sets, own_elements = by_set[0, :set_count], elements[:element_count]
            tree = Branching(gives, cost, own_sets, own_elements, lacks, by_set[2], by_set[3], scores[0], scores[1])
            work_left = _search(tree, unit, best, work_left)
            if work_left < 0:
                return False
            _drop_needless(tree, best)
    return True


@helper
def _component(
    gives: Floats, need: Floats, lacks: Floats, first: int, sets: Longs, elements: Longs, is_reached: Longs
) -> tuple[int, int]:
    """List what is linked to the first element, and move those elements' needs to `lacks`."""
    elements[0], lacks[first], need[first] = first, need[first], 0.0
    set_count, element_count, done = 0, 1, 0
    while done < element_count:
        for s in range(gives.shape[1]):
            if gives[elements[done], s] > 0 and not is_reached[s]:
                is_reached[s], sets[set_count] = True, s
                set_count += 1
                for e in range(len(need)):
                    if need[e] > 0 and gives[e, s] > 0:
                        elements[element_count], lacks[e], need[e] = e, need[e], 0.0
                        element_count += 1
        done += 1
    return set_count, element_count


@helper
def _search(tree: Branching, unit: float, best: Longs, work_left: int) -> int:
    """Depth first: take a set, and on the way back rule it out. Returns the work that is left."""
    for s in tree.sets:
        tree.level[s] = OPEN
    depth, limit = 0, np.inf
    while work_left >= 0:
        work_left -= 3 * len(tree.sets) * len(tree.elements) + 20
        spent = 0.0
        for s in tree.path[:depth]:
            spent += tree.cost[s]
        scarcest = _scarcest_element(tree)
        if scarcest < 0 and spent <= limit:
            _save(tree, depth, best)
            limit = spent - unit / 2 if unit else np.nextafter(spent, -np.inf)
        chosen = -1 if scarcest < 0 else _best_holder(tree, scarcest, limit - spent * (1 - 1e-15), unit, depth)
        if chosen >= 0:
            tree.level[chosen], tree.path[depth] = depth, chosen
            _give(tree, chosen, 1.0)
            depth += 1
        elif depth == 0:
            return work_left if limit < np.inf else -1
        else:
            depth -= 1
            _give(tree, tree.path[depth], -1.0)
            for s in tree.sets:
                if tree.level[s] > depth:
                    tree.level[s] = OPEN
    return work_left


@helper
def _scarcest_element(tree: Branching) -> int:
    """The one that lacks something and has the least supply for it, or -1. It also fills `worth`."""
    for s in tree.sets:
        tree.worth[s] = 0.0
    scarcest, fewest = -1, np.inf
    for e in tree.elements:
        if tree.lacks[e] > 0:
            options, per_unit = 0.0, 1 / tree.lacks[e]
            for s in tree.sets:
                share = min(1.0, tree.gives[e, s] * per_unit) if tree.level[s] == OPEN else 0.0
                tree.worth[s] += share
                options += share
            if options < fewest:
                scarcest, fewest = e, options
    return scarcest


@helper
def _best_holder(tree: Branching, scarcest: int, room: float, unit: float, depth: int) -> int:
    """-1 if the bound passes `room`. Sets that would make it pass are closed."""
    for s in tree.sets:
        tree.slack[s] = tree.cost[s]
    bound = _ascend(tree, scarcest)
    for e in tree.elements:
        if e != scarcest and tree.lacks[e] > 0:
            bound += _ascend(tree, e)
    if unit and room < np.inf:
        room = (np.floor(room / unit) + units.SLACK) * unit
    chosen, lowest = -1, np.inf
    for s in tree.sets:
        if tree.level[s] != OPEN:
            continue
        if (bound + tree.slack[s]) * (1 - 1e-12) > room or bound == np.inf:
            tree.level[s] = depth
        elif tree.gives[scarcest, s] > 0 and (tree.cost[s] + tree.slack[s]) / tree.worth[s] < lowest:
            chosen, lowest = s, (tree.cost[s] + tree.slack[s]) / tree.worth[s]
    return chosen


@helper
def _ascend(tree: Branching, e: int) -> float:
    """The least slack that meets this element's need, if sets may be split. It is taken off the sets' slack."""
    lacks, dual, supply, paid = tree.lacks[e], -1.0, 0.0, 0.0
    while supply < lacks:
        floor, dual, offered = dual, np.inf, 0.0
        for s in tree.sets:
            if tree.level[s] == OPEN and tree.gives[e, s] > 0:
                useful = min(lacks, tree.gives[e, s])
                rate = tree.slack[s] / useful
                if floor < rate <= dual:
                    dual, offered = rate, useful + (offered if rate == dual else 0.0)
        if dual == np.inf:
            return dual
        paid += dual * min(offered, lacks - supply)
        supply += offered
    for s in tree.sets:
        tree.slack[s] = max(0.0, tree.slack[s] - dual * min(lacks, tree.gives[e, s]))
    return paid


@helper
def _give(tree: Branching, s: int, sign: float) -> None:
    for e in tree.elements:
        tree.lacks[e] -= sign * tree.gives[e, s]


@helper
def _save(tree: Branching, depth: int, best: Longs) -> None:
    for s in tree.sets:
        best[s] = 0
    for s in tree.path[:depth]:
        best[s] = 1


@helper
def _drop_needless(tree: Branching, best: Longs) -> None:
    """An optimal cover may hold free sets that later ones made needless."""
    for s in tree.sets:
        _give(tree, s, 1.0 * best[s])
    for s in tree.sets:
        for e in tree.elements:
            if tree.lacks[e] + best[s] * tree.gives[e, s] > 0:
                break
        else:
            _give(tree, s, -1.0 * best[s])
            best[s] = 0
