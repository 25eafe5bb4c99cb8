"""Receive a POST's body, and turn it into an order with a parcel for the store."""

import errno
import tempfile
import time
from collections.abc import Callable
from typing import IO

from flask import g, request

from service.api.context import context
from service.api.order import Envelope, Order, read_order, read_order_apart
from service.api.upload import single_values
from service.errors import Busy, Invalid, Silent, TooLarge, Unreadable
from service.formats.unpack import is_packed
from service.model.parcel import Parcel
from service.model.question import ask
from service.runtime.settings import MIB
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.reading import Reading
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY
from service.store.instances import Instances
from service.submission import checked_options

# Packed, a small body can hold much. Each pair is a size that is plain, and one that is packed.
IN_TURN = (MIB, 64 << 10)  # Larger bodies are read one at a time, so that many at once cannot exhaust the memory...
APART = (8 * MIB, MIB)  # ...and these in a process of their own.
LONGEST_TURN_SECONDS = 60
CHECKED_AT_ONCE = 8 * MIB  # A question on a larger kept instance is checked by the worker.


def idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key and len(key) > LONGEST_IDEMPOTENCY_KEY:
        raise Invalid(f"The Idempotency-Key is longer than {LONGEST_IDEMPOTENCY_KEY} characters.")
    return key or None


def take_order(asks: bool = True, before_long_read: Callable[[], None] = lambda: None) -> tuple[Order, Parcel]:
    settings, multipart = context().settings, request.mimetype == "multipart/form-data"
    boundary = request.mimetype_params.get("boundary", "") if multipart else None
    keyed = bool(idempotency_key())
    with tempfile.SpooledTemporaryFile(MIB) as body:
        size = _copy_body(body)
        envelope = Envelope(boundary, single_values(request.args), asks, keyed)
        body.seek(0)
        packed = is_packed(body.read(IN_TURN[1]))
        body.seek(0)
        if size <= IN_TURN[packed]:
            order = read_order(body, envelope, settings)
        else:
            before_long_read()
            if not context().large_uploads.acquire(timeout=LONGEST_TURN_SECONDS):
                raise Busy("Too many large files are being read. Try again shortly.")
            try:
                order = (read_order_apart if size > APART[packed] else read_order)(body, envelope, settings)
            finally:
                context().large_uploads.release()
    parcel = order.parcel or _on_kept_instance(order)
    if parcel.options.webhook is not None:
        allowed_webhook(parcel.options.webhook, settings.webhook_hosts)
    return order._replace(parcel=None), parcel


def _on_kept_instance(order: Order) -> Parcel:
    started, settings, instances = time.perf_counter(), context().settings, Instances(context().store, g.owner)
    own = checked_options(order.given, settings)
    kept, footprint = instances.get(own.instance or ""), instances.footprint(own.instance or "")
    as_read = Reading.model_validate({name: kept.options[name] for name in kept.options.keys() & Reading.model_fields})
    for option in sorted(own.model_fields_set & Reading.model_fields.keys() - {"strict"}):
        if getattr(own, option) != getattr(as_read, option):
            raise Invalid(f"Option {option} says how to read a file, and instance {kept.id} is read. Upload it again.")
    if own.strict and (doubts := kept.instance.doubts):
        raise Invalid(f"{doubts[0].detail} With strict=true, upload it again and say which.", doubts[0].choices)
    options = checked_options(kept.options | order.given, settings)
    if footprint.stored <= CHECKED_AT_ONCE:
        kept.instance.notes += ask(instances.load(kept.id), options).notes
    parse_ms = round(1000 * (time.perf_counter() - started), 3)
    parcel = Parcel(b"", options, kept.instance, parse_ms, options.name or kept.name, footprint)
    parcel.check(settings)
    return parcel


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
