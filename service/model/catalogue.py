"""A kept instance with its indexes, from which the part that a question needs is cut in a time of that part's size."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import Floats, Ids, Instance, NameIndex, Names, SetGroup, pick, starts, stretches

Places = NDArray[np.int64]  # Positions in another instance; -1 for what is new.

# What must be covered: these elements; or "held", whatever the sets hold; or "all", also what no set holds any more.
Universe = list[int | str] | Literal["held", "all"]

NAME_BYTES = 150  # For a name's object, and its entry in an index.


class Entries(NamedTuple):
    """As in an instance."""

    start: Ids
    elements: Ids
    amounts: Floats | None


class Catalogue:
    """`instance` also has the elements outside the universe, as a later question may ask for them."""

    def __init__(self, instance: Instance, universe: Universe) -> None:
        self.instance, self.universe = instance, universe

    @classmethod
    def of(cls, instance: Instance) -> "Catalogue":
        """From an instance as it was read."""
        names, outside = instance.element_names, instance.outside
        if outside is None:
            has_own_list = isinstance(names, range) or instance.reading.get("layout") in ("matrix", "points")
            return cls(instance, "all" if has_own_list or not instance.given().all() else "held")
        if not outside.element_names or outside.set_names != instance.set_names:
            return cls(instance, list(names))

        parts = (instance, outside)
        amounts = [np.ones(len(part.set_elements)) if part.amounts is None else part.amounts for part in parts]
        whole = with_elements(instance, [*names, *outside.element_names]).with_entries(
            np.concatenate([part.owners for part in parts]),
            np.concatenate([instance.set_elements, outside.set_elements + len(names)]),
            np.concatenate(amounts),
        )
        return cls(whole, list(names))

    @cached_property
    def set_index(self) -> NameIndex:
        return NameIndex(self.instance.set_names)

    @cached_property
    def element_index(self) -> NameIndex:
        return NameIndex(self.instance.element_names)

    @cached_property
    def has_costs(self) -> bool:
        return bool((self.instance.cost != 1).any())

    def memory_bytes(self, stored_bytes: int) -> int:
        """With all of its indexes, which hold each entry once more."""
        names = (self.instance.set_names, self.instance.element_names)
        return 2 * stored_bytes + NAME_BYTES * sum(len(own) for own in names if not isinstance(own, range))

    def find_elements(self, universe: Names) -> Places:
        """1 and "1" differ. But 1 finds a "1" that is not asked for itself, as keys and tables have only text."""
        index = self.element_index
        places = list(map(index.exactly, universe))
        if -1 in places:
            asked = set(universe)
            for number, name in enumerate(universe):
                if places[number] < 0 and type(name) is int and str(name) not in asked:
                    places[number] = index.find(name)
        return np.array(places, np.int64)

    def cut(self, universe: Names, named: Iterable[int | str]) -> tuple[Instance, Places]:
        """The instance over this universe, and the positions of its sets.

        It has the sets that hold one of the elements, those that a rule may ask for, and those that are `named`.
        No answer needs any other.
        """
        whole, elements = self.instance, self.find_elements(universe)
        start, holders, amounts = self._by_element
        first, sizes = start[elements], start[elements + 1] - start[elements]
        sizes[elements < 0] = 0
        entries = stretches(first, sizes)
        order = holders[entries].argsort(kind="stable")
        entries = entries[order]
        owners = holders[entries]

        found = [position for position in map(self.set_index.find, named) if position >= 0]
        sets = _distinct(np.sort(np.concatenate([owners, found, self._forced]).astype(np.int64)))
        own = Entries(
            starts(owners.searchsorted(sets, "right") - owners.searchsorted(sets)),
            np.arange(len(universe), dtype=np.uint32).repeat(sizes)[order],
            None if amounts is None else amounts[entries],
        )
        groups = self._groups_with(sets) if whole.groups else []
        return rearranged(whole, own, sets, pick(whole.set_names, sets), elements, universe, groups), sets

    @cached_property
    def _by_element(self) -> tuple[Places, NDArray[np.int32], Floats | None]:
        """Where each element's entries start, and their sets and amounts."""
        whole = self.instance
        keys = whole.set_elements.astype(np.int64) << 32 | np.arange(len(whole.set_elements))
        keys.sort()  # Several times faster than a stable argsort.
        start = keys.searchsorted(np.arange(len(whole.element_names) + 1) << 32)
        keys &= 0xFFFFFFFF
        return start, whole.owners[keys], None if whole.amounts is None else whole.amounts[keys]

    @cached_property
    def _forced(self) -> Ids:
        """The sets that an answer may need even if they cover nothing."""
        return np.concatenate([self.instance.required, *(each.sets for each in self.instance.groups if each.at_least)])

    @cached_property
    def _group_numbers(self) -> dict[int, list[int]]:
        """By set. Under -1 stand the groups that count even without any set."""
        numbers = defaultdict(list)
        for number, group in enumerate(self.instance.groups):
            for position in [-1] if group.at_least else group.sets.tolist():
                numbers[position].append(number)
        return numbers

    def _groups_with(self, sets: Places) -> list[SetGroup]:
        numbers = {number for position in [-1, *sets.tolist()] for number in self._group_numbers.get(position, ())}
        return [self.instance.groups[number] for number in sorted(numbers)]


def rearranged(
    instance: Instance,
    entries: Entries,
    sets: Places,
    set_names: Names,
    elements: Places | None,
    element_names: Names,
    groups: Sequence[SetGroup],
) -> Instance:
    """An instance of these entries, with all that `instance` says of its sets and elements. A new set costs NaN.

    `sets` rise, and new ones come last. `elements` is None if they stay as they are.
    """

    def of_elements(values: Floats | None, default: float) -> Floats | None:
        return values if values is None or elements is None else _taken(values, elements, default)

    def renumbered(old: Ids) -> Ids:
        if not len(old):
            return old
        staying = sets[sets >= 0]
        return staying.searchsorted(old[np.isin(old, staying)]).astype(np.uint32)

    geometry = instance.geometry
    if geometry and ((sets < 0).any() or (elements is not None and (elements < 0).any())):
        geometry = None  # What is new has no place.
    elif geometry:
        places = geometry.elements if elements is None else geometry.elements[elements]
        geometry = geometry._replace(sets=geometry.sets[sets], elements=places)

    return Instance(
        entries.start,
        entries.elements,
        _taken(instance.cost, sets, np.nan),
        set_names,
        element_names,
        instance.format,
        amounts=None if entries.amounts is None or (entries.amounts == 1).all() else entries.amounts,
        weights=of_elements(instance.weights, np.nan),
        demands=of_elements(instance.demands, np.nan),
        limits=of_elements(instance.limits, np.inf),
        copies=None if instance.copies is None else _taken(instance.copies, sets, np.nan),
        groups=[group._replace(sets=renumbered(group.sets)) for group in groups],
        required=renumbered(instance.required),
        forbidden=renumbered(instance.forbidden),
        geometry=geometry,
    )


def with_elements(instance: Instance, names: Names, places: Places | None = None) -> Instance:
    """With only the elements at these rising places; or without any, with the new ones at the end of `names`."""
    entries = Entries(instance.set_start, instance.set_elements, instance.amounts)
    if places is None:
        places = np.arange(len(names))
        places[len(instance.element_names) :] = -1
    else:
        renumbered = np.zeros(len(instance.element_names), np.uint32)
        renumbered[places] = np.arange(len(places))
        entries = entries._replace(elements=renumbered[entries.elements])
    sets = np.arange(len(instance.set_names))
    return rearranged(instance, entries, sets, instance.set_names, places, names, instance.groups)


def _taken(values: Floats, places: Places, default: float) -> Floats:
    if not len(values):
        return np.full(len(places), default)
    taken = values[places]
    taken[places < 0] = default
    return taken


def _distinct(rising: NDArray[Any]) -> NDArray[Any]:
    is_first = np.ones(len(rising), np.bool_)
    is_first[1:] = rising[1:] != rising[:-1]
    return rising[is_first]
