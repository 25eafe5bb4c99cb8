"""A catalogue as the store holds it: a snapshot, and a log of the changes since."""

from dataclasses import replace
from typing import Literal, NamedTuple, Self

import msgspec
import numpy as np

from service.model.catalogue import Catalogue, Listed
from service.model.entries import pair_keys
from service.model.footprint import Footprint
from service.model.instance import LOW_BITS
from service.model.name_table import NameTable
from service.model.packed_input import checked_value
from service.model.patch import Patch
from service.model.stored_form import from_bytes, to_bytes

Name = int | str
NAME_BYTES = 150  # For a name's object, and its entry in an index.
INDEXED_SIZE = 3  # With its index by element, a catalogue takes up to this many times its stored bytes.


class Layout(msgspec.Struct):
    """What a catalogue has beyond the instance of all its sets and elements."""

    universe: Literal["held", "all"] | tuple[list[Name], list[int]]
    has_costs: bool = False
    has_amounts: bool = False
    first_set_number: int | None = None
    first_element_number: int | None = None
    absent_forbidden: list[Name] = []
    absent_limits: dict[str, float] = {}


class Snapshot(NamedTuple):
    instance: bytes
    zeros: bytes  # The keys of the cells of 0.
    layout: bytes  # JSON.
    footprint: bytes = b""  # JSON.
    memory_bytes: int = 0  # What it takes in a process.

    @classmethod
    def of(cls, catalogue: Catalogue) -> Self:
        """Fold the overlay into plain arrays. Ids change, and nothing that a question or a later change can see."""
        whole = catalogue.whole().instance
        sets = catalogue.sets
        elements = catalogue.elements
        zeros = catalogue.entries.zeros()
        zeros = pair_keys(elements.ranks(zeros >> 32), sets.ranks(zeros & LOW_BITS))
        layout = Layout(
            "all",
            catalogue.has_costs,
            catalogue.entries.has_amounts,
            sets.first_number,
            elements.first_number,
            list(catalogue.rules.absent_forbidden),
            dict(catalogue.absent_limits),
        )
        if isinstance(catalogue.universe, Listed):
            layout.universe = list(catalogue.universe.names), elements.ranks(catalogue.universe.ids).tolist()
        else:
            layout.universe = catalogue.universe

        snapshot = cls(
            checked_value(to_bytes(whole)),
            zeros.astype("<i8").tobytes(),
            msgspec.json.encode(layout),
            msgspec.json.encode(Footprint.of(whole)),
        )
        return snapshot._replace(memory_bytes=snapshot.bytes_in_memory(catalogue))

    def bytes_in_memory(self, catalogue: Catalogue) -> int:
        names = sum(table.live_count for table in (catalogue.sets, catalogue.elements) if not table.is_numbered)
        return INDEXED_SIZE * len(self.instance) + len(self.zeros) + NAME_BYTES * names

    def catalogue(self) -> Catalogue:
        whole = from_bytes(self.instance)
        layout = msgspec.json.decode(self.layout, type=Layout)
        catalogue = Catalogue.of_whole(whole, np.frombuffer(self.zeros, "<i8"))
        catalogue.sets = NameTable(whole.set_names, layout.first_set_number)
        catalogue.elements = NameTable(whole.element_names, layout.first_element_number)
        catalogue.has_costs |= layout.has_costs
        catalogue.entries.has_amounts |= layout.has_amounts
        catalogue.absent_limits = layout.absent_limits
        catalogue.rules = replace(catalogue.rules, absent_forbidden=layout.absent_forbidden)
        if isinstance(layout.universe, tuple):
            names, ids = layout.universe
            catalogue.universe = Listed(names, np.array(ids, np.int64))
        else:
            catalogue.universe = layout.universe
        return catalogue


class LoggedChange(msgspec.Struct, omit_defaults=True):
    """A patch as it was sent; or, if it only changed amounts, what they came to. Many such replay in one step."""

    text: bytes = b""
    rules: dict[str, list[Name]] = {}
    sets: list[Name] = []
    elements: list[Name] = []
    amounts: list[float] = []

    @classmethod
    def of(cls, text: bytes, patch: Patch, before: Catalogue, after: Catalogue) -> Self:
        if not (patch.only_sets_amounts and after.sets is before.sets and after.elements is before.elements):
            return cls(text, {option: list(names) for option, names in patch.rules.items()})
        change = cls()
        for cells in filter(None, (patch.sets, patch.add)):
            change.sets += [cells.set_names[owner] for owner in cells.owners.tolist()]
            change.elements += [cells.element_names[element] for element in cells.elements.tolist()]
        keys = pair_keys(after.elements.find_all(change.elements), after.sets.find_all(change.sets))
        change.amounts = after.entries.amounts_at(keys).tolist()
        return change

    @property
    def is_amounts(self) -> bool:
        return not (self.text or self.rules)


def with_amounts(catalogue: Catalogue, changes: list[LoggedChange]) -> Catalogue:
    """Replay changes that hold only amounts."""
    sets = catalogue.sets.find_all([name for change in changes for name in change.sets])
    elements = catalogue.elements.find_all([name for change in changes for name in change.elements])
    amounts = np.array([amount for change in changes for amount in change.amounts], np.float64)
    return replace(catalogue, entries=catalogue.entries.with_cells(pair_keys(elements, sets), amounts))
