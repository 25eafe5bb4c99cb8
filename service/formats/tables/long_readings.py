"""Readings with a column of sets and a column of elements: pairs, or lists where a cell holds several."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.casting import BLOCKING, Cast, Roles, Sign, cost_candidates, unnamed_cost
from service.formats.tables.lists import split
from service.formats.tables.marks import yes_choice
from service.formats.tables.profile import Column

MOST_KEYS, MOST_MEMBERS, MOST_COLUMNS = 3, 6, 40
OUT_OF_ORDER = 3  # The sets come first, unless something says otherwise.
ABSURD = 8  # Such a reading is not even offered.
DETAIL = 0.4  # For leaving out what only describes a set or an element.


def long_readings(cast: Cast) -> Iterator[Roles]:
    named, options = cast.named, cast.table.options
    given = [named[role] for role in ("cost", "mark", "amount", "distance") if role in named]
    free = [column for column in cast.free if column not in given]
    if len(free) > MOST_COLUMNS and "element" not in named and not options.layout and not _said(free, "element"):
        return
    for key, key_sign in _keys(cast, free):
        rest = [column for column in free if column is not key]
        costs = cost_candidates(cast, [column for column in rest if column not in named.get("element", ())])
        if costs[0][0] is None and not cast.is_off("cost") and len(rest) > 1:
            unnamed = [c for c in rest if c.is_numbers and c.fixed_by(key) == 1 and c not in named.get("element", ())]
            costs += [(column, unnamed_cost(column)) for column in unnamed[:3]]
        for cost, cost_sign in costs:
            others = [column for column in rest if column is not cost]
            for members, sure in _members(cast, key, others):
                left = [column for column in others if column not in members]
                for value, value_sign in _values(cast, key, members[0], left, cost):
                    roles = Roles(
                        "long",
                        key,
                        members,
                        cost,
                        value,
                        _is_turned(cast, key),
                        tuple(c for c in left if c is not value),
                    )
                    signs = (
                        key_sign,
                        cost_sign,
                        value_sign,
                        *_of_pairing(cast, roles, sure),
                        *(_of_ignoring(cast, roles, c, sure) for c in roles.ignored),
                    )
                    yield replace(roles, signs=signs)


def _said(columns: list[Column], role: str) -> Column | None:
    matches = [column for column in columns if words.role(column.header) == role]
    return matches[0] if len(matches) == 1 else None


def _is_turned(cast: Cast, key: Column) -> bool:
    return cast.table.options.transpose or (words.role(key.header) == "element" and "set" not in cast.named)


def _keys(cast: Cast, free: list[Column]) -> list[tuple[Column, Sign]]:
    free = [column for column in free if column not in cast.named.get("element", ())]
    if key := cast.named.get("set") or _said(free, "set"):
        return [(key, Sign(0))]
    possible = [column for column in free if not words.is_plain_cost(column.header)] or free
    priced = [c for c in possible if c.is_numbers and (c.has_unit or words.is_one_of(c.header, words.COST))]
    possible = [column for column in possible if column not in priced] if len(possible) - len(priced) > 1 else possible
    if cast.table.options.transpose or (possible and words.role(possible[0].header)):
        return [(possible[0], Sign(0))] if possible else []
    return [
        (column, Sign(OUT_OF_ORDER * bool(place) + 0.1 * place)) for place, column in enumerate(possible[:MOST_KEYS])
    ]


def _members(cast: Cast, key: Column, others: list[Column]) -> Iterator[tuple[tuple[Column, ...], bool]]:
    """The columns that may hold the elements, and whether an option or a header says so."""
    if "element" in cast.named:
        yield cast.named["element"], True
    elif said := _said(others, "element"):
        yield (said,), True
    else:
        varying = [
            c
            for c in others
            if c.fixed_by(key) < 1 and not c.is_marks and not words.says(c.header, words.COUNT | words.DISTANCE)
        ]
        if len(varying) > 1 and key.repeats:
            yield tuple(varying[:2]), False
        yield from (((column,), False) for column in others[:MOST_MEMBERS])


def _is_full_grid(key: Column, member: Column) -> bool:
    """Whether every set has a row for every element, as in a matrix that was melted."""
    return key.distinct > 1 and member.distinct > 1 and key.filled >= key.distinct * member.distinct


def _values(
    cast: Cast, key: Column, member: Column, left: list[Column], cost: Column | None
) -> list[tuple[Column | None, Sign]]:
    """The column that may say whether, or how much, a row counts."""
    options = cast.table.options
    for role in ("distance", "amount", "mark"):
        if role in cast.named:
            return [(cast.named[role], Sign(0))]
    if options.radius is not None:
        numeric = [column for column in left if column.is_numbers]
        worded = [column for column in numeric if words.says(column.header, words.DISTANCE)]
        found = (
            worded
            or [column for column in numeric if column.fixed_by(key) < 1 and column.fixed_by(member) < 1]
            or numeric
        )
        several = Sign(
            BLOCKING * (len(found) > 1), "The distances may be in several columns. Say which with `distance_column`."
        )
        return [(column, several) for column in found] or [
            (None, Sign(9, "Option radius needs distances or coordinates, and the table has neither."))
        ]
    if cast.is_off("mark"):
        return [(None, Sign(0))]
    return [
        (None, Sign(0)),
        *(
            (column, Sign(0 if _is_membership(cast, key, member, column, cost) else 2))
            for column in left
            if column.says_no
        ),
    ]


def _is_membership(cast: Cast, key: Column, member: Column, column: Column, cost: Column | None) -> bool:
    """Whether marks or counts plainly say which rows count, and do not describe a set or an element."""
    if "element" in cast.named and not column.is_numbers and not _is_full_grid(key, member):
        return False  # Naming the elements has always meant that every row counts.
    varies = column.filled < len(column.codes) or (column.fixed_by(key) < 1 and column.fixed_by(member) < 1)
    worded = words.says(column.header, words.MEMBERSHIP | words.COUNT)
    return key.repeats and (
        (varies and _is_full_grid(key, member))
        or worded
        or (varies and column.is_marks and not column.is_numbers and column.filled == len(column.codes))
    )


def _of_pairing(cast: Cast, roles: Roles, sure: bool) -> Iterator[Sign]:
    """Signs from the columns of sets, elements and costs together."""
    key, member, cost = roles.key, roles.members[0], roles.cost
    assert key
    sets, elements = (member, key) if roles.turned else (key, member)
    if cost and "cost" not in cast.named:
        yield Sign(5 * (cost.fixed_by(sets) < 0.6))  # Making the instance then names the two costs.
        yield Sign(
            2 * (key.index > member.index and not sure and not key.repeats and member.repeats and not member.is_lists)
        )
    if "set" not in cast.named and key.index > cast.free[0].index:
        is_figures = key.is_numbers and (words.says(key.header, words.COST) or words.coordinate(key.header))
        yield Sign(ABSURD * bool(key.is_marks or is_figures or key.filled < len(key.codes)))
    if sure:
        return
    marked = sum(
        column.is_marks and column.says_no for column in (*roles.members, *roles.ignored, roles.value) if column
    )
    yield Sign(
        ABSURD
        * (
            marked > 1
            and not member.is_lists
            and (member.is_marks or not key.repeats)
            and not cast.table.options.layout
        )
    )
    yield Sign(ABSURD * (cast.table.options.amount_column == "cells"))
    named_well = words.names_kind(sets.header, words.SET) + words.names_kind(elements.header, words.ELEMENT)
    yield Sign((0, -0.2, -OUT_OF_ORDER)[named_well])
    yield Sign(0.1 * member.index / len(cast.table.headers) - 1.5 * member.is_lists)
    if (
        key.is_lists
        and not member.is_lists
        and not key.is_numbers
        and key.distinct > 0.7 * key.filled
        and not member.repeats
        and named_well < 2
    ):
        yield Sign(5, f"The names in {key.label} look like lists. Say with `set_column` which column holds the sets.")
    if len(roles.members) > 1:
        yield Sign(BLOCKING, _either(*roles.members))
        yield Sign(-0.5 if roles.members[1].is_counts and member.fixed_by(roles.members[1]) < 1 else 0.5)
    elif (
        member.is_marks
        and not cast.table.options.layout
        and (roles.ignored or roles.value or not (key.repeats or words.is_plural(member.header)))
    ):
        yield Sign(
            BLOCKING,
            f"The cells in {member.label} may be marks for one element, or the names of elements. "
            "Say which with layout=matrix or layout=pairs.",
        )
    elif not member.filled or (not member.header and key.header and roles.ignored):
        yield Sign(6)
    elif (
        member.is_numbers
        and not member.is_lists
        and (member.has_unit or words.says(member.header, words.COST | words.LIKELY_COST))
    ):
        yield Sign(2)
    yield Sign(
        3
        * (
            member.is_numbers
            and not member.is_lists
            and not key.repeats
            and sum(c.is_numbers for c in roles.ignored) > 1
        )
    )
    if (
        key.is_running
        and not member.is_lists
        and any(column.repeats and not column.is_numbers for column in roles.ignored)
    ):
        yield Sign(2)  # Every set would have one element.
    if key.repeats and member.fixed_by(key) == 1 and any(c.fixed_by(key) < 1 for c in roles.ignored):
        yield Sign(2)


def _either(member: Column, other: Column) -> str:
    return (
        f"The elements may be in {member.label} or in {other.label}. Say which with `element_column`, "
        "name the costs with `cost_column`, or pass `layout`."
    )


def _of_ignoring(cast: Cast, roles: Roles, column: Column, sure: bool) -> Sign:
    key, member, table = roles.key, roles.members[0], cast.table
    assert key
    if not column.filled:
        return Sign(0)
    if table.header_row is not None and not column.header:
        row = int(np.argmax(table.cells[:, column.index] != 0))
        return Sign(
            6,
            f"The cell at {table.place(row, column.index)} is under no header. Put a list of elements, "
            "or a cost with a decimal comma, in quotation marks.",
        )
    describes = (key.repeats and column.fixed_by(key) == 1) or (
        member.repeats and key.repeats and column.fixed_by(member) == 1
    )
    if column.says_no and not cast.is_off("mark") and roles.value is None:
        if _is_membership(cast, key, member, column, roles.cost):
            return Sign(6)
        if column.is_marks:
            return Sign(1, f"The marks in {column.label} may say that some rows do not count.")
    if column.is_marks and not (
        column.is_numbers and roles.cost is None and not words.says(column.header, words.MEMBERSHIP | words.COUNT)
    ):
        return Sign(DETAIL)
    if column.is_numbers and not column.is_lists:
        return _of_ignoring_numbers(cast, roles, column)
    if (
        not describes
        and roles.value is None
        and _is_full_grid(key, member)
        and column.distinct <= 4
        and not cast.is_off("mark")
    ):
        ways = tuple(
            yes_choice([text], set(column.texts) - {text}, mark_column=column.reference) for text in column.texts
        )
        return Sign(
            BLOCKING,
            f"Every set has a row for every element, so {column.label} may say which rows count. "
            "Name it with `mark_column`, and give `yes_marks`.",
            ways,
        )
    is_worded = words.names_kind(member.header, words.ELEMENT) and not words.names_kind(column.header, words.ELEMENT)
    if sure or describes or (member.is_lists and (is_worded or not column.is_lists)):
        return Sign(DETAIL * (not sure))
    return Sign(BLOCKING + (column.is_lists and not member.is_lists), _either(member, column))


def _of_ignoring_numbers(cast: Cast, roles: Roles, column: Column) -> Sign:
    key, member, header = roles.key, roles.members[0], column.header
    assert key
    sets, elements = (member, key) if roles.turned else (key, member)
    wants_cost = roles.cost is None and not cast.is_off("cost")
    if words.says(header, words.COST) and roles.cost is None and (cast.is_off("cost") or column.fixed_by(sets) == 1):
        return Sign(0)
    if column.is_running or words.coordinate(column.header) or _counts_the_lists(cast, member, column):
        return Sign(0)
    if column.fixed_by(sets) == 1 and not (
        elements.repeats and column.fixed_by(elements) == 1 and sets.repeats and column.distinct > 1
    ):
        return unnamed_cost(column) if wants_cost and not words.says(header, words.PEOPLE) else Sign(DETAIL)
    if elements.repeats and column.fixed_by(elements) == 1:
        return Sign(DETAIL)
    amounts = (
        choice(
            f"The numbers in {column.label} are amounts, which add up towards each demand.",
            amount_column=column.reference,
        ),
    )
    if roles.value is None and not cast.is_off("amount") and not cast.is_off("mark"):
        if words.says(header, words.DISTANCE) or _is_full_grid(key, member):
            return Sign(
                BLOCKING,
                f"If the numbers in {column.label} are distances, say with `radius` how far a set reaches.",
                amounts,
            )
        if not words.says(header, words.COUNT):
            return Sign(
                BLOCKING if wants_cost or member.is_numbers else 1,
                f"The numbers in {column.label} differ from row to row. They may be amounts (`amount_column`), "
                "or distances for a `radius`; or pass mark_column=none.",
                amounts,
            )
    return Sign(DETAIL)


def _counts_the_lists(cast: Cast, member: Column, column: Column) -> bool:
    texts, separator = cast.table.texts, member.spelling.separator
    rows = zip(member.codes[:50].tolist(), column.codes[:50].tolist(), strict=True)
    is_cost = words.says(column.header, words.COST | words.LIKELY_COST)
    return (
        bool(separator)
        and not is_cost
        and all(texts[count] == str(len(split(texts[cell], separator or ""))) for cell, count in rows)
    )
