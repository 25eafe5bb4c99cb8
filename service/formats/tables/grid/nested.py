"""Records to rows. What lies within a record gives columns with dotted headers, such as `address.town`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from service.formats.tables.grid import LIST_MARK, cell_text
from service.schemas.options import Options

Record = dict[str, Any]


def rows_of(records: list[Record], named: list[str], options: Options, numbers: set[str]) -> list[dict[str, str]]:
    """Turn records into rows.

    A list of objects gives a row for each if one of the `named` columns lies in it, and otherwise cells of lists.
    """
    rows = [_flat(record) for record in records]
    while paths := _lists_to_open(rows, named, options):
        rows = [opened for row in rows for opened in _opened(row, paths)]
    lists = _lists_of_objects(rows)
    return [dict(_cells(row, lists, numbers)) for row in rows]


def with_keys_as_items(value: Any, path: str) -> Any:
    """Turn each object at this path into a list of its keys. What they hold stays with them, unless it is only text."""
    if isinstance(value, list):
        return [with_keys_as_items(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    changed = dict(value)
    for key, inner in value.items():
        if path.startswith(f"{key}."):
            changed[key] = with_keys_as_items(inner, path.removeprefix(f"{key}."))
        elif key == path and isinstance(inner, dict):
            changed[key] = _keys_as_items(inner)
    return changed


def _keys_as_items(record: Record) -> list[Any]:
    if all(value is None or isinstance(value, str) for value in record.values()):
        return list(record)
    return [{"": key} | (value if isinstance(value, dict) else {"value": value}) for key, value in record.items()]


def value_text(value: Any, numbers: set[str]) -> str:
    """Write a value, or a list of plain values, as a cell."""
    if isinstance(value, list):
        return LIST_MARK.join(cell_text(item, numbers) for item in value if item is not None) + LIST_MARK
    if value is None:
        return ""
    return cell_text(value, numbers)


def _flat(record: Record, prefix: str = "") -> Record:
    """Flatten a record to dotted keys. A key with a dot in it wins over a path that reads the same."""
    flat: Record = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {path: cell for path, cell in _flat(value, f"{prefix}{key}.").items() if path not in flat}
        elif value is not None:
            flat[prefix + key if key else prefix[:-1]] = value
    return flat


def _lists_of_objects(rows: list[Record]) -> set[str]:
    return {key for row in rows for key, value in row.items() if type(value) is list and dict in map(type, value)}


def _lists_to_open(rows: list[Record], named: list[str], options: Options) -> list[str]:
    """Choose the lists of objects whose items each get a row."""
    lists = _lists_of_objects(rows)
    others = {key for row in rows for key in row} - lists
    are_records_numbered = options.row_names is False and options.layout in (None, "pairs", "lists")
    if are_records_numbered or not (others or options.set_column):  # Nothing would tell whose a row is.
        return []
    wants_lists = options.layout == "lists" and not options.separator
    stay_closed = set(others)
    if wants_lists:
        stay_closed.update([options.element_column or "", *options.element_columns])
    wanted = _holding(lists, [name for name in named if name not in stay_closed])
    if wanted or wants_lists or len(lists) != 1 or _has_other_elements(rows, others, options):
        return wanted
    return list(lists)


def _holding(paths: set[str], columns: list[str]) -> list[str]:
    """Select the paths under which one of these columns lies."""
    inner = [f"{column.casefold()}." for column in columns]
    return [path for path in sorted(paths) if any(column.startswith(f"{path.casefold()}.") for column in inner)]


def _has_other_elements(rows: list[Record], keys: set[str], options: Options) -> bool:
    """Whether the options or a plain list under one of these keys already say what is covered."""
    is_said = options.element_column in keys or options.element_columns or options.measures
    return bool(is_said) or any(type(row.get(key)) is list for row in rows for key in keys)


def _opened(row: Record, paths: list[str]) -> list[Record]:
    """Make a row for each item of these lists. Without any, the record still has its row."""
    outer = {key: value for key, value in row.items() if key not in paths}
    items = [_flat({path: item}) for path in paths for item in as_list(row.get(path, []))]
    return [outer | item | outer for item in items] or [outer]


def as_list(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [value]


def _cells(row: Record, lists: set[str], numbers: set[str]) -> Iterator[tuple[str, str]]:
    for key, value in row.items():
        if not isinstance(value, list) or key not in lists:
            yield key, value_text(value, numbers)
        else:
            columns = defaultdict[str, list[Any]](list)
            for item in value:
                for header, cell in _flat({key: item}).items():
                    columns[header] += as_list(cell)
            inner = {header: cells for header, cells in columns.items() if header == key or header not in row}
            yield from _cells(inner, _lists_of_objects([inner]), numbers)
