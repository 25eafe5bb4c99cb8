"""A request with a body, before and after it is parsed. These pass between the API and its child processes."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from service.errors import validated
from service.model.given import Given
from service.model.packed_input import PackedJob, PackedQuestions
from service.model.patch import Patch
from service.schemas.requests import WaitQuery
from service.schemas.table import TableView
from service.store.instances import PackedInstance, Write

Purpose = Literal["job", "validation", "batch", "instance", "change"]


class Caller(NamedTuple):
    owner: str  # Of its jobs.
    instance_owner: str

    @property
    def is_ask_only(self) -> bool:
        return self.owner != self.instance_owner


class RequestInfo(NamedTuple):
    """All that is known of a request apart from its body."""

    purpose: Purpose
    caller: Caller
    query: dict[str, Any]
    boundary: str | None = None  # Of a multipart form.
    charset: str | None = None
    target: str = ""  # The instance in its path.
    write: Write = Write()  # Without a fingerprint.


class ParsedRequest(NamedTuple):
    """A request that needs a kept instance is packed by the process that has it in memory, unless it is large."""

    given: Given
    wait: float
    write: Write
    packed: PackedJob | PackedInstance | None = None
    text: bytes = b""  # The JSON of the patch.
    patch: Patch | None = None
    questions: PackedQuestions | None = None  # Of a batch.
    table: TableView | None = None


def without_wait(given: Given) -> tuple[Given, float]:
    values = dict(given.values)
    wait = validated(WaitQuery, {"wait": values.pop("wait", 0)}).wait
    return Given(values, given.lifted), wait


def fingerprinted(info: RequestInfo, options: Mapping[str, Any], *parts: bytes) -> Write:
    """Return the request's headers, with a fingerprint if it has an idempotency key.

    The deadline is left out, as a retry sends the time that is left.
    """
    idempotency = info.write.idempotency
    if not idempotency.key:
        return info.write
    lasting = {name: value for name, value in options.items() if name != "deadline"}
    digest = hashlib.sha256(json.dumps(lasting, sort_keys=True).encode())
    if info.purpose in ("instance", "change"):
        digest.update(f"{info.purpose} {info.target}".encode())
    for part in parts:
        digest.update(part)
    return info.write._replace(idempotency=idempotency._replace(fingerprint=digest.hexdigest()))
