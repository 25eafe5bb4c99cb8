"""Child processes that are restarted when they die, and that do not outlive their parent."""

import ctypes
import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import NoReturn

from service.runtime.tracing import send_last_spans

log = logging.getLogger("setcover.supervisor")

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
STOP_SECONDS = 8.0  # A worker needs 3 s to hand its job back, and a store less than that.
POLL_SECONDS = 0.05  # Too short for a person to notice, and long enough to cost no CPU.
RESTART_SECONDS = 0.5  # Between two starts of one child, so that one which cannot start does not spin.
PR_SET_PDEATHSIG = 1


def die_with_parent(parent: int) -> None:
    """Have Linux kill this process when its parent ends. That loses nothing, as leases bring jobs back."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def execute(command: Sequence[str], environment: dict[str, str] | None = None) -> NoReturn:
    """Turn a child into another program."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.execve(command[0], list(command), os.environ | (environment or {}))


@dataclass
class Child:
    name: str
    main: Callable[[], None]  # Runs in a fork, which shares the kernels that the parent has loaded.
    stop_seconds: float = STOP_SECONDS  # From SIGTERM to SIGKILL.
    hint: str | None = None  # For the log, on why it may have died.
    pid: int | None = None
    started_at: float = -RESTART_SECONDS

    def start(self) -> None:
        parent = os.getpid()
        self.started_at = time.monotonic()
        sys.stdout.flush()
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)  # The parent's handlers must not run in the child.
        self.pid = os.fork()
        if self.pid:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
            return
        try:
            os.setpgid(0, 0)  # Ctrl-C reaches only the parent, which stops its children in the right order.
            die_with_parent(parent)
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
            self.main()
            send_last_spans()
            os._exit(0)
        except BaseException:
            log.exception("%s failed", self.name)
        os._exit(1)

    def is_alive(self) -> bool:
        if self.pid and os.waitpid(self.pid, os.WNOHANG)[0]:
            self.pid = None
        return self.pid is not None

    def restart_if_dead(self) -> None:
        if not self.is_alive() and time.monotonic() > self.started_at + RESTART_SECONDS:
            log.warning("%s ended, and is started again", self.name, extra={"cause": self.hint})
            self.start()

    def send(self, number: int) -> None:
        if self.pid:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)


class Supervisor:
    """Keeps groups of children running. On leaving its context, they stop in the reverse order of their start."""

    def __init__(self) -> None:
        self.groups: list[list[Child]] = []
        self.stopping = False

    def __enter__(self) -> "Supervisor":
        for number in STOP_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup stays in force.
                signal.signal(number, lambda *_: setattr(self, "stopping", True))
        return self

    def __exit__(self, *_: object) -> None:
        for group in reversed(self.groups):
            _stop(group)

    def start(self, *children: Child) -> None:
        self.groups.append(list(children))
        for child in children:
            child.start()

    def watch(self, until: Callable[[], bool] = lambda: False) -> None:
        """Keep the children running until a signal comes, or `until` holds."""
        while not self.stopping and not until():
            for child in chain.from_iterable(self.groups):
                child.restart_if_dead()
            time.sleep(POLL_SECONDS)


def _stop(children: list[Child]) -> None:
    asked_at = time.monotonic()
    for child in children:
        child.send(signal.SIGTERM)
    while alive := [child for child in children if child.is_alive()]:
        for child in alive:
            if time.monotonic() > asked_at + child.stop_seconds:
                child.send(signal.SIGKILL)
        time.sleep(POLL_SECONDS)
