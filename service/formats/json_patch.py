"""The grammar of a JSON instance's fields, for a patch and for a whole document."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np

from service.errors import Ambiguous, Invalid, listing, quote, suggestion
from service.formats.checks import check_copies, check_quantities, check_sizes
from service.formats.json_numbers import check_elements, only_of, read_numbers
from service.formats.json_sets import check_key_count, read_json, read_matrix, read_sets
from service.model.instance import Floats, Names
from service.model.patch import Cells, NamedGroup, Numbers, Patch
from service.runtime.settings import Settings
from service.schemas.requests import Absent, Group, PatchDocument

FIELDS = tuple(PatchDocument.model_fields)
NUMBER_NAMES = {
    "costs": "cost",
    "copies": "number of copies",
    "demands": "demand",
    "weights": "weight",
    "limits": "limit",
}
SET_FIELDS = ("costs", "copies")
LARGEST_GROUP_LIMIT = 10**9  # As for `max_sets`.
SHAPES = {
    "costs": "an object with a number for some sets, or an array for all",
    "copies": 'an object with a number for some sets, or an array for all. One number for all goes inside "options"',
}


def parse_patch(text: bytes, settings: Settings) -> tuple[Patch | None, dict[str, Any]]:
    """Return the changes in a request, if it has any, and its options."""

    def read(document: Any, inner_keys: int | None) -> tuple[Patch | None, dict[str, Any]]:
        check_fields(document, FIELDS, '{"universe": ["a", "b"]}')
        options = options_in(document)
        if document.keys() <= {"options"}:
            return None, options
        patch = read_fields(document, settings, allows_null=True)
        patch.sets = _read_changed_sets(document, inner_keys, settings)
        if document.get("add") is not None:
            patch.add = _read_additions(document["add"], settings)
        return patch, options

    return read_json(text, settings, read)


def check_fields(document: Any, fields: Collection[str], example: str) -> None:
    if not isinstance(document, dict):
        raise Invalid(f"The JSON must be an object, as in {example}.")
    for field in document:
        if field not in fields:
            hint = suggestion(field, fields) or ' Options go inside "options".'
            raise Invalid(f"The JSON has the unknown field {quote(field)}; its fields are {', '.join(fields)}.{hint}")


def options_in(document: dict[str, Any]) -> dict[str, Any]:
    options = document.get("options")
    if not isinstance(options, dict | None):
        raise Invalid('The field "options" must be an object.')
    return options or {}


def read_fields(document: dict[str, Any], settings: Settings, allows_null: bool) -> Patch:
    """Read all but the sets. Unless it `allows_null`, only a limit may be null."""
    patch = Patch(nulls=frozenset([field for field in document if document[field] is None]))
    universe = document.get("universe")
    if isinstance(universe, dict):
        document = document | {"demands": _demands_with(universe, document.get("demands"))}
        patch.universe = list(universe)
        patch.universe_has_keys = True
    elif universe is not None:
        check_elements('The field "universe"', universe)
        patch.universe = list(dict.fromkeys(universe))
        if len(patch.universe) < len(universe) and document.get("demands") is None:
            patch.repeated = Counter(universe).most_common(1)[0][0]
    for field in NUMBER_NAMES:
        if document.get(field) is not None:
            patch.numbers[field] = _read_numbers(field, document[field], allows_null or field == "limits")
    if document.get("groups") is not None:
        patch.groups = _read_groups(document["groups"], settings)
    if document.get("absent") is not None:
        patch.absent_sets, patch.absent_elements = _read_absent(document["absent"])
    return patch


def _demands_with(universe: dict[str, Any], demands: Any) -> Any:
    if None in universe.values():
        name = next(name for name, demand in universe.items() if demand is None)
        raise Invalid(f'In the field "universe", element {quote(name)} has the demand null; it must be a number.')
    if demands is None:
        return universe
    if not isinstance(demands, dict):
        return demands
    differing = [name for name in universe if demands.get(name, universe[name]) != universe[name]]
    if differing:
        raise Invalid(
            f'The fields "universe" and "demands" give these elements different demands: {listing(differing)}.'
        )
    return universe | demands


def _read_numbers(field: str, given: Any, allows_null: bool) -> Numbers:
    names: Names | None = None
    if isinstance(given, dict):
        names = list(given)
        values = list(given.values())
    elif isinstance(given, list) and field in SET_FIELDS:
        values = given
    else:
        raise Invalid(f'The field "{field}" must be {SHAPES.get(field, "an object with a number for each element")}.')
    what = NUMBER_NAMES[field]

    def subject(place: int) -> str:
        kind = "Set" if field in SET_FIELDS else "Element"
        return f"{kind} {quote(place if names is None else names[place])}"

    def check(numbers: Floats) -> None:
        if field == "copies":
            check_copies(np.where(np.isnan(numbers), -1, numbers), subject)
        else:
            check_quantities(numbers, what, subject)

    if field == "copies":
        values = [np.inf if value == "any" else value for value in values]
    numbers = read_numbers(values, what, subject, check, allows_null and names is not None)
    return Numbers(names, numbers, has_nulls=None in values)


def _read_groups(given: Any, settings: Settings) -> list[NamedGroup]:
    if not isinstance(given, list):
        raise Invalid('The field "groups" must be an array, as in [{"sets": ["a", "b"], "at_most": 1}].')
    groups = [_read_group(group, number) for number, group in enumerate(given, 1)]
    check_sizes(settings, entries=sum(len(group.sets) for group in groups))
    return groups


def _read_group(group: Any, number: int) -> NamedGroup:
    subject = f"Group number {number}"
    if not (isinstance(group, dict) and _is_names(group.get("sets"))):
        raise Invalid(f'{subject} must be an object whose "sets" is an array of names.')
    fields = Group.model_fields
    for field in group.keys() - fields.keys():
        raise Invalid(f"{subject} has the unknown field {quote(field)}.{suggestion(field, fields)}")
    limits = {field: group[field] for field in ("at_least", "at_most") if group.get(field) is not None}
    for field, limit in limits.items():
        if type(limit) not in (int, float) or not 0 <= limit <= LARGEST_GROUP_LIMIT or limit != int(limit):
            raise Invalid(f"{subject} has {field} {quote(limit)}; it must be a whole number, 0 or more.")
    if not limits:
        raise Invalid(f'{subject} has neither "at_least" nor "at_most", so it would limit nothing.')
    name = str(group.get("name") or f"number {number}")
    at_most = int(limits["at_most"]) if "at_most" in limits else None
    return NamedGroup(name, group["sets"], int(limits.get("at_least", 0)), at_most)


def _read_absent(given: Any) -> tuple[Names, Names]:
    is_object = isinstance(given, dict) and given.keys() <= Absent.model_fields.keys()
    if not (is_object and all(map(_is_names, given.values()))):
        raise Invalid('The field "absent" must be an object of names, as in {"sets": ["a"], "elements": ["x"]}.')
    return given.get("sets", ()), given.get("elements", ())


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and only_of({int, str}, value)


def _read_changed_sets(document: dict[str, Any], inner_keys: int | None, settings: Settings) -> Cells | None:
    sets = document.get("sets")
    rows = document.get("matrix")
    if rows is not None and sets is None and isinstance(rows, list):
        return _read_marks(rows, settings)
    if rows is not None or ("sets" in document and not isinstance(sets, dict | list)):
        raise Invalid('The field "sets" must be an object of named sets, or an array of sets; or give "matrix" alone.')
    if sets is None:
        check_key_count(inner_keys, 0)
        return None
    return read_sets(sets, settings, "patch", inner_keys)


def _read_marks(rows: list[Any], settings: Settings) -> Cells:
    """Read a matrix, whose columns are the universe."""
    names = range(len(rows))
    check_sizes(settings, sets=len(names))
    matrix = read_matrix(names, rows)
    wrong = np.argwhere((matrix != 0) & (matrix != 1))
    if len(wrong):
        row, column = wrong[0].tolist()
        raise Ambiguous(
            f'Row {row} of the field "matrix" holds {matrix[row, column]:g}, which may be a mark or an amount.',
            advice='Send 0 and 1, or give the amounts in "sets".',
        )
    owners, elements = (positions.astype(np.int32) for positions in matrix.nonzero())
    columns = range(matrix.shape[1])
    is_array = np.ones(len(names), np.bool_)
    return Cells(names, is_array, ~is_array, owners, elements, None, columns, np.ones(len(columns), np.bool_))


def _read_additions(given: Any, settings: Settings) -> Cells | None:
    if not (isinstance(given, dict) and only_of({dict}, given.values())):
        raise Invalid('The field "add" must be an object of amounts for each set, as in {"north": {"bolt": -2}}.')
    return read_sets(given, settings, "add") if given else None
