"""A job's hash in the store, read back as what clients see."""

import json
from datetime import UTC, datetime
from typing import Any

import msgspec

from service.errors import NO_COVER_IN_TIME, DeadlinePassed, problem
from service.model.footprint import ERROR_BYTES
from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion
from service.model.stored_form import from_bytes, to_bytes
from service.schemas.job import JobSummary
from service.schemas.problem import ProblemDetails
from service.schemas.result import Result, ResultSummary

FORMAT_VERSION = 4  # Earlier versions lack some fields, and are read as they are.
SUMMARY_FIELDS = (
    *("version", "owner", "status", "attempts", "created_at", "started_at", "finished_at", "expires_at"),
    *("summary", "options", "name", "parse_ms", "solve_ms", "error", "result"),
    *("batch", "reached", "failed", "pieces", "has_changes", "overdue"),
)
OUTCOME_FIELDS = ("result", "cover", "chosen", "others")
LONG_PARTS = Result.model_fields.keys() - ResultSummary.model_fields.keys()
NEWER_LONG_PARTS = (b'"solutions":', b'"curve":', b'"counts":', b'"positions":', b'"shortfalls":')
SHORT_DETAIL_BYTES = ERROR_BYTES // 5  # It stands twice, and JSON may double it.

QUESTIONS = msgspec.msgpack.Decoder(list[PackedQuestion])

Record = dict[str, Any]


def outcome_fields(outcome: Outcome) -> Record:
    """The long parts stand apart, so that listing jobs does not load covers."""
    return {
        "result": outcome.result.model_dump_json(exclude=LONG_PARTS),
        "cover": outcome.result.model_dump_json(include=LONG_PARTS),
        "chosen": to_bytes(outcome.chosen),
        "others": to_bytes(outcome.others) if outcome.others else b"",
    }


def error_json(error: ProblemDetails) -> str:
    """Within the room that every question has for one."""
    if len(error.model_dump_json(exclude={"shortfalls"}).encode()) > ERROR_BYTES - SHORT_DETAIL_BYTES // 2:
        detail = error.detail.encode()[:SHORT_DETAIL_BYTES].decode(errors="ignore") + "…"
        error = problem(error.status, detail, type=error.type, code=error.code, shortfalls=error.shortfalls)
    return error.model_dump_json()


def answer_json(name: str | None, result: str = "null", error: str = "null") -> bytes:
    """One of a batch's `answers`, from parts that are JSON already."""
    return f'{{"name":{json.dumps(name, ensure_ascii=False)},"result":{result},"error":{error}}}'.encode()


def overdue_answers(record: Record, questions: bytes) -> list[bytes]:
    """For the questions that were left when a batch's deadline passed without a worker."""
    too_late = DeadlinePassed(NO_COVER_IN_TIME).problem.model_dump_json()
    left = QUESTIONS.decode(questions)[int(record["reached"] or 0) :]
    return [answer_json(question.name, error=question.error.decode() or too_late) for question in left]


def check_version(record: Record) -> None:
    if int(record["version"]) > FORMAT_VERSION:
        raise ValueError(f"the job was stored in format version {int(record['version'])}, by a later release")


def to_outcome(record: Record) -> Outcome | None:
    if not record.get("result"):
        return None
    result = Result.model_validate(json.loads(record["result"]) | json.loads(record["cover"]))
    return Outcome(result, from_bytes(record["chosen"]), from_bytes(record["others"]) if record["others"] else None)


def to_job_json(job_id: str, record: Record, pieces: list[bytes]) -> bytes:
    """A whole job. Its long parts are spliced in as they were stored, so that polling takes no longer for them.

    `pieces` are those of a batch's answers.
    """
    summary, result, answers = to_summary(job_id, record), [b"null"], [b"null"]
    if summary.result:
        long_parts = record["cover"][1:]
        if int(record["version"]) < FORMAT_VERSION:
            long_parts = b"".join(key + b"null," for key in NEWER_LONG_PARTS if key not in long_parts) + long_parts
        result = [summary.result.model_dump_json()[:-1].encode(), b",", long_parts]
    if batch := summary.batch:
        answers = [b"[", b",".join(pieces + [b"null"] * (batch.questions - batch.answered - batch.failed)), b"]"]
    head = summary.model_dump_json(exclude={"result"})[:-1].encode()
    return b"".join([head, b',"result":', *result, b',"answers":', *answers, b"}"])


def to_time(ms: bytes | None) -> datetime | None:
    return datetime.fromtimestamp(float(ms) / 1000, UTC) if ms else None


def to_summary(job_id: str, record: Record) -> JobSummary:
    check_version(record)
    parse_ms, result = float(record["parse_ms"]), record["result"] and json.loads(record["result"])
    if result and record["status"] == b"cancelled":
        result["stop_reason"] = "cancelled"
    elif result and record["overdue"]:
        result["stop_reason"] = "deadline"
    reached, failed = int(record["reached"] or 0), int(record["failed"] or 0)
    if record["overdue"] and record["batch"]:
        reached, failed = int(record["batch"]), int(record["batch"]) - reached + failed

    def since_creation(name: str, extra: float = 0) -> float | None:
        return round(float(record[name]) - float(record["created_at"]) + extra, 3) if record[name] else None

    document = {
        "id": job_id,
        "name": record["name"],
        "status": record["status"].decode(),
        **{name: to_time(record[name]) for name in SUMMARY_FIELDS if name.endswith("_at")},
        "attempts": int(record["attempts"]),
        "instance": json.loads(record["summary"]),
        "options": json.loads(record["options"]),
        "timings": {
            "parse_ms": parse_ms,
            "queue_ms": since_creation("started_at"),
            "solve_ms": record["solve_ms"] and float(record["solve_ms"]),
            "total_ms": since_creation("finished_at", parse_ms),
        },
        "result": result,
        "error": record["error"] and json.loads(record["error"]),
        "batch": record["batch"] and {"questions": record["batch"], "answered": reached - failed, "failed": failed},
        "has_changes": bool(record["has_changes"]),
    }
    return JobSummary.model_validate(document)
