"""Numbers as people type them: 1,5 or 1.5, with thousands marks, a currency or a unit, or as a duration."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.errors import Ambiguous, Invalid, choice, quote
from service.formats.source import Findings
from service.formats.tables.grid import Grid
from service.model.instance import Floats

LONGEST_NUMBER = 120  # Letters. It holds the largest cost, 1e100, written out.
SECONDS = {
    "ms": 0.001,
    **dict.fromkeys("s sec secs second seconds".split(), 1),
    **dict.fromkeys("m min mins minute minutes".split(), 60),
    **dict.fromkeys("h hr hrs hour hours".split(), 3600),
    **dict.fromkeys("d day days".split(), 86400),
}
SAME_UNIT = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£", "kr.": "kr"}
FACTORS = {"k": 1e3, "mio": 1e6, "mn": 1e6, "million": 1e6, "bn": 1e9}
DECIMALS = {
    "point": choice("Numbers are written as 1,234.5.", decimal="point"),
    "comma": choice("Numbers are written as 1.234,5.", decimal="comma"),
}

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽]|EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CAD|AUD|JPY|INR|CNY|kr\.?|Rs\.?"
_UNIT = r"(?:[$€£¥₹₩₽%]|[^\W\d_]{1,8}\.?)(?:\s*(?:/|per |p\.)\s*[^\W\d_]{1,8}\.?)?"
_AMOUNT = re.compile(rf"(-?)(?:({_CURRENCY})\s*)?([-+]?[\d.,][\d.,'’\s]*?(?:[eE][-+]?\d+)?)(?:[.,][-–])?\s*({_UNIT})?")
_ACCOUNTING_ZERO = re.compile(rf"(?:{_CURRENCY})\s*[-–]|[-–]\s*(?:{_CURRENCY})")
_GROUP_MARKS = {"point": r"[,'’\s]", "comma": r"[.'’\s]"}
_NUMBERS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:{_GROUP_MARKS[decimal]}\d{{3}})+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (("point", r"\."), ("comma", ","))
}
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(?:(\d{1,9}):)?(\d{1,9}):(\d\d(?:[.,]\d+)?)")
_PLAIN = re.compile(r"0\.\d*|\d+(?:\.(?!\d{3}\Z)\d*)?", re.ASCII)  # Any point in it cannot be a thousands mark.
_SPANS = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]+)\s*")


class Quantity(NamedTuple):
    value: float
    unit: str  # "" for a bare number, and ":" for a duration in seconds.


def to_quantity(text: str, decimal: str) -> Quantity | None:
    if text.isdecimal() or (decimal == "point" and _PLAIN.fullmatch(text)):
        return Quantity(float(text), "")
    if text.casefold() in ("free", "gratis") or _ACCOUNTING_ZERO.fullmatch(text):
        return Quantity(0.0, "")
    if len(text) > LONGEST_NUMBER:
        return None
    clock = _CLOCK.fullmatch(text)
    if clock:
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return Quantity(86400 * days + 3600 * hours + 60 * minutes + seconds, ":")
    amount = _AMOUNT.fullmatch(text.replace("−", "-"))
    if amount:
        return _amount(amount, decimal)
    return _spelt_duration(text)


def _amount(match: re.Match[str], decimal: str) -> Quantity | None:
    sign, before, digits, after = map(str.casefold, match.groups(""))
    if not _NUMBERS[decimal].fullmatch(sign + digits):
        return None
    value = float(sign + re.sub(_GROUP_MARKS[decimal], "", digits).replace(",", "."))

    if before and after == "m":  # $5m is millions, and 5m is minutes.
        after = "million"
    if after in FACTORS:
        value = value * FACTORS[after]
        after = ""
    unit = before or after
    return Quantity(value, SAME_UNIT.get(unit, unit))


def _spelt_duration(text: str) -> Quantity | None:
    """Parse a duration such as 1h 30min."""
    spans = _SPANS.findall(text)
    if len(spans) < 2 or _SPANS.sub("", text) or any(unit not in SECONDS for _, unit in spans):
        return None
    return Quantity(sum(float(number) * SECONDS[unit] for number, unit in spans), ":")


def to_number(text: str, decimal: str) -> float | None:
    quantity = to_quantity(text, decimal)
    if quantity:
        return quantity.value
    return None


def either_way(text: str) -> Quantity | None:
    """Parse a number with whichever decimal mark fits."""
    return to_quantity(text, "point") or to_quantity(text, "comma")


def is_number(text: str) -> bool:
    """Whether the text is a number.

    A letter right after the digits, as in 12b, makes a name unless it is a known unit.
    """
    if text.isalpha() or not (quantity := either_way(text)):
        return False
    is_known_unit = not quantity.unit.isalpha() or quantity.unit in SECONDS or quantity.unit in ("kr", "km", "kg")
    return is_known_unit or not re.search(r"\d[^\W\d]", text)


def read_numbers(
    texts: list[str], grid: Grid, decimal: str | None, findings: Findings, describe: Callable[[int], str]
) -> Floats:
    """Parse a column's texts.

    One decimal mark and one unit hold for them all. `describe` says where a text stands, and what it is.
    """
    if decimal != "comma" and all(map(_PLAIN.fullmatch, texts)):
        if any("." in text for text in texts):
            findings.decimals.add("point")
        return np.array(texts, np.float64)

    readings = _whole_readings(texts, grid, [decimal] if decimal else ["point", "comma"], describe)
    mark = next(iter(readings))
    if len(readings) == 1:
        findings.decimals.add(mark)
    elif readings["point"] != readings["comma"]:
        mark = _settle_decimal(texts, readings, grid, findings, describe)
        findings.decimals.add(mark)
    if mark == "comma" and not decimal:
        findings.note("Numbers were read with a decimal comma.")
    return _in_one_unit(readings[mark], findings, describe)


def _whole_readings(
    texts: list[str], grid: Grid, marks: list[str], describe: Callable[[int], str]
) -> dict[str, list[Quantity]]:
    """Parse the texts with each decimal mark that fits them all. There must be one."""
    readings = {}
    for mark in marks:
        readings[mark] = [to_quantity(text, "point" if text in grid.typed_numbers else mark) for text in texts]
    whole = {mark: list(filter(None, read)) for mark, read in readings.items() if None not in read}
    if whole:
        return whole

    closest = min(marks, key=lambda mark: readings[mark].count(None))
    index = readings[closest].index(None)
    if is_number(texts[index]):
        cause = f"{describe(index)}, which is not a number with a decimal {closest}."
        raise Invalid(cause, [way for mark, way in DECIMALS.items() if mark not in marks], mend_with=["decimal"])
    raise Invalid(f"{describe(index)}, which is not a number.")


def _settle_decimal(
    texts: list[str],
    readings: dict[str, list[Quantity]],
    grid: Grid,
    findings: Findings,
    describe: Callable[[int], str],
) -> str:
    """Find the decimal mark of texts such as 1.234 and 1,234, where the others leave no doubt. Otherwise ask."""
    pairs = list(zip(readings["point"], readings["comma"], strict=True))
    index = next(index for index, (point, comma) in enumerate(pairs) if point != comma)
    point, comma = pairs[index]
    example = texts[index]
    if _are_thousands(example, point.unit, pairs, grid.delimiter):
        findings.note(f"Numbers such as {example} were read as thousands.")
        return "point" if "," in example else "comma"

    detail = f"{describe(index)}, which may mean {point.value:g} or {comma.value:g}."
    if grid.delimiter == ";" or "," in "".join(texts):
        raise Ambiguous(detail, DECIMALS.values(), "Say which with decimal=point or decimal=comma.")
    findings.note(f"Numbers such as {example} were read with a decimal point.")
    end_in_zero = all(text.endswith("0") for text in texts if "." in text)
    if _is_currency(point.unit) or _has_hundreds(pairs) or end_in_zero or grid.delimiter != ",":
        findings.doubt(detail, [DECIMALS["comma"]], DECIMALS["point"])
    return "point"


def _are_thousands(example: str, unit: str, pairs: list[tuple[Quantity, Quantity]], delimiter: str) -> bool:
    """Whether the mark in the example plainly groups thousands. `pairs` are the two readings of each number."""
    if not _is_currency(unit):
        return "," in example and _has_hundreds(pairs) and delimiter != ";"
    # Money seldom has three decimals.
    are_round = all(max(point.value, comma.value) % 10 == 0 for point, comma in pairs)
    return _has_hundreds(pairs) or are_round or ("," in example and unit in ("$", "£"))


def _has_hundreds(pairs: list[tuple[Quantity, Quantity]]) -> bool:
    """Whether a plain number such as 850 is among them. Next to it, 1.234 is likelier over a thousand than near 1."""
    return any(point == comma and 100 <= point.value < 1000 for point, comma in pairs)


def _is_currency(unit: str) -> bool:
    return unit == "kr" or bool(re.fullmatch(_CURRENCY, unit.upper()))


def _in_one_unit(quantities: list[Quantity], findings: Findings, describe: Callable[[int], str]) -> Floats:
    """Convert durations to seconds, and refuse any other mix of units."""
    units = {quantity.unit: index for index, quantity in enumerate(quantities) if quantity.unit}
    values = np.array([quantity.value for quantity in quantities], np.float64)
    singulars = {unit.removesuffix("s") or unit for unit in units}
    if len(singulars) <= 1 and ":" not in units:
        return values

    are_durations = units.keys() <= {*SECONDS, ":"}
    has_bare_numbers = any(quantity.value and not quantity.unit for quantity in quantities)
    if are_durations and not has_bare_numbers:
        findings.note("Durations were read as seconds.")
        return values * [SECONDS.get(quantity.unit, 1) for quantity in quantities]
    named = ", ".join(quote("h:mm:ss" if unit == ":" else unit) for unit in list(units)[:5])
    raise Invalid(f"{describe(max(units.values()))}, but the column mixes currencies or units: {named}.")
