"""Fold a long log into a new snapshot, in the background of the process whose change made it long."""

import logging
import threading
import time
import uuid

from service.errors import SetCoverError
from service.model.catalogue import Catalogue
from service.model.packed_input import Version
from service.model.snapshot import Snapshot
from service.store import records
from service.store.catalogues import Catalogues
from service.store.connection import StoreError
from service.store.instances import Instances

log = logging.getLogger("setcover.store")

SNAPSHOT_BYTES_PER_CHANGE = 1024  # Each change's share of writing the next snapshot.
FEWEST_CHANGES = 100  # Every process loads a new snapshot again, so even a tiny catalogue waits for this many.
FEWEST_LOG_BYTES = 64 << 10
FEWEST_OVERLAY_CELLS = 10_000  # Each change copies the overlay. That takes about 10 µs for this many.
OVERLAY_SHARE = 1 / 8  # Of the entries.
PAUSE_SECONDS = 10  # After one that failed, most likely in a full store.


def is_due(record: records.Record, catalogue: Catalogue) -> bool:
    snapshot_bytes = int(record["snapshot_bytes"])
    entries = catalogue.entries
    return (
        int(record["changes"]) >= max(FEWEST_CHANGES, snapshot_bytes / SNAPSHOT_BYTES_PER_CHANGE)
        or int(record["log_bytes"]) >= max(FEWEST_LOG_BYTES, snapshot_bytes)
        or entries.overlay_size >= max(FEWEST_OVERLAY_CELLS, OVERLAY_SHARE * entries.base_size)
    )


class Compactor:
    """It does one at a time. A log that it passes over is offered again with its next change."""

    def __init__(self, catalogues: Catalogues) -> None:
        self._catalogues = catalogues
        self._busy = threading.Lock()

    def offer(self, instances: Instances, version: Version, catalogue: Catalogue) -> None:
        if self._busy.acquire(blocking=False):
            threading.Thread(target=self._run, args=[instances, version, catalogue], daemon=True).start()

    def _run(self, instances: Instances, version: Version, catalogue: Catalogue) -> None:
        snapshot_id = uuid.uuid4().hex
        try:
            snapshot = Snapshot.of(catalogue)
            self._catalogues.add_snapshot(version.instance, snapshot_id, snapshot)
            is_stored = instances.compact(version, snapshot_id, snapshot)
            self._catalogues.forget(version.snapshot if is_stored else snapshot_id)
        except (SetCoverError, StoreError) as error:
            self._catalogues.forget(snapshot_id)
            log.warning("an instance's log could not be compacted", extra={"cause": str(error)})
            time.sleep(PAUSE_SECONDS)
        finally:
            self._busy.release()
