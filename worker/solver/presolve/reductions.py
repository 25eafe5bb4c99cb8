"""Make a problem smaller without changing its optimum."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, Ids, Ints, Longs, Mask, helper, is_raised, kernel, view
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import Problem
from worker.solver.model.sums import cheapest_holder_cost, sum_by_element, sum_by_set


class ReductionParams(NamedTuple):
    trial_work: int = 40_000_000  # Dominance shows early or not at all, so a hunt that finds none in this is given up.
    work_per_drop: int = 100_000  # Each find buys the hunt this much more: about what it saves the search.
    worth_another_round: float = 0.995  # A round that leaves more of the entries is the last, as each copies them all.
    cut_work: int = 10  # For each entry, to copy what a rule leaves.
    sum_margin: float = 1e-9  # More than rounding can take off a sum of costs.


PARAMS = ReductionParams()


class Lists(NamedTuple):
    """One direction of a problem: each set's elements, or each element's sets."""

    start: Ids
    items: Ids
    signature: Longs  # One bit for each item, folded into a word: a quick "not a subset".


def reduce(problem: Problem, work: int, stop: Flag, wants_one: bool = True) -> Part:
    """Take forced sets, and drop dominated sets and elements, until little changes or the work is spent.

    Dominance needs a simple problem. A set that is dominated can still be in the second best answer.
    """
    part = Part.whole(problem)
    while True:
        before = part.problem.entries
        for rule in (_take_forced_sets, _drop_dominated_sets, _drop_dominated_elements):
            if work <= 0 or stop[0] or not part.problem.elements:
                return part
            if _applies(rule, part.problem, wants_one):
                smaller, spent = rule(part.problem, work // 2, stop)
                work -= spent + PARAMS.cut_work * part.problem.entries
                part = part.narrow(smaller)
        if part.problem.optional.all() or part.problem.entries > PARAMS.worth_another_round * before:
            return part


def _applies(rule: object, problem: Problem, wants_one: bool) -> bool:
    if rule is _take_forced_sets:
        return not problem.optional.all()
    if rule is _drop_dominated_sets:
        return problem.simple and wants_one
    return problem.plain


def _take_forced_sets(problem: Problem, _work: int, _stop: Flag) -> tuple[Part, int]:
    """Take each set without which the others cannot meet the demand of one of its elements."""
    if len(problem.set_amounts):
        surplus = sum_by_element(problem, np.ones(problem.sets)) - problem.least
        surplus[problem.optional] = np.inf
        needed = problem.element_amounts > np.repeat(surplus, problem.degrees)
    else:
        has_no_surplus = ~problem.optional & (problem.degrees - problem.least < 1)
        needed = np.repeat(has_no_surplus, problem.degrees)
    return cut(problem, taken=np.unique(problem.element_sets[needed])), 0


def _drop_dominated_sets(problem: Problem, work: int, stop: Flag) -> tuple[Part, int]:
    """Drop each set that has a superset for no more, or cheaper sets for each of its elements."""
    keep = problem.cost <= sum_by_set(problem, cheapest_holder_cost(problem)) * (1 + PARAMS.sum_margin)
    by_set, by_element = _both_directions(problem)
    spent = _unmark_subsets(by_set, by_element, problem.cost, keep, np.full(problem.elements, -1, np.int32), work, stop)
    return cut(problem, keep), spent


def _drop_dominated_elements(problem: Problem, work: int, stop: Flag) -> tuple[Part, int]:
    """Drop each element that is covered by every set of some other element."""
    keep = np.ones(problem.elements, np.bool_)
    by_set, by_element = _both_directions(problem)
    spent = _unmark_supersets(by_element, by_set, keep, np.full(problem.sets, -1, np.int32), work, stop)
    return cut(problem, elements=keep), spent


def _both_directions(problem: Problem) -> tuple[Lists, Lists]:
    by_set = Lists(problem.set_start, problem.set_elements, np.zeros(problem.sets, np.int64))
    by_element = Lists(problem.element_start, problem.element_sets, np.zeros(problem.elements, np.int64))
    _sign(by_set)
    _sign(by_element)
    return by_set, by_element


@view
def _items(lists: Lists, i: int) -> Ids:
    return lists.items[lists.start[i] : lists.start[i + 1]]


@kernel
def _sign(lists: Lists) -> None:
    """Fill in the signatures."""
    for i in range(len(lists.signature)):
        for item in _items(lists, i):
            lists.signature[i] |= 1 << (item & 63)


@view
def _possible_supersets(lists: Lists, holders: Lists, mark: Ints, i: int) -> Ids:
    """Mark the items of list `i`, and return the lists that hold its rarest item."""
    rarest = holders.items
    for item in _items(lists, i):
        mark[item] = i
        if len(_items(holders, item)) <= len(rarest):
            rarest = _items(holders, item)
    return rarest


@helper
def _compare(lists: Lists, mark: Ints, i: int, other: int) -> tuple[bool, int]:
    """Whether `other` holds every item of the marked list `i`, and the work it took to tell."""
    inner = _items(lists, i)
    outer = _items(lists, other)
    allowed_misses = len(outer) - len(inner)
    for seen in range(len(outer)):
        allowed_misses -= mark[outer[seen]] != i
        if allowed_misses < 0:
            return False, seen + 10
    return allowed_misses >= 0, len(outer) + 10


@helper
def _may_hold(lists: Lists, i: int, other: int) -> bool:
    return lists.signature[i] & ~lists.signature[other] == 0 and other != i


@helper
def _gives_up(spent: int, dropped: int, work: int) -> bool:
    return spent > min(work, PARAMS.trial_work + PARAMS.work_per_drop * dropped)


@kernel
def _unmark_subsets(
    by_set: Lists, by_element: Lists, cost: Floats, keep: Mask, mark: Ints, work: int, stop: Flag
) -> int:
    """Unmark the sets that have a superset for no more. Returns the work done."""
    spent = 0
    dropped = 0
    for s in range(len(keep)):
        if _gives_up(spent, dropped, work) or is_raised(stop):
            break
        if not keep[s]:
            continue
        for t in _possible_supersets(by_set, by_element, mark, s):
            spent += 2
            if _may_hold(by_set, s, t) and keep[t] and cost[t] <= cost[s]:
                holds, effort = _compare(by_set, mark, s, t)
                spent += effort
                if holds:
                    keep[s] = False
                    dropped += 1
                    break
    return spent


@kernel
def _unmark_supersets(by_element: Lists, by_set: Lists, keep: Mask, mark: Ints, work: int, stop: Flag) -> int:
    """Unmark the elements whose sets include all those of another. Returns the work done."""
    spent = 0
    dropped = 0
    for e in range(len(keep)):
        if _gives_up(spent, dropped, work) or is_raised(stop):
            break
        if not keep[e]:
            continue
        for other in _possible_supersets(by_element, by_set, mark, e):
            spent += 2
            if _may_hold(by_element, e, other) and keep[other]:
                holds, effort = _compare(by_element, mark, e, other)
                spent += effort
                keep[other] = not holds
                dropped += holds
    return spent
