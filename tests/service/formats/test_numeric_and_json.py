import gzip
import io
import zipfile

import pytest

from service.errors import SetCoverError
from service.formats.numbered import tokens
from tests.support.cases import meaning, read

FILES = {
    "orlib": "3 2\n4 2.5\n1 1\n2 1 2\n1 2\n",
    "rail": "3 2\n4 2 1 2\n2.5 2 2 3\n",
    "steiner": "4 2\n1 2 3\n2 3 4\n",
    "hgr": "c from PACE\np hs 2 3\n1\nc in between\n1 2\n2\n",
}
MEANINGS = {
    "orlib": {1: (4, {1, 2}), 2: (2.5, {2, 3})},
    "rail": {1: (4, {1, 2}), 2: (2.5, {2, 3})},
    "steiner": {1: (1, {1}), 2: (1, {1, 2}), 3: (1, {1, 2}), 4: (1, {2})},
    "hgr": {1: (1, {1, 2}), 2: (1, {2, 3})},
}


def zipped(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("instance.txt", text)
    return file.getvalue()


SAVINGS = {
    "clean": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": zipped,
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "spread out": lambda text: "\ufeff\n " + text.replace(" ", " \t").replace("\n", " \n\n  "),
    "hard spaces": lambda text: text.replace(" ", "\u00a0"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", FILES)
@pytest.mark.parametrize("block", [3, 1 << 20])
def test_a_numeric_file_is_detected_and_read(form, saving, block, monkeypatch):
    monkeypatch.setattr(tokens, "BLOCK", block)
    data = SAVINGS[saving](FILES[form])
    assert read(data).summary.format == form
    assert meaning(data) == meaning(data, format=form) == MEANINGS[form]


def test_json_elements_keep_their_type_and_the_universe_limits_them():
    document = {"sets": {"a": [1, "1", 1, 2], "b": []}, "universe": [1, "1", 1]}
    assert meaning(document) == {"a": (1, {1, "1"}), "b": (1, set())}
    assert "2" in read(document).summary.notes[0]


def test_brackets_inside_strings_are_not_nesting():
    name = '\\"' + "[" * 100
    assert meaning({"sets": {name: ["\\"]}}) == {name: (1, {"\\"})}


@pytest.mark.parametrize(
    ("data", "form", "status", "named"),
    [
        ("2 2\n1 1\n1 1\n2 1\n", "orlib", 400, ["line 4", "cut short", "element 2 of 2"]),
        ("2 2\n1 1\n1 1\n", "orlib", 400, ["line 3", "cut short", "element 2 of 2"]),
        ("2 3\n1 1\n", "orlib", 400, ["line 2", "2 of 3 costs"]),
        ("1 1\n1\n1 1\n\n7 7\n", "orlib", 400, ["line 5", "left over"]),
        ("1 2\n1 1\n1 3\n", "orlib", 400, ["line 3", "set 3"]),
        ("1 2\n1\n-4\n1 1\n", "orlib", 422, ["line 3", "Set 2", "negative"]),
        ("2 1\n1\n1 1\n0\n", "orlib", 422, ["this element: 2"]),
        ("2 1\n1 2 0 1\n", "rail", 400, ["line 2", "count from 0"]),
        ("2 1\n1 1.5 1 2\n", "rail", 400, ["line 2", "count of set 1"]),
        ("2 1\n1 -1 1 2\n", "rail", 400, ["line 2", "count of set 1"]),
        ("2 1\n1 2 1 1.5\n", "rail", 400, ["line 2", "element 1.5"]),
        ("2 1\n1 2 1\n2x\n", "rail", 400, ["line 3", '"2x"']),
        ("2 1\n1 2 1 1-2\n", "rail", 400, ["line 2", '"1-2"']),
        ("4 2\n1 2\n3 2 3 4\n", "steiner", 400, ["line 2", "three"]),
        ("4 3\n1 2 3\n2 3 4\n", "steiner", 400, ["line 3", "2 of 3"]),
        ("c\np hs 2 2\n1\n", None, 400, ["line 3", "cut short"]),
        ("p hs 2 1\n1\n2\n", None, 400, ["line 3", "left over"]),
        ("p ds 2 1\n1 2\n", "hgr", 400, ["line 1", "p hs"]),
        ("2 3\n4 2 1 2\n2.5 2 2 3\n", "rail", 400, ["would fit rail", "swapped"]),
        ("3 2\n4 2 0 1\n2.5 2 1 2\n", None, 400, ["would fit rail", "counted from 0"]),
        ("NAME  crews\nROWS\n N  COST\n", None, 400, ["MPS"]),
        ("Minimize\n x + y\nSubject To\n c: x >= 1\n", None, 400, ["LP file", "line 4", "`end`"]),
        ("/* crews */\nmin: x + y;\nc: x >= 1;\n", None, 400, ["lp_solve"]),
        (b"\x80\x04\x95pickled", None, 400, ["pickle"]),
        ("p hs 99999999999 1\n1\n", None, 413, ["line 1", "SETCOVER_MAX_SETS"]),
        ("99999999999999999999 1\n1 1 1\n", None, 413, ["SETCOVER_MAX_"]),
        ("2 2\n1 1\n1 2\n1 1\n", None, 422, ["orlib or as rail", "format"]),
        ("5 5\n1\n", None, 400, ["As orlib", "As rail", "As steiner"]),
        (" \n", None, 400, ["empty"]),
        ("hello", None, 400, ['"hello"', "format"]),
        (gzip.compress(b"1 1 1 1 1")[:-5], None, 400, ["gzip", "cut short"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, 400, ["a picture"]),
        ('{"sets": [[1],\n [2,]]}', None, 400, ["line 2, column 5"]),
        ("{'sets': [[1]]}", None, 400, ["line 1, column 2"]),
        ('// Sites, by hand\n{"sets": [[1]]}', None, 400, ["JSON", "line 1, column 1"]),
        ("[1, 2]", None, 422, ["Set 0", "array"]),
        ('{"sets": {"a": [1], "a": [2]}}', None, 422, ["repeats", '"a"']),
        ('{"sets": {"a": [1, true]}}', None, 422, ['"a"', "true"]),
        ('{"sets": {"a": [1.0]}}', None, 422, ['"a"', "1.0"]),
        ('{"sets": {"a": "bc"}}', None, 422, ['"a"', "array"]),
        ('{"sets": [["\\ud800"]]}', None, 400, ["surrogate"]),
        ('{"sets": [[1]], "cost": [1]}', None, 422, ["Did you mean costs"]),
        ('{"sets": [[1], [2]], "costs": [1]}', None, 422, ["1 costs for 2 sets"]),
        ('{"sets": {"a": [1], "b": [2]}, "costs": {"a": 1}}', None, 422, ['"b"']),
        ('{"sets": {"a": [1]}, "costs": {"a": 1, "z": 2}}', None, 422, ['"z"']),
        ('{"sets": {"a": [1]}, "costs": {"a": -1}}', None, 422, ['"a"', "negative"]),
        ('{"sets": {"a": [1]}, "costs": {"a": NaN}}', None, 422, ['"a"', "nan"]),
        ('{"sets": {"a": [1]}, "costs": {"a": "2"}}', None, 422, ['"a"', "number"]),
        ('{"sets": ' + "[" * 100_000, None, 422, ["SETCOVER_MAX_JSON_DEPTH"]),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_refusal_names_the_cause_and_the_place(data, form, status, named):
    with pytest.raises(SetCoverError) as refusal:
        read(data, format=form)
    detail = refusal.value.problem.detail
    assert (refusal.value.status, [text for text in named if text not in detail]) == (status, []), detail
