"""Match the cases of a test report to the sets. Each runner and each coverage tool spells a test's name its own way."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from service.errors import Invalid, quote
from service.formats.test_tools.report_folders import without_report
from service.model.instance import Names

_ENDING = re.compile(r"(\.(out|cov|cover|coverprofile|prof|info|lcov|json|txt|dat))+$")  # Of a test's file of coverage.
# PIT writes a.B.test(a.B) for JUnit 4, and a.B.[engine:junit-jupiter]/[class:a.B]/[method:test()] for JUnit 5.
_PIT = re.compile(r"\((?:\w+\.)+\w+\)$|^(?P<class>[\w.$]+)\.\[engine:.*\[method:(?P<method>\w+).*")


class Case(NamedTuple):
    """A test as a report names it."""

    name: str
    classname: str = ""
    file: str = ""
    suites: tuple[str, ...] = ()  # From the outermost.


class Alias(IntEnum):
    """The kinds of name that a case may go by, the best first."""

    FULL = 0
    WITHOUT_PARAMETERS = 1
    WITHIN_SUITES = 2
    END_OF_CLASS = 3
    END_OF_PATH = 4
    CONTAINER = 5  # Its class, file or suite.


class Fit(NamedTuple):
    """How well a case fits a test. The smaller is the better."""

    alias: Alias
    is_respelled: bool  # Whether only the words agree, and not what stands between them.


class Matcher:
    """Finds the set that a case counts for."""

    def __init__(self, tests: Names) -> None:
        self._tests = tests
        self._positions = _positions_by_spelling([str(test) for test in tests])

    def durations(self, timed_cases: Iterable[tuple[Case, float]]) -> dict[int, float]:
        """Return the duration of each set that has one, by its position: the sum of the cases that fit it best."""
        fitting = defaultdict[int, defaultdict[Fit, list[tuple[Case, float]]]](lambda: defaultdict(list))
        for case, duration in timed_cases:
            match = self._best_match(case)
            if match is not None:
                position, fit = match
                fitting[position][fit].append((case, duration))

        durations = {}
        for position, by_fit in fitting.items():
            best = min(by_fit)
            if best.alias == Alias.END_OF_PATH:
                self._check_one_path(position, {case.name for case, _ in by_fit[best]})
            durations[position] = sum(duration for _, duration in by_fit[best])
        return durations

    def _best_match(self, case: Case) -> tuple[int, Fit] | None:
        for alias, name in _aliases(case):
            if name in self._positions:
                return self._positions[name], Fit(alias, is_respelled=False)
            words = _words(name)
            if words in self._positions:
                return self._positions[words], Fit(alias, is_respelled=True)
        return None

    def _check_one_path(self, position: int, paths: set[str]) -> None:
        if len(paths) > 1:
            one, other, *_ = sorted(paths)
            raise Invalid(
                f"The test {quote(self._tests[position])} may be {quote(one)} or {quote(other)} in the report. "
                "Leave the other out of the report, or name the test by its whole path."
            )


def case_of(test_id: str) -> Case:
    """Return the case that goes by one string, such as pytest's tests/test_a.py::test_b."""
    if "::" not in test_id.partition("[")[0]:
        return Case(test_id)
    path, bracket, parameters = _dotted(test_id).partition("[")
    classname, _, name = path.rpartition(".")
    return Case(name + bracket + parameters, classname, file=test_id.partition("::")[0])


def _positions_by_spelling(tests: list[str]) -> dict[str, int]:
    """Index the tests by each spelling that only one of them has. One that is nearer to the name counts more."""
    stems = [_ENDING.sub("", without_report(test)) for test in tests]
    dotted = [_dotted(_PIT.sub(_from_pit, stem)) for stem in stems]
    positions: dict[str, int] = {}
    for spellings in (list(map(_words, dotted)), dotted, stems, list(map(_dotted, tests)), tests):
        uses = Counter(spellings)
        for position, spelling in enumerate(spellings):
            if spelling and uses[spelling] == 1:
                positions[spelling] = position
    return positions


def _from_pit(name: re.Match[str]) -> str:
    return f"{name['class']}.{name['method']}" if name["class"] else ""


def _words(name: str) -> str:
    """Keep only the words. Runners differ in what they put between them, and a file's name cannot hold all of it."""
    return " ".join(re.findall(r"[^\W_]+", name))


def _dotted(test: str) -> str:
    """Spell pytest's id as its report does: tests/test_a.py::Case::test_b[x/y] is tests.test_a.Case.test_b[x/y]."""
    path, bracket, parameters = test.partition("[")
    file, *inner = path.split("::")
    module = file.removesuffix(".py").replace("/", ".")
    return ".".join([module, *inner]) + bracket + parameters


def _aliases(case: Case) -> Iterator[tuple[Alias, str]]:
    """Yield every name that a case may go by, the best first."""
    without_parameters = re.split(r"[\[(]", case.name)[0]
    prefix = f"{case.classname}." if case.classname else ""
    yield Alias.FULL, prefix + case.name
    yield Alias.WITHOUT_PARAMETERS, prefix + without_parameters

    for first in range(len(case.suites)):
        yield Alias.WITHIN_SUITES, ".".join([*case.suites[first:], case.name])

    # coverage.py's `test_function` gives no parameters, and starts at the module that Python imported.
    class_parts = re.split(r"[./]", case.classname)
    for first in range(1, len(class_parts) + 1):
        for name in (case.name, without_parameters):
            yield Alias.END_OF_CLASS, ".".join([*class_parts[first:], name])

    # CTest's names are often paths, and the files of a folder are named without the folders that they all share.
    if case.classname in ("", case.name):
        folders = case.name.split("/")
        for first in range(1, len(folders)):
            yield Alias.END_OF_PATH, "/".join(folders[first:])

    for name in (case.classname, class_parts[-1], case.file, case.file.rpartition("/")[2], *reversed(case.suites)):
        yield Alias.CONTAINER, name
