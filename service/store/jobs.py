"""Jobs as clients use them. Every call names the owner, who sees no one else's."""

import hashlib
import json
import uuid
from typing import NamedTuple

import redis

from service.errors import Conflict, NotFound, quote
from service.model.outcome import Outcome
from service.model.packed_input import PackedInput
from service.schemas.job import JobList
from service.store import records
from service.store.connection import Store, StoreError, flatten, job_key
from service.store.failover import confirm
from service.store.instances import unknown_instance
from service.store.room import refusal

ASKS_FIRST = 1 << 20  # Bytes. A larger instance could itself fill the store while it is being sent.
QUICK_ENTRIES = 1_000_000  # Loading more than this takes a quick try's whole time.


class Idempotency(NamedTuple):
    key: str
    fingerprint: str  # Of the file and the options.


class Jobs:
    def __init__(self, store: Store, owner: str) -> None:
        self.store, self.owner = store, owner
        self._limits = (store.settings.max_queue_length, int(store.settings.max_store_bytes))

    def check_room(self, wanted: int = 0) -> None:
        if cause := self.store.change("room", "", self.owner, *self._limits, wanted):
            raise refusal(cause)

    def find(self, idempotency_key: str) -> tuple[str, str] | None:
        """The id and the fingerprint of the job that this key made."""
        job_id = self.store.redis.get(self._idempotency_key(idempotency_key))
        fingerprint = job_id and self.store.redis.hget(job_key(job_id.decode()), "fingerprint")
        return (job_id.decode(), fingerprint.decode()) if fingerprint else None

    def submit(self, packed: PackedInput, idempotency: Idempotency | None) -> tuple[str, bool]:
        """Returns the job's id, and whether an earlier request made it."""
        is_large = len(packed.data) > ASKS_FIRST
        if is_large and not self._earlier(idempotency):
            self.check_room(len(packed.data) + packed.result_bytes)
        outcome, job_id = self._write(packed, idempotency)

        if outcome == b"conflict":
            raise Conflict(
                f"This Idempotency-Key already made job {job_id.decode()}, from another file or other options."
            )
        if outcome == b"unknown":
            raise unknown_instance(packed.options.instance or "")
        if outcome not in (b"accepted", b"repeated"):
            raise refusal(outcome)
        self._confirm(job_id.decode(), can_be_retried=idempotency is not None)
        return job_id.decode(), outcome == b"repeated"

    def _earlier(self, idempotency: Idempotency | None) -> tuple[str, str] | None:
        return self.find(idempotency.key) if idempotency else None

    def _write(self, packed: PackedInput, idempotency: Idempotency | None) -> tuple[bytes, bytes]:
        """Returns the script's word for what happened, and the job's id."""
        identity = (self._idempotency_key(idempotency.key), idempotency.fingerprint) if idempotency else ("", "")
        room = (*self._limits, len(packed.data), packed.result_bytes)
        arguments = (self.owner, *identity, packed.options.instance or "", *room, *flatten(self._fields(packed)))
        try:
            outcome, job_id, shortages = self.store.change_with_ticket("submit", uuid.uuid4().hex, *arguments)
        except redis.ResponseError as error:
            if not (isinstance(error, redis.OutOfMemoryError) or "OOM " in str(error)):  # The latter from EXEC.
                raise
            if not (idempotency and (earlier := self._earlier(idempotency))):
                raise refusal(b"memory") from None
            earlier_id, fingerprint = earlier
            return b"repeated" if fingerprint == idempotency.fingerprint else b"conflict", earlier_id.encode()
        self.store.issue_tickets(shortages)
        return outcome, job_id

    def _fields(self, packed: PackedInput) -> dict[str, object]:
        optional = {
            "instance": packed.data,
            "name": packed.name,
            "webhook": packed.options.webhook,
            "small": int(packed.summary.entries <= QUICK_ENTRIES),
        }
        return {
            "version": records.FORMAT_VERSION,
            "options": json.dumps(packed.options.as_given()),
            "summary": packed.summary.model_dump_json(),
            "parse_ms": packed.parse_ms,
            "ttl": self.store.settings.result_ttl,
            **{name: value for name, value in optional.items() if value},
        }

    def _confirm(self, job_id: str, can_be_retried: bool) -> None:
        try:
            confirm(self.store, job_key(job_id))
        except StoreError:
            if not can_be_retried:  # Nobody will learn its id.
                self.store.change("delete", job_id, self.owner)
            raise

    def get(self, job_id: str) -> tuple[str, bytes]:
        """The job's status, and the job as JSON."""
        record = self._read(job_id, (*records.SUMMARY_FIELDS, "cover"))
        return record["status"].decode(), records.to_job_json(job_id, record)

    def status(self, job_id: str) -> str:
        return str(self._read(job_id, ("owner", "status"))["status"].decode())

    def outcome(self, job_id: str) -> Outcome:
        """The best so far."""
        record = self._read(job_id, ("owner", "status", *records.OUTCOME_FIELDS))
        if not (outcome := records.to_outcome(record)):
            raise NotFound(f"Job {job_id} has no cover: it is {record['status'].decode()}.")
        return outcome

    def page(self, status: str | None, limit: int, cursor: str | None) -> JobList:
        index = f"setcover:jobs:{self.owner}" + (f":{status}" if status else "")
        found, following = self.store.page(index, job_key(""), records.SUMMARY_FIELDS, limit, cursor)
        for job_id in [job_id for job_id, record in found.items() if not record["status"]]:
            self.store.change("forget", job_id, self.owner)
        jobs = [records.to_summary(job_id, record) for job_id, record in found.items() if record["status"]]
        return JobList(jobs=[job for job in jobs if status in (None, job.status)], next=following)

    def cancel(self, job_id: str) -> None:
        if not self.store.change("cancel", job_id, self.owner):
            raise _unknown(job_id)

    def delete(self, job_id: str) -> None:
        if not self.store.change("delete", job_id, self.owner):
            raise _unknown(job_id)

    def _idempotency_key(self, key: str) -> str:
        return f"setcover:idempotency:{self.owner}:{hashlib.sha256(key.encode()).hexdigest()}"

    def _read(self, job_id: str, fields: tuple[str, ...]) -> records.Record:
        record = self.store.read(job_key(job_id), fields)
        if record["owner"] != self.owner.encode():
            raise _unknown(job_id)
        return record


def _unknown(job_id: str) -> NotFound:
    return NotFound(f"There is no job {quote(job_id)}. It may have expired or been deleted.")
