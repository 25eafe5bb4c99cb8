"""A row for each set and a column for each element."""

from collections.abc import Iterator

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.casting import BLOCKING, DETAIL, Cast, Roles, Sign, cost_candidates, unnamed_cost
from service.formats.tables.marks import NO, spelling
from service.formats.tables.profile import Column
from service.formats.tables.readings.long_signs import marks_or_names
from service.formats.tables.readings.matrix_cells import LARGEST_COUNT, adds_up, not_cells
from service.formats.tables.readings.spread import are_numbered_words
from service.formats.tables.table import Table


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
        turned = options.transpose or said or bool(margin and any(map(_is_cost_label, margin.headers)))
        costs: list[tuple[Column | None, Sign]] = [(None, Sign(0))] if turned else cost_candidates(cast, rest)
        if costs[0][0] is None and not turned and not cast.is_off("cost") and cast.table.header_row is not None:
            costs += [(column, unnamed_cost(column)) for column in not_cells(cast, rest) if column.is_numbers][:3]
        for cost, cost_sign in costs:
            others = [column for column in rest if column is not cost]
            apart = not_cells(cast, others)
            members = tuple(column for column in others if column not in apart)
            signs = (
                key_sign,
                cost_sign,
                *_of_matrix(cast, key, members, apart),
                *(_of_ignoring(cast, column, members, cost, turned) for column in apart),
            )
            if members:
                yield Roles("matrix", key, members, cost, None, turned, tuple(apart), signs)


def _is_cost_label(label: str) -> bool:
    return words.says(label, words.COST | words.LIKELY_COST) and not words.is_one_of(label, words.WEIGHT)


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


def _of_matrix(
    cast: Cast, key: Column | None, members: tuple[Column, ...], apart: dict[Column, None]
) -> Iterator[Sign]:
    if cast.table.options.layout:
        return
    if key and key.repeats:  # If it wins all the same, making the instance names the row.
        has_text = any(not column.is_numbers for column in apart)
        yield Sign(1 + 6 * (has_text or not all(column.is_marks for column in members)))
    if len(members) == 1:
        yield Sign(BLOCKING + 0.2, marks_or_names(members[0]))
    if not any(column.is_marks or column.says_no for column in members) and cast.table.options.radius is None:
        yield Sign(1)
    if not any(column.filled for column in members):
        yield Sign(BLOCKING)
    yield Sign(2 * (len(members) < len(apart)))
    if are_numbered_words(members) and not any((c.is_marks and c.filled) or 0 in c.values for c in members):
        yield Sign(2.5)  # More like numbered elements that are spread across the columns.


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
    if column.is_running or adds_up(cast, column, list(members)):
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
