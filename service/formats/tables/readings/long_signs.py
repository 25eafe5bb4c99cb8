"""What speaks against a reading as pairs or lists."""

from collections.abc import Iterator

import numpy as np

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.casting import ABSURD, BLOCKING, DETAIL, Cast, Roles, Sign, unnamed_cost
from service.formats.tables.lists import split
from service.formats.tables.marks import yes_choice
from service.formats.tables.profile import Column

OUT_OF_ORDER = 3  # The sets come first, unless something says otherwise.


def is_full_grid(key: Column, member: Column) -> bool:
    """Whether every set has a row for every element, as in a matrix that was melted."""
    return key.distinct > 1 and member.distinct > 1 and key.filled >= key.distinct * member.distinct


def is_membership(cast: Cast, key: Column, member: Column, column: Column, cost: Column | None) -> bool:
    """Whether marks or counts plainly say which rows count, and do not describe a set or an element."""
    if "element" in cast.named and not column.is_numbers and not is_full_grid(key, member):
        return False  # Naming the elements has always meant that every row counts.
    varies = column.filled < len(column.codes) or (column.fixed_by(key) < 1 and column.fixed_by(member) < 1)
    worded = words.says(column.header, words.MEMBERSHIP | words.COUNT)
    return key.repeats and (
        (varies and is_full_grid(key, member))
        or worded
        or (varies and column.is_marks and not column.is_numbers and column.filled == len(column.codes))
    )


def of_pairing(cast: Cast, roles: Roles, sure: bool) -> Iterator[Sign]:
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
    if not sure:
        yield from _of_order(cast, roles, key, sets, elements)
        yield from _of_member(cast, roles, key)


def _of_order(cast: Cast, roles: Roles, key: Column, sets: Column, elements: Column) -> Iterator[Sign]:
    """Whether the headers and the shapes put sets and elements this way round."""
    member = roles.members[0]
    named_well = words.names_kind(sets.header, words.SET) + words.names_kind(elements.header, words.ELEMENT)
    yield Sign((0, -0.2, -OUT_OF_ORDER)[named_well])
    yield Sign(0.1 * member.index / len(cast.table.headers) - 1.5 * member.is_lists)
    names_are_lists = key.is_lists and not key.is_numbers and key.distinct > 0.7 * key.filled
    if names_are_lists and not member.is_lists and not member.repeats and named_well < 2:
        yield Sign(5, f"The names in {key.label} look like lists. Say with `set_column` which column holds the sets.")


def _of_member(cast: Cast, roles: Roles, key: Column) -> Iterator[Sign]:
    """Whether this column can be taken for the elements."""
    member, options, ignored = roles.members[0], cast.table.options, roles.ignored
    marked = sum(column.is_marks and column.says_no for column in (*roles.members, *ignored, roles.value) if column)
    looks_like_matrix = marked > 1 and not member.is_lists and (member.is_marks or not key.repeats)
    yield Sign(ABSURD * (looks_like_matrix and not options.layout))
    yield Sign(ABSURD * (options.amount_column == "cells"))
    if roles.value and marked > 2 and "mark" not in cast.named and not words.says(roles.value.header, words.MEMBERSHIP):
        yield Sign(BLOCKING, "Several columns hold marks. Name one with `mark_column`, or pass layout=matrix.")
    is_figures = member.is_numbers and not member.is_lists
    marks_are_names = not (ignored or roles.value) and (key.repeats or words.is_plural(member.header))
    if len(roles.members) > 1:
        yield Sign(BLOCKING, _either(*roles.members))
        yield Sign(-0.5 if roles.members[1].is_counts and member.fixed_by(roles.members[1]) < 1 else 0.5)
    elif member.is_marks and not options.layout and not marks_are_names:
        yield Sign(BLOCKING, marks_or_names(member))
    elif not member.filled or (not member.header and key.header and ignored):
        yield Sign(6)
    elif is_figures and (member.has_unit or words.says(member.header, words.COST | words.LIKELY_COST)):
        yield Sign(2)
    yield Sign(3 * (is_figures and not key.repeats and sum(column.is_numbers for column in ignored) > 1))
    if key.is_running and not member.is_lists and any(c.repeats and not c.is_numbers for c in ignored):
        yield Sign(2)  # Every set would have one element.
    if key.repeats and member.fixed_by(key) == 1 and any(c.fixed_by(key) < 1 for c in ignored):
        yield Sign(2)


def marks_or_names(column: Column) -> str:
    return (
        f"The cells in {column.label} may be marks for one element, or the names of elements. "
        "Say which with layout=matrix or layout=pairs."
    )


def _either(member: Column, other: Column) -> str:
    return (
        f"The elements may be in {member.label} or in {other.label}. Say which with `element_column`, "
        "name the costs with `cost_column`, or pass `layout`."
    )


def of_ignoring(cast: Cast, roles: Roles, column: Column, sure: bool) -> Sign:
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
        if is_membership(cast, key, member, column, roles.cost):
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
        and is_full_grid(key, member)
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
        if words.says(header, words.DISTANCE) or is_full_grid(key, member):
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
