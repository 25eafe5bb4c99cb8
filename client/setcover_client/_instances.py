"""An instance that the service keeps."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from setcover_client._batches import question_on_kept, solve_many
from setcover_client._changes import NOT_RULES, changes_of
from setcover_client._files import file_of, is_file
from setcover_client._inputs import ATTRIBUTES, options_of
from setcover_client._jobs import Answer, AsyncJob, Progress, first_wait, job_request, result_by, submit
from setcover_client._json import as_json
from setcover_client._names import Naming
from setcover_client._requests import Body, Request, path_of, write_headers
from setcover_client._results import Result
from setcover_client._service import Service


class Document(dict[str, Any]):
    """A kept instance as JSON. Its `version` is the one to give `if_version` with a change that rests on it."""

    version: int


class Described:
    """What is known of a kept instance without a request: all as the service last described it."""

    @property
    def description(self) -> dict[str, Any]:
        """The whole description, with the kept `options`, `updated_at` and `expires_at`."""
        raise NotImplementedError

    @property
    def id(self) -> str:
        """Its id; or its name, if it has one."""
        return self.description["id"]

    @property
    def version(self) -> int:
        """The latest version that this object has seen, in any thread. Other writers may have made later ones."""
        return self.description["version"]

    @property
    def summary(self) -> dict[str, Any]:
        """Its size, and how it was read."""
        return self.description["instance"]

    @property
    def reading(self) -> dict[str, Any]:
        """Options that read the next file alike."""
        return self.summary.get("reading") or {}

    @property
    def table(self) -> dict[str, Any] | None:
        """After the upload of a table, its first rows and its columns' roles."""
        return self.description.get("table")

    def __repr__(self) -> str:
        return f"<Instance {self.id}: {self.summary['sets']} sets, {self.summary['elements']} elements>"


class AsyncInstance(Described):
    """A kept instance. Questions go to its latest version, whoever made that."""

    def __init__(self, service: Service, description: dict[str, Any], naming: Naming) -> None:
        self._service = service
        self._description = description
        self._naming = naming
        self._path = path_of("instances", self.id)

    @property
    def description(self) -> dict[str, Any]:
        return self._description

    async def solve(self, *, progress: Progress = False, **keywords: Any) -> Result:
        """Ask it, and wait. Every option is a keyword, and so are changes for this question alone.

        `required`, `forbidden`, `groups` and `limits` add to the kept rules. NULL in their place lifts those.
        """
        request, naming = self._question(keywords, first_wait(progress))
        job = await submit(self._service, request, [naming])
        return await result_by(job, request.deadline, progress)

    async def submit(self, **keywords: Any) -> AsyncJob:
        """Like `solve`, without waiting."""
        request, naming = self._question(keywords, 0)
        return await submit(self._service, request, [naming])

    async def solve_many(self, questions: Iterable[Mapping[str, Any]], /, **options: Any) -> list[Answer]:
        """Return a result or an error for each question, in order. A question is a dict of what `solve` takes."""
        shared = options_of(options | {"instance": self.id}, self._naming)
        return await solve_many(self._service, questions, partial(question_on_kept, kept=self._naming), shared)

    async def update(
        self,
        patch: Any = None,
        /,
        *,
        if_version: int | None = None,
        idempotency_key: str | None = None,
        **keywords: Any,
    ) -> "AsyncInstance":
        """Change it in place, all or nothing, and return it as this change left it.

        `sets`, `costs`, `demands`, `weights`, `limits` and `copies` merge, and None within them removes.
        `universe`, `groups` and options such as `forbidden` replace. NULL removes a whole field or an option.
        `add={"north": {"bolt": -2}}` adds to amounts, and raises Conflict if one would fall below 0.
        With `if_version`, so does any other version. Changes with the same `idempotency_key` are made once.
        In place of the keywords, `patch` is the service's own JSON, as a dict or a file. It is sent as it is.
        """
        headers = write_headers(if_version, idempotency_key=idempotency_key)
        naming = Naming(self._naming)
        request = Request("PATCH", self._path, Body(_patch_of(patch, keywords, naming)), headers)
        description = await self._service.json(request, naming)
        naming.keep()
        self._note(description)
        return AsyncInstance(self._service, description, self._naming)

    async def changed(self, **keywords: Any) -> "AsyncInstance":
        """Return a changed copy, and leave this one as it is. It takes what `update` does; None removes a field too."""
        naming = Naming(self._naming)
        changes = changes_of(keywords | {"instance": self.id}, naming, removed_by_none=ATTRIBUTES)
        request = Request("POST", "/v1/instances", Body(as_json(changes)), write_headers())
        description = await self._service.json(request, naming)
        naming.keep()
        return AsyncInstance(self._service, description, self._naming)

    async def refresh(self) -> None:
        """Bring `version` and `summary` up to date."""
        self._note(await self._service.json(Request("GET", self._path)))

    async def document(self) -> Document:
        """Return its latest version as the service's JSON, which `put`, `upload` and `solve` take."""
        response = await self._service.respond(Request("GET", f"{self._path}/document"))
        document = Document(self._service.json_of(response, has_field="sets"))
        tag = response.headers.get("ETag", "0")  # A proxy may drop it. No instance has version 0, so that is safe.
        document.version = int(tag.removeprefix("W/").strip('"'))
        self._note(self._description | {"version": document.version})
        return document

    async def delete(self, *, if_version: int | None = None) -> None:
        """Delete it. Jobs that were accepted go on."""
        await self._service.call(Request("DELETE", self._path, headers=write_headers(if_version)))

    def _question(self, keywords: dict[str, Any], wait: float) -> tuple[Request, Naming]:
        wait = keywords.pop("wait", wait)
        naming = Naming(self._naming)
        changes = changes_of(keywords | {"instance": self.id}, naming, NOT_RULES)
        return job_request(Body(as_json(changes)), changes["options"], wait), naming

    def _note(self, description: dict[str, Any]) -> None:
        """Keep a description, unless another thread or task has brought a later one."""
        if description["version"] >= self.version:
            self._description = description


def _patch_of(patch: Any, keywords: dict[str, Any], naming: Naming) -> bytes:
    if patch is None:
        return as_json(changes_of(keywords, naming, removed_by_none=()))
    if keywords:
        raise TypeError(f"update takes a patch or keywords, but it has a patch and {next(iter(keywords))}=.")
    if is_file(patch):
        return file_of(patch, Naming()).content
    return as_json(patch)
