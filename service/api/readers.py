"""Every upload is read in a child process, which is ended when it takes too much memory or time.

What a read costs cannot be told from the body's size. So most start as light reads, several at once. One that turns
out heavy needs the one turn that there is for those: it goes on if that is free, and otherwise starts again later.
"""

import os
import signal
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import IO

from service.api.parsing import parse_request
from service.api.requests import ParsedRequest, RequestInfo
from service.errors import Busy, TooLarge, Unavailable
from service.formats import load_formats
from service.runtime.memory import LIGHT_READ_BYTES, light_reads, read_bytes
from service.runtime.sandbox import ForkServer, Sandbox, Usage
from service.runtime.settings import MIB, Settings
from service.runtime.tracing import span

LIGHT_READ_SECONDS = 5  # A read that takes longer counts as heavy, and frees its turn for the next small file.
LIGHT_BODY_BYTES = MIB  # A larger body is heavy from the start.
KEPT_BYTES = 96 * MIB  # A child that has grown by more is replaced, which gives its memory back.
LONGEST_WAIT_SECONDS = 60  # For a turn. By then a proxy has usually given up.


class Readers:
    def __init__(self, settings: Settings) -> None:
        load_formats()
        self._settings = settings
        self._server = ForkServer(partial(parse_request, settings=settings))
        self._idle: list[Sandbox] = []
        self._light = threading.Semaphore(light_reads(settings))
        self._heavy = threading.Semaphore(1)

    @span("read")
    def read(self, body: IO[bytes], size: int, info: RequestInfo, before_heavy: Callable[[], None]) -> ParsedRequest:
        if size <= LIGHT_BODY_BYTES:
            with _turn(self._light) as turn:
                parsed = self._try(body, size, info, light_turn=turn)
            if parsed:
                return parsed
        before_heavy()
        with _turn(self._heavy):
            parsed = self._try(body, size, info, light_turn=None)
        assert parsed
        return parsed

    def check_ready(self) -> None:
        """Raise unless a reader can start. It takes a turn, so that checks start no more children than reads would."""
        if self._light.acquire(blocking=False):
            try:
                self._idle.append(self._take_sandbox())
            finally:
                self._light.release()

    def _try(self, body: IO[bytes], size: int, info: RequestInfo, light_turn: ExitStack | None) -> ParsedRequest | None:
        """Read in a sandbox. Returns None for a light read that has turned out heavy while another one is."""
        sandbox = self._take_sandbox()
        has_answered = False
        try:
            for usage in sandbox.run(body, info):
                self._check(usage, size)
                if light_turn and _is_heavy(usage):
                    if not self._exchange_for_heavy_turn(light_turn):
                        return None
                    light_turn = None
            outcome = sandbox.result()
            has_answered = True
        except (EOFError, OSError):
            raise Unavailable(
                "The process that read the file was ended, perhaps because the machine is short of memory. Try again."
            ) from None
        finally:
            if has_answered and sandbox.grown_bytes < KEPT_BYTES:
                self._idle.append(sandbox)
            else:
                sandbox.close()

        if isinstance(outcome, MemoryError):
            raise TooLarge("The machine ran out of memory while reading the file (below SETCOVER_MAX_READ_BYTES).")
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _exchange_for_heavy_turn(self, turn: ExitStack) -> bool:
        """Give up a light turn for the heavy one, if that is free."""
        if not self._heavy.acquire(blocking=False):
            return False
        turn.close()
        turn.callback(self._heavy.release)
        return True

    def _check(self, usage: Usage, size: int) -> None:
        most_bytes = read_bytes(self._settings, size)
        most_seconds = self._settings.max_read_seconds
        if usage.bytes > most_bytes:
            raise TooLarge(
                f"Reading the file takes more than {most_bytes:,} bytes of memory (SETCOVER_MAX_READ_BYTES, which by "
                "default follows the memory that there is, and SETCOVER_MAX_UNPACKED_BYTES)."
            )
        if usage.seconds > most_seconds:
            raise TooLarge(f"Reading the file takes more than {most_seconds:g} seconds (SETCOVER_MAX_READ_SECONDS).")

    def _take_sandbox(self) -> Sandbox:
        while True:
            try:
                sandbox = self._idle.pop()
            except IndexError:
                return self._new_sandbox()
            if not sandbox.has_died:
                return sandbox

    def _new_sandbox(self) -> Sandbox:
        try:
            return self._server.new_sandbox()
        except (EOFError, ConnectionError):
            # A process with threads cannot safely fork another server, so gunicorn has to replace this one.
            os.kill(os.getpid(), signal.SIGTERM)
            raise Unavailable("This process can no longer read files, and is being replaced. Try again.") from None


def _is_heavy(usage: Usage) -> bool:
    return usage.bytes > LIGHT_READ_BYTES or usage.seconds > LIGHT_READ_SECONDS


def _turn(turns: threading.Semaphore) -> ExitStack:
    if not turns.acquire(timeout=LONGEST_WAIT_SECONDS):
        raise Busy("Too many large files are being read. Try again shortly.")
    turn = ExitStack()
    turn.callback(turns.release)
    return turn
