"""One version of a kept instance, from which a question's part is cut in a time of that part's size."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from service.model.entries import NO_KEYS, Entries, Keys, Rows, pair_keys
from service.model.geometry import Geometry
from service.model.instance import (
    Floats,
    Instance,
    Names,
    Places,
    SetGroup,
    Zeros,
    is_last_of_run,
    locate,
)
from service.model.name_table import NameTable
from service.model.outside import Holdings, outside_of
from service.model.rules import Groups, Rules, among, renumbered

# What an element has where nothing was said of it.
ELEMENT_DEFAULTS = {"demands": np.nan, "weights": np.nan, "limits": np.inf}
FORMATS_WITH_COSTS = ("orlib", "rail")


class Listed(NamedTuple):
    """A universe that was given."""

    names: Names  # As they were spelled there.
    ids: Places


# Without a list, "held" is whatever the sets hold or has a demand, and "all" also keeps what no set holds any more.
Universe = Listed | Literal["held", "all"]


class Cut(NamedTuple):
    instance: Instance
    sets: Places  # The ids of its sets, rising.


@dataclass
class Catalogue:
    """Arrays go by the ids of the name tables. No part is ever changed in place, so versions share what is the same."""

    sets: NameTable
    elements: NameTable  # Also those outside the universe, as a question may ask for them.
    entries: Entries
    universe: Universe
    cost: Floats
    has_costs: bool  # Whether costs were ever stated.
    copies: Floats | None
    demands: Floats | None
    weights: Floats | None
    limits: Floats | None
    absent_limits: Mapping[str, float]
    rules: Rules
    geometry: Geometry | None
    format: str
    uncounted: Places  # The removed sets that `positions` skip: all but those that a question removes for itself.

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """Make one from an instance as it was read."""
        whole = _with_outside(instance)
        outside = instance.outside
        zeros = _zero_keys(whole, [instance.zeros, outside.zeros if outside else None])
        catalogue = cls.of_whole(whole, zeros)
        catalogue.has_costs |= instance.format in FORMATS_WITH_COSTS
        catalogue.has_costs |= instance.reading.get("cost_column", "none") != "none"

        names = instance.element_names
        if outside is not None:
            catalogue.universe = Listed(names, np.arange(len(names)))
        elif not isinstance(names, range) and instance.reading.get("layout") not in ("matrix", "points"):
            catalogue.universe = "held" if catalogue.entries.counts.cells[:-1].all() else "all"
        return catalogue

    @classmethod
    def of_whole(cls, whole: Instance, zeros: Keys = NO_KEYS) -> Self:
        """Make one whose universe is all of this instance's elements."""
        rows = Rows(whole.set_start, whole.set_elements, whole.amounts)
        return cls(
            sets=NameTable(whole.set_names),
            elements=NameTable(whole.element_names),
            entries=Entries(rows, zeros, len(whole.element_names)),
            universe="all",
            cost=whole.cost,
            has_costs=whole.states_costs or bool((whole.cost != 1).any()),
            copies=whole.copies,
            demands=whole.demands,
            weights=whole.weights,
            limits=whole.limits,
            absent_limits=whole.absent_limits,
            rules=Rules(np.unique(whole.required), np.unique(whole.forbidden), (), Groups(whole.groups)),
            geometry=whole.geometry,
            format=whole.format,
            uncounted=NO_KEYS,
        )

    def build_indexes(self) -> None:
        """Do now what the first question would."""
        self.sets.exactly("")
        self.elements.exactly("")
        self.entries.of_elements(NO_KEYS)
        self.count_entries()

    def universe_ids(self) -> Places:
        if isinstance(self.universe, Listed):
            return self.universe.ids
        return self.elements.live_ids()

    def count_entries(self) -> int:
        """Count the entries within the universe."""
        counts = self.entries.counts.entries
        if isinstance(self.universe, Listed):
            counts = counts.take(self.universe.ids, mode="clip")
        return int(counts.sum())

    def has_same_shape(self, other: "Catalogue") -> bool:
        """Whether it is known to have the same names and entries, whatever their amounts."""
        has_same_names = self.sets is other.sets and self.elements is other.elements
        has_same_kind = self.entries.has_amounts == other.entries.has_amounts
        return has_same_names and has_same_kind and self.entries.counts is other.entries.counts

    def whole(self) -> Cut:
        """Return every set and element, in the universe or not."""
        sets = self.sets.live_ids()
        elements = self.elements.live_ids()
        rows = self.entries.rows(sets)
        if len(self.elements.removed):
            positions = self.elements.ranks(np.arange(len(self.elements))).astype(np.uint32)
            rows = rows._replace(elements=positions[rows.elements])
        groups = [*self.rules.groups.all, *self.rules.added_groups]
        if len(self.sets.removed):
            groups = renumbered(groups, sets)
        instance = self._instance(rows, sets, self.sets.live_names(), elements, self.elements.live_names(), groups)
        return Cut(instance, sets)

    def cut(self, named: Names = ()) -> Cut:
        """Return the instance over the universe. Its `outside` has the other elements that have a limit.

        It has the sets that hold one of the elements, those that a rule may ask for, and those that are `named`.
        No answer needs any other.
        """
        universe = self.universe
        if not isinstance(universe, Listed):
            return self.whole()
        keys, amounts = self.entries.of_elements(universe.ids)
        owners = keys >> 32
        sets = owners[is_last_of_run(owners)]
        further: list[Any] = [*self.rules.forced_sets]
        if named:
            found = self.sets.find_all(named)
            further.append(found[found >= 0])
        if further:
            sets = np.union1d(sets, np.concatenate(further))

        groups = renumbered([*self.rules.groups.concerning(sets), *self.rules.added_groups], sets)
        rows = _rows(sets, keys, amounts)
        instance = self._instance(rows, sets, self.sets.names_of(sets), universe.ids, universe.names, groups)
        if self.limits is not None:
            instance = replace(instance, outside=self._limited_outside(instance, sets, self.limits))
        return Cut(instance, sets)

    def positions(self, sets: Places) -> Places:
        if not len(self.uncounted):
            return sets
        return sets - self.uncounted.searchsorted(sets)

    def holdings(self, sets: Places) -> Holdings:
        return Holdings(*self.entries.spans(sets), self.elements, self.universe_ids())

    def _limited_outside(self, inside: Instance, sets: Places, limits: Floats) -> Instance | None:
        is_limited = limits < np.inf
        is_limited[self.universe_ids()] = False
        is_limited[self.elements.removed] = False
        elements = is_limited.nonzero()[0]
        if not len(elements):
            return None
        keys, amounts = self.entries.of_elements(elements)
        is_wanted = np.isin(keys >> 32, sets)
        rows = _rows(sets, keys[is_wanted], None if amounts is None else amounts[is_wanted])
        names = self.elements.names_of(elements)
        return Instance(*rows[:2], inside.cost, inside.set_names, names, amounts=rows.amounts, limits=limits[elements])

    def _instance(
        self, rows: Rows, sets: Places, set_names: Names, elements: Places, element_names: Names, groups: list[SetGroup]
    ) -> Instance:
        geometry = self.geometry
        if geometry:
            geometry = geometry._replace(sets=geometry.sets[sets], elements=geometry.elements[elements])
        return Instance(
            rows.start,
            rows.elements,
            self.cost[sets],
            set_names,
            element_names,
            self.format,
            amounts=_unless_all(1, rows.amounts),
            weights=_taken(self.weights, elements),
            demands=_taken(self.demands, elements),
            limits=_unless_all(np.inf, _taken(self.limits, elements)),
            copies=_taken(self.copies, sets),
            groups=groups,
            required=among(self.rules.required, sets),
            forbidden=among(self.rules.forbidden, sets),
            geometry=geometry,
        )


def _rows(sets: Places, keys: Keys, amounts: Floats | None) -> Rows:
    """Arrange entries, whose keys rise and pair one of these sets with an element."""
    start = np.empty(len(sets) + 1, np.uint32)
    start[:-1] = keys.searchsorted(sets << 32)
    start[-1] = len(keys)
    return Rows(start, keys.astype(np.uint32), amounts)


def _taken(values: Floats | None, ids: Places) -> Floats | None:
    return None if values is None else values[ids]


def _unless_all(usual: float, values: Floats | None) -> Floats | None:
    if values is None or not np.count_nonzero(values != usual):
        return None
    return values


def _with_outside(instance: Instance) -> Instance:
    """Return the instance with the elements outside its universe after the others."""
    outside = outside_of(instance)
    if outside is None or not outside.element_names:
        return instance
    parts = (instance, outside)
    numbers: dict[str, Any] = {}
    for name, default in ELEMENT_DEFAULTS.items():
        if any(getattr(part, name) is not None for part in parts):
            numbers[name] = np.concatenate(
                [_or_default(getattr(part, name), default, part.element_names) for part in parts]
            )
    names = [*instance.element_names, *outside.element_names]
    return replace(instance, element_names=names, geometry=None, **numbers).with_entries(
        np.concatenate([part.owners for part in parts]),
        np.concatenate([instance.set_elements, outside.set_elements + len(instance.element_names)]),
        np.concatenate([_or_default(part.amounts, 1, part.set_elements) for part in parts]),
    )


def _or_default(values: Floats | None, default: float, items: Any) -> Floats:
    return np.full(len(items), float(default)) if values is None else values


def _zero_keys(whole: Instance, found: list[Zeros | None]) -> Keys:
    """Return the keys of the cells of 0. A reader may have dropped or reordered names since it found them."""
    keys = NO_KEYS
    for zeros in filter(None, found):
        sets = locate(whole.set_names, zeros.set_names)[zeros.sets]
        elements = locate(whole.element_names, zeros.element_names)[zeros.elements]
        is_known = (sets >= 0) & (elements >= 0)
        keys = np.union1d(keys, pair_keys(elements[is_known], sets[is_known]))
    if not len(keys):
        return keys
    return keys[~np.isin(keys, pair_keys(whole.set_elements, whole.owners))]
