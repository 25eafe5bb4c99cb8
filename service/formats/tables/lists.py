"""Tell a cell that lists elements from one that names a single element, and split the first kind."""

import re
from collections import Counter

from service.errors import Invalid, quote
from service.formats.tables import words
from service.formats.tables.grid import PADDING
from service.formats.tables.sheet import Sheet

PUNCTUATION = ",;|"
SEPARATOR_NAMES = {"space": " ", "comma": ",", "semicolon": ";", "tab": "\t"}

_BRACKETED = re.compile(r"\[.*\]|\{.*\}", re.DOTALL)  # As pandas writes a column of lists.
_BRACKETED_ITEM = re.compile(r"""'([^']*)'|"([^"]*)"|([^,\s][^,]*)""")


def find_separator(sheet: Sheet, column: int, cells: list[str], keys_repeat: bool) -> str | None:
    """What stands between the elements in a cell; None when each cell is one element."""
    reading = sheet.reading
    if reading.layout == "pairs":
        return None
    if reading.separator:
        return SEPARATOR_NAMES.get(reading.separator, reading.separator)
    joined = "\0".join(cells)
    present = [mark for mark in PUNCTUATION if mark in joined]
    if cells and not keys_repeat and all(map(_BRACKETED.fullmatch, cells)):
        return "[]"
    separator = next((mark for mark in (*present, "\n", " ") if mark in joined), None)
    if separator is None:
        return "," if reading.layout else None
    if reading.layout is None and not _are_lists(sheet, column, cells, separator, keys_repeat):
        return None
    if len(present) > 1:
        raise Invalid(
            f"The lists in {sheet.label(column)} hold both {quote(present[0])} and {quote(present[1])}. "
            "Say which separates elements with `separator`."
        )
    return separator


def _are_lists(sheet: Sheet, column: int, cells: list[str], separator: str, keys_repeat: bool) -> bool:
    """Lists have one row for each set, a plural header, and pieces that return in other cells."""
    header = sheet.header(column)
    plural = words.is_plural(header)
    said_singular = words.role(header) is not None and not plural
    if keys_repeat and (said_singular or separator == " "):
        return False
    pieces = Counter(piece for cell in cells for piece in set(split(cell, separator)))
    shared = max(pieces.values(), default=0) > 1
    if keys_repeat or (separator == " " and not plural) or said_singular:
        if not shared and not plural and (keys_repeat or separator == " "):
            return False
    elif separator != " " or shared:
        return True
    example = next(cell for cell in cells if separator in cell)
    raise Invalid(
        f"In {sheet.label(column)}, {quote(example)} may be one element or a list of several. "
        "Say which with layout=pairs or layout=lists."
    )


def split(cell: str, separator: str) -> list[str]:
    if separator == "[]":
        pieces = ["".join(groups) for groups in _BRACKETED_ITEM.findall(cell[1:-1])]
    else:
        pieces = cell.replace("\n", separator).split(separator)
    return [name for piece in pieces if (name := piece.strip(PADDING))]
