"""The numbers and the groups of a JSON document."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from service.errors import NAMES_SHOWN, Invalid, listing, quote, suggestion
from service.formats.checks import check_copies, check_costs, check_quantities, check_sizes
from service.formats.source import Source
from service.model.instance import Floats, Instance, Names, SetGroup, locate, pick
from service.runtime.settings import Settings

GROUP_FIELDS = ("name", "sets", "at_least", "at_most")


def costs_of(costs: Any, sets: dict[str, Any] | list[Any], names: Names) -> Floats:
    if costs is None:
        return np.ones(len(names))
    if type(costs) is not type(sets):
        raise Invalid(f'The field "costs" must be an {"object" if isinstance(sets, dict) else "array"}, as "sets" is.')
    if isinstance(costs, dict) and list(costs) == names:
        costs = list(costs.values())
    elif isinstance(costs, dict):
        if unknown := [name for name in costs if name not in sets]:
            raise Invalid(f'The field "costs" names sets that are not in "sets": {listing(unknown)}.')
        if missing := [name for name in names if name not in costs]:
            raise Invalid(f'The field "costs" has no cost for these sets: {listing(missing)}.')
        costs = [costs[name] for name in names]
    if len(costs) != len(names):
        raise Invalid(f'The field "costs" has {len(costs):,} costs for {len(names):,} sets.')
    check_costs(cost := _numbers(costs, "cost", lambda s: f"Set {quote(names[s])}") + 0.0, names)
    return cost


def amounts_of(sets: list[dict[Any, Any]], names: Names) -> Floats:
    def subject(entry: int) -> str:
        name, element = [(name, element) for name, own in zip(names, sets, strict=True) for element in own][entry]
        return f"In set {quote(name)}, element {quote(element)}"

    amounts = _numbers(list(chain.from_iterable(own.values() for own in sets)), "amount", subject)
    check_quantities(amounts, "amount", subject)
    return amounts


def only_of(types: set[type], values: Iterable[Any]) -> bool:
    return set(map(type, values)) <= types  # Exact types: to a dict, true and 1.0 would both be 1.


def check_elements(subject: str, elements: Any) -> None:
    if not isinstance(elements, list):
        raise Invalid(f"{subject} must be an array of elements, not {quote(elements)}.")
    if not only_of({int, str}, elements):
        wrong = next(element for element in elements if type(element) not in (int, str))
        raise Invalid(f"{subject} holds {quote(wrong)}; an element is a string or an integer.")


def with_terms(instance: Instance, document: dict[str, Any], source: Source) -> Instance:
    limits = by_element(instance, document.get("limits"), "limit")
    instance = replace(
        instance,
        demands=by_element(instance, document.get("demands"), "demand"),
        weights=by_element(instance, document.get("weights"), "weight"),
        limits=None if limits is None else np.nan_to_num(limits, nan=np.inf),
        copies=copies_of(instance.set_names, document.get("copies")),
        groups=groups_of(instance, document.get("groups"), source.settings),
    )
    check_weights(instance)
    return instance


def check_weights(instance: Instance) -> None:
    if instance.weights is not None and len(missing := np.flatnonzero(np.isnan(instance.weights))):
        names = listing(pick(instance.element_names, missing[:NAMES_SHOWN]), len(missing))
        raise Invalid(f'The field "weights" has no weight for these elements: {names}.')


def copies_of(names: Names, given: Any) -> Floats | None:
    """NaN for the sets that it does not name."""
    if given is None:
        return None
    if isinstance(given, list) and isinstance(names, range) and len(given) == len(names):
        given = dict(zip(names, given, strict=True))
    if not isinstance(given, dict):
        raise Invalid(
            'The field "copies" must be an object with a number for some sets, or an array beside an array of sets. '
            'One number for all sets goes inside "options".'
        )
    keys = list(given)
    places = locate(names, keys)
    if len(unknown := np.flatnonzero(places < 0)):
        raise Invalid(f'The field "copies" names sets that are not in "sets": {listing(pick(keys, unknown))}.')
    values = [np.inf if value == "any" else value for value in given.values()]
    copies = np.full(len(names), np.nan)
    copies[places] = _numbers(values, "number of copies", lambda i: f"Set {quote(keys[i])}")
    check_copies(copies, lambda s: f"Set {quote(names[s])}")
    return copies


def _numbers(values: list[Any], what: str, subject: Callable[[int], str]) -> Floats:
    try:
        if set(map(type, values)) <= {int, float}:
            return np.array(values, np.float64)
    except OverflowError:
        pass
    wrong = next(
        i
        for i, value in enumerate(values)
        if type(value) is not float and (type(value) is not int or value.bit_length() > 1000)
    )
    raise Invalid(f"{subject(wrong)} has the {what} {quote(values[wrong])}; it must be a finite number.")


def by_element(instance: Instance, given: Any, what: str) -> Floats | None:
    """NaN for the elements that it does not name."""
    if given is None:
        return None
    if not isinstance(given, dict):
        raise Invalid(f'The field "{what}s" must be an object with a number for each element.')
    keys = list(given)
    places = locate(instance.element_names, keys)
    if len(unknown := np.flatnonzero(places < 0)):
        raise Invalid(
            f'The field "{what}s" names elements that are not in the instance: {listing(pick(keys, unknown))}. '
            'Each must stand in "universe" or, without one, in some set.'
        )
    values = _numbers(list(given.values()), what, lambda i: f"Element {quote(keys[i])}")
    check_quantities(values, what, lambda i: f"Element {quote(keys[i])}")
    spread = np.full(len(instance.element_names), np.nan)
    spread[places] = values
    return spread


def groups_of(instance: Instance, given: Any, settings: Settings) -> list[SetGroup]:
    if not isinstance(given := [] if given is None else given, list):
        raise Invalid('The field "groups" must be an array, as in [{"sets": ["a", "b"], "at_most": 1}].')
    for number, group in enumerate(given, 1):
        _check_group(group, number)
    members = [name for group in given for name in group["sets"]]
    check_sizes(settings, entries=len(members) + len(instance.set_elements))
    places, groups, first = locate(instance.set_names, members), [], 0
    for number, group in enumerate(given, 1):
        own, name = places[first : (first := first + len(group["sets"]))], str(group.get("name") or f"number {number}")
        if (own < 0).any():
            unknown = listing(pick(group["sets"], np.flatnonzero(own < 0)))
            raise Invalid(f"Group {quote(name)} names sets that are not in the instance: {unknown}.")
        at_most = None if group.get("at_most") is None else int(group["at_most"])
        groups.append(SetGroup(name, np.unique(own).astype(np.uint32), int(group.get("at_least") or 0), at_most))
    return groups


def _check_group(group: Any, number: int) -> None:
    subject = f"Group number {number}"
    if (
        not isinstance(group, dict)
        or not isinstance(group.get("sets"), list)
        or set(map(type, group["sets"])) - {int, str}
    ):
        raise Invalid(f'{subject} must be an object whose "sets" is an array of names.')
    for field in group.keys() - GROUP_FIELDS:
        raise Invalid(f"{subject} has the unknown field {quote(field)}.{suggestion(field, GROUP_FIELDS)}")
    limits = {field: group[field] for field in GROUP_FIELDS[2:] if group.get(field) is not None}
    for field, limit in limits.items():
        if type(limit) not in (int, float) or not 0 <= limit <= 10**9 or limit != int(limit):
            raise Invalid(f"{subject} has {field} {quote(limit)}; it must be a whole number, 0 or more.")
    if not limits:
        raise Invalid(f'{subject} has neither "at_least" nor "at_most", so it would limit nothing.')
