"""The roles in the tables of sets and of elements, and in a matrix's margin, by their headers."""

from dataclasses import replace

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.guess.draft import having
from service.formats.tables.mapping import Mapping, is_open

VOCABULARY = {
    "sets": {"cost": words.COST | words.LIKELY_COST, "group": words.GROUP, "status": frozenset({"status"})},
    "elements": {"weight": words.WEIGHT, "demand": words.DEMAND},
}


def with_roles_beside(mapping: Mapping, beside: dict[str, Table], corner: str) -> Mapping:
    """`corner` is the first header of the main table."""
    roles = {}
    for home, table in beside.items():
        vocabulary = VOCABULARY.get(home) or _of_margin(table, mapping, corner)
        found = {role: _worded(table, role, known) for role, known in vocabulary.items()}
        if home == "sets":
            found |= {words.LOCKS.get(header.casefold(), ""): column for column, header in enumerate(table.headers)}
        own = mapping.beside[home]
        roles[home] = own | {
            role: column
            for role, column in found.items()
            if role and column is not None and column not in own.values() and is_open(table.options, role)
        }
    return replace(mapping, beside=roles)


def _of_margin(margin: Table, mapping: Mapping, corner: str) -> dict[str, frozenset[str]]:
    """A row of costs makes the columns the sets. A row of "weights" holds costs only if they are sets anyway."""
    costs = VOCABULARY["sets"]["cost"]
    has_costs = any(words.says(label, costs) and not words.is_one_of(label, words.WEIGHT) for label in margin.headers)
    if has_costs or mapping.transposed or words.role(corner) == "element":
        return {"cost": costs, "group": words.GROUP}
    return {"weight": words.WEIGHT | words.PEOPLE, "demand": words.DEMAND}


def _worded(table: Table, role: str, vocabulary: frozenset[str]) -> int | None:
    if not is_open(table.options, role):
        return None
    found = having(Profile(table).examined, lambda column: words.says(column.header, vocabulary))
    found = having(found, lambda column: _could_hold(column, role))
    exact = having(found, lambda column: words.is_plain_cost(column.header) or column.header.casefold() == role)
    found = exact or found
    if len(found) > 1:
        ways = [choice(f"They are in {column.name}.", **{f"{role}_column": column.reference}) for column in found[:5]]
        detail = f"The {role}s may be in {found[0].name} or {found[1].name}."
        table.findings.doubt(detail, ways[1:], ways[0], f"Say which with `{role}_column`.")
    return found[0].index if found else None


def _could_hold(column: Column, role: str) -> bool:
    if role == "cost":
        return column.number_share > 0 or words.is_plain_cost(column.header)
    may_be_the_names = column.index == 0 and not column.table.turned  # Whatever its header.
    return not may_be_the_names or column.is_numbers or column.repeats
