"""Checks on sizes and costs that every format shares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, TooLarge, quote
from service.model.instance import Names
from service.runtime.settings import Settings
from service.schemas.types import LARGEST_COST, SMALLEST_COST


def check_sizes(
    settings: Settings, *, sets: int = 0, elements: int = 0, entries: int = 0, subject: str = "The instance has"
) -> None:
    for what, count in (("sets", sets), ("elements", elements), ("entries", entries)):
        if count > (limit := getattr(settings, f"max_{what}")):
            raise TooLarge(f"{subject} {count:,} {what}, above the limit of {limit:,} (SETCOVER_MAX_{what.upper()}).")


def check_item_count(count: int, what: str, settings: Settings) -> None:
    """Refuse, before it fills the memory, a file with more items than any instance within the limits needs."""
    limit = settings.max_entries + 2 * settings.max_sets + settings.max_elements + 100
    if count > limit:
        raise TooLarge(
            f"The file holds more than {limit:,} {what}, too many for the limit on entries (SETCOVER_MAX_ENTRIES)."
        )


def check_costs(cost: NDArray[np.float64], names: Names, place: Callable[[int], str] = lambda _: "") -> None:
    """`place` says where a set's cost stands, as the opening of a sentence."""
    check_quantities(cost, "cost", lambda s: f"{place(s)}Set {quote(names[s])}")


def check_quantities(values: NDArray[np.float64], what: str, subject: Callable[[int], str]) -> None:
    """Amounts, demands and weights have the range of costs. `subject` says whose one is."""
    is_in_range = (values == 0) | ((values >= SMALLEST_COST) & (values <= LARGEST_COST))
    if len(wrong := np.flatnonzero(~is_in_range)):
        value = values[wrong[0]]
        rule = "cannot be negative" if value < 0 else f"must be 0, or from {SMALLEST_COST:g} to {LARGEST_COST:g}"
        raise Invalid(f"{subject(int(wrong[0]))} has the {what} {value:g}; it {rule}.")


def check_copies(copies: NDArray[np.float64], subject: Callable[[int], str]) -> None:
    """NaN and infinity pass: they stand for the option `copies`, and for `any`."""
    if len(wrong := np.flatnonzero((copies < 0) | (copies > np.floor(copies)))):
        raise Invalid(
            f"{subject(int(wrong[0]))} has {copies[wrong[0]]:g} copies; give a whole number, or the word any."
        )
