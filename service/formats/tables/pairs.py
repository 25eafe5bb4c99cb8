"""Tables with a column of sets and a column of elements: pairs, or lists where a cell holds several."""

from collections import defaultdict
from itertools import count

import numpy as np

from service.errors import Invalid, quote
from service.formats.checks import check_sizes
from service.formats.tables import words
from service.formats.tables.columns import Columns, element_column, is_numeric, only_marks, rows_are_elements
from service.formats.tables.costs import set_costs
from service.formats.tables.grid import Codes
from service.formats.tables.header import check_header
from service.formats.tables.lists import find_separator, split
from service.formats.tables.sheet import Sheet
from service.model.instance import Instance, stretches
from service.runtime.settings import Settings


def read_pairs_or_lists(sheet: Sheet, columns: Columns, settings: Settings) -> Instance:
    key, listed = columns.key, element_column(sheet, columns)
    said = listed is not None
    listed = columns.others[0] if listed is None else listed
    extras = [column for column in columns.others if column != listed]
    check_header(sheet, [key, listed], extras, marked=False)
    _check_extras(sheet, columns, extras, said)
    swapped = rows_are_elements(sheet, key)
    if listed < key and words.role(sheet.header(key)) == "set" and words.is_plural(sheet.header(key)):
        key, listed, swapped = listed, key, True  # "element,sets": the lists are of sets.
    keys, key_names = sheet.names(key, "element" if swapped else "set")
    codes = sheet.codes(listed)
    rows = np.flatnonzero(codes)
    cells, cell_texts = sheet.body.number(codes[rows])
    separator = find_separator(sheet, listed, cell_texts, _repeats(keys[rows], cells))
    owners, members, member_names = keys[rows], cells, cell_texts
    if separator:
        owners, members, member_names = _expand(owners, cells, cell_texts, separator, settings)
    sheet.notes.append(_describe(sheet, *((listed, key) if swapped else (key, listed)), columns.cost, separator))
    if not swapped:
        return Instance.from_entries(
            owners, members, set_costs(sheet, columns.cost, keys, key_names), key_names, member_names
        )
    cost = np.ones(len(member_names))
    if columns.cost is not None:
        if separator:
            raise Invalid(
                f"Each row lists several sets, so {sheet.label(columns.cost)} cannot hold their costs. "
                "Pass cost_column=none."
            )
        cost = set_costs(sheet, columns.cost, *sheet.names(listed, "set"))
    return Instance.from_entries(members, owners, cost, member_names, key_names)


def _repeats(keys: Codes, cells: Codes) -> bool:
    """Whether a key has rows with different cells. A row that was merely pasted twice says nothing."""
    some_cell = np.zeros(int(keys.max(initial=0)) + 1, np.int32)
    some_cell[keys] = cells
    return bool((some_cell[keys] != cells).any())


def _check_extras(sheet: Sheet, columns: Columns, extras: list[int], elements_are_named: bool) -> None:
    """Further columns are ignored only where they cannot be elements or costs."""
    for column in extras:
        if len(rows := np.flatnonzero(sheet.codes(column))):
            if sheet.headers and column not in sheet.headers:
                raise Invalid(
                    f"The cell at {sheet.place(rows[0], column)} is under no header. "
                    "Put a list of elements, or a cost with a decimal comma, in quotation marks."
                )
            says_no = only_marks(sheet, column) and not words.NO.isdisjoint(map(str.casefold, sheet.texts(column)))
            if says_no and not is_numeric(sheet, column) and sheet.reading.element_column is None:
                raise Invalid(
                    f"The marks in {sheet.label(column)} may say that some rows are not memberships. "
                    "Remove those rows, or name the elements with `element_column` to count every row."
                )
            may_be_cost = columns.cost is None and sheet.reading.cost_column is None and is_numeric(sheet, column)
            if may_be_cost and (elements_are_named or not is_numeric(sheet, columns.others[0])):
                raise Invalid(
                    f"The numbers in {sheet.label(column)} may be costs. Name that column with `cost_column`, or "
                    "pass cost_column=none."
                )
            if not elements_are_named and not (sheet.reading.cost_column and is_numeric(sheet, column)):
                raise Invalid(
                    f"The elements may be in {sheet.label(columns.others[0])} or in {sheet.label(column)}. "
                    "Say which with `element_column`, name the costs with `cost_column`, or pass `layout`."
                )
        sheet.notes.append(f"The table's {sheet.label(column)} was ignored.")


def _expand(
    owners: Codes, cells: Codes, texts: list[str], separator: str, settings: Settings
) -> tuple[Codes, Codes, list[str]]:
    """One entry for each piece of each cell."""
    position: dict[str, int] = defaultdict(count().__next__)
    pieces: list[int] = []
    sizes = np.zeros(len(texts), np.int64)
    for index, text in enumerate(texts):
        check_sizes(
            settings,
            entries=len(pieces) + text.count(separator),
            elements=len(position),
            subject="The lists have at least",
        )
        names = split(text, separator)
        sizes[index] = len(names)
        pieces += map(position.__getitem__, names)
    first, row_sizes = (np.cumsum(sizes) - sizes)[cells], sizes[cells]
    check_sizes(settings, entries=int(row_sizes.sum()))
    places = stretches(first, row_sizes)
    return np.repeat(owners, row_sizes), np.array(pieces, np.int32)[places], list(position)


def _describe(sheet: Sheet, sets: int, elements: int, cost: int | None, separator: str | None) -> str:
    layout = "pairs" if separator is None else "lists" if separator == "[]" else f"lists, split at {quote(separator)}"
    priced = "" if cost is None else f", {sheet.label(cost)} the costs"
    return f"Read as {layout}: {sheet.label(sets)} holds the sets, {sheet.label(elements)} the elements{priced}."
