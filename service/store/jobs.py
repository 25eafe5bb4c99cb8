"""Jobs as clients use them. Every call names the owner, who sees no one else's."""

import hashlib
import uuid

import msgspec
import redis

from service.errors import Conflict, NotFound, quote
from service.model.outcome import Outcome
from service.model.packed_input import PackedJob, checked_value
from service.runtime.tracing import current_trace
from service.schemas.job import JobList
from service.store import records
from service.store.catalogues import unknown_instance
from service.store.connection import Store, StoreError, flatten, job_key
from service.store.failover import confirm, confirmed
from service.store.room import refusal

ASKS_FIRST = 1 << 20  # Bytes. A larger instance could itself fill the store while it is being sent.
QUICK_ENTRIES = 1_000_000  # Loading more than this takes a quick try's whole time.
QUICK_QUESTIONS = 10  # Longer batches would fill the quick lane, so only a deadline gets them in.


class Jobs:
    def __init__(self, store: Store, owner: str) -> None:
        self.store, self.owner = store, owner
        self._limits = (store.settings.max_queue_length, int(store.settings.max_store_bytes))

    def check_room(self, wanted: int = 0) -> None:
        if cause := self.store.change("room", "", self.owner, *self._limits, wanted):
            raise refusal(cause)

    def submit(self, job: PackedJob, key: str | None, fingerprint: str) -> tuple[str, bool]:
        """Returns the job's id, and whether an earlier request with this idempotency key made it."""
        failovers = self.store.failovers
        outcome, subject = self._write(job, self._idempotency_key(key) if key else "", fingerprint)
        if outcome not in (b"accepted", b"repeated", b"conflict", b"unknown"):
            raise refusal(outcome)
        try:
            confirm(self.store, failovers)
        except StoreError:
            if outcome == b"accepted" and not key:  # Nobody will learn its id.
                self.store.change("delete", subject, self.owner)
            raise

        if outcome == b"conflict":
            raise Conflict(f"This Idempotency-Key already made job {subject}, from another file or other options.")
        if outcome == b"unknown":
            raise unknown_instance(subject)
        return subject, outcome == b"repeated"

    def _write(self, job: PackedJob, key: str, fingerprint: str) -> tuple[bytes, str]:
        """Returns the script's word for what happened, and the id of the job, or of an unknown instance."""
        fields = self._fields(job)
        held = sum(len(value) for value in fields.values() if isinstance(value, bytes | str))
        reserved = sum(question.room + len(records.answer_json(question.name)) for question in job.questions)
        if held > ASKS_FIRST and not self._earlier(key, fingerprint):
            self.check_room(held + reserved)

        instances = " ".join({question.kept for question in job.questions} - {""})
        arguments = (self.owner, key, fingerprint, instances, *self._limits, held, reserved, *flatten(fields))
        try:
            outcome, subject, shortages = self.store.change_with_ticket("submit", uuid.uuid4().hex, *arguments)
        except redis.ResponseError as error:
            if not (isinstance(error, redis.OutOfMemoryError) or "OOM " in str(error)):  # The latter from EXEC.
                raise
            return self._earlier(key, fingerprint) or (b"memory", "")
        self.store.issue_tickets(shortages)
        return outcome, subject.decode()

    def made_by(self, key: str, fingerprint: str) -> str | None:
        """The job that an earlier request with this idempotency key made, if it was the same request."""
        outcome, job_id = self._earlier(self._idempotency_key(key), fingerprint) or (b"", "")
        return job_id if outcome == b"repeated" else None

    def _earlier(self, key: str, fingerprint: str) -> tuple[bytes, str] | None:
        """What the script would say of a key that has made a job."""
        job_id = key and self.store.redis.get(key)
        if not (earlier := job_id and self.store.redis.hget(job_key(job_id.decode()), "fingerprint")):
            return None
        return b"repeated" if earlier.decode() == fingerprint else b"conflict", job_id.decode()

    def _fields(self, job: PackedJob) -> dict[str, object]:
        options, trace = job.options, current_trace.get()
        optional: dict[str, object] = {
            "name": job.name,
            "webhook": options.webhook,
            "deadline_ms": options.deadline and 1000 * options.deadline,
            "small": int(job.summary.entries <= QUICK_ENTRIES),
            "request_id": trace.request_id,
            "traceparent": trace.traceparent,
        }
        if job.is_batch:
            questions = checked_value(msgspec.msgpack.encode(job.questions))
            optional |= {"questions": questions, "batch": str(len(job.questions))}
            is_urgent = options.deadline is not None or len(job.questions) <= QUICK_QUESTIONS
            asks_for_all = any(each.kept and b'"universe"' not in each.changes for each in job.questions)
            entries = len(questions) // 4 + (job.summary.entries if asks_for_all else 0)
            optional["small"] = int(is_urgent and entries <= QUICK_ENTRIES)
        else:
            (question,) = job.questions
            optional |= {"instance": question.instance, "changes": question.changes}
            optional["has_changes"] = int(bool(question.changes))
        return {
            "version": records.FORMAT_VERSION,
            "options": options.as_json(),
            "summary": job.summary.model_dump_json(),
            "parse_ms": job.parse_ms,
            "ttl": options.ttl or self.store.settings.result_ttl,
            **{name: value for name, value in optional.items() if value},
        }

    def get(self, job_id: str) -> tuple[str, bytes]:
        """The job's status, and the job as JSON."""
        with confirmed(self.store):
            record = self._read(job_id, (*records.SUMMARY_FIELDS, "cover"))
            names = [f"answers:{number}" for number in range(1, int(record["pieces"] or 0) + 1)]
            if is_cut_short := record["overdue"] and record["batch"]:
                names.append("questions")
            pieces = self.store.redis.hmget(job_key(job_id), names) if names else []
            if None in pieces:
                raise _unknown(job_id)
        if is_cut_short:
            pieces[-1:] = records.overdue_answers(record, pieces[-1])
        return record["status"].decode(), records.to_job_json(job_id, record, pieces)

    def is_open(self, job_id: str) -> bool:
        """Only for waiting: unlike all else here, it is not confirmed."""
        owner, status = self.store.redis.hmget(job_key(job_id), "owner", "status")
        return owner == self.owner.encode() and status in (b"queued", b"running")

    def outcome(self, job_id: str) -> Outcome:
        """The best so far."""
        with confirmed(self.store):
            record = self._read(job_id, ("owner", "status", "batch", *records.OUTCOME_FIELDS))
        if not (outcome := records.to_outcome(record)):
            state = "a batch, whose covers are in its `answers`" if record["batch"] else record["status"].decode()
            raise NotFound(f"Job {job_id} has no cover: it is {state}.")
        return outcome

    def page(self, status: str | None, limit: int, cursor: str | None) -> JobList:
        index = f"setcover:jobs:{self.owner}" + (f":{status}" if status else "")
        with confirmed(self.store):
            found, following = self.store.page(index, job_key(""), records.SUMMARY_FIELDS, limit, cursor)
        for job_id in [job_id for job_id, record in found.items() if not record["status"]]:
            self.store.change("forget", job_id, self.owner)
        jobs = [records.to_summary(job_id, record) for job_id, record in found.items() if record["status"]]
        return JobList(jobs=[job for job in jobs if status in (None, job.status)], next=following)

    def cancel(self, job_id: str) -> None:
        self._change("cancel", job_id)

    def delete(self, job_id: str) -> None:
        self._change("delete", job_id)

    def _change(self, operation: str, job_id: str) -> None:
        with confirmed(self.store):
            if not self.store.change(operation, job_id, self.owner):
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
