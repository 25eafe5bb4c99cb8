import os
import shutil
import signal
import time

import pytest

from tests.support.cases import HARD, TINY
from tests.support.stack import ROOT, SETCOVER, descendants, eventually, is_running


def test_the_store_goes_away_and_comes_back(stack):
    store = stack.store()
    service = stack.api()
    stack.worker(2)
    job_id = service.submit(HARD.document, time_limit=2)["id"]
    service.running(job_id)
    stack.kill(store)

    for method, path in (("POST", "/v1/jobs"), ("GET", f"/v1/jobs/{job_id}"), ("GET", "/readyz")):
        reply = service.call(method, path, TINY if method == "POST" else None)
        assert (reply.status, int(reply.headers["Retry-After"]) > 0) == (503, True)
    assert service.answers("/healthz")
    time.sleep(4)  # The job ends, and its lease runs out, while the store is away.

    stack.store()
    eventually(lambda: service.answers("/readyz"))
    job = service.finish(job_id)
    assert (job["status"], job["attempts"], job["result"]["stop_reason"]) == ("succeeded", 1, "time_limit")
    assert service.solve(TINY)["status"] == "succeeded"


def test_a_store_that_hangs_is_a_503(stack):
    store = stack.store()
    service = stack.api(store_timeout=0.5)
    store.send_signal(signal.SIGSTOP)
    assert service.call("GET", "/v1/jobs").status == 503
    store.send_signal(signal.SIGCONT)
    eventually(lambda: service.answers("/v1/jobs"))


@pytest.mark.parametrize("victims", ["the whole stack", "the parent alone"])
def test_the_next_start_finds_every_job_after_sigkill(stack, victims):
    service = stack.up()
    done = service.solve(TINY)
    running = service.running(service.submit(HARD.document, time_limit=2)["id"])
    queued = [service.submit(TINY)["id"] for _ in range(5)]
    family = descendants(service.process.pid)
    if victims == "the whole stack":
        stack.kill(service.process)
    else:
        os.kill(service.process.pid, signal.SIGKILL)

    service = stack.up(port=service.port)
    assert not any(map(is_running, family))
    assert service.job(done["id"]) == done
    assert [service.finish(job_id)["status"] for job_id in (running["id"], *queued)] == ["succeeded"] * 6


def test_up_restarts_any_part_that_dies(stack):
    service = stack.up()
    done = service.solve(TINY)
    for pid in descendants(service.process.pid):
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: service.answers("/readyz"))
    assert (service.job(done["id"]), service.solve(TINY)["status"]) == (done, "succeeded")


def test_results_expire_and_leave_no_key(stack):
    stack.store()
    service = stack.api(result_ttl=2)
    service.cancel(service.submit(TINY)["id"])
    service.call("DELETE", f"/v1/jobs/{service.submit(TINY)['id']}")
    service.submit(None, instance=service.call("POST", "/v1/instances", TINY).json["id"])
    stack.worker()
    job = service.call("POST", "/v1/jobs?wait=60", TINY, {"Idempotency-Key": "k"}).json
    eventually(lambda: service.call("GET", f"/v1/jobs/{job['id']}").status == 404)

    def keys_of_jobs():
        return [
            key
            for key in stack.redis.keys("*")
            if not key.startswith((b"rq:worker", b"rq:queues", b"setcover:workers", b"setcover:metrics"))
        ]

    eventually(lambda: not keys_of_jobs())
    assert service.call("GET", "/v1/jobs").json == {"jobs": [], "next": None}


def test_a_data_folder_of_format_version_1_opens_whole(stack):
    """It holds one ended job and one queued job. The folder stays as it is for every later release."""
    shutil.copytree(ROOT / "tests/data/format-1", stack.folder / "data")
    service = stack.up()
    queued, ended = (job["id"] for job in service.call("GET", "/v1/jobs").json["jobs"])
    job = service.job(ended)
    assert (job["status"], job["result"]["cover"], job["result"]["cost"]) == ("succeeded", ["Süd", "West"], 3.75)
    assert '"Süd",1.5,2,2' in service.call("GET", f"/v1/jobs/{ended}/cover.csv").body.decode()
    assert service.finish(queued)["result"]["cover"] == ["old", "east", "west", "hill"]


def test_so_does_one_of_format_version_2(stack):
    """It holds a kept instance with every part, an ended job with a curve, and a queued job on that instance."""
    shutil.copytree(ROOT / "tests/data/format-2", stack.folder / "data")
    service = stack.up()
    queued, ended = (job["id"] for job in service.call("GET", "/v1/jobs").json["jobs"])
    (kept,) = service.call("GET", "/v1/instances").json["instances"]
    assert (kept["name"], kept["instance"]["has"]) == ("Reserves", ["amounts", "weights", "demands", "groups"])
    assert [(point["cost"], point["covered_weight"]) for point in service.job(ended)["result"]["curve"]] == [
        (1, 1),
        (2, 5),
        (5, 6),
    ]
    assert '"Süd",2,' in service.call("GET", f"/v1/jobs/{ended}/cover.csv", answer=1).body.decode()
    assert (
        service.finish(queued)["result"]["cover"]
        == service.solve(None, instance=kept["id"])["result"]["cover"]
        == ["Süd", "West"]
    )


def test_so_does_one_of_format_version_3(stack):
    """It holds a kept instance of places with copies and limits, an ended job on it, and a queued one."""
    shutil.copytree(ROOT / "tests/data/format-3", stack.folder / "data")
    service = stack.up()
    queued, ended = (job["id"] for job in service.call("GET", "/v1/jobs").json["jobs"])
    job = service.job(ended)
    assert (job["result"]["cover"], job["result"]["counts"]) == (["Süd", "West"], [2, 2])
    assert job["instance"]["reading"]["limit_column"] == "most"
    assert len(service.call("GET", f"/v1/jobs/{ended}/map.geojson").json["features"]) == 5
    assert service.finish(queued)["result"]["counts"] == [3, 3]
    questions = [{"universe": ["West"]}]
    batch = service.call("POST", "/v1/batches", {"questions": questions}, instance=job["options"]["instance"]).json
    assert service.finish(batch["id"])["answers"][0]["result"]["cover"] == ["West"]


def test_so_does_one_of_format_version_4(stack):
    """It holds a kept instance with a universe, an ended batch, one with its first answer, and a job with changes."""
    shutil.copytree(ROOT / "tests/data/format-4", stack.folder / "data")
    service = stack.up()
    changed, resumed, ended = (service.finish(job["id"]) for job in service.call("GET", "/v1/jobs").json["jobs"])
    assert (changed["result"]["cover"], changed["result"]["positions"]) == (["Nord", "West"], [1, 3])
    covers = [[answer["result"] and answer["result"]["cover"] for answer in job["answers"]] for job in (ended, resumed)]
    assert covers == [[["Nord"], None, [1], None], [["Nord"], ["Süd"], [1], None]]
    assert (resumed["answers"][0]["name"], resumed["batch"]["failed"]) == ("stored before", 1)
    kept = changed["options"]["instance"]
    covers = [service.solve(body, instance=kept)["result"]["cover"] for body in (None, {"universe": ["pin"]})]
    assert covers == [["Süd"], ["Nord"]]


def test_so_does_one_of_format_version_5(stack):
    """It is a backup. It holds a named instance with a log and a rule, an ended batch and an ended job on that, a
    queued batch on a deleted instance, and a queued job on a version that has since been changed.
    """
    shutil.copytree(ROOT / "tests/data/format-5", stack.folder / "data")
    service = stack.up()
    queued, orphan, ended, batch = (service.finish(job["id"]) for job in service.call("GET", "/v1/jobs").json["jobs"])
    assert (queued["instance_version"], queued["result"]["cover"]) == (3, ["Nord"])
    assert [answer["result"]["cover"] for answer in orphan["answers"]] == [["A"], ["B", "C"]]
    assert ended["result"]["cover"] == ["Nord", "Süd"]
    assert sum(row["amount"] for row in ended["result"]["allocation"]) == 5
    first, infeasible = batch["answers"]
    assert (first["name"], first["result"]["cover"]) == ("first", ["Nord"])
    assert infeasible["error"]["code"] == "infeasible"

    assert service.call("GET", "/v1/instances/stock").json["version"] == 4
    assert service.solve({"universe": {"bolt": 1}}, instance="stock")["result"]["cover"] == ["Süd"]
    retried = service.call(
        "POST", "/v1/jobs", {"universe": {"bolt": 3}}, {"Idempotency-Key": "order-1"}, instance="stock"
    )
    assert retried.json["id"] == queued["id"]
    assert service.call("PUT", "/v1/instances/gone", TINY).json["version"] == 3


def test_a_data_folder_of_a_later_release_is_refused(stack):
    (stack.folder / "format-version").write_text("6\n")
    assert stack.run([*SETCOVER, "up", "--port", "0", "--data-dir", str(stack.folder)]).wait(60) == 1
    assert "format version 6" in stack.logs()
