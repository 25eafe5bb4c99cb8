"""Limits that contradict each other, where that shows without a search."""

import numpy as np
from numpy.typing import NDArray

from service.errors import Infeasible, listing, quote
from service.model.instance import Ids, Instance, pick
from service.schemas.options import Options
from service.schemas.types import plain_number


def check_limits(
    instance: Instance, options: Options, required: Ids, forbidden: Ids, coverable: NDArray[np.bool_]
) -> None:
    fixed = instance.select(required)
    named = f"The required sets ({listing(fixed.set_names)})"
    if options.budget is not None and (spent := fixed.total_cost()) > options.budget:
        raise Infeasible(f"{named} cost {plain_number(spent)}, more than the budget of {plain_number(options.budget)}.")
    if options.max_sets is not None and len(required) > options.max_sets:
        raise Infeasible(f"{named} are {len(required):,}, more than max_sets={options.max_sets}.")
    if options.disjoint and len(over := np.flatnonzero(fixed.given() > instance.most_allowed(disjoint=True))):
        elements = listing(pick(instance.element_names, over))
        raise Infeasible(f"{named} give these elements more than their demand, which disjoint forbids: {elements}.")
    if instance.groups:
        _check_groups(instance, options, required, forbidden)
    covers_all = options.budget is None and options.min_coverage is None and not options.curve
    if options.max_sets is not None and covers_all and instance.amounts is None and coverable.any():
        demands = np.ceil(instance.least_needed()) * coverable
        if demands[e := int(demands.argmax())] > options.max_sets:
            raise Infeasible(
                f"Element {quote(instance.element_names[e])} needs at least {demands[e]:g} set(s), more than "
                f"max_sets={options.max_sets}."
            )


def _check_groups(instance: Instance, options: Options, required: Ids, forbidden: Ids) -> None:
    status = np.zeros(len(instance.set_names), np.int8)
    status[required], status[forbidden] = 1, -1
    for group in instance.groups:
        name, own = f"Group {quote(group.name)}", status[group.sets]
        if group.at_most is not None and len(taken := group.sets[own > 0]) > group.at_most:
            sets = listing(pick(instance.set_names, taken))
            raise Infeasible(f"{name} allows at most {group.at_most} of its sets, but these are required: {sets}.")
        wants = f"{name} needs at least {group.at_least} of its sets"
        if group.at_most is not None and group.at_least > group.at_most:
            raise Infeasible(f"{wants}, but allows at most {group.at_most}.")
        if group.at_least > (allowed := int((own >= 0).sum())):
            raise Infeasible(f"{wants}, but has only {allowed}{' that are not forbidden' * (allowed < len(own))}.")
        if options.max_sets is not None and group.at_least > options.max_sets:
            raise Infeasible(f"{wants}, more than max_sets={options.max_sets}.")
