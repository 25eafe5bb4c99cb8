"""An answer as tables: what each chosen set costs and covers, and what each element gets."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from service.model.allocation import allocation_of
from service.model.instance import Floats, Instance, pick
from service.schemas.result import ChosenSet, ChosenSets
from service.schemas.types import plain_number

ELEMENTS_SHOWN = 100
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def cover_csv(chosen: Instance) -> bytes:
    columns: dict[str, Iterable[object]] = {"set": map(_as_text, chosen.set_names)}
    if chosen.copies is not None:
        columns["count"] = plain_numbers(chosen.copies)
    indispensable_before = np.concatenate([[0], np.cumsum(_indispensable(chosen))])
    columns["cost"] = plain_numbers(chosen.cost)
    columns["covers"] = chosen.sizes.tolist()
    columns["only_covers"] = np.diff(indispensable_before[chosen.set_start]).tolist()
    if chosen.copies is not None:
        columns["total_cost"] = map(_product, chosen.copies.tolist(), chosen.cost.tolist())
    return _csv(columns)


def elements_csv(chosen: Instance) -> bytes:
    holders: list[list[str]] = [[] for _ in chosen.element_names]
    for s, e in zip(chosen.owners.tolist(), chosen.set_elements.tolist(), strict=True):
        holders[e].append(str(chosen.set_names[s]))
    ones = np.ones(len(holders))
    given = chosen.given(chosen.copies)

    columns: dict[str, Iterable[object]] = {"element": map(_as_text, chosen.element_names)}
    columns["weight"] = plain_numbers(ones if chosen.weights is None else chosen.weights)
    columns["demand"] = plain_numbers(ones if chosen.demands is None else chosen.demands)
    if chosen.limits is not None:
        columns["limit"] = ("" if limit == np.inf else plain_number(limit) for limit in chosen.limits.tolist())
    columns["given"] = (plain_number(float(f"{amount:.15g}")) for amount in given.tolist())
    columns["covered"] = (given >= chosen.least_needed()).astype(int).tolist()
    columns["sets"] = (_as_text("; ".join(names)) for names in holders)
    return _csv(columns)


def allocation_csv(chosen: Instance) -> bytes:
    return allocation_rows_csv(allocation_of(chosen))


def allocation_rows_csv(rows: Sequence[tuple[int | str, int | str, float]]) -> bytes:
    """From rows of set, element and amount."""
    columns: dict[str, Iterable[object]] = {
        "set": (_as_text(name) for name, _, _ in rows),
        "element": (_as_text(name) for _, name, _ in rows),
        "amount": (plain_number(amount) for _, _, amount in rows),
    }
    return _csv(columns)


def chosen_sets(chosen: Instance, offset: int, limit: int) -> ChosenSets:
    is_indispensable = _indispensable(chosen)
    rows = []
    for s in range(offset, min(offset + limit, len(chosen.set_names))):
        members = chosen.members(s)
        only = members[is_indispensable[chosen.set_start[s] : chosen.set_start[s + 1]]]
        rows.append(
            ChosenSet(
                set=chosen.set_names[s],
                cost=float(chosen.cost[s]),
                count=None if chosen.copies is None else int(chosen.copies[s]),
                covers=len(members),
                only_covers=len(only),
                elements=pick(chosen.element_names, members[:ELEMENTS_SHOWN]),
                only_elements=pick(chosen.element_names, only[:ELEMENTS_SHOWN]),
            )
        )
    falls_short = chosen.given(chosen.copies) < chosen.least_needed()
    if offset:
        uncovered = None
    else:
        uncovered = pick(chosen.element_names, np.flatnonzero(falls_short))
    return ChosenSets(sets=rows, total=len(chosen.set_names), uncovered=uncovered)


def _product(count: float, cost: float) -> float:
    """As the cost was typed: three at 0.1 are 0.3."""
    return plain_number(float(int(count) * Decimal(repr(cost))))


def _indispensable(chosen: Instance) -> NDArray[np.bool_]:
    """For each entry, whether its element would be short without any copy of its set."""
    amounts = 1.0 if chosen.amounts is None else chosen.amounts
    if chosen.copies is not None:
        amounts = amounts * chosen.copies[chosen.owners]
    surplus = chosen.given(chosen.copies) - chosen.least_needed()
    return surplus[chosen.set_elements] < amounts


def _csv(columns: dict[str, Iterable[object]]) -> bytes:
    """With a byte-order mark and CRLF, which Excel needs to open UTF-8 correctly."""
    text = io.StringIO()
    text.write(",".join(columns) + "\r\n")
    # Quoted, a name stays whole where Excel splits at semicolons.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(zip(*columns.values(), strict=True))
    return text.getvalue().encode("utf-8-sig")


def plain_numbers(values: Floats) -> Iterable[float]:
    return map(plain_number, values.tolist())


def _as_text(name: int | str) -> int | str:
    """An apostrophe stops a spreadsheet from running a name as a formula."""
    is_formula = isinstance(name, str) and (name.lstrip().startswith(FORMULA_STARTS) or name.startswith(("\t", "\r")))
    if is_formula:
        return f"'{name}"
    return name
