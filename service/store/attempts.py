"""Jobs as workers use them. Only a job's latest attempt can write to it."""

import json
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from service.model.instance import Instance
from service.model.outcome import Outcome
from service.model.stored_form import from_bytes
from service.schemas.options import Options
from service.schemas.problem import Problem
from service.store import records
from service.store.connection import Store, flatten, instance_key, job_key

Verdict = Literal["go on", "cancel", "gone"]


class Assignment(NamedTuple):
    instance: Instance
    options: Options
    earlier: Outcome | None  # What an earlier attempt had found.
    spent_ms: float  # By attempts that were handed back.


@dataclass(frozen=True)
class Attempt:
    store: Store
    job_id: str
    number: int  # 0 in the quick lane.

    def load(self) -> Assignment | None:
        """None if the job has ended or is gone."""
        fields = ("version", "status", "instance", "kept", "options", "spent_ms", *records.OUTCOME_FIELDS)
        record = self.store.read(job_key(self.job_id), fields)
        if record["status"] not in (b"queued", b"running"):
            return None
        records.check_version(record)
        data = self.store.redis.hget(instance_key(record["kept"].decode()), "instance") if record["kept"] else None
        options = Options.model_validate(json.loads(record["options"]))
        instance = from_bytes(data or record["instance"] or b"")
        return Assignment(instance, options, records.to_outcome(record), float(record["spent_ms"] or 0))

    def report(self, progress: Outcome | None) -> Verdict:
        """Renew the lease, and show clients the best cover so far if there is news."""
        verdict: Verdict = self._change("report", self.store.lease_ms, *_fields(progress)).decode()
        return verdict

    def succeed(self, outcome: Outcome, solve_ms: float) -> bool:
        return bool(self._change("finish", "succeeded", solve_ms, *_fields(outcome)))

    def fail(self, error: Problem, solve_ms: float) -> bool:
        return bool(self._change("finish", "failed", solve_ms, "error", error.model_dump_json()))

    def end_cancelled(self, solve_ms: float) -> bool:
        """For a job that was stopped before it had any cover."""
        return bool(self._change("finish", "cancelled", solve_ms))

    def hand_back(self, progress: Outcome | None, spent_ms: float) -> None:
        """Put the job first among its owner's again. This does not count as a death."""
        self.store.issue_tickets(self._change("hand_back", "spent_ms", spent_ms, *_fields(progress)))

    def _change(self, operation: str, *arguments: Any) -> Any:
        return self.store.change(operation, self.job_id, self.number, *arguments)


def claim(store: Store, ticket: str, quickly: bool = False) -> Attempt | None:
    """The job whose turn it is. None if the ticket was one too many."""
    drawn = store.change("claim_quickly" if quickly else "claim", "", ticket, store.lease_ms)
    return Attempt(store, drawn[0].decode(), drawn[1]) if drawn else None


def _fields(outcome: Outcome | None) -> list[Any]:
    return flatten(records.outcome_fields(outcome)) if outcome else []
