"""Every error leaves as a problem document."""

import errno
import logging

from flask import Response, current_app, g, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from service.api.context import reply
from service.errors import Infeasible, Invalid, SetCoverError, TooLarge, Unreadable, problem, quote
from service.schemas.problem import ProblemDetails
from service.store.connection import StoreError
from service.store.requirements import lasting_fault

log = logging.getLogger("setcover.api")

MEDIA_TYPE = "application/problem+json"
HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "2"}}
# The API writes only to its temporary folder, and opens no other file that could be missing.
FOLDER_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.ENOENT)


def reply_with_problem(error: Exception) -> Response:
    document = _describe(error)
    response = reply(document, document.status, MEDIA_TYPE)
    response.headers.update(HEADERS.get(document.status, {}))
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or [])
    if request.endpoint == "jobs.submit":
        _count_question(error)
    return response


def _count_question(error: Exception) -> None:
    """Count a question that is itself the cause of the refusal. One that met a busy service will come again."""
    if isinstance(error, Infeasible):
        current_app.extensions["metrics"].record_question("no_answer")
    elif isinstance(error, Invalid | Unreadable | TooLarge):
        current_app.extensions["metrics"].record_question("refused")


def _describe(error: Exception) -> ProblemDetails:
    if isinstance(error, SetCoverError):
        return error.problem
    if isinstance(error, NotFound):
        return problem(404, f"There is no route {quote(request.path)}. The routes are described at /docs.")
    if isinstance(error, HTTPException):
        return problem(error.code or 500, error.description or error.name)
    if isinstance(error, StoreError):
        return _describe_store_error(error)
    if isinstance(error, OSError) and error.errno in FOLDER_FAULTS:
        log.error("the temporary folder cannot be written", extra={"cause": str(error)})
        return problem(503, f"The service's temporary folder (TMPDIR) cannot take an upload: {error.strerror}.")
    log.error("unexpected error", exc_info=error)
    return problem(500, f"The service met an error of its own. Its log has the details under request {g.request_id}.")


def _describe_store_error(error: StoreError) -> ProblemDetails:
    fault = lasting_fault(error)
    if fault:
        log.error("the store refuses us", extra={"cause": str(fault)})
        return fault.problem
    log.warning("the store is unavailable", extra={"cause": type(error).__name__})
    return problem(503, "The store is unavailable. Try again shortly; an Idempotency-Key makes that safe for a write.")
