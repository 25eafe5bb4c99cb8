"""An element in each cell: along a set's row, or down its column."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from service.formats.tables import words
from service.formats.tables.casting import BLOCKING, DETAIL, Cast, Roles, Sign, cost_candidates, unnamed_cost
from service.formats.tables.profile import Column


def spread_readings(cast: Cast) -> Iterator[Roles]:
    """As in "District 1, District 2, ...", or rows that are longer than the header."""
    asked, free = cast.table.options.layout == "spread", [c for c in cast.free if c is not cast.named.get("cost")]
    key = cast.named.get("set") or next((c for c in free if not words.is_plain_cost(c.header)), free[0])
    rest = [column for column in free if column is not key]
    if not asked and (cast.named.keys() - {"set", "cost"} or len(rest) < 2):
        return
    headed = [column for column in rest if column.header or cast.table.header_row is None]
    cost, cost_sign = cost_candidates(cast, headed)[0]
    others = [column for column in rest if column is not cost]
    is_series = len(members := _series(others)) > 1
    if not is_series:
        members = [c for c in others if asked or not c.is_numbers or all(other.is_numbers for other in others)]
    if len(members) < 2 - asked or (not asked and _hold_marks(members)):
        return
    ignored, wants_cost = tuple(c for c in others if c not in members), not cost and not cast.is_off("cost")
    signs = [cost_sign, *(unnamed_cost(c) if c.is_numbers and wants_cost else Sign(DETAIL) for c in ignored)]
    if not asked:
        signs.append(_of_spreading(key, members, is_series))
    yield Roles("spread", key, tuple(members), cost, None, cast.table.options.transpose, ignored, tuple(signs))


def _series(columns: list[Column]) -> list[Column]:
    """Those whose headers differ only in a number, or are empty, or stand before an empty one."""
    stems = [re.sub(r"[\W\d_]+", "", column.header).casefold() for column in columns]
    return [
        column
        for column, stem, following in zip(columns, stems, [*stems[1:], None], strict=False)
        if not stem or stems.count(stem) > 1 or following == ""
    ]


def _hold_marks(members: list[Column]) -> bool:
    mostly = sum(column.mark_share for column in members if column.filled) > 0.5 * len(members)
    return mostly and all(c.is_marks or (c.is_numbers and c.says_no and 0 in c.values) for c in members)


def _of_spreading(key: Column, members: list[Column], is_series: bool) -> Sign:
    """Spread rows fill up from the left, and a name turns up in several columns."""
    codes = np.array([column.codes for column in members])
    filled = codes != 0
    packed, ragged = bool((filled[1:] <= filled[:-1]).all()), not filled.all()
    shared = len(np.unique(codes)) - ragged < sum(column.distinct for column in members)
    has_numbers = any(column.number_share for column in members if column.filled)
    all_numbers = all(column.is_numbers for column in members if column.filled)
    are_names = not has_numbers or (all_numbers and ragged and are_numbered_words(members))
    if is_series and packed and shared and are_names and not key.repeats and not any(c.is_lists for c in members):
        return Sign(0.5)
    return Sign(
        BLOCKING + 2.5 * (not shared or key.repeats) + 0.5,
        "The elements may be spread across several columns. Say so with layout=spread, "
        "or name one with `element_column`.",
    )


def are_numbered_words(columns: Sequence[Column]) -> bool:
    return all(re.fullmatch(r"[^\W\d]{3,}[ _.#]*\d+|", column.header) for column in columns)


def column_readings(cast: Cast) -> Iterator[Roles]:
    """A column for each set, with its elements under its name."""
    columns = cast.free
    if cast.table.options.layout == "columns":
        yield Roles("columns", None, tuple(columns), turned=cast.table.options.transpose)
        return
    hold_names = all(c.header and not c.repeats and not (c.filled and c.is_marks) for c in columns)
    if cast.named or not hold_names or words.header_words(dict(enumerate(cast.table.headers))) >= 2:
        return
    filled = np.array([column.codes != 0 for column in columns])
    packed, ragged = (filled[:, 1:] <= filled[:, :-1]).all(), not filled.all()
    shared = np.isin(columns[0].codes[filled[0]], np.concatenate([column.codes for column in columns[1:]])).any()
    if packed and shared and (len(columns) > 2 or ragged):
        is_sure = len(columns) > 2 and ragged and not are_numbered_words(columns[1:])
        detail = "Each column may be a set, with its elements under its name. Say so with layout=columns."
        sign = Sign(0.5 if is_sure else 1.5 if len(columns) == 2 else BLOCKING, detail)
        yield Roles("columns", None, tuple(columns), signs=(sign,))
