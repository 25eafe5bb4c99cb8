import http.client
import json
import resource
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest
import requests

from service.model.stored_form import to_bytes
from service.runtime.processes import STOP_SECONDS
from tests.support.cases import TINY, read
from tests.support.stack import children, descendants, eventually

HALF_SENT = b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\nset,element\n"


def test_a_request_that_falls_silent_is_closed(stack):
    stack.store()
    service = stack.api(body_timeout=0.5)
    for sent, status in ((HALF_SENT, b"408"), (HALF_SENT[:30], b"")):
        with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
            connection.sendall(sent)
            assert connection.makefile("rb").read()[9:12] == status
    assert "Traceback" not in stack.logs()


def test_half_sent_uploads_starve_nobody(stack):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    stack.store()
    service = stack.api(body_timeout=600, max_waiters=10)
    with ExitStack() as cleanup:
        for _ in range(1200):
            cleanup.enter_context(socket.create_connection(("127.0.0.1", service.port), 60)).sendall(HALF_SENT)
        assert service.answers("/healthz")
        assert service.submit(TINY)["status"] == "queued"


def test_on_sigterm_a_waiting_client_learns_its_job(stack):
    stack.store()
    service = stack.api()
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(service.call, "POST", "/v1/jobs", TINY, wait=60)
        (job,) = eventually(lambda: service.call("GET", "/v1/jobs").json["jobs"])
        service.process.terminate()
        assert (waiting.result().status, waiting.result().json["id"]) == (202, job["id"])


def is_refused(port):
    try:
        socket.create_connection(("127.0.0.1", port), 30).close()
    except ConnectionError:
        return True
    return False


def test_on_sigterm_the_port_closes_and_a_slow_upload_still_ends(stack):
    service = stack.up()
    body = json.dumps(TINY).encode()
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\nExpect: 100-continue\r\n\r\n"
    with socket.create_connection(("127.0.0.1", service.port), 30) as upload, upload.makefile("rb") as reply:
        upload.sendall(head.encode())
        assert reply.readline() + reply.readline() == b"HTTP/1.1 100 Continue\r\n\r\n"
        service.process.terminate()
        eventually(lambda: is_refused(service.port))
        time.sleep(STOP_SECONDS + 1)  # Longer than the other parts are given.
        upload.sendall(body)
        assert reply.readline().split()[1] == b"202"
    assert service.process.wait(30) == 0
    assert "Traceback" not in stack.logs()


def test_the_grace_period_and_the_idle_time_are_settings(stack):
    stack.store()
    service = stack.api(shutdown_seconds=1, keep_alive_seconds=1)
    with closing(http.client.HTTPConnection("127.0.0.1", service.port, timeout=20)) as idle:
        idle.request("GET", "/healthz")
        assert not idle.getresponse().will_close
        while idle.sock.recv(100):
            pass
    with socket.create_connection(("127.0.0.1", service.port), 20) as stuck:
        stuck.sendall(HALF_SENT)
        assert service.answers("/healthz")
        service.process.terminate()
        assert service.process.wait(20) == 0


def test_requests_that_are_sent_together_are_all_answered(service):
    request = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n"
    with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
        connection.sendall((request + b"\r\n") * 2 + request + b"Connection: close\r\n\r\n")
        assert connection.makefile("rb").read().count(b"200 OK") == 3


@pytest.mark.parametrize(
    "chunks", [b"zz\r\nabc\r\n", b"3\r\nabcdef\r\n0\r\n\r\n", b"3\r\nabc\r\n0\r\nno trailer\r\n\r\n"]
)
def test_a_broken_chunk_is_the_clients_fault(service, chunks):
    with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
        connection.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n" + chunks)
        reply = connection.makefile("rb").read()
    assert reply.split()[1] == b"400"
    assert b"broken chunk" in reply


def test_a_large_file_is_read_in_a_process_of_its_own(stack):
    stack.store()
    service = stack.api()
    body = json.dumps({"sets": {f"set {s}": [s % 997, s % 991] for s in range(400_000)}}).encode()
    with ThreadPoolExecutor(1) as pool:
        accepted = pool.submit(service.submit, body)
        eventually(lambda: len(descendants(service.process.pid)) > len(children(service.process.pid)), pause=0.01)
        assert accepted.result()["instance"]["sets"] == 400_000
    repeated = service.call("POST", "/v1/jobs", body[:-2] + b', "set 7": [1]}}')
    assert (repeated.status, '"set 7"' in repeated.json["detail"]) == (422, True)


def test_names_are_stored_no_longer_than_they_came():
    table = "set,element\n" + "".join(f"Север {n},юг {n}\n" for n in range(1000))
    assert len(to_bytes(read(table).instance)) < 2 * len(table.encode())


def test_a_proxys_prefix_is_in_every_link(service):
    prefix = {"X-Forwarded-Prefix": "/tools/cover/"}
    for kind in ("jobs", "instances"):
        assert (
            service.call("POST", f"/v1/{kind}", TINY, prefix).headers["Location"].startswith(f"/tools/cover/v1/{kind}/")
        )
    assert all(
        b'<base href="/tools/cover/">' in service.call("GET", page, headers=prefix).body for page in ("/", "/docs")
    )
    assert service.call("GET", "/openapi.json", headers=prefix).json["servers"] == [{"url": "/tools/cover"}]
    for other in ("//example.org", '/"><script>', "/a/../..", "https://example.org"):
        assert "<base" not in requests.get(service.url, headers={"X-Forwarded-Prefix": other}).text
