"""Checks on sizes and costs that every format shares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, TooLarge, quote
from service.model.instance import Names
from service.runtime.settings import Settings
from service.schemas.types import LARGEST_COST, SMALLEST_COST

HEADER_ITEMS = 100  # More than any format has besides its sets, elements and entries.


def check_sizes(
    settings: Settings, *, sets: int = 0, elements: int = 0, entries: int = 0, subject: str = "The instance has"
) -> None:
    for what, count in (("sets", sets), ("elements", elements), ("entries", entries)):
        limit = getattr(settings, f"max_{what}")
        if count > limit:
            raise TooLarge(f"{subject} {count:,} {what}, above the limit of {limit:,} (SETCOVER_MAX_{what.upper()}).")


def check_item_count(count: int, what: str, settings: Settings) -> None:
    """Refuse, before it fills the memory, a file with more items than any instance within the limits needs."""
    limit = settings.max_entries + 2 * settings.max_sets + settings.max_elements + HEADER_ITEMS
    if count > limit:
        raise TooLarge(
            f"The file holds more than {limit:,} {what}, too many for the limit on entries (SETCOVER_MAX_ENTRIES)."
        )


def check_costs(cost: NDArray[np.float64], names: Names, place: Callable[[int], str] = lambda _: "") -> None:
    """Refuse a cost that is out of range. `place` says where a set's cost stands, as the opening of a sentence."""
    check_quantities(cost, "cost", lambda s: f"{place(s)}Set {quote(names[s])}")


def check_quantities(values: NDArray[np.float64], what: str, subject: Callable[[int], str]) -> None:
    """Refuse an amount, a demand or a weight outside the range of costs. `subject` says whose one is."""
    is_in_range = (values == 0) | ((values >= SMALLEST_COST) & (values <= LARGEST_COST))
    wrong = np.flatnonzero(~is_in_range)
    if len(wrong):
        value = values[wrong[0]]
        if value < 0:
            rule = "cannot be negative"
        else:
            rule = f"must be 0, or from {SMALLEST_COST:g} to {LARGEST_COST:g}"
        raise Invalid(f"{subject(int(wrong[0]))} has the {what} {value:g}; it {rule}.")


def check_copies(copies: NDArray[np.float64], subject: Callable[[int], str]) -> None:
    """Refuse copies that are negative or not whole. NaN stands for the option `copies`, and infinity for `any`."""
    wrong = np.flatnonzero((copies < 0) | (copies > np.floor(copies)))
    if len(wrong):
        raise Invalid(
            f"{subject(int(wrong[0]))} has {copies[wrong[0]]:g} copies; give a whole number, or the word any."
        )
