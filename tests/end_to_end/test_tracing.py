import base64
import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from service.runtime.tracing import valid_traceparent
from tests.support.cases import TINY
from tests.support.stack import ROOT, environment, eventually

TRACE_ID, CALLER = "12ab" * 8, "34cd" * 4
TRACEPARENT = f"00-{TRACE_ID}-{CALLER}-01"
HEADERS = {"traceparent": TRACEPARENT, "X-Request-ID": "order-7"}
SECRET = "whsec_" + base64.b64encode(b"a secret for the tests only").decode()


class Collector(BaseHTTPRequestHandler):
    """Takes both the webhook and the spans."""

    def do_POST(self):
        self.server.calls.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(200)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def collector():
    with ThreadingHTTPServer(("127.0.0.1", 0), Collector) as server:
        server.calls, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


def traced_job(stack, collector):
    """The service, a job that it has ended, and the headers of that job's webhook."""
    service = stack.up(webhook_hosts=f"127.0.0.1:{collector.server_port}", webhook_secret=SECRET)
    job = service.call("POST", "/v1/jobs", TINY, HEADERS, wait=60, webhook=f"{collector.url}/ended").json
    eventually(lambda: "webhook delivered" in stack.logs())
    return service, job, next(headers for path, headers, _ in collector.calls if path == "/ended")


def log_lines(stack, job):
    return [json.loads(line) for line in stack.logs().splitlines() if job["id"] in line]


def test_the_trace_is_in_every_log_line_of_a_job_and_in_its_webhook(stack, collector):
    service, job, webhook = traced_job(stack, collector)
    assert {name: webhook[name] for name in HEADERS} == HEADERS
    lines = log_lines(stack, job)
    assert {line["logger"] for line in lines} == {"setcover.api", "setcover.worker", "setcover.webhooks"}
    assert {(line["trace_id"], line["request_id"]) for line in lines} == {(TRACE_ID, "order-7")}

    reply = service.call("POST", "/v1/jobs", TINY, {"traceparent": "nonsense"}, wait=60)
    later = {(line.get("trace_id"), line["request_id"]) for line in log_lines(stack, reply.json)}
    assert later == {(None, reply.headers["X-Request-ID"])}


def test_reading_waiting_and_solving_are_spans(stack, collector, monkeypatch):
    from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest

    monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", collector.url)
    monkeypatch.setenv("OTEL_SERVICE_NAME", "covers")
    monkeypatch.setenv("OTEL_BSP_SCHEDULE_DELAY", "600000")  # So the spans arrive only if stopping sends them.
    service, job, webhook = traced_job(stack, collector)
    service.call("POST", "/v1/jobs", TINY, {"traceparent": TRACEPARENT[:-2] + "00"}, wait=60)  # Not sampled.
    service.process.terminate()
    service.process.wait(60)

    exports = [ExportTraceServiceRequest.FromString(body) for path, _, body in collector.calls if path == "/v1/traces"]
    sources = [source for export in exports for source in export.resource_spans]
    spans = [span for source in sources for scope in source.scope_spans for span in scope.spans]
    assert sorted(span.name for span in spans) == ["POST /v1/jobs", "read", "solve", "wait"]
    request, read, solve, wait = sorted(spans, key=lambda span: span.name)
    assert {span.trace_id.hex() for span in spans} == {TRACE_ID}
    assert request.parent_span_id.hex() == CALLER
    assert {span.parent_span_id for span in (read, wait, solve)} == {request.span_id}
    assert read.end_time_unix_nano < wait.start_time_unix_nano < wait.end_time_unix_nano < solve.start_time_unix_nano
    assert webhook["traceparent"] == f"00-{TRACE_ID}-{request.span_id.hex()}-01"

    def attribute(holder, key):
        return next(each.value.string_value for each in holder.attributes if each.key == key)

    assert {attribute(source.resource, "service.name") for source in sources} == {"covers"}
    assert {attribute(span, "setcover.job_id") for span in (request, wait, solve)} == {job["id"]}


@pytest.mark.parametrize(
    ("variables", "warning"),
    [({}, ""), ({"OTEL_TRACES_EXPORTER": "absent"}, "the exporter absent is not installed")],
)
def test_without_an_exporter_opentelemetry_is_not_imported(variables, warning):
    code = "from service.runtime.tracing import *\nwith span('read'): print('opentelemetry' in os.sys.modules)"
    plain = {name: value for name, value in environment().items() if not name.startswith("OTEL_")}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=plain | variables, capture_output=True, text=True, check=True
    )
    assert (done.stdout, bool(done.stderr), warning in done.stderr) == ("False\n", bool(warning), True)


@pytest.mark.parametrize(
    ("header", "taken"),
    [
        (TRACEPARENT, TRACEPARENT),
        (f"01{TRACEPARENT[2:]}-more", TRACEPARENT),
        (f"{TRACEPARENT}-more", ""),
        (f"ff{TRACEPARENT[2:]}", ""),
        (TRACEPARENT.upper(), ""),
        (TRACEPARENT.replace(TRACE_ID, "0" * 32), ""),
        (TRACEPARENT.replace(CALLER, "0" * 16), ""),
        (f"{TRACEPARENT}\n", ""),
    ],
)
def test_only_a_valid_traceparent_is_taken(header, taken):
    assert valid_traceparent(header) == taken
