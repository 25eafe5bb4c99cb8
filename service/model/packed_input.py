"""An instance and its options, packed for the store, with the room that they and their result need."""

import math
from typing import NamedTuple

import msgspec
import numpy as np

from service.errors import Invalid, TooLarge
from service.model.instance import Instance, Names
from service.runtime.settings import MIB, Settings
from service.schemas.instance import InstanceSummary
from service.schemas.options import Options

LARGEST_VALUE = 512 * MIB  # What Redis holds in one field.
FIGURE_BYTES = 24  # For a chosen set's position, count and coordinates.
STEP_BYTES, MOST_STEPS = 100, 200  # Of `history`.


class Footprint(NamedTuple):
    """Sizes from which the largest possible result follows, without the instance."""

    stored: int
    sets: int
    needed_sets: int  # The most that a cover can need, at a demand of 1.
    set_name: int  # Bytes, on average.
    largest_set: int
    element_bytes: int

    @classmethod
    def of(cls, instance: Instance, stored: int) -> "Footprint":
        sets, elements = len(instance.set_names), len(instance.element_names)
        demands = elements if instance.demands is None else np.ceil(np.nan_to_num(instance.demands, nan=1)).sum()
        needed = demands + len(instance.required) + sum(group.at_least for group in instance.groups)
        places = instance.geometry.elements if instance.geometry else None
        numbers = 8 * elements + sum(
            own.nbytes for own in (instance.weights, instance.limits, places) if own is not None
        )
        return cls(
            stored,
            sets,
            int(min(sets, needed)) if instance.amounts is None else sets,
            _bytes(instance.set_names) // max(1, sets),
            int(instance.sizes.max(initial=0)) * (4 if instance.amounts is None else 12) + 12,
            _bytes(instance.element_names) + numbers,
        )

    def longest_cover(self, options: Options) -> int:
        needed = self.needed_sets * math.ceil(max(1, options.demand or 1)) + len(options.required)
        return min(self.sets, needed, self.sets if options.max_sets is None else options.max_sets)

    def result_bytes(self, options: Options) -> int:
        cover, answers = self.longest_cover(options), options.solutions or options.curve or 0

        def as_instance(sets: int) -> int:
            return min(self.stored, sets * (self.largest_set + self.set_name + FIGURE_BYTES) + self.element_bytes)

        counts = 4 * cover * answers if options.copies else 0
        listed = (
            cover * ((1 + answers) * self.set_name + FIGURE_BYTES) + counts + self.element_bytes + STEP_BYTES * answers
        )
        history = STEP_BYTES * min(MOST_STEPS, self.sets)
        return listed + history + as_instance(cover) + (as_instance(cover * answers) if answers else 0)


class PackedInput(NamedTuple):
    data: bytes  # Empty for a job on a kept instance.
    options: Options
    summary: InstanceSummary
    parse_ms: float
    name: str | None
    footprint: Footprint

    @property
    def result_bytes(self) -> int:
        return self.footprint.result_bytes(self.options)

    def check(self, settings: Settings) -> None:
        if len(self.data) > LARGEST_VALUE:
            raise TooLarge(
                f"Stored, the instance takes {len(self.data):,} bytes, and the store holds at most "
                f"{LARGEST_VALUE:,} in one value. Shorter names would make it smaller."
            )
        cover = self.footprint.longest_cover(self.options)
        for option in ("solutions", "curve"):
            if (answers := getattr(self.options, option) or 0) * cover > settings.max_result_names:
                raise Invalid(
                    f"With {option}={answers} and covers of up to {cover:,} sets, the result could hold more than "
                    f"{settings.max_result_names:,} names (SETCOVER_MAX_RESULT_NAMES). Ask for at most "
                    f"{settings.max_result_names // cover}, or give max_sets."
                )


def _bytes(names: Names) -> int:
    return len(names) * (len(str(names.stop)) + 1) if isinstance(names, range) else len(msgspec.json.encode(names))
