import json
import os
import signal

import msgspec

from service.runtime.settings import MIB, Settings
from service.store.attempts import claim
from service.store.connection import Store
from tests.support.cases import HARD, TINY
from tests.support.stack import Client, eventually


def test_a_batch_goes_on_from_its_stored_answers_and_has_a_limit_on_its_time(stack):
    stack.store()
    stack.settings["max_time_limit"] = 2.5
    service, workers = stack.api(), stack.worker()
    kept = service.call("POST", "/v1/instances", HARD.document).json["id"]
    questions = [{"options": {"name": str(number)}} for number in range(100)]
    job_id = service.call("POST", "/v1/batches", {"questions": questions}, instance=kept, time_limit=0.2).json["id"]
    assert service.call("DELETE", f"/v1/instances/{kept}").status == 204
    before = eventually(lambda: (job := service.job(job_id))["batch"]["answered"] >= 2 and job)
    (started,) = (json.loads(line) for line in workers.log.read_text().splitlines() if "job started" in line)
    os.kill(started["pid"], signal.SIGKILL)

    job, stored = service.finish(job_id), before["batch"]["answered"]
    assert (job["status"], job["attempts"], job["answers"][:stored]) == ("succeeded", 2, before["answers"][:stored])
    assert [answer["name"] for answer in job["answers"]] == list(map(str, range(100)))
    assert stored < job["batch"]["answered"] <= 13
    assert "SETCOVER_MAX_TIME_LIMIT" in job["answers"][-1]["error"]["detail"]
    assert (stack.redis.keys("setcover:instance*"), stack.redis.hget("setcover:metrics", "reserved_bytes")) == (
        [],
        b"0",
    )


def test_a_deadline_holds_without_a_worker_with_a_busy_one_and_with_a_free_one(stack):
    stack.store()
    service = stack.api()
    job = service.solve(TINY, deadline=0.2)
    assert (job["status"], job["error"]["code"], job["attempts"]) == ("failed", "deadline_passed", 0)

    stack.worker()
    running = service.solve(HARD.document, time_limit=600, deadline=1.5)
    blocking = service.running(service.submit(HARD.document, time_limit=600)["id"])["id"]
    waiting = service.solve(HARD.document, time_limit=600, deadline=1.5)
    for job, attempts in ((running, 1), (waiting, 0)):
        assert (job["status"], job["result"]["stop_reason"], job["attempts"]) == ("succeeded", "deadline", attempts)
        assert len(HARD.covered(job["result"]["cover"])) == 300
    small = service.call("POST", "/v1/batches", {"questions": [TINY]}, deadline=30, wait=30).json
    assert (small["status"], small["answers"][0]["result"]["cost"]) == ("succeeded", 2)
    questions = [TINY, HARD.document | {"options": {"name": "hard"}}, {"sets": 1}]
    late = service.call("POST", "/v1/batches", {"questions": questions}, time_limit=600, deadline=2, wait=30).json
    assert (late["status"], late["batch"]) == ("succeeded", {"questions": 3, "answered": 1, "failed": 2})
    errors = [(answer["name"], answer["error"]["code"]) for answer in late["answers"][1:]]
    assert errors == [("hard", "deadline_passed"), (None, "invalid")]

    # A worker goes on from the quick lane's cover. These sets are named by their positions.
    kept = service.call("POST", "/v1/instances", HARD.document).json["id"]
    job_id = service.submit({"sets": {"0": None}}, instance=kept, time_limit=600, deadline=600)["id"]
    first = eventually(lambda: service.job(job_id)["result"])
    service.cancel(blocking), service.running(job_id)
    last = service.cancel(job_id)["result"]
    assert (first["positions"], last["positions"], last["cost"] <= first["cost"]) == (
        first["cover"],
        last["cover"],
        True,
    )
    assert not stack.redis.exists("setcover:deadlines")


def test_no_result_takes_more_room_than_was_set_aside(stack):
    stack.store()
    service = Client(stack.api(max_store_bytes="32MiB").port)
    sets = {f"{pair}{side}": [pair] for pair in range(10) for side in "ab"} | {"x" * 100_000: ["only here"]}
    document = {"sets": sets | {f"empty {number}": [] for number in range(3000)}}
    assert service.call("POST", "/v1/jobs", document, solutions=1000).status == 413
    assert service.call("POST", "/v1/batches", {"questions": [document]}, solutions=1000).status == 413

    # An earlier release set aside too little for this one.
    job_id = service.submit(document, solutions=2)["id"]
    (question,) = msgspec.msgpack.decode(stack.redis.hget(f"setcover:job:{job_id}", "questions:0"))
    question["options"] = b'{"solutions": 400}'
    stack.redis.hset(f"setcover:job:{job_id}", "questions:0", msgspec.msgpack.encode([question]))
    stack.worker(max_store_bytes="32MiB")
    job = service.finish(job_id)
    assert (job["status"], job["error"]["code"]) == ("failed", "store_full")
    assert service.solve(TINY)["status"] == "succeeded"


def test_progress_cannot_fill_the_store_and_what_is_refused_is_not_sent(stack):
    stack.store()
    service = stack.api(max_store_bytes="32MiB")
    job_id = service.submit(TINY)["id"]
    attempt = claim(Store(Settings(redis_url=stack.settings["redis_url"], max_store_bytes="32MiB")))
    assert attempt.write("go on", fields={"progress": bytes(20 * MIB)}) == "store full"
    assert attempt.write("succeeded", fields={"answer:0": bytes(40 * MIB)}) == "store full"
    assert stack.redis.info("stats")["total_net_input_bytes"] < MIB
    assert attempt.write("go on", fields={"progress": bytes(2 * MIB)}) == "go on"
    assert attempt.write("succeeded", fields={"answer:0": b"o" + bytes(20 * MIB)}) == "ended"
    assert stack.redis.hstrlen(f"setcover:job:{job_id}", "answer:0") > 20 * MIB
