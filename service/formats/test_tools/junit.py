"""Read the tests' durations from a JUnit XML report."""

import re
from xml.parsers import expat

from service.errors import Invalid, quote
from service.formats.test_tools.name_matching import Case
from service.formats.test_tools.xml_reports import parse_report, xml_start

DEEPEST = 10  # Suites within suites that a test's name may hold.
NOT_RUN = ("notrun", "disabled")  # CTest and GoogleTest give such a test the time 0.

_TIME = re.compile(r"(\d+|\d{1,3}(,\d{3})+(?=\.))(\.\d*)?([eE][-+]?\d{1,2})?", re.ASCII)  # Maven writes 1,234.5.


def is_xml(data: bytes) -> bool:
    return xml_start(data).startswith((b"<?xml", b"<testsuite", b"<!"))


def timed_cases(report: bytes) -> list[tuple[Case, float]]:
    """Return each case that was run and timed, with its seconds."""
    cases = []
    suites: list[str] = []
    parser = expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "testsuite":
            suites.append(attributes.get("name", ""))
        time = attributes.get("time", "").strip()
        if tag != "testcase" or not time or attributes.get("status") in NOT_RUN:
            return
        if not _TIME.fullmatch(time):
            line = parser.CurrentLineNumber
            raise Invalid(f"At line {line} of the JUnit report, the time {quote(time)} is no number.")
        case = Case(
            name=attributes.get("name", ""),
            classname=attributes.get("classname", ""),
            file=attributes.get("file", ""),
            suites=tuple(suites[-DEEPEST:]),
        )
        cases.append((case, float(time.replace(",", ""))))

    def end(tag: str) -> None:
        if tag == "testsuite":
            suites.pop()

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parse_report(parser, report, "The JUnit report")
    return cases
