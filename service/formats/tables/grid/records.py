"""A JSON array of records, JSON Lines, or the points of a GeoJSON file. Each record is a row."""

import re
from collections.abc import Iterator
from typing import Any

from service.errors import Invalid, SetCoverError, quote
from service.formats.json_text import parse_json
from service.formats.source import Source
from service.formats.tables.grid import LIST_MARK, Grid, cell_text, grid_of
from service.schemas.options import Options

_ARRAY = re.compile(rb"\s*\[\s*\{")
_LINES = re.compile(rb"\s*\{[^\n]*\}\s*\n\s*\{")
_FEATURES = re.compile(rb'\s*\{(?s:.*?)("type"\s*:\s*"FeatureCollection"|"features"\s*:\s*\[\s*\{)')


def recognises(source: Source, options: Options) -> bool:
    head = source.head(options)
    return bool(_ARRAY.match(head) or _LINES.match(head) or _FEATURES.match(head))


def read_grid(source: Source, options: Options) -> Grid:
    text = source.text(options)
    return source.once(("records", options.encoding), lambda: _grid(_records(text, source), source))


def _records(text: bytes, source: Source) -> list[Any]:
    if not _LINES.match(text):
        document = parse_json(text, source.settings)
        records = document.get("features", [document]) if isinstance(document, dict) else document
        return records if isinstance(records, list) else [records]
    records = []
    for number, line in enumerate(text.split(b"\n"), 1):
        try:
            records += [parse_json(line, source.settings)] if line.strip() else []
        except SetCoverError as error:
            raise type(error)(f"In the record on line {number}: {error}") from None
    return records


def _grid(records: list[Any], source: Source) -> Grid:
    rows, numbers, form = [], set[str](), "records"
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise Invalid(f"Record {number} is {quote(record)}; each must be an object.")
        is_feature = record.get("type") == "Feature"
        if is_feature:
            form = "geojson"
        rows.append(dict(_cells(_point(record, number) if is_feature else record, numbers)))
    fullest = max(rows, key=len, default={})  # So that a gap in the first record does not reorder the columns.
    headers = list(dict.fromkeys(header for row in (fullest, *rows) for header in row))
    grid = grid_of([headers, *([row.get(header, "") for header in headers] for row in rows)], source.settings)
    grid.typed_numbers, grid.is_bare, grid.format = numbers, True, form
    return grid


def _point(feature: dict[str, Any], number: int) -> dict[str, Any]:
    """Its own coordinates come first, so they are found before any among its properties."""
    match feature.get("geometry"):
        case None:
            place = {}
        case {"type": "Point", "coordinates": [x, y, *_]} | {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            place = {"longitude": x, "latitude": y}
        case _:
            raise Invalid(f"Feature {number} is not a point. Export the layer's centroids.")
    properties = feature.get("properties")
    identity = {"id": feature["id"]} if "id" in feature else {}
    return place | (properties if isinstance(properties, dict) else {}) | identity | place


def _cells(record: dict[str, Any], numbers: set[str], prefix: str = "") -> Iterator[tuple[str, str]]:
    """An object within a record gives columns such as `address.town`."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _cells(value, numbers, f"{prefix}{key}.")
        elif isinstance(value, list):
            items = [cell_text(item, numbers) for item in value if item is not None]
            yield prefix + key, LIST_MARK.join(items) + LIST_MARK
        elif value is not None:
            yield prefix + key, cell_text(value, numbers)
