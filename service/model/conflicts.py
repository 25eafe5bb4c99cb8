"""Limits that contradict each other, where that shows without a search."""

import numpy as np
from numpy.typing import NDArray

from service.errors import Infeasible, listing, quote
from service.model.instance import Floats, Ids, Instance, SetGroup, pick
from service.schemas.options import Options
from service.schemas.types import plain_number


def check_limits(instance: Instance, options: Options, required: Ids, forbidden: Ids, most: Floats) -> None:
    if len(required):
        _check_required(instance, options, required, most)
    if instance.groups:
        if instance.copies is None:
            available = np.ones(len(instance.cost))
        else:
            available = instance.copies.copy()
        available[forbidden] = 0
        is_required = np.isin(np.arange(len(available)), required)
        for group in instance.groups:
            _check_group(instance, group, group.sets[is_required[group.sets]], available[group.sets], options)


def check_demands_within_limits(instance: Instance, is_over_limit: NDArray[np.bool_]) -> None:
    if is_over_limit.any():
        names = listing(pick(instance.element_names, np.flatnonzero(is_over_limit)))
        raise Infeasible(f"These elements have a limit below their demand: {names}. A demand is 1 unless it is given.")


def _check_required(instance: Instance, options: Options, required: Ids, most: Floats) -> None:
    fixed = instance.select(required)
    named = f"The required sets ({listing(fixed.set_names)})"
    if options.budget is not None and (spent := fixed.total_cost()) > options.budget:
        raise Infeasible(f"{named} cost {plain_number(spent)}, more than the budget of {plain_number(options.budget)}.")
    if options.max_sets is not None and len(required) > options.max_sets:
        raise _too_many_sets(f"{named} are {len(required):,}", options.max_sets)
    over = np.flatnonzero(fixed.given() > most)
    if len(over):
        if instance.limits is not None:
            rule = "their limit"
        else:
            rule = "their demand"
        raise Infeasible(
            f"{named} give these elements more than {rule}: {listing(pick(instance.element_names, over))}.",
            advice="Option disjoint forbids that." if options.disjoint else "",
            mend_with=["disjoint"] if options.disjoint else [],
        )


def _check_group(instance: Instance, group: SetGroup, required: Ids, available: Floats, options: Options) -> None:
    name = f"Group {quote(group.name)}"
    if group.at_most is not None and len(required) > group.at_most:
        sets = listing(pick(instance.set_names, required))
        raise Infeasible(f"{name} allows at most {group.at_most} of its sets, but these are required: {sets}.")
    wants = f"{name} needs at least {group.at_least} of its sets"
    if group.at_most is not None and group.at_least > group.at_most:
        raise Infeasible(f"{wants}, but allows at most {group.at_most}.")
    if group.at_least > available.sum():
        if available.all():
            which = ""
        else:
            which = " that are not forbidden"
        raise Infeasible(f"{wants}, but has only {available.sum():.0f}{which}.")
    if options.max_sets is not None and group.at_least > options.max_sets:
        raise _too_many_sets(wants, options.max_sets)


def _too_many_sets(needed: str, max_sets: int) -> Infeasible:
    cause = f"{needed}, and the question allows {max_sets:,}."
    return Infeasible(cause, advice=f"Raise max_sets={max_sets}.", mend_with=["max_sets"])
