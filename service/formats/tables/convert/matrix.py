"""A row for each set and a column for each element, with marks or numbers in the cells; or values to tell apart."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, quote
from service.formats.cells import AS_AMOUNTS, AS_COUNTS, covering
from service.formats.checks import check_sizes
from service.formats.names import Codes, new_positions
from service.formats.tables.cells.marks import mark_choices, may_say_yes
from service.formats.tables.convert.entries import (
    JOIN,
    KEEP_APART,
    Axis,
    assemble,
    cell_values,
    column_names,
    names_of_rows,
    rows_that_count,
    values_of_marks,
)
from service.formats.tables.find.table import NO_NUMBER, Table
from service.formats.tables.mapping import Mapping
from service.model.instance import NO_IDS, Floats, Instance
from service.runtime.settings import Settings


def build_matrix(table: Table, mapping: Mapping, margin: Table | None) -> Instance:
    block = table.cells[:, mapping.members]
    name_of_row, names = names_of_rows(table, mapping)
    _check_repeated_rows(table, mapping, name_of_row, names)
    rows, across = block.nonzero()

    def cell_of(index: int) -> tuple[int, int]:
        return rows[index], mapping.members[across[index]]

    places, texts = table.distinct(block[rows, across])
    meanings = _meanings(table, mapping.members, texts, has_gaps=len(rows) < block.size)
    with table.locating(cell_of) as place:
        values = cell_values(table, places, texts, meanings, place)
    with table.locating(cell_of) as place:
        covers, amounts = covering(values, block.shape, table.options, table.findings, place)
    if table.options.guess and not (table.options.measures or table.options.amount_column):
        _doubt_a_code(table, values)
        if len(texts) > 1 and np.count_nonzero(values) == block.size and not table.options.yes_marks:
            detail = "No cell says no, so every set would cover everything."
            table.findings.doubt(detail, [*mark_choices(texts), AS_AMOUNTS], AS_COUNTS)
    kept = covers & rows_that_count(table, mapping)[rows]
    if amounts is not None:
        amounts = amounts[kept[covers]]

    sets, elements = mapping.as_sets_and_elements("row", "column")
    table.findings.note(f"Read as a matrix: each {sets} is a set, each {elements} an element.")
    by_row = Axis(names, name_of_row[rows[kept]], name_of_row, table)
    return assemble(mapping, by_row, _by_column(table, mapping, margin, across[kept]), amounts)


def _doubt_a_code(table: Table, values: Floats) -> None:
    """Ask about 99, 999 and so on, where that has more digits than any other number. Surveys write it for unknown."""
    largest = values.max(initial=0)
    code = f"{largest:.0f}"
    if re.fullmatch("99+", code) and code in table.texts and not ((values < largest) & (values * 10 > largest)).any():
        as_empty = choice("It stands for an empty cell.", missing=[*table.options.missing, code])
        detail = f"{code} may be a code for an unknown value."
        table.findings.doubt(detail, [as_empty], AS_COUNTS, place=table.at_text(code))


def build_tell_apart(table: Table, mapping: Mapping, margin: Table | None, settings: Settings) -> Instance:
    """Build the instance that tells things apart.

    The elements are the pairs of things. A set covers a pair if it has a value for both, and the two differ.
    """
    name_of_row, names = names_of_rows(table, mapping)
    if len(names) < len(name_of_row):
        again = np.setdiff1d(np.arange(len(name_of_row)), np.unique(name_of_row, return_index=True)[1])[0]
        cause = f"{quote(names[name_of_row[again]])} stands a second time at {table.line(again)}."
        raise Invalid(cause, [KEEP_APART], place=table.at(again, mapping.names))
    values = _comparable(table, table.cells[:, mapping.members])
    by_row = Axis(names, NO_IDS, name_of_row, table)
    by_column = _by_column(table, mapping, margin, NO_IDS)
    _, things = mapping.as_sets_and_elements(by_row.names, by_column.names)
    check_sizes(settings, elements=len(things) * (len(things) - 1) // 2, subject="With its pairs, the table has")
    one, other = np.triu_indices(len(things), 1)
    pairs = [f"{things[i]} vs {things[j]}" for i, j in zip(one.tolist(), other.tolist(), strict=True)]

    members = []
    start = [0]
    for own in np.ascontiguousarray(values.T if mapping.transposed else values):
        first = own[one]
        second = own[other]
        members.append(np.flatnonzero((first != second) & (first > 0) & (second > 0)).astype(np.uint32))
        start.append(start[-1] + len(members[-1]))
        check_sizes(settings, entries=start[-1], subject="With its pairs, the table has at least")

    table.findings.note(f"The elements are the pairs of {len(things):,} things, which a set tells apart.")
    if mapping.transposed:
        empty = assemble(mapping, Axis(pairs, NO_IDS, table=table), by_column)
    else:
        empty = assemble(mapping, by_row, Axis(pairs, NO_IDS))
    return replace(empty, set_start=np.array(start, np.uint32), set_elements=np.concatenate(members))


def _comparable(table: Table, block: Codes) -> Codes:
    """Give the same number to cells that say the same, as 1 and 1.0 do, and 0 to an empty one."""
    places, texts = table.distinct(block.ravel())
    numbers = new_positions()
    numbers[""]
    plain = [numbers[re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)] for text in texts]
    return np.array(plain, np.int32)[places].reshape(block.shape)


def _by_column(table: Table, mapping: Mapping, margin: Table | None, of_entry: NDArray[Any]) -> Axis:
    """Make the columns one side of the instance. The margin has a row for each column of the table."""
    of_margin_row = np.full(len(table.headers), -1)
    of_margin_row[list(mapping.members)] = np.arange(len(mapping.members))
    return Axis(column_names(table, mapping.members), of_entry, of_margin_row, margin)


def _check_repeated_rows(table: Table, mapping: Mapping, name_of_row: Codes, names: list[str]) -> None:
    if len(names) == len(name_of_row) or table.options.repeated_names == "join":
        return
    block = table.cells[:, mapping.members]
    first = np.unique(name_of_row, return_index=True)[1][name_of_row]
    differing = np.flatnonzero((block[first] != block).any(axis=1))
    if not len(differing) or _is_one_hot(table, block, name_of_row):
        return
    again = differing[0]
    raise Invalid(
        f"{quote(names[name_of_row[again]])} stands twice in the matrix: "
        f"at {table.line(first[again])} and {table.line(again)}.",
        [JOIN, KEEP_APART],
        place=table.at(again, mapping.names),
    )


def _is_one_hot(table: Table, block: Codes, name_of_row: Codes) -> bool:
    """Whether these are pairs with a column for each element, as pandas.get_dummies makes them."""
    places, texts = table.distinct(block.ravel())
    says_yes = np.array([may_say_yes(text) for text in texts])[places].reshape(block.shape)
    is_meant = table.options.layout == "matrix" or np.count_nonzero(np.bincount(name_of_row) > 1) > 1
    return bool(is_meant and (says_yes.sum(axis=1) == 1).all())


def _meanings(table: Table, columns: tuple[int, ...], texts: list[str], has_gaps: bool) -> dict[str, float]:
    """Find the value of each text that is not to be read as a number."""
    if not table.options.measures:
        return values_of_marks(table, columns, texts, has_gaps)
    # Here 1 and 0 are no marks, and a cell without a number covers nothing.
    out_of_reach = np.inf if table.options.threshold is None else -np.inf
    return {text: out_of_reach for text in texts if text.casefold() in NO_NUMBER}
