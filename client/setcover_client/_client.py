"""The client, and the jobs and kept instances that it hands out."""

import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import Any
from urllib.parse import quote

from setcover_client._batches import Prepared, answers_of, solve_many
from setcover_client._errors import SetCoverError, error_of, warning_of
from setcover_client._inputs import Payload, as_json, changes_of, options_of, payload_of, question_of
from setcover_client._local import local_service
from setcover_client._results import Result, result_of
from setcover_client._transport import Transport

LONG_POLL, PROGRESS_POLL = 20.0, 0.3
SMALL_BYTES = 32 << 10
FIRST_WAIT = (
    0.1  # So long `solve` waits within its POST, which saves a request. Ctrl-C cannot cancel the job meanwhile.
)

Progress = bool | Callable[[Result], object]


class Job:
    """`document` is the job as the service last sent it."""

    def __init__(self, transport: Transport, document: dict[str, Any], *payloads: Payload) -> None:
        self._transport, self.document = transport, document
        self._payloads = payloads or (Payload(),)  # A batch has one for each question.
        self.id: str = document["id"]
        self._path = f"/v1/jobs/{self.id}"

    def __repr__(self) -> str:
        return f"<Job {self.id} {self.document['status']}>"

    @property
    def status(self) -> str:
        """As it is now: queued, running, succeeded, failed or cancelled."""
        self.best()
        return str(self.document["status"])

    def best(self, wait: float = 0) -> Result | None:
        """The best cover so far, after up to `wait` seconds for the job to end. None before the first."""
        if not self._has_ended:
            self.document = self._transport.json("GET", f"{self._path}?wait={min(wait, 60):.3f}")
        return result_of(self.document, self._payloads[0].sets.restore, self._payloads[0].elements.restore)

    def wait(self, timeout: float | None = None, progress: Progress = False) -> Result:
        """The result. Ctrl-C cancels the job. After `timeout` seconds this raises TimeoutError, and the job goes on.

        With `progress`, a line on standard error shows the best so far; or a function is called with it.
        """
        if self.document.get("batch"):
            raise TypeError(f"Job {self.id} is a batch: call answers().")
        self._await_end(timeout, progress)
        if self.document["error"]:
            raise error_of(self.document["error"], self._payloads[0].elements.restore)
        if not (result := self.best()):
            raise SetCoverError(f"Job {self.id} was cancelled before it had a cover.")
        return result

    def answers(self, timeout: float | None = None) -> list[Result | SetCoverError]:
        """Like `wait`, for a batch: a result or an error for each question."""
        if not self.document.get("batch"):
            raise TypeError(f"Job {self.id} is no batch: call wait().")
        self._await_end(timeout, progress=False)
        return list(answers_of(self.document, chain(self._payloads, repeat(Payload()))))

    def cancel(self) -> Result | None:
        """Stop it, and return its best cover."""
        self.document = self._transport.json("POST", f"{self._path}/cancel")
        return self.best()

    def delete(self) -> None:
        self._transport.call("DELETE", self._path)

    def _await_end(self, timeout: float | None, progress: Progress) -> None:
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        try:
            while not self._has_ended:
                self._poll(deadline, progress)
        except KeyboardInterrupt:
            self._abandon()
            raise
        finally:
            if progress is True:
                print(file=sys.stderr)

    def _abandon(self) -> None:
        self._transport.patience, patience = 0, self._transport.patience
        with suppress(SetCoverError):
            self.cancel()
        self._transport.patience = patience

    def _poll(self, deadline: float, progress: Progress) -> None:
        asked = time.monotonic()
        seconds = max(0, min(deadline - asked, PROGRESS_POLL if progress else LONG_POLL))
        best = self.best(seconds)
        if best and progress:
            show = progress if callable(progress) else _show
            show(best)
        if self._has_ended:
            return
        if time.monotonic() >= deadline:
            raise TimeoutError(f"Job {self.id} is still {self.document['status']}.")
        waited = time.monotonic() - asked
        time.sleep(max(0, min(seconds, PROGRESS_POLL) - waited))  # A service with too many waiters answers at once.

    @property
    def _has_ended(self) -> bool:
        return self.document["status"] not in ("queued", "running")


class Instance:
    """An instance that the service keeps. `summary` says how it was read."""

    def __init__(self, transport: Transport, document: dict[str, Any], payload: Payload) -> None:
        self._transport, self._payload = transport, Payload(sets=payload.sets, elements=payload.elements)
        self.id: str = document["id"]
        self.summary: dict[str, Any] = document["instance"]
        self.reading: dict[str, Any] = self.summary.get("reading") or {}  # Options that read the next file alike.
        self.table: dict[str, Any] | None = document.get("table")  # The first rows and the columns' roles.

    def __repr__(self) -> str:
        return f"<Instance {self.id}: {self.summary['sets']} sets, {self.summary['elements']} elements>"

    def submit(self, **keywords: Any) -> Job:
        """Like `solve`, without waiting."""
        return Job(self._transport, self._post("/v1/jobs", keywords), self._payload)

    def solve(self, *, progress: Progress = False, **keywords: Any) -> Result:
        """Every option is a keyword. So are changes for this question alone, as `changed` takes them."""
        document = self._post(_solving_path(progress), keywords)
        return Job(self._transport, document, self._payload).wait(progress=progress)

    def solve_many(self, questions: Iterable[Mapping[str, Any]], /, **options: Any) -> list[Result | SetCoverError]:
        """A result or an error for each question, in order. A question is a dict of what `solve` takes."""

        def prepare(question: Mapping[str, Any]) -> Prepared:
            return as_json(changes_of(question, self._payload)), self._payload

        return _solve_many(
            self._transport, questions, prepare, options_of(options | {"instance": self.id}, self._payload)
        )

    def changed(self, **keywords: Any) -> "Instance":
        """A new kept instance. This one stays as it is.

        `sets`, `costs`, `demands`, `weights`, `limits` and `copies` merge, and None within them removes.
        `universe` and `groups` replace. None for a whole field, but for `sets` and `copies`, removes it.
        """
        return Instance(self._transport, self._post("/v1/instances", keywords), self._payload)

    def delete(self) -> None:
        self._transport.call("DELETE", f"/v1/instances/{self.id}")

    def _post(self, path: str, keywords: dict[str, Any]) -> dict[str, Any]:
        changes = changes_of(keywords | {"instance": self.id}, self._payload)
        with _restoring_names(self._payload):
            return self._transport.post_json(path, as_json(changes))


class Client:
    """`timeout` is for one request. A service that is away or busy is tried again for `patience` seconds."""

    def __init__(
        self, url: str = "http://localhost:8000", key: str | None = None, *, timeout: float = 300, patience: float = 30
    ) -> None:
        self._transport = Transport(url, key, timeout, patience)

    @classmethod
    @contextmanager
    def local(cls, *, workers: int | None = None) -> Iterator["Client"]:
        """`with Client.local() as client:` starts a private service, and ends it afterwards with all its jobs."""
        with local_service(workers) as (url, key):
            yield cls(url, key)

    def solve(self, data: Any, /, *, progress: Progress = False, **options: Any) -> Result:
        """`data` is a dict or list of sets, a path, a frame or a matrix. Every option of the service is a keyword."""
        return Job(self._transport, *self._send(_solving_path(progress), data, options)).wait(progress=progress)

    def submit(self, data: Any, /, **options: Any) -> Job:
        """Like `solve`, without waiting."""
        return Job(self._transport, *self._send("/v1/jobs", data, options))

    def solve_many(self, questions: Iterable[Any], /, **options: Any) -> list[Result | SetCoverError]:
        """A result or an error for each question, in order. Each is sets, a matrix, or the service's own JSON."""

        def prepare(question: Any) -> Prepared:
            return question_of(question, options)

        return _solve_many(self._transport, questions, prepare, options_of(options, Payload()))

    def upload(self, data: Any, /, **options: Any) -> Instance:
        """Have the service read and keep an instance, to ask about it often."""
        return Instance(self._transport, *self._send("/v1/instances", data, options))

    def job(self, job_id: str) -> Job:
        return Job(self._transport, self._transport.json("GET", f"/v1/jobs/{quote(job_id, safe='')}"))

    def instance(self, instance_id: str) -> Instance:
        return Instance(
            self._transport, self._transport.json("GET", f"/v1/instances/{quote(instance_id, safe='')}"), Payload()
        )

    def _send(self, path: str, data: Any, options: dict[str, Any]) -> tuple[dict[str, Any], Payload]:
        payload = payload_of(data, options)
        with _restoring_names(payload):
            document = _post(self._transport, path, payload, options_of(options, payload))
        payload.files, payload.document = {}, None
        for doubt in document["instance"].get("doubts", []):
            warnings.warn(warning_of(doubt), stacklevel=3)
        return document, payload


@contextmanager
def _restoring_names(payload: Payload) -> Iterator[None]:
    try:
        yield
    except SetCoverError as error:
        error.shortfalls = [replace(each, element=payload.elements.restore(each.element)) for each in error.shortfalls]
        raise


def _solving_path(progress: Progress) -> str:
    return "/v1/jobs" if progress else f"/v1/jobs?wait={FIRST_WAIT}"


def _post(transport: Transport, path: str, payload: Payload, options: dict[str, Any]) -> dict[str, Any]:
    files = payload.files
    if payload.document is not None:
        text = as_json(payload.document)
        if not files and len(text) < SMALL_BYTES and "wait" not in options:  # Read fastest without a form.
            return transport.post_json(path, as_json(payload.document | {"options": options}))
        files = {"file": text} | files
    return transport.post(path, as_json(options), files, payload.file_name)


def _solve_many(
    transport: Transport, questions: Iterable[Any], prepare: Callable[[Any], Prepared], options: dict[str, Any]
) -> list[Result | SetCoverError]:
    def submit(some: list[Prepared]) -> Job:
        texts, payloads = zip(*some, strict=True)
        body = b'{"questions":[%b],"options":%b}' % (b",".join(texts), as_json(options))
        return Job(transport, transport.post_json("/v1/batches", body), *payloads)

    return solve_many(questions, prepare, submit)


def _show(best: Result) -> None:
    gap = "" if best.gap is None else f", gap {best.gap:.2%}"
    print(
        f"\r{best.size:,} sets cover {best.covered:,} elements at cost {best.cost:,.10g}{gap}   ",
        end="",
        file=sys.stderr,
        flush=True,
    )
