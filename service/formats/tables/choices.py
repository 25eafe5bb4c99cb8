"""A reading as a sentence, and as the options that give it."""

from typing import Any

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles
from service.schemas.problem import Choice

Told = tuple[list[str], dict[str, Any]]  # Clauses of the sentence, and options.


def choice_of(roles: Roles, cast: Cast) -> Choice:
    if roles.layout == "columns":
        return choice("Each column is a set, with its elements under its name.", layout="columns")
    clauses, options = _of_long_table(roles, cast) if roles.layout == "long" else _of_wide_table(roles, cast)
    if roles.cost:
        options["cost_column"] = roles.cost.reference
        clauses.append(f"the costs are in {roles.cost.label}")
    elif _could_have_costs(roles):
        options["cost_column"] = cast.table.options.cost_column or "none"
    if roles.ignored:
        clauses.append(f"{' and '.join(column.label for column in roles.ignored[:3])} left out")
    sentence = "; ".join(clauses)
    return Choice(label=f"{sentence[0].upper()}{sentence[1:]}.", options=options)


def _of_long_table(roles: Roles, cast: Cast) -> Told:
    assert roles.key
    given = cast.table.options
    one, other = roles.key.reference, "+".join(column.reference for column in roles.members)
    swap = roles.turned and not given.transpose
    options = {"set_column": other if swap else one, "element_column": one if swap else other}
    keys, members = ("elements", "sets") if roles.turned else ("sets", "elements")
    together = " and ".join(column.label for column in roles.members) + " together" * (len(roles.members) > 1)
    clauses = [f"the {keys} are in {roles.key.label}", f"the {members} in {together}"]
    if roles.members[0].is_marks and not given.layout:
        options["layout"] = "pairs"
    if given.radius is not None and roles.value:
        options["distance_column"] = roles.value.reference
        clauses.append(f"the distances in {roles.value.label}")
    elif "amount" not in cast.named and roles.value:
        options["mark_column"] = roles.value.reference
        clauses.append(f"{roles.value.label} says which rows count")
    elif "amount" not in cast.named and roles.ignored:
        options["mark_column"] = "none"
        if any(column.says_no for column in roles.ignored):
            clauses.append("every row counts")
    return clauses, options


def _of_wide_table(roles: Roles, cast: Cast) -> Told:
    options: dict[str, Any] = {"layout": roles.layout}
    if roles.key and not roles.turned:
        options["set_column"] = roles.key.reference
    if roles.layout == "matrix" and not roles.key:
        options["row_names"] = False
    if roles.ignored and roles.layout != "points":
        ignored = (column.reference for column in roles.ignored)
        options["ignore_columns"] = [*cast.table.options.ignore_columns, *ignored]
    row, member, members = ("an element", "a set", "sets") if roles.turned else ("a set", "an element", "elements")
    shapes = {"matrix": f"each column {member}", "spread": f"its cells name {members}", "points": "it has coordinates"}
    return [f"each row is {row}", shapes[roles.layout]], options


def _could_have_costs(roles: Roles) -> bool:
    columns = (*roles.ignored, *roles.members[:50])
    return not roles.turned and any(column.number_share or words.says(column.header, words.COST) for column in columns)
