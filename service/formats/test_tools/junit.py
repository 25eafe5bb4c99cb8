"""A JUnit XML report as the table of sets: each test's duration is its cost."""

import math
import re
from collections import defaultdict
from xml.parsers import expat

import numpy as np

from service.errors import Invalid, listing, quote
from service.formats.test_tools.xml_reports import parse_report, xml_start
from service.model.instance import Floats, Names


def is_xml(data: bytes) -> bool:
    return xml_start(data).startswith((b"<?xml", b"<testsuite", b"<!"))


def durations(report: bytes, tests: Names) -> Floats:
    seconds = _seconds(report)
    found = [
        next((seconds[key] for key in (_dotted(str(test)), str(test)) if key in seconds), math.nan) for test in tests
    ]
    if missing := [test for test, duration in zip(tests, found, strict=True) if math.isnan(duration)]:
        raise Invalid(f"The JUnit report has no duration for these tests: {listing(missing)}. Make both in one run.")
    return np.round(found, 9)


def _dotted(test: str) -> str:
    """pytest's id as its report spells it: tests/test_a.py::Case::test_b[x/y] is tests.test_a.Case.test_b[x/y]."""
    path, bracket, parameters = test.partition("[")
    file, *inner = path.split("::")
    return ".".join([re.sub(r"\.py$", "", file).replace("/", "."), *inner]) + bracket + parameters


def _aliases(classname: str, name: str) -> set[str]:
    """coverage.py's `test_function` gives no parameters, and starts at the module that Python imported."""
    parts = [*classname.split("."), name.partition("[")[0]]
    endings = {".".join(parts[first:]) for first in range(len(parts) - 1)}
    return {f"{classname}.{name}", name, *endings}


def _seconds(report: bytes) -> dict[str, float]:
    """By every name that a test may go by."""
    seconds: defaultdict[str, float] = defaultdict(float)
    parser = expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "testcase":
            name, time = attributes.get("name", ""), attributes.get("time", "0")
            if not re.fullmatch(r"(\d+|\d{1,3}(,\d{3})+(?=\.))(\.\d*)?([eE][-+]?\d{1,2})?", time, re.ASCII):
                raise Invalid(
                    f"At line {parser.CurrentLineNumber} of the JUnit report, the time {quote(time)} is no number."
                )
            for key in _aliases(attributes.get("classname", ""), name):
                seconds[key] += float(time.replace(",", ""))

    parser.StartElementHandler = start
    parse_report(parser, report, "The JUnit report")
    return dict(seconds)
