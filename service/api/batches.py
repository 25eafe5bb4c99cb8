"""Split a batch into its questions. Those on kept instances stay text: the worker that answers one parses it."""

import json
from typing import Any

import msgspec

from service.api.requests import ParsedRequest, RequestInfo, fingerprinted, without_wait
from service.errors import Invalid, SetCoverError, TooLarge, quote
from service.formats.json_patch import check_fields, options_in, parse_patch
from service.formats.json_sets import LARGE_BYTES
from service.formats.json_text import parse_json
from service.model import ask_only
from service.model.footprint import ERROR_BYTES
from service.model.given import Given
from service.model.packed_input import PackedQuestion, PackedQuestions
from service.model.patch import RULE_OPTIONS
from service.runtime.settings import Settings
from service.schemas.options import BATCH_OPTIONS, LONGEST_NAME
from service.schemas.requests import BatchDocument
from service.submission import read_submission

EXAMPLE = '{"questions": [{"sets": [[1, 2], [2, 3]]}]}'
RESERVED_PER_BYTE = 4  # An answer on a kept instance reserves this much for each byte of its question, beyond an error.


class _Batch(msgspec.Struct, forbid_unknown_fields=True):
    questions: list[msgspec.Raw]
    options: msgspec.Raw = msgspec.Raw(b"null")


class _Question(msgspec.Struct):
    options: msgspec.Raw = msgspec.Raw(b"{}")


_BATCH = msgspec.json.Decoder(_Batch)
_QUESTION = msgspec.json.Decoder(_Question)
_OPTIONS = msgspec.json.Decoder(dict[str, Any])


def parse_batch(text: bytes, outer: Given, info: RequestInfo, settings: Settings) -> ParsedRequest:
    questions, options = _split(text, settings)
    if len(questions) > settings.max_batch_questions:
        raise TooLarge(
            f"The batch has {len(questions):,} questions, above the limit of {settings.max_batch_questions:,} "
            "(SETCOVER_MAX_BATCH_QUESTIONS)."
        )
    given, wait = without_wait(Given.of(options).under(outer))
    shared = given.for_each_question()
    packed = [_parse_question(question, shared, info, settings) for question in questions]
    write = fingerprinted(info, given.values, b"batch", text)
    return ParsedRequest(given, wait, write, questions=PackedQuestions.of(packed))


def _split(text: bytes, settings: Settings) -> tuple[list[bytes], dict[str, Any]]:
    """Return the text of each question, and the batch's options."""
    try:
        batch = _BATCH.decode(text)
    except (msgspec.MsgspecError, RecursionError, UnicodeError):
        return _split_faulty(text, settings)
    questions = list(map(bytes, batch.questions))
    # msgspec keeps the last of two equal keys. What it has dropped shows in the count of quotation marks.
    keys = 1 if bytes(batch.options) == b"null" else 2
    inner_marks = sum(part.count(b'"') for part in (*questions, bytes(batch.options)))
    if text.count(b'"') != inner_marks + 2 * keys:
        return _split_faulty(text, settings)
    return questions, options_in({"options": parse_json(bytes(batch.options), settings)})


def _split_faulty(text: bytes, settings: Settings) -> tuple[list[bytes], dict[str, Any]]:
    """Split a batch that has a fault. One within a question, such as a NaN, costs the other questions nothing."""
    try:
        document = json.loads(text, object_pairs_hook=_keeping_repeated_keys)
    except (ValueError, RecursionError):
        document = parse_json(text, settings)  # It says what is wrong, and where.
    check_fields(document, BatchDocument.model_fields, EXAMPLE)
    questions = document.get("questions")
    if not isinstance(questions, list):
        raise Invalid(f'The field "questions" must be an array, as in {EXAMPLE}.')
    envelope = _keeping_repeated_keys([(key, None if key == "questions" else part) for key, part in document.items()])
    options = options_in(parse_json(json.dumps(envelope).encode(), settings))
    return [json.dumps(question).encode() for question in questions], options


class _WithRepeatedKeys(dict[str, Any]):
    """It is written as it came, so that the fault is found in its own question."""

    pairs: Any

    def items(self) -> Any:
        return self.pairs


def _keeping_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) == len(pairs):
        return mapping
    faulty = _WithRepeatedKeys(mapping)
    faulty.pairs = pairs
    return faulty


def _parse_question(text: bytes, shared: Given, info: RequestInfo, settings: Settings) -> PackedQuestion:
    name = None
    try:
        own_text, own = _own_options(text, settings)
        if isinstance(own.get("name"), str):
            name = own["name"][:LONGEST_NAME]
        for option in BATCH_OPTIONS:
            if own.get(option) is not None:
                raise Invalid(f"Option {option} is for the whole batch: give it in the batch's own `options`.")
        kept = own.get("instance", shared.values.get("instance"))
        if kept is not None:
            return _on_kept_instance(text, own_text, kept, name, settings)
        if info.caller.is_ask_only:
            ask_only.refuse("send an instance of its own: name one with the option instance")
        given = {name: value for name, value in shared.values.items() if name in RULE_OPTIONS or name not in own}
        return read_submission(text, given, settings).as_question(name, settings, in_batch=True)
    except SetCoverError as error:
        return PackedQuestion.refused(name, error)


def _own_options(text: bytes, settings: Settings) -> tuple[bytes, dict[str, Any]]:
    """Return a question's options as text and as values, if possible without parsing the rest."""
    try:
        own_text = bytes(_QUESTION.decode(text).options)
        return own_text, _OPTIONS.decode(own_text)
    except (msgspec.MsgspecError, RecursionError, UnicodeError):
        question = parse_json(text, settings)
    if not isinstance(question, dict | list):
        raise Invalid(f'The question is {quote(question)}; it must be an object, as in {{"sets": [[1, 2]]}}.')
    own = options_in(question) if isinstance(question, dict) else {}
    return json.dumps(own).encode(), own


def _on_kept_instance(text: bytes, options: bytes, kept: Any, name: str | None, settings: Settings) -> PackedQuestion:
    if not (kept and isinstance(kept, str)):
        raise Invalid(f"Option instance is {quote(kept)}; it must be the id or the name of a kept instance.")
    if len(text) > LARGE_BYTES:
        parse_patch(text, settings)  # Here, within the limits of an upload, before a worker has to.
    reserved_bytes = ERROR_BYTES + RESERVED_PER_BYTE * len(text)
    return PackedQuestion(options, kept=kept, changes=text, name=name, reserved_bytes=reserved_bytes)
