"""A problem as a program for HiGHS."""

from typing import Any, NamedTuple

import numpy as np

from worker.solver.highs.messages import Floats, Model
from worker.solver.model.problem import Problem
from worker.solver.model.sums import mean_amount

LARGEST = 1e6  # Costs and weights are scaled to at most this, where HiGHS's absolute tolerances are harmless...
WIDEST_RANGE = 1e7  # ...unless the smallest is smaller by more than this factor. Then it proves nothing.


class Coefficients(NamedTuple):
    columns: Any
    rows: Any
    values: Floats


def model_of(problem: Problem, unit: float, spare: float, budget: float | None) -> tuple[Model, float]:
    """A column for each set, and one for leaving each optional element uncovered. Also returns the objective's scale.

    With a budget the objective is the uncovered weight, and a last row limits the cost. Without one it is the reverse.
    """
    optional = np.flatnonzero(problem.optional)
    dearest = float(problem.cost.max(initial=0)) or 1.0
    cost_scale = 1 / unit if unit and dearest / unit <= LARGEST else LARGEST / dearest
    weight_scale = min(1.0, LARGEST / problem.weight[optional].max(initial=1))
    costs = np.append(problem.cost * cost_scale, np.zeros(len(optional)))
    weights = np.append(np.zeros(problem.sets), problem.weight[optional] * weight_scale)
    if budget is None:
        objective, scale = costs, cost_scale
        limited, limit = weights, spare * weight_scale
    else:
        objective, scale = weights, weight_scale
        limited, limit = costs, budget * cost_scale

    row_scale = np.minimum(1, 1e3 / mean_amount(problem))
    lower, upper = problem.least * row_scale, problem.most * row_scale
    entries = _element_rows(problem, optional, row_scale)
    if len(counted := np.flatnonzero(limited)):
        last_row = Coefficients(counted, np.full(len(counted), problem.elements), limited[counted])
        entries = Coefficients(*map(np.append, entries, last_row))
        lower, upper = np.append(lower, -np.inf), np.append(upper, limit)

    order = np.argsort(entries.columns, kind="stable")
    start = np.append(0, np.bincount(entries.columns, minlength=len(objective)).cumsum()).astype(np.int32)
    rows = entries.rows[order].astype(np.int32)
    return Model(problem.sets, objective, start, rows, entries.values[order], lower, upper), scale


def _element_rows(problem: Problem, optional: Any, row_scale: Floats) -> Coefficients:
    """Leaving an element uncovered gives it all that it needs."""
    columns = np.append(np.repeat(np.arange(problem.sets), problem.sizes), problem.sets + np.arange(len(optional)))
    rows = np.append(problem.set_elements, optional)
    amounts = problem.set_amounts if len(problem.set_amounts) else np.ones(problem.entries)
    return Coefficients(columns, rows, np.append(amounts, problem.least[optional]) * row_scale[rows])


def is_trusted(problem: Problem) -> bool:
    """Whether its numbers are near enough to each other for HiGHS's proofs and bounds to hold."""
    if len(problem.set_amounts):
        largest = np.zeros(problem.elements)
        np.maximum.at(largest, problem.set_elements, problem.set_amounts)
        if (largest[problem.set_elements] > WIDEST_RANGE * problem.set_amounts).any():
            return False
    kinds = (problem.cost[problem.cost > 0], problem.weight[problem.optional])
    return all(values.max() <= WIDEST_RANGE * values.min() for values in kinds if len(values))
