"""The roles in the tables of sets and of elements, and in a matrix's margin."""

from dataclasses import replace

from service.formats.names import folded
from service.formats.tables import words
from service.formats.tables.find.profile import MOST_NAMES_COMPARED, Column, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.guess.draft import having, role_for_first
from service.formats.tables.mapping import COORDINATES, Mapping, axes_of, is_open, option_of
from service.model.instance import Names

VOCABULARY = {
    "sets": {"cost": words.COST | words.LIKELY_COST, "group": words.GROUP, "status": frozenset({"status"})},
    "elements": {"weight": words.WEIGHT, "demand": words.DEMAND},
}


def with_side_roles(mapping: Mapping, side_tables: dict[str, Table], corner: str) -> Mapping:
    """Guess the attributes in the side tables. `corner` is the first header of the main table."""
    roles = dict(mapping.side_roles)
    for part, table in side_tables.items():
        if not table.options.guess and part != "margin":  # A margin is taken out of the matrix even so.
            continue
        vocabulary = VOCABULARY.get(part) or _of_margin(table, mapping, corner)
        found: dict[str, int] = {}
        for role, known in vocabulary.items():
            if is_open(table.options, role):
                found |= _worded(table, role, known)
        if part == "sets":
            found |= {words.LOCKS.get(header.casefold(), ""): column for column, header in enumerate(table.headers)}
        own = mapping.side_roles[part]
        role_of = {  # A column has one role.
            column: role
            for role, column in found.items()
            if role and column not in own.values() and is_open(table.options, role)
        }
        roles[part] = own | {role: column for column, role in role_of.items()}
    return replace(mapping, side_roles=roles)


def with_side_coordinates(mapping: Mapping, main: Table, elements: Table) -> Mapping:
    """Find the coordinates of the places to reach: under the sites' headers, or under the usual ones."""
    if any(getattr(main.options, option_of(axis, "elements")) for axis in COORDINATES):
        return mapping
    of_sites = {axis: main.headers[column] for axis, column in mapping.roles.items() if axis in COORDINATES}
    found = {axis: column for axis, header in of_sites.items() if (column := elements.find(header)) is not None}
    if len(found) < 2:
        found = words.coordinate_columns(dict(enumerate(elements.headers)))
    own = mapping.side_roles["elements"]
    if len(of_sites) < 2 or not set(found.values()).isdisjoint(own.values()):
        return mapping
    return replace(mapping, side_roles=mapping.side_roles | {"elements": own | found})


def with_side_names(mapping: Mapping, side_tables: dict[str, Table], known: dict[str, Names]) -> Mapping:
    """Find each side table's column of names.

    `known` are the names of the sets and of the elements, once the main file has given them.
    """
    roles = dict(mapping.side_roles)
    for side, table in side_tables.items():
        if side != "margin" and getattr(table.options, option_of("name", side)) is None:
            taken = {column for role, column in roles[side].items() if role != "name"}
            names = known.get(side, ())
            if axes_of(roles[side]):  # Places of its own have new names.
                names = ()
            roles[side] = roles[side] | {"name": _name_column(table, taken, names)}
    return replace(mapping, side_roles=roles)


def _name_column(table: Table, taken: set[int], known: Names) -> int:
    """Pick the column that names most of the known; on a tie, the first that can hold names."""
    every = Profile(table).examined
    some = set(map(folded, known[:MOST_NAMES_COMPARED]))
    columns = having(every, lambda column: column.index not in taken) or every
    said = [column for column in columns if words.role(column.header)]
    plain = [
        column
        for column in columns
        if not words.coordinate(column.header)
        and not (column.is_numbers and words.is_one_of(column.header, words.COST))
        and not (words.is_index(column.header) and column.is_running and len(every) > 2)
    ]
    likely = (said or plain or columns)[0]
    candidates = [likely, *(column for column in columns if not column.is_numbers)]
    return max(candidates, key=lambda column: len(some.intersection(map(folded, column.texts)))).index


def _of_margin(margin: Table, mapping: Mapping, corner: str) -> dict[str, frozenset[str]]:
    """Choose the roles that a matrix's margin may have.

    A row of costs makes the columns the sets. A row of "weights" holds costs only if they are sets anyway.
    """
    costs = VOCABULARY["sets"]["cost"]
    has_costs = any(words.says(label, costs) and not words.is_one_of(label, words.WEIGHT) for label in margin.headers)
    if has_costs or mapping.transposed or words.role(corner) == "element":
        return {"cost": costs, "group": words.GROUP}
    return {"weight": words.WEIGHT | words.PEOPLE, "demand": words.DEMAND}


def _worded(table: Table, role: str, vocabulary: frozenset[str]) -> dict[str, int]:
    found = having(Profile(table).examined, lambda column: words.says(column.header, vocabulary))
    found = having(found, lambda column: _could_hold(column, role))
    exact = having(found, lambda column: words.is_plain_cost(column.header) or column.header.casefold() == role)
    return role_for_first(role, exact or found)


def _could_hold(column: Column, role: str) -> bool:
    if role == "cost":
        return column.number_share > 0 or words.is_plain_cost(column.header)
    may_be_the_names = column.index == 0 and not column.table.turned  # Whatever its header.
    return not may_be_the_names or column.is_numbers or column.repeats
