"""What a POST asks for, from its body. Unless that is small JSON, this runs in a child process: see readers.py."""

import hashlib
import json
import re
from contextlib import suppress
from typing import IO, Any, Literal, NamedTuple

import msgspec

from service.api.upload import read_form
from service.errors import Invalid, SetCoverError, TooLarge, Unreadable, quote, suggestion, validated
from service.formats.json_text import parse_json
from service.formats.text import to_utf8
from service.formats.unpack import unpack
from service.model.packed_input import PackedInstance, PackedJob, PackedQuestion
from service.runtime.settings import MIB, Settings
from service.schemas.options import BATCH_OPTIONS, LONGEST_NAME
from service.schemas.reading import Reading
from service.schemas.requests import BatchDocument, InstanceDocument, WaitQuery
from service.schemas.table import TableView
from service.submission import read_submission

Purpose = Literal["job", "validation", "instance", "batch"]

_OBJECT = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*\{")  # After any byte-order mark, in any Unicode encoding.
_INSTANCE_OPTION = re.compile(rb'"options"\s*:\s*\{[^{}]*"instance"\s*:')
_FIELDS = msgspec.json.Decoder(dict[str, msgspec.Raw])


class RequestInfo(NamedTuple):
    """All that is known of a request apart from its body."""

    boundary: str | None  # Of a multipart form.
    query: dict[str, Any]
    purpose: Purpose
    has_idempotency_key: bool


class ParsedRequest(NamedTuple):
    """What needs a kept instance is not packed yet, as a child process has no store: see kept.py."""

    given: dict[str, Any]  # The options.
    wait: float
    fingerprint: str
    packed: PackedJob | PackedInstance | None = None
    changes: bytes = b""  # To the instance that the options name.
    questions: list[PackedQuestion] | None = None  # Of a batch.
    table: TableView | None = None


def parse_request(body: IO[bytes], info: RequestInfo, settings: Settings) -> ParsedRequest:
    files, fields, file_name = (
        ({"file": body.read()}, {}, None) if info.boundary is None else read_form(body, info.boundary, settings)
    )
    data, outer = files.pop("file", None), fields | info.query  # The other files are tables.
    if info.purpose == "batch":
        return _parse_batch(data or b"", outer, settings)
    if not files and (parsed := _parse_changes(data or b"", outer, settings)):
        return parsed
    if data is None:
        raise Unreadable("The form must have one file, in the field `file`. It has none.")

    given, wait = _without_wait(outer)
    submission = read_submission(
        data,
        given,
        settings,
        files,
        has_question=info.purpose != "instance",
        strict_by_default=info.purpose != "validation",
    )
    name, identity = submission.options.name or file_name, ""
    packed = submission.as_instance(name) if info.purpose == "instance" else submission.as_job(name, settings)
    if info.has_idempotency_key:
        tables = (field.encode() + table for field, table in files.items())
        identity = fingerprint(submission.options.model_dump(exclude_defaults=True), data, *tables)
    return ParsedRequest(given, wait, identity, packed, table=None if info.purpose == "job" else submission.view())


def is_plain(body: bytes, info: RequestInfo) -> bool:
    """Whether reading it costs no more than its size suggests: nothing is unpacked, and no table is made."""
    if info.boundary is not None or info.purpose == "batch" or info.query.keys() & Reading.model_fields:
        return False
    with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
        fields = _FIELDS.decode(body or b"{}")
        options = msgspec.json.decode(fields.get("options", b"{}"), type=dict)
        return fields.keys() <= InstanceDocument.model_fields.keys() and not options.keys() & Reading.model_fields
    return False


def fingerprint(options: dict[str, Any], *files: bytes) -> str:
    digest = hashlib.sha256(json.dumps(options, sort_keys=True).encode())
    for file in files:
        digest.update(file)
    return digest.hexdigest()


def _without_wait(given: dict[str, Any]) -> tuple[dict[str, Any], float]:
    options = dict(given)
    return options, validated(WaitQuery, {"wait": options.pop("wait", 0)}).wait


def _parse_changes(data: bytes, outer: dict[str, Any], settings: Settings) -> ParsedRequest | None:
    """None unless the request is on a kept instance."""
    is_named = bool(outer.get("instance"))
    if data.startswith(b"\x1f\x8b") and (is_named or len(data) <= MIB):  # No large file is unpacked on the off chance.
        data = unpack(data, settings)
    if is_named and not data.strip():
        data = b"{}"
    if not (_OBJECT.match(data) and (is_named or _names_an_instance(data))):
        return None

    text = to_utf8(data, None)[0]
    document = parse_json(text, settings)
    given, wait = _without_wait(_options_in(document) | outer)
    if not given.get("instance"):
        return None
    changes = _changes_in(document, text)
    return ParsedRequest(given, wait, fingerprint(given, changes), changes=changes)


def _names_an_instance(data: bytes) -> bool:
    """Whether its `options` may, found without parsing the sets of a large document."""
    if b'"instance"' not in data:
        return False
    with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
        return b'"instance"' in bytes(_FIELDS.decode(data).get("options", b""))
    return bool(_INSTANCE_OPTION.search(data))  # Such as with a NaN, which deserves its own message.


def _options_in(document: Any) -> dict[str, Any]:
    options = document.get("options") if isinstance(document, dict) else None
    if not isinstance(options, dict | None):
        raise Invalid('The field "options" must be an object.')
    return options or {}


def _changes_in(document: Any, text: bytes) -> bytes:
    _check_fields(document, InstanceDocument.model_fields, '{"universe": ["a", "b"]}')
    return text if document.keys() - {"options"} else b""


def _check_fields(document: Any, fields: dict[str, Any], example: str) -> None:
    if not isinstance(document, dict):
        raise Invalid(f"The JSON must be an object, as in {example}.")
    for field in document.keys() - fields.keys():
        hint = suggestion(field, fields) or ' Options go inside "options".'
        raise Invalid(f"The JSON has the unknown field {quote(field)}; its fields are {', '.join(fields)}.{hint}")


class _WithRepeatedKeys(dict[str, Any]):
    """It is written as it came, so that the fault is found in its own question."""

    pairs: Any

    def items(self) -> Any:
        return self.pairs


def _keeping_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(mapping := dict(pairs)) == len(pairs):
        return mapping
    faulty = _WithRepeatedKeys(mapping)
    faulty.pairs = pairs
    return faulty


def _parse_batch(data: bytes, outer: dict[str, Any], settings: Settings) -> ParsedRequest:
    text = to_utf8(unpack(data, settings), None)[0]
    try:
        document = json.loads(text, object_pairs_hook=_keeping_repeated_keys)
    except (ValueError, RecursionError):
        document = parse_json(text, settings)  # It says what is wrong, and where.
    example = '{"questions": [{"sets": [[1, 2], [2, 3]]}]}'
    _check_fields(document, BatchDocument.model_fields, example)
    if not isinstance(questions := document.get("questions"), list):
        raise Invalid(f'The field "questions" must be an array, as in {example}.')
    if len(questions) > settings.max_batch_questions:
        raise TooLarge(
            f"The batch has {len(questions):,} questions, above the limit of {settings.max_batch_questions:,} "
            "(SETCOVER_MAX_BATCH_QUESTIONS)."
        )

    envelope = _keeping_repeated_keys([(key, None if key == "questions" else part) for key, part in document.items()])
    given, wait = _without_wait(_options_in(parse_json(json.dumps(envelope).encode(), settings)) | outer)
    shared = {option: value for option, value in given.items() if option not in (*BATCH_OPTIONS, "name")}
    packed = [_parse_question(question, shared, settings) for question in questions]
    return ParsedRequest(given, wait, fingerprint(given, b"batch", text), questions=packed)


def _parse_question(question: Any, shared: dict[str, Any], settings: Settings) -> PackedQuestion:
    name = None
    try:
        own = _options_in(question)
        if isinstance(label := own.get("name"), str):
            name = label[:LONGEST_NAME].encode(errors="replace").decode()
        for option in BATCH_OPTIONS:
            if own.get(option) is not None:
                raise Invalid(f"Option {option} is for the whole batch: give it in the batch's own `options`.")

        given, text = shared | own, json.dumps(question, separators=(",", ":")).encode()
        if (kept := given.get("instance")) is not None:
            if not (kept and isinstance(kept, str)):
                raise Invalid(f"Option instance is {quote(kept)}; it must be the id of a kept instance.")
            changes = _changes_in(parse_json(text, settings), text)
            return PackedQuestion(json.dumps(given).encode(), kept=kept, changes=changes, name=name)
        if not isinstance(question, dict | list):
            raise Invalid(f'The question is {quote(question)}; it must be an object, as in {{"sets": [[1, 2]]}}.')
        return read_submission(text, given, settings).as_question(name, settings, in_batch=True)
    except SetCoverError as error:
        return PackedQuestion.refused(name, error)
