"""A test report in the field `sets` gives the costs."""

import json

import pytest

from service.errors import SetCoverError
from tests.support.cases import read


def costs(tests, report, **options):
    document = {"sets": {test: [number] for number, test in enumerate(tests)}}
    text = report if isinstance(report, str) else json.dumps(report)
    return read(document, {"sets": text.encode()}, **options).instance.cost.tolist()


def ctest(**attributes):
    cases = (f'<testcase name="{name}" classname="{name}" {more}/>' for name, more in attributes.items())
    return f"<testsuite>{''.join(cases)}</testsuite>"


def test_ctests_paths_match_files_that_lost_their_common_folder():
    report = ctest(**{"checks/cart/add": 'time="1"', "checks/till/add": 'time="2"'})
    assert costs(["cart/add.info", "till/add.info"], report) == [1, 2]
    with pytest.raises(SetCoverError, match='may be "checks/cart/add" or "checks/till/add"'):
        costs(["add.info"], report)


@pytest.mark.parametrize(
    "report",
    [
        ctest(a='time="1"', b='time="2"', c='time="9"'),
        ctest(a='time="1"', b='time="2"', c='time="9"', new=""),
        ctest(a='time="1"', b='time="2"', c='time="9"', new='time="0" status="notrun"'),
        {"a": 1, "b": 2, "c": 9, "new": None},
    ],
    ids=["no case", "no time", "not run", "null"],
)
def test_a_test_without_a_duration_is_never_free(report):
    tests = ["a", "b", "c", "new"]
    with pytest.raises(SetCoverError, match='no duration for these tests: "new"') as refusal:
        costs(tests, report)
    assert [costs(tests, report, **choice.options) for choice in refusal.value.choices] == [[1, 2, 9, 2], [1, 2, 9, 9]]


@pytest.mark.parametrize(
    "report",
    [
        {"t/test_x.py::a": 1.5, "t/test_x.py::b": 2, "t/test_x.py::gone": 7},
        {"t/test_x.py::a": {"ms": 1.5}, "t/test_x.py::b": {"ms": 2}},
        {"version": 1, "tests": {"t/test_x.py::a": {"seconds": 1.5, "runs": 4}, "t/test_x.py::b": {"seconds": 2}}},
        {
            "runs": [
                {"tests": [{"id": "t/test_x.py::a", "time": 1.5}]},
                {"tests": [{"id": "t/test_x.py::b", "time": 2}]},
            ]
        },
    ],
    ids=["plain", "objects", "in an envelope", "records in runs"],
)
@pytest.mark.parametrize(
    "tests", [["t/test_x.py::a", "t/test_x.py::b"], ["test_x.a", "test_x.b"], ["a.info", "b.info"]]
)
def test_timings_in_json(tests, report):
    assert costs(tests, report) == [1.5, 2]


def test_of_several_times_the_user_chooses():
    test = {"nodeid": "a", "lineno": 30, "setup": {"duration": 1}, "call": {"duration": 5}}
    with pytest.raises(SetCoverError, match="may be in") as refusal:
        costs(["a"], {"tests": [test]})
    assert [costs(["a"], {"tests": [test]}, **choice.options) for choice in refusal.value.choices] == [[1], [5], [30]]


@pytest.mark.parametrize(
    ("report", "words"),
    [({"other": 1}, "no number for any"), ({"a": -1}, "negative"), ({"a": {"retries": 2}}, 'may be in "retries"')],
)
def test_json_that_holds_no_durations_is_refused(report, words):
    with pytest.raises(SetCoverError, match=words):
        costs(["a"], report)
