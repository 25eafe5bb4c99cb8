"""csv, tsv and text that is aligned with spaces: find what stands between the cells, and split the text."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from service.errors import Ambiguous, Invalid, Unreadable, choice, quote
from service.formats.source import SNIFFED_BYTES, Source
from service.formats.tables.grid import Grid, grid_of
from service.formats.tables.grid.splitting import split_text
from service.schemas.options import Options
from service.schemas.reading import Reading

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars"}
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
SNIFFED_ROWS = 200  # Enough to outweigh any titles.
HEADING_BYTES = 10_000  # A rule under a header stands within these.

_EXCEL_HINT = re.compile(rb'\s*"?sep=([^\w\n"])"?[,; \t]*(?=\n)', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(rb"^[ |]*:?--[-: +]*\|[-: |+]*$", re.MULTILINE)
_BOX_RULE = re.compile(rb"^ *\+?[-=]{2,}(?:\+[-=]{2,})+\+? *$", re.MULTILINE)
_DASHES = re.compile(rb"^ *[-=]{2,}(?: +[-=]+)+ *$", re.MULTILINE)
_ROW_COUNT = re.compile(r"^\(\d+ rows? affected\)")
_DIGIT_ROWS = re.compile(rb"(?:\s*+[01]{2,}+ *+(?:\n|\Z))++\s*")
_QUOTED_HEADER = re.compile(rb'"[^"\n]*"(?:[,;\t ]"[^"\n]*")+\n')


def recognises(_source: Source, _options: Options) -> bool:
    """Take whatever text no other format has claimed."""
    return True


def read_grid(source: Source, options: Options) -> Grid:
    text = source.text(options)
    key = ("grid", options.encoding, options.delimiter, options.format == "tsv")
    grid = source.once(key, lambda: delimited_grid(text, options, source))
    if grid.delimiter != ",":
        name = (DELIMITERS | {" ": "spaces"}).get(grid.delimiter, quote(grid.delimiter))
        source.findings.note(f"Cells are separated by {name}.")
    return grid


def delimited_grid(text: bytes, options: Reading, source: Source) -> Grid:
    text, shown = _without_hints(text)
    delimiter = _given_delimiter(options) or shown
    if not delimiter and options.format == "tsv":
        delimiter = "\t"
    header_by_r = _QUOTED_HEADER.match(text)  # R quotes every text, and so tells its NA from a name.
    if not delimiter and header_by_r and b'" "' in header_by_r[0]:
        delimiter = " "
    if not delimiter:
        if are_rows_of_digits(text):
            return grid_of((list(line.strip()) for line in text.decode().split("\n")), source.settings)
        rows = _rows_under_dashes(text) or _aligned_rows(text)
        if rows:
            return replace(grid_of(rows, source.settings), delimiter=" ")
    grid = split_text(text, delimiter or _detect_delimiter(text), source.settings)
    if header_by_r and b'"NA"' not in text:
        return replace(grid, missing=frozenset({"NA"}))
    return grid


def _without_hints(text: bytes) -> tuple[bytes, str | None]:
    """Empty Excel's `sep=` line and the rules of a drawn table. Return the text, and the delimiter that they show."""
    delimiter = None
    hint = _EXCEL_HINT.match(text)
    if hint:
        delimiter = hint[1].decode(errors="replace")
        text = b"\n" * hint[0].count(b"\n") + text[hint.end() :]
    rule = _MARKDOWN_RULE.search(text, 0, HEADING_BYTES)
    if rule:
        delimiter = "|"
        text = text[: rule.start()] + text[rule.end() :]
    if _BOX_RULE.search(text, 0, HEADING_BYTES) and b"|" in text:
        delimiter = "|"
        text = _BOX_RULE.sub(b"", text)
    return text, delimiter


def _given_delimiter(options: Reading) -> str | None:
    if not options.delimiter:
        return None
    delimiter = DELIMITER_NAMES.get(options.delimiter, options.delimiter)
    if len(delimiter) > 1 or delimiter in '"\r\n\0':
        raise Invalid(
            f"Option delimiter is {quote(delimiter)}; it must be one character, or `tab`.", mend_with=["delimiter"]
        )
    return delimiter


def are_rows_of_digits(text: bytes) -> bool:
    """Whether it is a matrix of 0 and 1 with nothing between the cells."""
    return bool(_DIGIT_ROWS.fullmatch(text)) and len(set(map(len, text.split()))) == 1


def _rows_under_dashes(text: bytes) -> list[list[str]] | None:
    """Split a table in which a run of dashes shows each column, as tabulate, sqlite3 and sqlcmd print it."""
    rule = _DASHES.search(text, 0, HEADING_BYTES)
    if not rule:
        return None
    starts = [0, *(gap.end() for gap in re.finditer(rb"[-=] +(?=[-=])", rule[0]))]
    lines = ["" if line.strip() == rule[0].strip().decode() else line for line in text.decode().split("\n")]
    body = lines[text.count(b"\n", 0, rule.start()) :]
    if any(line[start - 1 : start].strip() for line in body for start in starts[1:] if not _ROW_COUNT.match(line)):
        return None
    return _cut([_ROW_COUNT.sub("", line) for line in lines], starts)


def _aligned_rows(text: bytes) -> list[list[str]] | None:
    """Split a table that is aligned with spaces, as R, pandas and PLINK print it. Row names may have no header."""
    if re.match(rb"\s*[^\n]*[,;\t|]", text) or b"\t" in text[:SNIFFED_BYTES]:
        return None
    has_delimiters = re.search(rb"[,;|]", text[:SNIFFED_BYTES])
    if has_delimiters and not re.match(rb"\s*[^\n]*\S  +\S", text):
        return None
    lines = text.decode().split("\n")
    for gap in (r"\s{2,}", r"\s+"):
        rows = [re.split(gap, line.strip()) for line in lines]
        widths = [len(row) for row in rows if row != [""]]
        has_one_width = len(set(widths[1:])) == 1
        if has_one_width and widths[0] > 1 and widths[1] - widths[0] in (0, 1):
            return rows
        if has_delimiters:
            return None
    return _cut_at_blank_columns(lines)


def _cut_at_blank_columns(lines: list[str]) -> list[list[str]] | None:
    """Split where every line has a space. For tables whose cells may be empty, or hold spaces."""
    filled = {place for line in lines for place, letter in enumerate(line) if letter != " "}
    starts = sorted(place for place in filled if place - 1 not in filled)
    if len(starts) < 2 or sum(bool(line.strip()) for line in lines) < 3:
        return None
    return _cut(lines, starts)


def _cut(lines: list[str], starts: list[int]) -> list[list[str]]:
    return [[line[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)] for line in lines]


def _detect_delimiter(text: bytes) -> str:
    sample = text.lstrip()[:SNIFFED_BYTES].decode(errors="ignore")
    fits = {delimiter: _fit(sample, delimiter) for delimiter in DELIMITERS}
    first, second = sorted(fits, key=fits.__getitem__, reverse=True)[:2]
    if not fits[first][0]:
        raise Unreadable(
            f"The format was not recognised. Line 1 reads {quote(sample.partition(chr(10))[0])}, which is neither "
            "JSON, nor numbers, nor cells between commas, semicolons or tabs.",
            [choice("The cells are separated by spaces.", delimiter="space")],
            advice="Name it with `format` or `delimiter`.",
            mend_with=["format", "delimiter"],
        )
    if fits[first] == fits[second] and first != "\t":
        raise Ambiguous(
            f"The cells may be separated by {DELIMITERS[first]} or by {DELIMITERS[second]}.",
            [choice(f"The cells are separated by {DELIMITERS[each]}.", delimiter=each) for each in (first, second)],
            advice="Say which with `delimiter`.",
        )
    return first


def _fit(sample: str, delimiter: str) -> tuple[int, ...]:
    """Score a delimiter. The true one precedes a quoted cell of several lines, splits all rows, and gives one width."""
    rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    widths = [len(row) for row in islice((row for row in rows if row), SNIFFED_ROWS)]
    first_quoted = re.search(r'(?m)^[^"\n]*?([,;\t|]) *"[^"]*\n', sample)
    split = [width for width in widths if width > 1]
    if not split:
        return 0, 0, 0, 0
    precedes_quotation = first_quoted is not None and first_quoted[1] == delimiter
    unsplit_below = widths[widths.index(split[0]) :].count(1)
    of_one_width = Counter(split).most_common(1)[0][1]
    return 1 + precedes_quotation, len(split), -unsplit_below, of_one_width
