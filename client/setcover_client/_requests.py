"""One request to the service, in a form that is safe to send again."""

import math
import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from setcover_client._files import File, compressed
from setcover_client._inputs import Payload
from setcover_client._json import as_json

SMALL_BYTES = 32 << 10  # The service reads JSON of this size at once, and anything else in a child process.
NOTICEABLE_SECONDS = 0.01  # Until this much of a deadline is used, it is sent as it was given.
SHORTEST_DEADLINE = 0.001  # The service takes none of 0.
NO_NAME = "-"  # As curl calls standard input. A part without a file name would be taken for text.


class Deadline:
    """The time that a caller has, counted from now."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._seconds = seconds
        self._started = time.monotonic()

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Deadline":
        """Start the option `deadline`. One that is no positive number is left for the service to refuse."""
        try:
            seconds = float(options.get("deadline", math.inf))
        except (TypeError, ValueError):
            return cls()
        return cls(seconds) if seconds > 0 else cls()

    @property
    def left(self) -> float:
        return self._started + self._seconds - time.monotonic()

    def as_query(self) -> dict[str, Any]:
        """Return the parameter that tells the service the time left. It wins over the deadline in the body."""
        left = self.left
        if left >= self._seconds - NOTICEABLE_SECONDS:
            return {}
        return {"deadline": max(round(left, 3), SHORTEST_DEADLINE)}


NO_DEADLINE = Deadline()


@dataclass(frozen=True)
class Body:
    """JSON, or else the files and the options of a form."""

    json: bytes | None = None
    files: dict[str, File] = field(default_factory=dict)
    options: bytes = b""

    @classmethod
    def of(cls, payload: Payload) -> "Body":
        files = payload.files
        if payload.document is not None:
            text = as_json(payload.document)
            if not files and len(text) < SMALL_BYTES:
                return cls(as_json(payload.document | {"options": payload.options}))
            files = {"file": File("", text)} | files
        packed = {part: File(_name_in_a_form(file.name), compressed(file.content)) for part, file in files.items()}
        return cls(files=packed, options=as_json(payload.options))

    @property
    def size(self) -> int:
        return len(self.json or b"") + sum(len(file.content) for file in self.files.values())

    @property
    def is_read_at_once(self) -> bool:
        return not self.files and self.size < SMALL_BYTES


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: Body = field(default_factory=Body)
    headers: dict[str, str] = field(default_factory=dict)
    query: dict[str, Any] = field(default_factory=dict)
    wait: float = 0  # Seconds for which the service may hold the reply until the job ends.
    deadline: Deadline = NO_DEADLINE

    @property
    def submits_a_job(self) -> bool:
        return self.method == "POST" and self.path in ("/v1/jobs", "/v1/batches")


def write_headers(
    if_version: int | None = None, if_absent: bool = False, idempotency_key: str | None = None
) -> dict[str, str]:
    """Return the headers of a request that writes. With its key it takes effect once, however often it is sent."""
    headers = {"Idempotency-Key": quote(str(idempotency_key or uuid.uuid4().hex))}
    if if_version is not None:
        headers["If-Match"] = f'"{if_version}"'
    if if_absent:
        headers["If-None-Match"] = "*"
    return headers


def path_of(collection: str, name: str) -> str:
    """Return the path of a job or an instance. Dots are escaped, as a name of ".." would lead up."""
    segment = quote(name, safe="")
    if segment in (".", ".."):
        segment = segment.replace(".", "%2E")
    return f"/v1/{collection}/{segment}"


def _name_in_a_form(file_name: str) -> str:
    return "".join(letter if letter.isprintable() and letter not in '"\\' else "_" for letter in file_name) or NO_NAME
