"""The files that users bring, with the right answers in each folder's cases.json."""

import json

import pytest
import requests

from tests.support.cases import INPUTS

FIELDS = ("cover", "cost", "size", "covered", "covered_weight", "uncovered", "optimal")
FOLDERS = (".", "tables", "formats", "numbers", "columns", "asks", "test_tools", "exports", "json", "models", "misread")
FOLDERS += ("dropped", "reported")
CASES = [
    (folder, case)
    for folder in (INPUTS / name for name in FOLDERS)
    for case in json.loads((folder / "cases.json").read_text())
]


def send(service, folder, case, more):
    files = {
        field: ("upload", (folder / name).read_bytes())
        for field, name in ({"file": case["file"]} | case.get("files", {})).items()
    }
    return requests.post(
        f"{service.url}/v1/jobs", params=case.get("options", {}) | more | {"wait": 60}, files=files
    ).json()


def figures(document, case):
    return {
        field: sorted(map(str, value)) if isinstance(value := document[field], list) else value
        for field in FIELDS
        if field in case
    }


def is_reached(service, folder, case, chosen, steps):
    """Whether the answer is right, or the file is refused with choices that lead to one that is."""
    reply = send(service, folder, case, chosen)
    if reply.get("result"):
        assert reply["instance"]["doubts"] == []
        return figures(reply["result"], case) == figures(case, case)
    assert not chosen or reply["code"] == "ambiguous", "only readings that work are offered"
    offered = reply["choices"][:4] if steps else []
    return any(is_reached(service, folder, case, chosen | choice["options"], steps - 1) for choice in offered)


@pytest.mark.parametrize(("folder", "case"), CASES, ids=lambda value: value["file"] if isinstance(value, dict) else "")
def test_the_answer_is_right_or_the_choices_of_a_refusal_lead_to_it(service, folder, case):
    if "error_names" in case:
        assert case["error_names"] in send(service, folder, case, {})["detail"]
    elif "say" in case:
        assert is_reached(service, folder, case, case["say"] | {"guess": "false"}, steps=0)
        unsaid = send(service, folder, case, {})
        is_refused = unsaid["status"] in (400, 422)
        assert is_refused or case.get("only_said") or figures(unsaid["result"], case) == figures(case, case)
    else:
        assert is_reached(service, folder, case, {}, steps=3 if case.get("may_ask") else 0)


def test_a_doubt_is_a_refusal_that_each_choice_settles(service):
    data = (INPUTS / "tables/one_each_spaces.csv").read_bytes()
    refusal = service.call("POST", "/v1/jobs", data)
    assert (refusal.status, refusal.json["code"]) == (422, "ambiguous")
    settled = [service.call("POST", "/v1/instances", data, **each["options"]).json for each in refusal.json["choices"]]
    assert [kept["instance"]["sample"][0]["elements"] for kept in settled] == [["First", "aid"], ["First aid"]]

    validation = service.call("POST", "/v1/validate", data)
    assert (validation.status, validation.json["doubts"]) == (200, refusal.json["doubts"])
    assert service.call("POST", "/v1/validate", data, strict=True).status == 422


def test_an_instance_that_was_kept_on_a_guess_answers_questions(service):
    data = (INPUTS / "tables/one_each_spaces.csv").read_bytes()
    kept = service.call("POST", "/v1/instances", data, strict=False).json
    job = service.call("POST", "/v1/jobs", b"{}", instance=kept["id"], wait=30).json
    assert job["status"] == "succeeded"
    assert job["instance"]["doubts"] == kept["instance"]["doubts"] != []
