"""Files that the real tools write, and what they must mean."""

import io
import json
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy import sparse
from scipy.io import mmwrite

from service.errors import SetCoverError
from tests.support import writers
from tests.support.cases import INPUTS, read, solve

MATRIX = np.array([[1, 0, 2], [0, 0, 0], [0, 1, 1], [1, 0, 0]])
MODULE = "LIMIT = 3\n\ndef sign(n):\n    if n < 0:\n        return -1\n    return 1\n"
TESTS = """import time, pytest, signs
@pytest.mark.parametrize("n", [-1, 1], ids=["a|b", "c/d.py"])
def test_one(n): signs.sign(n)
class TestSlowly:
    def test_both(self): time.sleep(0.5); signs.sign(-1); signs.sign(1)
"""
MARXAN = {
    "input/pu.dat": "id,cost,status\n7,5,0\n8,1,3\n9,2,2\n10,1,0\n",
    "input/spec.dat": "id,prop,name\n1,0.5,owl\n2,0.1,newt\n",
    "input/puvspr.dat": "species,pu,amount\n1,7,6\n1,8,3\n1,9,1\n2,10,4\n",
}


def sets_of(data, tables=None, **options):
    instance = read(data, tables, skip_uncoverable=True, **options).instance
    names = instance.element_names
    return {name: {names[e] for e in instance.members(s)} for s, name in enumerate(instance.set_names)}


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("branches", [[], ["--cov-branch"]])
def test_coverage_py_with_junit_durations(tmp_path, branches):
    (tmp_path / "signs.py").write_text(MODULE)
    (tmp_path / "test_signs.py").write_text(TESTS)
    flags = ["--cov=signs", "--cov-context=test", "--junitxml=report.xml", "-p", "no:schemathesis", *branches]
    subprocess.run([sys.executable, "-m", "pytest", *flags], cwd=tmp_path, check=True, capture_output=True)
    data, tables = (tmp_path / ".coverage").read_bytes(), {"sets": (tmp_path / "report.xml").read_bytes()}
    assert solve(data).cover == ["test_signs.py::TestSlowly::test_both"]
    assert sorted(solve(data, tables=tables).cover) == [
        f"test_signs.py::test_one[{case}]" for case in ("a|b", "c/d.py")
    ]
    assert "only outside the tests" in " ".join(read(data).summary.notes)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array])
def test_scipy_and_numpy(kind):
    from_0 = {0: {0, 2}, 1: set(), 2: {1, 2}, 3: {0}}
    assert sets_of(written(lambda file: sparse.save_npz(file, kind(MATRIX)))) == from_0
    assert sets_of(writers.npy(np.asfortranarray(MATRIX))) == from_0
    for matrix in (kind(MATRIX), MATRIX):
        assert sets_of(written(lambda file, matrix=matrix: mmwrite(file, matrix))) == {
            1: {1, 3},
            2: set(),
            3: {2, 3},
            4: {1},
        }


def test_a_symmetric_matrix_is_written_by_half_and_read_whole():
    data = written(lambda file: mmwrite(file, sparse.coo_array([[1, 1], [1, 0]]), symmetry="symmetric"))
    assert sets_of(data) == {1: {1, 2}, 2: {1}}


def test_other_sparse_formats_get_the_remedy():
    with pytest.raises(SetCoverError, match="tocsr"):
        read(written(lambda file: sparse.save_npz(file, sparse.dia_array(MATRIX))))


def test_a_pickled_array_is_never_loaded():
    with pytest.raises(SetCoverError, match=r"(?i)object|pickle"):
        read(written(lambda file: np.save(file, np.array([[{1}]], object), allow_pickle=True)))


def test_parquet_with_a_list_column():
    table = pa.table({"test": ["a", "b"], "lines": [["x, y", "z"], []], "seconds": [1.5, 2.0]})
    data = written(lambda file: parquet.write_table(table, file))
    assert (sets_of(data), read(data).instance.cost.tolist()) == ({"a": {"x, y", "z"}, "b": set()}, [1.5, 2])


@pytest.mark.parametrize("with_data", [False, True])
def test_networkx_edge_lists(with_data):
    data = written(lambda file: nx.write_edgelist(nx.petersen_graph(), file, data=with_data))
    assert [solve(data, format="graph", problem=problem).size for problem in ("dominating-set", "vertex-cover")] == [
        3,
        6,
    ]


@pytest.mark.parametrize("delimiter", ",\t; ")
def test_marxan_with_shares_and_locked_units(delimiter):
    data = writers.zipped({name: text.replace(",", delimiter).encode() for name, text in MARXAN.items()})
    assert (solve(data).cover, read(data).instance.demands.tolist()) == ([7, 9, 10], [5, 0.4])


def test_points_agree_with_the_haversine_across_the_date_line_and_the_pole():
    dice = random.Random(0)
    places = [(round(dice.uniform(80, 90), 3), round(dice.uniform(-180, 180), 3)) for _ in range(150)]
    lat, lon = np.radians(places).T
    half = (
        np.sin((lat - lat[:, None]) / 2) ** 2
        + np.cos(lat) * np.cos(lat[:, None]) * np.sin((lon - lon[:, None]) / 2) ** 2
    )
    near = 2 * 6371.0088 * np.arcsin(np.sqrt(half)) <= 200
    table = "name,lat,lon\n" + "".join(f"p{n},{y},{x}\n" for n, (y, x) in enumerate(places))
    assert sets_of(table, radius=200) == {f"p{n}": {f"p{m}" for m in np.flatnonzero(row)} for n, row in enumerate(near)}


def test_an_lcov_test_may_return_in_several_records():
    records = [
        ("a", "x.c", "DA:1,1\nDA:2,0\nBRDA:1,0,0,-\nBRDA:1,0,1,2"),
        ("b", "x.c", "DA:2,5"),
        ("a", "y.c", "DA:1,1,abc"),
    ]
    text = "".join(f"TN:{test}\nSF:{file}\n{lines}\nend_of_record\n" for test, file, lines in records)
    assert sets_of(text) == {"a": {"x.c:1", "x.c:1 branch 0,1", "y.c:1"}, "b": {"x.c:2"}}


def test_a_coverage_report_may_have_its_keys_sorted():
    data = (INPUTS / "formats/coverage_contexts.json").read_text()
    assert sets_of(json.dumps(json.loads(data), sort_keys=True)) == sets_of(data)


def test_marxan_takes_the_last_of_repeated_rows_and_refuses_to_need_nothing():
    files = {name: text.encode() for name, text in MARXAN.items()}
    repeated = files | {"input/puvspr.dat": files["input/puvspr.dat"] + b"2,10,9\n"}
    assert read(writers.zipped(repeated)).instance.given().tolist() == [10, 9]
    for changed, named in (
        ({"input/spec.dat": b"id,type,target\n1,1,-1\n2,1,-1\n"}, "BLOCKDEFNAME"),
        ({"input.dat": b"BLOCKDEFNAME blocks.dat\n"}, "lacks the file of BLOCKDEFNAME"),
    ):
        with pytest.raises(SetCoverError, match=named):
            read(writers.zipped(files | changed))


def test_lcov_conditions_are_elements():
    text = "TN:a\nSF:x.c\nMCDC:4,2,t,3,0,'p' in f(p, q)\nMCDC:4,2,f,0,0,'p' in f(p, q)\nend_of_record\n"
    assert sets_of(text) == {"a": {"x.c:4 condition 2,0,t"}}


def test_coverage_py_with_a_static_context_and_test_functions(tmp_path):
    (tmp_path / "tests").mkdir()
    (tmp_path / "signs.py").write_text(MODULE)
    (tmp_path / "tests/test_signs.py").write_text(TESTS)
    (tmp_path / ".coveragerc").write_text("[run]\ncontext = ci\ndynamic_context = test_function\ninclude = signs.py\n")
    command = [sys.executable, "-m", "coverage", "run", "-m", "pytest", "--junitxml=report.xml"]
    subprocess.run([*command, "--disable-plugin-autoload"], cwd=tmp_path, check=True, capture_output=True)
    data, tables = (tmp_path / ".coverage").read_bytes(), {"sets": (tmp_path / "report.xml").read_bytes()}
    assert set(sets_of(data)) == {"test_signs.test_one", "test_signs.TestSlowly.test_both"}
    assert solve(data, tables=tables).cover == ["test_signs.test_one"]
