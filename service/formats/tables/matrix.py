"""A row for each set, a column for each element, and a mark where the set covers the element."""

from collections import Counter

import numpy as np

from service.errors import Invalid, quote
from service.formats.tables import words
from service.formats.tables.columns import Columns, columns_around, rows_are_elements
from service.formats.tables.costs import set_costs
from service.formats.tables.grid import Grid
from service.formats.tables.header import check_header
from service.formats.tables.sheet import Sheet
from service.model.instance import Instance, Names

NOT_A_MARK, MARKED_NO, MARKED_YES = 0, 1, 2


def mark_kinds(sheet: Sheet, columns: Columns) -> tuple[Grid, np.ndarray]:
    """The cells that a matrix would hold marks in, and what each says."""
    cells = sheet.body.where(np.isin(sheet.body.column, columns.others))
    positions, texts = cells.number(cells.code)
    folded = map(str.casefold, texts)
    kinds = [MARKED_YES if text in words.YES else MARKED_NO if text in words.NO else NOT_A_MARK for text in folded]
    return cells, np.array(kinds, np.int8)[positions]


def read_matrix(sheet: Sheet, columns: Columns) -> Instance:
    check_header(sheet, [columns.key], columns.others, marked=True)
    if rows_are_elements(sheet, columns.key):
        sheet, columns = _turn(sheet, columns)
    cells, kinds = mark_kinds(sheet, columns)
    if not kinds.all():
        wrong = kinds.argmin()
        place = sheet.place(np.searchsorted(sheet.rows, cells.row[wrong]), int(cells.column[wrong]))
        raise Invalid(
            f"The cell at {place} holds {quote(cells.texts[cells.code[wrong]])}, but a matrix is marked 1/0, x, yes/no "
            "or true/false. If these are costs, name them with `cost_column`; if this is no matrix, pass `layout`."
        )
    sets, set_names = _set_names(sheet, columns)
    covers = cells.where(kinds == MARKED_YES)
    holders, elements = sets[np.searchsorted(sheet.rows, covers.row)], np.searchsorted(columns.others, covers.column)
    cost = set_costs(sheet, columns.cost, sets, set_names)
    along, across = ("column", "row") if sheet.turned else ("row", "column")
    priced = "" if columns.cost is None else f", and {sheet.label(columns.cost)} holds the costs"
    sheet.notes.append(f"Read as a matrix: each {along} is a set, each {across} an element{priced}.")
    return Instance.from_entries(holders, elements, cost, set_names, _element_names(sheet, columns))


def _set_names(sheet: Sheet, columns: Columns) -> tuple[np.ndarray, list[str]]:
    sets, names = sheet.names(columns.key, "set")
    if len(names) < len(sets):
        again = int(np.argmax(sets != np.arange(len(sets))))
        raise Invalid(
            f"Set {quote(names[sets[again]])} stands twice in the matrix: "
            f"at {sheet.line(sets[again])} and {sheet.line(again)}."
        )
    return sets, names


def _element_names(sheet: Sheet, columns: Columns) -> Names:
    if not sheet.headers:
        return [str(number) for number in range(1, len(columns.others) + 1)]
    if unnamed := [column for column in columns.others if column not in sheet.headers]:
        raise Invalid(f"There are marks in {sheet.label(unnamed[0])}, but no name of an element above or beside them.")
    names = [sheet.headers[column] for column in columns.others]
    if len(set(names)) < len(names):
        raise Invalid(f"Element {quote(Counter(names).most_common(1)[0][0])} stands twice in the matrix.")
    return names


def _turn(sheet: Sheet, columns: Columns) -> tuple[Sheet, Columns]:
    """The same matrix with the sets in its rows. The header becomes the column of names."""
    if columns.cost is not None:
        raise Invalid(
            f"The rows of this matrix are elements, so {sheet.label(columns.cost)} cannot hold the costs of sets. "
            "Put them in a row."
        )
    sheet.names(columns.key, "element")
    names = [sheet.header(column) if sheet.headers else str(n) for n, column in enumerate(columns.others, 1)]
    named = [(column, name) for column, name in zip(columns.others, names, strict=True) if name]
    if len({name for _, name in named}) < len(named):
        raise Invalid(
            f"Set {quote(Counter(name for _, name in named).most_common(1)[0][0])} stands twice in the header."
        )
    cells = sheet.body.where(np.isin(sheet.body.column, columns.others)).transposed()
    key = sheet.header_row if sheet.header_row is not None else int(sheet.rows[-1]) + 1
    body = Grid(
        np.concatenate([cells.row, np.array([column for column, _ in named], np.int32)]),
        np.concatenate([cells.column, np.full(len(named), key, np.int32)]),
        np.concatenate([cells.code, len(cells.texts) + np.arange(len(named), dtype=np.int32)]),
        cells.texts + [name for _, name in named],
    )
    headers = sheet.body.transposed().row_texts(columns.key) | {key: "set"}
    turned = Sheet(body, headers, columns.key, sheet.reading, sheet.point_is_usual, sheet.notes, turned=True)
    return turned, columns_around(turned, key, turned.columns)
