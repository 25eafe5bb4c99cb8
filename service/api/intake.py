"""Receive a request's body, and have it read."""

import errno
import io
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from flask import Response, g, request
from gunicorn.http.errors import ParseException

from service.api.context import context
from service.api.parsing import is_plain, parse_request
from service.api.requests import ParsedRequest, Purpose, RequestInfo, fingerprinted
from service.api.upload import single_values
from service.errors import Invalid, Silent, TooLarge, Unreadable
from service.runtime.settings import MIB
from service.runtime.tracing import span
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY
from service.store.idempotency import Idempotency
from service.store.instances import Write

SMALL_BYTES = 32 << 10  # Plain JSON of this size is read in a few milliseconds, and needs no child process.

Read = Callable[[], ParsedRequest]


def request_info(purpose: Purpose, target: str = "") -> RequestInfo:
    parameters = request.mimetype_params
    if request.mimetype == "multipart/form-data":
        boundary = parameters.get("boundary", "")
    else:
        boundary = None
    query = single_values(request.args)
    return RequestInfo(purpose, g.caller, query, boundary, parameters.get("charset"), target, _write_headers())


def bodiless_write() -> Write:
    """Return the headers of a write that its method and its path say all about."""
    info = RequestInfo("job", g.caller, {}, write=_write_headers())
    return fingerprinted(info, {}, f"{request.method} {request.path}".encode())


def marked_if_replayed(response: Response, is_replayed: bool) -> Response:
    if is_replayed:
        response.headers["Idempotent-Replayed"] = "true"
    return response


@contextmanager
def receive(info: RequestInfo, before_heavy_read: Callable[[], None] = lambda: None) -> Iterator[Read]:
    """Take in the body, and yield a function that parses it: again, too, for a change that came too late."""
    with tempfile.SpooledTemporaryFile(SMALL_BYTES) as body:
        size = _copy_body(body)

        def read() -> ParsedRequest:
            body.seek(0)
            if size <= SMALL_BYTES:
                text = body.read()
                if is_plain(text, info):
                    with span("read"):
                        return parse_request(io.BytesIO(text), info, context().settings)
            body.rollover()
            body.flush()
            return context().readers.read(body, size, info, before_heavy_read)

        yield read


def _write_headers() -> Write:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not 0 < len(key) <= LONGEST_IDEMPOTENCY_KEY:
        raise Invalid(f"The Idempotency-Key must have 1 to {LONGEST_IDEMPOTENCY_KEY} characters.")
    return Write(Idempotency(key), _tags("If-Match"), _tags("If-None-Match"))


def _tags(header: str) -> list[str]:
    """Return a header's versions. A proxy that compresses makes a tag weak, so those count too."""
    value = request.headers.get(header)
    if value is None:
        return []
    tags = [tag.strip().removeprefix("W/").strip('"') for tag in value.split(",")]
    if not all(tag == "*" or tag.isdecimal() for tag in tags):
        raise Invalid(f'The header {header} must hold a version in quotes, such as "7", or *.')
    return tags


def check_webhook(url: str | None) -> None:
    if url is not None:
        allowed_webhook(url, context().settings.webhook_hosts)


def _copy_body(body: IO[bytes]) -> int:
    """Flask's own limit would cut a chunked body short without a word."""
    settings = context().settings
    size = 0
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
