"""Which column holds what."""

import re
from dataclasses import dataclass

import numpy as np

from service.errors import Invalid
from service.formats.tables import words
from service.formats.tables.costs import is_number
from service.formats.tables.sheet import Sheet

_INDEX_HEADER = re.compile(r"|index|unnamed: 0(\.\d)?|#", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    key: int  # Names the sets, unless the table is the other way round.
    cost: int | None
    others: list[int]


def find_columns(sheet: Sheet) -> Columns:
    columns = list(sheet.columns)
    key, element = sheet.named_column("set_column"), sheet.named_column("element_column")
    while columns[0] not in (key, element) and _is_row_index(sheet, columns):
        sheet.notes.append(f"Column {columns.pop(0) + 1} was skipped as a row index.")
    if key is None:
        key = _said_to_be(sheet, columns, "set")
    if key is None or key == element:
        spare = [column for column in columns if column != element]
        key = next((c for c in spare if not words.is_plain_cost(sheet.header(c))), columns[0])
    return columns_around(sheet, key, columns, element)


def rows_are_elements(sheet: Sheet, key: int) -> bool:
    return sheet.reading.transpose or (words.role(sheet.header(key)) == "element" and sheet.reading.set_column is None)


def columns_around(sheet: Sheet, key: int, columns: list[int], element: int | None = None) -> Columns:
    rest = [column for column in columns if column != key]
    cost = _cost_column(sheet, [column for column in rest if column != element])
    others = [column for column in rest if column != cost]
    for column in others[1:]:
        is_remark = sheet.header(column).casefold() in words.REMARK_WORDS and column != element
        if is_remark and not (sheet.texts(column) and only_marks(sheet, column)):
            sheet.notes.append(f"The table's {sheet.label(column)} was ignored.")
            others.remove(column)
    if not others or cost == key or (element is not None and element not in others):
        raise Invalid(
            f"The table needs a column of elements apart from {sheet.label(key)} and any costs. Is `delimiter` right?"
        )
    return Columns(key, cost, others)


def element_column(sheet: Sheet, columns: Columns) -> int | None:
    """The column of elements, where an option or a header says which it is."""
    named = sheet.named_column("element_column")
    return _said_to_be(sheet, columns.others, "element") if named is None else named


def is_numeric(sheet: Sheet, column: int) -> bool:
    texts = sheet.texts(column)
    return bool(texts) and all(map(is_number, texts))


def only_marks(sheet: Sheet, column: int) -> bool:
    return all(map(words.is_mark, sheet.texts(column)))


def _said_to_be(sheet: Sheet, columns: list[int], role: str) -> int | None:
    matches = [column for column in columns if words.role(sheet.header(column)) == role]
    return matches[0] if len(matches) == 1 else None


def _is_row_index(sheet: Sheet, columns: list[int]) -> bool:
    """What pandas and R write first: whole numbers under no name, before a table that is complete without them."""
    if not sheet.headers or not _INDEX_HEADER.fullmatch(sheet.header(columns[0])):
        return False
    rest = [
        column for column in columns[1:4] if not (words.names_cost(sheet.header(column)) and is_numeric(sheet, column))
    ]
    if len(rest) < 2 or not all(text.isdecimal() for text in sheet.texts(columns[0])):
        return False
    return (
        words.role(sheet.header(rest[0])) is not None
        or not only_marks(sheet, rest[0])
        or not only_marks(sheet, rest[1])
    )


def _cost_column(sheet: Sheet, columns: list[int]) -> int | None:
    if (sheet.reading.cost_column or "").casefold() == "none":
        return None
    if sheet.reading.transpose and not sheet.turned and sheet.reading.cost_column in sheet.texts(sheet.columns[0]):
        return None  # It names a row, which is a column once the matrix is turned.
    if (named := sheet.named_column("cost_column")) is not None:
        return named
    if not sheet.headers:
        return _headless_cost_column(sheet, columns)
    candidates = [column for column in columns if words.names_cost(sheet.header(column))]
    plain = [column for column in candidates if words.is_plain_cost(sheet.header(column))]
    if len(columns) == 1:
        return plain[0] if plain else None
    numeric = [column for column in candidates if any(map(is_number, sheet.texts(column)))]
    unmarked = [column for column in candidates if not only_marks(sheet, column)]
    # Costs that cannot be read, such as "12 kr", must end in an error and not in a column that is ignored.
    misspelt = [column for column in unmarked if sheet.header(column).casefold() in words.COST_WORDS]
    found = plain or [column for column in numeric if column in unmarked] or numeric or misspelt
    if len(found) > 1:
        raise Invalid(f"The costs may be in {' or '.join(map(sheet.label, found[:5]))}. Say which with `cost_column`.")
    if found and not plain and only_marks(sheet, found[0]) and all(only_marks(sheet, c) for c in columns[:20]):
        if sheet.header(found[0]).casefold() not in words.COST_WORDS:
            return None
        raise Invalid(
            f"The ones and zeros in {sheet.label(found[0])} may be costs, or mark an element. "
            "Name that column with `cost_column`, or pass cost_column=none."
        )
    return found[0] if found else None


def _headless_cost_column(sheet: Sheet, columns: list[int]) -> int | None:
    """Without a header, costs are the one column of numbers beside a column of names."""
    if len(columns) != 2 or sheet.reading.layout == "matrix":
        return None
    numeric = [column for column in columns if is_numeric(sheet, column)]
    if len(numeric) != 1 or any(only_marks(sheet, column) for column in np.setdiff1d(columns, numeric).tolist()):
        return None
    return numeric[0]
