"""Whatever a program holds, as a whole instance for the service. Frames and arrays are known by what they can do."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any

from setcover_client._errors import Refused, warn_of
from setcover_client._files import File, file_of, is_file
from setcover_client._frames import CSV_OPTIONS, is_frame
from setcover_client._json import NULL, as_json
from setcover_client._names import Names, Naming
from setcover_client._results import Choice, Doubt

ATTRIBUTES = ("costs", "universe", "demands", "weights", "limits", "groups", "absent")  # And `copies`, if by set.
SET_ATTRIBUTES = ("costs", "copies")
ELEMENT_ATTRIBUTES = ("demands", "weights", "limits")
RULE_LISTS = ("required", "forbidden")
SET_LISTS = (*RULE_LISTS, "initial")
DOCUMENT_FIELDS = {"sets", "matrix", "options", "copies", *ATTRIBUTES}
COUNTS_DOUBT = Doubt(
    "The matrix holds counts, which may be amounts.",
    [
        Choice("They are amounts, which add up.", {"amount_column": "cells"}),
        Choice("They only say what is covered.", {"amount_column": "none"}),
    ],
)


@dataclass
class Payload:
    """An instance with its options, ready to be sent."""

    document: dict[str, Any] | None = None  # In place of the file `file`.
    files: dict[str, File] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    naming: Naming = field(default_factory=Naming)


def payload_of(data: Any, keywords: Mapping[str, Any]) -> Payload:
    """Sort the keywords into parts of the instance and options, and convert `data`."""
    payload = Payload()
    options = dict(keywords)
    attributes = take_attributes(options)
    are_records = options.get("records") or options.get("element_column")
    if are_records and not is_file(data):  # The service reads them as a table.
        data = as_json(data)

    if not is_file(data):
        payload.document = _document(data, attributes, options, payload.naming)
    elif attributes:
        name = next(iter(attributes))
        raise TypeError(f"{name} goes with sets or a matrix. For a file or a frame, pass sets= or elements=.")
    else:
        payload.files["file"] = file_of(data, payload.naming)

    for name in ("sets", "elements"):
        table = options.pop(name, None)
        if table is not None:
            payload.files[name] = _side_table(name, table)
    if is_frame(data):
        options = CSV_OPTIONS | options
    payload.options = options_of(options, payload.naming)
    return payload


def options_of(given: Mapping[str, Any], naming: Naming) -> dict[str, Any]:
    """Leave out the options that are None, and name sets as the service knows them."""
    options = {name: value for name, value in given.items() if value is not None}
    for name in ("minimize", *SET_LISTS):
        if isinstance(options.get(name), str):
            options[name] = [options[name]]
    for name in SET_LISTS:
        if options.get(name, NULL) is not NULL:
            options[name] = [naming.sets.find(each) for each in options[name]]
    return options


def take_attributes(keywords: dict[str, Any]) -> dict[str, Any]:
    """Remove the keywords that are parts of the instance, and return those that hold something."""
    taken = {name: keywords.pop(name) for name in ATTRIBUTES if name in keywords}
    copies = keywords.get("copies")
    if isinstance(copies, Iterable) and not isinstance(copies, str):  # One number for all sets is an option.
        taken["copies"] = keywords.pop("copies")
    return {name: value for name, value in taken.items() if value is not None and value is not NULL}


def is_document(data: Any) -> bool:
    """Whether this is the service's own JSON, and not sets of which one is called "sets"."""
    if not isinstance(data, Mapping) or not data.keys() <= DOCUMENT_FIELDS:
        return False
    sets = data.get("sets", data.get("matrix"))
    if isinstance(sets, Mapping):
        sets = list(sets.values())
    return isinstance(sets, list) and all(isinstance(own, list | set | frozenset | Mapping) for own in sets)


def members_of(own: Any, elements: Names) -> Any:
    """Convert one set: its elements, or its amount of each."""
    if isinstance(own, str | bytes):
        raise TypeError(f"A set is a collection of elements, not the text {own!r}.")
    if isinstance(own, Mapping):
        return {elements.send(name, as_text=True): amount for name, amount in own.items()}
    if isinstance(own, set | frozenset):
        own = sorted(own, key=repr)  # So that a seed repeats.
    return [elements.send(name) for name in own]


def universe_of(universe: Any, elements: Names) -> Any:
    """Convert the elements to cover, or the demand of each."""
    if isinstance(universe, str):
        raise TypeError(f"universe is a collection of elements, not the text {universe!r}.")
    if isinstance(universe, Mapping):
        return {elements.send_as_key(name): demand for name, demand in universe.items()}
    return [elements.send(name) for name in universe]


def named_attributes(attributes: Mapping[str, Any], naming: Naming) -> dict[str, Any]:
    """Convert every attribute but the universe."""
    fields: dict[str, Any] = {}
    for name, value in attributes.items():
        if name in SET_ATTRIBUTES:
            fields[name] = _by_name_or_in_order(value, naming.sets)
        elif name in ELEMENT_ATTRIBUTES:
            pairs = value.items() if hasattr(value, "items") else enumerate(value)
            fields[name] = {naming.elements.find(element): number for element, number in pairs}
        elif name == "groups":
            fields[name] = [{**group, "sets": list(map(naming.sets.find, group["sets"]))} for group in value]
        elif name == "absent":
            fields[name] = {kind: _absent_names(kind, names, naming) for kind, names in value.items()}
    return fields


def _absent_names(kind: str, names: Any, naming: Naming) -> list[Any]:
    known = naming.sets if kind == "sets" else naming.elements
    return [known.find(name) for name in _as_list(names)]


def _by_name_or_in_order(numbers: Any, names: Names) -> Any:
    if hasattr(numbers, "items"):
        return {names.find(name): number for name, number in numbers.items()}
    return list(numbers)


def _side_table(name: str, table: Any) -> File:
    if is_file(table):
        return File(name, file_of(table, Naming()).content)
    message = f"{name}= takes a table, as a path, a file or a frame, not a {type(table).__name__}."
    if name == "elements":
        message += " To say which elements to cover, pass universe=."
    raise TypeError(message)


def _document(data: Any, attributes: dict[str, Any], options: dict[str, Any], naming: Naming) -> dict[str, Any]:
    """Convert sets, a matrix or the service's own JSON. The options of the last are added to `options`."""
    if is_document(data):
        attributes = {name: data[name] for name in (*ATTRIBUTES, "copies") if data.get(name) is not None} | attributes
        _add_options(options, data.get("options") or {})
        if "matrix" in data:
            document = {name: data[name] for name in ("matrix", "sets") if name in data}
        else:
            document = {"sets": _sets(data["sets"], naming)}
    elif getattr(data, "ndim", None) != 2:
        document = {"sets": _sets(data, naming)}
    elif hasattr(data, "tocsr"):
        document = _sparse_matrix(data, attributes, options)
    else:
        document = {"matrix": data.tolist()}

    # The universe names the elements as they are sent. The other attributes speak of the instance after any swap.
    if "universe" in attributes:
        document["universe"] = universe_of(attributes["universe"], naming.elements)
    if options.get("transpose"):
        naming.transpose()
        return document | named_attributes(attributes, naming)

    document |= named_attributes(attributes, naming)
    for name in attributes.keys() & SET_ATTRIBUTES:
        document[name] = _in_the_shape_of(document.get("sets"), document[name], attributes[name])
    return document


def _add_options(keywords: dict[str, Any], embedded: Mapping[str, Any]) -> None:
    """Add a document's own options to the keywords. Those win, but rules add up."""
    for name, value in embedded.items():
        if keywords.get(name) is None:
            keywords[name] = value
        elif name in RULE_LISTS and value and keywords[name] is not NULL:
            keywords[name] = list(dict.fromkeys([*_as_list(value), *_as_list(keywords[name])]))


def _as_list(names: Any) -> list[Any]:
    return [names] if isinstance(names, str) else list(names)


def _sets(data: Any, naming: Naming) -> Any:
    if hasattr(data, "items"):
        return {naming.sets.send(name, as_text=True): members_of(own, naming.elements) for name, own in data.items()}
    return [members_of(own, naming.elements) for own in data]


def _in_the_shape_of(sets: Any, numbers: Any, given: Any) -> Any:
    """Give numbers by name beside named sets, and as a list beside a list, whichever way they were `given`."""
    if isinstance(sets, dict):
        if isinstance(numbers, dict):
            return numbers
        return dict(zip(sets, numbers, strict=True))

    if isinstance(numbers, list):
        return numbers
    by_position = {str(name): number for name, number in numbers.items()}
    positions = [str(position) for position in range(len(numbers))]
    if by_position.keys() == set(positions):  # So a Series that was sorted still goes by its index.
        return [by_position[position] for position in positions]
    if not isinstance(given, Mapping):
        return list(given)
    if not all(name.isdecimal() for name in by_position):
        raise ValueError(f"These sets go by their positions, so give a number for each in order, not {given!r:.80}.")
    return by_position


def _sparse_matrix(matrix: Any, attributes: Mapping[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """Convert a SciPy matrix whose rows are sets. The options that say what its numbers mean are used up here."""
    amount_column = options.pop("amount_column", None)
    radius = options.pop("radius", None)

    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if (rows.data < 0).any():
        raise ValueError("The matrix holds a negative number.")
    if radius is not None:
        rows.data = rows.data <= radius
    rows.eliminate_zeros()
    if amount_column is None and _has_demands(attributes, options) and (rows.data != 1).any():
        _doubt_the_counts(options)

    starts = rows.indptr.tolist()
    spans = map(slice, starts, starts[1:])
    elements = rows.indices.tolist()
    if amount_column == "cells":
        amounts = rows.data.astype(float).tolist()
        sets: list[Any] = [dict(zip(elements[span], amounts[span], strict=True)) for span in spans]
    else:
        sets = [elements[span] for span in spans]
    return {"sets": sets, "universe": list(range(rows.shape[1]))}


def _has_demands(attributes: Mapping[str, Any], options: Mapping[str, Any]) -> bool:
    if isinstance(attributes.get("universe"), Mapping):
        return True
    return bool(attributes.keys() & {"demands", "limits"} or options.get("demand"))


def _doubt_the_counts(options: Mapping[str, Any]) -> None:
    """Refuse or warn as the service would, which gets only the places of a sparse matrix's numbers."""
    strict = options.get("strict")
    if strict is not None and not strict:
        warn_of([COUNTS_DOUBT])
        return
    refusal = Refused(COUNTS_DOUBT.detail, COUNTS_DOUBT.choices, HTTPStatus.UNPROCESSABLE_ENTITY.value)
    refusal.code = "ambiguous"
    refusal.doubts = [COUNTS_DOUBT]
    raise refusal
