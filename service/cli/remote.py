"""Commands' access to a service, through the client."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from http import HTTPStatus
from typing import Any

import setcover_client

from service.cli.support import BAD_INPUT, BAD_USAGE, UNAVAILABLE, Failure, Files, exit_code
from service.errors import problem
from service.schemas.job import Job
from service.schemas.reading import Reading
from service.schemas.table import TableView

FIRST_PATIENCE_SECONDS = 2  # For a service to answer at all...
PATIENCE_SECONDS = 30  # ...and once it has, for it to come back from a restart.


class RemoteJob:
    """A job that is solved by a service."""

    def __init__(self, url: str, key: str | None, files: Files, options: dict[str, Any]) -> None:
        self._client = connect(url, key, PATIENCE_SECONDS)
        self._files = files
        self._options = options
        with as_failure():
            job_id = connect(url, key).submit(as_upload(files), **files.tables, **options).id
            self._job = self._client.job(job_id)
        self.summary = Job.model_validate(self._job.document).instance

    def table(self) -> TableView | None:
        """Return the view of the table. A job does not keep it, so the file is read once more."""
        if not self._files.data:
            return None
        reading = {name: value for name, value in self._options.items() if name in Reading.model_fields}
        with as_failure():
            instance = self._client.upload(as_upload(self._files), **self._files.tables, **reading)
            instance.delete()
        return TableView.model_validate(instance.table) if instance.table else None

    def poll(self, seconds: float) -> Job:
        with as_failure():
            self._job.best(seconds)
        return Job.model_validate(self._job.document)

    def cancel(self) -> None:
        with as_failure():
            self._job.cancel()


def connect(url: str, key: str | None, patience: float = FIRST_PATIENCE_SECONDS) -> setcover_client.Client:
    try:
        return setcover_client.Client(url, key, patience=patience)
    except ValueError as error:
        raise Failure(f"The {error}", BAD_USAGE) from None


def as_upload(files: Files) -> io.BytesIO:
    """Return the main file, with its name."""
    file = io.BytesIO(files.data)
    file.name = files.name or ""
    return file


@contextmanager
def as_failure() -> Iterator[None]:
    """Turn the client's errors into the command's. Its warnings are left out, as commands print doubts themselves."""
    try:
        with warnings.catch_warnings(action="ignore", category=setcover_client.DoubtWarning):
            yield
    except setcover_client.SetCoverError as error:
        raise _failure_of(error) from None


def _failure_of(error: setcover_client.SetCoverError) -> Failure:
    if error.status is None or isinstance(error, setcover_client.Unavailable):
        return Failure(error.detail, UNAVAILABLE)
    if error.status == HTTPStatus.UNAUTHORIZED:
        return Failure("The service needs a key that it knows: pass --key.", UNAVAILABLE)
    if exit_code(error.status) != BAD_INPUT:
        return Failure(error.detail, exit_code(error.status))
    refusal = problem(
        error.status,
        error.detail,
        code=error.code or "",
        cause=error.cause or "",
        mend_with=error.mend_with,
        choices=[asdict(choice) for choice in error.choices],
        doubts=[asdict(doubt) for doubt in error.doubts],
        table=error.table,
    )
    return Failure(error.detail, BAD_INPUT, refusal)
