"""A column of sets and a column of elements: pairs, or lists where a cell holds several."""

from collections.abc import Iterator
from dataclasses import replace

from service.formats.tables import words
from service.formats.tables.casting import BLOCKING, Cast, Roles, Sign, cost_candidates, unnamed_cost
from service.formats.tables.profile import Column
from service.formats.tables.readings.long_signs import OUT_OF_ORDER, is_membership, of_ignoring, of_pairing

MOST_KEYS, MOST_MEMBERS, MOST_COLUMNS = 3, 6, 40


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
                        *of_pairing(cast, roles, sure),
                        *(of_ignoring(cast, roles, c, sure) for c in roles.ignored),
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
            (column, Sign(0 if is_membership(cast, key, member, column, cost) else 2))
            for column in left
            if column.says_no
        ),
    ]
