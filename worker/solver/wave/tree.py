"""The search itself: depth first, with no tolerance on costs, and able to pause.

Left to run out, it comes to every selection within the limits from which no set can be dropped, so it is a proof.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import EPSILON, Flag, helper, is_raised, kernel, signed
from worker.solver.compiled.rng import new_rng, uniform
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem, amount, cost_of, entries_of, fits
from worker.solver.relaxation.duals import Duals
from worker.solver.run import workload
from worker.solver.run.run import Run
from worker.solver.wave.bounding import close_expensive_sets, keep_relaxation, load_relaxation, raise_bound
from worker.solver.wave.propagation import NONE_FORCED, SOME_FORCED, gather, has_needless_set, out_of_reach, take_forced
from worker.solver.wave.simplex import Simplex, new_simplex, solve_node
from worker.solver.wave.state import (
    Node,
    Wave,
    collapse,
    go_back,
    is_open,
    new_node,
    new_wave,
)

GO_ON, DEAD_END, FOUND, EXHAUSTED = range(4)


class TreeParams(NamedTuple):
    simplex_elements: int = 400  # With more, a step of the simplex method takes too long.
    whole_promise: float = 0.001  # Of a set that an exact relaxation uses whole: below that of any that it splits.
    sure_usage: float = 0.95  # In a rough relaxation, whose usages are seldom further off.
    exact_margin: float = 1e-6  # How far a usage of the simplex method may be from the true one...
    rough_margin: float = 0.01  # ...and one of the first-order method.
    idle_dual: float = 0.1  # Of a usual dual, so that an element whose dual is 0 still counts when options run out.


PARAMS = TreeParams()


class Style(NamedTuple):
    """How the next set is chosen."""

    steps: int  # Of pdhg.py, at most, in each node.
    proves: bool = False  # Take the set whose fate settles most, and not the most promising one.
    conflict_exponent: float = 1.0  # On a set's usage in the relaxation.
    entropy_exponent: float = 1.0  # On the options that its elements have left.
    noise: float = 0.0


PROOF = Style(steps=120, proves=True)  # More steps than a repair, since a node that is cut off saves a subtree.


class Allowance(NamedTuple):
    """What an answer may cost and leave uncovered. Neither number may grow during a search."""

    cost: float
    spare: float
    wants_more: bool  # Whether an answer is worth extending, as under a budget.


class Tree:
    """The search on one part of a run's problem."""

    def __init__(self, run: Run, part: Part, duals: Duals, style: Style, phase: str) -> None:
        self.run = run
        self.part = part
        self.style = style
        self.phase = phase
        self.is_exhausted = False  # Then the part holds no better selection.
        self.work = 0
        self._spent = cost_of(run.problem, part.taken) * (1 - 2 * EPSILON)
        self._wave = new_wave(part.problem, duals, run.goal.spare - part.lost, new_rng(run.random))
        self._node = new_node(part.problem)
        self._simplex = new_simplex(part.problem, run.random, is_used=_suits_simplex(part.problem, style))
        run.work += workload.of_sweep(part.problem)

    @property
    def dead_ends(self) -> int:
        return int(self._wave.counters.dead_ends)

    @property
    def fewest_unmet(self) -> int:
        """How near it has come to an answer, in elements."""
        return int(self._wave.counters.fewest_unmet)

    @property
    def settled(self) -> int:
        """How many sets it has ruled out for good."""
        return int(self._wave.counters.settled)

    def slices(self) -> Iterator[None]:
        """Offer the part's better selections, and yield after each of them and after each slice of work."""
        run = self.run
        goal = self.run.goal
        wave = self._wave
        while True:
            allowed = Allowance(goal.limit - self._spent, float(goal.spare - self.part.lost), goal.budget < np.inf)
            outcome = _explore(
                self.part.problem, wave, self._node, self._simplex, allowed, self.style, workload.SLICE, run.stop.flag
            )
            work = int(wave.counters.work) + workload.KERNEL_CALL
            self.work += work
            run.work += work
            if outcome == EXHAUSTED:
                self.is_exhausted = True
                return
            if outcome == FOUND:
                run.offer(self.part.lift(wave.chosen[: wave.counters.chosen]), self.phase)
            yield


def _suits_simplex(problem: Problem, style: Style) -> bool:
    if problem.optional.any():
        return False
    if style.proves and problem.elements > problem.sets:  # Such a proof takes half as long by pdhg.py.
        return False
    return problem.elements <= PARAMS.simplex_elements


@kernel
def _explore(
    problem: Problem, wave: Wave, node: Node, simplex: Simplex, allowed: Allowance, style: Style, work: int, stop: Flag
) -> int:
    """Visit nodes until there is an answer, the tree is exhausted, or this much work is done."""
    wave.counters.work = 0
    while wave.counters.work < work and not is_raised(stop):
        outcome = _visit(problem, wave, node, simplex, allowed, style, stop)
        if outcome == FOUND:
            return FOUND
        if outcome == DEAD_END and not go_back(problem, wave):
            return EXHAUSTED
    return GO_ON


@helper
def _visit(
    problem: Problem, wave: Wave, node: Node, simplex: Simplex, allowed: Allowance, style: Style, stop: Flag
) -> int:
    """Visit one node: see whether it is an answer, propagate, bound it by its relaxation, and decide on a set."""
    counters = wave.counters
    counters.work += 6 * counters.chosen + 5 * len(wave.given) + 100
    cost_left = allowed.cost - _cost(problem, wave)
    if cost_left < 0 or (style.proves and has_needless_set(problem, wave)):
        return DEAD_END

    spare = allowed.spare
    uncovered = _uncovered(problem, wave)
    if uncovered <= spare:
        if counters.is_unseen:
            counters.is_unseen = False
            return FOUND
        if not allowed.wants_more:
            return DEAD_END
        spare = uncovered - 1

    sets, elements = gather(problem, wave, node, cost_left)
    spare -= out_of_reach(problem, wave, node)
    if spare < 0:
        return DEAD_END
    forced = take_forced(problem, wave, node, sets, spare)
    if forced != NONE_FORCED:
        if forced == SOME_FORCED:
            return GO_ON
        return DEAD_END

    is_exact = len(simplex.basis) > 0
    if is_exact and not solve_node(problem, wave, simplex, cost_left, stop):
        return GO_ON  # With the same node.
    load_relaxation(wave, node, sets, elements)
    steps = 0 if is_exact else style.steps
    bound = raise_bound(wave, node, sets, elements, spare, cost_left, steps, style.proves, stop)
    if bound > cost_left:  # A bound that is not a number must rule out nothing.
        return DEAD_END
    keep_relaxation(wave, node, sets, elements)
    close_expensive_sets(wave, node, sets, cost_left - bound)

    _decide(problem, wave, node, sets, elements, style, is_exact)
    return GO_ON


@helper
def _decide(problem: Problem, wave: Wave, node: Node, sets: int, elements: int, style: Style, is_exact: bool) -> None:
    """Take the observed set. If the relaxation is sure of it, take all the others of which it is as sure."""
    wave.counters.work += 7 * signed(node.problem.set_start[sets]) + 20 * sets + 20 * elements
    s = _observe(wave, node, sets, elements, style, is_exact)
    if s < 0:
        return
    collapse(problem, wave, s)

    trusts_relaxation = is_exact or not style.proves
    if is_exact:
        sure_usage = 1 - PARAMS.exact_margin
    else:
        sure_usage = PARAMS.sure_usage
    if trusts_relaxation and wave.usage[s] > sure_usage:
        _collapse_all_above(problem, wave, node, sets, sure_usage)


@helper
def _collapse_all_above(problem: Problem, wave: Wave, node: Node, sets: int, usage: float) -> None:
    """Take all open sets whose usage is above this.

    Sets of which the relaxation is sure hardly change it, so it need not be solved again for each.
    """
    for place in range(sets):
        s = signed(node.set_ids[place])
        if is_open(wave, s) and wave.usage[s] > usage and fits(problem, wave.given, s):
            collapse(problem, wave, s)


@helper
def _cost(problem: Problem, wave: Wave) -> float:
    """The cost of the chosen sets, rounded down."""
    cost = 0.0
    for s in wave.chosen[: wave.counters.chosen]:
        cost += problem.cost[s]
    return float(cost * (1 - wave.counters.chosen * EPSILON))


@helper
def _uncovered(problem: Problem, wave: Wave) -> float:
    """Add up the weight that the chosen sets leave uncovered, and note how near an answer they are."""
    weight = 0.0
    unmet = 0
    for e in range(len(wave.given)):
        if wave.given[e] < problem.least[e]:
            weight += problem.weight[e]
            unmet += 1
    wave.counters.fewest_unmet = min(wave.counters.fewest_unmet, unmet)
    return weight


@helper
def _observe(wave: Wave, node: Node, sets: int, elements: int, style: Style, is_exact: bool) -> int:
    """Pick a promising open set whose elements are expensive and have few options left. -1 if none is open."""
    subproblem = node.problem
    dual = node.relaxed.dual.result
    for e in range(elements):
        options = node.supply[e] / subproblem.least[e]  # Infinite for an element that needs nothing.
        worth = abs(dual[e]) + PARAMS.idle_dual * node.relaxed.usual[e]
        node.urgency[e] = worth * options**-style.entropy_exponent

    best = -1
    best_score = -1.0
    for place in range(sets):
        s = signed(node.set_ids[place])
        if not is_open(wave, s):
            continue
        urgency = 0.0
        for i in entries_of(subproblem, place):
            urgency += node.urgency[subproblem.set_elements[i]] * amount(subproblem.set_amounts, i)
        score = _promise(wave.usage[s], style, is_exact) * urgency * (1 + style.noise * uniform(wave.rng))
        if score > best_score or best < 0:
            best = s
            best_score = score
    return best


@helper
def _promise(usage: float, style: Style, is_exact: bool) -> float:
    """Rate a set for branching by its usage.

    An exact relaxation changes only by a decision on a set that it uses in part. A rough one may be wrong.
    """
    if is_exact:
        least = PARAMS.exact_margin
    else:
        least = PARAMS.rough_margin
    if usage == 0:
        return least / 2
    if style.proves:
        return least + usage * (1 - usage)
    if is_exact and usage > 1 - least:
        return PARAMS.whole_promise
    return least + usage**style.conflict_exponent
