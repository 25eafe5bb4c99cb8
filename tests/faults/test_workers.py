import json
import os
import signal
import sys

import msgspec

from service.runtime.settings import Settings
from service.store.attempts import claim
from service.store.connection import Store
from tests.support.cases import HARD, TINY
from tests.support.catalogues import finish_with_tiny
from tests.support.stack import eventually


def signal_worker(supervisor, number):
    """The one that last started a job."""
    pid = [json.loads(line)["pid"] for line in supervisor.log.read_text().splitlines() if "job started" in line][-1]
    os.kill(pid, number)
    return pid


def test_a_job_runs_again_after_a_kill_and_fails_after_three(stack):
    stack.store()
    service, workers = stack.api(), stack.worker()
    job_id = service.submit(HARD.document, time_limit=600)["id"]
    for attempt in (1, 2, 3):
        service.running(job_id, attempt)
        signal_worker(workers, signal.SIGKILL)
    job = service.finish(job_id)
    assert (job["status"], job["attempts"]) == ("failed", 3)
    assert "died in each of 3 attempts" in job["error"]["detail"]
    assert service.solve(TINY)["status"] == "succeeded"


def test_a_frozen_worker_that_wakes_cannot_overwrite_the_newer_result(stack):
    stack.store()
    service, first = stack.api(), stack.worker()
    job_id = service.submit(HARD.document, time_limit=3)["id"]
    service.running(job_id)
    frozen = signal_worker(first, signal.SIGSTOP)
    stack.worker()
    job = service.finish(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    os.kill(frozen, signal.SIGCONT)
    eventually(lambda: "job dropped" in first.log.read_text())
    assert service.job(job_id) == job


def test_a_stale_attempt_cannot_write_while_a_newer_one_runs(stack):
    stack.store()
    service, store = stack.api(), Store(Settings(redis_url=stack.settings["redis_url"]))
    job_id = service.submit(TINY)["id"]
    stale = claim(store)
    stale.write("hand back")
    newer = claim(store)
    assert (finish_with_tiny(stale), service.job(job_id)["result"]) == ("gone", None)
    assert (claim(store), finish_with_tiny(newer), finish_with_tiny(newer)) == (None, "ended", "gone")


def test_a_worker_that_dies_between_taking_and_starting_loses_nothing(stack):
    stack.store()
    service = stack.api()
    ids = [service.submit(TINY)["id"] for _ in range(2)]
    assert len(stack.redis.lpop("rq:queue:setcover", 2)) == 2  # All that such a worker has done.
    stack.worker()
    assert [(job["status"], job["attempts"]) for job in map(service.finish, ids)] == [("succeeded", 1)] * 2
    eventually(lambda: not stack.redis.keys("rq:queue:*"))


def test_sigterm_hands_a_long_job_back_without_counting_a_death(stack):
    stack.store()
    stack.settings["max_attempts"] = 1
    service, first = stack.api(), stack.worker()
    job_id = service.submit(HARD.document, time_limit=600)["id"]
    service.running(job_id)
    first.terminate()
    assert first.wait(10) == 0
    handed_back = service.job(job_id)
    assert handed_back["status"] == "queued"
    stack.worker()
    service.running(job_id, attempts=2)
    assert service.cancel(job_id)["result"]["cost"] <= handed_back["result"]["cost"]


def test_sigterm_lets_a_short_job_finish_and_idle_workers_go(stack):
    stack.store()
    service, workers = stack.api(), stack.worker(4)
    job_id = service.submit(HARD.document, time_limit=1.5)["id"]
    eventually(lambda: service.job(job_id)["started_at"])
    workers.terminate()
    assert workers.wait(10) == 0
    assert (service.job(job_id)["status"], service.call("GET", "/readyz").status) == ("succeeded", 503)


def test_a_job_that_is_cancelled_after_its_worker_died_keeps_its_cover(stack):
    stack.store()
    service, workers = stack.api(), stack.worker()
    job_id = service.submit(HARD.document, time_limit=600)["id"]
    service.running(job_id)
    stack.kill(workers)
    job = service.cancel(job_id)
    assert (job["status"], len(HARD.covered(job["result"]["cover"]))) == ("cancelled", 300)


def test_a_fault_in_the_solver_fails_one_job_and_not_the_worker(stack):
    stack.store()
    service = stack.api()
    job_id = service.submit(TINY)["id"]
    stack.redis.hset(f"setcover:job:{job_id}", "questions:0", msgspec.msgpack.encode([{"instance": b"damaged"}]))
    stack.worker()
    job = service.finish(job_id)
    assert (job["status"], job["attempts"], job_id in job["error"]["detail"]) == ("failed", 1, True)
    assert service.solve(TINY)["status"] == "succeeded"


def test_a_job_that_is_handed_back_keeps_the_time_it_has_spent(stack):
    stack.store()
    service, first = stack.api(), stack.worker()
    job_id = service.submit(HARD.document, time_limit=4)["id"]
    service.running(job_id)
    first.terminate()
    first.wait(10)
    second = stack.worker()
    job = service.finish(job_id)
    eventually(lambda: "job ended" in second.log.read_text())
    (line,) = (json.loads(line) for line in second.log.read_text().splitlines() if "job ended" in line)
    assert (job["attempts"], job["result"]["stop_reason"]) == (2, "time_limit")
    assert job["timings"]["solve_ms"] - line["ms"] > 2500


# A worker whose search ignores every stop, as a fault in a kernel would.
STUBBORN = """
import time, worker.solver.questions.kind as solver, service.cli
real = solver.run_algorithm
def stubborn(run, effort, *rest):
    if effort.seed != 13:
        return real(run, effort, *rest)
    real(run, solver.Effort("greedy"), *rest)
    time.sleep(600)
solver.run_algorithm = stubborn
service.cli.main(["worker", "--workers", "1"])
"""


def test_a_solver_that_ignores_a_stop_has_its_job_ended_and_its_process_replaced(stack):
    stack.store()
    service, workers = stack.api(), stack.run([sys.executable, "-c", STUBBORN])
    timed_out = service.solve(HARD.document, seed=13, time_limit=0.5)
    cancelled = service.cancel(service.running(service.submit(HARD.document, seed=13, time_limit=600)["id"])["id"])
    service.call(
        "DELETE", f"/v1/jobs/{service.running(service.submit(HARD.document, seed=13, time_limit=600)['id'])['id']}"
    )
    for job, ending in ((timed_out, ("succeeded", "time_limit")), (cancelled, ("cancelled", "cancelled"))):
        assert (job["status"], job["result"]["stop_reason"], len(HARD.covered(job["result"]["cover"]))) == (
            *ending,
            300,
        )
    assert service.solve(HARD.document, time_limit=0.5)["status"] == "succeeded"
    assert workers.log.read_text().count("a worker ended, and is started again") == 3


def test_a_job_that_cannot_be_loaded_fails_and_says_why(stack):
    stack.store()
    service = stack.api()
    job_id = service.submit({"sets": {"x" * 3_000_000: [1]}})["id"]
    stack.redis.config_set("client-output-buffer-limit", "normal 1mb 0 0")  # The store hangs up on a large reply.
    stack.worker()
    eventually(lambda: stack.redis.hget(f"setcover:job:{job_id}", "status") == b"failed")
    assert b"could not load the instance" in stack.redis.hget(f"setcover:job:{job_id}", "error")
    assert "cannot load the instance" in stack.logs()
