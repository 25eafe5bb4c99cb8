"""A job's hash in the store, read back as what clients see."""

import json
from datetime import UTC, datetime
from typing import Any

from service.model.instance import Instance
from service.schemas.job import Job, JobSummary, Result, ResultSummary

FORMAT_VERSION = 1
SUMMARY_FIELDS = (
    *("version", "owner", "status", "attempts", "created_at", "started_at", "finished_at", "expires_at"),
    *("summary", "options", "parse_ms", "solve_ms", "error", "result"),
)
JOB_FIELDS = (*SUMMARY_FIELDS, "cover")
LONG_PARTS = Result.model_fields.keys() - ResultSummary.model_fields.keys()

Record = dict[str, Any]


def result_fields(result: Result, chosen: Instance) -> Record:
    """The long parts stand apart, so that listing jobs does not load covers."""
    return {
        "result": result.model_dump_json(exclude=LONG_PARTS),
        "cover": result.model_dump_json(include=LONG_PARTS),
        "chosen": chosen.to_bytes(),
    }


def check_version(record: Record) -> None:
    if int(record["version"]) != FORMAT_VERSION:
        raise ValueError(f"the job was stored in format version {int(record['version'])}, by a later release")


def read_result(record: Record) -> Record | None:
    if not record["result"]:
        return None
    result: Record = json.loads(record["result"]) | json.loads(record.get("cover") or "{}")
    if record["status"] == b"cancelled":
        result["stop_reason"] = "cancelled"
    return result


def to_job(job_id: str, record: Record) -> Job:
    return Job.model_validate(_document(job_id, record))


def to_summary(job_id: str, record: Record) -> JobSummary:
    return JobSummary.model_validate(_document(job_id, record))


def _document(job_id: str, record: Record) -> Record:
    check_version(record)
    times = {name: float(record[name]) if record[name] else None for name in SUMMARY_FIELDS if name.endswith("_at")}
    parse_ms = float(record["parse_ms"])

    def since_creation(name: str, extra: float = 0) -> float | None:
        return round(float(record[name]) - float(record["created_at"]) + extra, 3) if record[name] else None

    return {
        "id": job_id,
        "status": record["status"].decode(),
        **{name: ms and datetime.fromtimestamp(ms / 1000, UTC) for name, ms in times.items()},
        "attempts": int(record["attempts"]),
        "instance": json.loads(record["summary"]),
        "options": json.loads(record["options"]),
        "timings": {
            "parse_ms": parse_ms,
            "queue_ms": since_creation("started_at"),
            "solve_ms": record["solve_ms"] and float(record["solve_ms"]),
            "total_ms": since_creation("finished_at", parse_ms),
        },
        "result": read_result(record),
        "error": record["error"] and json.loads(record["error"]),
    }
