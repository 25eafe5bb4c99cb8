"""A zip or tar with a file for each set, each read by its own format: a test's coverage, or else plain lines."""

import os.path
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from service.errors import Ambiguous, Invalid, SetCoverError, Unreadable, choice, listing, quote
from service.formats.checks import check_sizes
from service.formats.json_text import parse_json
from service.formats.names import split_all
from service.formats.source import Source
from service.formats.test_tools import go_cover, istanbul, lcov, report_folders, v8_blocks
from service.formats.text import encoding_choices, to_utf8
from service.formats.unpack import Members, without_common_folder
from service.model.instance import Instance
from service.schemas.options import Options
from service.schemas.problem import Choice

OPTIONS = frozenset({"element_column"})  # The key of each JSON file that lists its elements.
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".dat", ".parquet")
DOCUMENTS = {
    "mimetype": "an OpenDocument file, but no spreadsheet",
    "[Content_Types].xml": "an Office file, but no xlsx workbook",
}
LINES = "plain lines"
SNIFFED_LETTERS = 5000  # Enough for the comments above a YAML document.
STRUCTURED = {
    "JSON": re.compile(r'\s*(\{\s*["}]|\[\s*(["{\[\]]|-?[\d.]+\s*,))'),
    "XML": re.compile(r"\s*<[?!A-Za-z]"),
    "YAML": re.compile(r"(\s*#.*\n)*\s*(---\s|%YAML|- \S|[\w.-]+:( .*)?\n(.*\n){0,50}?\s*(- \S|[\w.-]+:\s*\n))"),
    "gcov's text": re.compile(r"\s*-:\s*0:Source:"),
}
ENDINGS = {".json": "JSON", ".xml": "XML", ".yaml": "YAML", ".yml": "YAML", ".toml": "TOML"}


class Content(NamedTuple):
    kind: str
    lines: str  # An element on each.
    blocks: dict[str, v8_blocks.FileRun] | None = None  # Which become elements once all files are read.


def recognises(source: Source, _options: Options) -> bool:
    return source.archive is not None and len(source.archive) != 1


def read(source: Source, options: Options) -> Instance:
    files = _checked_files(source, options)
    by_products = report_folders.by_products(files)
    if by_products:
        count = len(by_products)
        source.findings.note(f"One report was read from each folder, and {count:,} file(s) beside them were not.")
        files = {path: unpack for path, unpack in files.items() if path not in by_products}
    check_sizes(source.settings, sets=len(files))

    first_of_kind: dict[str, str] = {}
    texts = _element_texts(files, first_of_kind, source, options)
    sizes, elements, element_names = split_all(texts, "\n", source.settings)
    _check_kinds(first_of_kind, source, options)
    names = without_common_folder(list(files))
    if by_products:
        tests = [report_folders.without_report(name) for name in names]
        if len(set(tests)) == len(tests):
            names = tests
    owners = np.repeat(np.tile(np.arange(len(names), dtype=np.int32), 2), sizes)  # Each file gave two texts.
    return Instance.from_entries(owners, elements, np.ones(len(names)), names, element_names)


def _checked_files(source: Source, options: Options) -> Members:
    """Return the archive's files in order, unless it is a document or holds tables."""
    if not source.archive:
        raise Unreadable("The file is not a zip or tar with a file for each set.")
    files = dict(sorted(source.archive.items()))
    for member, kind in DOCUMENTS.items():
        if member in files:
            raise Unreadable(f"The file is {kind}.")
    tables = [path for path in files if path.lower().endswith(TABLE_ENDINGS)]
    if tables and options.format is None:
        raise Invalid(
            f"The archive holds {listing(tables)}. Send a table alone, or with one of sets and one of elements.",
            [choice("Each file is a set, and its lines are the elements.", format="folder")],
            advice="Those go in the fields `sets` and `elements`.",
        )
    return files


def _element_texts(files: Members, first_of_kind: dict[str, str], source: Source, options: Options) -> Iterator[str]:
    """Yield each file's elements as lines, and then each file's blocks of V8. Fill `first_of_kind` on the way."""
    blocks = defaultdict[str, dict[str, v8_blocks.FileRun]](dict)
    for path, data in _decoded(files, source, options):
        with _within(path):
            content = _by_format(path, data, source, options)
        if content.lines.strip():
            first_of_kind.setdefault(content.kind, path)
        for source_file, run in (content.blocks or {}).items():
            blocks[source_file][path] = run
        yield content.lines
    hits = v8_blocks.hits_by_test(blocks)
    for path in files:
        yield "\n".join(hits.get(path, ()))


def _decoded(files: Members, source: Source, options: Options) -> Iterator[tuple[str, bytes]]:
    """Yield each path with its text. Files that seem to differ in their encoding could spell one name in two ways."""
    first_path_by_note: dict[str, str] = {}
    for path, unpack in files.items():
        with _within(path, " A set's file lists its elements, one on each line."):
            data, notes = to_utf8(unpack(), options.encoding)
        for note in notes:
            source.findings.note(note)
            first_path_by_note.setdefault(note, path)
        if len(first_path_by_note) > 1:
            cause = f"{listing(list(first_path_by_note.values()))} are not UTF-8, and seem to differ in their encoding."
            raise Ambiguous(cause, encoding_choices(unpack()), "Name it with `encoding`.", mend_with=["encoding"])
        yield path, data


@contextmanager
def _within(path: str, hint: str = "") -> Iterator[None]:
    try:
        yield
    except SetCoverError as error:
        error.cause = f"In {quote(path)}: {error.cause}{hint}"
        raise


def _by_format(path: str, data: bytes, source: Source, options: Options) -> Content:
    text = data.decode()
    if options.element_column and text.strip():
        return Content("JSON lists", _listed(parse_json(data, source.settings), options.element_column))
    if lcov.START.match(data) or lcov.WITHOUT_RECORDS.fullmatch(data):
        return Content("lcov", "\n".join(hit for _, hits in lcov.records(data, source.findings) for hit in hits))
    if go_cover.START.match(text):
        return Content("Go cover profiles", "\n".join(go_cover.hits(text)))
    if text.strip() == "{}":  # Istanbul's report on a test that loaded nothing.
        return Content("JSON", "")

    kind = next((kind for kind, start in STRUCTURED.items() if start.match(text[:SNIFFED_LETTERS])), None)
    if kind == "JSON" and '"statementMap"' in text:
        report = parse_json(data, source.settings)
        if istanbul.is_report(report):
            hits, blocks = istanbul.hits(report)
            return Content("Istanbul's JSON", "\n".join(hits), blocks)
    ending = os.path.splitext(path)[1].lower()
    return Content(kind or ENDINGS.get(ending, LINES), text)


def _listed(document: Any, key: str) -> str:
    """Return the names under a key as lines. The key `.` stands for a file that is itself the list."""
    items = document
    if key != ".":
        if isinstance(document, dict):
            items = document.get(key, [])
        else:
            items = None
    if not _is_list_of_names(items):
        raise Invalid(f"Option element_column is {quote(key)}, which is not a list of names here.")
    return "\n".join(str(item).replace("\n", " ") for item in items)


def _is_list_of_names(value: Any) -> bool:
    return isinstance(value, list) and all(type(item) in (str, int) for item in value)


def _check_kinds(first_of_kind: dict[str, str], source: Source, options: Options) -> None:
    """Refuse a folder that mixes coverage with other files, and note how its files were read."""
    unknown = [kind for kind in first_of_kind if kind in STRUCTURED or kind in ENDINGS.values()]
    known = [kind for kind in first_of_kind if kind != LINES and kind not in unknown]
    if options.element_column and not known:
        raise Invalid(f"Option element_column is {quote(options.element_column)}, which no file has a list under.")
    if known and len(known) < len(first_of_kind):
        other = next(kind for kind in first_of_kind if kind not in known)
        raise Invalid(
            f"{quote(first_of_kind[known[0]])} holds coverage, but {quote(first_of_kind[other])} is {other}. "
            "Send only one file of coverage for each test."
        )
    if known:
        if options.element_column:
            what = "its list"
        else:
            what = "what it hit"
        source.findings.note(f"Each file was read as a set, and {what} as the elements: {', '.join(known)}.")
        return

    source.findings.note("Each file was read as a set, and its lines as the elements.")
    if unknown and options.guess:
        _doubt_the_lines(first_of_kind[unknown[0]], unknown[0], source, options)


def _doubt_the_lines(path: str, kind: str, source: Source, options: Options) -> None:
    detail = f"{quote(path)} is {kind}, whose lines are hardly its elements."
    lists = _lists_in(path, source, options)
    as_lines = choice("Each line is an element, just as it is written.", format="folder", guess=False)
    if options.format is None:
        raise Ambiguous(f"{detail} Say where they are, or send a table of sets and elements.", [*lists, as_lines])
    source.findings.doubt(detail, lists, as_lines)


def _lists_in(path: str, source: Source, options: Options) -> list[Choice]:
    assert source.archive
    try:
        document = parse_json(to_utf8(source.archive[path](), options.encoding)[0], source.settings)
    except SetCoverError:
        return []
    if _is_list_of_names(document):
        return [choice("Each file is a list of its elements.", element_column=".")]
    if isinstance(document, dict):
        keys = [key for key in document if _is_list_of_names(document[key])]
    else:
        keys = []
    return [choice(f"The elements are listed under {quote(key)}.", element_column=key) for key in keys]
