"""The most bytes that a question's result can take in the store, from a few sizes of its instance."""

import math
from typing import NamedTuple

import msgspec
import numpy as np

from service.errors import Invalid
from service.model.instance import Instance, Names
from service.runtime.settings import Settings
from service.schemas.options import Options
from service.schemas.problem import MOST_SHORTFALLS
from service.schemas.result import MOST_EXTRAS

# Each is the length of its JSON, with every number at its longest.
RESULT_BYTES = 1200  # Without its lists.
SOLUTION_BYTES = 280  # Without its lists.

STEP_BYTES = 180  # Of `history`.
MOST_STEPS = 200
SHORTFALL_BYTES = 90  # Without its name.
ALLOCATION_BYTES = 60  # A row, without its names.
EXTRA_BYTES = 100  # A name outside the universe. Longer ones get their bytes when they are written.
NUMBER_BYTES = 11  # A position, or a count.
ERROR_BYTES = 6000  # Without its shortfalls. A longer error is cut short.

# Of the chosen sets, which are stored as an instance: see stored_form.py.
HEAD_BYTES = 500
SET_BYTES = 36  # Its cost, start, count and place.

_NAMES = msgspec.json.Encoder()


class NameSizes(NamedTuple):
    """Bytes are those of JSON, with a comma after each name."""

    number: int = 0
    total: int = 0
    longest: int = 0

    @classmethod
    def of(cls, names: Names) -> "NameSizes":
        if isinstance(names, range):
            longest = len(str(names.stop)) + 1
            return cls(len(names), len(names) * longest, longest)
        text = _NAMES.encode_lines(names)
        return cls(len(names), len(text), max(map(len, text.split(b"\n"))) + 1)

    def of_any(self, number: int) -> int:
        return min(self.total, number * self.longest)


class Footprint(NamedTuple):
    sets: NameSizes
    elements: NameSizes
    forced_sets: int  # The most that `required` and groups can ask for.
    total_demand: float  # Each rounded up; 1 where the option `demand` applies.
    largest_demand: float
    least_amount: float | None  # None without amounts.
    entries: int
    largest_set: int
    element_columns: int  # How many numbers an element has: a demand, and perhaps a weight, a limit and a place.
    has_copies: bool

    @classmethod
    def of(cls, instance: Instance) -> "Footprint":
        elements = NameSizes.of(instance.element_names)
        if instance.demands is None:
            demands = np.ones(0)
        else:
            demands = np.ceil(np.fmax(instance.demands, 1))
        columns = (instance.weights, instance.limits, instance.geometry, instance.geometry)
        return cls(
            NameSizes.of(instance.set_names),
            elements,
            len(instance.required) + sum(group.at_least for group in instance.groups),
            max(elements.number, float(demands.sum())),
            float(demands.max(initial=1)),
            None if instance.amounts is None else float(instance.amounts.min(initial=1)),
            len(instance.set_elements),
            int(instance.sizes.max(initial=0)),
            1 + sum(column is not None for column in columns),
            instance.copies is not None,
        )

    @classmethod
    def from_json(cls, text: bytes) -> "Footprint":
        sets, elements, *rest = msgspec.json.decode(text)
        return cls(NameSizes(*sets), NameSizes(*elements), *rest)

    def check(self, options: Options, settings: Settings) -> None:
        cover = self._longest_pruned_cover(options)
        for option in ("solutions", "curve"):
            if (answers := getattr(options, option) or 0) * cover > settings.max_result_names:
                raise Invalid(
                    f"With {answers:,} answers of up to {cover:,} sets, the result could hold more than "
                    f"{settings.max_result_names:,} names. Ask for at most "
                    f"{settings.max_result_names // cover}, or allow fewer sets.",
                    advice=f"See {option}, max_sets and SETCOVER_MAX_RESULT_NAMES.",
                    mend_with=[option, "max_sets"],
                )

    def answer_bytes(self, options: Options) -> int:
        """For a result without its history, or for an error."""
        cover = self._longest_cover(options)
        listed = options.solutions or options.curve or 0
        one_cover = self.sets.of_any(cover) + NUMBER_BYTES * cover * self._has_counts(options)
        short = min(self.elements.number, MOST_SHORTFALLS)
        shortfalls = self.elements.of_any(short) + SHORTFALL_BYTES * short
        result = RESULT_BYTES + one_cover + NUMBER_BYTES * cover
        if options.skip_uncoverable or options.may_leave_uncovered:
            result += self.elements.total
        if "extras" in options.minimize:
            result += MOST_EXTRAS * EXTRA_BYTES
        if options.allocate:
            rows = min(self.entries, cover * self.largest_set)
            result += rows * (ALLOCATION_BYTES + self.sets.longest + self.elements.longest)
        return max(ERROR_BYTES, result + listed * (SOLUTION_BYTES + one_cover)) + shortfalls

    def outcome_bytes(self, options: Options) -> int:
        """For a single job, which also keeps its history and the sets that its tables are made from."""
        cover = self._longest_cover(options)
        listed = options.solutions or options.curve or 0
        if self._has_counts(options):
            steps = MOST_STEPS
        else:
            steps = min(MOST_STEPS, 2 ** min(self.sets.number, 8))
        tables = self._instance_bytes(cover) + (self._instance_bytes(cover * listed) if listed else 0)
        return self.answer_bytes(options) + STEP_BYTES * steps + tables

    def _longest_cover(self, options: Options) -> int:
        pruned = self._longest_pruned_cover(options) + len(options.initial)
        if options.prune:
            return min(self.sets.number, pruned)
        return self.sets.number

    def _longest_pruned_cover(self, options: Options) -> int:
        """Each of its sets is needed: by a rule, or by an element that would fall short without it."""
        for_elements = self.total_demand * math.ceil(max(1, options.demand or 1))
        if self.least_amount is not None:
            for_elements *= math.ceil(1 / self.least_amount)
        needed = for_elements + self.forced_sets + len(options.required)
        return int(min(needed, self.sets.number, math.inf if options.max_sets is None else options.max_sets))

    def _has_counts(self, options: Options) -> bool:
        return self.has_copies or options.copies is not None

    def _instance_bytes(self, sets: int) -> int:
        sets = min(sets, self.sets.number)
        entries = min(self.entries, sets * self.largest_set) * (4 if self.least_amount is None else 12)
        elements = self.elements.total + 8 * self.element_columns * self.elements.number
        elements += 8 * self.elements.number  # The demands that were asked, where they are capped.
        return HEAD_BYTES + self.sets.of_any(sets) + SET_BYTES * sets + entries + elements
