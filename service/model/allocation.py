"""Which chosen set gives how much of which element."""

from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import Floats, Instance
from service.schemas.types import plain_number

EXACT = Context(prec=250)  # Amounts lie between 1e-100 and 1e100, with up to 17 digits.
SMALL_WHOLE = 2.0**24  # Whole numbers below this are compared exactly, and billions of them add up within 63 bits.


class Allocation(NamedTuple):
    entries: NDArray[np.int64]  # Those that give anything, in rising order.
    amounts: list[float]


def allocate(
    elements: NDArray[Any], amounts: Floats, copies: Floats | None, demands: Floats, least: Floats
) -> Allocation:
    """Each entry of the chosen sets offers an element an amount, `copies` times. `least` is what meets each demand.

    An element takes its largest offers first, so it needs as few sets as possible. The numbers are subtracted as they
    were typed, so that the rows can be deducted from a stock.
    """
    offers = amounts if copies is None else amounts * copies
    order = np.lexsort((-offers, elements))
    elements = elements[order]
    demands = demands[elements]
    numbers = np.concatenate((demands, amounts))
    if numbers.max(initial=0) < SMALL_WHOLE and not np.count_nonzero(numbers != np.rint(numbers)):
        given = _in_turn(elements, np.minimum(offers[order], demands).astype(np.int64), demands.astype(np.int64), 0)
        return _by_entry(order, given)

    with localcontext(EXACT):
        typed_offers = _as_typed(amounts)
        if copies is not None:
            typed_offers *= _as_typed(copies)
        given = _in_turn(elements, typed_offers[order], _as_typed(demands), _as_typed(demands - least[elements]))
    entries, typed = _by_entry(order, given)
    return Allocation(entries, [plain_number(float(amount)) for amount in typed])


def allocation_of(chosen: Instance) -> list[tuple[int | str, int | str, float]]:
    """Rows of set, element and amount."""
    owners = chosen.owners
    entries, amounts = allocate(
        chosen.set_elements,
        np.ones(len(owners)) if chosen.amounts is None else chosen.amounts,
        None if chosen.copies is None else chosen.copies[owners],
        np.ones(len(chosen.element_names)) if chosen.demands is None else chosen.demands,
        chosen.least_needed(),
    )
    rows = zip(owners[entries].tolist(), chosen.set_elements[entries].tolist(), amounts, strict=True)
    return [(chosen.set_names[s], chosen.element_names[e], amount) for s, e, amount in rows]


def _in_turn(elements: NDArray[Any], offers: NDArray[Any], demands: NDArray[Any], tolerated: Any) -> NDArray[Any]:
    """What each entry gives after those before it. The elements rise, and each may lack what is `tolerated`."""
    before = np.add.accumulate(offers) - offers
    lacks = demands - (before - before[elements.searchsorted(elements)])
    return np.minimum(offers, lacks) * (lacks > tolerated)


def _by_entry(order: NDArray[np.int64], given: NDArray[Any]) -> Allocation:
    unsorted = np.empty_like(given)
    unsorted[order] = given
    entries = unsorted.nonzero()[0]
    return Allocation(entries, unsorted[entries].tolist())


def _as_typed(numbers: Floats) -> NDArray[np.object_]:
    return np.array([Decimal(repr(number)) for number in numbers.tolist()], object)
