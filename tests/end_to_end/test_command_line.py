import csv
import json
import os
import pty
import re
import select
import shlex
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from service.cli import main
from service.schemas.options import Options
from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import ROOT, SETCOVER, descendants, environment, eventually, free_port, is_running


def setcover(*words, stdin=None, **settings):
    command = [*SETCOVER, *map(str, words)]
    return subprocess.run(
        command, cwd=ROOT, env=environment(**settings), input=stdin, capture_output=True, text=True, check=False
    )


@pytest.fixture(params=["in this process", "through a service"])
def where(request):
    if "service" in request.param:
        return ["--url", request.getfixturevalue("service").url]
    return []


def test_standard_input_flags_and_json(where):
    document = json.dumps(TINY | {"options": {"seed": 4}})
    done = setcover(
        "solve", "-", "--json", "--required", "S2", "--required", "S4", "--no-prune", *where, stdin=document
    )
    job = json.loads(done.stdout)
    assert (done.returncode, job["status"], job["result"]["cover"]) == (0, "succeeded", ["S2", "S3", "S4"])
    assert job["options"] == {"algorithm": "auto", "seed": 4, "prune": False, "required": ["S2", "S4"]}


def test_refused_input_is_its_cause_with_flags_and_exit_code_3(where):
    done = setcover("solve", INPUTS / "island.json", *where)
    cause, way_on = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (3, "")
    assert ('"island"' in cause, "skip_uncoverable" in cause, "(--skip-uncoverable)" in way_on) == (True, False, True)


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_cover(where, tmp_path):
    (file := tmp_path / "hard.json").write_text(json.dumps(HARD.document))
    screen, terminal = pty.openpty()
    command = [*SETCOVER, "solve", str(file), "--time-limit", "120", *where]
    with subprocess.Popen(
        command, cwd=ROOT, env=environment() | {"TERM": "xterm"}, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        shown = bytearray()

        def has_progress():
            if select.select([screen], [], [], 0.1)[0]:
                shown.extend(os.read(screen, 10_000))
            return b"above optimal" in shown

        eventually(has_progress, 90)
        process.send_signal(signal.SIGINT)
        summary = process.communicate(timeout=60)[0].decode()
    assert (process.returncode, "it was stopped" in summary) == (130, True)
    assert len(HARD.covered(map(int, summary.splitlines()[-1].split()))) == 300


def test_a_name_cannot_steer_the_terminal(service):
    done = setcover("solve", "-", "--url", service.url, stdin='{"sets": {"\\u001b[2J[bold]": [1]}}')
    assert done.stdout.splitlines()[-1] == "\\x1b[2J[bold]"


def test_a_service_that_is_away_is_exit_code_4():
    done = setcover("solve", INPUTS / "pairs.csv", "--url", f"127.0.0.1:{free_port()}")
    assert (done.returncode, "Cannot reach" in done.stderr) == (4, True)


def test_help_has_every_option_and_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *SETCOVER[1:], "solve", "--help"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert [name for name in Options.model_fields if f"--{name.replace('_', '-')}" not in done.stdout] == []
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert imported & {"click", "numpy", "numba", "flask", "redis"} == {"click"}


@pytest.mark.parametrize(
    ("words", "settings", "named"),
    [
        (["worker"], {}, "SETCOVER_REDIS_URL"),
        (["api"], {"max_sets": "many"}, "SETCOVER_MAX_SETS"),
        (["api"], {"redis_url": "http://:hidden@127.0.0.1"}, "redis://"),
        (["api"], {"webhook_hosts": "127.0.0.1", "api_keys": "hidden"}, "SETCOVER_WEBHOOK_SECRET"),
    ],
)
def test_a_wrong_setting_is_one_line(words, settings, named):
    done = setcover(*words, **settings)
    assert (done.returncode, done.stderr.count("\n"), named in done.stderr, "hidden" in done.stderr) == (
        2,
        1,
        True,
        False,
    )


def test_up_says_what_to_try_guards_its_port_and_folder_and_leaves_nothing(stack):
    service = stack.up(workers=2)
    (suggestion,) = (line for line in stack.logs().splitlines() if "curl" in line)
    assert json.loads(subprocess.check_output(suggestion, shell=True))["instance"]["sets"] == 3

    same_port = setcover("up", "--port", service.port, "--data-dir", stack.folder / "data")
    assert (same_port.returncode, same_port.stderr.count("\n"), "already in use" in same_port.stderr) == (1, 1, True)
    assert "--data-dir" in setcover("up", "--port", free_port(), "--data-dir", stack.folder / "data").stderr

    service.running(service.submit(HARD.document, algorithm="exact", time_limit=600)["id"])
    # The store, two of gunicorn, two that read uploads, and two workers and the quick lane with a HiGHS each.
    assert len(descendants(service.process.pid)) == 11
    family = descendants(service.process.pid)
    os.killpg(service.process.pid, signal.SIGINT)
    assert service.process.wait(30) == 0
    eventually(lambda: not any(map(is_running, family)), 5)
    assert "Traceback" not in stack.logs()


def test_a_doubt_is_refused_with_the_flags_that_settle_it(where):
    file = INPUTS / "tables/one_each_spaces.csv"
    refused = setcover("solve", file, *where)
    assert (refused.returncode, refused.stdout, "strict=false" in refused.stderr) == (3, "", False)
    assert re.findall(r"\((--.*)\)", refused.stderr) == ["--layout lists --separator space", "--layout pairs"]

    guessed = setcover("solve", file, "--no-strict", *where).stdout
    assert "    Cy: Fire safety" in guessed.splitlines()
    assert "Doubt: " in guessed


def test_objectives_extras_and_the_allocation_are_shown_and_written(where, tmp_path):
    sets = {"=big": {"x": 9, "y": 9, "z": 1}, "a": {"x": 2}, "b": {"y": 1}}
    document = json.dumps({"sets": sets, "universe": {"x": 2, "y": 1}})
    flags = ["--minimize", "size", "--minimize", "extras", "--allocation-file", tmp_path / "rows.csv"]
    lines = setcover("solve", "-", *flags, *where, stdin=document).stdout.splitlines()
    shown = {"Minimized size to 1 (proven); then extras to 1 (proven).", 'Extras: "z".', "  =big: 2 × x, 1 × y"}
    assert shown <= set(lines)
    rows = csv.reader((tmp_path / "rows.csv").read_text("utf-8-sig").splitlines())
    assert list(rows) == [["set", "element", "amount"], ["'=big", "x", "2"], ["'=big", "y", "1"]]


def test_a_demand_that_was_capped_is_not_called_covered(service):
    document = json.dumps({"sets": {"a": {"x": 7, "y": 1}}, "demands": {"x": 9}})
    printed = setcover("solve", "-", "--cap-demands", "--url", service.url, stdin=document).stdout
    assert "1 set covers 1 of 2 elements" in printed


def test_an_instance_is_kept_changed_shown_and_deleted(service):
    def instances(*words, stdin=None):
        return CliRunner().invoke(main, ["instances", *map(str, words), "--url", service.url], stdin)

    document = json.dumps({"sets": {"a": {"x": 5}, "b": {"x": 1}}})
    version = json.loads(instances("put", "cli", "-", "--forbidden", "b", "--json", stdin=document).stdout)["version"]
    assert "Every question has: --forbidden b" in instances("show", "cli").stdout
    for refused in (
        instances("put", "cli", "-", "--if-absent", stdin=document),
        instances("patch", "cli", "--add", "a", "x", -3, "--add", "a", "x", -3),
        instances("delete", "cli", "--if-version", version + 1),
    ):
        assert (refused.exit_code, refused.stderr.count("\n")) == (3, 1)

    assert instances("patch", "cli", "--add", "a", "x", -2, "--if-version", version).exit_code == 0
    latest = instances("patch", "cli", "-", stdin='{"sets": {"b": null}, "options": {"forbidden": null}}').stdout
    assert json.loads(instances("document", "cli").stdout)["sets"] == {"a": {"x": 3}}
    assert "--forbidden" not in instances("show", "cli").stdout
    (row,) = (line.split() for line in instances("list").stdout.splitlines() if line.startswith("cli "))
    assert latest == f"cli, version {row[1]}: 1 sets, 1 elements.\n"
    assert (instances("delete", "cli").exit_code, instances("show", "cli").exit_code) == (0, 3)


def test_a_terminal_asks_which_reading_is_meant(where):
    screen, terminal = pty.openpty()
    command = [*SETCOVER, "solve", str(INPUTS / "pairs_no_header.csv"), "--names", *where]
    with subprocess.Popen(
        command, cwd=ROOT, env=environment(), stdin=terminal, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        shown = bytearray()
        eventually(lambda: shown.extend(os.read(screen, 10_000)) or b"Which is it?" in shown, 90)
        os.write(screen, b"1\n2\n")  # The second answer takes the columns in their order.
        try:
            assert process.communicate(timeout=60)[0] == b"full\n"
        finally:
            process.kill()
        assert b"1. It is data. (--no-header)" in shown


def test_a_question_without_an_answer_is_exit_code_3(where):
    done = setcover("solve", "-", "--max-sets", 1, *where, stdin=json.dumps(TINY))
    assert (done.returncode, "At least 2 sets" in done.stderr) == (3, True)


def test_the_roles_are_asked_for_and_the_flags_for_next_time_printed(where, tmp_path):
    (file := tmp_path / "odd.csv").write_text("p,q,r,s\nbolt,Acme,5,1\nnut,Acme,5,1\nnut,Brill,2,9\n")
    done = setcover("solve", file, "--ask", "--names", *where, stdin="2\n1\n4\n\n")
    assert (done.stdout, "Acme, Acme, Brill" in done.stderr) == ("Acme\n", True)
    flags = shlex.split(done.stderr.partition("Next time: setcover solve")[2])
    job = json.loads(setcover("solve", *flags, "--json", *where).stdout)
    assert (job["result"]["cost"], job["instance"]["doubts"]) == (1, [])


@pytest.mark.parametrize("form", [["--names"], ["--json"], []], ids=str)
def test_an_earlier_answer_is_read_as_it_was_written(service, tmp_path, form):
    document = json.dumps({"sets": {"a b": [1], "c": [1], "d": [2], "e": [2]}})
    earlier = tmp_path / "earlier"
    flags = ["solve", "-", "--url", service.url, "--initial-file", earlier, "--max-gap", 0.1]
    for cover in (["a b", "e"], ["c", "d"]):
        earlier.unlink(missing_ok=True)
        required = [word for name in cover for word in ("--required", name)]
        earlier.write_text(setcover(*flags, *form, *required, stdin=document).stdout)
        assert setcover(*flags, "--names", stdin=document).stdout.splitlines() == cover
