"""Refuse a first row that looks like the rows under it, unless the client has said what it is."""

import re

from service.errors import Invalid, choice, listing
from service.formats.tables import words
from service.formats.tables.casting import Roles
from service.formats.tables.marks import is_mark, is_value
from service.formats.tables.numbers import is_number
from service.formats.tables.profile import Column
from service.formats.tables.table import Table


def check_header(table: Table, roles: Roles) -> None:
    options, names = table.options, [column for column in (roles.key, *roles.members[:2]) if column]
    if options.header is not None or options.header_row or table.header_row is None or table.grid.is_bare:
        return
    if (
        any(words.role(column.header) for column in names)
        or roles.layout == "points"
        or words.header_words(dict(enumerate(table.headers))) > 1
    ):
        return
    if roles.layout == "matrix":
        like_data = _like_marks(roles.key.header if roles.key else "", [column.header for column in roles.members])
    else:
        figures = [column.header for column in (*roles.ignored, roles.cost, roles.value) if column]
        numbered = (
            roles.layout == "spread"
            and [c.header for c in roles.members[:2]] in (["0", "1"], ["1", "2"])
            and not roles.members[0].is_numbers
        )
        like_data = any(is_number(text) or (is_mark(text) and len(text) > 1) for text in figures) or any(
            map(_like_its_column, names[:1] if numbered else names)
        )
    if like_data:
        raise Invalid(
            f"Row {table.header_row + 1} ({listing(list(filter(None, table.headers)))}) looks like data, "
            "not like a header. "
            "Pass header=false if it is data, or header=true if it is a header.",
            [choice("It is data: the table has no header.", header=False), choice("It is the header.", header=True)],
        )


def _like_marks(corner: str, cells: list[str]) -> bool:
    """Marks and gaps alone. Two headers are excused: the 0 and 1 of pandas, and different letters such as x and y."""
    if not all(is_mark(cell) for cell in cells if cell) or (not corner and cells == ["0", "1"]):
        return 2 * sum(map(is_mark, cells)) > len(cells) > len(set(cells)) and all(is_value(c) for c in cells if c)
    letters = {cell for cell in cells if len(cell) == 1 and cell.isalpha()}
    return len(letters) < max(2, len(cells))


def _like_its_column(column: Column) -> bool:
    """The cell returns further down, if only within a list or with other digits, as R1 does above R2."""

    def shapes(cells: list[str]) -> set[str]:
        pieces = (piece.strip(" '\"[](){}") for cell in cells for piece in re.split("[,;|\n、]", cell))
        return {re.sub(r"\d+", "0", piece) for piece in pieces} - {""}

    return column.stands_below or not shapes([column.header]).isdisjoint(shapes(column.texts))
