"""Readings with a row for each set and many columns: a matrix, elements spread across columns, or points."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.casting import BLOCKING, Cast, Roles, Sign, cost_candidates, unnamed_cost
from service.formats.tables.marks import NO, is_mark, spelling
from service.formats.tables.profile import Column
from service.formats.tables.table import Table

DETAIL = 0.4  # For leaving out a column of text.
LARGEST_COUNT = 9  # Beside marks, larger numbers are taken for something else than counts.


def matrix_readings(cast: Cast, margin: Table | None) -> Iterator[Roles]:
    options, named = cast.table.options, cast.named
    if named.keys() & {"element", "mark", "amount", "distance"} and options.layout != "matrix":
        return
    if options.layout is None and any(
        words.role(column.header) == "element" and not column.is_marks for column in cast.free[1:]
    ):
        return
    for key, key_sign in _keys(cast):
        rest = [column for column in cast.free if column is not key and column is not named.get("cost")]
        said = bool(key and words.role(key.header) == "element" and "set" not in named)
        has_cost_row = bool(
            margin
            and any(
                words.says(label, words.COST | words.LIKELY_COST) and not words.is_one_of(label, words.WEIGHT)
                for label in margin.headers
            )
        )
        turned = options.transpose or said or has_cost_row
        costs: list[tuple[Column | None, Sign]] = [(None, Sign(0))] if turned else cost_candidates(cast, rest)
        if costs[0][0] is None and not turned and not cast.is_off("cost") and cast.table.header_row is not None:
            costs += [(column, unnamed_cost(column)) for column in _apart(cast, rest) if column.is_numbers][:3]
        for cost, cost_sign in costs:
            others = [column for column in rest if column is not cost]
            apart = _apart(cast, others)
            members = tuple(column for column in others if column not in apart)
            signs = (
                key_sign,
                cost_sign,
                *_of_matrix(cast, key, members, apart),
                *(_of_ignoring(cast, column, members, cost, turned) for column in apart),
            )
            if members:
                yield Roles("matrix", key, members, cost, None, turned, tuple(apart), signs)


def _keys(cast: Cast) -> list[tuple[Column | None, Sign]]:
    row_names, free = cast.table.options.row_names, [c for c in cast.free if c is not cast.named.get("cost")]
    if "set" in cast.named:
        return [(cast.named["set"], Sign(0))]
    if row_names is False:
        return [(None, Sign(0))]
    said = [column for column in free if words.role(column.header) == "set"]
    first = said[0] if len(said) == 1 else next((c for c in free if not words.is_plain_cost(c.header)), free[0])
    is_cells = first.is_counts and first.repeats and max(first.values, default=0) <= LARGEST_COUNT and first.says_no
    if not first.is_marks and not is_cells:
        return [(first, Sign(0))]
    # Names that are marks may be the first element's column; the names may then stand elsewhere.
    elsewhere = next((c for c in free if not c.repeats and c.mark_share < 0.5 and c.number_share < 0.5), None)
    if first.repeats or first.filled < len(first.codes):
        return [(elsewhere, Sign(0))] if elsewhere or not row_names else [(first, Sign(0))]
    return [(first, Sign(0))] + ([] if row_names or not first.header else [(elsewhere, Sign(1))])


def _apart(cast: Cast, columns: list[Column]) -> dict[Column, None]:
    """The columns that hold something else than a matrix's cells."""
    options = cast.table.options
    marked = [column for column in columns if column.is_marks]
    of_numbers = (
        options.radius is not None
        or options.amount_column
        or sum(c.is_numbers for c in columns) > max(2 * len(marked), len(columns) / 2)
    )
    numeric = [column for column in columns if column.is_marks or column.is_numbers]
    # Marks of a table's own making, such as "S", stand in several columns that hold nothing else.
    few = [
        column
        for column in columns
        if column not in numeric and column.distinct <= 2 and column.repeats | (column.filled < len(column.codes))
    ]
    own_marks = {text for text, count in Counter(text for column in few for text in column.texts).items() if count > 1}
    uses_digits = not marked or any(column.is_numbers for column in marked)

    def is_cells(column: Column) -> bool:
        if column.is_marks or (options.yes_marks and column.distinct <= 4 and not column.is_numbers):
            return not (
                words.is_total(column.header) and _adds_up(cast, column, [c for c in marked if c is not column])
            )
        if column.is_numbers:
            is_small = (
                column.is_counts
                and uses_digits
                and (column.says_no or (max(column.values, default=0) <= LARGEST_COUNT and 1 in column.values))
            )
            summing = (
                words.is_total(column.header)
                or words.is_one_of(column.header, words.WEAK_TOTAL | words.COUNT)
                or column in (columns[0], columns[-1])
            )
            is_term = words.is_one_of(column.header, words.PEOPLE | words.WEIGHT | words.DEMAND | words.COST)
            return (
                (of_numbers or is_small)
                and not is_term
                and not (
                    summing
                    and any(
                        _adds_up(cast, column, [c for c in some if c is not column])
                        for some in (marked, numeric, marked + few)
                    )
                )
            )
        if 0 < len(own_marks) <= 2 and own_marks >= set(column.texts):
            return True
        return column.mark_share >= 0.5 and any(map(is_mark, column.texts))

    return dict.fromkeys(column for column in columns if not is_cells(column))


def _adds_up(cast: Cast, column: Column, beside: list[Column]) -> bool:
    """Whether it is each row's number of marks, or sum of counts."""
    texts, rows = cast.table.texts, min(30, len(column.codes))

    def worth(code: int) -> float:
        text = texts[code]
        return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else float(bool(text) and spelling(text) not in NO)

    totals = [worth(code) for code in column.codes[:rows].tolist()]
    if words.is_total(column.header) and not column.is_marks:
        return True
    sums = [sum(worth(int(other.codes[row])) for other in beside) for row in range(rows)]
    return len(beside) > 1 and bool(np.allclose(totals, sums))


def _of_matrix(
    cast: Cast, key: Column | None, members: tuple[Column, ...], apart: dict[Column, None]
) -> Iterator[Sign]:
    if cast.table.options.layout:
        return
    has_text = any(not column.is_numbers for column in apart)
    if key and key.repeats:
        yield Sign(
            1 + 6 * (has_text or not all(column.is_marks for column in members))
        )  # Making the instance then names the row.
    if len(members) == 1:
        yield Sign(
            BLOCKING + 0.2,
            f"The cells in {members[0].label} may be marks for one element, or the names of elements. "
            "Say which with layout=matrix or layout=pairs.",
        )
    if not any(column.is_marks or column.says_no for column in members) and cast.table.options.radius is None:
        yield Sign(1)
    if not any(column.filled for column in members):
        yield Sign(BLOCKING)
    yield Sign(2 * (len(members) < len(apart)))
    yield Sign(
        2.5
        * (
            _are_numbered_words(members)
            and not any(c.is_marks and c.filled for c in members)
            and not any(0 in c.values for c in members)
        )
    )


def _are_numbered_words(columns: Sequence[Column]) -> bool:
    return all(re.fullmatch(r"[^\W\d]{3,}[ _.#]*\d+|", column.header) for column in columns)


def _of_ignoring(cast: Cast, column: Column, members: tuple[Column, ...], cost: Column | None, turned: bool) -> Sign:
    if not column.is_numbers and not column.is_marks:
        if column.is_lists and not cast.table.options.layout:
            return Sign(
                BLOCKING + 1,
                f"The lists in {column.label} may hold the elements. Say so with `element_column`, "
                "or pass layout=matrix.",
            )
        if column.mark_share >= 0.5 and all(len(text) <= 3 for text in column.texts):
            left_out = choice(
                f"Leave {column.label} out.", ignore_columns=[*cast.table.options.ignore_columns, column.reference]
            )
            yes = {text for member in members[:100] for text in member.texts if spelling(text) not in NO} | set(
                column.texts
            )
            return Sign(
                BLOCKING,
                f"The cells in {column.label} may be marks. Give `yes_marks`, or name it in `ignore_columns`.",
                (choice("They are marks that mean yes.", yes_marks=sorted(yes)), left_out),
            )
        return Sign(DETAIL)
    if column.is_running or _adds_up(cast, column, list(members)):
        return Sign(0)
    if turned and words.says(column.header, words.COST) and not words.is_one_of(column.header, words.WEIGHT):
        return Sign(
            BLOCKING,
            f"The rows of this matrix are elements, so {column.label} cannot hold the costs of sets. "
            "Put them in a row.",
        )
    if cost is None and not turned and not cast.is_off("cost"):
        as_weights = choice(
            f"Each row is an element, and {column.label} holds its weight.",
            transpose=True,
            weight_column=column.reference,
        )
        return unnamed_cost(column)._replace(choices=(as_weights,) * words.says(column.header, words.PEOPLE))
    if (
        column.is_counts
        and any(member.is_numbers for member in members)
        and not words.says(column.header, words.COST | words.PEOPLE | words.WEIGHT | words.DEMAND)
    ):
        as_cells = choice(
            f"The numbers in {column.label} count an element: above 0, the set covers it.", amount_column="none"
        )
        return Sign(1, f"The numbers in {column.label} were left out, but may stand for an element.", (as_cells,))
    return Sign(DETAIL)


def spread_readings(cast: Cast) -> Iterator[Roles]:
    """As in "District 1, District 2, ...", or rows that are longer than the header."""
    asked, free = cast.table.options.layout == "spread", [c for c in cast.free if c is not cast.named.get("cost")]
    key = cast.named.get("set") or next((c for c in free if not words.is_plain_cost(c.header)), free[0])
    rest = [column for column in free if column is not key]
    if not asked and (cast.named.keys() - {"set", "cost"} or len(rest) < 2):
        return
    cost, cost_sign = cost_candidates(
        cast, [column for column in rest if column.header or cast.table.header_row is None]
    )[0]
    others = [column for column in rest if column is not cost]
    stems = [re.sub(r"[\W\d_]+", "", column.header).casefold() for column in others]
    alike = [
        c
        for place, c in enumerate(others)
        if not stems[place] or stems.count(stems[place]) > 1 or stems[place + 1 : place + 2] == [""]
    ]
    members = (
        alike
        if len(alike) > 1
        else [column for column in others if asked or not column.is_numbers or all(c.is_numbers for c in others)]
    )
    if len(members) < 2 - asked or (
        not asked
        and sum(column.mark_share for column in members if column.filled) > 0.5 * len(members)
        and all(c.is_marks or (c.is_numbers and c.says_no and 0 in c.values) for c in members)
    ):
        return
    ignored = tuple(column for column in others if column not in members)
    signs = [
        cost_sign,
        *(unnamed_cost(c) if c.is_numbers and not cost and not cast.is_off("cost") else Sign(DETAIL) for c in ignored),
    ]
    if not asked:
        filled = np.array([column.codes != 0 for column in members])
        packed, ragged = bool((filled[1:] <= filled[:-1]).all()), not filled.all()
        shared = len(np.unique([column.codes for column in members])) - ragged < sum(
            column.distinct for column in members
        )
        numeric = [column.number_share for column in members if column.filled]
        mixed = 0 < sum(numeric) < len(numeric)
        sure = (
            packed
            and shared
            and not mixed
            and not key.repeats
            and not any(c.is_lists for c in members)
            and members is alike
            and (not any(numeric) or (ragged and _are_numbered_words(members)))
        )
        detail = (
            "The elements may be spread across several columns. Say so with layout=spread, "
            "or name one with `element_column`."
        )
        signs.append(Sign(0.5) if sure else Sign(BLOCKING + 2.5 * (not shared or key.repeats) + 0.5, detail))
    yield Roles("spread", key, tuple(members), cost, None, cast.table.options.transpose, ignored, tuple(signs))


def column_readings(cast: Cast) -> Iterator[Roles]:
    """A column for each set, with its elements under its name."""
    columns = cast.free
    if cast.table.options.layout == "columns":
        yield Roles("columns", None, tuple(columns), turned=cast.table.options.transpose)
    elif (
        not cast.named
        and all(c.header and not c.repeats and not (c.filled and c.is_marks) for c in columns)
        and words.header_words(dict(enumerate(cast.table.headers))) < 2
    ):
        filled = np.array([column.codes != 0 for column in columns])
        later = np.concatenate([column.codes for column in columns[1:]])
        if (
            (filled[:, 1:] <= filled[:, :-1]).all()
            and np.isin(columns[0].codes[filled[0]], later).any()
            and (len(columns) > 2 or not filled.all())
        ):
            detail = "Each column may be a set, with its elements under its name. Say so with layout=columns."
            is_sure = len(columns) > 2 and not filled.all() and not _are_numbered_words(columns[1:])
            yield Roles(
                "columns",
                None,
                tuple(columns),
                signs=(Sign(0.5 if is_sure else 1.5 if len(columns) == 2 else BLOCKING, detail),),
            )


def coordinates(columns: list[Column]) -> tuple[Column, Column] | None:
    """Longitude and latitude, or else x and y."""
    found: dict[str | None, Column] = {}
    for column in columns:
        found.setdefault(words.coordinate(column.header), column)
    pairs = (("longitude", "latitude"), ("x", "y"))
    return next(((found[across], found[up]) for across, up in pairs if across in found and up in found), None)


def point_readings(cast: Cast) -> Iterator[Roles]:
    options, place = cast.table.options, coordinates(cast.free)
    asked = options.layout == "points" or options.radius is not None
    if not place or not (asked or all(column.number_share > 0.5 and not column.is_marks for column in place)):
        return
    rest = [column for column in cast.free if column not in place and column is not cast.named.get("cost")]
    names = [column for column in rest if column.number_share < 0.5 and not column.is_marks]
    worded = [
        column
        for column in names
        if words.says(column.header, frozenset({"name"}))
        or words.names_kind(column.header, words.SET | words.ELEMENT | {"city"})
    ]
    numbered = [
        c
        for c in rest[:1]
        if c.index < place[0].index and not c.repeats and not words.says(c.header, words.COST | words.PEOPLE)
    ]
    key = cast.named.get("set") or next(
        iter([c for c in names[:1] if not c.repeats] or worded or numbered or names), None
    )
    if not asked and key and key.distinct < 0.7 * key.filled:  # Pairs or lists that also say where a set is.
        return
    if (
        not asked and any(column.is_lists and column is not key and column.spelling.separator != " " for column in rest)
    ) or (not asked and sum(c.is_marks for c in rest) > 1):
        return
    rest = [column for column in rest if column is not key]
    costs = cost_candidates(
        cast,
        [
            *(
                c
                for c in rest
                if (c.is_numbers and not c.has_unit)
                or words.is_plain_cost(c.header)
                or (words.says(c.header, words.COST) and c.number_share > 0.5)
            ),
            *place,
        ],
    )
    for cost, sign in costs:
        yield Roles("points", key, place, cost, None, False, tuple(c for c in rest if c is not cost), (sign, Sign(-20)))
