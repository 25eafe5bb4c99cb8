"""csv and tsv: find the delimiter, and split the text into a Grid."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from typing import Any

from service.errors import Invalid, Unreadable, quote
from service.formats.checks import check_item_count
from service.formats.tables.grid import Grid, build_grid, in_batches
from service.formats.tables.splitter import Irregular, split_text
from service.formats.tables.table import read_table
from service.model.instance import Instance
from service.runtime.settings import Settings
from service.schemas.options import Reading

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars"}
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
SNIFFED_BYTES = 1 << 18
SNIFFED_ROWS = 200

_EXCEL_HINT = re.compile(rb'\s*"?sep=([^\w\n"])"?[,; \t]*(?=\n)', re.IGNORECASE)

csv.field_size_limit(2**31 - 1)  # A list of elements is one cell, and can be long.


def read_csv(text: bytes, reading: Reading, settings: Settings) -> Instance:
    delimiter = "\t" if reading.format == "tsv" else None
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1].decode(errors="replace"), b"\n" * hint[0].count(b"\n") + text[hint.end() :]
    if reading.delimiter:
        delimiter = DELIMITER_NAMES.get(reading.delimiter, reading.delimiter)
        if len(delimiter) > 1 or delimiter in '"\r\n\0':
            raise Invalid(f"Option delimiter is {quote(delimiter)}; it must be one character, or `tab`.")
    delimiter = delimiter or _detect_delimiter(text)
    check_item_count((text.count(delimiter.encode()) + text.count(b"\n")) // 3, "rows of cells", settings)
    grid = _split(text, delimiter, settings)
    instance = read_table(grid, reading, point_is_usual=delimiter != ";", settings=settings)
    if delimiter != ",":
        instance.notes.insert(0, f"Cells are separated by {DELIMITERS.get(delimiter, quote(delimiter))}.")
    return instance


def _split(text: bytes, delimiter: str, settings: Settings) -> Grid:
    if delimiter.isascii() and delimiter != " ":
        with suppress(Irregular):
            return build_grid(split_text(text, ord(delimiter), settings), settings)
    try:
        return build_grid(in_batches(_rows(text, delimiter)), settings)
    except csv.Error:
        raise _quotation_fault(text, delimiter) from None


def _rows(text: bytes, delimiter: str) -> Any:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _quotation_fault(text: bytes, delimiter: str) -> Unreadable:
    reader, complete = _rows(text, delimiter), 0
    with suppress(csv.Error):
        for _ in reader:
            complete = reader.line_num
    return Unreadable(
        f"At line {complete + 1}, a quotation mark opens a cell, but none stands at its end. "
        'Inside a quoted cell, write a quotation mark twice: "12"" pipe".'
    )


def _detect_delimiter(text: bytes) -> str:
    sample = text.lstrip()[:SNIFFED_BYTES].decode(errors="ignore")
    fits = {delimiter: _fit(sample, delimiter) for delimiter in DELIMITERS}
    first, second = sorted(fits, key=fits.__getitem__, reverse=True)[:2]
    if not fits[first][0]:
        raise Unreadable(
            f"The format was not recognised. Line 1 reads {quote(sample.partition(chr(10))[0])}, which is neither "
            "JSON, nor numbers, nor cells between commas, semicolons or tabs. Name it with `format` or `delimiter`."
        )
    if fits[first] == fits[second] and first != "\t":
        raise Invalid(
            f"The cells may be separated by {DELIMITERS[first]} or by {DELIMITERS[second]}. Say which with `delimiter`."
        )
    return first


def _fit(sample: str, delimiter: str) -> tuple[int, int, int]:
    """The true delimiter splits most rows, leaves only titles whole, and gives rows of one width."""
    rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    widths = [len(row) for row in islice((row for row in rows if row), SNIFFED_ROWS)]
    split = [width for width in widths if width > 1]
    if not split:
        return 0, 0, 0
    whole_below = widths[widths.index(split[0]) :].count(1)
    return len(split), -whole_below, Counter(split).most_common(1)[0][1]
