"""A JUnit XML report as the table of sets: each test's duration is its cost."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from service.errors import Invalid, listing, quote
from service.formats.test_tools.report_folders import without_report
from service.formats.test_tools.xml_reports import parse_report, xml_start
from service.model.instance import Floats, Names

DEEPEST = 10  # Suites within suites that a test's name may hold.

_ENDING = re.compile(r"(\.(out|cov|cover|coverprofile|prof|info|lcov|json|txt|dat))+$")  # Of a test's file of coverage.
# PIT writes a.B.test(a.B) for JUnit 4, and a.B.[engine:junit-jupiter]/[class:a.B]/[method:test()] for JUnit 5.
_PIT = re.compile(r"\((?:\w+\.)+\w+\)$|^(?P<class>[\w.$]+)\.\[engine:.*\[method:(?P<method>\w+).*")


def is_xml(data: bytes) -> bool:
    return xml_start(data).startswith((b"<?xml", b"<testsuite", b"<!"))


class Case(NamedTuple):
    suites: tuple[str, ...]  # From the outermost.
    file: str
    classname: str
    name: str
    seconds: float


def durations(report: bytes, tests: Names) -> Floats:
    """A case counts for the test that fits it best. A test takes the sum of the cases that fit it equally well."""
    places = _places([str(test) for test in tests])
    fits = defaultdict[int, defaultdict[int, float]](
        lambda: defaultdict(float)
    )  # For each test, the seconds at each rank.
    for case in _cases(report):
        for rank, alias in _aliases(case):
            if (place := places.get(alias)) is not None:
                fits[place][rank] += case.seconds
                break
    if missing := [test for place, test in enumerate(tests) if place not in fits]:
        raise Invalid(f"The JUnit report has no duration for these tests: {listing(missing)}. Make both in one run.")
    return np.round([fits[place][min(fits[place])] for place in range(len(tests))], 9)


def _places(tests: list[str]) -> dict[str, int]:
    """By each spelling that only one test has. The nearer a spelling is to the name, the more it counts."""
    stems = [_ENDING.sub("", without_report(test)) for test in tests]
    dotted = [_dotted(_PIT.sub(_from_pit, stem)) for stem in stems]
    places: dict[str, int] = {}
    for spellings in (list(map(_words, dotted)), dotted, stems, list(map(_dotted, tests)), tests):
        uses = Counter(spellings)
        places |= {spelling: place for place, spelling in enumerate(spellings) if spelling and uses[spelling] == 1}
    return places


def _from_pit(name: re.Match[str]) -> str:
    return f"{name['class']}.{name['method']}" if name["class"] else ""


def _words(name: str) -> str:
    """Runners differ in what they put between a suite and a test, and a file's name cannot hold all of it."""
    return " ".join(re.findall(r"[^\W_]+", name))


def _dotted(test: str) -> str:
    """pytest's id as its report spells it: tests/test_a.py::Case::test_b[x/y] is tests.test_a.Case.test_b[x/y]."""
    path, bracket, parameters = test.partition("[")
    file, *inner = path.split("::")
    return ".".join([re.sub(r"\.py$", "", file).replace("/", "."), *inner]) + bracket + parameters


def _aliases(case: Case) -> Iterator[tuple[int, str]]:
    """Every name that a case may go by, with its rank, the best first."""
    plain, parts = re.split(r"[\[(]", case.name)[0], re.split(r"[./]", case.classname)
    in_suites = [".".join([*case.suites[first:], case.name]) for first in range(len(case.suites))]
    # coverage.py's `test_function` gives no parameters, and starts at the module that Python imported.
    endings = [".".join([*parts[first:], name]) for first in range(1, len(parts) + 1) for name in (case.name, plain)]
    wholes = [case.classname, parts[-1], case.file, case.file.rpartition("/")[2], *reversed(case.suites)]
    ranks = ([f"{case.classname}.{case.name}"], [f"{case.classname}.{plain}"], in_suites, endings, wholes)
    for rank, names in enumerate(ranks):
        for name in names:
            yield 2 * rank, name
            yield 2 * rank + 1, _words(name)


def _cases(report: bytes) -> list[Case]:
    cases: list[Case] = []
    suites: list[str] = []
    parser = expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "testsuite":
            suites.append(attributes.get("name", ""))
        elif tag == "testcase":
            name, time = attributes.get("name", ""), attributes.get("time", "0")
            if not re.fullmatch(r"(\d+|\d{1,3}(,\d{3})+(?=\.))(\.\d*)?([eE][-+]?\d{1,2})?", time, re.ASCII):
                raise Invalid(
                    f"At line {parser.CurrentLineNumber} of the JUnit report, the time {quote(time)} is no number."
                )
            file, classname = attributes.get("file", ""), attributes.get("classname", "")
            cases.append(Case(tuple(suites[-DEEPEST:]), file, classname, name, float(time.replace(",", ""))))

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: suites.pop() if tag == "testsuite" else None
    parse_report(parser, report, "The JUnit report")
    return cases
