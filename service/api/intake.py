"""Receive a POST's body, have it read, and check what it asks for."""

import errno
import tempfile
import time
from collections.abc import Callable
from typing import IO, Any

from flask import g, request

from service.api.context import context
from service.api.parsing import ParsedRequest, RequestInfo
from service.api.upload import single_values
from service.errors import Invalid, Silent, TooLarge, Unreadable
from service.model.packed_input import PackedInput
from service.model.question import ask
from service.runtime.settings import MIB
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.reading import Reading
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY
from service.store.instances import Instances
from service.submission import checked_options

CHECKED_AT_ONCE = 8 * MIB  # A question on a larger kept instance is checked by the worker.


def idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key and len(key) > LONGEST_IDEMPOTENCY_KEY:
        raise Invalid(f"The Idempotency-Key is longer than {LONGEST_IDEMPOTENCY_KEY} characters.")
    return key or None


def receive(
    has_question: bool = True, wants_table: bool = False, before_heavy_read: Callable[[], None] = lambda: None
) -> tuple[ParsedRequest, PackedInput]:
    is_form = request.mimetype == "multipart/form-data"
    boundary = request.mimetype_params.get("boundary", "") if is_form else None
    has_key = idempotency_key() is not None
    with tempfile.TemporaryFile() as body:
        size = _copy_body(body)
        body.flush()
        info = RequestInfo(boundary, single_values(request.args), has_question, has_key, wants_table)
        parsed = context().readers.read(body, size, info, before_heavy_read)

    packed = parsed.packed or _on_kept_instance(parsed.given)
    if packed.options.webhook is not None:
        allowed_webhook(packed.options.webhook, context().settings.webhook_hosts)
    return parsed._replace(packed=None), packed


def _on_kept_instance(given: dict[str, Any]) -> PackedInput:
    started = time.perf_counter()
    settings = context().settings
    instances = Instances(context().store, g.owner)
    own = checked_options(given, settings)
    kept, footprint = instances.get(own.instance or ""), instances.footprint(own.instance or "")
    as_read = Reading.model_validate({name: kept.options[name] for name in kept.options.keys() & Reading.model_fields})
    for option in sorted(own.model_fields_set & Reading.model_fields.keys() - {"strict"}):
        if getattr(own, option) != getattr(as_read, option):
            raise Invalid(f"Option {option} says how to read a file, and instance {kept.id} is read. Upload it again.")
    if own.strict and (doubts := kept.instance.doubts):
        raise Invalid(f"{doubts[0].detail} With strict=true, upload it again and say which.", doubts[0].choices)
    options = checked_options(kept.options | given, settings)
    if footprint.stored <= CHECKED_AT_ONCE:
        kept.instance.notes += ask(instances.load(kept.id), options).notes
    parse_ms = round(1000 * (time.perf_counter() - started), 3)
    packed = PackedInput(b"", options, kept.instance, parse_ms, options.name or kept.name, footprint)
    packed.check(settings)
    return packed


def _copy_body(body: IO[bytes]) -> int:
    """Flask's own limit would cut a chunked body short without a word."""
    settings, size = context().settings, 0
    limit = settings.max_body_bytes
    try:
        while max(size, request.content_length or 0) <= limit and (block := request.stream.read(MIB)):
            size += body.write(block)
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
