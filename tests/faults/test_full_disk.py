"""A limit on the size of files stands in for a full disk, which only root could mount."""

import resource
from contextlib import suppress

import psutil
import redis

from service.store.embedded import url_of_running_store
from tests.support.cases import TINY
from tests.support.stack import eventually

LARGE = {"sets": {f"{number:01000}": [number] for number in range(500)}}


def limit_files(service, size):
    """Limit the service's parts, and each one that is started later."""
    parent = psutil.Process(service.process.pid)
    parent.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
    for child in parent.children():
        with suppress(psutil.NoSuchProcess):  # The store has just ended again.
            child.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_a_full_disk_gives_503s_loses_nothing_and_passes(stack):
    service = stack.up()
    store = redis.from_url(url_of_running_store(stack.folder / "data"))
    assert store.config_get("appendfsync") == {"appendfsync": "always"}
    kept = service.call("POST", "/v1/instances", LARGE).json["id"]  # So the store's file is larger than any log.
    (journal,) = stack.folder.glob("data/appendonlydir/*.incr.aof")
    limit_files(service, journal.stat().st_size + 30_000)

    accepted = []
    while (reply := service.call("POST", "/v1/jobs", TINY)).status == 202:
        accepted.append(reply.json["id"])
    assert accepted
    eventually(lambda: stack.logs().count("the store ended") >= 2)
    for refusal in (reply, service.call("POST", "/v1/jobs", LARGE)):
        assert refusal.status == 503
        assert "Retry-After" in refusal.headers

    limit_files(service, resource.RLIM_INFINITY)
    eventually(lambda: service.call("POST", "/v1/jobs", LARGE).status == 202)
    assert {service.finish(job_id)["status"] for job_id in accepted} == {"succeeded"}
    assert service.call("GET", f"/v1/instances/{kept}").status == 200
    assert service.solve(TINY)["status"] == "succeeded"
