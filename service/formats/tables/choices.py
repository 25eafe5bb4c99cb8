"""A reading as a sentence and as the options that give it; and readings that a table's words suggest."""

from typing import Any

from service.errors import choice, listing, quote
from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles
from service.model.instance import Instance
from service.schemas.problem import Choice

MOST_NAMES_CHECKED = 100_000


def choice_of(roles: Roles, cast: Cast) -> Choice:
    given = cast.table.options
    options: dict[str, Any] = {}
    sets, elements = ("element", "set") if roles.turned else ("set", "element")
    if roles.layout == "long":
        assert roles.key
        one, other = roles.key.reference, "+".join(column.reference for column in roles.members)
        swap = roles.turned and not given.transpose
        options |= {"set_column": other if swap else one, "element_column": one if swap else other}
        together = " and ".join(column.label for column in roles.members) + " together" * (len(roles.members) > 1)
        told = [f"the {sets}s are in {roles.key.label}", f"the {elements}s in {together}"]
        if roles.members[0].is_marks and not given.layout:
            options["layout"] = "pairs"
        if given.radius is not None and roles.value:
            options["distance_column"] = roles.value.reference
            told.append(f"the distances in {roles.value.label}")
        elif "amount" not in cast.named and (roles.value or roles.ignored):
            options["mark_column"] = roles.value.reference if roles.value else "none"
            told += (
                [f"{roles.value.label} says which rows count"]
                if roles.value
                else ["every row counts"] * any(c.says_no for c in roles.ignored)
            )
    elif roles.layout == "columns":
        return choice("Each column is a set, with its elements under its name.", layout="columns")
    else:
        options |= {"layout": roles.layout} | (
            {"set_column": roles.key.reference} if roles.key and not roles.turned else {}
        )
        options |= {"row_names": False} if roles.layout == "matrix" and not roles.key else {}
        shapes = {
            "matrix": f"each column an {elements}",
            "spread": f"its cells name {elements}s",
            "points": "it has coordinates",
        }
        told = [
            f"each row is a {sets}".replace("a element", "an element"),
            shapes[roles.layout].replace("an set", "a set"),
        ]
        if roles.ignored and roles.layout != "points":
            options["ignore_columns"] = [*given.ignore_columns, *(column.reference for column in roles.ignored)]
    if roles.cost or (
        any(
            column.number_share or words.says(column.header, words.COST)
            for column in (*roles.ignored, *roles.members[:50])
        )
        and not roles.turned
    ):
        options["cost_column"] = roles.cost.reference if roles.cost else given.cost_column or "none"
    told += [f"the costs are in {roles.cost.label}"] if roles.cost else []
    told += [f"{' and '.join(column.label for column in roles.ignored[:3])} left out"] if roles.ignored else []
    sentence = "; ".join(told)
    return Choice(label=f"{sentence[0].upper()}{sentence[1:]}.", options=options)


def hints(roles: Roles, cast: Cast, instance: Instance, taken: Choice) -> None:
    """Doubts that come from the words in a table, and not from its shape."""
    options, findings, key = cast.table.options, cast.table.findings, roles.key
    if (
        roles.layout == "matrix"
        and key
        and not roles.turned
        and not options.layout
        and words.names_kind(key.header, words.ELEMENT)
    ):
        weighs = bool(roles.cost and words.is_one_of(roles.cost.header, words.WEIGHT))
        if roles.cost is None or weighs:
            more = {"weight_column": roles.cost.reference} if roles.cost else {}
            turned = choice(
                "Each row is an element, and each column a set." + " The weights are the elements'." * weighs,
                transpose=True,
                **more,
            )
            findings.doubt(
                f"The rows were read as sets, but {quote(key.header)} sounds like what is to be covered.",
                [turned],
                taken,
            )
    if (
        roles.layout == "long"
        and key
        and not options.format
        and words.are_ends_of_edges([key.header, roles.members[0].header])
        and "set" not in cast.named
    ):
        graph = choice("It is a graph, and each row an edge.", format="graph")
        findings.doubt("The header is that of a graph's edges, which were read as sets and elements.", [graph], taken)
    for column in roles.ignored:
        for term, vocabulary in (("demand", words.DEMAND), ("weight", words.WEIGHT)):
            if (
                column.is_numbers
                and words.is_one_of(column.header, vocabulary)
                and getattr(options, f"{term}_column") is None
            ):
                used = choice(f"It holds the elements' {term}s.", **{f"{term}_column": column.reference})
                findings.doubt(
                    f"The table's {column.label} was not used.",
                    [used],
                    choice("Leave it out.", **{f"{term}_column": "none"}),
                )
    names = {*instance.element_names[:MOST_NAMES_CHECKED], *instance.set_names[:MOST_NAMES_CHECKED]}
    if (
        roles.layout != "matrix"
        and not options.missing
        and (blanks := sorted(name for name in map(str, names) if name.casefold() in words.MISSING))
    ):
        as_names = choice("It is a name.", missing=["(nothing)"])
        findings.doubt(
            f"{listing(blanks)} was read as a name, but may stand for an empty cell.",
            [choice("It stands for an empty cell.", missing=blanks)],
            as_names,
        )
