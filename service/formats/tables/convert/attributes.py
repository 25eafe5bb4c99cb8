"""Columns that say something of each set or of each element: costs, copies, groups, weights, demands and so on."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, listing, quote
from service.formats.checks import check_copies, check_quantities
from service.formats.tables.cells.marks import NO, is_mark, meaning_yes, spelling
from service.formats.tables.find.table import Table
from service.formats.tables.grid import items_of
from service.formats.tables.mapping import ATTRIBUTES, NO_COSTS, plural
from service.model.instance import Floats, Instance, Names, SetGroup, ids, locate, pick

STATUSES = {
    "required": ("required", "locked in", "locked_in", "locked", "must", "fixed", "2"),
    "forbidden": ("forbidden", "locked out", "locked_out", "excluded", "3"),
    "free": ("", "available", "optional", "free", "allowed", "-", "0", "1"),
}


class Owners(NamedTuple):
    """Whom each row of a table speaks of: a position among the names, or -1."""

    table: Table
    of_row: NDArray[Any]
    names: Names


def with_attributes(instance: Instance, table: Table, roles: dict[str, int], owners: dict[str, Owners]) -> Instance:
    """Add the attributes in these roles. `owners` has `sets`, `elements` or both, as far as a row stands for one."""
    for kind, attributes in ATTRIBUTES.items():
        for role in (role for role in attributes if role in roles):
            if kind not in owners:
                raise Invalid(
                    f"No row stands for one of the {kind}, so "
                    f"{table.label(roles[role])} cannot hold their {plural(role)}.",
                    [choice(f"Leave the {plural(role)} out.", **{f"{role}_column": "none"})],
                    f"Pass {role}_column=none, or send a table of `{kind}`.",
                    place=table.at(column=roles[role]),
                )
            instance = _with_attribute(instance, role, roles[role], owners[kind], has_own_rows=len(owners) == 1)
            table.findings.note(f"The {plural(role)} are in {table.label(roles[role])}.")
    return instance


def _with_attribute(instance: Instance, role: str, column: int, owners: Owners, has_own_rows: bool) -> Instance:
    if role == "cost":
        return _with_costs(instance, column, owners)
    if role == "group":
        return replace(instance, groups=[*instance.groups, *_groups(owners, column)])
    if role == "copies":
        return replace(instance, copies=_copies(owners, column))
    if role in ("status", "required", "forbidden"):
        return _with_locks(instance, role, column, owners)
    numbers = _number_of_each(owners, column, role, may_add=role != "limit" and has_own_rows)
    if role == "weight":
        _check_none_missing(np.isnan(numbers), owners, column, role)
        return replace(instance, weights=numbers)
    if role == "limit":
        return replace(instance, limits=np.nan_to_num(numbers, nan=np.inf))
    return replace(instance, demands=numbers)


def _with_costs(instance: Instance, column: int, owners: Owners) -> Instance:
    """Add the costs. A forbidden set needs no cost. Without one, it stays forbidden whatever is asked later."""
    table = owners.table
    forbidden = np.append(instance.forbidden, locate(owners.names, table.options.forbidden))
    is_forbidden = np.isin(np.arange(len(owners.names)), forbidden)
    may_lack = table.options.skip_incomplete
    if may_lack:
        owners = owners._replace(table=table.emptied(table.lacks(column), column))
    cost = _number_of_each(owners, column, "cost", may_be_missing=bool(is_forbidden.any()))
    if table.options.missing_cost is not None:
        cost = np.nan_to_num(cost, nan=table.options.missing_cost)
    lacks = np.isnan(cost)
    if not lacks.any():
        return replace(instance, cost=cost)
    names = pick(owners.names, np.flatnonzero(lacks))
    if not may_lack:
        _check_none_missing(lacks & ~is_forbidden, owners, column, "cost")
        table.findings.reading["forbidden"] = names
    table.findings.note(f"These sets have no cost, and can never be chosen: {listing(names)}.")
    return replace(instance, cost=np.where(lacks, 1.0, cost), forbidden=np.union1d(instance.forbidden, ids(lacks)))


def _copies(owners: Owners, column: int) -> Floats:
    table = owners.table
    codes, texts = table.distinct(table.cells[:, column])
    is_any = np.array([text.casefold() == "any" for text in texts])[codes]
    copies = _number_of_each(owners._replace(table=table.emptied(is_any, column)), column, "number of copies")
    with table.locating(lambda s: (np.argmax(owners.of_row == s), column)) as where:
        check_copies(copies, lambda s: f"See {where(s)}. The set")
    copies[owners.of_row[is_any & (owners.of_row >= 0)]] = np.inf
    return copies


def _number_of_each(
    owners: Owners, column: int, what: str, may_be_missing: bool = False, may_add: bool = False
) -> Floats:
    """Find the number of each name, or NaN. Its rows must agree, unless they `may_add` up."""
    table, of_row, names = owners

    def whose(row: int) -> str:
        if of_row[row] >= 0:
            return f" of {quote(names[of_row[row]])}"
        return ""

    values = table.numbers(column, what, whose, may_be_missing)
    rows = np.flatnonzero(~np.isnan(values) & (of_row >= 0))[::-1]  # Of repeated writes, the last stays.
    first_row = np.full(len(names), -1)
    first_row[of_row[rows]] = rows
    each = np.where(first_row >= 0, values[first_row], np.nan) + 0.0
    again = rows[first_row[of_row[rows]] != rows]
    if may_add and len(again) and adds_rows(owners, of_row[again[-1]]):
        each += np.bincount(of_row[again], values[again], len(names))
    elif len(clashes := again[values[again] != each[of_row[again]]]):
        raise _two_numbers(owners, column, what, (first_row[of_row[clashes[-1]]], clashes[-1]))
    filled = np.nan_to_num(each, nan=0, posinf=np.inf)
    with table.locating(lambda owner: (first_row[owner], column)) as where:
        check_quantities(filled, what, lambda owner: f"See {where(owner)}. {quote(names[owner])}")
    return each


def adds_rows(owners: Owners, repeated: int) -> bool:
    """Whether the rows of an element add up. If the options do not say, ask about the one that is `repeated`."""
    table = owners.table
    if table.options.repeated_elements is None:
        table.findings.doubt_data(
            f"{quote(owners.names[repeated])} stands in several rows, as on several lines of an order.",
            [choice("The rows add up.", repeated_elements="add")],
            choice("They repeat each other.", repeated_elements="once"),
            table.at(np.flatnonzero(owners.of_row == repeated)[-1]),
        )
    return table.options.repeated_elements == "add"


def _two_numbers(owners: Owners, column: int, what: str, rows: tuple[int, int]) -> Invalid:
    table = owners.table
    first, second = (f"{table.text(row, column)} at {table.place(row, column)}" for row in rows)
    detail = f"{quote(owners.names[owners.of_row[rows[0]]])} has two {what}s: {first}, and {second}."
    place = table.at(rows[1], column)
    if what != "cost":
        return Invalid(detail, place=place)
    as_weights = {"cost_column": "none", "weight_column": table.reference(column)}
    choices = [
        choice("The sets and the elements are the other way round.", transpose=not table.options.transpose),
        choice("They are the elements' weights.", **as_weights),
        NO_COSTS,
    ]
    advice = "If these are distances, say with `radius` how far a set reaches."
    return Invalid(f"{detail} A set has one cost.", choices, advice, ["radius"], place)


def _check_none_missing(lacks: NDArray[np.bool_], owners: Owners, column: int, what: str) -> None:
    if not lacks.any():
        return
    table = owners.table
    name = owners.names[int(lacks.argmax())]
    rows = np.flatnonzero(owners.of_row == lacks.argmax())
    if not len(rows):
        cause = f"{quote(name)} has no {what} in {table.label(column)}: it has no row."
        raise Invalid(cause, place=table.at(column=column))
    raise Invalid(f"{quote(name)} has no {what} at {table.place(rows[0], column)}.", place=table.at(rows[0], column))


def _groups(owners: Owners, column: int) -> list[SetGroup]:
    table = owners.table
    members = defaultdict[str, set[int]](set)
    places, texts = table.distinct(table.cells[:, column])
    for place, owner in dict.fromkeys(zip(places.tolist(), owners.of_row.tolist(), strict=True)):
        if owner >= 0:
            for name in items_of(texts[place]):
                members[name].add(owner)
    if table.options.group_limit is None:
        limit = 1
    else:
        limit = table.options.group_limit
    return [SetGroup(name, np.array(sorted(sets), np.uint32), 0, limit) for name, sets in members.items()]


def _with_locks(instance: Instance, role: str, column: int, owners: Owners) -> Instance:
    """Add the sets that a column calls required or forbidden."""
    table = owners.table
    places, texts = table.distinct(table.cells[:, column])
    if role == "status":
        allowed = "required, forbidden, yes, no or empty"
        meanings = list(map(_status, texts))
    else:
        allowed = "a mark such as x or yes"
        yes = meaning_yes(list(filter(is_mark, texts)), "" in texts, table.findings, table.findings.doubt)
        known = dict.fromkeys(["", *filter(is_mark, texts)], "free") | dict.fromkeys(yes, role)
        meanings = list(map(known.get, texts))
    if None in meanings:
        row = int(np.argmax(places == meanings.index(None)))
        raise Invalid(
            f"The cell at {table.place(row, column)} is {quote(texts[places[row]])}; it may be {allowed}.",
            place=table.at(row, column),
        )

    def sets_that_are(status: str) -> NDArray[np.uint32]:
        rows = np.array([meaning == status for meaning in meanings])[places] & (owners.of_row >= 0)
        return np.union1d(getattr(instance, status), owners.of_row[rows]).astype(np.uint32)

    return replace(instance, required=sets_that_are("required"), forbidden=sets_that_are("forbidden"))


def _status(text: str) -> str | None:
    """Read a cell as required, forbidden or free. Yes and no say whether a set may be chosen."""
    for status, spellings in STATUSES.items():
        if text.casefold() in spellings:
            return status
    if not is_mark(text):
        return None
    if spelling(text) in NO:
        return "forbidden"
    return "free"
