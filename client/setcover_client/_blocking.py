"""`Client`, `Instance` and `Job`. Each method runs its namesake for asyncio, with blocking I/O."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from setcover_client._async_client import DEFAULT_PATIENCE, DEFAULT_TIMEOUT, DEFAULT_URL, AsyncClient
from setcover_client._instances import AsyncInstance, Described, Document
from setcover_client._io import BlockingIO, run
from setcover_client._jobs import Answer, AsyncJob, Progress
from setcover_client._local import local_service
from setcover_client._results import Result


class Job:
    """A job, or a batch."""

    def __init__(self, job: AsyncJob) -> None:
        self.id = job.id
        self._job = job

    def __repr__(self) -> str:
        return repr(self._job)

    @property
    def document(self) -> dict[str, Any]:
        """The job as the service last sent it."""
        return self._job.document

    @property
    def status(self) -> str:
        """As it is now: queued, running, succeeded, failed or cancelled."""
        return run(self._job.status())

    def best(self, wait: float = 0) -> Result | None:
        """Return the best cover so far, after up to `wait` seconds for the job to end. None before the first."""
        return run(self._job.best(wait))

    def wait(self, timeout: float | None = None, progress: Progress = False) -> Result:
        """Return the result. After `timeout` seconds this raises TimeoutError, and the job goes on. Ctrl-C cancels it.

        With `progress`, a line on standard error shows the best so far; or a function is called with it.
        """
        return run(self._job.wait(timeout, progress))

    def answers(self, timeout: float | None = None) -> list[Answer]:
        """Like `wait`, for a batch: return a result or an error for each question."""
        return run(self._job.answers(timeout))

    def page(self, offset: int = 0, limit: int = 100) -> list[Answer | None]:
        """Return some of a batch's answers, without waiting. A question that is not yet answered has None."""
        return run(self._job.page(offset, limit))

    def download(self, name: str) -> bytes:
        """Return one of the job's files: cover.csv, elements.csv, allocation.csv or map.geojson."""
        return run(self._job.download(name))

    def cancel(self) -> Result | None:
        """Stop it, and return its best cover."""
        return run(self._job.cancel())

    def delete(self) -> None:
        run(self._job.delete())


class Instance(Described):
    """A kept instance. Questions go to its latest version, whoever made that."""

    def __init__(self, instance: AsyncInstance) -> None:
        self._instance = instance

    @property
    def description(self) -> dict[str, Any]:
        return self._instance.description

    def solve(self, *, progress: Progress = False, **keywords: Any) -> Result:
        """Ask it, and wait. Every option is a keyword, and so are changes for this question alone.

        `required`, `forbidden`, `groups` and `limits` add to the kept rules. NULL in their place lifts those.
        """
        return run(self._instance.solve(progress=progress, **keywords))

    def submit(self, **keywords: Any) -> Job:
        """Like `solve`, without waiting."""
        return Job(run(self._instance.submit(**keywords)))

    def solve_many(self, questions: Iterable[Mapping[str, Any]], /, **options: Any) -> list[Answer]:
        """Return a result or an error for each question, in order. A question is a dict of what `solve` takes."""
        return run(self._instance.solve_many(questions, **options))

    def update(
        self,
        patch: Any = None,
        /,
        *,
        if_version: int | None = None,
        idempotency_key: str | None = None,
        **keywords: Any,
    ) -> "Instance":
        """Change it in place, all or nothing, and return it as this change left it.

        `sets`, `costs`, `demands`, `weights`, `limits` and `copies` merge, and None within them removes.
        `universe`, `groups` and options such as `forbidden` replace. NULL removes a whole field or an option.
        `add={"north": {"bolt": -2}}` adds to amounts, and raises Conflict if one would fall below 0.
        With `if_version`, so does any other version. Changes with the same `idempotency_key` are made once.
        In place of the keywords, `patch` is the service's own JSON, as a dict or a file. It is sent as it is.
        """
        update = self._instance.update(patch, if_version=if_version, idempotency_key=idempotency_key, **keywords)
        return Instance(run(update))

    def changed(self, **keywords: Any) -> "Instance":
        """Return a changed copy, and leave this one as it is. It takes what `update` does; None removes a field too."""
        return Instance(run(self._instance.changed(**keywords)))

    def refresh(self) -> None:
        """Bring `version` and `summary` up to date."""
        run(self._instance.refresh())

    def document(self) -> Document:
        """Return its latest version as the service's JSON, which `put`, `upload` and `solve` take."""
        return run(self._instance.document())

    def delete(self, *, if_version: int | None = None) -> None:
        """Delete it. Jobs that were accepted go on."""
        run(self._instance.delete(if_version=if_version))


class _ClientWithBlockingIO(AsyncClient):
    _io = BlockingIO


class Client:
    """The client. Threads may share it, and it keeps its connections open between calls.

    `timeout` is for one request. A service that is away or busy is retried for `patience` seconds.
    `ca_bundle` is a file of certificates to trust in place of the system's. `proxy` wins over HTTPS_PROXY and the like.
    """

    def __init__(
        self,
        url: str = DEFAULT_URL,
        key: str | None = None,
        *,
        timeout: float = DEFAULT_TIMEOUT,
        patience: float = DEFAULT_PATIENCE,
        ca_bundle: str | os.PathLike[str] | None = None,
        proxy: str | None = None,
    ) -> None:
        self._client = _ClientWithBlockingIO(
            url, key, timeout=timeout, patience=patience, ca_bundle=ca_bundle, proxy=proxy
        )

    @classmethod
    @contextmanager
    def local(cls, *, workers: int | None = None) -> Iterator["Client"]:
        """Start a private service for one `with` block, and end it afterwards with all its jobs."""
        with local_service(workers) as (url, key), cls(url, key) as client:
            yield client

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close its connections."""
        run(self._client.close())

    def solve(self, data: Any, /, *, progress: Progress = False, **options: Any) -> Result:
        """Solve a dict or list of sets, a path, a frame or a matrix. Every option of the service is a keyword."""
        return run(self._client.solve(data, progress=progress, **options))

    def submit(self, data: Any, /, **options: Any) -> Job:
        """Like `solve`, without waiting."""
        return Job(run(self._client.submit(data, **options)))

    def solve_many(self, questions: Iterable[Any], /, **options: Any) -> list[Answer]:
        """Return a result or an error for each question, in order. Each is sets, a matrix or the service's own JSON."""
        return run(self._client.solve_many(questions, **options))

    def put(
        self, name: str, data: Any, /, *, if_version: int | None = None, if_absent: bool = False, **options: Any
    ) -> Instance:
        """Keep an instance under `name`, in place of any that has it. Its options hold for every question.

        With `if_version` another version raises Conflict, and with `if_absent` any does.
        """
        return Instance(run(self._client.put(name, data, if_version=if_version, if_absent=if_absent, **options)))

    def upload(self, data: Any, /, **options: Any) -> Instance:
        """Keep an instance under a new id, until it is no longer used."""
        return Instance(run(self._client.upload(data, **options)))

    def job(self, job_id: str) -> Job:
        return Job(run(self._client.job(job_id)))

    def instance(self, instance_id: str) -> Instance:
        """Find a kept instance by its name or its id."""
        return Instance(run(self._client.instance(instance_id)))

    def instances(self) -> list[Instance]:
        """List all kept instances of this key."""
        return [Instance(each) for each in run(self._client.instances())]
