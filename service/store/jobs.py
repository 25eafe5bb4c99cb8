"""Jobs as clients use them. Every call names the owner, who sees no one else's."""

import uuid
from collections.abc import Iterator
from typing import Literal, NamedTuple

import msgspec
import redis

from service.errors import Conflict, NotFound
from service.model.outcome import Outcome
from service.model.packed_input import PackedJob
from service.model.stored_form import from_bytes
from service.runtime.tracing import current_trace
from service.schemas.job import JobList
from service.schemas.result import Result
from service.store import answers, records, upgrade
from service.store.connection import ASK_FIRST_BYTES, Stale, Store, StoreError, flatten, job_key
from service.store.failover import confirm, confirmed
from service.store.idempotency import KEY_SECONDS, Idempotency, reused_key
from service.store.refusals import refusal

RESULT_FIELDS = (*records.SUMMARY_FIELDS, answers.field_of(0), "progress")


class JobJson(NamedTuple):
    status: str
    body: bytes | Iterator[bytes]  # That of a large batch comes piece by piece.


class Jobs:
    def __init__(self, store: Store, owner: str) -> None:
        self.store = store
        self.owner = owner
        self._most_queued = store.settings.max_queue_length
        self._most_bytes = int(store.settings.max_store_bytes)

    def check_capacity(self, wanted: int = 0) -> None:
        cause = self.store.change("check_capacity", "", self.owner, self._most_queued, self._most_bytes, wanted)
        if cause:
            raise refusal(cause)

    def submit(self, job: PackedJob, idempotency: Idempotency) -> tuple[str, bool]:
        """Store a job. Return its id, and whether an earlier request with this idempotency key made it."""
        failovers = self.store.failovers
        outcome, job_id = self._write(job, idempotency)
        if outcome == b"stale":
            raise Stale
        if outcome not in (b"accepted", b"repeated", b"conflict"):
            raise refusal(outcome)
        try:
            confirm(self.store, failovers)
        except StoreError:
            if outcome == b"accepted" and not idempotency.key:  # Nobody will learn its id.
                self.store.change("stop", job_id, "delete", self.owner, "", "", 0)
            raise
        if outcome == b"conflict":
            raise _made_another_job(job_id)
        return job_id, outcome == b"repeated"

    def made_by(self, idempotency: Idempotency) -> str | None:
        """Return the job that an earlier request with this idempotency key made, if it was the same request."""
        outcome, job_id = self._earlier(idempotency) or (b"", "")
        return job_id if outcome == b"repeated" else None

    def get(self, job_id: str) -> JobJson:
        record = self._read(job_id, RESULT_FIELDS)
        document = records.job_document(job_id, record)
        if not record["batch"]:
            document |= {"batch": None, "answers": None, "result": msgspec.Raw(answers.result_of(record))}
            return JobJson(document["status"], msgspec.json.encode(document) + b"\n")
        return JobJson(document["status"], _whole_if_small(self._batch_json(job_id, record, document), record))

    def answers(self, job_id: str, offset: int, limit: int) -> bytes | Iterator[bytes]:
        """Return a page of answers as JSON."""
        record = self._read(job_id, RESULT_FIELDS)
        total = int(record["batch"] or 1)
        wanted = range(offset, min(offset + limit, total))

        def write() -> Iterator[bytes]:
            yield b'{"total":%d,"answers":[' % total
            if record["batch"]:
                for number, piece in enumerate(answers.read_pieces(self.store, job_id, record, wanted)):
                    yield b"," * bool(number) + piece.json
            elif wanted:
                yield answers.answer_of_single(record)
            yield b"]}\n"

        return _whole_if_small(write(), record)

    def is_open(self, job_id: str) -> bool:
        """Only for waiting: unlike all else here, it is not confirmed."""
        owner, status = self.store.redis.hmget(job_key(job_id), "owner", "status")
        return owner == self.owner.encode() and status in (b"queued", b"running")

    def outcome(self, job_id: str) -> Outcome:
        """Return a single job's best cover so far."""
        record = self._read(job_id, (*RESULT_FIELDS, "chosen", "others"))
        if record["batch"]:
            raise NotFound(f"Job {job_id} has no cover: it is a batch, whose covers are in its `answers`.")
        outcome = to_outcome(record)
        if not outcome:
            raise NotFound(f"Job {job_id} has no cover: it is {record['status'].decode()}.")
        return outcome

    def page(self, status: str | None, limit: int, cursor: str | None) -> JobList:
        index = f"setcover:jobs:{self.owner}"
        if status:
            index += f":{status}"
        with confirmed(self.store):
            found, following = self.store.page(index, job_key(""), records.SUMMARY_FIELDS, limit, cursor)
        for job_id in [job_id for job_id, record in found.items() if not record["status"]]:
            self.store.change("forget", job_id, self.owner)
        jobs = [records.to_summary(job_id, record) for job_id, record in found.items() if record["status"]]
        return JobList(jobs=[job for job in jobs if status in (None, job.status)], next=following)

    def stop(self, action: Literal["cancel", "delete"], job_id: str, idempotency: Idempotency) -> bool:
        """Cancel or delete a job. Return whether an earlier request with this idempotency key did."""
        key = (idempotency.write_key(self.owner), idempotency.short_fingerprint, KEY_SECONDS)
        with confirmed(self.store):
            outcome = self.store.change("stop", job_id, action, self.owner, *key)
            if outcome == b"unknown":
                raise records.unknown_job(job_id)
            if outcome == b"conflict":
                raise reused_key()
        return bool(outcome == b"repeated")

    def _write(self, job: PackedJob, idempotency: Idempotency) -> tuple[bytes, str]:
        """Return the script's word for what happened, and the job's id."""
        fields = self._fields(job)
        held = sum(len(value) for value in fields.values() if isinstance(value, bytes | str))
        reserved = job.questions.reserved_bytes
        if held > ASK_FIRST_BYTES and not self._earlier(idempotency):
            self.check_capacity(held + reserved)
        sources = job.shared.sources.values() if job.shared else ()
        request = {
            "owner": self.owner,
            "key": idempotency.job_key(self.owner),
            "fingerprint": idempotency.fingerprint,
            "most_queued": self._most_queued,
            "most_bytes": self._most_bytes,
            "bytes": held,
            "reserved": reserved,
            "versions": [source.version for source in sources if source.version],
            "instances": job.instance_keys,
        }
        try:
            outcome, job_id = self.store.change(
                "submit", uuid.uuid4().hex, msgspec.json.encode(request), *flatten(fields)
            )
        except redis.OutOfMemoryError:
            return self._earlier(idempotency) or (b"memory", "")
        return outcome, job_id.decode()

    def _earlier(self, idempotency: Idempotency) -> tuple[bytes, str] | None:
        """Return what the script would say of a key that has made a job."""
        if not idempotency.key:
            return None
        job_id = self.store.redis.get(idempotency.job_key(self.owner)) or b""
        fingerprint = self.store.redis.hget(job_key(job_id.decode()), "fingerprint")
        if not fingerprint:
            return None
        outcome = b"repeated" if fingerprint.decode() == idempotency.fingerprint else b"conflict"
        return outcome, job_id.decode()

    def _fields(self, job: PackedJob) -> records.Record:
        options = job.options
        trace = current_trace.get()
        optional: records.Record = {
            "name": job.name,
            "webhook": options.webhook,
            "deadline_ms": options.deadline and 1000 * options.deadline,
            "small": int(job.is_small),
            "request_id": trace.request_id,
            "traceparent": trace.traceparent,
            "batch": job.is_batch and str(job.questions.total),
            "has_changes": int(job.has_changes),
            "instance_version": job.instance_version,
        }
        return {
            "version": records.FORMAT_VERSION,
            "options": options.as_json(),
            "summary": job.summary.model_dump_json(),
            "parse_ms": job.parse_ms,
            "ttl": options.ttl or self.store.settings.result_ttl,
            **records.question_fields(job.questions, job.shared),
            **{name: value for name, value in optional.items() if value},
        }

    def _batch_json(self, job_id: str, record: records.Record, document: records.Record) -> Iterator[bytes]:
        """The counts come last, so that they are those of the answers that were sent."""
        yield msgspec.json.encode(document)[:-1] + b',"result":null,"answers":['
        counts = {"questions": int(record["batch"]), "answered": 0, "failed": 0}
        for number, piece in enumerate(answers.read_pieces(self.store, job_id, record, range(counts["questions"]))):
            yield b"," * bool(number) + piece.json
            counts["answered"] += piece.answered
            counts["failed"] += piece.failed
        yield b'],"batch":' + msgspec.json.encode(counts) + b"}\n"

    def _read(self, job_id: str, fields: tuple[str, ...]) -> records.Record:
        with confirmed(self.store):
            record = self.store.read(job_key(job_id), fields)
            if record["owner"] != self.owner.encode():
                raise records.unknown_job(job_id)
        if upgrade.is_outdated(record):
            upgrade.job(self.store, job_id)
            return self._read(job_id, fields)
        return record


def to_outcome(record: records.Record) -> Outcome | None:
    result = answers.result_of(record)
    if result == answers.NULL:
        return None
    others = from_bytes(record["others"]) if record["others"] else None
    return Outcome(Result.model_validate_json(result), from_bytes(record["chosen"]), others)


def _whole_if_small(pieces: Iterator[bytes], record: records.Record) -> bytes | Iterator[bytes]:
    """A reply that is whole has a length, and a fault of the store can still become its status."""
    if int(record["answer_bytes"] or 0) <= answers.READ_BYTES:
        return b"".join(pieces)
    return pieces


def _made_another_job(job_id: str) -> Conflict:
    return Conflict(f"This Idempotency-Key already made job {job_id}, from another file or other options.")
