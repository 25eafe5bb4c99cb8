"""W3C trace context in the logs, and spans through OpenTelemetry where the operator asks for them.

Without an exporter in the OTEL_* variables, OpenTelemetry is never imported.
"""

import logging
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.metadata import entry_points
from typing import Any, NamedTuple

from service import __version__

log = logging.getLogger("setcover.tracing")

# No id is all zeros. Only a later version than 00 may have more fields, and ff is no version.
TRACEPARENT = re.compile(r"(?!ff|00-.{53})[0-9a-f]{2}(-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2})(-.*)?")


class Trace(NamedTuple):
    """What a piece of work belongs to. Either part may be empty."""

    request_id: str = ""
    traceparent: str = ""

    @property
    def trace_id(self) -> str:
        return self.traceparent[3:35]


NO_TRACE = Trace()
current_trace = ContextVar("current_trace", default=NO_TRACE)


def valid_traceparent(header: str) -> str:
    """The header in version 00. A faulty one is ignored, as the standard says."""
    valid = TRACEPARENT.fullmatch(header)
    if not valid:
        return ""
    return f"00{valid[1]}"


@contextmanager
def within(trace: Trace) -> Iterator[None]:
    """This thread's log lines and spans belong to the trace meanwhile."""
    token = current_trace.set(trace)
    try:
        yield
    finally:
        current_trace.reset(token)


@contextmanager
def span(name: str, kind: str = "INTERNAL", since: float | None = None) -> Iterator[dict[str, Any]]:
    """A step of the current trace. Yields its attributes, to be filled in. `since` is a Unix time."""
    attributes: dict[str, Any] = {}
    provider = span_provider()
    if not provider:
        yield attributes
        return

    from opentelemetry.trace import SpanKind, StatusCode, set_span_in_context
    from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

    trace = current_trace.get()
    propagator = TraceContextTextMapPropagator()
    parent = propagator.extract({"traceparent": trace.traceparent})
    started = time.time_ns()
    if since:
        started = min(int(since * 1e9), started)  # It may be by another machine's clock.
    step = provider.get_tracer("setcover", __version__).start_span(name, parent, SpanKind[kind], start_time=started)
    headers: dict[str, str] = {}
    propagator.inject(headers, set_span_in_context(step))
    try:
        with within(trace._replace(**headers)):
            yield attributes
    except Exception as error:
        attributes["error.type"] = type(error).__name__  # Not its text, which may quote a client's data.
        raise
    finally:
        step.set_attributes({key: value for key, value in attributes.items() if value is not None})
        if attributes.get("error.type"):
            step.set_status(StatusCode.ERROR)
        step.end()


@contextmanager
def solving_job(trace: Trace, job_id: str, waited_since: float | None) -> Iterator[None]:
    """A worker's attempt at a job. `waited_since` is the job's acceptance, for the first attempt."""
    with within(trace):
        if not span_provider():
            yield
            return
        if waited_since:
            with span("wait", since=waited_since) as attributes:
                attributes["setcover.job_id"] = job_id
        with span("solve", "CONSUMER") as attributes:
            attributes["setcover.job_id"] = job_id
            yield


@cache
def span_provider() -> Any:
    """OpenTelemetry's provider, or None if spans are off. It starts a thread, so call it only after any fork."""
    name = _exporter_name()
    if not name:
        return None
    exporters = entry_points(group="opentelemetry_traces_exporter", name=name)
    if not exporters:
        log.warning(f"no spans are sent, as the exporter {name} is not installed: setcover[otel] has otlp_proto_http")
        return None

    from opentelemetry.sdk.resources import OTELResourceDetector, Resource
    from opentelemetry.sdk.trace import TracerProvider
    from opentelemetry.sdk.trace.export import BatchSpanProcessor

    defaults = Resource.create({"service.name": "setcover", "service.version": __version__})
    provider = TracerProvider(resource=defaults.merge(OTELResourceDetector().detect()))
    provider.add_span_processor(BatchSpanProcessor(exporters[name].load()()))
    return provider


def send_last_spans() -> None:
    """Send the spans that wait, for a process that ends without Python's exit handlers."""
    if span_provider.cache_info().currsize and span_provider():
        span_provider().shutdown()


def _exporter_name() -> str:
    """The exporter's name as OpenTelemetry's packages register it, or empty if there is none."""
    name = os.environ.get("OTEL_TRACES_EXPORTER", "")
    if name == "none" or os.environ.get("OTEL_SDK_DISABLED", "").lower() == "true":
        return ""
    if name == "otlp" or (not name and _otlp_setting("ENDPOINT")):
        if _otlp_setting("PROTOCOL") == "grpc":
            return "otlp_proto_grpc"
        return "otlp_proto_http"
    return name


def _otlp_setting(name: str) -> str | None:
    return os.environ.get(f"OTEL_EXPORTER_OTLP_TRACES_{name}") or os.environ.get(f"OTEL_EXPORTER_OTLP_{name}")
