"""Folders of coverage, and the reports of mutation tests."""

import io
import json
import zipfile

import pytest

from service.errors import SetCoverError
from tests.support.cases import INPUTS, meaning, read, solve

PLACE = {"start": {"line": 1, "column": 0}, "end": {"line": 1, "column": 9}}
OTHER = {"start": {"line": 2, "column": 0}, "end": {"line": 2, "column": None}}


def folder(**files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content if isinstance(content, str) else json.dumps(content, indent=1))
    return packed.getvalue()


def elements(data, **options):
    return {name: members for name, (_, members) in meaning(data, **options).items()}


def test_istanbul_goes_by_place_and_not_by_number():
    one = {"statementMap": {"0": PLACE, "1": OTHER}, "s": {"0": 2, "1": 0}}
    two = {"statementMap": {"7": PLACE}, "s": {"7": 1}, "branchMap": {"0": {"loc": OTHER}}, "b": {"0": [0, 3]}}
    assert elements(folder(one={"a.js": one}, two={"a.js": two}, idle={})) == {
        "idle": set(),
        "one": {"a.js:1.0-1.9"},
        "two": {"a.js:1.0-1.9", "a.js:2.0-2.0 branch 1"},
    }


@pytest.mark.parametrize(
    "text", ['{"name": "x", "tags": ["a"]}', "<role>\n<may>a</may>\n</role>", "name: x\nmay:\n- a\n", "---\na: 1\n"]
)
def test_structured_files_are_never_lines_in_silence(text):
    data = folder(one=text, two=text.replace("a", "b"))
    with pytest.raises(SetCoverError, match="whose lines are hardly its elements") as refusal:
        read(data)
    assert read(data, **refusal.value.choices[-1].options).summary.doubts == []
    assert "hardly" in read(data, format="folder").summary.doubts[0].detail


@pytest.mark.parametrize("line", ["000123:1", "key: value", "[1]", "a <b>", "- "])
def test_plain_lines_stay_plain(line):
    assert read(folder(one=f"{line}\nx\n", two="y\n")).summary.elements == 3


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a": "mode: set\nx.go:1.1,2.2 1 1\n", "README": "Run these.\n"}, '"README" is plain lines'),
        ({"a": "mode: set\nx.go:1.1,2.2 1 1\n", "b": "mode: set\nx.go:1.1,2"}, 'In "b": At line 2'),
        ({"a": "SF:x\nDA:1,1\nend_of_record\n", "b": "SF:x\nDA:1,1\n"}, 'In "b": At line 2, the file is cut short'),
    ],
)
def test_a_stray_or_broken_file_is_named(files, words):
    with pytest.raises(SetCoverError, match=words):
        read(folder(**files))


def test_stryker_tests_that_share_a_name_stay_apart():
    report = json.loads((INPUTS / "test_tools/mutation_report.json").read_text())
    report["testFiles"]["till.spec.js"]["tests"][1]["name"] = "adds"
    kills = {name: len(mutants) for name, mutants in elements(report).items()}
    assert kills == {"adds (till.spec.js #0)": 1, "adds (till.spec.js #1)": 3, "refunds": 2, "voids": 2}


def test_pit_without_its_full_matrix_is_refused():
    report = (INPUTS / "test_tools/pit_mutations.xml").read_text().replace("killingTests", "killingTest")
    with pytest.raises(SetCoverError, match="fullMutationMatrix"):
        read(report)


def test_lines_that_only_begin_like_lcov_are_lines():
    lines = ["TN:" * 100, "other"]
    assert elements(folder(one="\n".join(lines), two="other")) == {"one": set(lines), "two": {"other"}}


def c8(*ranges, idle=()):
    """Each range is its first line and column, its last, and its count. The module's own comes first."""
    places = [
        {"start": {"line": top, "column": left}, "end": {"line": bottom, "column": right}}
        for top, left, bottom, right, _ in [(1, 0, 9, 0, 1), *ranges]
    ]
    return {
        "a.js": {
            "statementMap": {line: {"start": {"line": line}, "end": {"line": line}} for line in range(1, 10)},
            "s": {line: int(line not in idle) for line in range(1, 10)},
            "branchMap": {key: {"type": "branch", "loc": place} for key, place in enumerate(places)},
            "b": dict(enumerate([[1], *([each[-1]] for each in ranges)])),
        }
    }


def test_c8s_ranges_are_compared_by_what_they_hold():
    yes, no, callback, loop = (2, 5, 2, 9), (2, 10, 2, 14), (1, 20, 3, 1), (5, 9, 7, 1)
    tests = {
        "yes": c8((*callback, 1), (*no, 0)),
        "no": c8((*callback, 1), (*yes, 0), (8, 3, 8, 9, 1)),
        "no callback": c8((*loop, 3), idle=[2]),
    }
    assert solve(folder(**tests)).cover == ["no", "yes"]
    assert solve(folder(**tests, both=c8((*callback, 2), (*yes, 1), (*no, 1), (8, 3, 8, 9, 1)))).cover == ["both"]


@pytest.mark.parametrize(
    "record", ["FN:1,go\nFN:2,3,go\nFNDA:0,go\nFNDA:1,go", "FNL:0,1\nFNA:0,0,go\nFNL:1,2,3\nFNA:1,1,go"]
)
def test_lcovs_functions_count_and_go_by_their_lines(record):
    assert elements(f"TN:t\nSF:a\n{record}\nend_of_record\n") == {"t": {"a:2 function go"}}


@pytest.mark.parametrize(
    ("test", "case"),
    [
        ("shop/TestLow.out", 'classname="example.com/shop" name="TestLow"'),
        ("fee_box/coverage/lcov.info", 'classname="box" name="fee box"'),
        ("fee deep box", 'classname="fee.test.js" name="fee &gt; deep &gt; box"'),
        ("outer inner box", 'classname="test" name="box"'),
        ("a.BTest.adds(a.BTest)", 'classname="a.BTest" name="adds"'),
        ("a.BTest.[engine:junit-jupiter]/[class:a.BTest]/[method:adds()]", 'classname="a.BTest" name="adds()"'),
        ("BTest.info", 'classname="a.BTest" name="adds"'),
        ("old.py::test_a[x-y]", 'classname="old" name="test_a[x-y]"'),
    ],
)
def test_junit_names_of_many_runners(test, case):
    others = '<testcase classname="very.old" name="test_a[x-y]" time="5"/><testcase name="other" time="7"/>'
    report = (
        f'<testsuite name="outer"><testsuite name="inner"><testcase {case} time="2"/>{others}</testsuite></testsuite>'
    )
    assert read({"sets": {test: [1], "other": [2]}}, {"sets": report.encode()}).instance.cost.tolist() == [2, 7]
