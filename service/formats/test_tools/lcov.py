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
    tests = new_positions()
    elements = new_positions()
    owners = array("i")
    members = array("i")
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
    left_out = len(nameless - elements.keys())
    if left_out:
        source.findings.note(
            f"{left_out:,} line(s) or branch(es) were hit only in records without a test's name, and were left out."
        )
    return Instance.from_entries(np.array(owners), np.array(members), np.ones(len(tests)), list(tests), list(elements))


def records(text: bytes, findings: Findings) -> Iterator[tuple[str, list[str]]]:
    """Yield, for each source file's record, the test's name, which may be empty, and what was hit."""
    test = ""
    record = _Record(None)
    number = 0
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
                test = rest.strip().removesuffix(",diff")
                record = _Record(record.file)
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
            if kind == "FN":
                line = first
                name = re.sub(r"^\d+,", "", second)
            else:
                line = second.split(",")[0]
                name = first
            self._uncounted[name].append(line)
            self._function_lines.add(line)
            return
        if kind in ("FNDA", "FNA"):
            place, count = self._function(kind, rest)
        else:
            place, count = _place_and_count(kind, rest)
        if not place:
            raise ValueError(rest)
        is_hit = count != "-" and float(count) > 0  # A dash is a branch whose block never ran.
        self._is_hit[place] = is_hit or self._is_hit.get(place, False)

    def _function(self, kind: str, rest: str) -> tuple[str, str]:
        """Return a function's place and count. Functions that share a name are counted in the order of their lines."""
        if kind == "FNDA":
            count, name = rest.split(",", 1)
            lines = self._uncounted[name]
            line = lines.popleft() if lines else ""
        else:
            index, count, name = rest.split(",", 2)
            line = next(iter(self._uncounted[index]), "")
        return f"{line} function {name}".lstrip(), count

    def hits(self, findings: Findings) -> list[str]:
        branches = {place for place in self._is_hit if place.partition(" ")[2].startswith("branch ")}
        if not self._is_of_v8(branches):
            branches = set()
        elif branches:
            findings.note("c8 numbers its branches anew in each run, so they were left out. Its JSON report has them.")
        return [f"{self.file}:{place}" for place, is_hit in self._is_hit.items() if is_hit and place not in branches]

    def _is_of_v8(self, branches: set[str]) -> bool:
        """Whether c8 wrote it: each branch has one way, a function's first line has a count, and none is nameless."""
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
