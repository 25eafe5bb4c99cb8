"""What a POST asks for, from its body. This runs in a child process: see readers.py."""

import hashlib
import json
from typing import IO, Any, NamedTuple

from service.api.upload import Upload, read_upload
from service.errors import Invalid, Unreadable, validated
from service.formats.json_text import parse_json
from service.formats.text import to_utf8
from service.model.packed_input import PackedInput
from service.runtime.settings import Settings
from service.schemas.requests import WaitQuery
from service.schemas.table import TableView
from service.submission import read_submission


class RequestInfo(NamedTuple):
    """All that is known of a request apart from its body."""

    boundary: str | None  # Of a multipart form.
    query: dict[str, Any]
    has_question: bool  # False for an instance that is only to be kept.
    has_idempotency_key: bool
    wants_table: bool


class ParsedRequest(NamedTuple):
    packed: PackedInput | None  # None for a job on a kept instance...
    given: dict[str, Any]  # ...which has only these options.
    wait: float
    fingerprint: str
    table: TableView | None = None


def parse_request(body: IO[bytes], info: RequestInfo, settings: Settings) -> ParsedRequest:
    upload = read_upload(body, info.boundary, info.query, settings)
    given = _options_alone(upload, settings) | upload.options
    wait = validated(WaitQuery, {"wait": given.pop("wait", 0)}).wait
    if given.get("instance") and info.has_question and _has_no_file(upload, settings):
        return ParsedRequest(None, given, wait, fingerprint(given))
    if upload.data is None:
        raise Unreadable("The form must have one file, in the field `file`. It has none.")

    submission = read_submission(upload.data, given, settings, upload.tables, info.has_question)
    packed = submission.packed(upload.file_name)
    packed.check(settings)
    parsed = ParsedRequest(packed, given, wait, "", submission.view() if info.wants_table else None)
    if not info.has_idempotency_key:
        return parsed
    files = [upload.data, *(name.encode() + table for name, table in upload.tables.items())]
    return parsed._replace(fingerprint=fingerprint(submission.options.model_dump(exclude_defaults=True), *files))


def fingerprint(options: dict[str, Any], *files: bytes) -> str:
    digest = hashlib.sha256(json.dumps(options, sort_keys=True).encode())
    for file in files:
        digest.update(file)
    return digest.hexdigest()


def _document_of_options(upload: Upload, settings: Settings) -> dict[str, Any] | None:
    """The body, if it is JSON with nothing but `options`."""
    data = upload.data or b""
    if any(key in data for key in (b'"sets"', b'"matrix"')) or data.lstrip()[:1] != b"{":
        return None
    try:
        document = parse_json(to_utf8(data, None)[0], settings)
    except Unreadable:
        return None
    return document if isinstance(document, dict) and document.keys() <= {"options"} else None


def _has_no_file(upload: Upload, settings: Settings) -> bool:
    if upload.tables:
        return False
    return not (upload.data or b"").strip() or _document_of_options(upload, settings) is not None


def _options_alone(upload: Upload, settings: Settings) -> dict[str, Any]:
    options = (_document_of_options(upload, settings) or {}).get("options") or {}
    if not isinstance(options, dict):
        raise Invalid('The field "options" must be an object.')
    return options
