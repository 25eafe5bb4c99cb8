"""coverage.py's data file, or its JSON report. Tests are sets; lines, or branches if measured, are elements."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from typing import Any

import numpy as np

from service.errors import Invalid, TooLarge, Unreadable, listing
from service.formats.checks import check_sizes
from service.formats.json_text import parse_json
from service.formats.names import from_lists
from service.formats.source import Source
from service.formats.unpack import without_common_folder
from service.model.instance import Instance
from service.schemas.options import Options

SQLITE_MAGIC = b"SQLite format 3\0"
SCHEMA_VERSION = 7
TABLES = ("coverage_schema", "file", "context", "line_bits", "arc")
PHASES = 3  # pytest gives a test a context for each.
STEPS_PER_BYTE = 20  # Of SQLite's machine. Reading a whole table takes less than 1.
STEPS_PER_CHECK = 1000  # So that the checks cost next to nothing.

_REPORT = re.compile(rb'\s*\{\s*"(meta|files|totals)"\s*:\s*\{')
_PHASE = re.compile(r"\|(setup|run|teardown)$")

Runs = Iterator[tuple[str, list[str]]]  # A context, and some of the elements that ran in it.


def recognises(source: Source, options: Options) -> bool:
    return source.data.startswith(SQLITE_MAGIC) or bool(_REPORT.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    contexts: defaultdict[str, list[str]] = defaultdict(list)
    shared: dict[str, str] = {}  # So that each element's name is in memory once.
    entries = 0
    if source.data.startswith(SQLITE_MAGIC):
        runs = _from_database(source)
    else:
        runs = _from_report(source, options)
    for context, elements in runs:
        contexts[context] += map(shared.setdefault, elements, elements)
        entries += len(elements)
        check_sizes(source.settings, sets=len(contexts) // PHASES, entries=entries)

    tests = _by_test(contexts, source)
    if not tests:
        raise Invalid(
            "The coverage data names no test. Measure with `pytest --cov --cov-context=test`; for a JSON report, "
            "also pass `--show-contexts`."
        )
    instance = from_lists(list(tests), list(tests.values()), source.settings)
    left_out = len(shared) - len(instance.element_names)
    if left_out:
        source.findings.note(
            f"{left_out:,} line(s) or branch(es) ran only outside the tests, as at import, and were left out."
        )
    return instance


def _by_test(contexts: dict[str, list[str]], source: Source) -> dict[str, list[str]]:
    """Join each test's contexts. A static context stands alone outside the tests, and before a `|` within them."""
    prefixes = {context.partition("|")[0] for context in contexts if "|" in context}
    static = {prefix for prefix in prefixes if prefix and prefix in contexts}
    if static:
        source.findings.note(f"These static contexts are no tests, and were left out: {listing(sorted(static))}.")
    tests: defaultdict[str, list[str]] = defaultdict(list)
    for context, elements in contexts.items():
        first, _, rest = context.partition("|")
        test = _PHASE.sub("", rest if first in static else context)
        if test:
            tests[test] += elements
    return tests


def _from_report(source: Source, options: Options) -> Runs:
    report = parse_json(source.text(options), source.settings)
    try:
        if report["meta"].get("branch_coverage"):
            source.findings.note(
                "A JSON report has no tests for branches, so lines were used. The .coverage file has both."
            )
        for path, file in report["files"].items():
            for line, contexts in file.get("contexts", {}).items():
                element = [f"{path}:{line}"]
                yield from ((_text(context), element) for context in contexts)
    except (KeyError, TypeError, AttributeError):
        raise Unreadable(
            'The JSON is not a report of coverage.py, with "meta", "files" and their "contexts".'
        ) from None


def _text(context: Any) -> str:
    if not isinstance(context, str):
        raise TypeError(context)
    return context


def _from_database(source: Source) -> Runs:
    try:
        with closing(_open(source.data, source.settings.max_unpacked_bytes)) as database:
            _check_schema(database)
            yield from _runs(database, source)
    except sqlite3.Error as error:
        if str(error) == "interrupted":
            raise TooLarge("Reading the SQLite file takes far more work than its size explains.") from None
        raise Unreadable(f"The SQLite file is damaged or cut short: {str(error)[:200]}.") from None
    except (KeyError, TypeError, ValueError):
        raise Unreadable("The coverage data is damaged: its tables do not fit together.") from None


def _check_schema(database: sqlite3.Connection) -> None:
    tables = dict(database.execute("select name, sql from sqlite_master where type = 'table'"))
    if not all(re.match(r"CREATE TABLE", tables.get(name) or "") for name in TABLES):
        raise Unreadable("The file is an SQLite database, but not one of coverage.py. Send a table of it as csv.")
    versions = database.execute("select version from coverage_schema").fetchmany(2)
    if versions != [(SCHEMA_VERSION,)]:
        raise Unreadable(
            f"The coverage data has the schema {str(versions)[:40]}; that of coverage.py 5 to 7 is {SCHEMA_VERSION}."
        )


def _open(data: bytes, longest: int) -> sqlite3.Connection:
    """Open it in memory and read-only. Its schema can call no function, and its queries have a cap on work."""
    database = sqlite3.connect(":memory:")
    checks = count()
    most_steps = STEPS_PER_BYTE * len(data)
    database.deserialize(data[:18] + b"\1\1" + data[20:])  # Without the mark of a write-ahead log, which needs a file.
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, min(longest, len(data) + 1000))
    database.set_progress_handler(lambda: next(checks) * STEPS_PER_CHECK > most_steps, STEPS_PER_CHECK)
    for pragma in ("trusted_schema = off", "query_only = on", "cell_size_check = on"):
        database.execute(f"pragma {pragma}")
    allowed = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ)
    database.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in allowed else sqlite3.SQLITE_DENY)
    return database


def _runs(database: sqlite3.Connection, source: Source) -> Runs:
    full_paths = {key: _text(path).replace("\\", "/") for key, path in database.execute("select id, path from file")}
    paths = dict(zip(full_paths, without_common_folder(list(full_paths.values())), strict=True))
    contexts = {key: _text(name) for key, name in database.execute("select id, context from context")}
    for file, context, bits in database.execute("select file_id, context_id, numbits from line_bits"):
        check_sizes(source.settings, elements=len(bits))
        lines = np.unpackbits(np.frombuffer(bits, np.uint8), bitorder="little").nonzero()[0]
        check_sizes(source.settings, elements=len(lines))
        yield contexts[context], [f"{paths[file]}:{line}" for line in lines.tolist()]
    for file, context, start, end in database.execute("select file_id, context_id, fromno, tono from arc"):
        yield contexts[context], [f"{paths[file]}:{start:d}->{end:d}"]
