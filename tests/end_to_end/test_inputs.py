"""The files that users bring, with the right answers in each folder's cases.json."""

import json

import pytest
import requests

from tests.support.cases import INPUTS

FIELDS = ("cover", "cost", "size", "covered", "covered_weight", "uncovered", "optimal")
FOLDERS = (".", "tables", "formats", "numbers", "columns", "asks", "test_tools", "exports", "json", "models", "misread")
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


@pytest.mark.parametrize(("folder", "case"), CASES, ids=lambda value: value["file"] if isinstance(value, dict) else "")
def test_the_answer_is_right_or_a_choice_leads_to_it(service, folder, case):
    replies = [send(service, folder, case, {})]
    if "error_names" in case:
        assert case["error_names"] in replies[0]["detail"]
        return
    doubts = replies[0]["instance"]["doubts"] if "id" in replies[0] else replies[:1]
    if "say" in case:
        said = send(service, folder, case, case["say"] | {"guess": "false"})
        assert (figures(said["result"], case), said["instance"]["doubts"]) == (figures(case, case), [])
        assert doubts or case.get("only_said") or figures(replies[0]["result"], case) == figures(case, case)
    elif case.get("may_ask"):
        replies += [send(service, folder, case, choice["options"]) for doubt in doubts for choice in doubt["choices"]]
        assert all(reply["status"] == "succeeded" for reply in replies[1:]), "only readings that work are offered"
        assert figures(case, case) in [figures(reply["result"], case) for reply in replies[:5] if "id" in reply]
    else:
        assert figures(replies[0]["result"], case) == figures(case, case)
        assert [doubt["detail"] for doubt in doubts if "other way round" not in doubt["detail"]] == []


def test_strict_makes_a_doubt_a_refusal_that_each_choice_settles(service):
    data = (INPUTS / "tables/one_each_spaces.csv").read_bytes()
    refusal = service.call("POST", "/v1/validate", data, strict=True)
    assert (refusal.status, len(refusal.json["choices"])) == (422, 2)
    settled = [
        service.call("POST", "/v1/validate", data, strict=True, **choice["options"]).json
        for choice in refusal.json["choices"]
    ]
    assert [summary["sample"][0]["elements"] for summary in settled] == [["First", "aid"], ["First aid"]]
