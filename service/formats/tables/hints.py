"""Doubts that come from the words in a table, and not from its shape."""

from service.errors import choice, listing, quote
from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles
from service.formats.tables.table import Table
from service.model.instance import Instance
from service.schemas.problem import Choice

MOST_NAMES_CHECKED = 100_000


def hints(roles: Roles, cast: Cast, instance: Instance, taken: Choice) -> None:
    table = cast.table
    if roles.layout == "matrix" and not roles.turned and not table.options.layout:
        _rows_may_be_elements(roles, table, taken)
    if roles.layout == "long" and not table.options.format and "set" not in cast.named:
        _rows_may_be_edges(roles, table, taken)
    _unused_numbers_may_be_terms(roles, table)
    if roles.layout != "matrix" and not table.options.missing:
        _names_may_be_blanks(instance, table)


def _rows_may_be_elements(roles: Roles, table: Table, taken: Choice) -> None:
    key, cost = roles.key, roles.cost
    if not (key and words.names_kind(key.header, words.ELEMENT)):
        return
    label = "Each row is an element, and each column a set."
    if cost is None:
        turned = choice(label, transpose=True)
    elif words.is_one_of(cost.header, words.WEIGHT):
        turned = choice(f"{label} The weights are the elements'.", transpose=True, weight_column=cost.reference)
    else:
        return
    detail = f"The rows were read as sets, but {quote(key.header)} sounds like what is to be covered."
    table.findings.doubt(detail, [turned], taken)


def _rows_may_be_edges(roles: Roles, table: Table, taken: Choice) -> None:
    if roles.key and words.are_ends_of_edges([roles.key.header, roles.members[0].header]):
        detail = "The header is that of a graph's edges, which were read as sets and elements."
        table.findings.doubt(detail, [choice("It is a graph, and each row an edge.", format="graph")], taken)


def _unused_numbers_may_be_terms(roles: Roles, table: Table) -> None:
    for column in roles.ignored:
        for term, vocabulary in (("demand", words.DEMAND), ("weight", words.WEIGHT)):
            option = f"{term}_column"
            sounds_so = column.is_numbers and words.is_one_of(column.header, vocabulary)
            if sounds_so and getattr(table.options, option) is None:
                used = choice(f"It holds the elements' {term}s.", **{option: column.reference})
                unused = choice("Leave it out.", **{option: "none"})
                table.findings.doubt(f"The table's {column.label} was not used.", [used], unused)


def _names_may_be_blanks(instance: Instance, table: Table) -> None:
    names = {*instance.element_names[:MOST_NAMES_CHECKED], *instance.set_names[:MOST_NAMES_CHECKED]}
    if blanks := sorted(name for name in map(str, names) if name.casefold() in words.MISSING):
        table.findings.doubt(
            f"{listing(blanks)} was read as a name, but may stand for an empty cell.",
            [choice("It stands for an empty cell.", missing=blanks)],
            choice("It is a name.", missing=["(nothing)"]),
        )
