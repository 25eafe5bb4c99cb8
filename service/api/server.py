"""gunicorn, on a socket that is already open. `python -m service.api.server FD` is how `setcover up` starts it."""

import logging
import resource
import socket
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from service.api.app import create_app
from service.api.problems import MEDIA_TYPE
from service.api.silence import MOST_SILENT, ImpatientSocket
from service.errors import problem
from service.runtime import memory
from service.runtime.logs import configure_logging
from service.runtime.processes import die_with_parent
from service.runtime.settings import Settings

log = logging.getLogger("setcover.api")

LINGER_SECONDS = 0.1  # A busy client sends its next request sooner, and an idle one does not hold a thread for long.
STUCK_SECONDS = 120  # gunicorn replaces a process whose main loop has not run for this long.
LONGEST_REQUEST_LINE = 8190  # The most that gunicorn allows.
IDLE_SECONDS = 10  # For a new connection to send its first byte.
WORKING_THREADS = 64  # Beside those of waiting and of silent clients. Threads are started only as they are needed.


class _Logger(Logger):  # type: ignore[misc]
    """Sends gunicorn's own lines through our JSON handler."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.WARNING)
        self.error_log.addFilter(_without_client_text)


def _without_client_text(record: logging.LogRecord) -> bool:
    """Drop the malformed header or the failed URL that gunicorn quotes: either could hold a key."""
    for opening in ("Invalid request", "Error handling request"):
        if str(record.msg).startswith(opening):
            record.msg = opening
            record.args = ()
    client_fell_silent = record.exc_info and isinstance(record.exc_info[1], TimeoutError)
    return not client_fell_silent


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """Reply to a request that gunicorn refuses itself with a problem document, in place of its HTML page."""
    detail = f"{message or reason}."
    if "Request Line is too large" in message:
        detail += " Send long lists of sets in the body."
    body = problem(status, detail).model_dump_json().encode()
    head = (
        f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: {MEDIA_TYPE}\r\nContent-Length: {len(body)}"
    )
    util.write_nonblock(client, f"{head}\r\n\r\n".encode() + body)


class _HttpWorker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, with a bound on silent clients, and fewer hand-overs between threads."""

    closers = ThreadPoolExecutor(WORKING_THREADS)

    def handle(self, conn: Any) -> Any:
        if not isinstance(conn.sock, ImpatientSocket):
            conn.sock = ImpatientSocket(fileno=conn.sock.detach())
            if not conn.sock.await_data(IDLE_SECONDS):
                return False
            conn.data_ready = True
        while super().handle(conn):
            if not self._has_next_request(conn):
                return True
        return False

    def _has_next_request(self, conn: Any) -> bool:
        """Wait briefly for it while threads are plentiful. That saves the way through the main loop and back."""
        busy_threads = self.nr_conns - len(self.keepalived_conns)
        if busy_threads > WORKING_THREADS or conn.parser.unreader.buf.getvalue():
            return False
        return bool(conn.sock.is_readable_within(LINGER_SECONDS))

    def set_accept_enabled(self, enabled: bool) -> None:
        """Close the port as soon as the process stops accepting for good. gunicorn would leave new clients hanging."""
        super().set_accept_enabled(enabled)
        if not enabled and not self.alive:
            for listener in self.sockets:
                listener.close()
            self.sockets: list[Any] = []

    def handle_exit(self, *arguments: Any) -> None:
        """On SIGTERM, clients that wait get their job as it is, and so its id."""
        super().handle_exit(*arguments)
        app = getattr(self, "wsgi", None)
        if app:
            threading.Thread(target=app.extensions["setcover"].listener.close).start()

    def finish_request(self, conn: Any, fs: Future[Any]) -> None:
        """Close connections in threads. gunicorn waits up to 2 s for each in its main loop, which stalls everyone."""
        if fs.cancelled() or fs.exception() or fs.result() is not False:
            super().finish_request(conn, fs)
            return
        self.nr_conns -= 1
        with suppress(OSError):
            conn.sock.shutdown(socket.SHUT_WR)
        self.closers.submit(conn.close, graceful=True)


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, descriptor: int) -> None:
        self.settings = settings
        self.descriptor = descriptor
        super().__init__()

    def load_config(self) -> None:
        threads = self.settings.max_waiters + MOST_SILENT + WORKING_THREADS
        options = {
            "bind": f"fd://{self.descriptor}",
            "workers": self.settings.api_processes,
            "worker_class": _HttpWorker,
            "threads": threads,
            "worker_connections": 2 * threads,
            "timeout": STUCK_SECONDS,
            "graceful_timeout": self.settings.shutdown_seconds,
            "keepalive": self.settings.keep_alive_seconds,
            "limit_request_line": LONGEST_REQUEST_LINE,
            "control_socket_disable": True,
            "logger_class": _Logger,
            "post_fork": lambda server, _worker: die_with_parent(server.pid),
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(self.settings)


def serve(settings: Settings, descriptor: int) -> None:
    configure_logging(settings.log_level)
    settings = memory.fit_api(settings)
    log.info(memory.describe_api(settings))
    with suppress(ValueError, OSError):  # The usual 1,024 open files are fewer than the connections.
        most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    ImpatientSocket.seconds = settings.body_timeout
    util.write_error = _write_problem
    _Server(settings, descriptor).run()


if __name__ == "__main__":
    serve(Settings(), int(sys.argv[1]))
