"""Jobs as workers use them. Only a job's latest attempt can write to it."""

import math
import time
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion, Shared
from service.runtime.tracing import Trace
from service.store import answers, records, upgrade
from service.store.connection import ASK_FIRST_BYTES, Store, flatten, job_key
from service.store.jobs import to_outcome

Ending = Literal["succeeded", "failed", "cancelled"]
# What follows a write. The quick lane's "pause" puts the job at the back of that lane.
Step = Literal["go on", "hand back", "pause"] | Ending
Verdict = Literal["go on", "others wait", "cancel", "store full", "gone", "ended"]

FIRST_CHUNK = records.chunk_field(0)
FIELDS = ("version", "status", "batch", "shared", FIRST_CHUNK, "reached", "tried", "spent_ms", "result")
PROGRESS_FIELDS = ("status", "overdue", answers.field_of(0), "progress", "chosen", "others")


class Assignment(NamedTuple):
    total: int  # Of its questions.
    is_batch: bool
    shared: Shared
    first_chunk: list[PackedQuestion]
    answered: set[int]  # By earlier attempts,
    tried: int  # which have given this many questions the search for small ones,
    earlier: Outcome | None  # and had found this for a single question,
    spent_ms: float  # in this time.


@dataclass(frozen=True)
class Attempt:
    store: Store
    job_id: str
    number: int  # 0 in the quick lane, whose tries do not count.
    is_quick: bool
    created_at: float  # In Unix seconds.
    deadline: float  # By this process's `perf_counter`; infinite without one.
    trace: Trace
    record: records.Record | None  # That of a small job comes with the claim.

    def load(self) -> Assignment | None:
        """Return the job's work, or None if it has ended or is gone."""
        key = job_key(self.job_id)
        record = self.record or self.store.read(key, FIELDS)
        if upgrade.is_outdated(record):
            upgrade.job(self.store, self.job_id)
            record = self.store.read(key, FIELDS)
        if record["status"] not in (b"queued", b"running"):
            return None
        records.check_version(record)
        answered = set()
        if record["reached"]:
            prefix = answers.FIELD_PREFIX.encode()
            answered = {
                int(name.removeprefix(prefix)) for name in self.store.redis.hkeys(key) if name.startswith(prefix)
            }
        return Assignment(
            total=int(record["batch"] or 1),
            is_batch=record["batch"] is not None,
            shared=records.SHARED.decode(record["shared"]) if record["shared"] else Shared(),
            first_chunk=records.QUESTIONS.decode(record[FIRST_CHUNK]) if record[FIRST_CHUNK] else [],
            answered=answered,
            tried=int(record["tried"] or 0),
            earlier=record["result"] and to_outcome(self.store.read(key, PROGRESS_FIELDS)),
            spent_ms=float(record["spent_ms"] or 0),
        )

    def load_chunk(self, number: int) -> list[PackedQuestion]:
        """Return some of the questions, or none if the job has ended or is gone."""
        chunk = self.store.redis.hget(job_key(self.job_id), records.chunk_field(number))
        return records.QUESTIONS.decode(chunk) if chunk else []

    def write(self, step: Step, solve_ms: float = 0, fields: dict[str, Any] | None = None) -> Verdict:
        """Write these fields, and take the step. Going on renews the lease."""
        fields = fields or {}
        wanted = sum(len(value) for value in fields.values() if isinstance(value, bytes))
        if step == "failed":  # A job can always say why it failed.
            wanted = 0
        # Progress leaves as much free as it takes, or a job that then fails would leave the store full.
        spare = 0 if answers.are_among(fields) else wanted
        request = (int(self.store.settings.max_store_bytes), wanted, spare)
        if wanted > ASK_FIRST_BYTES:
            verdict = self._change("reserve", *request)
            if verdict != "go on":
                return verdict
        return self._change("write", *request, self.store.lease_ms, step, solve_ms, *flatten(fields))

    def _change(self, operation: str, *arguments: Any) -> Verdict:
        verdict: Verdict = self.store.change(operation, self.job_id, self.number, *arguments).decode()
        return verdict


def claim_arguments(store: Store, quickly: bool) -> tuple[Any, ...]:
    """Return what the script needs to give out the job whose turn it is."""
    return "claim_quickly" if quickly else "claim", "", store.lease_ms, *FIELDS


def claim(store: Store, quickly: bool = False, drawn: list[Any] | None = None) -> Attempt | None:
    """Take the job whose turn it is, unless the script's reply is `drawn` already. Return None if none waits."""
    drawn = drawn or store.change(*claim_arguments(store, quickly))
    if not drawn:
        return None
    job_id, number, ms_left, values, created_at, *trace = drawn
    deadline = math.inf if ms_left is None else time.perf_counter() + ms_left / 1000
    record = dict(zip(FIELDS, values, strict=True)) if values else None
    request = Trace(*((part or b"").decode() for part in trace))
    return Attempt(store, job_id.decode(), number, quickly, float(created_at) / 1000, deadline, request, record)
