"""csv and tsv: find the delimiter, and split the text into a Grid."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from service.errors import Invalid, SetCoverError, Unreadable, choice, quote
from service.formats.source import Source
from service.formats.tables.grid import Grid
from service.formats.tables.reader import TABLE_OPTIONS, read_table
from service.formats.tables.splitting import split_text
from service.model.instance import Instance
from service.schemas.options import Options
from service.schemas.reading import Reading

OPTIONS = TABLE_OPTIONS
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars"}
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
SNIFFED_BYTES = 1 << 18
SNIFFED_ROWS = 200

_EXCEL_HINT = re.compile(rb'\s*"?sep=([^\w\n"])"?[,; \t]*(?=\n)', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(rb"^[ |]*(?::?-{2,}:?[ |+]*)+\|[-: |]*$", re.MULTILINE)
_QUOTED_HEADER = re.compile(rb'"[^"\n]*"(?:[,;\t ]"[^"\n]*")+\n')


def recognises(_source: Source, _options: Options) -> bool:
    """Whatever text no other format has claimed."""
    return True


def read(source: Source, options: Options) -> Instance:
    grid = grid_from(source, options)
    if grid.delimiter != ",":
        source.findings.note(f"Cells are separated by {DELIMITERS.get(grid.delimiter, quote(grid.delimiter))}.")
    try:
        return replace(read_table(grid, source, options), format="csv")
    except SetCoverError as error:
        if grid.delimiter == "\t" and not options.model_fields_set and grid.cells.shape[1] > 3:
            error.choices.append(choice("Each line is a gene set: a name, a description and the genes.", format="gmt"))
        raise


def grid_from(source: Source, options: Reading) -> Grid:
    text = source.text(options)
    key = ("grid", options.encoding, options.delimiter, options.format == "tsv")
    return source.once(key, lambda: delimited_grid(text, options, source))


def delimited_grid(text: bytes, options: Reading, source: Source) -> Grid:
    delimiter = "\t" if options.format == "tsv" else None
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1].decode(errors="replace"), b"\n" * hint[0].count(b"\n") + text[hint.end() :]
    if rule := _MARKDOWN_RULE.search(text, 0, 10_000):
        delimiter, text = "|", text[: rule.start()] + text[rule.end() :]
    if options.delimiter:
        delimiter = DELIMITER_NAMES.get(options.delimiter, options.delimiter)
        if len(delimiter) > 1 or delimiter in '"\r\n\0':
            raise Invalid(f"Option delimiter is {quote(delimiter)}; it must be one character, or `tab`.")
    by_r = _QUOTED_HEADER.match(text)  # R quotes every text, and so tells its NA from a name.
    delimiter = delimiter or (" " if by_r and b'" "' in by_r[0] else _detect_delimiter(text))
    grid = split_text(text, delimiter, source.settings)
    if by_r and b'"NA"' not in text:
        grid.missing = frozenset({"NA"})
    return grid


def _detect_delimiter(text: bytes) -> str:
    sample = text.lstrip()[:SNIFFED_BYTES].decode(errors="ignore")
    fits = {delimiter: _fit(sample, delimiter) for delimiter in DELIMITERS}
    first, second = sorted(fits, key=fits.__getitem__, reverse=True)[:2]
    if not fits[first][0]:
        raise Unreadable(
            f"The format was not recognised. Line 1 reads {quote(sample.partition(chr(10))[0])}, which is neither "
            "JSON, nor numbers, nor cells between commas, semicolons or tabs. Name it with `format` or `delimiter`.",
            [choice("The cells are separated by spaces.", delimiter="space")],
        )
    if fits[first] == fits[second] and first != "\t":
        raise Invalid(
            f"The cells may be separated by {DELIMITERS[first]} or by {DELIMITERS[second]}. "
            "Say which with `delimiter`.",
            [choice(f"The cells are separated by {DELIMITERS[each]}.", delimiter=each) for each in (first, second)],
        )
    return first


def _fit(sample: str, delimiter: str) -> tuple[int, ...]:
    """The true delimiter precedes a quoted cell of several lines, splits all but titles, and gives one width."""
    rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    widths = [len(row) for row in islice((row for row in rows if row), SNIFFED_ROWS)]
    first_quoted = re.search(r'(?m)^[^"\n]*?([,;\t|]) *"[^"]*\n', sample)
    split = [width for width in widths if width > 1]
    if not split:
        return 0, 0, 0, 0
    whole_below = widths[widths.index(split[0]) :].count(1)
    return (
        1 + bool(first_quoted and first_quoted[1] == delimiter),
        len(split),
        -whole_below,
        Counter(split).most_common(1)[0][1],
    )
