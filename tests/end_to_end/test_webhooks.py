import base64
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook

from tests.support.cases import HARD, TINY
from tests.support.stack import eventually

SECRET = "whsec_" + base64.b64encode(b"a short test secret").decode()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        event = Webhook(SECRET).verify(self.rfile.read(int(self.headers["Content-Length"])), dict(self.headers))
        self.server.calls.append((self.path, self.headers["webhook-id"], event))
        if self.path == "/stuck":
            self.server.released.wait(60)
        flaky = 204 if len(self.server.calls) > 2 else 500
        self.send_response({"/flaky": flaky, "/moved": 307, "/gone": 410, "/busy": 429}.get(self.path, 200))
        self.send_header("Retry-After", "3600" if self.path == "/busy" else "soon")
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.released, server.url = [], threading.Event(), f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def service(stack, receiver):
    return stack.up(
        webhook_hosts=f"127.0.0.1:{receiver.server_port}", webhook_secret=SECRET, webhook_retry_seconds="0.1,0.2,0.3"
    )


def test_a_webhook_is_signed_retried_and_never_redirected(service, stack, receiver):
    job = service.solve(TINY, webhook=f"{receiver.url}/flaky")
    eventually(lambda: "webhook delivered" in stack.logs())
    assert [(path, message_id) for path, message_id, _ in receiver.calls] == [("/flaky", f"msg_{job['id']}")] * 3
    assert "SETCOVER_WEBHOOK_SECRET has only 19 bytes" in stack.logs()
    event = receiver.calls[0][2]
    assert (event["type"], event["data"]["id"], event["data"]["result"]["cost"]) == ("job.succeeded", job["id"], 2)

    service.solve(TINY, webhook=f"{receiver.url}/moved")
    eventually(lambda: stack.logs().count('"status": 307') == 4)
    assert [path for path, *_ in receiver.calls[3:]] == ["/moved"] * 4
    assert service.call("POST", "/v1/jobs", TINY, webhook=f"http://localhost:{receiver.server_port}/").status == 422


def test_a_receiver_that_is_gone_or_busy_is_left_alone(service, stack, receiver):
    for path in ("gone", "busy", "moved"):
        service.solve(TINY, webhook=f"{receiver.url}/{path}")
    eventually(lambda: stack.logs().count('"status": 307') == 4)
    assert sorted(path for path, *_ in receiver.calls) == ["/busy", "/gone", *["/moved"] * 4]


def test_a_stuck_receiver_holds_up_neither_jobs_nor_other_webhooks(service, stack, receiver):
    service.solve(TINY, webhook=f"{receiver.url}/stuck")
    eventually(lambda: receiver.calls)
    service.cancel(service.submit(HARD.document, time_limit=600, webhook=f"{receiver.url}/next")["id"])
    eventually(lambda: "webhook delivered" in stack.logs())
    assert [(path, event["type"]) for path, _, event in receiver.calls[:2]] == [
        ("/stuck", "job.succeeded"),
        ("/next", "job.cancelled"),
    ]
