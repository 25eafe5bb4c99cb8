"""Kept instances. Every call names the owner, who sees no one else's."""

import json
import re
from functools import lru_cache
from typing import Any, NamedTuple

from service.model.footprint import Footprint
from service.model.packed_input import PackedInstance
from service.schemas.instance import InstanceList, KeptInstance
from service.store import records
from service.store.catalogues import unknown_instance
from service.store.connection import Store, flatten, instance_key
from service.store.failover import confirmed
from service.store.room import refusal

FIELDS = ("version", "name", "summary", "options", "created_at", "expires_at", "footprint")


class InstanceRecord(NamedTuple):
    described: KeptInstance
    footprint: Footprint | None  # None before format 4, whose footprints were averages.
    stored_bytes: int


class Instances:
    def __init__(self, store: Store, owner: str) -> None:
        self.store, self.owner = store, owner

    def keep(self, instance_id: str, packed: PackedInstance) -> KeptInstance:
        """An id that is kept already is only renewed."""
        settings, universe = self.store.settings, json.dumps(packed.universe)
        fields = {
            "version": records.FORMAT_VERSION,
            "instance": memoryview(packed.data),  # redis-py then sends it without copies.
            "universe": universe,
            "name": packed.name or "",
            "summary": packed.summary.model_dump_json(),
            "options": packed.options.model_dump_json(exclude_unset=True, exclude_none=True),
            "footprint": json.dumps(packed.footprint),
            "ttl": packed.options.ttl or settings.instance_ttl or settings.result_ttl,
        }
        room = (int(settings.max_store_bytes), len(packed.data) + len(universe))
        with confirmed(self.store):
            if cause := self.store.change("keep", instance_id, self.owner, *room, *flatten(fields)):
                raise refusal(cause)
            return self._read(instance_id).described

    def get(self, instance_id: str) -> InstanceRecord:
        with confirmed(self.store):
            return self._read(instance_id)

    def recall(self, instance_id: str) -> InstanceRecord:
        """Like `get`, but it may have gone since this process last asked, and `expires_at` may be old."""
        return _recalled(self.store, self.owner, instance_id)

    def page(self, limit: int, cursor: str | None) -> InstanceList:
        with confirmed(self.store):
            index = f"setcover:instances:{self.owner}"
            found, following = self.store.page(index, instance_key(""), FIELDS, limit, cursor)
        kept = [_describe(instance_id, record) for instance_id, record in found.items() if record["expires_at"]]
        return InstanceList(instances=kept, next=following)

    def delete(self, instance_id: str) -> None:
        with confirmed(self.store):
            if not (_is_id(instance_id) and self.store.change("drop_instance", instance_id, self.owner)):
                raise unknown_instance(instance_id)

    def _read(self, instance_id: str) -> InstanceRecord:
        found = _is_id(instance_id) and self.store.change("describe_instance", instance_id, self.owner, *FIELDS)
        if not found:
            raise unknown_instance(instance_id)
        stored_bytes, record = found[0], dict(zip(FIELDS, found[1:], strict=True))
        described = _describe(instance_id, record)
        footprint = Footprint.from_json(record["footprint"]) if int(record["version"]) >= 4 else None
        return InstanceRecord(described, footprint, stored_bytes)


@lru_cache(maxsize=64)
def _recalled(store: Store, owner: str, instance_id: str) -> InstanceRecord:
    return Instances(store, owner).get(instance_id)


def _is_id(text: str) -> bool:
    return bool(re.fullmatch("[0-9a-f]{32}", text))


def _describe(instance_id: str, record: dict[str, Any]) -> KeptInstance:
    records.check_version(record)
    times = {name: records.to_time(record[name]) for name in ("created_at", "expires_at")}
    parts = {"instance": json.loads(record["summary"]), "options": json.loads(record["options"])}
    return KeptInstance.model_validate({"id": instance_id, "name": record["name"] or None} | times | parts)
