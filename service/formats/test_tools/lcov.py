"""An lcov tracefile. Each `TN:` names a test, and its elements are the lines, branches and conditions that it hit."""

import io
import re
from array import array
from collections.abc import Iterator

import numpy as np

from service.errors import Invalid, Unreadable, quote
from service.formats.checks import check_sizes
from service.formats.names import new_positions
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS: frozenset[str] = frozenset()
START = re.compile(rb"\s*(#.*\n\s*)*(TN:.*\n\s*)*SF:")
WITHOUT_RECORDS = re.compile(rb"(\s*TN:.*+)+\s*")  # The file of a test that ran nothing.


def recognises(source: Source, options: Options) -> bool:
    return bool(START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    tests, elements = new_positions(), new_positions()
    owners, members = array("i"), array("i")
    nameless: set[str] = set()
    for test, hits in records(source.text(options)):
        if not test:
            nameless.update(hits)
            continue
        owners.extend([tests[test]] * len(hits))
        members.extend(elements[hit] for hit in hits)
        check_sizes(source.settings, sets=len(tests), elements=len(elements), entries=len(members))
    if not tests:
        raise Invalid(
            "The tracefile names no test. Send a folder with a tracefile for each test; or capture each test with "
            "`lcov --test-name NAME`, and join the files."
        )
    if left_out := len(nameless - elements.keys()):
        source.findings.note(
            f"{left_out:,} line(s) or branch(es) were hit only in records without a test's name, and were left out."
        )
    return Instance.from_entries(np.array(owners), np.array(members), np.ones(len(tests)), list(tests), list(elements))


def records(text: bytes) -> Iterator[tuple[str, list[str]]]:
    """For each source file's record: the test's name, which may be empty, and what was hit."""
    test, file, number = "", None, 0
    hits: list[str] = []
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text), "utf-8"), 1):
        kind, _, rest = line.strip().partition(":")
        if kind in ("DA", "BRDA", "MCDC"):
            if place := _hit(kind, rest, file, number):
                hits.append(f"{file}:{place}")
        elif kind in ("SF", "KF", "TN", "end_of_record"):
            if file is not None:
                yield test, hits
            hits = []
            if kind == "TN":
                test = rest.strip().removesuffix(",diff")
            else:
                file = rest.strip() or None
    if file is not None:
        raise Unreadable(
            f"At line {number}, the file is cut short: the record of {quote(file)} has no `end_of_record`."
        )


def _hit(kind: str, rest: str, file: str | None, number: int) -> str | None:
    """The place within the file, if it was hit."""
    try:
        place, count = _place_and_count(kind, rest)
        if file is None or not place:
            raise ValueError(rest)
        return place if count != "-" and float(count) > 0 else None
    except ValueError:
        raise Unreadable(
            f"At line {number}, {quote(f'{kind}:{rest}')} is not a line's count within a file's record."
        ) from None


def _place_and_count(kind: str, rest: str) -> tuple[str, str]:
    if kind == "DA":
        line, count, *_checksum = rest.split(",")
        return line, count
    if kind == "BRDA":
        branch, _, count = rest.rpartition(",")
        return branch.replace(",", " branch ", 1), count
    line, group_size, sense, count, index, *_expression = rest.split(",")
    return f"{line} condition {group_size},{index},{sense}", count
