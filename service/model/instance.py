"""An instance as compact arrays with the user's names."""

import math
import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from functools import cached_property
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.geometry import Geometry
from service.schemas.instance import InstanceSummary, SampleSet
from service.schemas.problem import Doubt

Ids = NDArray[np.uint32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.int64]  # Positions, where -1 stands for a name that was not found.
Names = Sequence[int | str]  # A range where the format has only numbers.

NO_IDS: Ids = np.zeros(0, np.uint32)
SAMPLE_SETS = 5
SAMPLE_ELEMENTS = 10
SORTED_AT_ONCE = 2048
LOW_BITS = 0xFFFFFFFF  # A pair of positions is sorted as one number, with the second in these bits.
# The share by which a sum may miss a demand or pass a limit, so that three thirds meet 1. About one in a billion, and
# a power of two so that no typed number lies on the edge.
TOLERANCE = 2.0**-30
LARGEST_EXACT = 2.0**44  # Whole numbers below this are compared without the tolerance.
LONGEST_PADDED_NUMBER = 11  # Digits of a name like "007". No instance has more sets or elements.
_INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")


class SetGroup(NamedTuple):
    name: str
    sets: Ids
    at_least: int
    at_most: int | None
    absent: tuple[int | str, ...] = ()  # Sets that it names, and that the instance does not have at present.

    def allows(self, count: int) -> bool:
        return count >= self.at_least and (self.at_most is None or count <= self.at_most)


class Zeros(NamedTuple):
    """The amounts of 0, which give nothing but keep their elements. They go by positions in their own names."""

    sets: Places
    elements: Places
    set_names: Names
    element_names: Names


@dataclass
class Instance:
    """Set s holds `set_elements[set_start[s]:set_start[s + 1]]`, in rising order and without repeats.

    It is never changed in place. A frozen class would say so, but takes five times as long to make.
    """

    set_start: Ids
    set_elements: Ids
    cost: Floats
    set_names: Names
    element_names: Names
    format: str = ""
    notes: list[str] = field(default_factory=list)
    amounts: Floats | None = None  # Above 0, for each entry. None is 1 each.
    weights: Floats | None = None
    demands: Floats | None = None  # NaN where the option `demand` applies.
    limits: Floats | None = None  # The most that each element may get; infinite where it has no limit.
    copies: Floats | None = None  # How often each set may be chosen; NaN where the option `copies` applies.
    groups: Sequence[SetGroup] = ()
    required: Ids = field(default_factory=lambda: NO_IDS)  # By the file itself.
    forbidden: Ids = field(default_factory=lambda: NO_IDS)
    geometry: Geometry | None = None
    outside: "Instance | None" = None  # Where a `universe` was given: what the same sets hold beyond it.
    zeros: Zeros | None = None  # These four matter only to an instance that is kept, and changed later.
    states_costs: bool = False  # Even if all of them are 1.
    absent_sets: Names = ()  # Names that rules may mention, though there is no such set.
    absent_limits: Mapping[str, float] = field(default_factory=dict)  # On elements that it does not have.
    doubts: list[Doubt] = field(default_factory=list)  # These last three are stored with the summary.
    reading: dict[str, Any] = field(default_factory=dict)
    unused_numbers: list[str] = field(default_factory=list)

    @classmethod
    def from_entries(
        cls,
        sets: NDArray[Any],
        elements: NDArray[Any],
        cost: NDArray[Any],
        set_names: Names,
        element_names: Names,
        amounts: Floats | None = None,
    ) -> "Instance":
        """From (set, element) positions in any order. Repeats count once, or with amounts add up."""
        keys = sets.astype(np.int64)
        keys <<= 32
        keys |= elements
        zeros = None
        if amounts is None:
            for stretch in _independent_stretches(keys, sets):
                stretch.sort()
            repeats = keys[1:] == keys[:-1]
            if repeats.any():
                keys = keys[np.concatenate([[True], ~repeats])]
        else:
            zero_keys = keys[amounts == 0]
            if len(zero_keys):
                zeros = Zeros(zero_keys >> 32, zero_keys & LOW_BITS, set_names, element_names)
            keys, places = np.unique(keys[amounts > 0], return_inverse=True)
            amounts = np.bincount(places, amounts[amounts > 0], len(keys)).astype(np.float64)
        start = np.searchsorted(keys, np.arange(len(set_names) + 1, dtype=np.int64) << 32).astype(np.uint32)
        if amounts is None or (amounts == 1).all():
            amounts = None
        return cls(start, keys.astype(np.uint32), cost + 0.0, set_names, element_names, amounts=amounts, zeros=zeros)

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.subtract(self.set_start[1:], self.set_start[:-1], dtype=np.int64)

    @property
    def owners(self) -> NDArray[np.int32]:
        """The set of each entry."""
        return np.arange(len(self.set_names), dtype=np.int32).repeat(self.sizes)

    def members(self, s: int) -> Ids:
        return self.set_elements[self.set_start[s] : self.set_start[s + 1]]

    def summary(self) -> InstanceSummary:
        sample = [
            SampleSet(set=name, cost=self.cost[s], elements=pick(self.element_names, self.members(s)[:SAMPLE_ELEMENTS]))
            for s, name in enumerate(self.set_names[:SAMPLE_SETS])
        ]
        parts = {name: getattr(self, name) for name in ("amounts", "weights", "demands", "limits", "copies")}
        parts |= {"groups": self.groups or None, "points": self.geometry}
        return InstanceSummary(
            format=self.format,
            elements=len(self.element_names),
            sets=len(self.set_names),
            entries=len(self.set_elements),
            weighted=bool((self.cost != 1).any()),
            notes=self.notes,
            sample=sample,
            doubts=self.doubts,
            has=[name for name, part in parts.items() if part is not None],
            unused_numbers=self.unused_numbers,
            total_weight=None if self.weights is None else typed_sum(self.weights),
            reading=self.reading,
        )

    def with_entries(self, sets: NDArray[Any], elements: NDArray[Any], amounts: Floats | None) -> "Instance":
        """With these entries in place of its own."""
        made = self.from_entries(sets, elements, self.cost, self.set_names, self.element_names, amounts)
        return replace(self, set_start=made.set_start, set_elements=made.set_elements, amounts=made.amounts)

    def select(self, sets: Ids) -> "Instance":
        """Only these sets, over the same elements."""
        first = self.set_start[sets].astype(np.int64)
        sizes = self.set_start[sets + 1] - first
        start = starts(sizes)
        entries = stretches(first, sizes)
        return Instance(
            start,
            self.set_elements[entries],
            self.cost[sets],
            pick(self.set_names, sets),
            self.element_names,
            amounts=None if self.amounts is None else self.amounts[entries],
            weights=self.weights,
            demands=self.demands,
            limits=self.limits,
            geometry=self.geometry._replace(sets=self.geometry.sets[sets]) if self.geometry else None,
        )

    def given(self, counts: NDArray[Any] | None = None) -> Floats:
        """How much the sets together give each element, if each is taken once, or `counts` times."""
        if self.amounts is None:
            amounts: Floats | float = 1.0
        else:
            amounts = self.amounts
        if counts is not None:
            amounts = amounts * np.repeat(counts, self.sizes)
        given = np.zeros(len(self.element_names))
        np.add.at(given, self.set_elements, amounts)  # Unlike bincount, this makes no copy of the entries.
        return given

    def least_needed(self) -> Floats:
        """Return for each element the least that meets its demand."""
        demands = self._demands()
        if self.demands is None and self.amounts is None:
            return demands
        return demands * (1 - self._tolerance(demands))

    def most_allowed(self, disjoint: bool) -> Floats:
        """Return for each element the most that it may get."""
        limits = self.limits
        if limits is None:
            limits = filled(len(self.element_names), np.inf)
            if not disjoint:
                return limits
        if disjoint:
            limits = np.minimum(limits, self._demands())
        return limits * (1 + self._tolerance(limits))

    def covered(self, counts: NDArray[Any] | None = None) -> NDArray[np.bool_]:
        return self.given(counts) >= self.least_needed()

    def _demands(self) -> Floats:
        if self.demands is None:
            return filled(len(self.element_names), 1)
        return self.demands

    def _tolerance(self, targets: Floats) -> Floats:
        is_inexact = targets != np.rint(np.minimum(targets, LARGEST_EXACT - 1))
        if self.amounts is not None:
            is_inexact[self.set_elements[self.amounts != np.rint(self.amounts)]] = True
        return is_inexact * TOLERANCE

    def total_cost(self, counts: NDArray[Any] | None = None) -> float:
        return typed_sum(self.cost, counts)


def filled(count: int, value: float) -> Floats:
    """Do as `np.full`, which takes three times as long for the few numbers of a small question."""
    values = np.empty(count)
    values.fill(value)
    return values


def is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _independent_stretches(keys: NDArray[np.int64], sets: NDArray[Any]) -> list[NDArray[np.int64]]:
    """Entries that come set by set can be sorted in pieces that fit the cache, which is several times faster."""
    if (sets[1:] < sets[:-1]).any():
        return [keys]
    return np.split(keys, np.searchsorted(sets, sets[::SORTED_AT_ONCE]))


def typed_sum(values: Floats, counts: NDArray[Any] | None = None) -> float:
    """The sum of numbers as they were typed, each `counts` times: 0.1 and 0.2 make 0.3."""

    def total(numbers: list[Any]) -> Any:
        return sum(numbers if counts is None else map(operator.mul, numbers, counts.astype(np.int64).tolist()))

    # Numbers of up to 15 digits are what was typed, so they add up as integers.
    largest = values.max(initial=1)
    scale = 10 ** max(0, 14 - int(math.log10(largest)))
    scaled = np.rint(values * scale)
    if largest < 2**53 and (scaled / scale == values).all():
        return total(scaled.astype(np.int64).tolist()) / scale
    with localcontext(prec=250):
        return float(total([Decimal(repr(value)) for value in values.tolist()]))


def ids(mask: NDArray[np.bool_]) -> Ids:
    return np.flatnonzero(mask).astype(np.uint32)


def stretches(first: NDArray[np.int64], sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """The positions from each `first` on, `sizes` of them, in one run."""
    positions = (first + sizes - np.add.accumulate(sizes)).repeat(sizes)
    positions += np.arange(len(positions))
    return positions


def starts(sizes: NDArray[Any]) -> Ids:
    """Where each of these stretches begins, and where the last ends."""
    start = np.zeros(len(sizes) + 1, np.uint32)
    start[1:] = sizes.cumsum()
    return start


def pick(names: Names, positions: NDArray[Any]) -> list[int | str]:
    return [names[position] for position in positions.tolist()]


def is_last_of_run(rising: NDArray[Any]) -> Mask:
    """Mark the last of each run of equal values."""
    is_last = np.empty(len(rising), np.bool_)
    is_last[-1:] = True
    np.not_equal(rising[1:], rising[:-1], out=is_last[:-1])
    return is_last


def find_sorted(rising: NDArray[Any], wanted: NDArray[Any]) -> tuple[Places, Mask]:
    """Return where each wanted value stands or would stand, and whether it is there."""
    places = rising.searchsorted(wanted)
    if not len(rising):
        return places, np.zeros(len(wanted), np.bool_)
    return places, rising.take(places, mode="clip") == wanted


class NameIndex:
    """Finds the position of a name, or -1."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.is_numbered = isinstance(names, range)

    @cached_property
    def _positions(self) -> dict[int | str, int]:
        return dict(zip(self._names, count()))

    def exactly(self, name: int | str) -> int:
        if not isinstance(self._names, range):
            return self._positions.get(name, -1)
        if type(name) is int and name in self._names:
            return name - self._names.start
        return -1

    def all_exactly(self, names: Names) -> list[int]:
        if isinstance(self._names, range):
            return [self.exactly(name) for name in names]
        return list(map(self._positions.get, names, repeat(-1)))

    def find(self, name: int | str) -> int:
        """The text "7" names the string if there is one, and otherwise the integer. So does 7, the other way round."""
        position = self.exactly(name)
        if position >= 0:
            return position
        if not isinstance(name, str):
            return self.exactly(str(name))
        if self.is_numbered and name.isascii() and name.isdigit() and len(name) <= LONGEST_PADDED_NUMBER:
            return self.exactly(int(name))
        return self.exactly(as_number(name))

    def find_all(self, names: Names) -> Places:
        positions = self.all_exactly(names)
        if -1 in positions:
            positions = [self.find(name) for name in names]
        return np.array(positions, np.int64)


def as_number(key: str) -> int | str:
    """The integer that a key spells, or else the key."""
    if _INTEGER.fullmatch(key):
        return int(key)
    return key


def locate(names: Names, wanted: Names) -> Places:
    if not wanted:
        return np.zeros(0, np.int64)
    return NameIndex(names).find_all(wanted)
