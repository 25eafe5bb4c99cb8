"""A job that is solved in this process."""

import math
import time
import uuid
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from service.cli.support import BAD_INPUT, Failure, Files, exit_code, load_solver
from service.errors import NO_COVER_IN_TIME, DeadlinePassed, SetCoverError
from service.runtime.settings import Settings
from service.schemas.job import Job, Timings
from service.schemas.table import TableView
from service.submission import read_submission

if TYPE_CHECKING:
    from worker.solving import Solving


class LocalJob:
    """It starts at the first poll."""

    def __init__(self, files: Files, options: dict[str, Any], settings: Settings) -> None:
        try:
            self._submission = submission = read_submission(files.data, options, settings, files.tables)
        except SetCoverError as error:
            raise Failure(str(error), exit_code(error.status), error.problem) from None
        if submission.options.webhook is not None:
            raise Failure("Option webhook needs a service: pass --url.", BAD_INPUT)
        self.summary, self._settings, now = submission.summary, settings, datetime.now(UTC)
        self._solving: Solving | None = None
        self._job = Job(
            id=uuid.uuid4().hex,
            name=submission.options.name or files.name,
            status="running",
            created_at=now,
            started_at=now,
            finished_at=None,
            expires_at=None,
            attempts=1,
            instance=submission.summary,
            options=submission.options.as_given(),
            timings=Timings(parse_ms=submission.parse_ms, queue_ms=0),
            result=None,
            error=None,
        )

    def table(self) -> TableView | None:
        return self._submission.view()

    def poll(self, seconds: float) -> Job:
        job, question = self._job, self._submission.question
        if self._solving is None:
            load_solver()
            from worker.solving import Solving, answer_at_once

            started = time.perf_counter()
            if outcome := answer_at_once(question):
                job.status, job.result = "succeeded", outcome.as_shown(question).result
                return self._ended(round(1000 * (time.perf_counter() - started), 3))
            self._solving = Solving(question, self._settings.max_time_limit, started)

        solving = self._solving
        left = (question.options.deadline or math.inf) - solving.elapsed_ms / 1000
        if left <= 0:
            solving.stop.request("deadline")
        if not solving.wait(min(seconds, left) if left > 0 else seconds):
            if news := solving.news():
                job.result = news.as_shown(question).result
            return job
        job.status = "cancelled" if solving.stop.reason == "cancelled" else "succeeded"
        try:
            if solving.stop.reason == "deadline" and not solving.has_cover:
                raise DeadlinePassed(NO_COVER_IN_TIME)
            if solving.has_cover or job.status == "succeeded":
                job.result = solving.outcome().as_shown(question).result
        except SetCoverError as error:
            job.status, job.error = "failed", error.problem
        return self._ended(solving.elapsed_ms)

    def _ended(self, solve_ms: float) -> Job:
        job = self._job
        job.finished_at, job.timings.solve_ms = datetime.now(UTC), solve_ms
        job.timings.total_ms = round(job.timings.parse_ms + solve_ms, 3)
        return job

    def cancel(self) -> None:
        if self._solving:
            self._solving.stop.request("cancelled")
