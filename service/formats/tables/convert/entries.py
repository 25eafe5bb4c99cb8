"""What every layout shares: the names of the rows, which rows count, and putting the two sides together."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Ambiguous, Invalid, choice, listing, quote
from service.formats.cells import amount_choices, doubt_repeated_items, within_reach
from service.formats.checks import check_quantities
from service.formats.names import folded
from service.formats.tables.cells.marks import EMPTY_CELL, among, is_mark, mark_choices, meaning_yes, saying
from service.formats.tables.cells.numbers import is_number, read_numbers
from service.formats.tables.convert.attributes import Owners, with_attributes
from service.formats.tables.find.table import Table
from service.formats.tables.grid import LIST_MARK, plain_text
from service.formats.tables.mapping import Mapping
from service.model.instance import NO_IDS, Floats, Instance
from service.schemas.table import MOST_MARKS

JOIN = choice("Join the rows of each name.", repeated_names="join")
KEEP_APART = choice("Keep rows of the same name apart.", repeated_names="apart")


class Axis(NamedTuple):
    """The sets, or the elements."""

    names: list[str]
    of_entry: NDArray[Any]
    of_row: NDArray[Any] = NO_IDS  # If each row of `table` speaks of one; -1 for a row that speaks of none.
    table: Table | None = None


def assemble(mapping: Mapping, rows: Axis, members: Axis, amounts: Floats | None = None) -> Instance:
    """Build the instance from its two sides, with their attributes."""
    assert rows.table
    options = rows.table.options
    findings = rows.table.findings
    if options.fold_names:
        rows = _with_names_folded(rows)
        members = _with_names_folded(members)
    sets, elements = mapping.as_sets_and_elements(rows, members)
    cost = np.ones(len(sets.names))
    if amounts is None and options.repeated_items == "add":
        amounts = np.ones(len(sets.of_entry))
    instance = Instance.from_entries(sets.of_entry, elements.of_entry, cost, sets.names, elements.names, amounts)
    if amounts is None and options.repeated_items is None:
        doubt_repeated_items(instance, sets.of_entry, elements.of_entry, findings)

    for table, roles in ((rows.table, mapping.roles), (members.table, mapping.side_roles.get("margin", {}))):
        if table:
            owners = {
                kind: Owners(table, side.of_row, side.names)
                for kind, side in (("sets", sets), ("elements", elements))
                if side.table is table and len(side.of_row)
            }
            instance = with_attributes(instance, table, roles, owners)
    return instance


def _with_names_folded(side: Axis) -> Axis:
    first: dict[str, str] = {}
    spellings = [first.setdefault(folded(name), name) for name in side.names]
    positions = {name: position for position, name in enumerate(first.values())}
    renumbered = np.array([*(positions[name] for name in spellings), -1], np.int32)  # The last keeps -1 as it is.
    return Axis(list(positions), renumbered[side.of_entry], renumbered[side.of_row], side.table)


def row_names(table: Table, column: int | None, may_be_missing: bool = False) -> tuple[NDArray[Any], list[str]]:
    """Find each row's position among the names, and those. If allowed, it is -1 where `missing` took the name out."""
    if column is None:
        table.findings.note("The rows have no names, and were numbered from 1.")
        return np.arange(len(table.rows), dtype=np.int32), [str(number) for number in range(1, len(table.rows) + 1)]
    codes = table.cells[:, column]
    if codes.all():
        return _distinct_names(table, codes)

    if may_be_missing:
        is_blank = table.is_blank(column)
    else:
        is_blank = codes == 0
    if is_blank.any():
        choices = [
            table.filling_down("An empty cell repeats the name above it.", column),
            table.skipping("Skip the rows without a name.", is_blank),
        ]
        row = is_blank.argmax()
        raise Invalid(f"The name is missing at {table.place(row, column)}.", choices, place=table.at(row, column))
    positions = np.full(len(codes), -1, np.int32)
    positions[codes > 0], names = _distinct_names(table, codes[codes > 0])
    return positions, names


def _distinct_names(table: Table, codes: NDArray[Any]) -> tuple[NDArray[Any], list[str]]:
    """Find the different names. A name that is a list reads as the table's view shows it."""
    positions, texts = table.distinct(codes)
    if LIST_MARK not in "".join(texts):
        return positions, texts
    names: dict[str, int] = {}
    renumbered = [names.setdefault(plain_text(text) or "[]", len(names)) for text in texts]
    return np.array(renumbered, np.int32)[positions], list(names)


def set_apart(table: Table, positions: NDArray[Any], names: list[str]) -> tuple[NDArray[Any], list[str]]:
    """Give each row a name of its own, where `row_names` gave several the same."""
    is_named = positions >= 0
    named = positions[is_named]
    if len(names) == len(named):
        return positions, names
    repeated = (np.bincount(named)[named] > 1).tolist()
    example = quote(names[named[repeated.index(True)]])
    table.findings.note(f"Names that stand twice, such as {example}, were given their row's number.")
    own_names = [
        f"{names[position]} (row {row + 1})" if twice else names[position]
        for position, row, twice in zip(named.tolist(), table.rows[is_named].tolist(), repeated, strict=True)
    ]
    return np.where(is_named, np.cumsum(is_named, dtype=np.int32) - 1, -1), own_names


def names_of_rows(table: Table, mapping: Mapping, may_be_missing: bool = False) -> tuple[NDArray[Any], list[str]]:
    """Name the rows, apart if the options say so. In pairs, a name stands in many rows by design."""
    named = row_names(table, mapping.names, may_be_missing)
    if table.options.repeated_names == "apart" and mapping.layout != "pairs":
        return set_apart(table, *named)
    return named


def column_names(table: Table, columns: tuple[int, ...]) -> list[str]:
    """Name the columns by their headers, which must differ."""
    if table.header_row is None:
        return [str(number) for number in range(1, len(columns) + 1)]
    seen: dict[str, int] = {}
    for column in columns:
        name = table.headers[column]
        if not name or name in seen:
            if name:
                fault = f"{quote(name)} stands twice in the header"
            else:
                fault = "there is no name in the header"
            cause = f"At row {table.header_row}, column {table.columns[column] + 1}, {fault}."
            raise Invalid(cause, [table.leaving_out(column)], place=table.at_header(column))
        seen[name] = column
    return list(seen)


def rows_that_count(table: Table, mapping: Mapping) -> NDArray[np.bool_]:
    """Find the rows that count, by their marks and their distances."""
    counts = np.ones(len(table.rows), np.bool_)
    if "mark" in mapping.roles:
        counts = _marked_rows(table, mapping.roles["mark"])
    if table.options.skip_incomplete and mapping.layout == "pairs" and "cost" in mapping.roles:
        # Such as "on request". The set's other rows may have a cost, which then does not hold for this one.
        counts &= ~table.lacks(mapping.roles["cost"]) | (table.cells[:, mapping.roles["cost"]] == 0)
    column = mapping.roles.get("distance")
    if column is None:
        return counts
    if table.options.skip_incomplete:
        table = table.emptied(table.lacks(column), column)
    if not table.options.measures:
        raise Invalid(
            f"Say how far a set reaches, or what score is enough, for the numbers in {table.label(column)}.",
            advice="They need a `radius`, or a `threshold`.",
            mend_with=["radius", "threshold"],
            place=table.at(column=column),
        )
    values = table.numbers(column, "distance", missing=True)
    if table.options.radius is not None:
        _check_not_negative(table, column, values, "distance")
    table.findings.note(
        f"The {'scores' if table.options.radius is None else 'distances'} are in {table.label(column)}."
    )
    return counts & within_reach(values, table.options)


def row_amounts(table: Table, column: int, rows: NDArray[Any]) -> Floats:
    """Read the amounts of these rows."""
    options = table.options
    try:
        values = table.numbers(column, "amount")
    except Invalid as error:
        texts = table.distinct(table.cells[table.lacks(column), column])[1][:MOST_MARKS]
        if texts:
            error.choices += amount_choices("empty", missing=[*options.missing, *filter(None, texts)])
        raise
    values[np.bincount(rows, minlength=len(values)) == 0] = 0  # A row that makes no entry needs no amount.
    for kind, is_unclear in (("empty", np.isnan(values)), ("negative", values < 0)):
        meaning = getattr(options, f"{kind}_amount")
        if meaning is not None:
            values[is_unclear] = meaning
        elif len(unclear := np.flatnonzero(is_unclear)):
            if kind == "empty":
                fault = "missing"
            else:
                fault = f"negative, {values[unclear[0]]:g},"
            cause = f"The amount is {fault} at {table.place(unclear[0], column)}."
            raise Invalid(cause, amount_choices(kind), place=table.at(unclear[0], column))
    _check_not_negative(table, column, values, "amount")
    table.findings.note(f"The amounts are in {table.label(column)}.")
    return values[rows]


def _check_not_negative(table: Table, column: int, values: Floats, what: str) -> None:
    filled = np.nan_to_num(values, nan=0, posinf=np.inf)
    with table.locating(lambda row: (row, column)) as where:
        check_quantities(filled, what, lambda row: f"The cell at {where(row)}")


def _said_yes(table: Table, texts: list[str], columns: Sequence[int]) -> set[str]:
    """Find the marks of these columns that `yes_marks` means. With `no_marks`, refuse one that neither option has."""
    options = table.options
    marks = set(filter(None, texts))
    no = among(marks, options.no_marks)
    if options.yes_marks == ["*"]:
        return marks - no
    yes = among(marks, options.yes_marks)
    undecided = sorted(marks - yes - no)
    if undecided and options.no_marks:
        row, across = np.argwhere(table.cells[:, columns] == table.texts.index(undecided[0]))[0]
        where = table.place(row, columns[across])
        raise Ambiguous(
            f"It is not said what these marks mean: {listing(undecided)}. The first is at {where}.",
            [
                choice(saying(undecided, "yes"), yes_marks=[*options.yes_marks, *undecided]),
                choice(saying(undecided, "no"), no_marks=[*options.no_marks, *undecided]),
            ],
            "Add each mark to `yes_marks` or to `no_marks`.",
            place=table.at(row, columns[across]),
        )
    if not options.no_marks and len(undecided) <= MOST_MARKS:
        pinned = table.findings.reading.get("no_marks", [])
        table.findings.reading["no_marks"] = sorted({*pinned, *undecided}) or [EMPTY_CELL]
    return yes


def _marked_rows(table: Table, column: int) -> NDArray[np.bool_]:
    table.findings.note(f"A row counts only where {table.label(column)} says yes, or is above 0.")
    places, texts = table.distinct(table.cells[:, column])
    meanings = values_of_marks(table, (column,), texts, has_gaps="" in texts)
    with table.locating(lambda row: (row, column)) as where:
        return cell_values(table, places, texts, meanings, where) > 0


def values_of_marks(table: Table, columns: tuple[int, ...], texts: list[str], has_gaps: bool) -> dict[str, float]:
    """Give 1 or 0 for each text that is a mark, or empty."""
    if table.options.yes_marks:
        yes = _said_yes(table, texts, columns)
        return {text: float(text in yes) for text in texts}
    yes = meaning_yes(texts, has_gaps, table.findings, table.findings.doubt_data)
    return {text: float(text in yes) for text in ("", *filter(is_mark, texts))}


def cell_values(
    table: Table, places: NDArray[Any], texts: list[str], meanings: dict[str, float], where: Callable[[int], str]
) -> Floats:
    """Find the value of each cell, given as its place among the texts. A text without a meaning must be a number."""

    def describe(text: str) -> str:
        return f"The cell at {where(int(np.argmax(places == texts.index(text))))} is {quote(text)}"

    numbers = [text for text in texts if text not in meanings]
    unknown = [text for text in numbers if not is_number(text)]
    if unknown:
        cause = f"{describe(unknown[0])}, which is no number, and no mark such as x or yes."
        if table.options.amount_column == "cells" and not table.options.yes_marks:  # As marks, all would be 1.
            raise Invalid(cause)
        raise Invalid(cause, mark_choices(texts), "Give `yes_marks`.")
    decimal = table.options.decimal
    values = read_numbers(numbers, table.grid, decimal, table.findings, lambda index: describe(numbers[index]))
    meanings = meanings | dict(zip(numbers, values.tolist(), strict=True))
    return np.array([meanings[text] for text in texts])[places]
