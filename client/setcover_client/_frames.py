"""pandas and Polars frames: as a table for the service, and back to the rows of an answer."""

import csv
import io
import unicodedata
from typing import Any, NamedTuple

from setcover_client._names import Names

LIST_MARK = "\x1f"  # The service takes a cell for a list if each item ends in this.
CSV_OPTIONS = {
    "format": "csv",
    "delimiter": ",",
    "decimal": "point",
    "header_row": 1,
    "skip_rows": [0],
    "encoding": "utf-8",
}


class Column(NamedTuple):
    header: Any
    values: list[Any]


def is_frame(data: Any) -> bool:
    return hasattr(type(data), "columns")


def as_csv(frame: Any, sets: Names, elements: Names) -> bytes:
    """The names learn each value's own type."""
    columns = _columns(frame)

    def written(value: Any) -> str:
        if _is_list(value):
            return "".join(written(item) + LIST_MARK for item in value) or LIST_MARK
        if text := _text(value):
            sets.expect(value, text)
            elements.expect(value, text)
        return text

    # Names are in the first columns, so those decide the type of a text that stands for several values.
    texts = [[written(value) for value in column.values] for column in columns]
    if any(not isinstance(column.header, str) for column in columns):  # Then the headers are the elements.
        elements.clear()
    headers = [str(column.header).strip() for column in columns]
    for column, header in zip(columns, headers, strict=True):
        sets.expect(column.header, header)
        elements.expect(column.header, header)

    output = io.StringIO()
    csv.writer(output).writerows([headers, *zip(*texts, strict=True)])
    return output.getvalue().encode()


def select(frame: Any, job: dict[str, Any]) -> Any:
    """The rows of the chosen sets; or their columns, where each set is a column."""
    if not is_frame(frame):
        raise TypeError(f"select takes a pandas or Polars frame, not {type(frame).__name__}.")
    reading = job["instance"].get("reading") or {}
    layout, is_transposed = reading.get("layout"), reading.get("transpose", False)
    columns = _columns(frame)
    chosen = {_key(name, reading) for name in job["result"]["cover"]}

    if layout == ("matrix" if is_transposed else "columns"):
        return _set_columns(frame, columns, chosen, reading)
    if not is_transposed and layout != "pairs" and (rows := _row_of_each_set(columns, job)) is not None:
        return _take(frame, [rows[position] for position in job["result"]["positions"]])

    names = _names_in_each_row(columns, reading)
    if missing := chosen.difference(*names):
        raise ValueError(f"No row has the set {min(missing)!r}. Is this the frame that was sent?")
    return _take(frame, [row for row, own in enumerate(names) if own & chosen])


def _columns(frame: Any) -> list[Column]:
    if not hasattr(frame, "iloc"):
        return [Column(header, frame[header].to_list()) for header in frame.columns]
    index, cells = frame.index, frame.astype(object).where(frame.notna(), None)
    levels = range(index.nlevels) if _index_has_names(frame) else []
    return [
        *(Column(index.names[level] or "", index.get_level_values(level).tolist()) for level in levels),
        *(Column(header, cells.iloc[:, place].tolist()) for place, header in enumerate(frame.columns)),
    ]


def _index_has_names(frame: Any) -> bool:
    """An index that only counts is left out, unless the frame has nothing else to name its rows by."""
    index = frame.index
    only_counts = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    is_matrix = all(kind.kind in "biuf" for kind in frame.dtypes) and frame.isin([0, 1]).all(axis=None)
    return is_matrix or not only_counts


def _is_list(value: Any) -> bool:
    return isinstance(value, list | set | frozenset | tuple) or getattr(value, "ndim", 0) > 0


def _text(value: Any) -> str:
    is_missing = value is None or (isinstance(value, float) and value != value)
    return "" if is_missing else str(value).strip()


def _key(value: Any, reading: dict[str, Any]) -> str:
    text = _text(value)
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()) if reading.get("fold_names") else text


def _take(frame: Any, rows: list[int]) -> Any:
    if hasattr(frame, "iloc"):
        return frame.iloc[rows]
    return frame[rows] if rows else frame.head(0)


def _find(columns: list[Column], reference: str) -> list[int]:
    """By header, by number or by a range of numbers, as a reading names them."""
    headers = [str(column.header).strip() for column in columns]
    if reference in headers:
        return [headers.index(reference)]
    first, _, last = reference.removeprefix("#").partition("-")
    if not (first + last).isdigit() or int(last or first) > len(columns):
        raise ValueError(f"The frame has no column {reference!r}. Is this the frame that was sent?")
    return list(range(int(first) - 1, int(last or first)))


def _member_columns(columns: list[Column], reading: dict[str, Any]) -> list[int]:
    references = reading.get("element_columns") or [reading["element_column"]]
    return [place for reference in references for place in _find(columns, reference)]


def _set_columns(frame: Any, columns: list[Column], chosen: set[str], reading: dict[str, Any]) -> Any:
    unchosen = {
        place for place in _member_columns(columns, reading) if _key(columns[place].header, reading) not in chosen
    }
    levels = len(columns) - len(frame.columns)
    kept = [place - levels for place in range(levels, len(columns)) if place not in unchosen]
    return frame.iloc[:, kept] if hasattr(frame, "iloc") else frame[:, kept]


def _row_of_each_set(columns: list[Column], job: dict[str, Any]) -> list[int] | None:
    """None unless each row became one set. Then its name does not matter, and may be repeated."""
    if job["result"].get("positions") is None:
        return None
    skipped = {number - 2 for number in job["options"].get("skip_rows", [])}
    every = list(enumerate(zip(*(column.values for column in columns), strict=True)))
    rows = [row for row, values in every if row not in skipped and any(map(_text, values))]
    return rows if len(rows) == job["instance"]["sets"] else None


def _names_in_each_row(columns: list[Column], reading: dict[str, Any]) -> list[set[str]]:
    if reading.get("transpose"):
        places = _member_columns(columns, reading)
    else:
        places = _find(columns, reading.get("set_column", "1"))
    separator = reading.get("separator") if reading.get("transpose") else None

    def names_in(value: Any) -> list[Any]:
        if _is_list(value):
            return list(value)
        if separator:
            return _text(value).split(None if separator == "space" else separator)
        return [value]

    names: list[set[str]] = []
    for values in zip(*(columns[place].values for place in places), strict=True):
        own = {_key(name, reading) for value in values for name in names_in(value)} - {""}
        repeats_above = not own and names and reading.get("fill_down") and not reading.get("transpose")
        names.append(names[-1] if repeats_above else own)
    return names
