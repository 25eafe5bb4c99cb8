"""Sums over a problem's entries."""

import numpy as np

from worker.solver.compiled.jit import Floats, Ids, kernel, signed
from worker.solver.model.problem import Problem, amount, elements_of, give


def given_by(problem: Problem, selection: Ids) -> Floats:
    """How much each element gets from these sets."""
    given = np.zeros(problem.elements)
    _give_all(problem, selection, given)
    return given


@kernel
def _give_all(problem: Problem, selection: Ids, given: Floats) -> None:
    for s in selection:
        give(problem, given, signed(s), 1.0)


def shortfall(problem: Problem, given: Floats) -> Floats:
    """For each element, its weight if it is uncovered or gets too much, and otherwise 0."""
    return np.where((given < problem.least) | (given > problem.most), problem.weight, 0.0)


def uncovered_by(problem: Problem, selection: Ids) -> float:
    """The weight that stays uncovered. It is infinite for a selection that breaks a rule."""
    return float(shortfall(problem, given_by(problem, selection)).sum())


def sum_by_set(problem: Problem, values: Floats) -> Floats:
    """For each set, the sum of its elements' values, each times its amount."""
    sums = np.empty(problem.sets)
    _add_up(problem.set_start, problem.set_elements, problem.set_amounts, values, sums)
    return sums


def sum_by_element(problem: Problem, values: Floats) -> Floats:
    """For each element, the sum of its sets' values, each times its amount."""
    sums = np.empty(problem.elements)
    _add_up(problem.element_start, problem.element_sets, problem.element_amounts, values, sums)
    return sums


@kernel
def _add_up(start: Ids, items: Ids, amounts: Floats, values: Floats, sums: Floats) -> None:
    for s in range(len(sums)):
        total = 0.0
        for i in range(start[s], start[s + 1]):
            total += values[items[i]] * amount(amounts, i)
        sums[s] = total


def mean_amount(problem: Problem) -> Floats:
    """For each element, what one of its sets gives it on average."""
    if not len(problem.set_amounts):
        return np.ones(problem.elements)
    return (sum_by_element(problem, np.ones(problem.sets)) / problem.degrees.clip(1)).clip(1)


def cheapest_holder_cost(problem: Problem) -> Floats:
    """For each element, the cost of the cheapest set that holds it."""
    cheapest = np.full(problem.elements, np.inf)
    _lower_to_cheapest(problem, cheapest)
    return cheapest


@kernel
def _lower_to_cheapest(problem: Problem, cheapest: Floats) -> None:
    for s in range(len(problem.cost)):
        for e in elements_of(problem, s):
            cheapest[e] = min(cheapest[e], problem.cost[s])
