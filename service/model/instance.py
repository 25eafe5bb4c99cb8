"""An instance as compact arrays with the user's names, and its stored form."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.schemas.job import InstanceSummary

Ids = NDArray[np.uint32]
Names = Sequence[int | str]  # A range where the format has only numbers.

MAGIC = b"SCI"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Instance:
    """Set s holds `set_elements[set_start[s]:set_start[s + 1]]`, in rising order and without repeats."""

    set_start: Ids
    set_elements: Ids
    cost: NDArray[np.float64]
    set_names: Names
    element_names: Names
    format: str = ""
    notes: list[str] = field(default_factory=list)

    @classmethod
    def from_entries(
        cls, sets: NDArray[Any], elements: NDArray[Any], cost: NDArray[Any], set_names: Names, element_names: Names
    ) -> "Instance":
        """From (set, element) positions in any order, repeats allowed."""
        keys = sets.astype(np.int64)
        keys <<= 32
        keys |= elements
        keys.sort()
        if (repeats := keys[1:] == keys[:-1]).any():
            keys = keys[np.concatenate([[True], ~repeats])]
        start = np.searchsorted(keys, np.arange(len(set_names) + 1, dtype=np.int64) << 32)
        return cls(start.astype(np.uint32), keys.astype(np.uint32), cost + 0.0, set_names, element_names)

    def summary(self) -> InstanceSummary:
        return InstanceSummary(
            format=self.format,
            elements=len(self.element_names),
            sets=len(self.set_names),
            entries=len(self.set_elements),
            weighted=bool((self.cost != 1).any()),
            notes=self.notes,
        )

    def select(self, sets: Ids) -> "Instance":
        """Only these sets, over the same elements."""
        first = self.set_start[sets].astype(np.int64)
        sizes = self.set_start[sets + 1] - first
        start = np.concatenate([[0], np.cumsum(sizes)])
        members = self.set_elements[stretches(first, sizes)]
        names = pick(self.set_names, sets)
        return replace(
            self, set_start=start.astype(np.uint32), set_elements=members, cost=self.cost[sets], set_names=names
        )

    def holder_counts(self) -> NDArray[np.intp]:
        return np.bincount(self.set_elements, minlength=len(self.element_names))

    def total_cost(self) -> float:
        """The sum of the costs as they were typed: 0.1 and 0.2 make 0.3."""
        if (self.cost == np.rint(self.cost)).all():
            return math.fsum(self.cost.tolist())
        with localcontext(prec=250):
            return float(sum(map(Decimal, map(repr, self.cost.tolist()))))

    def to_bytes(self) -> bytes:
        """Magic, version, the length of a JSON head, the head, then three little-endian arrays."""
        names = [
            {"first": n.start, "count": len(n)} if isinstance(n, range) else n
            for n in (self.set_names, self.element_names)
        ]
        head = json.dumps({"names": names, "format": self.format, "notes": self.notes}, separators=(",", ":")).encode()
        arrays = [self.cost.astype("<f8"), self.set_start.astype("<u4"), self.set_elements.astype("<u4", copy=False)]
        return b"".join(
            [MAGIC, bytes([FORMAT_VERSION]), len(head).to_bytes(4, "little"), head, *(a.data for a in arrays)]
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> "Instance":
        if data[:4] != MAGIC + bytes([FORMAT_VERSION]):
            raise ValueError(f"the stored instance is not of format version {FORMAT_VERSION}")
        offset = 8 + int.from_bytes(data[4:8], "little")
        head = json.loads(data[8:offset])
        sets, elements = (
            range(n["first"], n["first"] + n["count"]) if isinstance(n, dict) else n for n in head["names"]
        )
        cost = np.frombuffer(data, "<f8", len(sets), offset)
        start = np.frombuffer(data, "<u4", len(sets) + 1, offset + cost.nbytes)
        members = np.frombuffer(data, "<u4", start[-1], offset + cost.nbytes + start.nbytes)
        return cls(start, members, cost, sets, elements, head["format"], head["notes"])


def stretches(first: NDArray[np.int64], sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """The positions from each `first` on, `sizes` of them, in one run."""
    return np.repeat(first - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


def pick(names: Names, positions: NDArray[Any]) -> list[int | str]:
    return [names[position] for position in positions.tolist()]
