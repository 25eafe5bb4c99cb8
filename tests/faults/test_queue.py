"""Who waits for whom."""

import time

from tests.support.cases import COSTS, HARD, TINY, random_case
from tests.support.stack import Client, eventually


def test_a_short_job_passes_long_ones_and_gets_the_same_cover(stack):
    service, small = stack.up(), random_case(3, 30, 30, (3, 6), COSTS["equal"])
    by_a_worker = service.solve(small.document, seed=5)["result"]["cover"]
    long_ones = [service.submit(HARD.document, time_limit=600)["id"] for _ in range(10)]
    service.running(long_ones[0])
    # A machine under load may fail a try, so several are made.
    job = eventually(
        lambda: (job := service.submit(small.document, seed=5, wait=2))["status"] == "succeeded" and job, 60
    )
    assert (job["result"]["cover"], job["attempts"]) == (by_a_worker, 1)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert [(each["status"], each["attempts"]) for each in map(service.job, long_ones)] == [("running", 1)] + [
        ("queued", 0)
    ] * 9


def test_batches_of_small_questions_pass_a_long_job_and_take_turns(stack):
    stack.store()
    port = stack.api(api_keys="long,bulk,single").port
    long, bulk, single = (Client(port, key) for key in ("long", "bulk", "single"))
    stack.worker()
    blocking = long.running(long.submit(HARD.document, time_limit=600)["id"])["id"]
    bulk.call("PUT", "/v1/instances/tiny", TINY)
    batch_id = bulk.call("POST", "/v1/batches", {"questions": [{}] * 10_000}, instance="tiny").json["id"]
    eventually(lambda: bulk.call("GET", f"/v1/jobs/{batch_id}/answers", limit=1).json["answers"][0])
    between = single.solve(TINY)
    batch = bulk.finish(batch_id)
    assert (batch["batch"]["answered"], between["finished_at"] < batch["finished_at"]) == (10_000, True)
    assert long.job(blocking)["status"] == "running"


def test_keys_take_turns(stack):
    stack.store()
    port = stack.api(api_keys="greedy,modest").port
    clients = {key: Client(port, key) for key in ("greedy", "modest")}
    jobs = [(key, clients[key].submit(HARD.document, time_limit=0.3)["id"]) for key in ["greedy"] * 4 + ["modest"] * 2]
    stack.worker()
    order = sorted(jobs, key=lambda job: clients[job[0]].finish(job[1])["started_at"])
    assert order == [jobs[place] for place in (0, 4, 1, 5, 2, 3)]


def test_a_sweep_does_the_same_work_however_long_the_queue_and_however_many_sweep(stack):
    stack.store()
    service = stack.api(api_processes=4)
    for _ in range(300):
        service.submit(TINY)
    eventually(lambda: stack.redis.hget("setcover:metrics", "swept_at"))
    stack.redis.config_resetstat()
    began = time.monotonic()
    time.sleep(2.5)
    calls = {name.removeprefix("cmdstat_"): stats["calls"] for name, stats in stack.redis.info("commandstats").items()}
    assert 1 <= calls["srandmember"] <= time.monotonic() - began + 1.5
    assert sum(calls.values()) < 250 * calls["srandmember"]
    assert not {"lrange", "smembers", "keys", "scan"} & calls.keys()


def test_a_missing_record_stops_no_other_job(stack):
    stack.store()
    service, workers = stack.api(), stack.worker(2)
    lost, orphan, lost_waiting, waiting = (service.submit(HARD.document, time_limit=600)["id"] for _ in range(4))
    service.running(lost), service.running(orphan)
    stack.kill(workers)
    stack.redis.delete(f"setcover:job:{lost}", f"setcover:job:{lost_waiting}")
    stack.worker(2)
    service.running(orphan, attempts=2), service.running(waiting)
    assert {job["id"] for job in service.call("GET", "/v1/jobs").json["jobs"]} == {orphan, waiting}
    eventually(lambda: (stack.redis.scard("setcover:queued"), stack.redis.zcard("setcover:leases")) == (0, 2))


def test_a_key_that_holds_little_gets_into_a_full_queue_and_a_full_store(stack):
    stack.store()
    for limit, body, code in (
        ({"max_queue_length": 20}, TINY, "queue_full"),
        ({"max_store_bytes": "8MB"}, {"sets": {"small": [1], "x" * 100_000: []}}, "store_full"),
    ):
        port = stack.api(api_keys=f"greedy,modest-{code}", **limit).port
        replies = [Client(port, "greedy").call("POST", "/v1/jobs", body) for _ in range(60)]
        assert replies[-1].json["code"] == code
        assert code != "queue_full" or [reply.status for reply in replies].count(202) == 20
        assert Client(port, f"modest-{code}").call("POST", "/v1/jobs", TINY).status == 202
