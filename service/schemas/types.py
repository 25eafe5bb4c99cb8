"""Field types that several models share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, StrictInt, StrictStr, WithJsonSchema

# Sums and ratios of costs then stay finite.
SMALLEST_COST = 1e-100
LARGEST_COST = 1e100
LARGEST_TOTAL = 1e110  # Above the sum of all costs in any instance.


def plain_number(value: float) -> int | float:
    """429, not 429.0."""
    if value == int(value) and abs(value) < 2**53:
        return int(value)
    return value


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    return value


Name = StrictInt | StrictStr
Whole = Annotated[int, BeforeValidator(_not_a_boolean)]
Number = Annotated[float, BeforeValidator(_not_a_boolean), PlainSerializer(plain_number)]
ShownNumber = Annotated[Number, WithJsonSchema({"type": "number"})]
