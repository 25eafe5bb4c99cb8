"""Jobs as workers use them. Only a job's latest attempt can write to it."""

import math
import time
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion
from service.runtime.tracing import Trace
from service.schemas.problem import ProblemDetails
from service.store import records
from service.store.connection import Store, flatten, job_key
from service.store.room import NO_ROOM_FOR_RESULT

Verdict = Literal["go on", "cancel", "gone"]
Ending = Literal["succeeded", "cancelled"]

FIELDS = ("version", "status", "options", "instance", "kept", "changes", "questions", "reached", "spent_ms")


class Assignment(NamedTuple):
    questions: list[PackedQuestion]
    is_batch: bool
    reached: int  # How many questions of a batch earlier attempts have stored an answer for.
    earlier: Outcome | None  # What an earlier attempt at a single question had found.
    spent_ms: float  # By earlier attempts.


@dataclass(frozen=True)
class Attempt:
    store: Store
    job_id: str
    number: int  # 0 in the quick lane.
    created_at: float  # In Unix seconds.
    deadline: float  # By this process's `perf_counter`; infinite without one.
    trace: Trace
    record: records.Record | None  # That of a small job comes with the claim.

    def load(self) -> Assignment | None:
        """None if the job has ended or is gone."""
        record = self.record or self.store.read(job_key(self.job_id), (*FIELDS, *records.OUTCOME_FIELDS))
        if record["status"] not in (b"queued", b"running"):
            return None
        records.check_version(record)
        spent_ms = float(record["spent_ms"] or 0)
        if record["questions"]:
            questions = records.QUESTIONS.decode(record["questions"])
            return Assignment(questions, True, int(record["reached"] or 0), None, spent_ms)
        instance, kept, changes = (record[field] or b"" for field in ("instance", "kept", "changes"))
        question = PackedQuestion(record["options"], instance, kept.decode(), changes)
        return Assignment([question], False, 0, records.to_outcome(record), spent_ms)

    def report(self, progress: Outcome | None) -> Verdict:
        """Renew the lease, and show clients the best cover so far if there is news."""
        verdict: Verdict = self._change("report", self.store.lease_ms, *_fields(progress)).decode()
        return verdict

    def add_answers(self, first: int, answers: list[bytes], failed: int, spent_ms: float) -> Verdict:
        """Like `report`, for the answers of a batch from its question number `first` on."""
        counts = (first, len(answers), failed, spent_ms)
        verdict: Verdict = self._change("add_answers", self.store.lease_ms, *counts, b",".join(answers)).decode()
        return verdict

    def finish(self, status: Ending, outcome: Outcome | None, solve_ms: float) -> bool:
        """A batch has no outcome, nor has a job that was cancelled before its first cover."""
        return bool(self._change("finish", status, solve_ms, *_fields(outcome)))

    def fail(self, error: ProblemDetails, solve_ms: float) -> bool:
        return bool(self._change("finish", "failed", solve_ms, "error", records.error_json(error)))

    def hand_back(self, progress: Outcome | None, spent_ms: float) -> None:
        """Put the job first among its owner's again. This does not count as a death."""
        self.store.issue_tickets(self._change("hand_back", spent_ms, *_fields(progress)))

    def _change(self, operation: str, *arguments: Any) -> Any:
        room = (int(self.store.settings.max_store_bytes), NO_ROOM_FOR_RESULT)
        return self.store.change(operation, self.job_id, self.number, *room, *arguments)


def claim(store: Store, ticket: str, quickly: bool = False) -> Attempt | None:
    """The job whose turn it is. None if the ticket was one too many."""
    asked = time.perf_counter()
    if not (drawn := store.change("claim_quickly" if quickly else "claim", "", ticket, store.lease_ms, *FIELDS)):
        return None
    job_id, number, ms_left, values, created_at, *trace = drawn
    deadline = math.inf if ms_left is None else asked + ms_left / 1000
    record = dict(zip(FIELDS, values, strict=True)) if values else None
    request = Trace(*((part or b"").decode() for part in trace))
    return Attempt(store, job_id.decode(), number, float(created_at) / 1000, deadline, request, record)


def _fields(outcome: Outcome | None) -> list[Any]:
    return flatten(records.outcome_fields(outcome)) if outcome else []
