"""pandas and Polars frames: as a table for the service, and back to the rows of an answer."""

import csv
import io
import math
import re
import unicodedata
from typing import Any, NamedTuple

from setcover_client._names import Names

LIST_MARK = "\x1f"  # The service takes a cell for a list if each item ends in this.
FIRST_DATA_ROW = 2  # The service counts rows from 1, and the header is the first.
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

    @property
    def title(self) -> str:
        """The header as it is written into the table."""
        return str(self.header).strip()


def is_frame(data: Any) -> bool:
    return hasattr(type(data), "columns")


def as_csv(frame: Any, sets: Names, elements: Names) -> bytes:
    """Write the frame as CSV, and record in `sets` and `elements` which value each text stands for."""
    columns = _columns(frame)

    def written(value: Any) -> str:
        if _is_list(value):
            return "".join(written(item) + LIST_MARK for item in value) or LIST_MARK
        text = _text(value)
        if text:
            sets.expect(value, text)
            elements.expect(value, text)
        return text

    # Names are in the first columns, so those decide the type of a text that stands for several values.
    texts = [[written(value) for value in column.values] for column in columns]
    if any(not isinstance(column.header, str) for column in columns):  # Then the headers are the elements.
        elements.clear()
    for column in columns:
        sets.expect(column.header, column.title)
        elements.expect(column.header, column.title)

    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(column.title for column in columns)
    writer.writerows(zip(*texts, strict=True))
    return output.getvalue().encode()


def select(frame: Any, job: dict[str, Any]) -> Any:
    """Return the rows of the chosen sets; or their columns, where each set is a column."""
    if not is_frame(frame):
        raise TypeError(f"select takes a pandas or Polars frame, not {type(frame).__name__}.")
    reading = job["instance"].get("reading") or {}
    layout = reading.get("layout")
    is_transposed = reading.get("transpose", False)
    columns = _columns(frame)
    chosen = {_key(name, reading) for name in job["result"]["cover"]}

    sets_are_columns = layout == ("matrix" if is_transposed else "columns")
    if sets_are_columns:
        return _set_columns(frame, columns, chosen, reading)

    positions = job["result"].get("positions")
    if not is_transposed and layout != "pairs" and positions is not None:
        rows = _rows_that_were_read(columns, job["options"])
        if len(rows) == job["instance"]["sets"]:  # Each row became one set, so names may be repeated or missing.
            return _take(frame, [rows[position] for position in positions])

    names = _names_in_each_row(columns, reading)
    missing = chosen.difference(*names)
    if missing:
        raise ValueError(f"No row has the set {min(missing)!r}. Is this the frame that was sent?")
    return _take(frame, [row for row, own in enumerate(names) if own & chosen])


def _columns(frame: Any) -> list[Column]:
    """List the frame's columns, after those levels of a pandas index that name its rows."""
    if not _is_pandas(frame):
        return [Column(header, frame[header].to_list()) for header in frame.columns]

    columns = []
    if _index_has_names(frame):
        for level, name in enumerate(frame.index.names):
            columns.append(Column(name or "", frame.index.get_level_values(level).tolist()))
    cells = frame.astype(object).where(frame.notna(), None)
    for place, header in enumerate(frame.columns):
        columns.append(Column(header, cells.iloc[:, place].tolist()))
    return columns


def _is_pandas(frame: Any) -> bool:
    return hasattr(frame, "iloc")


def _index_has_names(frame: Any) -> bool:
    """Whether the index names the rows. One that only counts does so if the frame has nothing else to name them by."""
    index = frame.index
    only_counts = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    is_matrix = all(kind.kind in "biuf" for kind in frame.dtypes) and frame.isin([0, 1]).all(axis=None)
    return is_matrix or not only_counts


def _is_list(value: Any) -> bool:
    return isinstance(value, list | set | frozenset | tuple) or getattr(value, "ndim", 0) > 0


def _text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(value).strip()


def _key(value: Any, reading: dict[str, Any]) -> str:
    """Spell a name as the service compares it."""
    text = _text(value)
    if not reading.get("fold_names"):
        return text
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _take(frame: Any, rows: list[int]) -> Any:
    if _is_pandas(frame):
        return frame.iloc[rows]
    if not rows:
        return frame.head(0)
    return frame[rows]


def _place_of(columns: list[Column], reference: str) -> int | None:
    """Find a column by its header, in just that case or in any, or else by its number, as in 3 or #3."""
    titles = [column.title for column in columns]
    if reference in titles:
        return titles.index(reference)
    folded = [title.casefold() for title in titles]
    if reference.casefold() in folded:
        return folded.index(reference.casefold())
    number = reference.removeprefix("#")
    if number.isdigit() and 1 <= int(number) <= len(columns):
        return int(number) - 1
    return None


def _places_of(columns: list[Column], reference: str) -> range:
    """Find one column, or a range such as Ash..Yew."""
    place = _place_of(columns, reference)
    if place is not None:
        return range(place, place + 1)
    for dots in re.finditer(r"(?=\.\.)", reference):  # A header may hold dots too.
        first = _place_of(columns, reference[: dots.start()])
        last = _place_of(columns, reference[dots.start() + len("..") :])
        if first is not None and last is not None:
            return range(first, last + 1)
    raise ValueError(f"The frame has no column {reference!r}. Is this the frame that was sent?")


def _member_columns(columns: list[Column], reading: dict[str, Any]) -> list[int]:
    references = reading.get("element_columns") or [reading["element_column"]]
    return [place for reference in references for place in _places_of(columns, reference)]


def _set_columns(frame: Any, columns: list[Column], chosen: set[str], reading: dict[str, Any]) -> Any:
    """Leave out the columns of the sets that were not chosen."""
    members = _member_columns(columns, reading)
    unchosen = {place for place in members if _key(columns[place].header, reading) not in chosen}
    levels = len(columns) - len(frame.columns)
    kept = [place - levels for place in range(levels, len(columns)) if place not in unchosen]
    if _is_pandas(frame):
        return frame.iloc[:, kept]
    return frame[:, kept]


def _rows_that_were_read(columns: list[Column], options: dict[str, Any]) -> list[int]:
    """List the rows that are not empty, and that neither `skip_rows` nor `skip_where` leaves out."""
    skipped = {number - FIRST_DATA_ROW for number in options.get("skip_rows", [])}
    for condition in options.get("skip_where", []):
        skipped |= _rows_where(columns, condition)
    rows = enumerate(zip(*(column.values for column in columns), strict=True))
    return [row for row, values in rows if row not in skipped and any(map(_text, values))]


def _rows_where(columns: list[Column], condition: str) -> set[int]:
    """Find the rows that meet a condition such as `Shop=Zed & Price=`."""
    rows = set(range(len(columns[0].values)))
    for part in re.split(r" & (?=[^&=]+=)", condition):
        header, _, wanted = part.partition("=")
        values = columns[_places_of(columns, header.strip())[0]].values
        rows = {row for row in rows if _cell_text(values[row]) == wanted.strip()}
    return rows


def _cell_text(value: Any) -> str:
    if _is_list(value):
        return LIST_MARK.join(map(_text, value)).strip()
    return _text(value)


def _names_in_each_row(columns: list[Column], reading: dict[str, Any]) -> list[set[str]]:
    """List the sets that each row names."""
    if reading.get("transpose"):
        places = _member_columns(columns, reading)
        separator = reading.get("separator")
        fills_down = False
    else:
        places = list(_places_of(columns, reading.get("set_column", "1")))
        separator = None
        fills_down = bool(reading.get("fill_down"))

    names: list[set[str]] = []
    for values in zip(*(columns[place].values for place in places), strict=True):
        own = {_key(name, reading) for value in values for name in _names_in(value, separator)} - {""}
        if fills_down and names and not own:
            own = names[-1]
        names.append(own)
    return names


def _names_in(value: Any, separator: str | None) -> list[Any]:
    if _is_list(value):
        return list(value)
    if separator == "space":
        return _text(value).split()
    if separator:
        return _text(value).split(separator)
    return [value]
