"""A job's record in the store: its fields, and how clients see them."""

from datetime import UTC, datetime
from typing import Any, TypedDict

import msgspec

from service.errors import NotFound, quote
from service.model.packed_input import PackedQuestion, PackedQuestions, Shared
from service.schemas.job import JobSummary

FORMAT_VERSION = 5  # upgrade.py converts the earlier ones.

Record = dict[str, Any]
Field = bytes | None


class SummaryFields(TypedDict):
    """The short fields of a job, as Redis gives them. Times are in milliseconds.

    The long ones are `shared` and `questions:N` until it ends, and `answer:N`. A single job also has `progress`, its
    best result until that is final, and `chosen` and `others`, the sets that its tables are made from.
    """

    version: bytes  # Of the format.
    owner: bytes
    status: bytes
    attempts: bytes
    created_at: bytes
    started_at: Field
    finished_at: Field
    expires_at: Field
    name: Field
    summary: bytes  # JSON, as are the next three.
    options: bytes
    result: Field  # Without its lists.
    error: Field
    parse_ms: bytes
    solve_ms: Field
    has_changes: Field
    instance_version: Field
    overdue: Field  # Its deadline passed while no worker had it.
    batch: Field  # How many questions it has; none for a single one.
    reached: Field  # How many have an answer,
    failed: Field  # how many of those are errors,
    answer_bytes: Field  # and their size.


SUMMARY_FIELDS = tuple(SummaryFields.__annotations__)
TIME_FIELDS = ("created_at", "started_at", "finished_at", "expires_at")
QUESTIONS = msgspec.msgpack.Decoder(list[PackedQuestion])
SHARED = msgspec.msgpack.Decoder(Shared)


def chunk_field(number: int) -> str:
    return f"questions:{number}"


def question_fields(questions: PackedQuestions, shared: Shared | None) -> Record:
    fields: Record = {chunk_field(number): chunk for number, chunk in enumerate(questions.chunks)}
    fields["chunks"] = len(questions.chunks)
    fields["question_bytes"] = sum(map(len, questions.chunks))
    if shared:
        fields["shared"] = msgspec.msgpack.encode(shared)
    return fields


def check_version(record: Record) -> None:
    if int(record["version"]) > FORMAT_VERSION:
        raise ValueError(f"the record was stored in format version {int(record['version'])}, by a later release")


def unknown_job(job_id: str) -> NotFound:
    return NotFound(f"There is no job {quote(job_id)}. It may have expired or been deleted.")


def to_time(ms: Field) -> datetime | None:
    if ms in (None, b"inf"):
        return None
    return datetime.fromtimestamp(float(ms or 0) / 1000, UTC)


def with_stop_reason(result: bytes, record: Record) -> bytes:
    """Return the result of a job that the store ended, with the reason that no worker wrote."""
    is_cancelled = record["status"] == b"cancelled"
    if result == b"null" or not (is_cancelled or record["overdue"]):
        return result
    fields: Record = msgspec.json.decode(result, type=dict[str, msgspec.Raw])
    fields["stop_reason"] = "cancelled" if is_cancelled else "deadline"
    return msgspec.json.encode(fields)


def job_document(job_id: str, record: Record) -> Record:
    """Return a job without `result`, `batch` and `answers`. Its JSON parts are spliced in as they were stored."""
    check_version(record)
    parse_ms = float(record["parse_ms"])

    def since_creation(name: str, extra: float = 0) -> float | None:
        return record[name] and round(float(record[name]) - float(record["created_at"]) + extra, 3)

    return {
        "id": job_id,
        "name": record["name"] and record["name"].decode(),
        "status": record["status"].decode(),
        **{name: to_time(record[name]) for name in TIME_FIELDS},
        "attempts": int(record["attempts"]),
        "instance": msgspec.Raw(record["summary"]),
        "instance_version": record["instance_version"] and int(record["instance_version"]),
        "has_changes": bool(record["has_changes"]),
        "options": msgspec.Raw(record["options"]),
        "timings": {
            "parse_ms": parse_ms,
            "queue_ms": since_creation("started_at"),
            "solve_ms": record["solve_ms"] and float(record["solve_ms"]),
            "total_ms": since_creation("finished_at", parse_ms),
        },
        "error": msgspec.Raw(record["error"] or b"null"),
    }


def to_summary(job_id: str, record: Record) -> JobSummary:
    """Describe a job of any format: the model fills in what an earlier one lacks."""
    document = job_document(job_id, record)
    document["result"] = msgspec.Raw(with_stop_reason(record["result"] or b"null", record))
    if record["batch"]:
        questions = int(record["batch"])
        answered = int(record["reached"] or 0) - int(record["failed"] or 0)
        failed = questions - answered if record["overdue"] else int(record["failed"] or 0)
        document["batch"] = {"questions": questions, "answered": answered, "failed": failed}
    return JobSummary.model_validate_json(msgspec.json.encode(document))
