"""The commands and snippets in the docs do what the docs say."""

import base64
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from service.runtime.settings import Settings
from service.schemas.options import Options
from tests.support.stack import ROOT, environment

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("[a-z]*/README.md")), *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def output(command, cwd=ROOT, **settings):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(command, cwd=cwd, env=environment(**settings) | path, text=True, timeout=120)


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_each_kind_of_question_gets_the_answer_that_is_shown(service):
    documents = list(map(json.loads, blocks("docs/questions.md", "json")))
    assert len(documents) == 20
    for request, shown in zip(documents[::2], documents[1::2], strict=True):
        assert holds(service.solve(request)["result"], shown), request


def test_the_clients_example_runs(service):
    code = "".join(blocks("client/README.md", "python"))
    printed = output([sys.executable, "-c", code], url=service.url).splitlines()
    assert printed[:2] == ["['all']", "14200"]
    assert printed[2].startswith("Result(cover=['west']")
    assert printed[3].startswith("Question 1: ")
    assert printed[-1] == "[['west'], ['south', 'west']]"


def test_the_integration_snippets_run(stack):
    secret = "whsec_" + base64.b64encode(b"a secret for the tests only").decode()
    settings = {"url": stack.up(webhook_hosts="127.0.0.1", webhook_secret=secret).url, "webhook_secret": secret}
    (wait,) = blocks("docs/integration.md", "sh")
    assert json.loads(output(["sh", "-c", wait], **settings))["result"]["cost"] == 50
    poll, retry, webhook = (
        output([sys.executable, "-c", code], **settings) for code in blocks("docs/integration.md", "python")
    )
    assert (poll, len(retry.strip()), webhook) == ("succeeded ['north', 'south']\n", 32, "job.succeeded [1]\n")


def test_the_readmes_request_gets_the_readmes_reply(service):
    request = next(block for block in blocks("README.md", "sh") if block.startswith("curl"))
    job = json.loads(
        output(
            ["sh", "-c", request.replace("localhost:8000", f"127.0.0.1:{service.port}").replace("wait=5", "wait=60")]
        )
    )
    shown = json.loads(blocks("README.md", "json")[0])
    assert shown["status"] == job["status"]
    assert shown["result"].items() <= job["result"].items()


def test_every_setting_and_option_is_documented():
    running = (ROOT / "docs/running.md").read_text()
    options = (ROOT / "docs/options.md").read_text() + (ROOT / "docs/inputs.md").read_text()
    assert [name for name in Settings.model_fields if f"SETCOVER_{name.upper()}`" not in running] == []
    assert [name for name in Options.model_fields if f"`{name}`" not in options] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        if target:
            linked = page.parent / target
        else:
            linked = page
        assert linked.exists(), target
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")  # As GitHub makes them.
                for title in re.findall(r"(?m)^#+ (.*)", linked.read_text())
            ]
