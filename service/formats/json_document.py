"""The JSON format. Its arrays can hold millions of items, so they are checked in bulk and not by Pydantic."""

import json
from collections import Counter
from collections.abc import Iterable
from itertools import chain, repeat
from typing import Any

import numpy as np

from service.errors import Invalid, Unreadable, listing, quote, suggestion
from service.formats.checks import check_costs, check_item_count, check_sizes
from service.model.instance import Instance, Names
from service.runtime.settings import Settings
from service.schemas.requests import InstanceDocument

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_NESTING = np.zeros(256, np.int8)
_NESTING[list(b"[{")], _NESTING[list(b"]}")] = 1, -1
_BLOCK = 1 << 22


def read_json(text: bytes, settings: Settings) -> tuple[Instance, dict[str, Any]]:
    document = parse_json(text, settings)
    if not isinstance(document, dict):
        raise Invalid('The JSON must be an object with the field "sets", as in {"sets": [[1, 2], [2, 3]]}.')
    for field in document.keys() - InstanceDocument.model_fields.keys():
        hint = suggestion(field, InstanceDocument.model_fields) or ' Options go inside "options".'
        raise Invalid(
            f"The JSON has the unknown field {quote(field)}; its fields are sets, costs, universe and options.{hint}"
        )
    sets, options = document.get("sets"), document.get("options")
    if not isinstance(sets, dict | list):
        raise Invalid('The field "sets" must be an object of named sets, or an array of sets.')
    if not isinstance(options, dict | None):
        raise Invalid('The field "options" must be an object.')
    names: Names = list(sets) if isinstance(sets, dict) else range(len(sets))
    members = list(sets.values()) if isinstance(sets, dict) else sets
    _check_members(names, members)
    sizes = np.fromiter(map(len, members), np.int64, len(members))
    check_sizes(settings, sets=len(names), entries=int(sizes.sum()))
    universe = document.get("universe")
    if universe is not None:
        _check_elements('The field "universe"', universe)
    element_names = list(dict.fromkeys(chain.from_iterable(members) if universe is None else universe))
    check_sizes(settings, elements=len(element_names))
    position = {name: place for place, name in enumerate(element_names)}
    elements = np.fromiter(map(position.get, chain.from_iterable(members), repeat(-1)), np.int32, int(sizes.sum()))
    wanted = elements >= 0
    holders = np.repeat(np.arange(len(names), dtype=np.int32), sizes)
    instance = Instance.from_entries(
        holders[wanted], elements[wanted], _costs(document.get("costs"), sets, names), names, element_names
    )
    if not wanted.all():
        outside = list(dict.fromkeys(name for name in chain.from_iterable(members) if name not in position))
        instance.notes.append(f"These elements are not in `universe` and were ignored: {listing(outside)}.")
    return instance, options or {}


def parse_json(text: bytes, settings: Settings) -> Any:
    _check_structure(text, settings)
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


def _check_structure(text: bytes, settings: Settings) -> None:
    """Depth and size, before the parser builds anything."""
    check_item_count(text.count(b","), "values", settings)
    marks = np.frombuffer(text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), np.uint8)
    depth = containers = 0
    in_string = False
    for first in range(0, len(marks), _BLOCK):
        block = marks[first : first + _BLOCK]
        quoted = np.logical_xor.accumulate(block == ord('"')) ^ in_string
        steps = _NESTING[block] * ~quoted
        depths = depth + np.cumsum(steps, dtype=np.int32)
        if depths.max() > settings.max_json_depth:
            raise Invalid(f"The JSON is nested more than {settings.max_json_depth} deep (SETCOVER_MAX_JSON_DEPTH).")
        containers += int((steps > 0).sum())
        check_sizes(settings, sets=containers - 8, subject="The JSON has at least")  # 8 are not sets.
        depth, in_string = int(depths[-1]), bool(quoted[-1])


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        raise Invalid(f"The JSON repeats a key within one object: {listing(repeated)}. Give each once.")
    return mapping


def _only(types: set[type], values: Iterable[Any]) -> bool:
    return set(map(type, values)) <= types  # Exact types: to a dict, true and 1.0 would both be 1.


def _check_members(names: Names, members: list[Any]) -> None:
    if not (_only({list}, members) and _only({int, str}, chain.from_iterable(members))):
        for name, elements in zip(names, members, strict=True):
            _check_elements(f"Set {quote(name)}", elements)


def _check_elements(subject: str, elements: Any) -> None:
    if not isinstance(elements, list):
        raise Invalid(f"{subject} must be an array of elements, not {quote(elements)}.")
    if not _only({int, str}, elements):
        wrong = next(element for element in elements if type(element) not in (int, str))
        raise Invalid(f"{subject} holds {quote(wrong)}; an element is a string or an integer.")


def _costs(costs: Any, sets: dict[str, Any] | list[Any], names: Names) -> np.ndarray:
    if costs is None:
        return np.ones(len(names))
    if type(costs) is not type(sets):
        raise Invalid(f'The field "costs" must be an {"object" if isinstance(sets, dict) else "array"}, as "sets" is.')
    if isinstance(costs, dict):
        if unknown := [name for name in costs if name not in sets]:
            raise Invalid(f'The field "costs" names sets that are not in "sets": {listing(unknown)}.')
        if missing := [name for name in names if name not in costs]:
            raise Invalid(f'The field "costs" has no cost for these sets: {listing(missing)}.')
        costs = [costs[name] for name in names]
    if len(costs) != len(names):
        raise Invalid(f'The field "costs" has {len(costs):,} costs for {len(names):,} sets.')
    for name, value in zip(names, costs, strict=True):
        if type(value) not in (int, float) or (type(value) is int and value.bit_length() > 1000):
            raise Invalid(f"Set {quote(name)} has the cost {quote(value)}; a cost is a finite number.")
    cost = np.array(costs, np.float64)
    check_costs(cost, names)
    return cost
