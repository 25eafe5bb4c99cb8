"""Bytes to an Instance: unpack, decode, detect the format, and hand over to its reader."""

import re
from dataclasses import replace
from typing import Any

from service.errors import Invalid, Unreadable, quote
from service.formats.element_lines import read_hgr
from service.formats.json_document import read_json
from service.formats.numeric import read_numeric
from service.formats.tables.delimited import read_csv
from service.formats.tables.xlsx import read_xlsx
from service.formats.text import to_utf8, with_plain_spaces
from service.formats.unpack import ZIP_MAGIC, unpack
from service.model.instance import Instance
from service.runtime.settings import Settings
from service.schemas.options import Reading

TABLE_FORMATS = ("csv", "tsv", "xlsx")
TABLE_OPTIONS = [name for name in Reading.model_fields if name not in ("format", "encoding")]
SNIFFED_BYTES = 1 << 20

# A table's title or first header may start with a bracket too, as in "[draft] sites".
_JSON = re.compile(rb'\s*(\{\s*(["\'}/]|\w+\s*:|\Z)|\[\s*([\[\]{"]|-?\d+\s*[,\]]|\Z))')
_HGR = re.compile(rb"\s*(?:c(?:[ \t][^\n]*)?\n\s*)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d", re.IGNORECASE)
_NUMBERS = re.compile(rb"\s*\d+\s+\d+(\s|\Z)|\s*\d+\s*\Z")
_WORDS_IN_CELLS = re.compile(rb"[a-zA-Z]{2}.*[,;\t]|[,;\t].*[a-zA-Z]{2}")  # Under a title such as "2026 05".


def read_instance(data: bytes, reading: Reading, settings: Settings) -> tuple[Instance, dict[str, Any]]:
    """Returns the instance, and the options that a JSON document carries."""
    data = unpack(data, settings)
    if data.startswith(ZIP_MAGIC):
        if reading.format not in (None, "xlsx"):
            raise Unreadable(f"The file is an xlsx workbook, but format={reading.format} was given.")
        return replace(read_xlsx(data, reading, settings), format="xlsx"), {}
    if reading.format == "xlsx":
        raise Unreadable("The file is not an xlsx workbook, but format=xlsx was given.")
    text, notes = to_utf8(data, reading.encoding)
    if not text or text.isspace():
        raise Unreadable("The file is empty. Send the instance as the request's body, or in the form field `file`.")
    form = reading.format or _detect(with_plain_spaces(text[:SNIFFED_BYTES]), reading)
    _check_options(form, reading.model_dump())
    options: dict[str, Any] = {}
    if form == "json":
        instance, options = read_json(text, settings)
        _check_options(form, options)
    elif form == "hgr":
        instance = read_hgr(with_plain_spaces(text), settings)
    elif form in TABLE_FORMATS:
        instance, form = read_csv(text, reading, settings), "csv"
    else:
        instance = read_numeric(with_plain_spaces(text), reading.format, settings)
    return replace(instance, format=instance.format or form, notes=notes + instance.notes), options


def _check_options(form: str, options: dict[str, Any]) -> None:
    if options.get("format") not in (None, form):
        raise Invalid(f"Option format is {quote(options['format'])}, but it stands in a file that is {form}.")
    misplaced = [name for name in TABLE_OPTIONS if options.get(name) not in (None, False)]
    if misplaced and form not in TABLE_FORMATS:
        raise Invalid(f"Option {misplaced[0]} applies to csv and xlsx tables, and this file is {form}.")


def _detect(text: bytes, reading: Reading) -> str:
    if _JSON.match(text):
        return "json"
    if _HGR.match(text):
        return "hgr"
    says_table = bool(reading.model_dump(include=set(TABLE_OPTIONS), exclude_defaults=True))
    numeric = _NUMBERS.match(text) and not _WORDS_IN_CELLS.search(text[:1000])
    return "numeric" if numeric and not says_table else "csv"
