"""Change a kept instance by the fields of a JSON request, as a JSON Merge Patch (RFC 7396) would change its JSON.

What the kept instance says of a set or an element that is gone goes with it. What the request says of one is a fault.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from service.errors import Invalid, listing, quote
from service.formats.checks import check_sizes
from service.formats.json_terms import (
    amounts_of,
    by_element,
    check_elements,
    check_weights,
    copies_of,
    costs_of,
    groups_of,
    only_of,
)
from service.model.catalogue import Catalogue, Entries, Places, Universe, rearranged, with_elements
from service.model.instance import Floats, Instance, NameIndex, Names, as_number, locate, pick, starts
from service.runtime.settings import Settings
from service.schemas.options import Options

Changes = dict[str, Any]  # The fields of a JSON instance, without `options`.
Row = dict[int, float]  # A set's amounts, by the positions of its elements.


class Excerpt(NamedTuple):
    """As much of the changed instance as one question needs."""

    instance: Instance
    positions: Places | None  # Of its sets among the kept ones, which new ones follow. None if they are all there.
    sets: int  # Of the whole changed instance.


def excerpt_for(catalogue: Catalogue, changes: Changes, options: Options, settings: Settings) -> Excerpt:
    kept, universe = catalogue.instance, _universe(catalogue, changes)
    changes = _without_matrix(changes, universe, kept)
    excerpt, positions = kept, None
    if isinstance(universe, list) and ("universe" in changes or universe != kept.element_names):
        excerpt, positions = catalogue.cut(universe, _sets_named(changes, options, kept.set_names))
    left_out = len(kept.set_names) - len(excerpt.set_names)

    if "sets" in changes:
        excerpt, places = _with_sets(catalogue, excerpt, changes["sets"], takes_new_elements=isinstance(universe, str))
        staying = places[places >= 0] if positions is None else positions[places[places >= 0]]
        positions = np.concatenate([staying, len(kept.set_names) + np.arange(len(places) - len(staying))])
    excerpt = _as_held(_with_terms(catalogue, excerpt, changes, settings), universe, changes)
    check_weights(excerpt)
    return Excerpt(excerpt, positions, len(excerpt.set_names) + left_out)


def changed(catalogue: Catalogue, changes: Changes, settings: Settings) -> Catalogue:
    whole, universe = catalogue.instance, _universe(catalogue, changes)
    changes = _without_matrix(changes, universe, whole)
    if isinstance(universe, list) and "universe" in changes:
        new = pick(universe, np.flatnonzero(catalogue.find_elements(universe) < 0))
        whole = with_elements(whole, [*whole.element_names, *new])
    if "sets" in changes:
        whole = _with_sets(catalogue, whole, changes["sets"], takes_new_elements=True)[0]
    return Catalogue(_as_held(_with_terms(catalogue, whole, changes, settings), universe, changes), universe)


def _universe(catalogue: Catalogue, changes: Changes) -> Universe:
    if "universe" not in changes:
        return catalogue.universe
    if changes["universe"] is None:
        return "all" if catalogue.universe == "all" else "held"
    check_elements('The field "universe"', changes["universe"])
    return list(dict.fromkeys(changes["universe"]))


def _without_matrix(changes: Changes, universe: Universe, kept: Instance) -> Changes:
    """A matrix is an array of sets."""
    if (rows := changes.get("matrix")) is None:
        return changes
    columns = universe if isinstance(universe, list) else kept.element_names
    is_matrix = isinstance(rows, list) and all(isinstance(row, list) and len(row) == len(columns) for row in rows)
    if changes.get("sets") is not None or not is_matrix or any(cell not in (0, 1) for row in rows for cell in row):
        raise Invalid(
            f'On a kept instance, the field "matrix" comes without "sets", and each row has a 0 or a 1 for each of '
            f"the {len(columns):,} elements."
        )
    return changes | {"sets": [[name for name, cell in zip(columns, row, strict=True) if cell] for row in rows]}


def _sets_named(changes: Changes, options: Options, every_set: Names) -> Iterator[int | str]:
    """Anything of another shape is refused later."""
    yield from (*options.required, *options.forbidden, *options.initial)
    for field in ("sets", "costs", "copies"):
        if isinstance(given := changes.get(field), dict | list):
            yield from given if isinstance(given, dict) else every_set
    for group in groups if isinstance(groups := changes.get("groups"), list) else ():
        if isinstance(group, dict) and isinstance(names := group.get("sets"), list) and only_of({int, str}, names):
            yield from names


def _as_held(instance: Instance, universe: Universe, changes: Changes) -> Instance:
    """Without a universe, an element goes with its last set. One with a demand stays, so that its lack is told."""
    if universe != "held" or not changes.keys() & {"sets", "universe", "demands"}:
        return instance
    stays = np.zeros(len(instance.element_names), np.bool_) if instance.demands is None else instance.demands > 0
    stays[instance.set_elements] = True
    if stays.all():
        return instance
    places = np.flatnonzero(stays)
    return with_elements(instance, pick(instance.element_names, places), places)


def _with_sets(catalogue: Catalogue, old: Instance, given: Any, takes_new_elements: bool) -> tuple[Instance, Places]:
    """Also returns where its sets were in `old`."""
    kept_names, count = catalogue.instance.set_names, len(old.set_names)
    index = catalogue.set_index if old.set_names is kept_names else NameIndex(old.set_names)
    has_same_elements = old.element_names is catalogue.instance.element_names
    element_index = catalogue.element_index if has_same_elements else NameIndex(old.element_names)
    is_numbered = isinstance(kept_names, range) or (len(kept_names) > 0 and type(kept_names[0]) is int)

    rows: dict[int, Row | None] = {}  # By position, which for new sets goes on from `count`.
    merges = isinstance(given, dict)
    if isinstance(given, list):
        rows = dict.fromkeys(range(count))
        given = dict(enumerate(given, kept_names.start if isinstance(kept_names, range) else 0))
    elif not merges:
        raise Invalid('The field "sets" must be an object of named sets, or an array of sets.')

    elements = _Elements(element_index, old, given)
    new_names: list[int | str] = []
    for name, members in given.items():
        position = index.find(name) if merges else index.exactly(name)
        if members is None and merges:
            rows |= {position: None} if position >= 0 else {}
            continue
        row = _row(old, position) if merges and position >= 0 and isinstance(members, dict) else {}
        if position < 0:
            position = count + len(new_names)
            new_names.append(as_number(name) if merges and is_numbered else name)
        rows[position] = _merged(row, name, members, elements, takes_new_elements)

    wider = with_elements(old, [*old.element_names, *elements.new]) if elements.new else old
    places = np.delete(np.arange(count + len(new_names)), [position for position, row in rows.items() if row is None])
    staying = places[places < count]
    is_same = len(staying) == count and not new_names
    names = old.set_names if is_same else [*pick(old.set_names, staying), *new_names]
    entries = _spliced(old, rows, places)
    places[len(staying) :] = -1
    return rearranged(wider, entries, places, names, None, wider.element_names, old.groups), places


class _Elements:
    """An instance's elements, and those that changes add."""

    def __init__(self, index: NameIndex, instance: Instance, sets: dict[Any, Any]) -> None:
        self._index, self._names = index, instance.element_names
        arrays = (own for own in sets.values() if isinstance(own, list))
        self._in_arrays = {name for own in arrays for name in own if isinstance(name, int | str)}
        self.new: dict[int | str, int] = {}

    def find(self, name: int | str, is_key: bool, adds: bool) -> int:
        """In an array, "7" is not the element 7."""
        is_exact = isinstance(name, str) and not is_key
        if (position := self._index.exactly(name) if is_exact else self._index.find(name)) >= 0:
            return position
        has_numbers = isinstance(self._names, range) or as_number(str(name)) in self._in_arrays
        if is_key and has_numbers and name not in self._in_arrays:
            name = as_number(str(name))
        return self.new.setdefault(name, len(self._names) + len(self.new)) if adds else self.new.get(name, -1)


def _row(instance: Instance, position: int) -> Row:
    own = slice(*instance.set_start[position : position + 2])
    elements = instance.set_elements[own].tolist()
    if instance.amounts is None:
        return dict.fromkeys(elements, 1.0)
    return dict(zip(elements, instance.amounts[own].tolist(), strict=True))


def _merged(row: Row, name: int | str, members: Any, elements: _Elements, takes_new_elements: bool) -> Row:
    has_keys = isinstance(members, dict)
    if has_keys:
        amounts_of([{element: amount for element, amount in members.items() if amount is not None}], [name])
    else:
        check_elements(f"Set {quote(name)}", members)
    for element, amount in members.items() if has_keys else dict.fromkeys(members, 1).items():
        position = elements.find(element, has_keys, adds=takes_new_elements and amount is not None)
        if position >= 0 and amount:
            row[position] = amount
        else:
            row.pop(position, None)
    return row


def _spliced(old: Instance, rows: dict[int, Row | None], places: Places) -> Entries:
    """What lies between the changed rows is copied in one piece."""
    count = len(old.set_names)
    sizes = np.zeros(max(count, max(rows, default=0) + 1), np.int64)
    sizes[:count] = old.sizes
    has_amounts = old.amounts is not None or any(set(row.values()) - {1} for row in rows.values() if row)
    old_amounts = np.ones(len(old.set_elements) * has_amounts) if old.amounts is None else old.amounts

    elements, amounts, copied = [], [], 0
    for position in sorted(rows):
        row = dict(sorted((rows[position] or {}).items()))
        before = slice(copied, old.set_start[min(position, count)])
        elements += [old.set_elements[before], np.array(list(row), np.uint32)]
        amounts += [old_amounts[before], np.array(list(row.values()), np.float64)]
        sizes[position], copied = len(row), old.set_start[min(position + 1, count)]
    return Entries(
        starts(sizes[places]),
        np.concatenate([*elements, old.set_elements[copied:]]),
        np.concatenate([*amounts, old_amounts[copied:]]) if has_amounts else None,
    )


def _with_terms(catalogue: Catalogue, instance: Instance, changes: Changes, settings: Settings) -> Instance:
    sets, elements = instance.set_names, instance.element_names
    check_sizes(settings, sets=len(sets), elements=len(elements), entries=len(instance.set_elements))
    terms: dict[str, Any] = {}
    for field, default in (("demands", np.nan), ("weights", np.nan), ("limits", np.inf)):
        if field in changes:
            new = by_element(instance, _without_nulls(changes[field]), field.removesuffix("s"))
            terms[field] = _overlaid(getattr(instance, field), new, changes[field], elements, default)
    if isinstance(copies := changes.get("copies"), list) and len(copies) == len(sets):
        terms["copies"] = copies_of(range(len(sets)), copies)
    elif "copies" in changes:
        terms["copies"] = _overlaid(instance.copies, copies_of(sets, _without_nulls(copies)), copies, sets, np.nan)
    if "groups" in changes:
        terms["groups"] = groups_of(instance, changes["groups"], settings)
    if changes.keys() & {"costs", "sets"}:
        terms["cost"] = _costs(instance, changes.get("costs", {}), catalogue.has_costs)
    return replace(instance, **terms) if terms else instance


def _without_nulls(given: Any) -> Any:
    return {name: value for name, value in given.items() if value is not None} if isinstance(given, dict) else given


def _overlaid(old: Floats | None, new: Floats | None, given: Any, names: Names, default: float) -> Floats | None:
    """`new` is NaN where `given` says nothing, or null. It is None if the whole field is null."""
    if new is None:
        return None
    values = np.where(np.isnan(new), default if old is None else old, new)
    if removed := [name for name, value in given.items() if value is None]:
        places = locate(names, removed)
        values[places[places >= 0]] = default
    return values


def _costs(instance: Instance, given: Any, has_costs: bool) -> Floats:
    names = instance.set_names
    if given is None or isinstance(given, list):
        return costs_of(given, [], names)
    if not isinstance(given, dict):
        raise Invalid('The field "costs" must be an object with a number for some sets, or an array for all.')

    stated = _without_nulls(given)
    places, new = locate(names, list(stated)), np.full(len(names), np.nan)
    if len(unknown := np.flatnonzero(places < 0)):
        raise Invalid(f'The field "costs" names sets that are not in "sets": {listing(pick(list(stated), unknown))}.')
    new[places] = costs_of(stated, stated, list(stated))
    cost = _overlaid(instance.cost, new, given, names, np.nan)
    assert cost is not None
    if len(missing := np.flatnonzero(np.isnan(cost))) and (has_costs or stated):
        raise Invalid(f'The field "costs" has no cost for these sets: {listing(pick(names, missing))}.')
    return np.nan_to_num(cost, nan=1.0)
