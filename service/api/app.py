"""The app factory."""

import logging
import os
import re
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request

from service.api import access, instances, jobs, operations, pages, problems
from service.api.compression import Compression
from service.api.context import Context
from service.runtime.settings import Settings
from service.runtime.tracing import NO_TRACE, Trace, current_trace, span, span_provider, valid_traceparent
from service.store.metrics import RequestMetrics

log = logging.getLogger("setcover.api")

QUIET_ROUTES = ("/healthz", "/readyz", "/metrics")
REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
PLAIN_PATH = re.compile(r"(/(?!\.\.?(/|$))[\w.~@:+-]+)+", re.ASCII)
# The page's own files are all that it may load, so a name in the data can never run as a script.
SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class _App(Flask):
    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """Skip Flask's inspection of each view and hook at each request: none of ours is async."""
        return func


def create_app(settings: Settings) -> Flask:
    app = _App(__name__)
    app.url_map.merge_slashes = False
    app.extensions["setcover"] = context = Context(settings)
    app.extensions["metrics"] = metrics = RequestMetrics(context.store)
    metrics.start()
    span_provider()  # Now, so that no request waits for its imports.
    app.before_request(_begin)
    app.before_request(access.admit)
    app.after_request(partial(_end, metrics))
    app.after_request(Compression(app).compress)
    app.teardown_request(_leave_trace)
    app.register_error_handler(Exception, problems.reply_with_problem)
    for module in (jobs, instances, operations, pages):
        app.register_blueprint(module.routes)
    app.wsgi_app = _under_prefix(app.wsgi_app)  # type: ignore[method-assign, assignment]
    return app


def _under_prefix(app: WSGIApplication) -> WSGIApplication:
    """Make links start with the path that a proxy names in X-Forwarded-Prefix. Only a plain path is believed."""

    def call(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        prefix = environ.get("HTTP_X_FORWARDED_PREFIX", "").rpartition(",")[2].strip().rstrip("/")
        if PLAIN_PATH.fullmatch(prefix):
            environ["SCRIPT_NAME"] = prefix
        return app(environ, start_response)

    return call


def _begin() -> None:
    g.started = time.perf_counter()
    environ = request.environ
    request_id = environ.get("HTTP_X_REQUEST_ID", "")
    if not REQUEST_ID.fullmatch(request_id):
        request_id = os.urandom(16).hex()
    g.request_id = request_id
    current_trace.set(Trace(request_id, valid_traceparent(environ.get("HTTP_TRACEPARENT", ""))))
    if span_provider() and _route().startswith("/v1/"):
        g.open_span = ExitStack()
        g.span_attributes = g.open_span.enter_context(span(f"{request.method} {_route()}", "SERVER"))


def _end(metrics: RequestMetrics, response: Response) -> Response:
    """Add the headers that every reply has, and record the request in the metrics, the log and its span."""
    headers = response.headers
    headers.setdefault("Cache-Control", "no-store")
    headers.add("X-Request-ID", g.request_id)
    for name, value in SECURITY_HEADERS.items():
        headers.add(name, value)

    route = _route()
    status = response.status_code
    ms = 1000 * (time.perf_counter() - g.started)
    fields = {"job_id": g.get("job_id"), "method": request.method, "route": route, "status": status, "ms": round(ms, 1)}
    if route in QUIET_ROUTES:
        log.debug("request", extra=fields)
    else:
        log.info("request", extra=fields)
        metrics.record(route, status, ms)
    if span_provider() and "open_span" in g:
        _describe_span(status)
    return response


def _route() -> str:
    """The pattern that the URL matched. Never the URL itself, which a client fills."""
    rule = request.url_rule
    if rule is None:
        return "unknown"
    return rule.rule


def _describe_span(status: int) -> None:
    g.span_attributes |= {
        "http.request.method": request.method,
        "http.route": _route(),
        "http.response.status_code": status,
        "setcover.request_id": g.request_id,
        "setcover.job_id": g.get("job_id"),
    }
    if status >= 500:
        g.span_attributes["error.type"] = str(status)


def _leave_trace(_error: BaseException | None) -> None:
    if span_provider() and "open_span" in g:
        g.open_span.close()
    current_trace.set(NO_TRACE)
