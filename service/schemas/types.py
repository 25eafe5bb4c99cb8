"""Field types that several models share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, StrictInt, StrictStr, WithJsonSchema

SMALLEST_COST, LARGEST_COST = 1e-100, 1e100  # Sums and ratios of costs then stay finite.
LARGEST_TOTAL = 1e110  # Above the sum of all costs in any instance.


def plain_number(value: float) -> int | float:
    """429, not 429.0."""
    return int(value) if value == int(value) and abs(value) < 2**53 else value


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    return value


Name = StrictInt | StrictStr
Whole = Annotated[int, BeforeValidator(_not_a_boolean)]
Number = Annotated[float, BeforeValidator(_not_a_boolean), PlainSerializer(plain_number)]
ShownNumber = Annotated[Number, WithJsonSchema({"type": "number"})]
