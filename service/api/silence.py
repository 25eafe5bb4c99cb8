"""Clients that stop in the middle of a request hold a thread each, so they are not waited for without end."""

import errno
import select
import socket
import threading
from contextlib import suppress
from typing import ClassVar

MOST_SILENT = 256  # For each API process, which has a thread for each of them.


class ImpatientSocket(socket.socket):
    """A read gives up after `seconds` of silence, or when too many wait and it has waited longest."""

    seconds: ClassVar[float] = 60
    _waiting: ClassVar[dict["ImpatientSocket", None]] = {}  # Oldest first.
    _lock: ClassVar[threading.Lock] = threading.Lock()
    _given_up = False

    def recv(self, size: int, flags: int = 0) -> bytes:
        if self.gettimeout() is None:
            if not self._given_up:
                try:
                    return super().recv(size, flags | socket.MSG_DONTWAIT)  # Mostly the data is there already.
                except BlockingIOError:
                    pass
            if not self.await_data(self.seconds):
                raise TimeoutError(errno.ETIMEDOUT, "the client fell silent")
        return super().recv(size, flags)

    def is_readable_within(self, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self, select.POLLIN)
        return bool(poller.poll(1000 * seconds))

    def await_data(self, seconds: float) -> bool:
        """Wait as one of the silent clients. Returns False if this one has been given up."""
        if self._given_up or self.is_readable_within(0):
            return not self._given_up
        with self._lock:
            self._waiting[self] = None
            if len(self._waiting) > MOST_SILENT:
                next(iter(self._waiting))._give_up()
        ready = self.is_readable_within(seconds)
        with self._lock:
            if not ready:
                self._give_up()
            self._waiting.pop(self, None)
        return not self._given_up

    def _give_up(self) -> None:
        self._given_up = True
        self._waiting.pop(self, None)
        with suppress(OSError):
            self.shutdown(socket.SHUT_RD)
