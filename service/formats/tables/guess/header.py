"""Ask about a first row that looks like the rows under it."""

import re
from itertools import pairwise

from service.errors import Ambiguous, choice, listing
from service.formats.tables.cells.marks import is_mark, is_value
from service.formats.tables.cells.numbers import is_number
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.stray_rows import is_header_settled
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.guess.draft import having
from service.formats.tables.mapping import Mapping


def check_header(profile: Profile, mapping: Mapping) -> None:
    """Ask whether the first row is data, unless the options or its words settle that."""
    table = profile.table
    if mapping.layout == "points" or is_header_settled(table) or not _is_like_data(profile, mapping):
        return
    as_data = [choice("It is data.", header=False)]
    names = profile.get(mapping.names)
    if mapping.layout == "matrix" and names and names.is_numbers and _is_like_numbers(profile, mapping):
        as_data.insert(0, choice("It is data, and so is the first column.", header=False, row_names=False))
    if mapping.layout == "pairs":
        as_data.append(choice("It is data, and the elements come first.", header=False, transpose=True))
    as_header = choice("It is the header.", header=True)
    detail = f"Row {table.header_row} ({listing(list(filter(None, table.headers))[:3])}) may be data."
    table.findings.doubt(detail, as_data, as_header, place=table.at_header())
    remedy = "Pass header=false if it is data, or header=true if it is a header."
    # This refusal comes before any other.
    table.findings.refusal = Ambiguous(detail, [*as_data, as_header], remedy, place=table.at_header())


def _is_like_data(profile: Profile, mapping: Mapping) -> bool:
    if mapping.layout == "matrix":
        return _is_like_numbers(profile, mapping) or _is_like_marks(profile, mapping)
    return _is_like_names(profile, mapping)


def _is_like_numbers(profile: Profile, mapping: Mapping) -> bool:
    """Whether the header is numbers over numbers.

    Different whole ones may be names, if the corner is no cell or name.
    """
    members = [profile[column] for column in mapping.members[:EDGE_COLUMNS]]
    headers = [column.header for column in members]
    if all(column.is_marks for column in members) or not all(map(is_number, headers)):
        return False
    if mapping.names is not None and is_number(corner := profile[mapping.names].header):
        # With distances, the first row is the first column.
        if profile[mapping.names].texts[:EDGE_COLUMNS] == headers:
            return True
        headers.insert(0, corner)
    if not all(map(str.isdecimal, headers)) or len(set(headers)) < len(headers):
        return True
    if all(int(after) - int(before) == 1 for before, after in pairwise(headers)):
        return False
    return (
        mapping.names is None
        or len(headers) > len(members)
        or "0" in headers
        or _is_like_its_column(profile[mapping.names])
    )


def _is_like_marks(profile: Profile, mapping: Mapping) -> bool:
    """Whether the header is marks and gaps alone, other than pandas' 0 and 1, or different letters such as x and y."""
    headers = profile.table.headers
    cells = [headers[column] for column in mapping.members[:EDGE_COLUMNS]]
    is_of_pandas = cells == ["0", "1"] and (mapping.names is None or not headers[mapping.names])
    if is_of_pandas or not all(is_mark(cell) for cell in cells if cell):
        is_mostly_marks = 2 * sum(map(is_mark, cells)) > len(cells) > len(set(cells))
        return is_mostly_marks and all(is_value(cell) for cell in cells if cell)
    letters = {cell for cell in cells if len(cell) == 1 and cell.isalpha()}
    return len(letters) < max(2, len(cells))


def _is_like_names(profile: Profile, mapping: Mapping) -> bool:
    names = having(profile.examined, lambda column: column.index == mapping.names)
    members = [profile[column] for column in mapping.members[:2]]
    used = {mapping.names, *mapping.members}
    for column in profile.examined:
        is_figure = is_number(column.header) or (is_mark(column.header) and len(column.header) > 1)
        if is_figure and column.index not in used:
            return True
    are_numbered = [column.header for column in members] in (["0", "1"], ["1", "2"]) and not members[0].is_numbers
    return any(map(_is_like_its_column, names if are_numbered else names + members))


def _is_like_its_column(column: Column) -> bool:
    """Whether the header returns further down, if only within a list or with other digits, as R1 does above R2."""

    if column.is_lists and column.spelling.separator == " ":
        between = "[,;|\n、 ]"
    else:
        between = "[,;|\n、]"

    def shapes(cells: list[str]) -> set[str]:
        pieces = (piece.strip(" '\"[](){}") for cell in cells for piece in re.split(between, cell))
        return {re.sub(r"\d+", "0", piece) for piece in pieces} - {""}

    table = column.table
    code = table.grid.cells[(table.header_row or 1) - 1, table.columns[column.index]]
    stands_below = code > 0 and table.texts[code] == column.header and (table.cells[:, column.index] == code).any()
    return stands_below or not shapes([column.header]).isdisjoint(shapes(column.texts))
