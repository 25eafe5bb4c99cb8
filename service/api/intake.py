"""Receive a POST's body, have it read, and check what it asks for."""

import errno
import io
import tempfile
from collections.abc import Callable
from typing import IO

from flask import request
from gunicorn.http.errors import ParseException

from service.api.context import context
from service.api.parsing import ParsedRequest, Purpose, RequestInfo, is_plain, parse_request
from service.api.upload import single_values
from service.errors import Invalid, Silent, TooLarge, Unreadable
from service.runtime.settings import MIB
from service.runtime.tracing import span
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.options import Options
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY

SMALL_BYTES = 32 << 10  # Plain JSON of this size is read in a few milliseconds, and needs no child process.


def idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key and len(key) > LONGEST_IDEMPOTENCY_KEY:
        raise Invalid(f"The Idempotency-Key is longer than {LONGEST_IDEMPOTENCY_KEY} characters.")
    return key or None


def receive(purpose: Purpose, before_heavy_read: Callable[[], None] = lambda: None) -> ParsedRequest:
    is_form = request.mimetype == "multipart/form-data"
    boundary = request.mimetype_params.get("boundary", "") if is_form else None
    info = RequestInfo(boundary, single_values(request.args), purpose, idempotency_key() is not None)
    with tempfile.SpooledTemporaryFile(SMALL_BYTES) as body:
        size = _copy_body(body)
        body.seek(0)
        if size <= SMALL_BYTES and is_plain(text := body.read(), info):
            with span("read"):
                return parse_request(io.BytesIO(text), info, context().settings)
        body.rollover()
        body.flush()
        return context().readers.read(body, size, info, before_heavy_read)


def check_webhook(options: Options) -> None:
    if options.webhook is not None:
        allowed_webhook(options.webhook, context().settings.webhook_hosts)


def _copy_body(body: IO[bytes]) -> int:
    """Flask's own limit would cut a chunked body short without a word."""
    settings, size = context().settings, 0
    limit = settings.max_body_bytes
    try:
        while max(size, request.content_length or 0) <= limit and (block := request.stream.read(MIB)):
            size += body.write(block)
    except ParseException:
        raise Unreadable(f"The request's body has a broken chunk after {size:,} bytes.") from None
    except OSError as error:
        if error.errno == errno.ETIMEDOUT:
            raise Silent("The request's body fell silent before its end (SETCOVER_BODY_TIMEOUT).") from None
        if error.errno is not None and not isinstance(error, ConnectionError):
            raise
        raise Unreadable(f"The request's body broke off after {size:,} bytes.") from None
    if max(size, request.content_length or 0) > limit:
        raise TooLarge(f"The request's body is above the limit of {limit:,} bytes (SETCOVER_MAX_BODY_BYTES).")
    if size < (request.content_length or 0):
        raise Unreadable(f"The request's body broke off after {size:,} of {request.content_length:,} bytes.")
    return size
