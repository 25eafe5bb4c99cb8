"""Which chosen set gives how much of which element."""

from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

from service.model.instance import Instance
from service.schemas.types import plain_number

EXACT = Context(prec=250)  # Amounts lie between 1e-100 and 1e100, with up to 17 digits.
LARGEST_WHOLE = 2.0**53

Exact = int | Decimal


class Offers(NamedTuple):
    """What the chosen sets hold, entry by entry. The amounts are those of one copy."""

    sets: list[int]
    elements: list[int]
    amounts: list[float]
    counts: list[int] | None  # Of each entry's set.


def allocate(offers: Offers, demands: list[float], least: list[float]) -> dict[int, Any]:
    """The amount that each entry gives, for those that give any, in rising order of entries.

    Each element takes from its largest offers first, so it needs as few sets as possible. `least` is what meets each
    demand. The numbers are subtracted as they were typed, so that the rows can be deducted from a stock.
    """
    amounts = as_typed(offers.amounts)
    lacks = as_typed(demands)
    tolerated = [demand - enough for demand, enough in zip(demands, least, strict=True)]
    elements = offers.elements
    given = {}
    with localcontext(EXACT):
        if offers.counts is not None:
            amounts = [amount * count for amount, count in zip(amounts, offers.counts, strict=True)]
        for entry in sorted(range(len(amounts)), key=amounts.__getitem__, reverse=True):
            element = elements[entry]
            lack = lacks[element]
            if lack > tolerated[element]:
                amount = min(amounts[entry], lack)
                given[entry] = amount
                lacks[element] = lack - amount
    return {entry: _shown(given[entry]) for entry in sorted(given)}


def allocation_of(chosen: Instance) -> list[tuple[int | str, int | str, float]]:
    """Rows of set, element and amount."""
    owners = chosen.owners
    offers = Offers(
        owners.tolist(),
        chosen.set_elements.tolist(),
        [1.0] * len(owners) if chosen.amounts is None else chosen.amounts.tolist(),
        None if chosen.copies is None else chosen.copies.astype(int)[owners].tolist(),
    )
    demands = [1.0] * len(chosen.element_names) if chosen.demands is None else chosen.demands.tolist()
    return [
        (chosen.set_names[offers.sets[entry]], chosen.element_names[offers.elements[entry]], amount)
        for entry, amount in allocate(offers, demands, chosen.least_needed().tolist()).items()
    ]


def as_typed(numbers: list[float]) -> list[Exact]:
    if all(map(float.is_integer, numbers)) and max(numbers, default=0) < LARGEST_WHOLE:
        return list(map(int, numbers))
    return [Decimal(repr(number)) for number in numbers]


def _shown(amount: Exact) -> float:
    if type(amount) is int and amount < LARGEST_WHOLE:
        return amount
    return plain_number(float(amount))
