"""JSON as programs hold it: within an envelope, or without the field `sets` around it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any

from service.errors import Invalid, choice, listing, quote
from service.schemas.problem import Choice
from service.schemas.requests import InstanceDocument

FIELDS = list(InstanceDocument.model_fields)
NEAR_MISS = 0.8  # As difflib measures it. "cost" is one of "costs", but "west" is none of "sets".
MOST_DIGITS = 9  # Of a position in an array. Python refuses to parse a very long number.
KEYS_SEARCHED = 20  # Of each object in an envelope.


def names_a_field(keys: Iterable[str]) -> bool:
    """Whether a key is a field's name, or nearly. Several near one field are a series, as set_a and set_b are."""
    near = Counter[str]()
    for key in keys:
        if key in FIELDS:
            return True
        word = key.strip().lower()
        if len(word) <= 10 and word.isalpha():
            near.update(get_close_matches(word, [field for field in FIELDS if field[0] == word[0]], 1, NEAR_MISS))
    return 1 in near.values()


def is_bare(document: Any) -> bool:
    """Whether it is what the field `sets` would hold."""
    if isinstance(document, dict):
        return bool(document) and all(map(_could_be_a_set, document.values())) and not names_a_field(document)
    return isinstance(document, list) and bool(document)


def _could_be_a_set(value: Any) -> bool:
    if isinstance(value, dict):
        return {dict, list, str}.isdisjoint(map(type, value.values()))
    return isinstance(value, list) and {dict, list}.isdisjoint(map(type, value))


def at_path(document: Any, path: str) -> Any:
    """Follow the option `records`. A key with a dot in it wins, and the pages in an array are joined."""
    if not path:
        return document
    if isinstance(document, list):
        return _in_array(document, path)
    found = quote(document)
    if isinstance(document, dict) and document:
        fitting = [key for key in document if f"{path}.".startswith(f"{key}.")]
        if fitting:
            key = max(fitting, key=len)
            return at_path(document[key], path[len(key) + 1 :])
        found = f"the keys {listing(list(document))}"
    step = path.partition(".")[0]
    raise Invalid(f"Option records asks for {quote(step)} where the JSON has {found}.", mend_with=["records"])


def _in_array(items: list[Any], path: str) -> Any:
    """Follow the path into the item that it numbers, or else into every item."""
    step, _, rest = path.partition(".")
    if step.isdecimal() and len(step) <= MOST_DIGITS and int(step) < len(items):
        return at_path(items[int(step)], rest)
    return _joined([at_path(item, path) for item in items])


def _joined(pages: list[Any]) -> Any:
    """Join pages of named sets into one object, and any others into one array of records."""
    if pages and all(isinstance(page, dict) and is_bare(page) for page in pages):
        sets = {name: members for page in pages for name, members in page.items()}
        if len(sets) == sum(map(len, pages)):  # Records would have their keys in common.
            return sets
    records = []
    for page in pages:
        if isinstance(page, list):
            records += page
        else:
            records.append(page)
    return records


def records_choices(document: Any) -> list[Choice]:
    """Suggest where an envelope may have its records, the longest first."""
    found = sorted(_collections(document), key=lambda each: -each[1])
    return [choice(f"The records are under {quote(path)}.", records=path) for path, _ in found[:KEYS_SEARCHED]]


def _collections(document: Any, prefix: str = "") -> Iterator[tuple[str, int]]:
    if not isinstance(document, dict):
        return
    for key, value in list(document.items())[:KEYS_SEARCHED]:
        if isinstance(value, dict):
            items = list(value.values())
        else:
            items = value
        if isinstance(items, list) and len(items) > 1 and set(map(type, items)) <= {dict, list}:
            yield prefix + key, len(items)
        yield from _collections(value, f"{prefix}{key}.")
