"""Folders of coverage, and the reports of mutation tests."""

import io
import json
import zipfile

import pytest

from service.errors import SetCoverError
from tests.support.cases import INPUTS, meaning, read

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
