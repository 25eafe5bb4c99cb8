"""Take the file and the options out of a request."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any, NamedTuple

from flask import request
from werkzeug.datastructures import MultiDict
from werkzeug.formparser import MultiPartParser

from service.api.context import context
from service.errors import Busy, Invalid, TooLarge, Unreadable, listing, quote
from service.formats.json_document import parse_json
from service.formats.text import to_utf8
from service.formats.unpack import GZIP_MAGIC, ZIP_MAGIC
from service.runtime.settings import MIB
from service.schemas.options import LIST_OPTIONS

LARGE_BYTES = MIB
LARGE_PACKED_BYTES = 64 << 10
LONGEST_TURN_SECONDS = 60
MOST_FORM_PARTS = 100_000


class Upload(NamedTuple):
    data: bytes
    options: dict[str, Any]  # As given, with `wait` among them.


def single_values(fields: MultiDict[str, str]) -> dict[str, Any]:
    """Lists come by repeating a field. For any other, an empty value means the default."""
    values: dict[str, Any] = {}
    for name in fields:
        given = [value for value in fields.getlist(name) if value]
        if name not in LIST_OPTIONS and len(set(given)) > 1:
            raise Invalid(f"Option {quote(name)} is given more than once: {listing(given)}.")
        if given:
            values[name] = given if name in LIST_OPTIONS else given[0]
    return values


@contextmanager
def received() -> Iterator[Upload]:
    """Large bodies wait on disk and are handled in turn, so that many at once cannot exhaust the memory."""
    with tempfile.SpooledTemporaryFile(LARGE_BYTES) as body:
        size = _copy_body(body)
        body.seek(0)
        head = body.read(LARGE_PACKED_BYTES)
        large = size > (LARGE_PACKED_BYTES if GZIP_MAGIC in head or ZIP_MAGIC in head else LARGE_BYTES)
        body.seek(0)
        with _turn() if large else nullcontext():
            multipart = request.mimetype == "multipart/form-data"
            data, options = _read_form(body) if multipart else (body.read(), {})
            yield Upload(data, options | single_values(request.args))


@contextmanager
def _turn() -> Iterator[None]:
    turns = context().large_uploads
    if not turns.acquire(timeout=LONGEST_TURN_SECONDS):
        raise Busy("Too many large files are being read. Try again shortly.")
    try:
        yield
    finally:
        turns.release()


def _copy_body(body: IO[bytes]) -> int:
    """Flask's own limit would cut a chunked body short without a word."""
    limit, size = context().settings.max_body_bytes, 0
    try:
        while max(size, request.content_length or 0) <= limit and (block := request.stream.read(MIB)):
            size += body.write(block)
    except OSError as error:
        if error.errno is not None and not isinstance(error, ConnectionError):
            raise
        raise Unreadable(f"The request's body broke off after {size:,} bytes.") from None
    if max(size, request.content_length or 0) > limit:
        raise TooLarge(f"The request's body is above the limit of {limit:,} bytes (SETCOVER_MAX_BODY_BYTES).")
    if size < (request.content_length or 0):
        raise Unreadable(f"The request's body broke off after {size:,} of {request.content_length:,} bytes.")
    return size


def _read_form(body: IO[bytes]) -> Upload:
    parser = MultiPartParser(stream_factory=lambda *_, **__: io.BytesIO(), max_form_parts=MOST_FORM_PARTS)
    try:
        fields, files = parser.parse(body, request.mimetype_params.get("boundary", "").encode(), None)
    except ValueError as error:
        raise Unreadable(f"The multipart form cannot be read: {error}.") from None

    def contents(name: str) -> list[bytes]:
        return [part.read() for part in files.poplist(name)] + [text.encode() for text in fields.poplist(name)]

    if any("\ufffd" in text for text in fields.getlist("file")):  # What the parser puts for bytes that are not UTF-8.
        raise Unreadable("The field `file` is not UTF-8 text. Send it as a file, with a file name.")
    data, documents = contents("file"), contents("options")
    if len(data) != 1 or files:
        raise Unreadable(
            f"The form must have one file, in the field `file`. It has {len(data)} there, and the other files "
            f"[{listing(list(files))}]."
        )
    options: dict[str, Any] = {}
    for document in filter(None, documents):
        if not isinstance(parsed := parse_json(to_utf8(document, None)[0], context().settings), dict):
            raise Invalid("The form field `options` must be a JSON object.")
        options |= parsed
    return Upload(data[0], options | single_values(fields))
