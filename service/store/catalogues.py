"""The kept instances that this process used last, in memory. What an id holds never changes, so none goes stale."""

import json
import threading
from collections import OrderedDict

from service.errors import NotFound, quote
from service.model.catalogue import Catalogue
from service.model.stored_form import from_bytes
from service.store.connection import Store, instance_key


class Catalogues:
    """The caller sees to it that the owner may use the id."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._recent = OrderedDict[str, tuple[Catalogue, int]]()  # With their bytes, the least recent first.
        self._bytes = 0
        self._lock = threading.Lock()
        self._loading = threading.Lock()  # One at a time, so that many requests for one instance load it once.

    def get(self, instance_id: str) -> Catalogue:
        if catalogue := self._find(instance_id):
            return catalogue
        with self._loading:
            return self._find(instance_id) or self._load(instance_id)

    def add(self, instance_id: str, catalogue: Catalogue, stored_bytes: int) -> None:
        size, limit = catalogue.memory_bytes(stored_bytes), self._store.settings.instance_cache_bytes
        with self._lock:
            if size <= limit and instance_id not in self._recent:
                self._recent[instance_id] = catalogue, size
                self._bytes += size
            while self._bytes > limit:
                self._bytes -= self._recent.popitem(last=False)[1][1]

    def _find(self, instance_id: str) -> Catalogue | None:
        with self._lock:
            if instance_id not in self._recent:
                return None
            self._recent.move_to_end(instance_id)
            return self._recent[instance_id][0]

    def _load(self, instance_id: str) -> Catalogue:
        data, universe = self._store.redis.hmget(instance_key(instance_id), "instance", "universe")
        if data is None:
            raise unknown_instance(instance_id)
        catalogue = Catalogue(from_bytes(data), json.loads(universe) if universe else "all")  # Before format 4.
        self.add(instance_id, catalogue, len(data))
        return catalogue


def unknown_instance(instance_id: str) -> NotFound:
    return NotFound(f"There is no instance {quote(instance_id)}. It may have expired or been deleted.")
