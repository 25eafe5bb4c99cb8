"""A job's answers: one field of its record for each question. A single job has one.

An answer is stored as the letter of its outcome, for the counts, and then its JSON as clients get it.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgspec

from service.errors import NO_COVER_IN_TIME, DeadlinePassed, problem
from service.model.footprint import ERROR_BYTES
from service.model.packed_input import CHUNK_QUESTIONS, PackedQuestion, Shared, Source
from service.runtime.settings import MIB
from service.schemas.problem import ProblemDetails
from service.store import records
from service.store.connection import Store, job_key
from service.store.failover import confirmed

FIELD_PREFIX = "answer:"
OPTIMAL = b"o"
UNPROVEN = b"u"
NO_ANSWER = b"n"
REFUSED = b"r"
LATE = b"l"
ERROR = b"e"
LETTERS_BY_CODE = {"infeasible": NO_ANSWER, "no_cover_found": NO_ANSWER, "deadline_passed": LATE}
SHORT_DETAIL_BYTES = ERROR_BYTES // 5  # It stands twice, and JSON may double it.
READ_BYTES = MIB  # About this much is read from the store at once.
NULL = b"null"

_TOO_LATE = DeadlinePassed(NO_COVER_IN_TIME).problem.model_dump_json().encode()


class _Parts(msgspec.Struct):
    result: msgspec.Raw


_PARTS = msgspec.json.Decoder(_Parts)


def field_of(index: int) -> str:
    return f"{FIELD_PREFIX}{index}"


def are_among(fields: Iterable[str]) -> bool:
    return any(name.startswith(FIELD_PREFIX) for name in fields)


def letter_of_error(error: ProblemDetails) -> bytes:
    return LETTERS_BY_CODE.get(error.code, ERROR if error.status >= 500 else REFUSED)


def error_json(error: ProblemDetails) -> bytes:
    """Encode an error, cut to the bytes that every question reserves for one."""
    if len(error.model_dump_json(exclude={"shortfalls"}).encode()) > ERROR_BYTES - SHORT_DETAIL_BYTES // 2:
        detail = error.detail.encode()[:SHORT_DETAIL_BYTES].decode(errors="ignore") + "…"
        error = problem(error.status, detail, type=error.type, code=error.code, shortfalls=error.shortfalls)
    return error.model_dump_json().encode()


def answer_json(question: PackedQuestion, source: Source | None, result: bytes = NULL, error: bytes = NULL) -> bytes:
    """Join an answer from parts that are JSON already."""
    version = question.instance_version
    doubts = question.doubts
    if source and source.version:
        version = source.version.number
        doubts = source.doubts
    head = msgspec.json.encode({"name": question.name, "instance_version": version})[:-1]
    return b"".join([head, b',"doubts":', doubts, b',"error":', error, b',"result":', result, b"}"])


def result_of(record: records.Record) -> bytes:
    """Return a single job's result, or its best so far, as JSON."""
    stored = record[field_of(0)]
    if stored and stored[:1] in (OPTIMAL, UNPROVEN):
        result = bytes(_PARTS.decode(memoryview(stored)[1:]).result)
    else:
        result = record["progress"] or NULL
    return records.with_stop_reason(result, record)


def answer_of_single(record: records.Record) -> bytes:
    if record["status"] in (b"queued", b"running"):
        return NULL
    question = PackedQuestion(
        name=record["name"] and record["name"].decode(),
        instance_version=record["instance_version"] and int(record["instance_version"]),
        doubts=msgspec.json.encode(msgspec.json.decode(record["summary"])["doubts"]),
    )
    return answer_json(question, None, result_of(record), record["error"] or NULL)


class Piece(NamedTuple):
    """Some of a batch's answers."""

    json: bytes  # With commas between them.
    answered: int
    failed: int


def read_pieces(store: Store, job_id: str, record: records.Record, wanted: range) -> Iterator[Piece]:
    """Read these answers of a batch, in pieces that are bounded whatever its size."""
    usual_bytes = int(record["answer_bytes"] or 0) // max(1, int(record["reached"] or 0)) + len(_TOO_LATE)
    step = max(1, READ_BYTES // usual_bytes)
    for first in range(wanted.start, wanted.stop, step):
        indexes = range(first, min(first + step, wanted.stop))
        with confirmed(store):
            status, *stored = store.redis.hmget(job_key(job_id), ["status", *map(field_of, indexes)])
            if status is None:
                raise records.unknown_job(job_id)
            if record["overdue"] and None in stored:
                stored = _with_late_answers(store, job_id, indexes, stored)
        letters = [answer[:1] for answer in stored if answer]
        answered = letters.count(OPTIMAL) + letters.count(UNPROVEN)
        text = b",".join(memoryview(answer)[1:] if answer else NULL for answer in stored)
        yield Piece(text, answered, len(letters) - answered)


def _with_late_answers(store: Store, job_id: str, indexes: range, stored: list[bytes | None]) -> list[bytes]:
    """Fill in the answers to the questions that were left when the deadline passed without a worker."""
    chunks = range(indexes[0] // CHUNK_QUESTIONS, indexes[-1] // CHUNK_QUESTIONS + 1)
    shared, *packed = store.redis.hmget(job_key(job_id), ["shared", *map(records.chunk_field, chunks)])
    if None in packed:
        raise records.unknown_job(job_id)
    sources = (records.SHARED.decode(shared) if shared else Shared()).sources
    questions = [question for chunk in packed for question in records.QUESTIONS.decode(chunk)]
    filled = []
    for answer, question in zip(stored, questions[indexes[0] % CHUNK_QUESTIONS :], strict=False):
        source = sources.get(question.kept)
        error = question.error or (source and source.error) or _TOO_LATE
        filled.append(answer or LATE + answer_json(question, source, error=error))
    return filled
