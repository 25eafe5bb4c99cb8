"""A job that is solved in this process."""

import math
import threading
import time
import uuid
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from service.cli.support import BAD_INPUT, Failure, Files, exit_code, load_solver
from service.errors import SetCoverError
from service.runtime.settings import Settings
from service.schemas.job import Job, Timings
from service.schemas.table import TableView
from service.submission import read_submission

if TYPE_CHECKING:
    from worker.solving import Solving

PROGRESS_SECONDS = 0.05  # Also how soon Ctrl-C is passed on.


class LocalJob:
    """It starts at the first poll."""

    def __init__(self, files: Files, options: dict[str, Any], settings: Settings) -> None:
        try:
            submission = read_submission(files.data, options, settings, files.tables)
        except SetCoverError as error:
            raise Failure(str(error), exit_code(error.status), error.problem) from None
        if submission.options.webhook is not None:
            raise Failure("Option webhook needs a service: pass --url.", BAD_INPUT)
        self._submission = submission
        self.summary = submission.summary
        self._settings = settings
        self._thread: threading.Thread | None = None
        self._fault: Exception | None = None
        self._is_cancelled = False
        self._wants_progress = False
        now = datetime.now(UTC)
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
        if self._thread is None:
            load_solver()
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()
        self._wants_progress = True
        self._thread.join(seconds)
        if self._fault:
            raise self._fault
        return self._job

    def cancel(self) -> None:
        self._is_cancelled = True

    def _run(self) -> None:
        from worker.answer import Timing, answer

        question = self._submission.question
        started = time.perf_counter()
        deadline = started + (question.options.deadline or math.inf)
        ending: dict[str, Any] = {}
        try:
            timing = Timing(started, self._settings.max_time_limit, PROGRESS_SECONDS, deadline)
            outcome = answer(question, timing, self._on_progress)
            ending["result"] = outcome and outcome.result
            was_stopped = outcome is None or outcome.result.stop_reason == "cancelled"
            ending["status"] = "cancelled" if was_stopped else "succeeded"
        except SetCoverError as error:
            ending = {"status": "failed", "error": error.problem}
        except Exception as error:
            self._fault = error
            return
        solve_ms = round(1000 * (time.perf_counter() - started), 3)
        parse_ms = self._job.timings.parse_ms
        ending["timings"] = Timings(
            parse_ms=parse_ms, queue_ms=0, solve_ms=solve_ms, total_ms=round(parse_ms + solve_ms, 3)
        )
        self._job = self._job.model_copy(update=ending | {"finished_at": datetime.now(UTC)})

    def _on_progress(self, solving: "Solving") -> None:
        if self._is_cancelled:
            solving.stop.request("cancelled")
        if self._wants_progress:  # Once for each poll, as verifying a large cover takes time.
            self._wants_progress = False
            news = solving.news()
            if news:
                self._job = self._job.model_copy(update={"result": news.as_shown(solving.question).result})
