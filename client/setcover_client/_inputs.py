"""Whatever a program holds, as the files of a request. Data frames and arrays are known by what they can do."""

import io
import json
import os
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from setcover_client._frames import CSV_OPTIONS, as_csv, is_frame
from setcover_client._names import Names

TERMS = ("costs", "universe", "demands", "weights", "limits", "groups")


@dataclass
class Payload:
    files: dict[str, bytes] = field(default_factory=dict)
    file_name: str = ""
    options: dict[str, Any] = field(default_factory=dict)  # What the client knows of how to read it.
    sets: Names = field(default_factory=Names)
    elements: Names = field(default_factory=Names)


def payload_of(data: Any, given: dict[str, Any]) -> Payload:
    """Takes from `given` the keywords that are parts of the instance, and leaves the options."""
    payload = Payload()
    terms = {name: value for name in TERMS if (value := given.pop(name, None)) is not None}
    if _is_collection(given.get("copies")):  # One number for all sets is an option.
        terms["copies"] = given.pop("copies")

    if not _is_file(data):
        document = _document(data, terms, payload, given)
        payload.files["file"] = json.dumps(document, ensure_ascii=False, default=plain).encode()
    elif terms:
        name = next(iter(terms))
        raise TypeError(f"{name} goes with sets or a matrix. For a file or a frame, pass sets= or elements=.")
    else:
        payload.files["file"], payload.file_name = _file(data, payload)

    for name in ("sets", "elements"):
        if (table := given.pop(name, None)) is not None:
            payload.files[name] = _file(table, Payload())[0]
    return payload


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
    if getattr(data, "ndim", None) == 2:
        return _with_terms(_matrix(data, given), terms, payload)

    if _is_document(data):
        document = dict(data)
        terms = {name: document.pop(name) for name in (*TERMS, "copies") if document.get(name) is not None} | terms
        for name, value in (document.pop("options", None) or {}).items():
            given.setdefault(name, value)
        if "matrix" in document:
            return _with_terms(document, terms, payload)
        data = document["sets"]

    sets: Any
    if hasattr(data, "items"):
        sets = {payload.sets.send(name, as_text=True): _members(own, payload.elements) for name, own in data.items()}
    else:
        sets = [_members(own, payload.elements) for own in data]
    if given.get("transpose"):
        payload.sets, payload.elements = payload.elements, payload.sets
    return _with_terms({"sets": sets}, terms, payload)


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


def _matrix(matrix: Any, given: dict[str, Any]) -> dict[str, Any]:
    """Rows are sets."""
    if not hasattr(matrix, "tocsr"):
        return {"matrix": matrix.tolist()}
    gives_amounts = given.pop("amount_column", None) == "cells"
    radius = given.pop("radius", None)

    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if (rows.data < 0).any():
        raise ValueError("The matrix holds a negative number.")
    if radius is not None:
        rows.data = rows.data <= radius
    rows.eliminate_zeros()

    ends, elements, values = rows.indptr.tolist(), rows.indices.tolist(), rows.data.astype(float).tolist()
    spans = list(map(slice, ends, ends[1:]))
    sets = [dict(zip(elements[span], values[span], strict=True)) if gives_amounts else elements[span] for span in spans]
    return {"sets": sets, "universe": list(range(rows.shape[1]))}


def _with_terms(document: dict[str, Any], terms: dict[str, Any], payload: Payload) -> dict[str, Any]:
    sets, elements = payload.sets, payload.elements
    if "universe" in terms:
        document["universe"] = [elements.send(name) for name in terms["universe"]]
    for name in terms.keys() & {"costs", "copies"}:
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
        if hasattr(numbers, "items"):
            return {names.find(name): number for name, number in numbers.items()}
        return dict(zip(sets, numbers, strict=True))
    if isinstance(numbers, Mapping):
        return [numbers[place] for place in range(len(numbers))]
    return list(numbers)
