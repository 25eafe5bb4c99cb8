"""gunicorn, on a socket that is already open. `python -m service.api.server FD` is how `setcover up` starts it."""

import logging
import sys
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service.api.app import create_app
from service.logs import configure_logging
from service.processes import die_with_parent
from service.settings import Settings

WORKING_THREADS = 64  # Beside those of waiting clients. Threads are started only as they are needed.


class _Logger(Logger):  # type: ignore[misc]
    """Sends gunicorn's own lines through our JSON handler."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.WARNING)
        self.error_log.addFilter(_without_client_text)


def _without_client_text(record: logging.LogRecord) -> bool:
    """gunicorn quotes a malformed header or a failed URL, and either could hold a key."""
    for opening in ("Invalid request", "Error handling request"):
        if str(record.msg).startswith(opening):
            record.msg, record.args = opening, ()
    return True


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, descriptor: int) -> None:
        self.settings, self.descriptor = settings, descriptor
        super().__init__()

    def load_config(self) -> None:
        threads = self.settings.max_waiters + WORKING_THREADS
        options = {
            "bind": f"fd://{self.descriptor}",
            "workers": self.settings.api_processes,
            "worker_class": "gthread",
            "threads": threads,
            "worker_connections": 2 * threads,
            "timeout": 120,  # Parsing the largest JSON holds the GIL for many seconds.
            "graceful_timeout": 5,
            "keepalive": 5,
            "limit_request_line": 8190,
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
    _Server(settings, descriptor).run()


if __name__ == "__main__":
    serve(Settings(), int(sys.argv[1]))
