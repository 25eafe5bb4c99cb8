"""A problem as a program for HiGHS."""

import numpy as np

from worker.solver.model.problem import Problem
from worker.solver.model.sums import mean_amount
from worker.solver.proof.highs.messages import Model

LARGEST = 1e6  # Costs and weights are scaled to at most this, where HiGHS's absolute tolerances are harmless...
WIDEST_RANGE = 1e7  # ...unless the smallest is smaller by more than this factor. Then it proves nothing.


def model_of(problem: Problem, unit: float, spare: float, budget: float | None) -> tuple[Model, float]:
    """A column for each set, and one for leaving each optional element uncovered. Also returns the objective's scale.

    With a budget the objective is the uncovered weight, and otherwise the cost.
    """
    dearest, optional = float(problem.cost.max(initial=0)) or 1.0, np.flatnonzero(problem.optional)
    cost_scale = 1 / unit if unit and dearest / unit <= LARGEST else LARGEST / dearest
    weight_scale = min(1.0, LARGEST / problem.weight[optional].max(initial=1))
    cost, weight = problem.cost * cost_scale, problem.weight[optional] * weight_scale
    row_scale = np.minimum(1, 1e3 / mean_amount(problem))
    columns = np.concatenate(
        [np.repeat(np.arange(problem.sets), problem.sizes), problem.sets + np.arange(len(optional))]
    )
    rows = np.concatenate([problem.set_elements, optional])
    amounts = problem.set_amounts if len(problem.set_amounts) else np.ones(problem.entries)
    values = np.concatenate([amounts, problem.least[optional]]) * row_scale[rows]
    lower, upper = problem.least * row_scale, problem.most * row_scale
    costs, weights = np.append(cost, 0 * weight), np.append(0 * cost, weight)
    objective, limited, limit = (
        (costs, weights, spare * weight_scale) if budget is None else (weights, costs, budget * cost_scale)
    )
    if len(counted := np.flatnonzero(limited)):
        columns, rows = np.append(columns, counted), np.append(rows, np.full(len(counted), problem.elements))
        values, lower, upper = np.append(values, limited[counted]), np.append(lower, -np.inf), np.append(upper, limit)
    order = np.argsort(columns, kind="stable")
    start = np.append(0, np.bincount(columns, minlength=len(objective)).cumsum()).astype(np.int32)
    model = Model(problem.sets, objective, start, rows[order].astype(np.int32), values[order], lower, upper)
    return model, cost_scale if budget is None else weight_scale


def is_trusted(problem: Problem) -> bool:
    """Whether its numbers are near enough to each other for HiGHS's proofs and bounds to hold."""
    if len(problem.set_amounts):
        largest = np.zeros(problem.elements)
        np.maximum.at(largest, problem.set_elements, problem.set_amounts)
        if (largest[problem.set_elements] > WIDEST_RANGE * problem.set_amounts).any():
            return False
    kinds = (problem.cost[problem.cost > 0], problem.weight[problem.optional])
    return all(values.max() <= WIDEST_RANGE * values.min() for values in kinds if len(values))
