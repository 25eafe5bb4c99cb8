"""The options `transpose` and `symmetric`, on a finished instance."""

from dataclasses import replace

import numpy as np

from service.errors import Invalid, choice, listing
from service.formats.source import Findings, Source
from service.model.instance import Instance, locate, pick


def transposed(instance: Instance, source: Source, unicost: bool = False) -> Instance:
    """Swap sets and elements. Costs, demands and the like would be lost, so they are refused unless they are unused."""
    lost = _set_attributes(instance) + _element_attributes(instance)
    if lost == ["costs"] and (unicost or "sets" in source.tables):
        source.findings.note("Sets and elements were swapped, so the file's costs were not used.")
    elif lost:
        raise Invalid(
            f"With transpose, sets and elements change places, so the file's {' and '.join(lost)} would be lost.",
            [choice("Every set costs 1.", unicost=True), choice("Do not swap them.", transpose=False)],
            mend_with=["transpose"],
        )
    sets = instance.element_names
    elements = instance.set_names
    swapped = Instance.from_entries(
        instance.set_elements, instance.owners, np.ones(len(sets)), sets, elements, instance.amounts
    )
    return replace(swapped, format=instance.format, notes=instance.notes)


def made_symmetric(instance: Instance, findings: Findings) -> Instance:
    """Make every name a set and an element, which covers itself and whatever covers it."""
    if instance.amounts is not None or instance.geometry:
        raise Invalid("Option symmetric does not apply to amounts or to points.")
    sets = instance.set_names
    elements = instance.element_names
    new_sets = pick(elements, np.flatnonzero(locate(sets, elements) < 0))
    new_elements = pick(sets, np.flatnonzero(locate(elements, sets) < 0))
    for new, attributes in ((new_sets, _set_attributes(instance)), (new_elements, _element_attributes(instance))):
        if new and attributes:
            raise Invalid(
                f"With symmetric, {listing(new)} would have no {attributes[0]}. Use a table of `sets` or `elements`."
            )
    if new_sets:
        sets = [*sets, *new_sets]
    if new_elements:
        elements = [*elements, *new_elements]

    as_set = locate(sets, elements)
    as_element = locate(elements, sets)
    owners = instance.owners
    members = instance.set_elements
    all_owners = np.concatenate([owners, as_set[members], np.arange(len(sets))])
    all_members = np.concatenate([members, as_element[owners], as_element])
    cost = np.append(instance.cost, np.ones(len(new_sets)))
    findings.note("What holds one way was taken to hold both ways, and each name covers itself.")
    widened = replace(instance, set_names=sets, element_names=elements, cost=cost, outside=None)
    return widened.with_entries(all_owners, all_members, None)


def _set_attributes(instance: Instance) -> list[str]:
    parts = {
        "costs": (instance.cost != 1).any(),
        "copies": instance.copies is not None,
        "groups": instance.groups,
        "locked sets": len(instance.required) + len(instance.forbidden),
    }
    return [name for name, is_there in parts.items() if is_there]


def _element_attributes(instance: Instance) -> list[str]:
    return [name for name in ("weights", "demands", "limits") if getattr(instance, name) is not None]
