"""Jobs as workers use them. Only a job's latest attempt can write to it."""

import json
from dataclasses import dataclass
from typing import Any, Literal

from service.errors import problem
from service.model.instance import Instance
from service.schemas.job import Problem, Result
from service.schemas.options import Options
from service.store import records
from service.store.connection import Store, flatten

Verdict = Literal["go on", "cancel", "gone"]


@dataclass(frozen=True)
class Attempt:
    store: Store
    job_id: str
    number: int

    def load(self) -> tuple[Instance, Options, tuple[Result, Instance] | None] | None:
        """The instance, the options, and what an earlier attempt had found. None if the job is gone."""
        fields = ("version", "status", "instance", "options", "result", "cover", "chosen")
        record = self.store.read(self.job_id, fields)
        if not record["instance"]:
            return None
        records.check_version(record)
        earlier = records.read_result(record)
        return (
            Instance.from_bytes(record["instance"]),
            Options.model_validate(json.loads(record["options"])),
            (Result.model_validate(earlier), Instance.from_bytes(record["chosen"])) if earlier else None,
        )

    def report(self, progress: tuple[Result, Instance] | None) -> Verdict:
        """Renew the lease, and show clients the best cover so far if there is news."""
        fields = records.result_fields(*progress) if progress else {}
        verdict: Verdict = self._change("report", self.store.lease_ms, *flatten(fields)).decode()
        return verdict

    def succeed(self, result: Result, chosen: Instance, solve_ms: float) -> bool:
        return bool(self._change("finish", "succeeded", solve_ms, *flatten(records.result_fields(result, chosen))))

    def fail(self, error: Problem, solve_ms: float) -> bool:
        return bool(self._change("finish", "failed", solve_ms, "error", error.model_dump_json()))

    def hand_back(self) -> None:
        """Put the job first in the queue again. This does not count as a death."""
        self.store.deliver("hand_back", self.job_id, self.number, urgent=True)

    def _change(self, operation: str, *arguments: Any) -> Any:
        return self.store.change(operation, self.job_id, self.number, *arguments)


def claim(store: Store, job_id: str) -> Attempt | None:
    """None when the job is not waiting: RQ may deliver one that was cancelled, or twice."""
    number = store.change("claim", job_id, store.lease_ms)
    return Attempt(store, job_id, number) if number else None


def recover_abandoned(store: Store) -> dict[str, str]:
    """Queue again, or end, the jobs whose worker fell silent. Returns their new statuses."""
    attempts = store.settings.max_attempts
    error = problem(500, f"The worker died in each of {attempts} attempts at this job, most likely for lack of memory.")
    overdue = [job_id.decode() for job_id in store.change("sweep", "", store.lease_ms)]
    outcomes = {
        job_id: store.deliver("recover", job_id, attempts, error.model_dump_json(), urgent=True) for job_id in overdue
    }
    return {job_id: status.decode() for job_id, status in outcomes.items() if status}
