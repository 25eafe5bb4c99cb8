"""A job: submitting it, waiting for it, and its answers."""

import asyncio
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from setcover_client._errors import SetCoverError, error_of
from setcover_client._names import Naming
from setcover_client._requests import NO_DEADLINE, Body, Deadline, Request, path_of, write_headers
from setcover_client._results import Result, result_of
from setcover_client._service import Service

FIRST_WAIT = 0.1  # Seconds that `solve` waits within its POST, so that a small question takes one request.
LONG_POLL = 20.0  # Seconds: below the time-out of any usual proxy.
SHORT_POLL = 0.3  # Seconds between two looks at the progress, or at a service that lets nobody wait.
LARGEST_RESENT = 8 << 20  # Bytes. Sending more again, only to cancel its job, would hold up the caller.
INTERRUPTIONS = (KeyboardInterrupt, asyncio.CancelledError)

Progress = bool | Callable[[Result], object]
Answer = Result | SetCoverError


class AsyncJob:
    """A job, or a batch. `document` is the job as the service last sent it."""

    def __init__(self, service: Service, document: dict[str, Any], namings: Sequence[Naming] = ()) -> None:
        self.id: str = document["id"]
        self.document = document
        self._service = service
        self._namings = namings  # One for each question, unless the job was found by its id.
        self._path = path_of("jobs", self.id)

    def __repr__(self) -> str:
        return f"<Job {self.id} {self.document['status']}>"

    async def status(self) -> str:
        """Ask whether it is queued, running, succeeded, failed or cancelled."""
        await self._refresh(0, NO_DEADLINE)
        return str(self.document["status"])

    async def best(self, wait: float = 0) -> Result | None:
        """Return the best cover so far, after up to `wait` seconds for the job to end. None before the first."""
        await self._refresh(wait, NO_DEADLINE)
        return self._result()

    async def wait(self, timeout: float | None = None, progress: Progress = False) -> Result:
        """Return the result. After `timeout` seconds this raises TimeoutError, and the job goes on.

        Ctrl-C, or cancelling the task, cancels the job.
        With `progress`, a line on standard error shows the best so far; or a function is called with it.
        """
        if self.document.get("batch"):
            raise TypeError(f"Job {self.id} is a batch: call answers().")
        await self._await_end(timeout, progress)
        return self._final_result()

    async def answers(self, timeout: float | None = None) -> list[Answer]:
        """Like `wait`, for a batch: return a result or an error for each question."""
        self._require_batch()
        await self._await_end(timeout)
        return self._final_answers()

    async def page(self, offset: int = 0, limit: int = 100) -> list[Answer | None]:
        """Return some of a batch's answers, without waiting. A question that is not yet answered has None."""
        self._require_batch()
        request = Request("GET", f"{self._path}/answers", query={"offset": offset, "limit": limit})
        page = await self._service.json(request, has_field="answers")
        return self._answers_in(page["answers"], offset)

    async def download(self, name: str) -> bytes:
        """Return one of the job's files: cover.csv, elements.csv, allocation.csv or map.geojson."""
        return await self._service.call(Request("GET", f"{self._path}/{quote(name, safe='')}"))

    async def cancel(self) -> Result | None:
        """Stop it, and return its best cover."""
        self.document = await self._service.json(Request("POST", f"{self._path}/cancel"))
        return self._result()

    async def delete(self) -> None:
        await self._service.call(Request("DELETE", self._path, headers=write_headers()))

    @property
    def _has_ended(self) -> bool:
        return self.document["status"] not in ("queued", "running")

    def _require_batch(self) -> None:
        if not self.document.get("batch"):
            raise TypeError(f"Job {self.id} is no batch: call wait().")

    async def _refresh(self, wait: float, deadline: Deadline) -> None:
        if self._has_ended:
            return
        document = await self._service.json(Request("GET", self._path, wait=wait, deadline=deadline))
        if not self._has_ended:  # Another thread or task may have seen the end meanwhile.
            self.document = document

    async def _await_end(self, timeout: float | None, progress: Progress = False) -> None:
        """Wait for `timeout` seconds at most."""
        deadline = NO_DEADLINE if timeout is None else Deadline(timeout)
        await self._poll_until_end(deadline, progress, gives_up=True)

    async def _poll_until_end(self, deadline: Deadline, progress: Progress = False, gives_up: bool = False) -> None:
        """Poll until the job has ended. Retries end at the deadline, and with `gives_up` the waiting does too."""
        shortest_poll = 0 if gives_up else SHORT_POLL
        longest_poll = SHORT_POLL if progress else LONG_POLL
        try:
            while not self._has_ended:
                await self._poll(min(max(deadline.left, shortest_poll), longest_poll), deadline, progress)
                if gives_up and deadline.left <= 0 and not self._has_ended:
                    raise TimeoutError(f"Job {self.id} is still {self.document['status']}.")
        except INTERRUPTIONS:
            await self._abandon()
            raise
        finally:
            if progress is True:
                print(file=sys.stderr)

    async def _poll(self, seconds: float, deadline: Deadline, progress: Progress) -> None:
        asked = time.monotonic()
        await self._refresh(seconds, deadline)
        if progress:
            self._report(progress)
        if not self._has_ended:  # A service with too many waiters answers at once.
            waited = time.monotonic() - asked
            await self._service.io.sleep(max(0, min(seconds, SHORT_POLL) - waited))

    def _report(self, progress: Progress) -> None:
        best = self._result()
        if best is None:
            return
        if callable(progress):
            progress(best)
        else:
            _print_progress(best)

    async def _abandon(self) -> bool:
        """Cancel it with one try, as its caller is on the way out. Return whether the service could be reached."""
        if self._has_ended:
            return True
        request = Request("POST", f"{self._path}/cancel", deadline=Deadline(0))
        try:
            with self._service.io.shielded():
                self.document = await self._service.json(request)
        except SetCoverError as error:
            return error.status is not None
        return True

    def _naming(self, question: int) -> Naming:
        return self._namings[question] if self._namings else Naming()

    def _result(self) -> Result | None:
        return result_of(self.document, self._naming(0))

    def _final_result(self) -> Result:
        if self.document["error"]:
            raise error_of(self.document["error"], self._naming(0))
        result = self._result()
        if result is None:
            raise SetCoverError(f"Job {self.id} was cancelled before it had a cover.")
        return result

    def _final_answers(self) -> list[Answer]:
        return [answer or self._no_answer() for answer in self._answers_in(self.document["answers"], 0)]

    def _no_answer(self) -> SetCoverError:
        """Say why a batch that has ended never reached a question."""
        if self.document["error"]:
            return error_of(self.document["error"], Naming())
        return SetCoverError(f"Job {self.id} was cancelled before it answered this question.")

    def _answers_in(self, entries: list[dict[str, Any] | None], offset: int) -> list[Answer | None]:
        """Convert a batch's answers. Each result's `job` is the batch, with that one answer in place of all."""
        batch = {name: value for name, value in self.document.items() if name != "answers"}
        answers: list[Answer | None] = []
        for question, entry in enumerate(entries, offset):
            if entry is None:
                answers.append(None)
            elif entry["result"]:
                answers.append(result_of(batch | entry, self._naming(question)))
            else:
                answers.append(error_of(entry["error"], self._naming(question)))
        return answers


def first_wait(progress: Progress) -> float:
    """Return how long `solve` waits within its POST."""
    return 0 if progress else FIRST_WAIT


def job_request(body: Body, options: Mapping[str, Any], wait: float) -> Request:
    """Return the request that submits one question. Its deadline starts now."""
    return Request("POST", "/v1/jobs", body, write_headers(), wait=wait, deadline=Deadline.of(options))


async def result_by(job: AsyncJob, deadline: Deadline, progress: Progress) -> Result:
    """Wait for a job that the service ends at `deadline`."""
    await job._poll_until_end(deadline, progress)
    return job._final_result()


async def answers_by(batch: AsyncJob, deadline: Deadline) -> list[Answer]:
    """Wait for a batch that the service ends at `deadline`."""
    await batch._poll_until_end(deadline)
    return batch._final_answers()


async def submit(service: Service, request: Request, namings: Sequence[Naming]) -> AsyncJob:
    """Send a request that makes a job. If the caller is interrupted before the reply, that job is cancelled."""
    try:
        return AsyncJob(service, await service.json(request, namings[0]), namings)
    except INTERRUPTIONS:
        if request.body.size <= LARGEST_RESENT:
            await _abandon_job_of(service, request)
        raise


async def _abandon_job_of(service: Service, request: Request) -> None:
    """Cancel a job whose id never came. The same request, with its idempotency key, finds that job."""
    with service.io.shielded(), suppress(SetCoverError):
        document = await service.json(replace(request, wait=0, deadline=Deadline(0)))
        await AsyncJob(service, document)._abandon()


def _print_progress(best: Result) -> None:
    line = f"{best.size:,} sets cover {best.covered:,} elements at cost {best.cost:,.10g}"
    if best.gap is not None:
        line += f", gap {best.gap:.2%}"
    print(f"\r{line}   ", end="", file=sys.stderr, flush=True)
