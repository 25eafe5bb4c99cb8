"""Whatever a program holds, as the files of a request. Data frames and arrays are known by what they can do."""

import csv
import io
import json
import os
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from setcover_client._names import Names

TERMS = ("costs", "universe", "demands", "weights", "groups")
LIST_MARK = "\x1f"  # The service takes a cell for a list if each item ends in this.


@dataclass
class Payload:
    files: dict[str, bytes] = field(default_factory=dict)
    file_name: str = ""
    options: dict[str, Any] = field(default_factory=dict)  # What the client knows of how to read it.
    sets: Names = field(default_factory=Names)
    elements: Names = field(default_factory=Names)


def payload_of(data: Any, given: dict[str, Any]) -> Payload:
    """Takes from `given` the keywords that are parts of the instance, and leaves the options."""
    payload, terms = Payload(), {name: value for name in TERMS if (value := given.pop(name, None)) is not None}
    if _is_file(data):
        if terms:
            raise TypeError(
                f"{next(iter(terms))} goes with sets or a matrix. For a file or a frame, pass sets= or elements=."
            )
        payload.files["file"], payload.file_name = _file(data, payload)
    else:
        payload.files["file"] = json.dumps(
            _document(data, terms, payload, given), ensure_ascii=False, default=plain
        ).encode()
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
    files = sorted(
        file
        for file in path.rglob("*")
        if file.is_file() and not any(part.startswith(".") for part in file.relative_to(path).parts)
    )
    if not files:
        raise FileNotFoundError(f"The folder {path} holds no file.")
    with zipfile.ZipFile(
        packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        for file in files:
            archive.write(file, os.fsencode(file.relative_to(path)).decode(errors="backslashreplace"))
    return packed.getvalue()


def _is_file(data: Any) -> bool:
    return isinstance(data, str | bytes | os.PathLike) or hasattr(type(data), "columns") or hasattr(type(data), "read")


def _file(data: Any, payload: Payload) -> tuple[bytes, str]:
    if isinstance(data, str | os.PathLike):
        return read_path(Path(data)), Path(data).resolve().name
    if hasattr(type(data), "columns"):
        return _table(data, payload), ""
    content = data if isinstance(data, bytes) else data.read()
    return content.encode() if isinstance(content, str) else content, Path(str(getattr(data, "name", ""))).name


def _table(frame: Any, payload: Payload) -> bytes:
    """As csv. An index that says nothing is left out."""
    if hasattr(frame, "iloc"):
        index = frame.index
        is_counting = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
        is_matrix = all(kind.kind in "biuf" for kind in frame.dtypes) and frame.isin([0, 1]).all(axis=None)
        levels = [] if is_counting and not is_matrix else range(index.nlevels)
        columns = [(index.names[level] or "", index.get_level_values(level).tolist()) for level in levels]
        cells = frame.astype(object).where(frame.notna(), None)
        columns += [(header, cells.iloc[:, place].tolist()) for place, header in enumerate(frame.columns)]
    else:
        columns = [(header, frame[header].to_list()) for header in frame.columns]

    def text(value: Any) -> str:
        if value is None or (isinstance(value, float) and value != value):
            return ""
        if isinstance(value, list | set | frozenset | tuple) or getattr(value, "ndim", 0) > 0:
            return "".join(text(item) + LIST_MARK for item in value) or LIST_MARK
        written = str(value).strip()
        for names in (payload.sets, payload.elements):
            names.expect(value, written)
        return written

    # Names are in the first columns, so those decide the type of a text that stands for several values.
    texts = [[text(value) for value in values] for _, values in columns]
    headers = [str(header).strip() for header, _ in columns]
    payload.elements = Names() if any(not isinstance(header, str) for header, _ in columns) else payload.elements
    for (header, _), written in zip(columns, headers, strict=True):
        payload.elements.expect(header, written)
        payload.sets.expect(header, written)
    csv.writer(output := io.StringIO()).writerows([headers, *zip(*texts, strict=True)])
    payload.options = {
        "format": "csv",
        "delimiter": ",",
        "decimal": "point",
        "header_row": 1,
        "skip_rows": [0],
        "encoding": "utf-8",
    }
    return output.getvalue().encode()


def _document(data: Any, terms: dict[str, Any], payload: Payload, given: dict[str, Any]) -> dict[str, Any]:
    if hasattr(data, "ndim") and data.ndim == 2:
        return _with_terms(_matrix(data, given), terms, payload)
    if (
        isinstance(data, Mapping)
        and isinstance(data.get("sets", data.get("matrix")), Mapping | list)
        and _is_document(data)
    ):
        document = dict(data)
        terms = {name: document.pop(name) for name in TERMS if document.get(name) is not None} | terms
        given |= {name: value for name, value in (document.pop("options", None) or {}).items() if name not in given}
        if "matrix" in document:
            return _with_terms(document, terms, payload)
        data = document["sets"]

    def members(own: Any) -> Any:
        if isinstance(own, str | bytes):
            raise TypeError(f"A set is a collection of elements, not the text {own!r}.")
        if isinstance(own, Mapping):
            return {payload.elements.send(name, as_text=True): amount for name, amount in own.items()}
        return [
            payload.elements.send(name) for name in (sorted(own, key=repr) if isinstance(own, set | frozenset) else own)
        ]

    if hasattr(data, "items"):
        sets: Any = {payload.sets.send(name, as_text=True): members(own) for name, own in data.items()}
    else:
        sets = [members(own) for own in data]
    if given.get("transpose"):
        payload.sets, payload.elements = payload.elements, payload.sets
    return _with_terms({"sets": sets}, terms, payload)


def _is_document(data: Mapping[Any, Any]) -> bool:
    """The service's own JSON, and not sets of which one is called "sets"."""
    inner = data.get("sets", data.get("matrix"))
    holds_sets = all(
        isinstance(own, list | set | frozenset | Mapping)
        for own in (inner.values() if isinstance(inner, Mapping) else inner)
    )
    return holds_sets and data.keys() <= {"sets", "matrix", "options", *TERMS}


def _matrix(matrix: Any, given: dict[str, Any]) -> dict[str, Any]:
    """Rows are sets."""
    if not hasattr(matrix, "tocsr"):
        return {"matrix": matrix.tolist()}
    rows, gives_amounts = matrix.tocsr(copy=True), given.pop("amount_column", None) == "cells"
    rows.sum_duplicates()
    radius = given.pop("radius", None)
    if (rows.data < 0).any():
        raise ValueError("The matrix holds a negative number.")
    rows.data = rows.data if radius is None else rows.data <= radius
    rows.eliminate_zeros()
    ends, elements, values = rows.indptr.tolist(), rows.indices.tolist(), rows.data.astype(float).tolist()
    spans = list(map(slice, ends, ends[1:]))
    sets = [dict(zip(elements[span], values[span], strict=True)) if gives_amounts else elements[span] for span in spans]
    return {"sets": sets, "universe": list(range(rows.shape[1]))}


def _with_terms(document: dict[str, Any], terms: dict[str, Any], payload: Payload) -> dict[str, Any]:
    sets, elements, is_named = payload.sets, payload.elements, isinstance(document.get("sets"), dict)
    if "universe" in terms:
        document["universe"] = [elements.send(name) for name in terms["universe"]]
    if "costs" in terms:
        costs = terms["costs"]
        if is_named:
            document["costs"] = (
                {sets.find(name): cost for name, cost in costs.items()}
                if hasattr(costs, "items")
                else dict(zip(document["sets"], costs, strict=True))
            )
        else:
            document["costs"] = (
                [costs[place] for place in range(len(costs))] if isinstance(costs, Mapping) else list(costs)
            )
    for name in terms.keys() & {"demands", "weights"}:
        pairs = terms[name].items() if hasattr(terms[name], "items") else enumerate(terms[name])
        document[name] = {elements.find(element): number for element, number in pairs}
    if "groups" in terms:
        document["groups"] = [
            {**group, "sets": [sets.find(name) for name in group["sets"]]} for group in terms["groups"]
        ]
    return document
