"""The HiGHS processes. HiGHS can go for seconds without a look at its limits, and only a process can be killed."""

import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path

import worker
from worker.solver.compiled.jit import Flag
from worker.solver.highs.messages import Report, Request

POLL_SECONDS = 0.005  # How soon a stop is noticed: about a slice.
GIVING_UP_SECONDS = 0.02  # A child that takes longer to give up is killed, so that the run is not held up.
MOST_IDLE = 2  # A run uses two at once: one for the proof, and one for a core.

_idle: list["_Child"] = []
_lock = threading.Lock()
os.register_at_fork(after_in_child=_idle.clear)


class _Child:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-m", f"{__package__}.child", str(theirs.fileno())]
            root = Path(worker.__file__).parents[1]
            self.process = subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, pass_fds=[theirs.fileno()])
        self._ready = False

    def is_ready(self, stop: Flag) -> bool:
        """Wait until it has started, or until `stop`."""
        while not self._ready and not stop[0]:
            self._ready = self.connection.poll(POLL_SECONDS) and self.connection.recv() is None
        return self._ready

    def gives_up(self) -> bool:
        """Ask it to drop its request, and return whether it did so at once."""
        with suppress(EOFError, ConnectionError):
            self.connection.send(False)
            return bool(self.connection.poll(GIVING_UP_SECONDS) and self.connection.recv().last)
        return False

    def kill(self) -> None:
        self.process.kill()
        self.process.communicate()
        self.connection.close()


def keep_one_ready() -> None:
    """Start a child ahead of time. That takes a fifth of a second, which is more than many proofs."""
    with _lock:
        if not _idle:
            _idle.append(_Child())


def reports(request: Request, stop: Flag, step_seconds: float = math.inf) -> Generator[Report, None, None]:
    """Send the request to a child, and yield its reports. They break off at `stop`, or if it dies.

    HiGHS works only while the next report is asked for. Raises TimeoutError if one takes more than `step_seconds`.
    """
    with _lock:
        if _idle:
            child = _idle.pop()
        else:
            child = _Child()
    reusable = False
    try:
        reusable = not child.is_ready(stop)
        if reusable:
            return
        child.connection.send(request)
        asked = time.monotonic()
        while not reusable and not stop[0]:
            if time.monotonic() > asked + step_seconds:
                raise TimeoutError
            if child.connection.poll(POLL_SECONDS):
                report = child.connection.recv()
                reusable = report.last
                yield report
                if not reusable:
                    child.connection.send(True)
                    asked = time.monotonic()
    except (EOFError, ConnectionError):
        pass  # Most likely for lack of memory. The run keeps what it has.
    except GeneratorExit:
        if not reusable:
            reusable = child.gives_up()
        raise
    finally:
        if reusable and len(_idle) < MOST_IDLE:
            _idle.append(child)
        else:
            child.kill()
            keep_one_ready()
