"""The options `transpose` and `symmetric`, on a finished instance."""

from dataclasses import replace

import numpy as np

from service.errors import Invalid, choice, listing
from service.formats.source import Findings, Source
from service.model.instance import Instance, locate, pick


def transposed(instance: Instance, source: Source, unicost: bool = False) -> Instance:
    """What the file says of its sets is not true of the new ones, so it is refused unless it would go unused anyway."""
    lost = _said_of_sets(instance) + _said_of_elements(instance)
    if lost == ["costs"] and (unicost or "sets" in source.tables):
        source.findings.note("Sets and elements were swapped, so the file's costs were not used.")
    elif lost:
        raise Invalid(
            f"With transpose, sets and elements change places, so the file's {' and '.join(lost)} would be lost.",
            [choice("Every set costs 1.", unicost=True), choice("Do not swap them.", transpose=False)],
            mend_with=["transpose"],
        )
    sets, elements = instance.element_names, instance.set_names
    swapped = Instance.from_entries(
        instance.set_elements, instance.owners, np.ones(len(sets)), sets, elements, instance.amounts
    )
    return replace(swapped, format=instance.format, notes=instance.notes)


def made_symmetric(instance: Instance, findings: Findings) -> Instance:
    """Every name is a set and an element. It covers itself, and whatever covers it."""
    if instance.amounts is not None or instance.geometry:
        raise Invalid("Option symmetric does not apply to amounts or to points.")
    sets, elements = instance.set_names, instance.element_names
    new_sets = pick(elements, np.flatnonzero(locate(sets, elements) < 0))
    new_elements = pick(sets, np.flatnonzero(locate(elements, sets) < 0))
    for new, said in ((new_sets, _said_of_sets(instance)), (new_elements, _said_of_elements(instance))):
        if new and said:
            raise Invalid(
                f"With symmetric, {listing(new)} would have no {said[0]}. Use a table of `sets` or `elements`."
            )
    if new_sets:
        sets = [*sets, *new_sets]
    if new_elements:
        elements = [*elements, *new_elements]

    as_set, as_element = locate(sets, elements), locate(elements, sets)
    owners, members = instance.owners, instance.set_elements
    all_owners = np.concatenate([owners, as_set[members], np.arange(len(sets))])
    all_members = np.concatenate([members, as_element[owners], as_element])
    cost = np.append(instance.cost, np.ones(len(new_sets)))
    findings.note("What holds one way was taken to hold both ways, and each name covers itself.")
    widened = replace(instance, set_names=sets, element_names=elements, cost=cost, outside=None)
    return widened.with_entries(all_owners, all_members, None)


def _said_of_sets(instance: Instance) -> list[str]:
    parts = {
        "costs": (instance.cost != 1).any(),
        "copies": instance.copies is not None,
        "groups": instance.groups,
        "locked sets": len(instance.required) + len(instance.forbidden),
    }
    return [name for name, is_there in parts.items() if is_there]


def _said_of_elements(instance: Instance) -> list[str]:
    return [name for name in ("weights", "demands", "limits") if getattr(instance, name) is not None]
