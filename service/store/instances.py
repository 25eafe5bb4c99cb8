"""Kept instances. Every call names the owner, who sees no one else's."""

import json
import re
from typing import Any

from service.errors import NotFound, quote
from service.model.instance import Instance
from service.model.packed_input import Footprint, PackedInput
from service.model.stored_form import from_bytes
from service.schemas.instance import InstanceList, KeptInstance
from service.store import records
from service.store.connection import Store, flatten, instance_key
from service.store.failover import confirm
from service.store.room import refusal

FIELDS = ("version", "name", "summary", "options", "created_at", "expires_at")


class Instances:
    def __init__(self, store: Store, owner: str) -> None:
        self.store, self.owner = store, owner

    def keep(self, instance_id: str, packed: PackedInput) -> None:
        """An id that is kept already is only renewed."""
        settings = self.store.settings
        fields = {
            "version": records.FORMAT_VERSION,
            "instance": packed.data,
            "name": packed.name or "",
            "summary": packed.summary.model_dump_json(),
            "options": packed.options.model_dump_json(exclude_unset=True, exclude_none=True),
            "footprint": json.dumps(packed.footprint),
            "ttl": settings.instance_ttl or settings.result_ttl,
        }
        room = (int(settings.max_store_bytes), len(packed.data))
        if cause := self.store.change("keep", instance_id, self.owner, *room, *flatten(fields)):
            raise refusal(cause)
        confirm(self.store, instance_key(instance_id))

    def get(self, instance_id: str) -> KeptInstance:
        return _describe(instance_id, self._read(instance_id, FIELDS))

    def footprint(self, instance_id: str) -> Footprint:
        return Footprint(*json.loads(self._read(instance_id, ("footprint",))["footprint"]))

    def load(self, instance_id: str) -> Instance:
        return from_bytes(self._read(instance_id, ("instance",))["instance"])

    def page(self, limit: int, cursor: str | None) -> InstanceList:
        found, following = self.store.page(f"setcover:instances:{self.owner}", instance_key(""), FIELDS, limit, cursor)
        kept = [_describe(instance_id, record) for instance_id, record in found.items() if record["expires_at"]]
        return InstanceList(instances=kept, next=following)

    def delete(self, instance_id: str) -> None:
        if not (_is_id(instance_id) and self.store.change("drop_instance", instance_id, self.owner)):
            raise unknown_instance(instance_id)

    def _read(self, instance_id: str, fields: tuple[str, ...]) -> dict[str, Any]:
        if _is_id(instance_id) and self.store.change("has_instance", instance_id, self.owner):
            record = self.store.read(instance_key(instance_id), fields)
            if None not in record.values():
                return record
        raise unknown_instance(instance_id)


def unknown_instance(instance_id: str) -> NotFound:
    return NotFound(f"There is no instance {quote(instance_id)}. It may have expired or been deleted.")


def _is_id(text: str) -> bool:
    return bool(re.fullmatch("[0-9a-f]{32}", text))


def _describe(instance_id: str, record: dict[str, Any]) -> KeptInstance:
    records.check_version(record)
    times = {name: records.to_time(record[name]) for name in ("created_at", "expires_at")}
    parts = {"instance": json.loads(record["summary"]), "options": json.loads(record["options"])}
    return KeptInstance.model_validate({"id": instance_id, "name": record["name"] or None} | times | parts)
