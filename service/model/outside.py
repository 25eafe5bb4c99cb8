"""What a question's sets hold outside its universe. Limits there still hold, and `extras` counts those elements."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import NO_IDS, Floats, Ids, Instance, Names, locate


class Holdings(NamedTuple):
    """Set s holds `elements[first[s]:last[s]]`, without repeats. Its extras are those that are not `inside`.

    The elements are positions in `names`. The arrays may be those of a whole catalogue, so they are never copied.
    """

    first: NDArray[np.int64]
    last: NDArray[np.int64]
    elements: Ids
    names: Names
    inside: NDArray[np.int64]


class OutsideLimit(NamedTuple):
    """The chosen ones of these sets, copies counted, may give this element no more than `most`."""

    element: int | str
    sets: Ids
    amounts: Floats
    limit: float  # As the user gave it.
    most: float  # With the tolerance.


def outside_of(instance: Instance) -> Instance | None:
    """Return the part outside the universe, with the instance's sets even if a reader has rearranged those since."""
    outside = instance.outside
    if outside is None or outside.set_names is instance.set_names or outside.set_names == instance.set_names:
        return outside
    owners = locate(instance.set_names, outside.set_names)[outside.owners]
    is_known = owners >= 0
    amounts = None if outside.amounts is None else outside.amounts[is_known]
    rearranged = replace(outside, set_names=instance.set_names, cost=instance.cost)
    return rearranged.with_entries(owners[is_known], outside.set_elements[is_known], amounts)


def holdings_of(instance: Instance) -> Holdings:
    outside = outside_of(instance)
    nothing_inside = np.zeros(0, np.int64)
    if outside is None:
        start = np.zeros(len(instance.cost), np.int64)
        return Holdings(start, start, NO_IDS, [], nothing_inside)
    start = outside.set_start.astype(np.int64)
    return Holdings(start[:-1], start[1:], outside.set_elements, outside.element_names, nothing_inside)


def limits_outside(instance: Instance) -> list[OutsideLimit]:
    """Return the limits on elements outside the universe that some set holds."""
    outside = outside_of(instance)
    if outside is None or outside.limits is None:
        return []
    most = outside.most_allowed(disjoint=False)
    entries = np.flatnonzero(most[outside.set_elements] < np.inf)
    entries = entries[outside.set_elements[entries].argsort(kind="stable")]
    elements, first = np.unique(outside.set_elements[entries], return_index=True)
    sets = outside.owners[entries].astype(np.uint32)
    amounts = np.ones(len(entries)) if outside.amounts is None else outside.amounts[entries]
    limits = []
    for element, bounds in zip(elements.tolist(), pairwise([*first.tolist(), len(entries)]), strict=True):
        own = slice(*bounds)
        name = outside.element_names[element]
        limits.append(OutsideLimit(name, sets[own], amounts[own], outside.limits.item(element), most.item(element)))
    return limits
