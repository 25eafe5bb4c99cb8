"""Put a patch's numbers and rules on the sets and elements that they name. Whole documents use this too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from service.errors import NAMES_SHOWN, Invalid, listing, quote
from service.model.catalogue import ELEMENT_DEFAULTS, Catalogue, Listed
from service.model.instance import Floats, Names, Places, SetGroup, locate, pick
from service.model.patch import NamedGroup, Numbers, Patch
from service.model.rules import Groups


def set_attributes(changed: Catalogue, patch: Patch) -> None:
    if patch.sets or patch.mentions("costs"):
        _set_costs(changed, patch)
    for field in patch.nulls & {"copies", *ELEMENT_DEFAULTS}:
        setattr(changed, field, None)
    if "limits" in patch.nulls:
        changed.absent_limits = {}
    for field, numbers in patch.numbers.items():
        if field == "copies":
            ids = _set_ids(changed, field, numbers)
            changed.copies = _overlaid(changed.copies, len(changed.sets), np.nan, ids, numbers.values)
        elif field in ELEMENT_DEFAULTS:
            _set_element_numbers(changed, field, numbers, patch.absent_elements)


def set_rules(changed: Catalogue, patch: Patch, is_stored: bool) -> None:
    if "groups" in patch.nulls:
        changed.rules = replace(changed.rules, groups=Groups())
    elif patch.groups is not None:
        groups = _groups(changed, patch.groups, patch.absent_sets)
        if is_stored:
            changed.rules = replace(changed.rules, groups=Groups(groups))
        else:
            changed.rules = replace(changed.rules, added_groups=groups)

    for option, names in patch.rules.items():
        ids = changed.sets.find_all(names)
        unknown = pick(names, np.flatnonzero(ids < 0))
        known = np.unique(ids[ids >= 0]).astype(np.uint32)
        if option == "required":
            check_known_sets(option, unknown, changed.sets.live_names())
            changed.rules = replace(changed.rules, required=known)
        else:
            tolerated = [*patch.absent_sets, *changed.rules.absent_forbidden]
            check_known_sets(option, without_names(unknown, tolerated), changed.sets.live_names())
            changed.rules = replace(changed.rules, forbidden=known, absent_forbidden=tuple(dict.fromkeys(unknown)))
    if patch.absent_sets and not is_stored:  # The question's own `forbidden` may name them.
        changed.rules = replace(changed.rules, absent_forbidden=(*changed.rules.absent_forbidden, *patch.absent_sets))


def check_weights(catalogue: Catalogue) -> None:
    if catalogue.weights is None:
        return
    ids = catalogue.universe_ids()
    missing = ids[np.isnan(catalogue.weights[ids])]
    if len(missing):
        names = listing(catalogue.elements.names_of(missing[:NAMES_SHOWN]), len(missing))
        raise Invalid(f'The field "weights" has no weight for these elements: {names}.')


def check_known_sets(option: str, unknown: Names, names: Names) -> None:
    if not unknown:
        return
    hint = ""
    if isinstance(names, range):
        hint = f" Its sets are numbered {names.start} to {names.stop - 1}."
    if any("," in str(name) for name in unknown):
        hint += f" To name several sets, repeat the option: {option}=a&{option}=b."
    raise Invalid(f"Option {option} names sets that are not in the instance: {listing(unknown)}.{hint}")


def without_names(names: Names, others: Names) -> Names:
    """Return the names that are not among the others, where 7 and "7" are one."""
    texts = set(map(str, others))
    return [name for name in names if str(name) not in texts]


def _set_costs(changed: Catalogue, patch: Patch) -> None:
    """Every set needs a cost, but a new one costs 1 if all others do and the patch states none."""
    if "costs" in patch.nulls:
        changed.cost = np.ones(len(changed.sets))
        changed.has_costs = False
        return
    cost = changed.cost
    numbers = patch.numbers.get("costs")
    is_stated = (
        numbers is not None and len(numbers.values) > 0 and not (numbers.has_nulls and np.isnan(numbers.values).all())
    )
    if is_stated and not changed.has_costs:
        cost = np.full(len(cost), np.nan)
        changed.has_costs = True
    if numbers is not None:
        cost = _overlaid(cost, len(cost), np.nan, _set_ids(changed, "costs", numbers), numbers.values)

    is_missing = np.isnan(cost)
    if np.count_nonzero(is_missing):
        live = changed.sets.live_ids()
        missing = live[is_missing[live]]
        known = changed.cost[live][~np.isnan(changed.cost[live])]
        costs_one_each = not changed.has_costs or (len(known) > 0 and (known == 1).all())
        if len(missing) and (is_stated or not costs_one_each):
            names = listing(changed.sets.names_of(missing[:NAMES_SHOWN]), len(missing))
            raise Invalid(f'The field "costs" has no cost for these sets: {names}.')
        cost = np.where(is_missing, 1.0, cost)
    changed.cost = cost


def _set_ids(catalogue: Catalogue, field: str, numbers: Numbers) -> Places:
    """Return the ids of the sets that the numbers are for. Null may name any set, and then gets -1."""
    if numbers.names is None:
        if len(numbers.values) != catalogue.sets.live_count:
            counts = f"{len(numbers.values):,} {field} for {catalogue.sets.live_count:,} sets"
            raise Invalid(f'The field "{field}" has {counts}.')
        return catalogue.sets.live_ids()
    ids = catalogue.sets.find_all(numbers.names)
    unknown = _unknown(numbers, ids)
    if unknown:
        raise Invalid(f'The field "{field}" names sets that are not in "sets": {listing(unknown)}.')
    return ids


def _set_element_numbers(changed: Catalogue, field: str, numbers: Numbers, absent: Names) -> None:
    """A limit may be on any element. A demand or a weight outside the universe would be ignored, and is refused."""
    names = numbers.names or ()
    universe = changed.universe
    if isinstance(universe, Listed) and names == universe.names:
        ids = universe.ids
    else:
        ids = changed.elements.find_all(names)
        inside = ids
        if isinstance(universe, Listed):
            inside = np.append(universe.ids, -1)[locate(universe.names, names)]
            ids = np.where(inside >= 0, inside, ids)
        if field == "limits":
            _check_known_elements(field, _unknown(numbers, ids), [*absent, *changed.absent_limits])
            _set_absent_limits(changed, pick(names, np.flatnonzero(ids < 0)), numbers.values[ids < 0])
        else:
            _check_known_elements(field, _unknown(numbers, inside), absent)

    default = ELEMENT_DEFAULTS[field]
    values = numbers.values
    if field == "limits":
        values = np.where(np.isnan(values), default, values)
    setattr(changed, field, _overlaid(getattr(changed, field), len(changed.elements), default, ids, values))


def _check_known_elements(field: str, unknown: Names, tolerated: Names) -> None:
    unknown = unknown and without_names(unknown, tolerated)
    if not unknown:
        return
    rule = 'Each must stand in "universe" or, without one, in some set.'
    if field == "limits":
        rule = 'Each must stand in some set, in "universe", or under "absent".'
    raise Invalid(f'The field "{field}" names elements that are not in the instance: {listing(unknown)}. {rule}')


def _set_absent_limits(changed: Catalogue, names: Names, values: Floats) -> None:
    if names:
        limits = {**changed.absent_limits, **dict(zip(map(str, names), values.tolist(), strict=True))}
        changed.absent_limits = {name: limit for name, limit in limits.items() if not np.isnan(limit)}


def _unknown(numbers: Numbers, ids: Places) -> Names:
    if not np.count_nonzero(ids < 0):
        return []
    return pick(numbers.names or (), np.flatnonzero((ids < 0) & ~np.isnan(numbers.values)))


def _overlaid(old: Floats | None, count: int, default: float, ids: Places, values: Floats) -> Floats:
    """Return a copy with these values in place. Those for the id -1 are left out."""
    spread = np.empty(count + 1)
    spread[:count] = default if old is None else old
    spread[ids] = values
    return spread[:count]


def _groups(catalogue: Catalogue, given: Sequence[NamedGroup], absent: Names) -> list[SetGroup]:
    ids = catalogue.sets.find_all([name for group in given for name in group.sets]).tolist()
    tolerated: set[str] = set()
    if -1 in ids:
        tolerated = {str(name) for group in catalogue.rules.groups.all for name in group.absent}
        tolerated.update(map(str, absent))
    groups = []
    first = 0
    for group in given:
        own = ids[first : first + len(group.sets)]
        first += len(own)
        away = tuple(name for name, found in zip(group.sets, own, strict=True) if found < 0)
        unknown = [name for name in away if str(name) not in tolerated]
        if unknown:
            raise Invalid(f"Group {quote(group.name)} names sets that are not in the instance: {listing(unknown)}.")
        sets = np.array(sorted(set(own) - {-1}), np.uint32)
        groups.append(SetGroup(group.name, sets, group.at_least, group.at_most, away))
    return groups
