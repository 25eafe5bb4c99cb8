import gzip
import io
import random
import socket
import zipfile
from contextlib import ExitStack

from tests.support.cases import TINY
from tests.support.stack import descendants, eventually, memory_mb

MEGABYTE = 10**6


def test_what_is_too_large_is_refused_in_little_memory(stack):
    service = stack.up(
        max_body_bytes="2MB", max_unpacked_bytes="5MB", max_sets=1000, max_elements=1000, max_entries=5000
    )
    zeros = gzip.compress(b"0" * 50 * MEGABYTE) * 20
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 50 * MEGABYTE)
    refused = {
        "BODY_BYTES": [b" " * 3 * MEGABYTE, iter([b'{"sets": [[1]]}', *[b" " * MEGABYTE] * 3])],
        "UNPACKED_BYTES": [zeros, packed.getvalue()],
        "SETS": [b"p hs 2000000000 1\n1\n", {"sets": [[1]] * 1001}],
        "ELEMENTS": [b"2000 1\n1 1 1\n", {"sets": [list(range(1001))]}],
        "ENTRIES": [{"sets": [list(range(600))] * 10}, b"1 1 " * 100_000, b"set,element\n" + b"A,p\n" * 100_000],
    }
    for limit, bodies in refused.items():
        for body in bodies:
            reply = service.call("POST", "/v1/jobs", body)
            assert (reply.status, f"SETCOVER_MAX_{limit}" in reply.json["detail"]) == (413, True), reply.body
    assert max(memory_mb(pid, "VmHWM") for pid in descendants(service.process.pid)) < 400
    assert service.answers("/readyz")
    assert service.solve(TINY)["status"] == "succeeded"


def test_a_body_that_breaks_off_makes_no_job(stack):
    stack.store()
    service, table = stack.api(), b"set,element\nA,p\n"
    for framing in (b"Content-Length: 99\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\n63\r\n"):
        with socket.create_connection(("127.0.0.1", service.port)) as connection:
            connection.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n" + framing + table)
            connection.shutdown(socket.SHUT_WR)
            assert b" 400 " in connection.recv(100)
    assert service.call("GET", "/v1/jobs").json["jobs"] == []


def test_a_full_queue_refuses_new_jobs_but_not_retries(stack):
    stack.store()
    service, key = stack.api(max_queue_length=2), {"Idempotency-Key": "k"}
    replies = [service.call("POST", "/v1/jobs", TINY, headers) for headers in (key, {}, {}, key)]
    assert [reply.status for reply in replies] == [202, 202, 429, 202]
    assert int(replies[2].headers["Retry-After"]) > 0
    assert (service.call("GET", "/readyz").status, stack.redis.llen("rq:queue:setcover")) == (503, 2)
    service.cancel(replies[0].json["id"])
    assert service.call("POST", "/v1/jobs", TINY).status == 202


def test_a_store_that_fills_up_refuses_jobs_and_still_ends_the_ones_it_has(stack):
    stack.store("--maxmemory", "16mb")
    service, name = stack.api(), random.Random(0).randbytes(200_000).hex()
    replies = [service.call("POST", "/v1/jobs", {"sets": {"small": [1], name: []}}) for _ in range(50)]
    assert (replies[0].status, replies[-1].status) == (202, 429)
    assert "memory" in replies[-1].json["detail"]
    assert stack.api(max_store_bytes="1MB").call("POST", "/v1/jobs", TINY).status == 429
    stack.worker()
    assert {service.finish(reply.json["id"])["status"] for reply in replies if reply.status == 202} == {"succeeded"}
    assert service.solve(TINY)["status"] == "succeeded"


def test_hundreds_of_waiting_clients_starve_nobody(stack):
    stack.store()
    service = stack.api(max_waiters=250)
    job_id = service.submit(TINY)["id"]
    with ExitStack() as cleanup:
        request = f"GET /v1/jobs/{job_id}?wait=60 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode()
        waiters = []
        for _ in range(400):
            waiters.append(cleanup.enter_context(socket.create_connection(("127.0.0.1", service.port), 50)))
            waiters[-1].sendall(request)  # At once: of hundreds of silent connections, the oldest are closed.
        eventually(lambda: stack.logs().count("/v1/jobs/<job_id>") == 150)
        assert service.answers("/healthz")
        assert service.submit(TINY)["status"] == "queued"
        stack.worker()
        replies = [waiter.makefile("rb").read() for waiter in waiters]
    assert sum(b'"succeeded"' in reply for reply in replies) == 250
