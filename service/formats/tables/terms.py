"""Columns that say something of each set or of each element: costs, groups, locks, weights and demands."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, quote
from service.formats.checks import check_quantities
from service.formats.tables.marks import meaning_yes
from service.formats.tables.table import Table
from service.model.instance import Floats, Group, Instance, Names

STATUSES = {
    "required": ("required", "locked in", "locked_in", "locked", "must", "fixed", "2"),
    "forbidden": ("forbidden", "locked out", "locked_out", "excluded", "3"),
    "free": ("", "available", "optional", "free", "allowed", "-", "0", "1"),
}
PLURALS = {"status": "statuses"} | {status: f"{status} sets" for status in STATUSES}


class Owners(NamedTuple):
    """Whom each row of a table speaks of: a position among the names, or -1."""

    table: Table
    of_row: NDArray[Any]
    names: Names
    kind: str  # Set or Element.


def with_terms(instance: Instance, columns: dict[str, int], sets: Owners | None, elements: Owners | None) -> Instance:
    """`columns` are by role. Those of the sets are in the table of `sets`, and likewise for the elements."""
    changes: dict[str, Any] = {}
    for role, column in columns.items():
        owners = elements if role in ("weight", "demand") else sets
        if owners is None:
            whose = "element" if role in ("weight", "demand") else "set"
            off = choice(f"Leave the {role}s out.", **{f"{role}_column": "none"})
            raise Invalid(
                f"No row stands for one {whose}, so no column can hold their {role}s. Pass {role}_column=none, "
                f"or send a table of `{whose}s`.",
                [off] * (role == "cost"),
            )
        if role in ("cost", "weight", "demand"):
            changes[role if role == "cost" else f"{role}s"] = _number_of_each(owners, column, role)
        elif role == "group":
            changes["groups"] = [*instance.groups, *_groups(owners, column)]
        else:
            for status, rows in _locks(owners.table, column, role).items():
                own = owners.of_row[rows & (owners.of_row >= 0)]
                changes[status] = np.union1d(changes.get(status, getattr(instance, status)), own).astype(np.uint32)
        if role != "cost":
            owners.table.findings.note(f"The {PLURALS.get(role, role + 's')} are in {owners.table.label(column)}.")
    return replace(instance, **changes)


def _number_of_each(owners: Owners, column: int, what: str) -> Floats:
    """One with several rows needs its number on one, and no other on any. Only a demand may be left out."""
    table, of_row, names, kind = owners
    values = table.numbers(
        column, what, lambda row: f" of {kind.lower()} {quote(names[of_row[row]])}" * bool(of_row[row] >= 0)
    )
    counts = ~np.isnan(values) & (of_row >= 0)
    own, given = (of_row, values) if counts.all() else (of_row[counts], values[counts])
    each = np.full(len(names), np.nan)
    each[own[::-1]] = given[::-1]

    def row_of(place: int) -> int:
        return int(np.argmax((of_row == place) & (counts | np.isnan(each[place]))))

    if what != "demand" and len(missing := np.flatnonzero(np.isnan(each))):
        where = (
            f"at {table.place(row_of(missing[0]), column)}"
            if missing[0] in of_row
            else f"in {table.label(column)}: the table has no row for it"
        )
        raise Invalid(f"{kind} {quote(names[missing[0]])} has no {what} {where}.")
    if (clashes := given != each[own]).any():
        row = int(np.flatnonzero(counts)[clashes.argmax()])
        first, second = (
            f"{table.texts[table.cells[r, column]]} at {table.place(r, column)}" for r in (row_of(of_row[row]), row)
        )
        hint = " If these are distances, say with `radius` how far a set reaches." * (
            what == "cost" and 3 * int(clashes.sum()) > len(own)
        )
        ways = (
            {"weight": "the elements' weights", "amount": "amounts, which add up towards each demand"}
            if what == "cost"
            else {}
        )
        choices = [
            choice(f"They are {told}.", cost_column="none", **{f"{role}_column": table.reference(column)})
            for role, told in ways.items()
        ]
        raise Invalid(f"{kind} {quote(names[of_row[row]])} has two {what}s: {first}, and {second}.{hint}", choices)
    check_quantities(
        np.nan_to_num(each, nan=0, posinf=np.inf),
        what,
        lambda place: f"See {table.place(row_of(place), column)}. {kind} {quote(names[place])}",
    )
    return each + 0.0


def _groups(owners: Owners, column: int) -> list[Group]:
    table, members = owners.table, defaultdict[int, list[int]](list)
    places, names = table.distinct(table.cells[:, column])
    for place, owner in dict.fromkeys(zip(places.tolist(), owners.of_row.tolist(), strict=True)):
        if names[place] and owner >= 0:
            members[place].append(owner)
    limit = 1 if table.options.group_limit is None else table.options.group_limit
    return [Group(names[place], np.array(sorted(sets), np.uint32), 0, limit) for place, sets in members.items()]


def _locks(table: Table, column: int, role: str) -> dict[str, NDArray[np.bool_]]:
    """The rows that are required and forbidden, from a column of statuses or from one of marks."""
    places, texts = table.distinct(table.cells[:, column])
    if role != "status":
        yes = meaning_yes(list(filter(None, texts)), "" in texts, [], table.findings)
        return {role: np.array([text in yes for text in texts])[places]}
    meanings = [next((name for name, words in STATUSES.items() if text.casefold() in words), None) for text in texts]
    if None in meanings:
        row = int(np.argmax(places == meanings.index(None)))
        raise Invalid(
            f"The status at {table.place(row, column)} is {quote(texts[places[row]])}; it may be required, "
            "forbidden or empty."
        )
    return {name: np.array([meaning == name for meaning in meanings])[places] for name in ("required", "forbidden")}
