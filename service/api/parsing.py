"""What a request asks for, from its body. Unless that is small JSON, this runs in a child process: see readers.py."""

import re
from contextlib import closing, suppress
from typing import IO

import msgspec

from service.api.batches import parse_batch
from service.api.kept import KeptRequests, kept_options
from service.api.requests import ParsedRequest, RequestInfo, fingerprinted, without_wait
from service.api.upload import Form, parse_form
from service.errors import Invalid, Unavailable, Unreadable
from service.formats.json_patch import FIELDS, parse_patch
from service.formats.text import to_utf8
from service.formats.unpack import unpack
from service.model import ask_only
from service.model.document import rule_lists
from service.model.given import Given
from service.model.packed_input import PackedJob
from service.model.snapshot import Snapshot
from service.runtime.settings import MIB, Settings
from service.schemas.reading import Reading
from service.store.catalogues import Catalogues
from service.store.connection import Store, StoreError
from service.store.instances import Instances, PackedInstance
from service.submission import Submission, read_submission

LARGE_PATCH_BYTES = MIB  # Applying this much takes some tens of megabytes. More is applied within an upload's limits.
GZIP_MAGIC = b"\x1f\x8b"

_OBJECT = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*\{")  # After any byte-order mark, in any Unicode encoding.
_INSTANCE_OPTION = re.compile(rb'"options"\s*:\s*\{[^{}]*"instance"\s*:')
_FIELDS = msgspec.json.Decoder(dict[str, msgspec.Raw])
_PLAIN_FIELDS = frozenset(FIELDS)
_READING_OPTIONS = frozenset(Reading.model_fields)


def parse_request(body: IO[bytes], info: RequestInfo, settings: Settings) -> ParsedRequest:
    if info.boundary is None:
        form = Form({"file": body.read()}, {"file": info.charset} if info.charset else {}, Given({}), None)
    else:
        form = parse_form(body, info.boundary, settings)
    outer = form.options.overlaid(info.query)
    data = form.files.get("file", b"")
    if info.purpose == "batch":
        return parse_batch(to_utf8(unpack(data, settings), None, form.charsets.get("file"))[0], outer, info, settings)
    parsed = None
    if form.files.keys() <= {"file"}:
        parsed = _parse_changes(data, form.charsets.get("file"), outer, info, settings)
    return parsed or _parse_upload(form, outer, info, settings)


def is_plain(body: bytes, info: RequestInfo) -> bool:
    """Whether reading it costs no more than its size suggests: nothing is unpacked, and no table is made."""
    if info.boundary is not None or info.purpose == "batch" or not _READING_OPTIONS.isdisjoint(info.query):
        return False
    with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
        fields = _FIELDS.decode(body or b"{}")
        options = _FIELDS.decode(fields.get("options", b"{}"))
        return _PLAIN_FIELDS.issuperset(fields) and _READING_OPTIONS.isdisjoint(options)
    return False


def _parse_upload(form: Form, outer: Given, info: RequestInfo, settings: Settings) -> ParsedRequest:
    if info.purpose == "change":
        raise Invalid('A change is a JSON object, as in {"add": {"north": {"bolt": -2}}}. To send a file, use PUT.')
    if info.caller.is_ask_only:
        ask_only.refuse("send an instance of its own: name one with the option instance")
    tables = dict(form.files)
    data = tables.pop("file", None)
    if data is None:
        raise Unreadable("The form must have one file, in the field `file`. It has none.")
    given, wait = without_wait(outer)
    submission = read_submission(
        data,
        given.values,
        settings,
        tables,
        has_question=info.purpose != "instance",
        strict_by_default=info.purpose != "validation",
        charsets=form.charsets,
    )
    packed = _pack_upload(submission, submission.options.name or form.file_name, info, settings)
    write = info.write
    if write.idempotency.key:
        named_tables = (field.encode() + table for field, table in tables.items())
        write = fingerprinted(info, submission.options.model_dump(exclude_defaults=True), data, *named_tables)
    return ParsedRequest(given, wait, write, packed, table=None if info.purpose == "job" else submission.view())


def _pack_upload(
    submission: Submission, name: str | None, info: RequestInfo, settings: Settings
) -> PackedJob | PackedInstance:
    if info.purpose != "instance":
        return submission.as_job(name, settings)
    catalogue = submission.as_catalogue()
    options = kept_options(submission.options)
    return PackedInstance(Snapshot.of(catalogue), submission.summary, options, rule_lists(catalogue), name)


def _parse_changes(
    data: bytes, charset: str | None, outer: Given, info: RequestInfo, settings: Settings
) -> ParsedRequest | None:
    """Return None unless the request is on a kept instance."""
    is_named = info.purpose == "change" or bool(outer.values.get("instance"))
    if data.startswith(GZIP_MAGIC) and (is_named or len(data) <= MIB):  # No large file is unpacked on the off chance.
        data = unpack(data, settings)
    if is_named and not data.strip():
        data = b"{}"
    if not (_OBJECT.match(data) and (is_named or _names_an_instance(data))):
        return None

    text = to_utf8(data, None, charset)[0]
    patch, own_options = parse_patch(text, settings)
    given, wait = without_wait(Given.of(own_options).under(outer))
    if info.purpose != "change" and not given.values.get("instance"):
        return None
    if patch is None:
        text = b""
    write = info.write
    if write.idempotency.key:
        write = fingerprinted(info, given.values, _canonical(text), *map(str.encode, sorted(given.lifted)))
    parsed = ParsedRequest(given, wait, write, text=text, patch=patch)
    if len(text) > LARGE_PATCH_BYTES:
        return _packed_here(parsed, info, settings)
    return parsed


def _canonical(text: bytes) -> bytes:
    """Write a patch without its options, spaces and order of keys, as a retry may come through another library."""
    if len(text) <= LARGE_PATCH_BYTES:
        with suppress(msgspec.MsgspecError):  # It is empty, or holds a NaN, which is refused later.
            fields = msgspec.json.decode(text)
            fields.pop("options", None)
            return msgspec.json.encode(fields, order="sorted")
    return text


def _packed_here(parsed: ParsedRequest, info: RequestInfo, settings: Settings) -> ParsedRequest:
    """Apply a large patch in this child process, which fetches the catalogue for itself."""
    store = Store(settings)
    try:
        with closing(store.redis.connection_pool):
            requests = KeptRequests(Instances(store, info.caller.instance_owner), Catalogues(store), info)
            return parsed._replace(packed=requests.pack_large(parsed), text=b"", patch=None)
    except StoreError:
        raise Unavailable("The store is unavailable. Try again shortly.") from None


def _names_an_instance(data: bytes) -> bool:
    """Whether its `options` may, found without parsing the sets of a large document."""
    if b'"instance"' not in data:
        return False
    with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
        return b'"instance"' in bytes(_FIELDS.decode(data).get("options", b""))
    return bool(_INSTANCE_OPTION.search(data))  # Such as with a NaN, which deserves its own message.
