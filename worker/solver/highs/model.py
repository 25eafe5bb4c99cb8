"""Writes a problem as an integer program for HiGHS, and says how far HiGHS's claims about that program hold.

HiGHS computes in floating point, with tolerances. Its bounds and proofs count only for programs whose coefficients are
small whole numbers, where no tolerance can amount to a whole step. `python -m benchmarks.highs_claims` counts its false
claims by the size of the coefficients, and docs/algorithms.md has the counts.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from worker.solver.highs.messages import Floats, Model
from worker.solver.model.problem import Problem
from worker.solver.model.units import LARGEST_EXACT_INTEGER

# HiGHS takes a variable within 10^-6 of a whole number for whole, which then moves a row by a hundredth of a step at
# most. Planted questions show false claims only far above this, but they are too rare for a test to draw the line.
LARGEST_SAFE_COEFFICIENT = 1e4
# The objective decides no feasibility, so it may be larger. No false bound was seen at several times this.
LARGEST_SAFE_OBJECTIVE = 1e6
# HiGHS's default. With a tighter one, false claims begin with far smaller coefficients.
SAFE_TOLERANCE = 1e-6
# For unsafe rows only the selections count, and with a tight tolerance more of them pass our exact check.
UNSAFE_TOLERANCE = 1e-9
# Unsafe rows are scaled to a mean coefficient of at most this, as HiGHS refuses or mishandles very large ones.
UNSAFE_MEAN_COEFFICIENT = 1e3


class Program(NamedTuple):
    model: Model
    scale: float  # The model's objective is at most the true one times this.
    gives_bounds: bool  # The rows are safe, so HiGHS's bounds hold.
    gives_proofs: bool  # The objective is not rounded either, so HiGHS's optimum is the true one.


class Objective(NamedTuple):
    steps: Floats  # For each column, a small whole number.
    scale: float
    is_exact: bool


class Rows(NamedTuple):
    """The first three arrays have one place for each coefficient, and the bounds one for each row."""

    column: Any
    row: Any
    value: Floats
    lower: Floats
    upper: Floats


def program_of(problem: Problem, unit: float, limit: float, spare: float, has_budget: bool) -> Program:
    """Write the search for a selection that costs at most `limit` and leaves at most `spare` weight uncovered.

    There is a column for each set, and one for leaving each optional element uncovered. With a budget the objective is
    the uncovered weight, and a last row limits the cost. Without one it is the reverse. Costs come in steps of `unit`,
    unless that is 0.
    """
    optional = np.flatnonzero(problem.optional)
    costs = np.append(problem.cost, np.zeros(len(optional)))
    weights = np.append(np.zeros(problem.sets), problem.weight[optional])
    rows = _element_rows(problem, optional)
    if not has_budget:
        objective = _objective(costs, unit, limit)
        rows = _with_limit(rows, weights, spare)
    elif unit:
        objective = _objective(weights, 1.0, spare)
        rows = _with_limit(rows, np.rint(costs / unit), limit / unit)
    else:
        objective = _objective(weights, 1.0, spare)
        rows = _with_limit(rows, costs, limit)

    rows = _in_lowest_terms(rows)
    is_safe = _is_whole(rows.value) and bool(rows.value.max(initial=0) <= LARGEST_SAFE_COEFFICIENT)
    if is_safe:
        model = _model(problem.sets, objective.steps, rows, SAFE_TOLERANCE)
    else:
        model = _model(problem.sets, objective.steps, _rescaled(rows), UNSAFE_TOLERANCE)
    return Program(model, objective.scale, gives_bounds=is_safe, gives_proofs=is_safe and objective.is_exact)


def _objective(values: Floats, unit: float, limit: float) -> Objective:
    """Turn the values into small whole numbers. Where that takes rounding they go down, so that a bound still holds."""
    if not values.any():
        return Objective(values, 1.0, is_exact=True)

    # A column that alone passes the limit is out, by however much. So one prohibitive cost does not hide the others.
    values = np.minimum(values, 2 * limit + unit)
    largest = float(values.max())
    if unit and largest / unit <= LARGEST_SAFE_OBJECTIVE:
        return Objective(np.rint(values / unit), 1 / unit, is_exact=True)
    scale = LARGEST_SAFE_OBJECTIVE / (largest or 1.0)
    return Objective(np.floor(values * scale), scale, is_exact=False)


def _element_rows(problem: Problem, optional: Any) -> Rows:
    """Write a row for each element. The column that leaves one uncovered gives it all that it needs."""
    amounts = problem.set_amounts
    if not len(amounts):
        amounts = np.ones(problem.entries)
    set_columns = np.repeat(np.arange(problem.sets), problem.sizes)
    return Rows(
        column=np.append(set_columns, problem.sets + np.arange(len(optional))),
        row=np.append(problem.set_elements, optional),
        value=np.append(amounts, problem.least[optional]),
        lower=problem.least,
        upper=problem.most,
    )


def _with_limit(rows: Rows, values: Floats, limit: float) -> Rows:
    """Add a row that limits the sum of these values, one for each column."""
    columns = np.flatnonzero(values)
    if not len(columns):
        return rows
    if _is_whole(values):
        limit = float(np.floor(limit))
    return Rows(
        column=np.append(rows.column, columns),
        row=np.append(rows.row, np.full(len(columns), len(rows.lower))),
        value=np.append(rows.value, values[columns]),
        lower=np.append(rows.lower, -math.inf),
        upper=np.append(rows.upper, limit),
    )


def _is_whole(values: Floats) -> bool:
    return bool(((values == np.rint(values)) & (values < LARGEST_EXACT_INTEGER)).all())


def _in_lowest_terms(rows: Rows) -> Rows:
    """Divide each row by the common divisor of its coefficients, so that amounts in round millions are safe too."""
    if rows.value.max(initial=0) <= LARGEST_SAFE_COEFFICIENT or not _is_whole(rows.value):
        return rows
    divisor = np.zeros(len(rows.lower), np.int64)
    np.gcd.at(divisor, rows.row, rows.value.astype(np.int64))
    divided = _divided(rows, divisor.clip(1))
    return divided._replace(lower=np.ceil(divided.lower), upper=np.floor(divided.upper))


def _rescaled(rows: Rows) -> Rows:
    """Bring the mean coefficient of each row into the range that HiGHS handles well."""
    total = np.bincount(rows.row, rows.value, len(rows.lower))
    count = np.bincount(rows.row, minlength=len(rows.lower))
    mean = np.where(total > 0, total / count.clip(1), 1.0)
    return _divided(rows, mean / mean.clip(1, UNSAFE_MEAN_COEFFICIENT))


def _divided(rows: Rows, divisor: Any) -> Rows:
    return rows._replace(value=rows.value / divisor[rows.row], lower=rows.lower / divisor, upper=rows.upper / divisor)


def _model(sets: int, objective: Floats, rows: Rows, tolerance: float) -> Model:
    order = np.argsort(rows.column, kind="stable")
    sizes = np.bincount(rows.column, minlength=len(objective))
    return Model(
        sets=sets,
        objective=objective,
        start=np.append(0, sizes.cumsum()).astype(np.int32),
        rows=rows.row[order].astype(np.int32),
        values=rows.value[order],
        lower=rows.lower,
        upper=rows.upper,
        tolerance=tolerance,
    )
