"""Read the tests' durations from JSON. There is no standard for it, so the tests' names show where they are."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from service.errors import Ambiguous, Invalid, choice, listing, quote
from service.formats.test_tools.name_matching import Matcher, case_of

ITSELF = "."  # The field of a test whose whole value is a number.

_DECIMAL = re.compile(r"[0-9]+(\.[0-9]+)?")  # Shell scripts write numbers as strings.
_TIME_WORD = re.compile(r"(?i)cost|duration|second|secs|elapsed|(?<![a-z])(run_?)?time(?![a-z])|millis|(?<![a-z])ms$")


class Timing(NamedTuple):
    """A number that goes with a name."""

    named_by: str  # The path to the names: an object's keys, or a field of its records.
    field: str  # The path from there to the number.
    name: str
    value: float


def durations(document: Any, matcher: Matcher, wanted: str | None) -> tuple[dict[int, float], str]:
    """Return the sets' durations by position, and the field that holds them, which is `wanted` if that is given."""
    by_field = _numbers_of_the_tests(document, matcher)
    if not by_field:
        raise Invalid('The JSON gives no number for any of the sets. It may be as plain as {"test_a": 1.5}.')
    if wanted in by_field:
        return by_field[wanted], wanted

    likely = [field for field in by_field if field == ITSELF or _TIME_WORD.search(field)]
    if wanted is None and len(likely) == 1:
        return by_field[likely[0]], likely[0]
    fields = likely + [field for field in by_field if field not in likely]
    choices = [choice(f"The durations are in {quote(field)}.", duration_field=field) for field in fields]
    if wanted is not None:
        raise Invalid(f"Option duration_field is {quote(wanted)}, but the tests have {listing(fields)}.", choices)
    raise Ambiguous(f"The durations may be in {listing(fields)}.", choices, "Say which with `duration_field`.")


def _numbers_of_the_tests(document: Any, matcher: Matcher) -> dict[str, dict[int, float]]:
    """Return the numbers in each field, by the sets' positions. The names are those that match the most sets."""
    columns = defaultdict[tuple[str, str], list[Timing]](list)
    for timing in _timings(document, ""):
        columns[timing.named_by, timing.field].append(timing)

    found = defaultdict[str, dict[str, dict[int, float]]](dict)
    for (named_by, field), timings in columns.items():
        numbers = matcher.durations((case_of(timing.name), timing.value) for timing in timings)
        if numbers:
            found[named_by][field] = numbers
    return max(found.values(), key=lambda by_field: max(map(len, by_field.values())), default={})


def _timings(node: Any, path: str) -> Iterator[Timing]:
    """Yield each number with every key and every string that could name it."""
    if isinstance(node, dict):
        for key, value in node.items():
            for field, number in _numbers(value):
                yield Timing(path, field or ITSELF, key, number)
            yield from _timings(value, f"{path}.{key}")
    elif isinstance(node, list):
        for item in node:
            if isinstance(item, dict):
                yield from _timings_of_record(item, path)
            yield from _timings(item, path)


def _timings_of_record(record: dict[str, Any], path: str) -> Iterator[Timing]:
    for key, name in record.items():
        if isinstance(name, str):
            for field, number in _numbers(record):
                yield Timing(f"{path}[{key}]", field, name, number)


def _numbers(value: Any) -> Iterator[tuple[str, float]]:
    """Yield the numbers within objects, each with its dotted path."""
    if type(value) in (int, float) or (isinstance(value, str) and _DECIMAL.fullmatch(value)):
        yield "", float(str(value))  # By way of text, a huge integer is infinite and raises nothing.
    elif isinstance(value, dict):
        for key, inner in value.items():
            for path, number in _numbers(inner):
                yield f"{key}.{path}".removesuffix("."), number
