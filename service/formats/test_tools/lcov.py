"""An lcov tracefile. Each `TN:` names a test, and its elements are the lines, functions and branches that it hit."""

import io
import re
from array import array
from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np

from service.errors import Invalid, Unreadable, quote
from service.formats.checks import check_sizes
from service.formats.names import new_positions
from service.formats.source import Findings, Source
from service.model.instance import Instance
from service.schemas.options import Options

START = re.compile(rb"\s*(#.*\n\s*)*(TN:.*\n\s*)*SF:")
WITHOUT_RECORDS = re.compile(rb"(\s*TN:.*+)+\s*")  # The file of a test that ran nothing.


def recognises(source: Source, options: Options) -> bool:
    return bool(START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    tests, elements = new_positions(), new_positions()
    owners, members = array("i"), array("i")
    nameless: set[str] = set()
    for test, hits in records(source.text(options), source.findings):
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


def records(text: bytes, findings: Findings) -> Iterator[tuple[str, list[str]]]:
    """For each source file's record: the test's name, which may be empty, and what was hit."""
    test, record, number = "", _Record(None), 0
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text), "utf-8"), 1):
        kind, _, rest = line.strip().partition(":")
        if kind in ("DA", "BRDA", "MCDC", "FN", "FNDA", "FNL", "FNA"):
            try:
                record.add(kind, rest)
            except ValueError:
                raise Unreadable(
                    f"At line {number}, {quote(line.strip())} is not a line's count within a file's record."
                ) from None
        elif kind in ("SF", "KF", "TN", "end_of_record"):
            if record.file is not None:
                yield test, record.hits(findings)
            if kind == "TN":
                test, record = rest.strip().removesuffix(",diff"), _Record(record.file)
            else:
                record = _Record(rest.strip() or None)
    if record.file is not None:
        raise Unreadable(
            f"At line {number}, the file is cut short: the record of {quote(record.file)} has no `end_of_record`."
        )


class _Record:
    """The counts of one source file in one test."""

    def __init__(self, file: str | None) -> None:
        self.file = file
        self._is_hit: dict[str, bool] = {}  # By place.
        self._uncounted = defaultdict[str, deque[str]](deque)  # The lines of the functions of each name or index.
        self._function_lines: set[str] = set()

    def add(self, kind: str, rest: str) -> None:
        if self.file is None:
            raise ValueError(rest)
        if kind in ("FN", "FNL"):
            first, second = rest.split(",", 1)
            line, name = (first, re.sub(r"^\d+,", "", second)) if kind == "FN" else (second.split(",")[0], first)
            self._uncounted[name].append(line)
            self._function_lines.add(line)
            return
        place, count = self._function(kind, rest) if kind in ("FNDA", "FNA") else _place_and_count(kind, rest)
        if not place:
            raise ValueError(rest)
        self._is_hit[place] = (count != "-" and float(count) > 0) or self._is_hit.get(place, False)

    def _function(self, kind: str, rest: str) -> tuple[str, str]:
        """The counts of functions that share a name come in the order of their lines."""
        if kind == "FNDA":
            count, name = rest.split(",", 1)
            lines = self._uncounted[name]
            return f"{lines.popleft() if lines else ''} function {name}".lstrip(), count
        index, count, name = rest.split(",", 2)
        return f"{next(iter(self._uncounted[index]), '')} function {name}".lstrip(), count

    def hits(self, findings: Findings) -> list[str]:
        branches = {place for place in self._is_hit if place.partition(" ")[2].startswith("branch ")}
        if not self._is_of_v8(branches):
            branches = set()
        elif branches:
            findings.note("c8 numbers its branches anew in each run, so they were left out. Its JSON report has them.")
        return [f"{self.file}:{place}" for place, is_hit in self._is_hit.items() if is_hit and place not in branches]

    def _is_of_v8(self, branches: set[str]) -> bool:
        """There each branch has but one way, a function's first line has a count, and no function is nameless."""
        has_one_way = all(branch.endswith(",0") for branch in branches)
        has_nameless = any(name.startswith("(anonymous_") for name in self._uncounted)
        return has_one_way and not has_nameless and self._function_lines <= self._is_hit.keys()


def _place_and_count(kind: str, rest: str) -> tuple[str, str]:
    if kind == "DA":
        line, count, *_checksum = rest.split(",")
        return line, count
    if kind == "BRDA":
        branch, _, count = rest.rpartition(",")
        return branch.replace(",", " branch ", 1), count
    line, group_size, sense, count, index, *_expression = rest.split(",")
    return f"{line} condition {group_size},{index},{sense}", count
