"""A store that is full, or that lets us do less than we need."""

import re

import pytest

from tests.support.cases import TINY
from tests.support.stack import ROOT, SETCOVER, eventually


def as_user(stack, *changes):
    """With the ACL of docs/running.md."""
    rules = re.search(r"ACL SETUSER setcover (.*)", (ROOT / "docs/running.md").read_text())[1].split()
    stack.redis.execute_command("ACL", "SETUSER", "setcover", *rules, *changes)
    stack.settings["redis_url"] = f"redis://setcover:PASSWORD@127.0.0.1:{stack.store_port}"


def test_bytes_are_reserved_for_results_larger_than_their_instances(stack):
    stack.store("--maxmemory", "12mb")
    service = stack.api()
    document = {"sets": [[1], [f"element number {n}" for n in range(10_000)]], "costs": [1, 9]}
    replies = [service.call("POST", "/v1/jobs", document, budget=1) for _ in range(40)]
    assert (replies[0].status, replies[-1].status) == (202, 429)
    stack.worker()
    assert {service.finish(reply.json["id"])["status"] for reply in replies if reply.status == 202} == {"succeeded"}
    assert stack.redis.info("memory")["used_memory"] < 12 << 20
    assert service.call("POST", "/v1/jobs", {"sets": [["x" * (6 << 20)]]}).status == 413


def test_jobs_end_and_can_be_deleted_in_a_store_that_others_have_filled(stack):
    stack.store()
    service = stack.api()
    key = {"Idempotency-Key": "k"}
    ids = [service.call("POST", "/v1/jobs", TINY, headers).json["id"] for headers in (key, {}, {})]
    stack.redis.config_set("maxmemory", "100kb")
    stack.worker()
    assert [service.finish(job_id)["status"] for job_id in ids] == ["succeeded"] * 3
    assert [service.call("POST", "/v1/jobs", TINY, headers).status for headers in ({}, key)] == [429, 202]
    assert service.call("DELETE", f"/v1/jobs/{ids[0]}").status == 204


def test_the_documented_acl_is_enough_even_without_info_and_channels(stack):
    stack.store("--maxmemory", "1gb", "--maxmemory-policy", "allkeys-lru", "--appendonly", "no")
    as_user(stack)
    stack.api()
    assert "maxmemory-policy is allkeys-lru" in stack.logs()
    assert "set appendonly yes" in stack.logs()
    as_user(stack, "-info", "resetchannels")
    service = stack.api(max_store_bytes="200KB")
    stack.worker()
    assert service.submit(TINY, wait=4)["status"] == "succeeded"
    assert ("does not allow INFO" in stack.logs(), "waiting clients poll" in stack.logs()) == (True, True)
    assert service.answers("/metrics")
    eventually(lambda: service.call("POST", "/v1/jobs", {"sets": [["x" * 20_000]]}).status == 429, pause=0)


def test_a_missing_right_is_named_and_is_not_called_passing(stack):
    stack.store()
    as_user(stack)
    service = stack.api()
    as_user(stack, "-zadd")
    refusal = service.call("POST", "/v1/jobs", TINY)
    ready = service.call("GET", "/readyz")
    assert (refusal.status, "Retry-After" in refusal.headers, "lacks a right" in refusal.json["detail"]) == (
        500,
        False,
        True,
    )
    assert (ready.status, "ZADD" in ready.json["detail"]) == (503, True)
    worker = stack.run([*SETCOVER, "worker"])
    assert (worker.wait(60), "may not run ZADD" in worker.log.read_text()) == (1, True)


@pytest.mark.parametrize(("kind", "fitting", "too_large"), [("instances", 15, 17), ("jobs", 4, 9)])
def test_an_empty_store_never_says_to_try_later(stack, kind, fitting, too_large):
    stack.store("--maxmemory", "20mb")
    service = stack.api()

    def post(megabytes):
        sets = {f"{number:01024}": [number] for number in range(1024 * megabytes)}
        return service.call("POST", f"/v1/{kind}", {"sets": sets})

    accepted = post(fitting)
    assert accepted.status in (201, 202)
    service.call("DELETE", accepted.headers["Location"])
    refused = post(too_large)
    assert refused.status == 413
    assert "SETCOVER_MAX_STORE_BYTES" in refused.json["detail"]
