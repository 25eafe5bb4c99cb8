"""What follows from the choices so far: sets that no longer fit or help, and sets that an element cannot do without."""

import numpy as np

from worker.solver.compiled.jit import Floats, helper, signed
from worker.solver.model.problem import Problem, amount, entries_of, fits
from worker.solver.wave.state import Node, Wave, close, take

NONE_FORCED, SOME_FORCED, CONTRADICTION = range(3)


@helper
def _helps(problem: Problem, given: Floats, s: int) -> bool:
    for i in entries_of(problem, s):  # noqa: SIM110 - Numba has no generator expressions here.
        if given[problem.set_elements[i]] < problem.least[problem.set_elements[i]]:
            return True
    return False


@helper
def has_needless_set(problem: Problem, wave: Wave) -> bool:
    """Whether a chosen set could be dropped, whatever is chosen later."""
    for s in wave.chosen[: wave.counters.chosen]:
        is_needed = False
        for i in entries_of(problem, s):
            e = problem.set_elements[i]
            if wave.given[e] - amount(problem.set_amounts, i) < problem.least[e]:
                is_needed = True
                break
        if not is_needed:
            return True
    return False


@helper
def _add_element(problem: Problem, wave: Wave, node: Node, e: int, place: int) -> None:
    node.place[e] = place
    node.element_ids[place] = e
    node.supply[place] = 0.0
    node.problem.weight[place] = problem.weight[e]
    node.problem.least[place] = max(0.0, problem.least[e] - wave.given[e])
    node.problem.most[place] = problem.most[e] - wave.given[e]


@helper
def gather(problem: Problem, wave: Wave, node: Node, cost_left: float) -> tuple[int, int]:
    """Close the sets that cost too much, do not fit or do not help, and copy the rest into the node.

    Returns how many sets and elements the node has.
    """
    subproblem = node.problem
    given = wave.given
    for e in range(len(node.place)):
        node.place[e] = -1
    sets = 0
    elements = 0
    entries = 0
    while sets < wave.counters.open:
        s = signed(wave.sets[sets])
        wave.counters.work += 10 + 3 * len(entries_of(problem, s))
        if problem.cost[s] > cost_left or not fits(problem, given, s) or not _helps(problem, given, s):
            close(wave, s)
            continue
        for i in entries_of(problem, s):
            e = signed(problem.set_elements[i])
            has_limit = problem.most[e] < np.inf
            if given[e] >= problem.least[e] and not has_limit:
                continue
            if node.place[e] < 0:
                _add_element(problem, wave, node, e, elements)
                elements += 1
            subproblem.set_elements[entries] = node.place[e]
            if len(subproblem.set_amounts):  # An amount above what its element can use would weaken the bound.
                if has_limit:
                    useful = np.inf
                else:
                    useful = problem.least[e] - given[e]
                subproblem.set_amounts[entries] = min(problem.set_amounts[i], useful)
            node.supply[node.place[e]] += amount(subproblem.set_amounts, entries)
            entries += 1
        node.set_ids[sets] = s
        subproblem.cost[sets] = problem.cost[s]
        sets += 1
        subproblem.set_start[sets] = entries
    return sets, elements


@helper
def out_of_reach(problem: Problem, wave: Wave, node: Node) -> float:
    """Add up the weight that the open sets cannot cover. The node asks nothing more for those elements."""
    lost = 0.0
    for e in range(len(node.place)):
        place = node.place[e]
        if place >= 0:
            supply = node.supply[place]
        else:
            supply = 0.0
        if wave.given[e] + supply < problem.least[e]:
            lost += problem.weight[e]
            if place >= 0:
                node.problem.least[place] = 0.0
    return lost


@helper
def _is_forced(node: Node, place: int, spare: float) -> bool:
    subproblem = node.problem
    for i in entries_of(subproblem, place):
        e = subproblem.set_elements[i]
        if subproblem.weight[e] > spare and node.supply[e] - amount(subproblem.set_amounts, i) < subproblem.least[e]:
            return True
    return False


@helper
def take_forced(problem: Problem, wave: Wave, node: Node, sets: int, spare: float) -> int:
    """Take the sets that some element cannot do without, and say whether there were any and whether they fit."""
    outcome = NONE_FORCED
    for place in range(sets):
        if _is_forced(node, place, spare):
            s = signed(node.set_ids[place])
            if not fits(problem, wave.given, s):
                return CONTRADICTION
            close(wave, s)
            take(problem, wave, s)
            outcome = SOME_FORCED
    return outcome
