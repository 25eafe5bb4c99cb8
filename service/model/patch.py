"""A change to an instance, parsed and checked as far as that is possible without the instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import Floats, Mask, Names

RULE_OPTIONS = ("required", "forbidden")


class Cells(NamedTuple):
    """Amounts by set and element, which go by positions in the names here."""

    set_names: Names  # A range if the sets came as an array, which replaces all others.
    is_array: Mask  # For each set. An array replaces the set's elements, where an object is merged with them.
    is_null: Mask
    owners: NDArray[np.int32]
    elements: NDArray[np.int32]
    amounts: Floats | None  # NaN for null. None is 1 each.
    element_names: Names  # A range for the columns of a matrix.
    is_listed: Mask  # For each element: whether it stood in an array, where "7" is not 7.


class Numbers(NamedTuple):
    """A number for some sets or elements. NaN stands for null."""

    names: Names | None  # None if they came as an array, with one for each set.
    values: Floats
    has_nulls: bool


class NamedGroup(NamedTuple):
    name: str
    sets: Names
    at_least: int
    at_most: int | None


@dataclass
class Patch:
    """A question's changes and a stored change are both this. So is all of a whole document but its sets."""

    sets: Cells | None = None
    add: Cells | None = None
    universe: Names | None = None
    universe_has_keys: bool = False  # It came as an object, so "7" may be 7.
    repeated: int | str | None = None  # An element that stands twice in a universe without demands.
    numbers: dict[str, Numbers] = field(default_factory=dict)  # By field.
    groups: Sequence[NamedGroup] | None = None
    nulls: frozenset[str] = frozenset()  # The fields that are null as a whole.
    absent_sets: Names = ()  # Names that rules may mention, though the instance lacks them.
    absent_elements: Names = ()
    rules: Mapping[str, Names] = field(default_factory=dict)  # Lists that replace the kept `required` or `forbidden`.

    def mentions(self, *fields: str) -> bool:
        """Whether one of these fields has numbers, or is null."""
        return not (self.nulls.isdisjoint(fields) and self.numbers.keys().isdisjoint(fields))

    @property
    def only_sets_amounts(self) -> bool:
        """Whether it only writes numbers into cells, and so removes nothing."""
        sets = self.sets
        if sets and (isinstance(sets.set_names, range) or sets.is_array.any() or sets.is_null.any()):
            return False
        if sets and sets.amounts is not None and np.isnan(sets.amounts).any():
            return False
        return self.universe is None and self.groups is None and not (self.numbers or self.nulls or self.rules)
