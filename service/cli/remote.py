"""A job that is solved by a service, through the client."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import setcover_client

from service.cli.support import BAD_INPUT, BAD_USAGE, UNAVAILABLE, Failure, Files, exit_code
from service.errors import problem
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.problem import Choice
from service.schemas.reading import Reading
from service.schemas.table import TableView

FIRST_PATIENCE_SECONDS = 2  # For a service to answer at all...
PATIENCE_SECONDS = 30  # ...and once it has a job, for it to come back from a restart.


class RemoteJob:
    def __init__(self, url: str, key: str | None, files: Files, options: dict[str, Any]) -> None:
        try:
            first = setcover_client.Client(url, key, patience=FIRST_PATIENCE_SECONDS)
            self._client = setcover_client.Client(url, key, patience=PATIENCE_SECONDS)
        except ValueError as error:
            raise Failure(f"--{error}", BAD_USAGE) from None
        self._files, self._options = files, options
        with _as_failure():
            self._job = self._client.job(first.submit(self._file(), **files.tables, **options).id)
        self.summary = InstanceSummary.model_validate(self._job.document["instance"])

    def table(self) -> TableView | None:
        """A job does not keep it, so the file is read once more."""
        if not self._files.data:
            return None
        reading = {name: value for name, value in self._options.items() if name in Reading.model_fields}
        with _as_failure():
            instance = self._client.upload(self._file(), **self._files.tables, **reading)
            instance.delete()
        return TableView.model_validate(instance.table) if instance.table else None

    def poll(self, seconds: float) -> Job:
        with _as_failure():
            self._job.best(seconds)
        return Job.model_validate(self._job.document)

    def cancel(self) -> None:
        with _as_failure():
            self._job.cancel()

    def _file(self) -> io.BytesIO:
        file = io.BytesIO(self._files.data)
        file.name = self._files.name or ""
        return file


@contextmanager
def _as_failure() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore", category=setcover_client.DoubtWarning):
            yield
    except setcover_client.SetCoverError as error:
        detail = "The service needs a key that it knows: pass --key." if error.status == 401 else error.detail
        choices = [Choice(label=choice.label, options=choice.options) for choice in error.choices]
        code = exit_code(error.status) if error.status else UNAVAILABLE
        told = {"cause": error.cause or "", "mend_with": error.mend_with, "choices": choices, "table": error.table}
        raise Failure(
            detail, code, problem(error.status, detail, **told) if code == BAD_INPUT and error.status else None
        ) from None
