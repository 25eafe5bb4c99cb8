"""Numbers as people type them: 1,5 or 1.5, with thousands marks, a currency or a unit, or as a duration."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.errors import Ambiguous, Invalid, choice, quote
from service.formats.source import Findings
from service.formats.tables.grid import Grid
from service.model.instance import Floats

LONGEST_NUMBER = 120
SECONDS = (
    {"ms": 0.001}
    | dict.fromkeys("s sec secs second seconds".split(), 1)
    | dict.fromkeys("m min mins minute minutes".split(), 60)
)
SECONDS |= dict.fromkeys("h hr hrs hour hours".split(), 3600) | dict.fromkeys("d day days".split(), 86400)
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
_SPANS = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]+)\s*")


class Quantity(NamedTuple):
    value: float
    unit: str  # "" for a bare number, and ":" for a duration in seconds.


def to_quantity(text: str, decimal: str) -> Quantity | None:
    if text.isdecimal():
        return Quantity(float(text), "")
    if text.casefold() in ("free", "gratis") or _ACCOUNTING_ZERO.fullmatch(text):
        return Quantity(0.0, "")
    if len(text) > LONGEST_NUMBER:
        return None
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return Quantity(86400 * days + 3600 * hours + 60 * minutes + seconds, ":")
    if amount := _AMOUNT.fullmatch(text.replace("−", "-")):
        return _amount(amount, decimal)
    return _spelt_duration(text)


def _amount(match: re.Match[str], decimal: str) -> Quantity | None:
    sign, before, digits, after = match.groups("")
    if not _NUMBERS[decimal].fullmatch(sign + digits):
        return None
    value = float(sign + re.sub(_GROUP_MARKS[decimal], "", digits).replace(",", "."))

    before, after = before.casefold(), after.casefold()
    if before and after == "m":  # $5m is millions, and 5m is minutes.
        after = "million"
    if after in FACTORS:
        value, after = value * FACTORS[after], ""
    unit = before or after
    return Quantity(value, SAME_UNIT.get(unit, unit))


def _spelt_duration(text: str) -> Quantity | None:
    """Such as 1h 30min."""
    spans = _SPANS.findall(text)
    if len(spans) < 2 or _SPANS.sub("", text) or any(unit not in SECONDS for _, unit in spans):
        return None
    return Quantity(sum(float(number) * SECONDS[unit] for number, unit in spans), ":")


def to_number(text: str, decimal: str) -> float | None:
    quantity = to_quantity(text, decimal)
    return quantity.value if quantity else None


def either_way(text: str) -> Quantity | None:
    return to_quantity(text, "point") or to_quantity(text, "comma")


def is_number(text: str) -> bool:
    """A letter right after the digits, as in 12b, makes a name unless it is a known unit."""
    if text.isalpha() or not (quantity := either_way(text)):
        return False
    is_known_unit = not quantity.unit.isalpha() or quantity.unit in SECONDS or quantity.unit in ("kr", "km", "kg")
    return is_known_unit or not re.search(r"\d[^\W\d]", text)


def read_numbers(
    texts: list[str], grid: Grid, decimal: str | None, findings: Findings, describe: Callable[[int], str]
) -> Floats:
    """One decimal mark and one unit hold for them all. `describe` says where a text stands, and what it is."""
    if decimal != "comma" and all(map(_is_plain, texts)):
        if any("." in text for text in texts):
            findings.decimals.add("point")
        return np.array(texts, np.float64)
    marks = [decimal] if decimal else ["point", "comma"]
    readings = {
        mark: [to_quantity(text, "point" if text in grid.typed_numbers else mark) for text in texts] for mark in marks
    }
    whole = [mark for mark in marks if None not in readings[mark]]
    if not whole:
        closest = min(marks, key=lambda mark: readings[mark].count(None))
        index = readings[closest].index(None)
        manner = f" with a decimal {closest}" if is_number(texts[index]) else ""
        raise Invalid(f"{describe(index)}, which is not a number{manner}.")
    quantities = {mark: list(filter(None, readings[mark])) for mark in whole}
    mark = whole[0]
    if len(whole) == 2 and quantities["point"] != quantities["comma"]:
        mark = _settle_decimal(texts, quantities["point"], quantities["comma"], grid, findings, describe)
    if len(whole) == 1 or quantities["point"] != quantities["comma"]:
        findings.decimals.add(mark)
    if mark == "comma" and not decimal:
        findings.note("Numbers were read with a decimal comma.")
    return _in_one_unit(quantities[mark], findings, describe)


def _is_plain(text: str) -> bool:
    """Digits, and at most one point that cannot be a thousands mark."""
    whole, _, fraction = text.partition(".")
    if not (text.isascii() and whole.isdigit()):
        return False
    may_be_thousands = len(fraction) == 3 and whole != "0"
    return not fraction or (fraction.isdigit() and not may_be_thousands)


def _settle_decimal(
    texts: list[str],
    point: list[Quantity],
    comma: list[Quantity],
    grid: Grid,
    findings: Findings,
    describe: Callable[[int], str],
) -> str:
    """For texts such as 1.234 and 1,234, when no other shows which mark is which."""
    index = next(i for i in range(len(texts)) if point[i] != comma[i])
    detail = f"{describe(index)}, which may mean {point[index].value:g} or {comma[index].value:g}."
    unit, has_commas = point[index].unit, "," in texts[index]
    is_money = bool(re.fullmatch(_CURRENCY, unit.upper())) or unit == "kr"
    hundreds_beside = any(a == b and 100 <= a.value < 1000 for a, b in zip(point, comma, strict=True))
    as_thousands, as_decimals = ("point", "comma") if has_commas else ("comma", "point")

    if is_money and all(re.search(r"[.,]\d{3}(?!\d)", text) or not re.search("[.,]", text) for text in texts):
        # Money seldom has three decimals. Beside other sums in the thousands or hundreds, it has none.
        is_round = all(max(a.value, b.value) % 10 == 0 for a, b in zip(point, comma, strict=True))
        if not (hundreds_beside or is_round or (has_commas and unit in "$£")):
            findings.doubt(detail, [DECIMALS[as_decimals]], DECIMALS[as_thousands])
        findings.note(f"Sums such as {texts[index]} were read as thousands.")
        return as_thousands
    if has_commas and hundreds_beside and grid.delimiter != ";":
        findings.note(f"Numbers such as {texts[index]} were read as thousands.")
        return as_thousands
    if grid.delimiter == ";" or any("," in text for text in texts):
        raise Ambiguous(f"{detail} Say which with decimal=point or decimal=comma.", DECIMALS.values())
    findings.note(f"Numbers such as {texts[index]} were read with a decimal point; pass decimal=comma if not.")
    if hundreds_beside or grid.delimiter != "," or all(text.endswith("0") for text in texts if "." in text):
        findings.doubt(detail, [DECIMALS["comma"]], DECIMALS["point"])
    return "point"


def _in_one_unit(quantities: list[Quantity], findings: Findings, describe: Callable[[int], str]) -> Floats:
    units = {quantity.unit: index for index, quantity in enumerate(quantities) if quantity.unit}
    values = np.array([quantity.value for quantity in quantities], np.float64)
    if len({unit.removesuffix("s") or unit for unit in units}) <= 1 and ":" not in units:
        return values
    if all(unit in SECONDS or unit == ":" for unit in units) and all(q.unit or not q.value for q in quantities):
        findings.note("Durations were read as seconds.")
        return values * [SECONDS.get(quantity.unit, 1) for quantity in quantities]
    named = ", ".join(quote("h:mm:ss" if unit == ":" else unit) for unit in list(units)[:5])
    raise Invalid(f"{describe(max(units.values()))}, but the column mixes currencies or units: {named}.")
