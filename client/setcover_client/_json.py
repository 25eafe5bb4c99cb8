"""Python values as JSON."""

import enum
import json
from collections.abc import Iterable, Mapping
from typing import Any, Final


class Null(enum.Enum):
    """JSON's null, sent on purpose. It lifts a kept rule, which a keyword that was left at None must never do."""

    NULL = enum.auto()

    def __repr__(self) -> str:
        return "NULL"


NULL: Final = Null.NULL


def _plain(value: Any) -> Any:
    """Convert what `json` does not know: NULL, NumPy's numbers and arrays, any collection, and Decimal."""
    if value is NULL:
        return None
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    return float(value)


_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_plain)


def as_json(value: Any) -> bytes:
    return _ENCODER.encode(value).encode()
