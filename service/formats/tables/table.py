"""Decide which layout a Grid has, and read it."""

import unicodedata
from dataclasses import replace

from service.errors import Invalid, quote
from service.formats.checks import check_sizes
from service.formats.tables import words
from service.formats.tables.columns import Columns, element_column, find_columns
from service.formats.tables.grid import Grid
from service.formats.tables.header import split_header
from service.formats.tables.matrix import mark_kinds, read_matrix
from service.formats.tables.pairs import read_pairs_or_lists
from service.formats.tables.sheet import Sheet
from service.formats.tables.stray_rows import drop_repeated_headers, drop_total_row
from service.model.instance import Instance, Names
from service.runtime.settings import Settings
from service.schemas.options import Reading

MOST_NAMES_COMPARED = 20_000


def read_table(grid: Grid, reading: Reading, point_is_usual: bool, settings: Settings) -> Instance:
    check_sizes(settings, elements=int(grid.column.max(initial=0)) - 2, subject="A row has cells for")
    sheet = drop_total_row(drop_repeated_headers(split_header(grid, reading, point_is_usual)))
    if sheet.header_row is not None:
        sheet.notes.append(f"Row {sheet.header_row + 1} was read as the header.")
    columns = find_columns(sheet)
    instance = (
        read_matrix(sheet, columns) if _is_matrix(sheet, columns) else read_pairs_or_lists(sheet, columns, settings)
    )
    summary = instance.summary()
    check_sizes(settings, sets=summary.sets, elements=summary.elements, entries=summary.entries)
    return replace(
        instance, notes=sheet.notes + _look_alikes(instance.set_names) + _look_alikes(instance.element_names)
    )


def _look_alikes(names: Names) -> list[str]:
    """Names stay as typed, but two that differ only in case or in Unicode form may be a slip."""
    first: dict[str, str] = {}
    for name in map(str, names[:MOST_NAMES_COMPARED]):
        if (other := first.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)) != name:
            return [f"{quote(other)} and {quote(name)} look alike, but are different names."]
    return []


def _is_matrix(sheet: Sheet, columns: Columns) -> bool:
    if sheet.reading.layout or sheet.reading.separator:
        return sheet.reading.layout == "matrix"
    if element_column(sheet, columns) is not None:
        return False
    if len(columns.others) > 1:  # Mostly marks is enough: the reader then names the cell that is none.
        kinds = mark_kinds(sheet, columns)[1]
        return len(columns.others) > 20 or 2 * int((kinds > 0).sum()) >= len(kinds)
    cells = sheet.texts(columns.others[0])
    if not cells or not all(map(words.is_mark, cells)) or len(sheet.texts(columns.key)) < len(sheet.rows):
        return False
    if words.is_plural(sheet.header(columns.others[0])):
        return False
    raise Invalid(
        f"The cells in {sheet.label(columns.others[0])} may be marks for one element, or the names of elements. "
        "Say which with layout=matrix or layout=pairs."
    )
