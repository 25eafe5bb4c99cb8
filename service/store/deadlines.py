"""End a job at its deadline if no worker does. The sweep does so too, but only once a second."""

import math
import threading
import time
from contextlib import suppress

from service.errors import NO_COVER_IN_TIME, DeadlinePassed
from service.store.connection import Store, StoreError


def end_overdue_jobs(store: Store) -> float:
    """Returns the seconds until the next deadline."""
    ms = store.change("end_overdue", "", DeadlinePassed(NO_COVER_IN_TIME).problem.model_dump_json())
    if ms is None:
        return math.inf
    return ms / 1000


class Deadlines:
    """One thread serves a whole process. It sleeps while no job that it has heard of has a deadline."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._next = math.inf
        self._changed = threading.Condition()
        threading.Thread(target=self._watch, name="deadlines", daemon=True).start()

    def expect(self, seconds: float) -> None:
        with self._changed:
            due = time.monotonic() + seconds
            if due < self._next:
                self._next = due
                self._changed.notify()

    def _watch(self) -> None:
        while True:
            with self._changed:
                while (left := self._next - time.monotonic()) > 0:
                    self._changed.wait(min(left, threading.TIMEOUT_MAX))
                self._next = math.inf
            with suppress(StoreError):
                self.expect(end_overdue_jobs(self._store))
