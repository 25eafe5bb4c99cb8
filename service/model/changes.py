"""Apply a patch to a catalogue, as a JSON Merge Patch (RFC 7396) would change its document.

What the catalogue says of a set or an element that is gone goes with it, but for the rules that forbid or limit it.
What the patch says of one is a fault. Each step replaces parts of a new catalogue, and changes none in place.
"""

from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np

from service.errors import Insufficient, Invalid, SetCoverError, listing, quote
from service.model.attributes import check_weights, set_attributes, set_rules
from service.model.catalogue import ELEMENT_DEFAULTS, Catalogue, Listed
from service.model.entries import Entries, pair_keys
from service.model.instance import Floats, Mask, Names, Places, as_number, pick
from service.model.patch import Cells, Patch
from service.schemas.problem import MOST_SHORTFALLS, Shortfall
from service.schemas.types import LARGEST_COST, SMALLEST_COST, plain_number

LARGEST_WHOLE = 2.0**53  # Above this, a float skips whole numbers.
DECIMAL_DIGITS = 250  # Enough for the sum of the largest amount and the smallest.


def apply(catalogue: Catalogue, patch: Patch, is_stored: bool) -> Catalogue:
    """Return the changed catalogue. A stored change replaces the groups, where a question adds to them."""
    changed = Catalogue(**vars(catalogue))
    _set_universe(changed, patch)
    if patch.sets:
        _set_cells(changed, patch.sets)
    if patch.add:
        _add_to_cells(changed, patch.add)
    set_attributes(changed, patch)
    set_rules(changed, patch, is_stored)
    if patch.sets or patch.universe is not None or patch.mentions("universe", "demands"):
        _drop_unheld_elements(changed, is_stored)
    check_weights(changed)
    if is_stored:
        changed.uncounted = changed.sets.removed
    return changed


def _set_universe(changed: Catalogue, patch: Patch) -> None:
    if "universe" in patch.nulls and isinstance(changed.universe, Listed):
        changed.universe = "held"
    if patch.universe is None:
        return
    names = list(patch.universe)
    ids = changed.elements.all_exactly(names)
    if -1 in ids:
        _find_other_spellings(changed, names, ids, patch.universe_has_keys)
    changed.universe = Listed(names, _with_new_elements(changed, names, ids))


def _find_other_spellings(catalogue: Catalogue, names: list[int | str], ids: list[int], has_keys: bool) -> None:
    """Complete `ids`. 1 and "1" differ, but keys and tables have only text, so one finds the other if that is free."""
    taken = set(ids)
    for place, name in enumerate(names):
        if ids[place] >= 0 or (isinstance(name, str) and not has_keys):
            continue
        found = catalogue.elements.find(name)
        if found >= 0 and found not in taken:
            taken.add(found)
            ids[place] = found
            if has_keys:
                names[place] = catalogue.elements[found]


def _with_new_elements(changed: Catalogue, names: Names, ids: list[int]) -> Places:
    """Add the elements whose id is -1, and return all ids."""
    all_ids = np.array(ids, np.int64)
    if -1 not in ids:
        return all_ids
    is_new = all_ids < 0
    new_names = pick(names, is_new.nonzero()[0])
    first = len(changed.elements)
    all_ids[is_new] = first + np.arange(len(new_names))
    changed.elements = changed.elements.with_added(new_names)
    changed.geometry = None
    for field, default in ELEMENT_DEFAULTS.items():
        setattr(changed, field, _extended(getattr(changed, field), len(new_names), default))
    if changed.absent_limits:
        waiting = dict(changed.absent_limits)
        known = np.full(first, np.inf) if changed.limits is None else changed.limits[:first]
        changed.limits = np.concatenate([known, [waiting.pop(str(name), np.inf) for name in new_names]])
        changed.absent_limits = waiting
    return all_ids


def _extended(values: Floats | None, count: int, default: float) -> Floats | None:
    if values is None:
        return None
    return np.concatenate([values, np.full(count, default)])


def _set_cells(changed: Catalogue, cells: Cells) -> None:
    elements = _element_ids(changed, cells)[cells.elements]
    if isinstance(cells.set_names, range):
        sets = _replace_sets(changed, len(cells.set_names))
        cleared = sets[:0]
    else:
        sets = changed.sets.find_all(cells.set_names)
        cleared = sets[(sets >= 0) & (cells.is_array | cells.is_null)]
        _remove_sets(changed, np.unique(sets[(sets >= 0) & cells.is_null]))
        new = np.flatnonzero((sets < 0) & ~cells.is_null)
        sets[new] = _add_sets(changed, pick(cells.set_names, new))

    is_known = elements >= 0
    keys = pair_keys(elements, sets[cells.owners])[is_known]
    amounts = np.ones(len(keys)) if cells.amounts is None else cells.amounts[is_known]
    if len(cleared):
        old_keys = changed.entries.keys_of_sets(cleared)
        keys = np.concatenate([old_keys, keys])
        amounts = np.concatenate([np.full(len(old_keys), np.nan), amounts])
    changed.entries = changed.entries.with_cells(keys, amounts)


def _element_ids(changed: Catalogue, cells: Cells) -> Places:
    """Return the ids of the cells' elements, adding those that are new. One that is new and only ever null gets -1."""
    if isinstance(cells.element_names, range):
        return _matrix_columns(changed, len(cells.element_names))
    names = list(cells.element_names)
    ids = changed.elements.all_exactly(names)
    if -1 not in ids:
        return np.array(ids, np.int64)

    for place, is_listed in enumerate(cells.is_listed.tolist()):
        name = names[place]
        if ids[place] < 0 and not (is_listed and isinstance(name, str)):
            ids[place] = changed.elements.find(name)
            if changed.elements.is_numbered and isinstance(name, str):
                names[place] = as_number(name)
        elif ids[place] < 0:
            _check_takes_no_numbers(changed, name)
    is_wanted = np.ones(len(names), np.bool_)
    if cells.amounts is not None:
        is_wanted = np.bincount(cells.elements, ~np.isnan(cells.amounts), len(names)) > 0
    all_ids = np.array(ids, np.int64)
    all_ids[is_wanted] = _with_new_elements(changed, pick(names, is_wanted.nonzero()[0]), all_ids[is_wanted].tolist())
    return all_ids


def _check_takes_no_numbers(catalogue: Catalogue, name: int | str) -> None:
    """Refuse a new element "9" if 9 has a limit or the like: in the document, the key "9" would name the new one."""
    twin = catalogue.elements.find(name)
    for field in ELEMENT_DEFAULTS:
        values = getattr(catalogue, field)
        if twin >= 0 and values is not None and np.isfinite(values[twin]):
            raise Invalid(
                f'The field "sets" has the text {quote(name)}, and the instance has the number {name} with an entry in '
                f'"{field}", which could not tell the two apart. Write the number, or use another name.'
            )


def _matrix_columns(changed: Catalogue, count: int) -> Places:
    ids = changed.universe_ids()
    if len(ids) != count:
        raise Invalid(f'Each row of the field "matrix" must have a 0 or a 1 for each of the {len(ids):,} elements.')
    if changed.universe == "held":
        changed.universe = "all"
    return ids


def _replace_sets(changed: Catalogue, count: int) -> Places:
    """Put this many numbered sets in place of all others. A number that was there keeps what was said of it."""
    before = replace(changed)
    _remove_sets(changed, changed.sets.live_ids())
    changed.uncounted = changed.sets.removed
    changed.entries = Entries.empty()
    changed.sets = changed.sets.numbered()
    first = changed.sets.first_number or 0
    names = range(first, first + count)
    ids = _add_sets(changed, names)

    old_ids = np.array(before.sets.all_exactly(names), np.int64)
    staying = ids[old_ids >= 0]
    old_ids = old_ids[old_ids >= 0]
    changed.cost[staying] = before.cost[old_ids]
    if changed.copies is not None and before.copies is not None:
        changed.copies[staying] = before.copies[old_ids]
    required = staying[np.isin(old_ids, before.rules.required)]
    changed.rules = replace(changed.rules, required=required.astype(np.uint32))
    return ids


def _remove_sets(changed: Catalogue, ids: Places) -> None:
    if len(ids):
        changed.rules = changed.rules.without_sets(ids, changed.sets.names_of(ids))
        changed.sets = changed.sets.without(ids)


def _add_sets(changed: Catalogue, names: Names) -> Places:
    """Add sets whose cost is not known yet, and return their ids."""
    ids = len(changed.sets) + np.arange(len(names))
    if not names:
        return ids
    if changed.sets.is_numbered:
        names = [as_number(str(name)) for name in names]
    changed.sets = changed.sets.with_added(names)
    changed.rules = changed.rules.with_sets(ids, names)
    changed.cost = np.concatenate([changed.cost, np.full(len(names), np.nan)])
    changed.copies = _extended(changed.copies, len(names), np.nan)
    changed.geometry = None
    return ids


def _add_to_cells(changed: Catalogue, cells: Cells) -> None:
    assert cells.amounts is not None
    sets = changed.sets.find_all(cells.set_names)
    if (sets < 0).any():
        raise _unknown_sets(cells, cells.amounts, sets < 0)
    keys = pair_keys(_element_ids(changed, cells)[cells.elements], sets[cells.owners])
    if len(set(keys.tolist())) < len(keys):
        raise Invalid('The field "add" spells one element of one set in two ways. Give each once.')
    old = np.fmax(changed.entries.amounts_at(keys), 0)
    totals = _typed_sums(old, cells.amounts)
    if (totals < 0).any():
        raise _insufficient(cells, cells.amounts, old, np.flatnonzero(totals < 0))
    _check_totals(cells, cells.amounts, old, totals)
    changed.entries = changed.entries.with_cells(keys, totals)


def _unknown_sets(cells: Cells, steps: Floats, is_unknown: Mask) -> SetCoverError:
    """A set that another writer has just removed has nothing to take, so that is a conflict and no fault."""
    unknown = listing(pick(cells.set_names, np.flatnonzero(is_unknown)))
    cause = f'The field "add" names sets that are not in the instance: {unknown}.'
    short = np.flatnonzero(is_unknown[cells.owners] & (steps < 0))
    if not len(short):
        return Invalid(cause)
    error = _insufficient(cells, steps, np.zeros(len(steps)), short)
    error.cause = f"{cause} Nothing was changed."
    return error


def _typed_sums(old: Floats, steps: Floats) -> Floats:
    """Add the numbers as they were typed, so that 0.3 less 0.1 less 0.2 is 0."""
    totals = old + steps
    for place in np.flatnonzero((old != np.rint(old)) | (steps != np.rint(steps))).tolist():
        with localcontext(prec=DECIMAL_DIGITS):
            totals[place] = Decimal(repr(old.item(place))) + Decimal(repr(steps.item(place)))
    return totals


def _check_totals(cells: Cells, steps: Floats, old: Floats, totals: Floats) -> None:
    """Refuse a step that would be lost in rounding, or that leaves the range of amounts."""
    is_lost = (totals == old) & (steps != 0)
    is_rounded = (totals >= LARGEST_WHOLE) & ((totals - old != steps) | (totals - steps != old))
    is_out_of_range = (totals > LARGEST_COST) | ((totals > 0) & (totals < SMALLEST_COST))
    wrong = np.flatnonzero(is_lost | is_rounded | is_out_of_range)
    if len(wrong):
        owner, element = _names_of(cells, wrong[0])
        raise Invalid(
            f'In the field "add", set {quote(owner)} has {old[wrong[0]]:.17g} of {quote(element)}, and adding '
            f"{steps[wrong[0]]:.17g} gives an amount that cannot be held exactly. Count in other units."
        )


def _insufficient(cells: Cells, steps: Floats, old: Floats, short: Places) -> Insufficient:
    shortfalls = []
    for place in short[:MOST_SHORTFALLS].tolist():
        owner, element = _names_of(cells, place)
        shortfalls.append(Shortfall(set=owner, element=element, demand=-steps[place], available=old[place]))
    first = shortfalls[0]
    others = f" So would {len(short) - 1:,} more." if len(short) > 1 else ""
    error = Insufficient(
        f'The field "add" takes {plain_number(first.demand)} of {quote(first.element)} from set {quote(first.set)}, '
        f"which has {plain_number(first.available)}, so the amount would fall below 0.{others} Nothing was changed."
    )
    error.shortfalls = shortfalls
    return error


def _names_of(cells: Cells, place: int) -> tuple[int | str, int | str]:
    return cells.set_names[cells.owners[place]], cells.element_names[cells.elements[place]]


def _drop_unheld_elements(changed: Catalogue, is_stored: bool) -> None:
    """Let an element go with its last cell, unless it is asked for: by the universe or, without one, by a demand."""
    universe = changed.universe
    if universe == "all" or (isinstance(universe, Listed) and not is_stored):
        return
    is_unheld = np.ones(len(changed.elements), np.bool_)
    cells = changed.entries.counts.cells[: len(is_unheld)]
    is_unheld[: len(cells)] = cells == 0
    is_unheld[changed.elements.removed] = False
    if isinstance(universe, Listed):
        is_unheld[universe.ids] = False
    elif changed.demands is not None:
        is_unheld &= ~(changed.demands > 0)
    ids = is_unheld.nonzero()[0]
    if not len(ids):
        return
    if changed.limits is not None:
        limited = ids[changed.limits[ids] < np.inf]
        leaving = zip(map(str, changed.elements.names_of(limited)), changed.limits[limited].tolist(), strict=True)
        changed.absent_limits = {**changed.absent_limits, **dict(leaving)}
    changed.elements = changed.elements.without(ids)
