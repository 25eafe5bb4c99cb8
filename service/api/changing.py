"""Change an instance in place, from many writers.

A change is worked out on the latest version, and stored only if that is still the latest. Within a process, writers
take turns. Between processes, the one that loses works its change out again.
"""

import threading
import time
import uuid
from contextlib import suppress
from weakref import WeakValueDictionary

from service.api.context import context
from service.api.intake import Read, check_webhook
from service.api.kept import KeptRequests
from service.api.requests import ParsedRequest, RequestInfo
from service.errors import Busy
from service.store import compaction
from service.store.connection import Stale, StoreError
from service.store.failover import confirmed
from service.store.instances import Instances, PackedInstance, Waiting, Written

LONGEST_WAIT_SECONDS = 30  # For the other writers.
FREE_TRIES = 2  # A quick change that has lost more races than this takes the turn. A large one takes it at once.
TURN_FACTOR = 3  # The turn lasts this many times as long as the request has taken, in case its process dies...
SHORTEST_TURN_SECONDS = 1.0  # ...and at least this long.
PAUSE_SECONDS = (0.001, 0.05)  # While another writer has the turn: a tenth of the wait so far, within these.

_writers = WeakValueDictionary[str, threading.Semaphore]()  # By instance.
_writers_lock = threading.Lock()


def change_in_place(instances: Instances, info: RequestInfo, read: Read) -> Written:
    started = time.monotonic()
    parsed = read()
    give_up_at = time.monotonic() + LONGEST_WAIT_SECONDS
    writer = uuid.uuid4().hex
    lost_races = 0
    may_have_turn = False
    try:
        while True:
            elapsed = time.monotonic() - started
            turn_ms = 0
            if parsed.packed or lost_races >= FREE_TRIES:
                turn_ms = int(1000 * max(SHORTEST_TURN_SECONDS, TURN_FACTOR * elapsed))
            try:
                with confirmed(instances.store):
                    written = _try(instances, info, parsed, writer, turn_ms)
                may_have_turn = may_have_turn and written.is_replayed
                return written
            except Waiting:
                time.sleep(min(max(PAUSE_SECONDS[0], elapsed / 10), PAUSE_SECONDS[1]))
            except Stale:
                lost_races += 1
                may_have_turn = may_have_turn or turn_ms > 0
                if parsed.packed:
                    parsed = read()
                    continue
            if time.monotonic() > give_up_at:
                raise Busy("Other changes to this instance have kept this one waiting. Try again shortly.")
    finally:
        if may_have_turn:
            with suppress(StoreError):
                instances.end_turn(info.target, writer)


def _try(instances: Instances, info: RequestInfo, parsed: ParsedRequest, writer: str, turn_ms: int) -> Written:
    key = instances.key_of(info.target)
    catalogues = context().catalogues
    with _writers_lock:
        own_turn = _writers.setdefault(key, threading.Semaphore())
    with own_turn:
        packed = parsed.packed
        if not isinstance(packed, PackedInstance):
            packed = KeptRequests(instances, catalogues, info).change(parsed)
        check_webhook(packed.options.get("webhook"))
        written = instances.write(info.target, packed, parsed.write, writer, turn_ms)
        version = written.latest
        is_on_same_snapshot = packed.based_on and packed.based_on.snapshot == version.snapshot
        if packed.catalogue and is_on_same_snapshot and not written.is_replayed:
            catalogues.add(version, packed.catalogue)
            if compaction.is_due(written.record, packed.catalogue):
                context().compactor.offer(instances, version, packed.catalogue)
        return written
