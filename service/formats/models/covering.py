"""Turn a program into an instance if it is a covering problem, or else name what does not fit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, listing, quote
from service.formats.checks import check_quantities, check_sizes
from service.formats.models.program import Program, Row, Variable
from service.formats.source import Findings, Source
from service.model.instance import Floats, Instance, ids

ROUNDING = 1e-9  # A bound this near to a whole number is that number.


class Entries(NamedTuple):
    """The coefficients that are not 0."""

    variables: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Floats


def instance_of(program: Program, source: Source) -> Instance:
    check_sizes(source.settings, sets=len(program.variables), elements=len(program.rows))
    rows = list(program.rows.values())
    entries = Entries(np.array(program.entry_variables), np.array(program.entry_rows), np.array(program.entry_values))
    check_quantities(np.abs(entries.values), "coefficient", lambda entry: _subject(rows[entries.rows[entry]]))
    variables, entries = _without_slacks(list(program.variables.values()), rows, entries, source.findings)

    cost = np.array([variable.cost for variable in variables], np.float64)
    fixed = _fixed_values(variables, rows, entries)
    is_rebate = (fixed == 1) & (cost < 0)  # This is how Pyomo and Gurobi write a negative constant.
    constant = program.constant + cost[is_rebate].sum()
    cost[is_rebate] = 0
    if constant:
        source.findings.note(f"The objective's constant is not in `cost`: add {constant:.15g}.")

    least, most = _counts(variables, cost, fixed)
    demands, limits = _demands_and_limits(rows, entries)
    set_names = [variable.name for variable in variables]
    element_names = [row.name for row in rows]
    return replace(
        Instance.from_entries(entries.variables, entries.rows, cost, set_names, element_names, np.abs(entries.values)),
        demands=None if (demands == 1).all() else demands,
        limits=None if np.isinf(limits).all() else limits,
        copies=most if (most > 1).any() else None,
        required=ids(least == 1),
        forbidden=ids(most == 0),
    )


def _without_slacks(
    variables: list[Variable], rows: list[Row], entries: Entries, findings: Findings
) -> tuple[list[Variable], Entries]:
    """Drop each slack variable, and widen its row's bounds by as much as it could add.

    CPLEX, GLPK and Gurobi write `2 <= a + b <= 3` as `a + b - s = 2`, where s is continuous, from 0 to 1, and free of
    cost.
    """
    could_be_slack = np.array([not (each.is_integer or each.is_binary or each.cost) for each in variables], np.bool_)
    could_be_slack &= np.bincount(entries.variables, minlength=len(variables)) == 1
    could_be_slack &= np.array([each.lower <= each.upper for each in variables], np.bool_)
    is_equation = np.array([row.lower == row.upper for row in rows], np.bool_)
    has_others = np.bincount(entries.rows[~could_be_slack[entries.variables]], minlength=len(rows)) > 0
    is_slack_entry = could_be_slack[entries.variables] & (is_equation & has_others)[entries.rows]
    if not is_slack_entry.any():
        return variables, entries

    is_kept = np.ones(len(variables), np.bool_)
    for entry in np.flatnonzero(is_slack_entry):
        slack = variables[entries.variables[entry]]
        row = rows[entries.rows[entry]]
        value = float(entries.values[entry])
        row.lower -= max(value * slack.lower, value * slack.upper)
        row.upper -= min(value * slack.lower, value * slack.upper)
        is_kept[slack.position] = False
    slacks = [variable.name for variable in variables if not is_kept[variable.position]]
    findings.note(f"These continuous variables only give a row its range, and are not sets: {listing(slacks)}.")

    new_positions = np.cumsum(is_kept, dtype=np.int32) - 1
    kept = Entries(*(part[~is_slack_entry] for part in entries))  # type: ignore[arg-type]
    kept = kept._replace(variables=new_positions[kept.variables])
    return [variable for variable in variables if is_kept[variable.position]], kept


def _fixed_values(variables: list[Variable], rows: list[Row], entries: Entries) -> Floats:
    """Return the value of each variable that its bounds fix, or an equation that holds it alone. NaN for the others."""
    row_lower, row_upper = _bounds(rows)
    has_one_entry = np.bincount(entries.rows, minlength=len(rows)) == 1
    is_alone = (has_one_entry & (row_lower == row_upper))[entries.rows]
    fixed = np.full(len(variables), np.nan)
    fixed[entries.variables[is_alone]] = row_lower[entries.rows[is_alone]] / entries.values[is_alone]
    lower, upper = _bounds(variables)
    return np.where(lower == upper, lower, fixed)


def _counts(variables: list[Variable], cost: Floats, fixed: Floats) -> tuple[Floats, Floats]:
    """Return how often each variable must be chosen, and how often it may."""
    is_binary = np.array([variable.is_binary for variable in variables], np.bool_)
    is_integer = np.array([variable.is_integer for variable in variables], np.bool_) | is_binary
    lower, upper = _bounds(variables)
    lower[is_binary] = np.maximum(lower[is_binary], 0)
    upper[is_binary] = np.minimum(upper[is_binary], 1)
    least = np.ceil(lower - ROUNDING)
    most = np.floor(upper + ROUNDING) + 0.0  # Adding 0 turns -0 into 0.
    # Modelling tools write a constant as a continuous variable that can only be 0, or only 1.
    is_constant = np.isin(fixed, (0, 1))
    faults = {
        "is continuous; it must be binary or an integer": ~is_integer & ~is_constant,
        "has the lower bound {lower:g}; it must be 0, or 1 for a set that is required": (least < 0) | (least > 1),
        "has no whole value from {lower:g} to {upper:g}": least > most,
        "has the cost {cost:g}; it cannot be negative": cost < 0,
    }
    _refuse_the_first(faults, variables, lower=lower, upper=upper, cost=cost)
    check_quantities(cost, "cost", lambda position: _subject(variables[position]))
    return least, most


def _demands_and_limits(rows: list[Row], entries: Entries) -> tuple[Floats, Floats]:
    """Return each row's demand and limit. A row of negative coefficients is multiplied by -1."""
    lower, upper = _bounds(rows)
    has_plus = np.bincount(entries.rows[entries.values > 0], minlength=len(rows)) > 0
    has_minus = np.bincount(entries.rows[entries.values < 0], minlength=len(rows)) > 0
    demands = np.where(has_minus, -upper, lower).clip(0) + 0.0  # Adding 0 turns -0 into 0.
    limits = np.where(has_minus, -lower, upper) + 0.0
    faults = {
        "has positive and negative coefficients; they must all have one sign": has_plus & has_minus,
        "can never lie between its bounds, {lower:g} and {upper:g}": limits < demands,
    }
    _refuse_the_first(faults, rows, lower=lower, upper=upper)
    for bounds in (demands, np.where(limits == np.inf, 0, limits)):
        check_quantities(bounds, "bound", lambda position: _subject(rows[position]))
    return demands, limits


def _bounds(items: Sequence[Variable | Row]) -> tuple[Floats, Floats]:
    lower = np.array([item.lower for item in items], np.float64)
    upper = np.array([item.upper for item in items], np.float64)
    return lower, upper


def _refuse_the_first(faults: dict[str, NDArray[np.bool_]], items: Sequence[Variable | Row], **figures: Floats) -> None:
    """Raise for the first item that has a fault. A fault's key is its message, with places for the `figures`."""
    has_fault = np.any(list(faults.values()), axis=0)
    if not has_fault.any():
        return
    first = int(np.argmax(has_fault))
    message = next(message for message, applies in faults.items() if applies[first])
    own_figures = {name: values[first] for name, values in figures.items()}
    raise Invalid(f"{_subject(items[first])} {message.format(**own_figures)}.")


def _subject(item: Variable | Row) -> str:
    if isinstance(item, Row):
        kind = "row"
    else:
        kind = "variable"
    return f"At line {item.line}, {kind} {quote(item.name)}"
