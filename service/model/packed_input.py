"""What the store takes: a job with its questions, or an instance to keep."""

from typing import NamedTuple

import msgspec

from service.errors import SetCoverError, TooLarge
from service.model.catalogue import Catalogue, Universe
from service.model.footprint import Footprint
from service.model.stored_form import to_bytes
from service.runtime.settings import MIB
from service.schemas.instance import InstanceSummary
from service.schemas.options import Options

LARGEST_VALUE = 512 * MIB  # What Redis holds in one field.


class PackedQuestion(msgspec.Struct, omit_defaults=True):
    """It has an instance, or names a kept one, or was refused. A batch stores these by the names of their fields."""

    options: bytes = b"{}"  # JSON.
    instance: bytes = b""
    kept: str = ""
    changes: bytes = b""  # The JSON of the request, if it changes the kept instance.
    error: bytes = b""  # JSON.
    name: str | None = None
    room: int = 0  # The most bytes that its answer can take.

    @classmethod
    def refused(cls, name: str | None, error: SetCoverError) -> "PackedQuestion":
        text = error.problem.model_dump_json().encode()
        return cls(error=text, name=name, room=len(text))


class PackedJob(NamedTuple):
    questions: list[PackedQuestion]
    options: Options
    summary: InstanceSummary
    name: str | None
    parse_ms: float
    is_batch: bool = False


class PackedInstance(NamedTuple):
    data: bytes
    universe: Universe
    footprint: Footprint
    options: Options
    summary: InstanceSummary
    name: str | None

    @classmethod
    def of(cls, catalogue: Catalogue, options: Options, summary: InstanceSummary, name: str | None) -> "PackedInstance":
        data = checked_value(to_bytes(catalogue.instance))
        return cls(data, catalogue.universe, Footprint.of(catalogue.instance), options, summary, name)


def checked_value(data: bytes) -> bytes:
    if len(data) > LARGEST_VALUE:
        raise TooLarge(
            f"Stored, the instance takes {len(data):,} bytes, and the store holds at most {LARGEST_VALUE:,} in one "
            "value. Shorter names would make it smaller."
        )
    return data
