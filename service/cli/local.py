"""A job that is solved in this process."""

import uuid
from datetime import UTC, datetime
from typing import Any

from service.cli.support import load_solver
from service.errors import Invalid
from service.runtime.settings import Settings
from service.schemas.job import Job, Timings
from service.submission import read_submission


class LocalJob:
    def __init__(self, data: bytes, options: dict[str, Any], settings: Settings) -> None:
        submission = read_submission(data, options, settings)
        if submission.question.options.webhook is not None:
            raise Invalid("Option webhook needs a service: pass --url.")
        load_solver()
        from worker.solving import Solving

        self._solving, now = Solving(submission.question, settings.max_time_limit), datetime.now(UTC)
        self._job = Job(
            id=uuid.uuid4().hex,
            status="running",
            created_at=now,
            started_at=now,
            finished_at=None,
            expires_at=None,
            attempts=1,
            instance=submission.summary,
            options=submission.question.options.as_given(),
            timings=Timings(parse_ms=submission.parse_ms, queue_ms=0),
            result=None,
            error=None,
        )

    def poll(self, seconds: float) -> Job:
        job, solving = self._job, self._solving
        if solving.wait(seconds):
            job.result = solving.result()[0]
            job.status = "cancelled" if job.result.stop_reason == "cancelled" else "succeeded"
            job.finished_at, job.timings.solve_ms = datetime.now(UTC), solving.elapsed_ms
            job.timings.total_ms = round(job.timings.parse_ms + job.timings.solve_ms, 3)
        elif news := solving.news():
            job.result = news[0]
        return job

    def cancel(self) -> None:
        self._solving.stop.request("cancelled")
