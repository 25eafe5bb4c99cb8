"""Whatever a program holds, as the files of a request. Data frames and arrays are known by what they can do."""

import io
import json
import os
import warnings
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from setcover_client._errors import DoubtWarning, Refused
from setcover_client._frames import CSV_OPTIONS, as_csv, is_frame
from setcover_client._names import Names
from setcover_client._results import Choice

TERMS = ("costs", "universe", "demands", "weights", "limits", "groups")
SET_LISTS = ("required", "forbidden", "initial")


@dataclass
class Payload:
    files: dict[str, bytes] = field(default_factory=dict)
    document: dict[str, Any] | None = None  # In place of a file.
    file_name: str = ""
    options: dict[str, Any] = field(default_factory=dict)  # What the client knows of how to read it.
    sets: Names = field(default_factory=Names)
    elements: Names = field(default_factory=Names)


def payload_of(data: Any, given: dict[str, Any]) -> Payload:
    """Takes from `given` the keywords that are parts of the instance, and leaves the options."""
    payload = Payload()
    terms = _take_terms(given)
    if not _is_file(data) and (given.get("records") or given.get("element_column")):  # Records are read as a table.
        data = as_json(data)
    if not _is_file(data):
        payload.document = _document(data, terms, payload, given)
    elif terms:
        name = next(iter(terms))
        raise TypeError(f"{name} goes with sets or a matrix. For a file or a frame, pass sets= or elements=.")
    else:
        payload.files["file"], payload.file_name = _file(data, payload)

    for name in ("sets", "elements"):
        if (table := given.pop(name, None)) is not None:
            payload.files[name] = _side_table(name, table)
    return payload


def options_of(given: Mapping[str, Any], payload: Payload) -> dict[str, Any]:
    """With the sets' names as the service knows them."""
    options = {**payload.options, **given}
    for name in SET_LISTS:
        if (names := options.pop(name, None)) is not None:
            options[name] = [payload.sets.find(each) for each in ([names] if isinstance(names, str) else names)]
    return options


def changes_of(keywords: Mapping[str, Any], payload: Payload) -> dict[str, Any]:
    """The JSON of a request on a kept instance. Options may stand among the changes, or in `options`."""
    if not isinstance(keywords, Mapping):
        raise TypeError(
            f'A question on a kept instance is a dict, such as {{"universe": ["a"]}}, not {keywords!r:.80}.'
        )
    given = dict(keywords)
    if given.pop("elements", None) is not None:
        raise TypeError("A kept instance takes no `elements`. To say which elements to cover, pass universe=.")
    changes: dict[str, Any] = {name: None for name in TERMS if name in given and given[name] is None}
    terms, sets = _take_terms(given), given.pop("sets", None)
    if _is_file(sets):
        raise TypeError("On a kept instance, `sets` is a dict of the sets that change. To read a table, upload it.")
    if sets is not None:
        changes["sets"] = _changed_sets(sets, payload)

    changes |= _with_terms({}, {name: terms[name] for name in terms.keys() - {"costs", "copies"}}, payload)
    for name in terms.keys() & {"costs", "copies"}:
        changes[name] = _by_name_or_in_order(terms[name], payload.sets)
    own = given.pop("options", None) or {}
    return changes | {"options": options_of({**own, **given}, payload)}


def question_of(data: Any, shared: Mapping[str, Any]) -> tuple[bytes, Payload]:
    """One question of a batch whose options are `shared`."""
    own = data.get("options") if isinstance(data, Mapping) else None
    if {**shared, **(own if isinstance(own, Mapping) else {})}.get("instance"):
        return as_json(changes_of(data, payload := Payload())), payload
    if _is_file(data):
        raise TypeError("A batch takes sets or matrices. Upload a file or a frame, and ask that instance.")
    given = {name: shared[name] for name in ("transpose", *SET_LISTS) if name in shared}
    given |= own if isinstance(own, Mapping) and _is_document(data) else {}
    payload = payload_of(data, given)
    document, payload.document = payload.document or {}, None
    return as_json(document | {"options": options_of(given, payload)}), payload


def as_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=plain).encode()


def plain(value: Any) -> Any:
    """For JSON: NumPy's numbers and arrays, Decimal, and any collection."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else float(value)


def read_path(path: Path) -> bytes:
    """A folder is packed as a zip."""
    if not path.is_dir():
        return path.read_bytes()

    def is_hidden(file: Path) -> bool:
        return any(part.startswith(".") for part in file.relative_to(path).parts)

    files = sorted(file for file in path.rglob("*") if file.is_file() and not is_hidden(file))
    if not files:
        raise FileNotFoundError(f"The folder {path} holds no file.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        for file in files:
            archive.write(file, os.fsencode(file.relative_to(path)).decode(errors="backslashreplace"))
    return packed.getvalue()


def _take_terms(given: dict[str, Any]) -> dict[str, Any]:
    terms = {name: value for name in TERMS if (value := given.pop(name, None)) is not None}
    if _is_collection(given.get("copies")):  # One number for all sets is an option.
        terms["copies"] = given.pop("copies")
    return terms


def _side_table(name: str, table: Any) -> bytes:
    if not _is_file(table):
        hint = " To say which elements to cover, pass universe=." if name == "elements" else ""
        raise TypeError(f"{name}= takes a table, as a path, a file or a frame, not a {type(table).__name__}.{hint}")
    return _file(table, Payload())[0]


def _changed_sets(sets: Any, payload: Payload) -> Any:
    def key(name: Any, names: Names) -> Any:
        names.expect(name, str(sent := names.send(name)))  # A new number may come back as the key's text.
        return sent

    def members(own: Any) -> Any:
        if isinstance(own, Mapping):
            return {key(name, payload.elements): amount for name, amount in own.items()}
        return None if own is None else _members(own, payload.elements)

    if hasattr(sets, "items"):
        return {key(name, payload.sets): members(own) for name, own in sets.items()}
    return list(map(members, sets))


def _by_name_or_in_order(numbers: Any, names: Names) -> Any:
    if hasattr(numbers, "items"):
        return {names.find(name): number for name, number in numbers.items()}
    return list(numbers)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _is_file(data: Any) -> bool:
    return isinstance(data, str | bytes | os.PathLike) or is_frame(data) or hasattr(type(data), "read")


def _file(data: Any, payload: Payload) -> tuple[bytes, str]:
    if isinstance(data, str | os.PathLike):
        return read_path(Path(data)), Path(data).resolve().name
    if is_frame(data):
        payload.options = dict(CSV_OPTIONS)
        return as_csv(data, payload.sets, payload.elements), ""
    content = data if isinstance(data, bytes) else data.read()
    name = Path(str(getattr(data, "name", ""))).name
    return content.encode() if isinstance(content, str) else content, name


def _document(data: Any, terms: dict[str, Any], payload: Payload, given: dict[str, Any]) -> dict[str, Any]:
    if _is_document(data):
        data = dict(data)
        terms = {name: data.pop(name) for name in (*TERMS, "copies") if data.get(name) is not None} | terms
        for name, value in (data.pop("options", None) or {}).items():
            given.setdefault(name, value)
        document = data if "matrix" in data else {"sets": _sets(data["sets"], payload)}
    elif getattr(data, "ndim", None) == 2:
        document = _matrix(data, given, has_demands=bool(terms.keys() & {"demands", "limits"} or given.get("demand")))
    else:
        document = {"sets": _sets(data, payload)}
    return _with_terms(document, terms, payload, bool(given.get("transpose")))


def _sets(data: Any, payload: Payload) -> Any:
    if hasattr(data, "items"):
        return {payload.sets.send(name, as_text=True): _members(own, payload.elements) for name, own in data.items()}
    return [_members(own, payload.elements) for own in data]


def _members(own: Any, elements: Names) -> Any:
    if isinstance(own, str | bytes):
        raise TypeError(f"A set is a collection of elements, not the text {own!r}.")
    if isinstance(own, Mapping):
        return {elements.send(name, as_text=True): amount for name, amount in own.items()}
    if isinstance(own, set | frozenset):
        own = sorted(own, key=repr)  # So that a seed repeats.
    return [elements.send(name) for name in own]


def _is_document(data: Any) -> bool:
    """The service's own JSON, and not sets of which one is called "sets"."""
    if not isinstance(data, Mapping) or not data.keys() <= {"sets", "matrix", "options", "copies", *TERMS}:
        return False
    inner = data.get("sets", data.get("matrix"))
    if not isinstance(inner, Mapping | list):
        return False
    sets = inner.values() if isinstance(inner, Mapping) else inner
    return all(isinstance(own, list | set | frozenset | Mapping) for own in sets)


def _matrix(matrix: Any, given: dict[str, Any], has_demands: bool) -> dict[str, Any]:
    """Rows are sets."""
    if not hasattr(matrix, "tocsr"):
        return {"matrix": matrix.tolist()}
    amounts = given.pop("amount_column", None)
    gives_amounts = amounts == "cells"
    radius = given.pop("radius", None)

    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if (rows.data < 0).any():
        raise ValueError("The matrix holds a negative number.")
    if radius is not None:
        rows.data = rows.data <= radius
    rows.eliminate_zeros()
    if has_demands and amounts is None and (rows.data != 1).any():
        _doubt_counts(given)

    ends, elements, values = rows.indptr.tolist(), rows.indices.tolist(), rows.data.astype(float).tolist()
    spans = list(map(slice, ends, ends[1:]))
    sets = [dict(zip(elements[span], values[span], strict=True)) if gives_amounts else elements[span] for span in spans]
    return {"sets": sets, "universe": list(range(rows.shape[1]))}


def _doubt_counts(given: dict[str, Any]) -> None:
    """The service would, but it gets only the places of a sparse matrix's numbers."""
    detail = "The matrix holds counts, and each was taken for 1."
    choices = [
        Choice("They are amounts, which add up.", {"amount_column": "cells"}),
        Choice("They only say what is covered.", {"amount_column": "none"}),
    ]
    if given.get("strict"):
        raise Refused(detail, choices, 422)
    warnings.warn(DoubtWarning(detail, choices), stacklevel=7)


def _with_terms(
    document: dict[str, Any], terms: dict[str, Any], payload: Payload, transpose: bool = False
) -> dict[str, Any]:
    """`universe` names the elements as they are sent. The other terms speak of the instance after any swap."""
    if isinstance(terms.get("universe"), str):
        raise TypeError(f"universe is a collection of elements, not the text {terms['universe']!r}.")
    if "universe" in terms:
        document["universe"] = [payload.elements.send(name) for name in terms["universe"]]
    if transpose:
        payload.sets, payload.elements = payload.elements, payload.sets

    sets, elements = payload.sets, payload.elements
    for name in terms.keys() & {"costs", "copies"}:
        if transpose:
            document[name] = _by_name_or_in_order(terms[name], sets)
        else:
            document[name] = _for_each_set(terms[name], document.get("sets"), sets)
    for name in terms.keys() & {"demands", "weights", "limits"}:
        pairs = terms[name].items() if hasattr(terms[name], "items") else enumerate(terms[name])
        document[name] = {elements.find(element): number for element, number in pairs}
    if "groups" in terms:
        document["groups"] = [
            {**group, "sets": [sets.find(name) for name in group["sets"]]} for group in terms["groups"]
        ]
    return document


def _for_each_set(numbers: Any, sets: Any, names: Names) -> Any:
    """By name beside named sets, and as a list beside a list, whichever way they were given."""
    if isinstance(sets, dict):
        given = _by_name_or_in_order(numbers, names)
        return given if isinstance(given, dict) else dict(zip(sets, given, strict=True))
    if hasattr(numbers, "items") and dict(numbers.items()).keys() == set(range(len(numbers))):
        numbers = dict(numbers.items())  # A Series that was sorted still goes by its index.
    if not isinstance(numbers, Mapping):
        return list(numbers)
    if numbers.keys() != set(range(len(numbers))):
        raise ValueError(f"These sets go by their positions, so give a number for each in order, not {numbers!r:.80}.")
    return [numbers[place] for place in range(len(numbers))]
