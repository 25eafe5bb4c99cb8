"""Start the service's parts, alone or together."""

import errno
import logging
import os
import socket
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial

import click
from pydantic import SecretStr

from service.api.access import is_loopback
from service.cli.support import BAD_USAGE, Failure, load_solver
from service.runtime import memory
from service.runtime.logs import configure_logging
from service.runtime.processes import STOP_SECONDS, Child, Supervisor, execute
from service.runtime.settings import Settings
from service.store.connection import Store, StoreError
from service.store.embedded import EmbeddedStore
from service.store.requirements import check_store
from service.store.workers import count_local_workers

log = logging.getLogger("setcover.supervisor")

BACKLOG = 2048  # Connections that wait to be accepted, as gunicorn has it.
EXAMPLE = """'{"sets": {"A": [1, 2], "B": [2, 3], "C": [3, 4]}}'"""


def run_api(settings: Settings) -> None:
    from service.api.server import serve

    _require_store_url(settings)
    listener = _listen(settings)
    _check_store(settings)
    click.echo(f"The setcover API is at {_url(listener)}")
    serve(settings, listener.detach())


def run_workers(settings: Settings) -> None:
    _require_store_url(settings)
    _check_store(settings)
    load_solver()
    settings = memory.fit_workers(settings)
    log.info(memory.describe_workers(settings))
    with Supervisor() as supervisor:
        supervisor.start(*_workers(settings))
        click.echo(f"Started {settings.workers} setcover worker(s).")
        supervisor.watch()


def check_workers(settings: Settings) -> None:
    _require_store_url(settings)
    if not _workers_present(Store(settings)):
        raise Failure("No worker of this machine is listening, or the store does not answer.")


def run_everything(settings: Settings) -> None:
    _listen(settings).close()  # Fail now, and not after compiling; but accept no job before that is done.
    configure_logging(settings.log_level)
    with ExitStack() as stack:
        embedded = None
        if settings.redis_url:
            _check_store(settings)
        else:
            embedded = stack.enter_context(closing(EmbeddedStore(settings.data_dir)))
            settings = memory.fit_store(settings).model_copy(update={"redis_url": SecretStr(embedded.url)})
            log.info(memory.describe_store(settings))
        load_solver()
        supervisor = stack.enter_context(Supervisor())
        if embedded:
            _start_store(supervisor, embedded, Store(settings))
        _run_api_and_workers(supervisor, settings)


def _run_api_and_workers(supervisor: Supervisor, settings: Settings) -> None:
    """Keep them running until a signal comes. The port then closes, before they are asked to stop."""
    api_settings, worker_settings = memory.split_between_api_and_workers(settings)
    worker_settings = memory.fit_workers(worker_settings)
    log.info(memory.describe_workers(worker_settings))
    store = Store(settings)
    with _listen(settings) as listener:
        api = Child("the API", partial(_become_api, api_settings, listener), settings.shutdown_seconds + STOP_SECONDS)
        workers = _workers(worker_settings)
        for worker in workers:
            worker.main = partial(_run_without, listener, worker.main)
        supervisor.start(api, *workers)
        supervisor.watch(until=lambda: bool(_workers_present(store)))
        if not supervisor.stopping:
            _greet(worker_settings, _url(listener))
        supervisor.watch()


def _run_without(listener: socket.socket, main: Callable[[], None]) -> None:
    """Close a fork's copy of the listener, which would keep the port open after the API has closed it."""
    listener.close()
    main()


def _require_store_url(settings: Settings) -> None:
    if not settings.redis_url:
        raise Failure(
            "Set SETCOVER_REDIS_URL, as in redis://localhost:6379, or use `setcover up`, which has its own store.",
            BAD_USAGE,
        )


def _check_store(settings: Settings) -> None:
    configure_logging(settings.log_level)
    store = Store(settings)
    check_store(store)
    store.redis.connection_pool.disconnect()


def _listen(settings: Settings) -> socket.socket:
    host = settings.host.strip("[]")
    port = settings.port
    if not (is_loopback(host) or settings.api_keys or settings.allow_anonymous):
        raise Failure(
            f"Listening on {host} needs SETCOVER_API_KEYS, or SETCOVER_ALLOW_ANONYMOUS=true to let anyone in.",
            BAD_USAGE,
        )
    if ":" in host:
        family = socket.AF_INET6
    else:
        family = socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"Port {port} is already in use on {host}. Choose another with --port.") from None
        raise Failure(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}"


def _workers(settings: Settings) -> list[Child]:
    from worker.process import work, work_quickly

    workers = [Child("a worker", partial(work, settings)) for _ in range(settings.workers)]
    return [*workers, Child("the quick lane", partial(work_quickly, settings))]


def _become_api(settings: Settings, listener: socket.socket) -> None:
    """Run the API in a new interpreter, free of the solver.

    With -P it cannot import a user's own folder named `service`.
    """
    assert settings.redis_url
    os.set_inheritable(listener.fileno(), True)
    command = [sys.executable, "-P", "-m", "service.api.server", str(listener.fileno())]
    environment = {
        "SETCOVER_REDIS_URL": settings.redis_url.get_secret_value(),
        "SETCOVER_MEMORY_BYTES": str(int(settings.memory_bytes)),
        "SETCOVER_MAX_STORE_BYTES": str(int(settings.max_store_bytes)),
    }
    execute(command, environment)


def _start_store(supervisor: Supervisor, embedded: EmbeddedStore, store: Store) -> None:
    embedded.prepare_to_serve()
    server = Child("the store", embedded.run, hint=f"its disk may be full; its log is {embedded.log}")
    supervisor.start(server)
    supervisor.watch(until=lambda: not server.is_alive() or _workers_present(store) is not None)
    if not server.is_alive():
        raise Failure(f"The store did not start. Its log is {embedded.log}.")


def _workers_present(store: Store) -> int | None:
    try:
        return count_local_workers(store)
    except StoreError:
        return None


def _greet(settings: Settings, url: str) -> None:
    if settings.api_keys:
        key = " -H 'Authorization: Bearer KEY'"
    else:
        key = ""
    click.echo(f"setcover is ready at {url} with {settings.workers} worker(s). Open that in a browser, or try:\n")
    click.echo(f"  curl '{url}/v1/jobs?wait=5'{key} -d {EXAMPLE}\n\nCtrl-C stops it.")
