"""A job that is solved by a service, through the client."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import setcover_client

from service.cli.support import BAD_USAGE, UNAVAILABLE, Failure, Files, exit_code
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.problem import Choice

FIRST_PATIENCE_SECONDS = 2  # For a service to answer at all...
PATIENCE_SECONDS = 30  # ...and once it has a job, for it to come back from a restart.


class RemoteJob:
    def __init__(self, url: str, key: str | None, files: Files, options: dict[str, Any]) -> None:
        try:
            first, later = (
                setcover_client.Client(url, key, patience=each) for each in (FIRST_PATIENCE_SECONDS, PATIENCE_SECONDS)
            )
        except ValueError as error:
            raise Failure(f"--{error}", BAD_USAGE) from None
        file = io.BytesIO(files.data)
        file.name = files.name or ""
        with _as_failure(), warnings.catch_warnings(action="ignore", category=setcover_client.DoubtWarning):
            self._job = later.job(first.submit(file, **files.tables, **options).id)
        self.summary = InstanceSummary.model_validate(self._job.document["instance"])

    def poll(self, seconds: float) -> Job:
        with _as_failure():
            self._job.best(seconds)
        return Job.model_validate(self._job.document)

    def cancel(self) -> None:
        with _as_failure():
            self._job.cancel()


@contextmanager
def _as_failure() -> Iterator[None]:
    try:
        yield
    except setcover_client.SetCoverError as error:
        detail = "The service needs a key that it knows: pass --key." if error.status == 401 else error.detail
        choices = [Choice(label=choice.label, options=choice.options) for choice in error.choices]
        raise Failure(detail, exit_code(error.status) if error.status else UNAVAILABLE, choices) from None
