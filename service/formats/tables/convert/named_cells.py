"""The layouts whose cells name the elements: pairs, lists, spread, and columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, quote
from service.formats.checks import check_sizes
from service.formats.names import Codes, split_all
from service.formats.tables.cells import lists
from service.formats.tables.cells.marks import NO, spelling
from service.formats.tables.convert.entries import (
    Axis,
    assemble,
    column_names,
    names_of_rows,
    row_amounts,
    rows_that_count,
)
from service.formats.tables.find.profile import SAMPLE_TEXTS
from service.formats.tables.find.table import Table
from service.formats.tables.grid import LIST_MARK, first_seen
from service.formats.tables.mapping import ATTRIBUTES, Mapping
from service.model.instance import NO_IDS, Instance, stretches
from service.runtime.settings import Settings

JOINER = ":"  # Between the parts of an element that takes several columns.


def build_rows(table: Table, mapping: Mapping, settings: Settings) -> Instance:
    if table.options.measures and "distance" not in mapping.roles:
        raise Invalid(
            "A radius or a threshold needs coordinates, a matrix, or a column of distances.",
            advice="Name that with `distance_column`.",
            mend_with=["distance_column", "radius" if table.options.threshold is None else "threshold"],
            place=table.at(),
        )
    rows, cells, texts = _filled_cells(table, mapping)
    if not table.cells[:, mapping.members[0]].all():
        _check_rows_without_members(table, mapping, rows)
    separator = mapping.separator
    if LIST_MARK in "".join(texts):
        separator = LIST_MARK
    name_of_row, names = names_of_rows(table, mapping, may_be_missing=True)
    member_of_row: NDArray[Any] = NO_IDS
    if not separator and (len(mapping.members) == 1 or mapping.joins_members):
        member_of_row = np.full(len(table.rows), -1, np.int32)
        member_of_row[rows] = cells

    is_kept = (rows_that_count(table, mapping) & (name_of_row >= 0))[rows]
    rows = rows[is_kept].astype(np.int32, copy=False)
    cells = cells[is_kept]
    if separator:
        sizes, cells, texts = _split(cells, texts, separator, table, settings)
        rows = np.repeat(rows, sizes)
    amounts = None
    if "amount" in mapping.roles:
        amounts = row_amounts(table, mapping.roles["amount"], rows)
    owners = name_of_row[rows]
    del rows, is_kept  # They are large, and assembling needs the memory.

    _note_the_reading(table, mapping)
    members = Axis(texts, cells, member_of_row, table)
    return assemble(mapping, Axis(names, owners, name_of_row, table), members, amounts)


def _check_rows_without_members(table: Table, mapping: Mapping, filled: NDArray[Any]) -> None:
    """Refuse such a row if its other cells would be lost. Ask where the name above it may have been meant."""
    member = mapping.members[0]
    if not len(filled):
        raise Invalid(f"No set covers anything, as {table.label(member)} is empty.", place=table.at(column=member))
    is_blank = table.is_blank(member)
    is_blank[filled] = False
    fill_down = []
    if mapping.layout == "pairs" and mapping.names is not None and not mapping.joins_members and not is_blank[0]:
        swapped = {"set_column": table.reference(member), "element_column": table.reference(mapping.names)}
        label = "An empty cell repeats the name above it."
        fill_down = [choice(label, fill_down=True, transpose=not mapping.transposed, **swapped)]
        names = table.cells[:, mapping.names]
        is_odd = is_blank & (mapping.transposed | np.isin(names, names[filled]))
        if is_odd.any() and table.options.fill_down is None:
            detail = f"The cell at {table.place(is_odd.argmax(), member)} is empty."
            as_empty = choice("Such a row says nothing.", fill_down=False)
            table.findings.doubt(detail, fill_down, as_empty, place=table.at(is_odd.argmax(), member))

    of_members = ("amount", "distance", *ATTRIBUTES["sets" if mapping.transposed else "elements"])
    for column in (column for role, column in mapping.roles.items() if role in of_members):
        for row in np.flatnonzero(is_blank & (table.cells[:, column] > 0)).tolist():
            if spelling(table.text(row, column)) not in NO:
                cause = f"The name is missing at {table.place(row, member)}, though {table.label(column)} is filled."
                raise Invalid(cause, fill_down, place=table.at(row, member))


def build_columns(table: Table, mapping: Mapping) -> Instance:
    block = table.cells[:, mapping.members].T
    cells, texts = table.distinct(block[block != 0])
    table.findings.note("Read as columns: each is a set, with its elements under its name.")
    columns = Axis(column_names(table, mapping.members), block.nonzero()[0], table=table)
    return assemble(mapping, columns, Axis(texts, cells))


def _filled_cells(table: Table, mapping: Mapping) -> tuple[NDArray[Any], Codes, list[str]]:
    """Find the row of each filled cell, the position of its text, and the texts."""
    first = table.cells[:, mapping.members[0]]
    if len(mapping.members) == 1 and first.all():
        return np.arange(len(first), dtype=np.int32), *table.distinct(first)
    block = table.cells[:, mapping.members]
    if not mapping.joins_members:
        return block.nonzero()[0], *table.distinct(block[block != 0])

    rows = np.flatnonzero(block.any(axis=1))
    cells, texts = table.distinct(block[rows, 0])
    for codes in block[rows, 1:].T:
        places, parts = table.distinct(codes)
        pairs, inverse = np.unique(cells.astype(np.int64) * len(parts) + places, return_inverse=True)
        joined = [[texts[pair // len(parts)], parts[pair % len(parts)]] for pair in pairs.tolist()]
        names = [JOINER.join(pair) for pair in joined]
        if len(set(names)) < len(names):  # The parts hold the joiner themselves.
            names = list(map(repr, joined))
        cells, texts = first_seen(inverse.astype(np.int32), names)
    return rows, cells, texts


def _split(
    cells: Codes, texts: list[str], separator: str, table: Table, settings: Settings
) -> tuple[NDArray[np.int64], Codes, list[str]]:
    """Split the cells. Return how many pieces each has, the position of every piece, and their names."""
    missing = set(table.options.missing)
    has_bullets = any(lists.without_bullets(text) != text for text in texts[:SAMPLE_TEXTS]) and separator == "\n"
    if separator in lists.STYLES or missing or has_bullets:
        pieces = ([piece for piece in _pieces(text, separator, table) if piece not in missing] for text in texts)
        sizes, positions, names = split_all(map(LIST_MARK.join, pieces), LIST_MARK, settings)
    else:
        sizes, positions, names = split_all(texts, separator, settings)
    check_sizes(settings, entries=int(sizes[cells].sum()))
    each_once_in_order = len(cells) == len(sizes) and bool((cells[1:] > cells[:-1]).all())
    if not each_once_in_order:
        positions = positions[stretches((np.cumsum(sizes) - sizes)[cells], sizes[cells])]
    return sizes[cells], positions, names


def _pieces(text: str, separator: str, table: Table) -> list[str]:
    try:
        return lists.split(text, separator)
    except Invalid as error:
        if text in table.texts:  # It does not where several columns were joined.
            error.place = table.at_text(text)
        raise


def _note_the_reading(table: Table, mapping: Mapping) -> None:
    style = str(mapping.layout)
    if mapping.separator and mapping.separator not in lists.STYLES:
        style += f", split at {quote(mapping.separator)}"
    rows = "each row"
    if mapping.names is not None:
        rows = table.label(mapping.names)
    members = " and ".join(map(table.label, mapping.members))
    if len(mapping.members) > 2:
        members = f"{len(mapping.members):,} columns from {table.label(mapping.members[0])} on"
    sets, elements = mapping.as_sets_and_elements(rows, members)
    table.findings.note(f"Read as {style}: the sets are in {sets}, and the elements in {elements}.")
