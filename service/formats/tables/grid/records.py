"""JSON records as a table: an array of them, an object that names them, JSON Lines, or the points of GeoJSON."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from service.errors import Invalid, SetCoverError, quote
from service.formats.json_shapes import FIELDS, at_path, is_bare, names_a_field, records_choices
from service.formats.json_text import parse_json
from service.formats.source import Source
from service.formats.tables.grid import Grid, geojson, grid_of
from service.formats.tables.grid.nested import Record, as_list, rows_of, value_text, with_keys_as_items
from service.schemas.options import Options
from service.schemas.table import Place

RECORD_MARK = b"\x1e"  # Opens each record of a JSON text sequence.

_ARRAY = re.compile(rb"\s*\[\s*\{")
_ROWS = re.compile(rb"\s*\[\s*\[")
_LINES = re.compile(rb"\s*(\{[^\n]*\}\s*\n\s*|\x1e\s*)\{")
_FEATURES = re.compile(rb'\s*\{(?s:.*?)("type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{)')
_OBJECTS = re.compile(rb'\s*\{\s*"((?:[^"\\]|\\.)*)"\s*:\s*\{')


def recognises(source: Source, options: Options) -> bool:
    head = source.head(options)
    if not options.records:
        if _ROWS.match(head):
            return _says_rows(options)
        if _ARRAY.match(head) or _LINES.match(head):
            return True
        first = _OBJECTS.match(head)
        if first:
            may_be_records = not names_a_field([first[1].decode()])
        else:
            may_be_records = bool(_FEATURES.match(head))
        if not may_be_records and not (options.element_column and head.lstrip().startswith(b"{")):
            return False  # Without parsing what may be a large instance.
    elif not head.lstrip().startswith((b"{", b"[", RECORD_MARK)):
        return False

    found = selected(source, options)
    if isinstance(found, dict):
        return _has_features(found) or geojson.is_feature(found) or _names_records(found, options)
    return _holds(found, dict) or (_holds(found, list) and _says_rows(options))


def _holds(found: Any, kind: type) -> bool:
    return isinstance(found, list) and bool(found) and isinstance(found[0], kind)


def _says_rows(options: Options) -> bool:
    """Whether arrays in an array are the rows of a table, and not sets or a matrix."""
    names_columns = options.set_column or options.element_column or options.element_columns
    return bool(names_columns) or options.header is not None or options.layout not in (None, "lists", "matrix")


def selected(source: Source, options: Options) -> Any:
    """Parse the document, and return the part of it that the option `records` names."""
    text = source.text(options)
    document = source.once(("json", options.encoding), lambda: _parsed(text, source))
    try:
        return at_path(document, options.records or "")
    except Invalid as error:
        error.choices = records_choices(document)
        raise


def unread_fields(source: Source, options: Options) -> list[str]:
    """List the fields of a JSON instance that the option `records` passes by."""
    document = selected(source, options.model_copy(update={"records": None}))
    first_step = (options.records or "").partition(".")[0]
    return [key for key in FIELDS if key != first_step and isinstance(document, dict) and document.get(key)]


def read_grid(source: Source, options: Options) -> Grid:
    found = selected(source, options)
    numbers = set[str]()
    if _holds(found, list):
        return _grid_of_rows(found, numbers, source, options)
    form = "records"
    records = [with_keys_as_items(record, options.element_column or "") for record in _records(found)]
    if any(map(geojson.is_feature, records)):
        crs = (found if isinstance(found, dict) else records[0]).get("crs")
        records = geojson.as_records(records, crs, options, source.findings)
        form = "geojson"
    rows = rows_of(records, _named_columns(options), options, numbers)
    fullest = max(rows, key=len, default={})  # So that a gap in the first record does not reorder the columns.
    headers = list(dict.fromkeys(header for row in (fullest, *rows) for header in row))
    grid = grid_of([headers, *([row.get(header, "") for header in headers] for row in rows)], source.settings)
    return replace(grid, typed_numbers=numbers, is_bare=True, format=form)


def _grid_of_rows(rows: list[Any], numbers: set[str], source: Source, options: Options) -> Grid:
    """Read arrays as rows. A first row that holds more than texts is no header, so the columns' numbers become one."""
    if not all(isinstance(row, list) and dict not in map(type, row) for row in rows):
        raise Invalid("Each row of the JSON must be an array of texts, numbers or lists.", mend_with=["records"])
    cells = [[value_text(value, numbers) for value in row] for row in rows]
    is_headless = options.header is None and not {str, type(None)}.issuperset(map(type, rows[0]))
    if is_headless:
        cells.insert(0, [str(number + 1) for number in range(max(map(len, rows)))])
    return replace(grid_of(cells, source.settings), typed_numbers=numbers, is_bare=is_headless, format="records")


def _parsed(text: bytes, source: Source) -> Any:
    if not _LINES.match(text):
        return parse_json(text, source.settings)
    is_sequence = text.lstrip().startswith(RECORD_MARK)
    records = []
    line = 1
    for piece in text.split(RECORD_MARK) if is_sequence else text.splitlines(keepends=True):
        try:
            if piece.strip():
                records.append(parse_json(piece.rstrip(), source.settings))
        except SetCoverError as error:
            raise type(error)(f"In the record on line {line}: {error}") from None
        line += piece.count(b"\n")
    return records


def _has_features(document: dict[str, Any]) -> bool:
    features = document.get("features")
    return isinstance(features, list) and all(isinstance(feature, dict) for feature in features)


def _names_records(document: dict[str, Any], options: Options) -> bool:
    """Whether an object's values are records, and not sets with their amounts or the parts of an envelope."""
    values = list(document.values())
    if _are_lists_of_records(values):
        return len(values) > 1 and all(
            (options.element_column or "").split(".")[0] in value[0] for value in values if value
        )
    if set(map(type, values)) != {dict} or (names_a_field(document) and not options.element_column):
        return False
    keys = Counter(key for value in values for key in value)
    if options.measures or any(name.partition(".")[0] in keys for name in _named_columns(options)):
        return True
    has_marks = any(type(cell) is bool for value in values for cell in value.values())
    return has_marks or (max(keys.values(), default=0) > 1 and not is_bare(document))


def _are_lists_of_records(values: list[Any]) -> bool:
    return any(values) and all(type(value) is list and set(map(type, value)) <= {dict} for value in values)


def _named_columns(options: Options) -> list[str]:
    named = [value for name, value in options if name.endswith("_column") and value]
    return [*named, *(options.element_column or "").split("+"), *options.element_columns]


def _records(found: Any) -> list[Record]:
    if isinstance(found, dict) and _has_features(found):
        found = found["features"]
    elif isinstance(found, dict) and _are_lists_of_records(list(found.values())):
        found = _with_keys([(name, record) for name, own in found.items() for record in own or [{}]])
    elif isinstance(found, dict) and set(map(type, found.values())) == {dict}:
        found = _with_keys(list(found.items()))
    records = as_list(found)
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise Invalid(
                f"Record {number} is {quote(record)}; each must be an object.",
                mend_with=["records"],
                place=Place(table="main", row=number + 1),
            )
    return records


def _with_keys(named: list[tuple[str, Record]]) -> list[Record]:
    header = "key"
    while any(header in record for _, record in named):
        header = f"_{header}"
    return [{header: name} | record for name, record in named]
