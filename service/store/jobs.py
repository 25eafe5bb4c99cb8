"""Jobs as clients use them. Every call names the owner, who sees no one else's."""

import hashlib
import json
import uuid
from typing import NamedTuple

import redis

from service.errors import Busy, Conflict, NotFound, quote
from service.model.instance import Instance
from service.schemas.job import InstanceSummary, Job, JobList
from service.schemas.options import Options
from service.store import records
from service.store.connection import Store, flatten, job_key

REFUSALS = {
    b"queue": "The queue is full (SETCOVER_MAX_QUEUE_LENGTH). Try again when some jobs have ended.",
    b"memory": "The store's memory is nearly full (SETCOVER_MAX_STORE_BYTES). Try again later, or delete old jobs.",
}


class Idempotency(NamedTuple):
    key: str
    fingerprint: str  # Of the file and the options.


class Jobs:
    def __init__(self, store: Store, owner: str) -> None:
        self.store, self.owner = store, owner
        self._limits = (store.settings.max_queue_length, int(store.settings.max_store_bytes))

    def check_room(self) -> None:
        if refusal := self.store.change("room", "", *self._limits):
            raise Busy(REFUSALS[refusal])

    def submit(
        self,
        instance: Instance,
        options: Options,
        summary: InstanceSummary,
        parse_ms: float,
        idempotency: Idempotency | None,
    ) -> tuple[str, bool]:
        """Returns the job's id, and whether an earlier request made it."""
        fields = {
            "version": records.FORMAT_VERSION,
            "instance": instance.to_bytes(),
            "options": json.dumps(options.as_given()),
            "summary": summary.model_dump_json(),
            "parse_ms": parse_ms,
            "ttl": self.store.settings.result_ttl,
        } | ({"webhook": options.webhook} if options.webhook else {})
        key, fingerprint = "", ""
        if idempotency:
            digest = hashlib.sha256(idempotency.key.encode()).hexdigest()
            key, fingerprint = f"setcover:idempotency:{self.owner}:{digest}", idempotency.fingerprint
        try:
            outcome, *job_id = self.store.deliver(
                "submit", uuid.uuid4().hex, self.owner, key, fingerprint, *self._limits, *flatten(fields)
            )
        except redis.OutOfMemoryError:
            outcome = b"memory"
        if outcome in REFUSALS:
            raise Busy(REFUSALS[outcome])
        if outcome == b"conflict":
            raise Conflict(
                f"This Idempotency-Key already made job {job_id[0].decode()}, from another file or other options."
            )
        return job_id[0].decode(), outcome == b"repeated"

    def get(self, job_id: str) -> Job:
        return records.to_job(job_id, self._read(job_id, records.JOB_FIELDS))

    def status(self, job_id: str) -> str:
        return str(self._read(job_id, ("owner", "status"))["status"].decode())

    def chosen(self, job_id: str) -> Instance:
        """The sets of the best cover so far."""
        record = self._read(job_id, ("owner", "status", "chosen"))
        if not record["chosen"]:
            raise NotFound(f"Job {job_id} has no cover: it is {record['status'].decode()}.")
        return Instance.from_bytes(record["chosen"])

    def page(self, status: str | None, limit: int, cursor: str | None) -> JobList:
        index = f"setcover:jobs:{self.owner}" + (f":{status}" if status else "")
        newest = f"({cursor}" if cursor else "+inf"
        entries = self.store.redis.zrevrangebyscore(index, newest, "-inf", 0, limit + 1, withscores=True)
        ids = [job_id.decode() for job_id, _ in entries[:limit]]
        with self.store.redis.pipeline() as pipeline:
            for job_id in ids:
                pipeline.hmget(job_key(job_id), records.SUMMARY_FIELDS)
            found = [dict(zip(records.SUMMARY_FIELDS, values, strict=True)) for values in pipeline.execute()]
        jobs = [
            records.to_summary(job_id, record) for job_id, record in zip(ids, found, strict=True) if record["status"]
        ]
        following = str(int(entries[limit - 1][1])) if len(entries) > limit else None
        return JobList(jobs=[job for job in jobs if status in (None, job.status)], next=following)

    def cancel(self, job_id: str) -> None:
        if not self.store.change("cancel", job_id, self.owner):
            raise _unknown(job_id)

    def delete(self, job_id: str) -> None:
        if not self.store.change("delete", job_id, self.owner):
            raise _unknown(job_id)

    def _read(self, job_id: str, fields: tuple[str, ...]) -> records.Record:
        record = self.store.read(job_id, fields)
        if record["owner"] != self.owner.encode():
            raise _unknown(job_id)
        return record


def _unknown(job_id: str) -> NotFound:
    return NotFound(f"There is no job {quote(job_id)}. It may have expired or been deleted.")
