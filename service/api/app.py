"""The app factory."""

import logging
import re
import time
import uuid
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request

from service.api import access, instances, jobs, operations, pages, problems
from service.api.context import Context, context
from service.runtime.settings import Settings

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
    app.before_request(_begin)
    app.before_request(access.admit)
    app.after_request(_end)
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


def _end(response: Response) -> Response:
    response.headers.update(SECURITY_HEADERS | {"X-Request-ID": g.request_id})
    response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code >= 400 and request.path not in QUIET_ROUTES:
        context().error_counts.add(response.status_code)
    route = request.url_rule.rule if request.url_rule else None  # Never the URL itself, which a client fills.
    fields = {"request_id": g.request_id, "job_id": g.get("job_id"), "method": request.method, "route": route}
    outcome = {"status": response.status_code, "ms": round(1000 * (time.perf_counter() - g.started), 1)}
    log.log(logging.DEBUG if route in QUIET_ROUTES else logging.INFO, "request", extra=fields | outcome)
    return response
