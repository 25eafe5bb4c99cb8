"""Uploads that are small, and expensive to read."""

import gzip
import os
import random
import resource
import signal
from concurrent.futures import ThreadPoolExecutor

from tests.support.cases import TINY
from tests.support.stack import children, descendants, eventually, memory_mb

LINES = "".join(f"DA:{n},1\n" for n in range(1, 15_000))
LONG_PATHS = gzip.compress(f"TN:t\nSF:{'d/' * 50_000}f.c\n{LINES}end_of_record\n".encode())


def towns(count):
    dice = random.Random(1)
    rows = (f"t{n},{dice.uniform(50, 52):.3f},{dice.uniform(8, 10):.3f}\n" for n in range(count))
    return ("town,lat,lon\n" + "".join(rows)).encode()


def test_a_read_that_takes_too_much_memory_is_ended_and_the_api_lives_on(stack):
    stack.store()
    service = stack.api(memory_bytes="700MiB")
    with ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(lambda _: service.call("POST", "/v1/jobs", LONG_PATHS), range(3)))
    assert {(reply.status, reply.json["code"]) for reply in replies} == {(413, "too_large")}
    assert "SETCOVER_MAX_READ_BYTES" in replies[0].json["detail"]
    assert "the API has 700 MiB" in stack.logs()
    assert service.submit(TINY)["status"] == "queued"
    (api_process,) = children(service.process.pid)
    assert memory_mb(api_process, "VmHWM") < 250
    assert 'setcover_http_errors_total{status="413"} 3.0' in service.call("GET", "/metrics").body.decode()


def test_so_is_one_that_takes_too_long(stack):
    stack.store()
    reply = stack.api(max_read_seconds=0.02).call("POST", "/v1/validate", towns(5000), radius=1000)
    assert (reply.status, "SETCOVER_MAX_READ_SECONDS" in reply.json["detail"]) == (413, True)


def test_heavy_reads_that_meet_are_all_answered(stack):
    stack.store()
    service = stack.api()
    with ThreadPoolExecutor(2) as pool:
        replies = list(pool.map(lambda _: service.call("POST", "/v1/validate", towns(3000), radius=1000), range(2)))
    assert [reply.json["entries"] for reply in replies] == [3000**2] * 2


def test_a_reader_that_is_killed_is_a_503(stack):
    stack.store()
    service = stack.api()
    service.submit(TINY)
    (api_process,) = children(service.process.pid)
    (fork_server,) = children(api_process)
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(service.call, "POST", "/v1/jobs", LONG_PATHS)
        (reader,) = eventually(lambda: [pid for pid in children(fork_server) if memory_mb(pid, "RssAnon") > 200])
        os.kill(reader, signal.SIGKILL)
    reply = pending.result()
    assert (reply.status, reply.json["code"], reply.headers["Retry-After"]) == (503, "unavailable", "2")
    assert service.submit(TINY)["status"] == "queued"


def test_so_is_a_temporary_folder_without_space_and_readyz_says_so(stack):
    """A limit on the size of files stands in for a full disk, which only root could mount."""
    stack.store()
    service = stack.api()
    service.submit(TINY)
    (api_process,) = children(service.process.pid)
    resource.prlimit(api_process, resource.RLIMIT_FSIZE, (20_000, resource.RLIM_INFINITY))
    for reply in (service.call("POST", "/v1/jobs", towns(5000), radius=1), service.call("GET", "/readyz")):
        assert (reply.status, "temporary folder" in reply.json["detail"]) == (503, True)
    resource.prlimit(api_process, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert service.submit(towns(5000), radius=1)["status"] == "queued"
    assert "No worker" in service.call("GET", "/readyz").json["detail"]


def test_the_api_outlives_its_readers(stack):
    stack.store()
    service = stack.api()
    service.submit(TINY)
    (api_process,) = children(service.process.pid)
    for pid in reversed(descendants(api_process)):
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: service.answers("/healthz") and service.call("POST", "/v1/jobs", TINY).status == 202)
