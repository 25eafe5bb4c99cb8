"""A test report in place of the table of sets: each test's duration is its cost."""

import re
import statistics
from dataclasses import replace

import numpy as np

from service.errors import Invalid, choice, listing, quote
from service.formats.checks import check_costs
from service.formats.json_text import parse_json
from service.formats.source import Source
from service.formats.tables.grid import records
from service.formats.test_tools import json_timings, junit
from service.formats.test_tools.name_matching import Matcher
from service.formats.test_tools.xml_reports import xml_start
from service.model.instance import Instance, Names
from service.schemas.options import Options

DECIMALS = 9  # Sums are rounded to nanoseconds, so that 0.1 and 0.2 make 0.3.

_JSON_OBJECT = re.compile(rb'\{\s*"')


def is_report(file: Source, options: Options) -> bool:
    """Whether the file is a JUnit report, or a JSON object that is not a table of records."""
    if junit.is_xml(file.data):
        return True
    if not _JSON_OBJECT.match(xml_start(file.data)):
        return False
    return not records.recognises(file, options.model_copy(update={"records": None}))


def with_durations(instance: Instance, source: Source, options: Options) -> Instance:
    """Return the instance with the costs that the report in the field `sets` gives."""
    tests = instance.set_names
    known = _durations(Matcher(tests), source, options)
    untimed = [test for position, test in enumerate(tests) if position not in known]
    if untimed:
        if options.missing_cost is None or not known:
            raise _no_duration(untimed, list(known.values()))
        source.findings.note(f"These tests have no duration, and cost {options.missing_cost:g}: {listing(untimed)}.")
    if options.missing_cost is not None:
        source.findings.reading["missing_cost"] = options.missing_cost

    cost = np.array([known.get(position, options.missing_cost) for position in range(len(tests))], np.float64)
    check_costs(cost, tests)
    return replace(instance, cost=np.round(cost, DECIMALS))


def _durations(matcher: Matcher, source: Source, options: Options) -> dict[int, float]:
    report = source.tables["sets"]
    if junit.is_xml(report.data):
        source.findings.note("The costs are the durations in the JUnit report, in seconds.")
        return matcher.durations(junit.timed_cases(report.data))

    document = parse_json(report.text(options), report.settings)
    known, field = json_timings.durations(document, matcher, options.duration_field)
    if field == json_timings.ITSELF:
        where = ""
    else:
        where = f", under {quote(field)}"
    source.findings.note(f"The costs are the tests' numbers in the JSON{where}.")
    source.findings.reading["duration_field"] = field
    return known


def _no_duration(untimed: Names, known: list[float]) -> Invalid:
    cause = f"The report has no duration for these tests: {listing(untimed)}."
    if not known:
        return Invalid(f"{cause} Make the coverage and the report in one run.")
    median = round(statistics.median(known), DECIMALS)
    longest = round(max(known), DECIMALS)
    choices = [
        choice(f"Each takes the median time, {median:g}.", missing_cost=median),
        choice(f"Each takes as long as the slowest test, {longest:g}.", missing_cost=longest),
    ]
    return Invalid(cause, choices, "Make the coverage and the report in one run, or give `missing_cost`.")
