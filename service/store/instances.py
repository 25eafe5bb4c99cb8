"""Kept instances, by id or by name. Every call names the owner, who sees no one else's."""

import json
import re
import uuid
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from service.errors import NotFound, SetCoverError, VersionMismatch, quote
from service.model.catalogue import Catalogue
from service.model.packed_input import Version
from service.model.snapshot import LoggedChange, Snapshot
from service.schemas.instance import InstanceList, InstanceSummary, KeptInstance
from service.store import records
from service.store.connection import Stale, Store, flatten, instance_key
from service.store.failover import confirmed
from service.store.idempotency import KEY_SECONDS, Idempotency, reused_key
from service.store.refusals import refusal

ID = re.compile("[0-9a-f]{32}")
NAME = re.compile(r"(?![0-9a-fA-F]{32}$|\.\.?$)[A-Za-z0-9._-]{1,64}")  # Proxies take . and .. for steps of a path.
VERSION_FIELDS = ("snapshot", "changes", "stamp", "number")
HEAD_FIELDS = (*VERSION_FIELDS, "version", "name", "summary", "options", "footprint", "memory_bytes")
DESCRIPTION_FIELDS = (*HEAD_FIELDS, "rules", "created_at", "updated_at", "expires_at")
CACHED_DESCRIPTIONS = 64


class Head(NamedTuple):
    """What a request needs to know of an instance's latest version."""

    version: Version
    name: str | None
    summary: InstanceSummary
    options: dict[str, Any]
    footprint: bytes  # JSON, of its snapshot. Empty before format 5.
    memory_bytes: int


class PackedInstance(NamedTuple):
    """A version to store: as a snapshot, or as an entry of the log."""

    content: Snapshot | LoggedChange
    summary: InstanceSummary
    options: dict[str, Any]  # Without the lists of rules,
    rules: dict[str, list[int | str]] | None  # which are None if they stay as they are.
    name: str | None
    based_on: Version | None = None  # For a change: the version that must still be the latest.
    catalogue: Catalogue | None = None  # What an entry of the log leads to.


class Write(NamedTuple):
    """The headers of a request that writes."""

    idempotency: Idempotency = Idempotency()
    if_match: Sequence[str] = ()
    if_none_match: Sequence[str] = ()


class Written(NamedTuple):
    described: KeptInstance
    is_new: bool
    is_replayed: bool
    latest: Version
    record: records.Record


class Replayed(SetCoverError):
    """An earlier request with this idempotency key has made the change. Its route replies as it did then."""

    def __init__(self, written: Written) -> None:
        super().__init__("The change is made already.")
        self.written = written

    def __reduce__(self) -> tuple[Any, ...]:
        return Replayed, (self.written,)


class Waiting(Stale):
    """Another writer has the turn."""


class Instances:
    def __init__(self, store: Store, owner: str) -> None:
        self.store = store
        self.owner = owner

    def key_of(self, reference: str) -> str:
        if ID.fullmatch(reference):
            return reference
        if NAME.fullmatch(reference):
            return f"{self.owner}/{reference}"
        raise unknown_instance(reference)

    def head(self, reference: str) -> Head:
        """Only a refusal is confirmed here: what follows from a head is confirmed when it is written or sent."""
        key = self.key_of(reference)
        values = self.store.change("read_instance", key, self.owner, *HEAD_FIELDS)
        if not values:
            self.get(reference)
            raise Stale
        return _head(key, dict(zip(HEAD_FIELDS, values, strict=True)))

    def get(self, reference: str) -> KeptInstance:
        return self.describe(reference)[0]

    def describe(self, reference: str) -> tuple[KeptInstance, Head]:
        key = self.key_of(reference)
        with confirmed(self.store):
            values = self.store.change("describe_instance", key, self.owner)
            if not values:
                raise unknown_instance(reference)
        record = _record(values)
        return _described(key, record), _head(key, record)

    def page(self, limit: int, cursor: str | None, only_named: bool) -> InstanceList:
        index = f"setcover:{'named' if only_named else 'instances'}:{self.owner}"
        with confirmed(self.store):
            found, following = self.store.page(index, instance_key(""), DESCRIPTION_FIELDS, limit, cursor)
            for key in [key for key, record in found.items() if not record["snapshot"]]:  # Of an earlier format.
                found[key] = _record(self.store.change("describe_instance", key, self.owner) or [])
        kept = [_described(key, record) for key, record in found.items() if record.get("expires_at")]
        return InstanceList(instances=kept, next=following)

    def begin_change(self, reference: str, write: Write) -> Head:
        """Return the version to work a change out on, unless the request's headers settle it already."""
        key = self.key_of(reference)
        failovers = self.store.failovers
        reply = self.store.change("begin_change", key, self._request(write), *HEAD_FIELDS)
        if reply[0] == b"ready":
            return _head(key, dict(zip(HEAD_FIELDS, reply[1], strict=True)))
        with confirmed(self.store, failovers):
            written = self._written(reference, reply)
        raise Replayed(written)

    def write(
        self, reference: str, packed: PackedInstance, write: Write, writer: str = "", turn_ms: int = 0
    ) -> Written:
        """Store a version. The caller confirms it. If a change comes too late, its `writer` gets the turn."""
        settings = self.store.settings
        stamp = uuid.uuid4().hex
        ttl = packed.options.get("ttl")
        if ID.fullmatch(reference):
            ttl = ttl or settings.instance_ttl or settings.result_ttl
        fields: records.Record = {
            "version": records.FORMAT_VERSION,
            "name": (packed.name or "") if ID.fullmatch(reference) else reference,
            "summary": packed.summary.model_dump_json(),
            "options": json.dumps(packed.options),
            "ttl": ttl or "",
        }
        if packed.rules is not None:
            fields["rules"] = json.dumps(packed.rules)
        if isinstance(packed.content, Snapshot):
            content = [b"", *packed.content[:3]]
            fields |= _snapshot_fields(packed.content)
        else:
            content = [stamp.encode() + msgspec.msgpack.encode(packed.content), b"", b"", b""]

        request = self._request(
            write,
            key_seconds=KEY_SECONDS if packed.based_on else max(KEY_SECONDS, ttl or 0),
            based_on=packed.based_on.stamp if packed.based_on else "",
            stamp=stamp,
            writer=writer,
            turn_ms=turn_ms,
            bytes=sum(len(part) for part in (*content, *fields.values()) if isinstance(part, bytes | str)),
        )
        parts = [memoryview(part) for part in content]  # redis-py then sends them without copies.
        reply = self.store.change("write_instance", self.key_of(reference), request, *parts, *flatten(fields))
        return self._written(reference, reply)

    def end_turn(self, reference: str, writer: str) -> None:
        self.store.change("end_turn", self.key_of(reference), writer)

    def compact(self, version: Version, snapshot_id: str, snapshot: Snapshot) -> bool:
        """Put a snapshot of this version in place of its log. Return False if another process was first."""
        request = self._request(
            Write(), old=version.snapshot, changes=version.changes, stamp=version.stamp, snapshot=snapshot_id
        )
        parts = [memoryview(part) for part in snapshot[:3]]
        outcome = self.store.change("compact", version.instance, request, *parts, *flatten(_snapshot_fields(snapshot)))
        if outcome in (b"memory", b"never"):
            raise refusal(outcome)
        return bool(outcome)

    def delete(self, reference: str, write: Write) -> bool:
        """Return whether an earlier request with this idempotency key deleted it."""
        with confirmed(self.store):
            reply = self.store.change("delete_instance", self.key_of(reference), self._request(write))
            _raise_any_refusal(reference, reply)
        return bool(reply[0].startswith(b"replayed"))

    def _request(self, write: Write, **more: Any) -> bytes:
        request = {
            "owner": self.owner,
            "key": write.idempotency.write_key(self.owner),
            "fingerprint": write.idempotency.short_fingerprint,
            "key_seconds": KEY_SECONDS,
            "if_match": write.if_match,
            "if_none_match": write.if_none_match,
            "most_bytes": int(self.store.settings.max_store_bytes),
            "format": records.FORMAT_VERSION,
        }
        return msgspec.json.encode(request | more)

    def _written(self, reference: str, reply: list[Any]) -> Written:
        """A replay describes the instance as it is now, with the version that the first request made."""
        _raise_any_refusal(reference, reply)
        outcome, number, values, *earlier_key = reply
        record = _record(values)
        key = earlier_key[0].decode() if earlier_key else self.key_of(reference)
        described = _described(key, record | {"number": number})
        return Written(described, outcome.endswith(b"created"), bool(earlier_key), _version(key, record), record)


def unknown_instance(reference: str) -> NotFound:
    return NotFound(f"There is no instance {quote(reference)}. It may have expired or been deleted.")


def _version(key: str, record: records.Record) -> Version:
    snapshot = record["snapshot"].decode()
    return Version(snapshot, int(record["changes"]), record["stamp"].decode(), int(record["number"]), key)


def _raise_any_refusal(reference: str, reply: list[Any]) -> None:
    outcome = reply[0]
    if outcome == b"unknown":
        raise unknown_instance(reference)
    if outcome == b"conflict":
        raise reused_key()
    if outcome == b"mismatch":
        state = f"has version {int(reply[1])}" if reply[1] else "does not exist"
        raise VersionMismatch(
            f"Instance {quote(reference)} {state}, which If-Match or If-None-Match rules out. Nothing was changed."
        )
    if outcome in (b"stale", b"wait"):
        raise Waiting if outcome == b"wait" else Stale
    if outcome in (b"memory", b"never"):
        raise refusal(outcome)


def _snapshot_fields(snapshot: Snapshot) -> records.Record:
    return {"footprint": snapshot.footprint, "memory_bytes": snapshot.memory_bytes}


def _record(names_and_values: list[bytes]) -> records.Record:
    return dict(zip(map(bytes.decode, names_and_values[::2]), names_and_values[1::2], strict=True))


@lru_cache(CACHED_DESCRIPTIONS)
def _summary(text: bytes) -> InstanceSummary:
    return InstanceSummary.model_validate_json(text)


def _head(key: str, record: records.Record) -> Head:
    records.check_version(record)
    return Head(
        _version(key, record),
        record["name"].decode() or None,
        _summary(record["summary"]),
        msgspec.json.decode(record["options"]),
        record["footprint"],
        int(record["memory_bytes"]),
    )


def _described(key: str, record: records.Record) -> KeptInstance:
    head = _head(key, record)
    times: dict[str, Any] = {name: records.to_time(record[name]) for name in ("created_at", "updated_at", "expires_at")}
    return KeptInstance(
        id=key.rpartition("/")[2],
        name=head.name,
        version=head.version.number,
        instance=head.summary,
        options=head.options | msgspec.json.decode(record["rules"]),
        **times,
    )
