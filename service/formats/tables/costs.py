"""Costs as people type them: 1,5 or 1.5, with thousands marks or a currency sign."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, quote
from service.formats.checks import check_costs
from service.formats.tables.grid import Codes
from service.formats.tables.sheet import Sheet

_CURRENCY = r"[$€£¥₹]|EUR|USD|GBP|CHF"
_AMOUNT = re.compile(rf"(-?)(?:({_CURRENCY})\s*)?([-+]?[\d.,][\d.,'’\seE+-]*?)\s*({_CURRENCY})?")
_GROUP_MARKS = {"point": r"[,'’\s]", "comma": r"[.'’\s]"}
_NUMBERS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:{_GROUP_MARKS[decimal]}\d{{3}})+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (("point", r"\."), ("comma", ","))
}
LONGEST_NUMBER = 120


def to_number(text: str, decimal: str) -> float | None:
    if text.isdecimal():
        return float(text)
    amount = len(text) <= LONGEST_NUMBER and _AMOUNT.fullmatch(text.replace("−", "-"))
    if not amount or not _NUMBERS[decimal].fullmatch(number := amount[1] + amount[3]):
        return None
    return float(re.sub(_GROUP_MARKS[decimal], "", number).replace(",", "."))


def is_number(text: str) -> bool:
    return to_number(text, "point") is not None or to_number(text, "comma") is not None


def set_costs(sheet: Sheet, column: int | None, sets: Codes, names: list[str]) -> NDArray[np.float64]:
    """`sets` gives each row's set. A set with several rows needs its cost on one, and no other cost on any."""
    if column is None:
        return np.ones(len(names))
    codes = sheet.codes(column)
    rows = np.flatnonzero(codes)
    positions, texts = sheet.body.number(codes[rows])
    first_rows = rows[np.unique(positions, return_index=True)[1]]

    def describe(index: int) -> str:
        row = first_rows[index]
        return f"The cost of set {quote(names[sets[row]])} at {sheet.place(row, column)} is {quote(texts[index])}"

    values = np.array(_read_numbers(sheet, texts, describe), np.float64)[positions]
    cost_row = np.full(len(names), len(codes))
    np.minimum.at(cost_row, sets[rows], rows)
    if len(missing := np.flatnonzero(cost_row == len(codes))):
        row = int(np.argmax(sets == missing[0]))
        raise Invalid(f"Set {quote(names[missing[0]])} has no cost at {sheet.place(row, column)}.")
    cost = values[np.searchsorted(rows, cost_row)]
    if len(clashes := np.flatnonzero(values != cost[sets[rows]])):
        row, s = rows[clashes[0]], sets[rows[clashes[0]]]
        first, second = (f"{sheet.body.texts[codes[r]]} at {sheet.place(r, column)}" for r in (cost_row[s], row))
        raise Invalid(f"Set {quote(names[s])} has two costs: {first}, and {second}.")
    check_costs(cost, names, lambda s: f"See {sheet.place(cost_row[s], column)}. ")
    return cost


def _read_numbers(sheet: Sheet, texts: list[str], describe: Callable[[int], str]) -> list[float | None]:
    """One decimal mark holds for the whole column."""
    signs = {
        sign: index for index, text in enumerate(texts) if not text.isdecimal() for sign in re.findall(_CURRENCY, text)
    }
    if len({{"EUR": "€", "USD": "$", "GBP": "£"}.get(sign, sign) for sign in signs}) > 1:
        index = list(signs.values())[-1]
        raise Invalid(f"{describe(index)}, but the column mixes currencies: {', '.join(signs)}.")
    marks = [sheet.reading.decimal] if sheet.reading.decimal else ["point", "comma"]
    readings = {mark: [to_number(text, mark) for text in texts] for mark in marks}
    whole = [mark for mark in marks if None not in readings[mark]]
    if not whole:
        closest = min(marks, key=lambda mark: readings[mark].count(None))
        index = readings[closest].index(None)
        manner = f" with a decimal {closest}" if is_number(texts[index]) else ""
        raise Invalid(f"{describe(index)}, which is not a number{manner}.")
    if len(whole) == 2 and readings["point"] != readings["comma"]:
        index = next(i for i in range(len(texts)) if readings["point"][i] != readings["comma"][i])
        if not sheet.point_is_usual or any("," in text for text in texts):
            raise Invalid(
                f"{describe(index)}, which may mean {readings['point'][index]:g} or "
                f"{readings['comma'][index]:g}. Say which with decimal=point or decimal=comma."
            )
        sheet.notes.append(f"Costs such as {texts[index]} were read with a decimal point; pass decimal=comma if not.")
    if whole == ["comma"]:
        sheet.notes.append("Costs were read with a decimal comma.")
    return readings[whole[0]]
