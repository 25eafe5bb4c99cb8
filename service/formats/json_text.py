"""JSON text to Python values, within the limits."""

import json
from collections import Counter
from contextlib import suppress
from typing import Any

import msgspec
import numpy as np

from service.errors import Invalid, Unreadable, listing
from service.formats.checks import check_item_count, check_sizes
from service.runtime.settings import Settings

SMALL_BYTES = 32 << 10  # Measuring so short a text would take longer than parsing it.

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}":'))
_NESTING = np.zeros(256, np.int8)
_NESTING[list(b"[{")] = 1
_NESTING[list(b"]}")] = -1
_BLOCK = 1 << 22


def parse_json(text: bytes, settings: Settings) -> Any:
    if len(text) > SMALL_BYTES or text.count(b"[") + text.count(b"{") > settings.max_json_depth:
        check_structure(text, settings)
    with suppress(msgspec.MsgspecError, UnicodeError):
        document = msgspec.json.decode(text)
        if not _may_repeat_a_key(text, document):
            return document
    return _parse_slowly(text)


def _may_repeat_a_key(text: bytes, document: Any) -> bool:
    """msgspec keeps the last of two equal keys. Written again, the document then lacks the other one's colon."""
    return b"\\u003" in text or msgspec.json.encode(document).count(b":") != text.count(b":")


def _parse_slowly(text: bytes) -> Any:
    """The standard parser says what is wrong and where, and lets a NaN through to the check that names its field."""
    try:
        document = json.loads(text.decode(), object_pairs_hook=_without_repeated_keys)
        if b"\\ud" in text or b"\\uD" in text:
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise Unreadable(
            f"The JSON cannot be read at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except UnicodeEncodeError as error:
        around = error.object[max(0, error.start - 20) : error.end + 20]
        raise Unreadable(f"The JSON holds half of a surrogate pair, which is not text, near {around}.") from None
    except ValueError:
        raise Unreadable("The JSON holds a number with thousands of digits.") from None
    return document


def check_structure(text: bytes, settings: Settings) -> int:
    """Depth and size, before a parser builds anything. Returns the number of keys."""
    check_item_count(text.count(b","), "values", settings)
    if b"\\" in text:
        plain = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    else:
        plain = text
    marks = np.frombuffer(plain.translate(None, _NOT_STRUCTURE), np.uint8)
    depth = containers = keys = 0
    in_string = False
    for first in range(0, len(marks), _BLOCK):
        block = marks[first : first + _BLOCK]
        quoted = np.logical_xor.accumulate(block == ord('"')) ^ in_string
        steps = _NESTING[block] * ~quoted
        depths = depth + np.cumsum(steps, dtype=np.int32)
        if depths.max() > settings.max_json_depth:
            raise Invalid(f"The JSON is nested more than {settings.max_json_depth} deep (SETCOVER_MAX_JSON_DEPTH).")
        containers += int((steps > 0).sum())
        keys += int(((block == ord(":")) & ~quoted).sum())
        # A group is an object and an array, and a coverage report has an array for each line.
        if containers > 3 * settings.max_sets + 8:
            check_sizes(settings, sets=containers // 3, subject="The JSON has at least")
        depth = int(depths[-1])
        in_string = bool(quoted[-1])
    return keys


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        raise Invalid(f"The JSON repeats a key within one object: {listing(repeated)}. Give each once.")
    return mapping
