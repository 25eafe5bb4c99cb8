"""The app factory."""

import logging
import re
import time
import uuid
from collections.abc import Iterable
from contextlib import ExitStack
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request

from service.api import access, instances, jobs, operations, pages, problems
from service.api.context import Context, context
from service.runtime.settings import Settings
from service.runtime.tracing import Trace, current_trace, span, span_provider, valid_traceparent, within

log = logging.getLogger("setcover.api")

QUIET_ROUTES = ("/healthz", "/readyz", "/metrics")
# The page's own files are all that it may load, so a name in the data can never run as a script.
SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__)
    app.url_map.merge_slashes = False
    app.extensions["setcover"] = Context(settings)
    span_provider()  # Now, so that no request waits for its imports.
    app.before_request(_begin)
    app.before_request(access.admit)
    app.after_request(_end)
    app.teardown_request(lambda _: g.tracing.close())
    app.register_error_handler(Exception, problems.reply_with_problem)
    for module in (jobs, instances, operations, pages):
        app.register_blueprint(module.routes)
    app.wsgi_app = _under_prefix(app.wsgi_app)  # type: ignore[method-assign, assignment]
    return app


def _under_prefix(app: WSGIApplication) -> WSGIApplication:
    """A proxy that serves us under a path names it in X-Forwarded-Prefix. Only a plain path is believed."""

    def call(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        prefix = environ.get("HTTP_X_FORWARDED_PREFIX", "").rpartition(",")[2].strip().rstrip("/")
        if re.fullmatch(r"(/(?!\.\.?(/|$))[\w.~@:+-]+)+", prefix, re.ASCII):
            environ["SCRIPT_NAME"] = prefix
        return app(environ, start_response)

    return call


def _begin() -> None:
    given = request.headers.get("X-Request-ID", "")
    g.request_id = given if re.fullmatch(r"[\w.-]{1,64}", given, re.ASCII) else uuid.uuid4().hex
    g.started = time.perf_counter()
    g.route = request.url_rule.rule if request.url_rule else None  # Never the URL itself, which a client fills.
    g.tracing, g.span = ExitStack(), {}
    g.tracing.enter_context(within(Trace(g.request_id, valid_traceparent(request.headers.get("traceparent", "")))))
    if g.route and g.route.startswith("/v1/"):
        g.span = g.tracing.enter_context(span(f"{request.method} {g.route}", "SERVER"))
    g.traceparent = current_trace.get().traceparent


def _end(response: Response) -> Response:
    response.headers.update(SECURITY_HEADERS | {"X-Request-ID": g.request_id})
    response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code >= 400 and request.path not in QUIET_ROUTES:
        context().error_counts.add(response.status_code)
    fields = {"job_id": g.get("job_id"), "method": request.method, "route": g.route}
    outcome = {"status": response.status_code, "ms": round(1000 * (time.perf_counter() - g.started), 1)}
    log.log(logging.DEBUG if g.route in QUIET_ROUTES else logging.INFO, "request", extra=fields | outcome)
    g.span |= {
        "http.request.method": request.method,
        "http.route": g.route,
        "http.response.status_code": response.status_code,
        "error.type": str(response.status_code) if response.status_code >= 500 else None,
        "setcover.request_id": g.request_id,
        "setcover.job_id": g.get("job_id"),
    }
    return response
