"""The client for asyncio. `Client` runs the same code with blocking I/O."""

import os
from collections.abc import AsyncIterator, Iterable
from contextlib import ExitStack, asynccontextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

import anyio

from setcover_client._batches import question_of, solve_many
from setcover_client._errors import warn_of
from setcover_client._files import is_file
from setcover_client._inputs import options_of, payload_of
from setcover_client._instances import AsyncInstance
from setcover_client._io import AsyncIO, BlockingIO
from setcover_client._jobs import Answer, AsyncJob, Progress, first_wait, job_request, result_by, submit
from setcover_client._local import local_service
from setcover_client._names import Naming
from setcover_client._requests import Body, Request, path_of, write_headers
from setcover_client._results import Result, doubts_in
from setcover_client._service import Service

DEFAULT_URL = "http://localhost:8000"
DEFAULT_TIMEOUT = 300  # Seconds: the service may take minutes to read the largest file.
DEFAULT_PATIENCE = 30  # Seconds: enough for a restart or a failover.
LARGEST_PAGE = 1000  # The service lists no more at once.

Self = TypeVar("Self", bound="AsyncClient")


class _Upload(NamedTuple):
    body: Body
    options: dict[str, Any]
    naming: Naming


class AsyncClient:
    """The client for asyncio, in `async with`. Tasks may share it, and cancelling one cancels the job it waits for.

    `timeout` is for one request. A service that is away or busy is retried for `patience` seconds.
    `ca_bundle` is a file of certificates to trust in place of the system's. `proxy` wins over HTTPS_PROXY and the like.
    """

    _io: type[AsyncIO | BlockingIO] = AsyncIO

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
        self._service = Service(self._io, url, key, timeout, patience, ca_bundle, proxy)

    @classmethod
    @asynccontextmanager
    async def local(cls, *, workers: int | None = None) -> AsyncIterator["AsyncClient"]:
        """Start a private service for one `async with` block, and end it afterwards with all its jobs."""
        with ExitStack() as running:
            url, key = await anyio.to_thread.run_sync(running.enter_context, local_service(workers))
            async with cls(url, key) as client:
                yield client
            await anyio.to_thread.run_sync(running.close)

    async def __aenter__(self: Self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Close its connections."""
        await self._service.io.close()

    async def solve(self, data: Any, /, *, progress: Progress = False, **options: Any) -> Result:
        """Solve a dict or list of sets, a path, a frame or a matrix. Every option of the service is a keyword."""
        job, request = await self._submit(data, options, first_wait(progress))
        return await result_by(job, request.deadline, progress)

    async def submit(self, data: Any, /, **options: Any) -> AsyncJob:
        """Like `solve`, without waiting."""
        job, _ = await self._submit(data, options, 0)
        return job

    async def solve_many(self, questions: Iterable[Any], /, **options: Any) -> list[Answer]:
        """Return a result or an error for each question, in order. Each is sets, a matrix or the service's own JSON."""
        convert = partial(question_of, shared=options)
        answers = await solve_many(self._service, questions, convert, options_of(options, Naming()))
        warn_of(doubt for answer in answers if isinstance(answer, Result) for doubt in answer.doubts)
        return answers

    async def put(
        self, name: str, data: Any, /, *, if_version: int | None = None, if_absent: bool = False, **options: Any
    ) -> AsyncInstance:
        """Keep an instance under `name`, in place of any that has it. Its options hold for every question.

        With `if_version` another version raises Conflict, and with `if_absent` any does.
        """
        return await self._keep("PUT", path_of("instances", name), write_headers(if_version, if_absent), data, options)

    async def upload(self, data: Any, /, **options: Any) -> AsyncInstance:
        """Keep an instance under a new id, until it is no longer used."""
        return await self._keep("POST", "/v1/instances", write_headers(), data, options)

    async def job(self, job_id: str) -> AsyncJob:
        return AsyncJob(self._service, await self._service.json(Request("GET", path_of("jobs", job_id))))

    async def instance(self, instance_id: str) -> AsyncInstance:
        """Find a kept instance by its name or its id."""
        description = await self._service.json(Request("GET", path_of("instances", instance_id)))
        return AsyncInstance(self._service, description, Naming())

    async def instances(self) -> list[AsyncInstance]:
        """List all kept instances of this key."""
        found: list[AsyncInstance] = []
        query: dict[str, Any] = {"limit": LARGEST_PAGE}
        while True:
            page = await self._service.json(Request("GET", "/v1/instances", query=query), has_field="instances")
            found += [AsyncInstance(self._service, description, Naming()) for description in page["instances"]]
            if not page["next"]:
                return found
            query["cursor"] = page["next"]

    async def _submit(self, data: Any, keywords: dict[str, Any], wait: float) -> tuple[AsyncJob, Request]:
        wait = keywords.pop("wait", wait)
        upload = await self._convert(data, keywords)
        request = job_request(upload.body, upload.options, wait)
        job = await submit(self._service, request, [upload.naming])
        warn_of(doubts_in(job.document["instance"]))
        return job, request

    async def _keep(
        self, method: str, path: str, headers: dict[str, str], data: Any, keywords: dict[str, Any]
    ) -> AsyncInstance:
        upload = await self._convert(data, keywords)
        description = await self._service.json(Request(method, path, upload.body, headers), upload.naming)
        warn_of(doubts_in(description["instance"]))
        return AsyncInstance(self._service, description, upload.naming)

    async def _convert(self, data: Any, keywords: dict[str, Any]) -> _Upload:
        if is_file(data):
            return await self._service.io.offload(partial(_upload_of, data, keywords))
        return _upload_of(data, keywords)


def _upload_of(data: Any, keywords: dict[str, Any]) -> _Upload:
    payload = payload_of(data, keywords)
    return _Upload(Body.of(payload), payload.options, payload.naming)
