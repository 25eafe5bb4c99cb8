"""The examples print what examples/README.md shows."""

import re
import shutil
import sys

import pytest

from tests.end_to_end.test_docs import blocks, output
from tests.support.stack import ROOT

PAGE = "examples/README.md"
SESSIONS = blocks(PAGE, "console")


def folder_of(session):
    return re.search(r"examples/([\w-]+)", session)[1]


def printed_and_shown(session, **settings):
    lines = session.splitlines()
    script = "\n".join(line.removeprefix("$ ") for line in lines if line.startswith("$ "))
    return output(["sh", "-ec", script], **settings), [line for line in lines if not line.startswith("$ ")]


@pytest.mark.parametrize("session", [each for each in SESSIONS if each.startswith("$ setcover solve")], ids=folder_of)
def test_a_file_gets_the_answer_that_is_shown(session):
    printed, shown = printed_and_shown(session)
    _, answer = printed.split("\n\n", 1)
    assert [line for line in answer.splitlines() if line and not line.startswith("Solving took")] == shown


@pytest.mark.parametrize("session", [each for each in SESSIONS if folder_of(each) == "shop"], ids=["python", "shell"])
def test_the_shop(service, session, tmp_path):
    printed, shown = printed_and_shown(session.replace("parcels.csv", str(tmp_path / "parcels.csv")), url=service.url)
    assert printed.replace("\ufeff", "").splitlines() == shown


def test_the_access_service(stack):
    keys = dict(re.findall(r"SETCOVER_(\w+_KEYS)=(\S+)", (ROOT / PAGE).read_text()))
    (session,) = (each for each in SESSIONS if folder_of(each) == "access")
    printed, shown = printed_and_shown(session, url=stack.up(**keys).url)
    assert printed.splitlines() == shown


def test_the_shops_snippet_is_its_own_code():
    code = (ROOT / "examples/shop/shop.py").read_text()
    assert [line for line in blocks(PAGE, "py")[0].splitlines() if line not in code] == []


def test_the_examples_that_start_from_another_tool(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_ADDOPTS", "-p no:schemathesis -p no:hypothesispytest")  # They are slow to load.
    folder = shutil.copytree(ROOT / "examples/fewer-tests", tmp_path / "project")
    choose, keep, parquet = (["sh", "-ec", block] for block in blocks("examples/README.md", "sh"))
    assert re.findall(r"TOTAL.* (\d+%)", output(choose, folder)) == ["100%", "100%"]
    chosen = (folder / "chosen.txt").read_text().split()
    assert len(chosen) == 3

    with (folder / "shipping.py").open("a") as code, (folder / "test_shipping.py").open("a") as tests:
        code.write("\n\ndef added():\n    return 1\n")
        tests.write("\n\ndef test_added():\n    assert __import__('shipping').added()\n")
    output(["sh", "-ec", choose[-1].splitlines()[0]], folder)
    (folder / "report.xml").write_text(re.sub(r'time="[^"]*"', 'time="1"', (folder / "report.xml").read_text()))
    for _ in ("after a small change", "after none"):
        output(keep, folder)
        assert set((folder / "chosen.txt").read_text().split()) == {*chosen, "test_shipping.py::test_added"}
    assert output(parquet, folder) == "b\n"


def test_the_answer_goes_back_into_the_variables_of_a_pulp_model(service):
    script = ROOT / "examples/cutting-rolls/model.py"
    assert blocks("examples/README.md", "python")[0] in script.read_text()
    printed = output([sys.executable, script], url=service.url).strip()
    assert f"prints `{printed}`" in (ROOT / "examples/README.md").read_text()
