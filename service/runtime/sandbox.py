"""Child processes that run a function while the caller watches their memory and their time.

Only our own processes write the pickles that pass here. A client's bytes go by a file.
"""

import os
import signal
import socket
import stat
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle, send_handle
from typing import IO, Any, NamedTuple, NoReturn

import psutil

from service.errors import SetCoverError
from service.runtime.processes import die_with_parent

POLL_SECONDS = 0.01  # A child can fill a few tens of megabytes between two looks.

Task = Callable[[IO[bytes], Any], Any]  # From a file and an argument.


class Usage(NamedTuple):
    bytes: int  # Beyond what the child had at its start.
    seconds: float


class Sandbox:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._pid = connection.recv()
        self._first_bytes = self._resident_bytes()

    @property
    def grown_bytes(self) -> int:
        return self._resident_bytes() - self._first_bytes

    @property
    def has_died(self) -> bool:
        """Whether an idle child has died. Only its end makes the connection readable."""
        return self._connection.poll(0)

    def run(self, file: IO[bytes], argument: object) -> Iterator[Usage]:
        """Start the task, and tell its usage again and again until it has ended."""
        started = time.monotonic()
        send_handle(self._connection, file.fileno(), self._pid)
        self._connection.send(argument)
        while not self._connection.poll(POLL_SECONDS):
            yield Usage(self.grown_bytes, time.monotonic() - started)

    def result(self) -> Any:
        """What the task returned, or the error that it raised. Raises EOFError if the child has died."""
        return self._connection.recv()

    def close(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)
        self._connection.close()

    def _resident_bytes(self) -> int:
        try:
            return psutil.Process(self._pid).memory_info().rss
        except psutil.NoSuchProcess:
            return 0


class ForkServer:
    """Starts sandboxes in milliseconds, as they share what it has imported. Make it before any thread starts."""

    def __init__(self, task: Task) -> None:
        self._requests, theirs = socket.socketpair()
        self._lock = threading.Lock()
        parent = os.getpid()
        if os.fork() == 0:
            die_with_parent(parent)
            _serve_forks(theirs, task)
        theirs.close()

    def new_sandbox(self) -> Sandbox:
        ours, theirs = Pipe()
        with theirs, self._lock:
            socket.send_fds(self._requests, [b"."], [theirs.fileno()])
        return Sandbox(ours)


def _serve_forks(requests: socket.socket, task: Task) -> NoReturn:
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGCHLD, signal.SIGINT, signal.SIGTERM):  # The parent may still need a task to end.
        signal.signal(number, signal.SIG_IGN)
    _close_other_sockets(requests)
    parent = os.getpid()
    while descriptors := socket.recv_fds(requests, 1, 1)[1]:
        if os.fork() == 0:
            die_with_parent(parent)
            requests.close()
            _serve_tasks(Connection(descriptors[0]), task)
        os.close(descriptors[0])
    os._exit(0)


def _close_other_sockets(keep: socket.socket) -> None:
    """Close inherited sockets, such as the one that the API listens on, which must close when the API does.

    Their numbers stay taken. Otherwise an inherited socket object, once collected, would close a task's connection.
    """
    with open(os.devnull) as nothing:
        for descriptor in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):
                if descriptor > 2 and descriptor != keep.fileno() and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                    os.dup2(nothing.fileno(), descriptor)


def _serve_tasks(connection: Connection, task: Task) -> NoReturn:
    with suppress(EOFError, OSError):
        connection.send(os.getpid())
        while True:
            with open(recv_handle(connection), "rb") as file:
                file.seek(0)
                connection.send(_outcome(task, file, connection.recv()))
    os._exit(0)


def _outcome(task: Task, file: IO[bytes], argument: object) -> object:
    try:
        return task(file, argument)
    except (SetCoverError, MemoryError) as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())
