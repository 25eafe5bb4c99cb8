"""The kept instances that this process used last, in memory. Each catches up by reading the tail of its log."""

import threading
from itertools import groupby
from weakref import WeakValueDictionary

import msgspec
from cachetools import LRUCache

from service.formats.json_patch import parse_patch
from service.model.catalogue import Catalogue
from service.model.changes import apply
from service.model.packed_input import Version
from service.model.patch import Patch
from service.model.snapshot import LoggedChange, Snapshot, with_amounts
from service.runtime.settings import Settings
from service.store import records, upgrade
from service.store.connection import Stale, Store

STAMP_LETTERS = 32
SNAPSHOTS_OF_ONE = 2  # Of one instance: the latest, and one that waiting jobs may still be on.
RECENT_VERSIONS = 8  # Requests that run side by side are a few changes apart.
SNAPSHOT_FIELDS = ("version", "instance", "zeros", "layout", *upgrade.SNAPSHOT_FIELDS)

_CHANGE = msgspec.msgpack.Decoder(LoggedChange)


class _History:
    """A snapshot, and some versions that its log leads to."""

    def __init__(self) -> None:
        self.lock = threading.Lock()  # So that many requests load it once, and wait for no other instance.
        self.base: Catalogue | None = None
        self.instance = ""
        self.memory_bytes = 0
        self.recent = LRUCache[int, tuple[str, Catalogue]](RECENT_VERSIONS)  # With its stamp, by its count of changes.


class Catalogues:
    """The caller sees to it that the owner may use the version."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._cache = LRUCache[str, _History](store.settings.instance_cache_bytes, lambda each: each.memory_bytes)
        self._oversize: _History | None = None  # The latest that is too large for the cache, so that it evicts nothing.
        self._alive = WeakValueDictionary[str, _History]()  # By snapshot: the above, and those that are in use.
        self._lock = threading.Lock()

    def get(self, version: Version) -> Catalogue:
        history = self._history(version.snapshot)
        with history.lock:
            if history.base is None:
                self._keep(version.instance, version.snapshot, history, *self._load(version.snapshot))
            assert history.base
            if not version.changes:
                return history.base
            stamp, catalogue = history.recent.get(version.changes, ("", history.base))
            if stamp != version.stamp:
                catalogue = self._catch_up(history, history.base, version)
                history.recent[version.changes] = version.stamp, catalogue
            return catalogue

    def add(self, version: Version, catalogue: Catalogue) -> None:
        """Remember a version that this process has just written to the log."""
        history = self._history(version.snapshot)
        with history.lock:
            history.recent[version.changes] = version.stamp, catalogue

    def add_snapshot(self, instance: str, snapshot_id: str, snapshot: Snapshot) -> None:
        """Load a snapshot that this process is about to write, so that no request waits for that."""
        history = self._history(snapshot_id)
        with history.lock:
            catalogue = snapshot.catalogue()
            catalogue.build_indexes()
            self._keep(instance, snapshot_id, history, catalogue, snapshot.memory_bytes)

    def forget(self, snapshot_id: str) -> None:
        with self._lock:
            self._cache.pop(snapshot_id, None)

    def _history(self, snapshot_id: str) -> _History:
        with self._lock:
            return self._cache.get(snapshot_id) or self._alive.setdefault(snapshot_id, _History())

    def _keep(self, instance: str, snapshot_id: str, history: _History, base: Catalogue, memory_bytes: int) -> None:
        history.base = base
        history.memory_bytes = memory_bytes
        history.instance = instance
        with self._lock:
            older = [own for own, each in self._alive.items() if each.instance == instance and own != snapshot_id]
            for superseded in older[: 1 - SNAPSHOTS_OF_ONE]:
                self._cache.pop(superseded, None)
            if memory_bytes <= self._cache.maxsize:
                self._cache[snapshot_id] = history
            else:
                self._oversize = history

    def _load(self, snapshot_id: str) -> tuple[Catalogue, int]:
        self._store.change("begin_load", snapshot_id)
        record = self._store.read(f"setcover:snapshot:{snapshot_id}", SNAPSHOT_FIELDS)
        if record["instance"] is None:
            raise Stale
        records.check_version(record)
        snapshot = Snapshot(record["instance"], record["zeros"], record["layout"])
        if record["layout"] is None:
            snapshot = upgrade.snapshot(record)
        catalogue = snapshot.catalogue()
        return catalogue, snapshot.bytes_in_memory(catalogue)

    def _catch_up(self, history: _History, base: Catalogue, version: Version) -> Catalogue:
        known = max((changes for changes in history.recent if changes < version.changes), default=0)
        if known:
            stamp, catalogue = history.recent[known]
            last_known, *entries = self._entries(version, known - 1)
            if last_known.startswith(stamp.encode()):
                return self._replay(catalogue, entries)
        return self._replay(base, self._entries(version, 0))

    def _entries(self, version: Version, first: int) -> list[bytes]:
        entries: list[bytes] = self._store.redis.lrange(f"setcover:log:{version.snapshot}", first, version.changes - 1)
        if len(entries) < version.changes - first or not entries[-1].startswith(version.stamp.encode()):
            raise Stale
        return entries

    def _replay(self, catalogue: Catalogue, entries: list[bytes]) -> Catalogue:
        return replay(catalogue, [entry[STAMP_LETTERS:] for entry in entries], self._store.settings)


def replay(catalogue: Catalogue, entries: list[bytes], settings: Settings) -> Catalogue:
    """Apply entries of a log, without their stamps."""
    for are_amounts, run in groupby(map(_CHANGE.decode, entries), lambda change: change.is_amounts):
        if are_amounts:
            catalogue = with_amounts(catalogue, list(run))
            continue
        for change in run:
            patch = parse_patch(change.text or b"{}", settings)[0] or Patch()
            patch.rules = change.rules
            catalogue = apply(catalogue, patch, is_stored=True)
    return catalogue
