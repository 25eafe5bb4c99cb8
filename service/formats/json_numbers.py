"""Check JSON's numbers and names in bulk, and say which one is wrong."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from service.errors import Invalid, quote
from service.model.instance import Floats

LONGEST_INTEGER_BITS = 1000  # A float holds no longer one.
LARGEST_PLAIN = 2**53  # Whole numbers from 0 to this pass every check.

Subject = Callable[[int], str]  # Says whose the number at a position is, as the opening of a sentence.
Check = Callable[[Floats], None]


def only_of(types: set[type], values: Iterable[Any]) -> bool:
    return set(map(type, values)) <= types  # Exact types: to a dict, true and 1.0 would both be 1.


def check_elements(subject: str, elements: Any) -> None:
    if not isinstance(elements, list):
        raise Invalid(f"{subject} must be an array of elements, not {quote(elements)}.")
    if not only_of({int, str}, elements):
        wrong = next(element for element in elements if type(element) not in (int, str))
        raise Invalid(f"{subject} holds {quote(wrong)}; an element is a string or an integer.")


def read_numbers(values: list[Any], what: str, subject: Subject, check: Check, allows_null: bool) -> Floats:
    """Return the values as floats that pass the check, with NaN for null."""
    types = set(map(type, values))
    if types == {int} and min(values) >= 0 and max(values) <= LARGEST_PLAIN:
        return np.array(values, np.float64)
    if allows_null and type(None) in types:
        numbers = read_numbers([0 if value is None else value for value in values], what, subject, check, False)
        numbers[[value is None for value in values]] = np.nan
        return numbers
    try:
        if not types <= {int, float}:
            raise TypeError
        numbers = np.array(values, np.float64)
    except (TypeError, OverflowError):
        wrong = next(place for place, value in enumerate(values) if not _fits_a_float(value))
        raise Invalid(f"{subject(wrong)} has the {what} {quote(values[wrong])}; it must be a finite number.") from None
    check(numbers)
    return numbers + 0.0  # Without -0.0.


def _fits_a_float(value: Any) -> bool:
    return type(value) is float or (type(value) is int and value.bit_length() <= LONGEST_INTEGER_BITS)
