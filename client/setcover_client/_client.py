"""The client, and the jobs and kept instances that it hands out."""

import json
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote

from setcover_client._errors import DoubtWarning, SetCoverError, error_of
from setcover_client._inputs import Payload, payload_of, plain
from setcover_client._local import local_service
from setcover_client._results import Result, choices_in, result_of
from setcover_client._transport import Transport

LONG_POLL, PROGRESS_POLL = 20.0, 0.3
SET_LISTS = ("required", "forbidden", "initial")

Progress = bool | Callable[[Result], object]


class Job:
    """`document` is the job as the service last sent it."""

    def __init__(self, transport: Transport, document: dict[str, Any], payload: Payload) -> None:
        self._transport, self._payload, self.document = transport, payload, document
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
        return result_of(self.document, self._payload.sets.restore, self._payload.elements.restore)

    def wait(self, timeout: float | None = None, progress: Progress = False) -> Result:
        """The result. Ctrl-C cancels the job. After `timeout` seconds this raises TimeoutError, and the job goes on.

        With `progress`, a line on standard error shows the best so far; or a function is called with it.
        """
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        try:
            while not self._has_ended:
                self._poll(deadline, progress)
        except KeyboardInterrupt:
            self._transport.patience, patience = 0, self._transport.patience
            with suppress(SetCoverError):
                self.cancel()
            self._transport.patience = patience
            raise
        finally:
            if progress is True:
                print(file=sys.stderr)
        if self.document["error"]:
            raise error_of(self.document["error"])
        if not (result := self.best()):
            raise SetCoverError(f"Job {self.id} was cancelled before it had a cover.")
        return result

    def cancel(self) -> Result | None:
        """Stop it, and return its best cover."""
        self.document = self._transport.json("POST", f"{self._path}/cancel")
        return self.best()

    def delete(self) -> None:
        self._transport.call("DELETE", self._path)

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

    def submit(self, **options: Any) -> Job:
        document = _post(self._transport, "/v1/jobs", self._payload, options | {"instance": self.id})
        return Job(self._transport, document, self._payload)

    def solve(self, *, progress: Progress = False, **options: Any) -> Result:
        return self.submit(**options).wait(progress=progress)

    def delete(self) -> None:
        self._transport.call("DELETE", f"/v1/instances/{self.id}")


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
        return Job(self._transport, *self._send("/v1/jobs", data, options)).wait(progress=progress)

    def submit(self, data: Any, /, **options: Any) -> Job:
        """Like `solve`, without waiting."""
        return Job(self._transport, *self._send("/v1/jobs", data, options))

    def upload(self, data: Any, /, **options: Any) -> Instance:
        """Have the service read and keep an instance, to ask about it often."""
        return Instance(self._transport, *self._send("/v1/instances", data, options))

    def job(self, job_id: str) -> Job:
        return Job(self._transport, self._transport.json("GET", f"/v1/jobs/{quote(job_id, safe='')}"), Payload())

    def instance(self, instance_id: str) -> Instance:
        return Instance(
            self._transport, self._transport.json("GET", f"/v1/instances/{quote(instance_id, safe='')}"), Payload()
        )

    def _send(self, path: str, data: Any, options: dict[str, Any]) -> tuple[dict[str, Any], Payload]:
        payload = payload_of(data, options)
        document = _post(self._transport, path, payload, options)
        payload.files = {}
        for doubt in document["instance"].get("doubts", []):
            warnings.warn(DoubtWarning(doubt["detail"], choices_in(doubt)), stacklevel=3)
        return document, payload


def _post(transport: Transport, path: str, payload: Payload, given: dict[str, Any]) -> dict[str, Any]:
    options = payload.options | given
    for name in SET_LISTS:
        if (names := options.pop(name, None)) is not None:
            options[name] = [payload.sets.find(each) for each in ([names] if isinstance(names, str) else names)]
    document: dict[str, Any] = transport.post(
        path, json.loads(json.dumps(options, default=plain)), payload.files, payload.file_name
    )
    return document


def _show(best: Result) -> None:
    gap = "" if best.gap is None else f", gap {best.gap:.2%}"
    print(
        f"\r{best.size:,} sets cover {best.covered:,} elements at cost {best.cost:,.10g}{gap}   ",
        end="",
        file=sys.stderr,
        flush=True,
    )
