"""A job as the store takes it. A single question is a batch of one."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import msgspec

from service.errors import SetCoverError, TooLarge
from service.runtime.settings import MIB
from service.schemas.instance import InstanceSummary
from service.schemas.options import Options

LARGEST_VALUE = 512 * MIB  # What Redis holds in one field.
CHUNK_QUESTIONS = 256  # Stored together. A worker loads only those that it is about to answer.
ANSWER_FRAME_BYTES = 100  # An answer's JSON without its values.


class Version(msgspec.Struct, frozen=True, array_like=True):
    """One state of a kept instance."""

    snapshot: str
    changes: int  # How many entries of the snapshot's log it has.
    stamp: str  # Of the last of them. A failover can lose an entry, and another then takes its place.
    number: int  # As clients know it.
    instance: str  # Its key in the store.


class Source(msgspec.Struct, omit_defaults=True):
    """A kept instance as a job found it, or why it found none."""

    version: Version | None = None
    options: bytes = b"{}"  # JSON, as are the other two.
    doubts: bytes = b"[]"
    error: bytes = b""


class Shared(msgspec.Struct, omit_defaults=True):
    """What holds for all questions of a job that are on kept instances."""

    options: bytes = b"{}"  # JSON, as given.
    lifted: frozenset[str] = frozenset()
    sources: dict[str, Source] = {}  # By the id or the name that the questions use.
    is_ask_only: bool = False


class PackedQuestion(msgspec.Struct, omit_defaults=True):
    """It has an instance, or names a kept one, or was refused. It is stored by the names of its fields."""

    options: bytes = b"{}"  # JSON.
    instance: bytes = b""
    positions: bytes | None = None  # Of its sets, if it was cut from a kept instance.
    instance_version: int | None = None  # Of that.
    doubts: bytes = b"[]"  # JSON.
    kept: str = ""
    changes: bytes = b""  # The JSON of the request.
    error: bytes = b""  # JSON.
    name: str | None = None
    reserved_bytes: int = 0  # For its answer.

    @classmethod
    def refused(cls, name: str | None, error: SetCoverError) -> Self:
        text = error.problem.model_dump_json().encode()
        return cls(error=text, name=name, reserved_bytes=len(text))


class PackedQuestions(NamedTuple):
    chunks: list[bytes]
    total: int
    reserved_bytes: int
    largest_instance_bytes: int
    kept: frozenset[str]  # The ids and names of the instances that they are on.

    @classmethod
    def of(cls, questions: Sequence[PackedQuestion]) -> Self:
        chunks = []
        for first in range(0, len(questions), CHUNK_QUESTIONS):
            chunks.append(checked_value(msgspec.msgpack.encode(questions[first : first + CHUNK_QUESTIONS])))
        reserved = sum(each.reserved_bytes + len(each.doubts) + len(each.name or "") for each in questions)
        return cls(
            chunks,
            len(questions),
            reserved + ANSWER_FRAME_BYTES * len(questions),
            max((len(each.instance) for each in questions), default=0),
            frozenset(each.kept for each in questions) - {""},
        )


class PackedJob(NamedTuple):
    questions: PackedQuestions
    options: Options
    summary: InstanceSummary
    name: str | None
    parse_ms: float
    is_small: bool  # Whether the quick lane can load it in a moment.
    is_batch: bool = False
    has_changes: bool = False
    shared: Shared | None = None
    instance_version: int | None = None
    instance_keys: Sequence[str] = ()  # Of the kept instances that it uses, which moves their expiry on.


def checked_value(data: bytes) -> bytes:
    if len(data) > LARGEST_VALUE:
        raise TooLarge(
            f"Stored, the instance takes {len(data):,} bytes, and the store holds at most {LARGEST_VALUE:,} in one "
            "value. Shorter names would make it smaller."
        )
    return data
