"""Start the service's parts, alone or together."""

import errno
import os
import socket
import sys
from contextlib import ExitStack
from functools import partial

import click
from pydantic import SecretStr

from service.api.access import is_loopback
from service.cli.support import BAD_USAGE, Failure, load_solver
from service.runtime.logs import configure_logging
from service.runtime.processes import Child, Supervisor, execute
from service.runtime.settings import Settings
from service.store.census import count_local_workers
from service.store.connection import Store, StoreError
from service.store.embedded import EmbeddedStore
from service.store.requirements import check_store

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
    with ExitStack() as stack:
        embedded = None if settings.redis_url else EmbeddedStore(settings.data_dir)
        if embedded:
            stack.callback(embedded.close)
            settings = settings.model_copy(update={"redis_url": SecretStr(embedded.url)})
        else:
            _check_store(settings)
        load_solver()
        configure_logging(settings.log_level)
        listener, store = _listen(settings), Store(settings)
        supervisor = stack.enter_context(Supervisor())
        if embedded:
            _start_store(supervisor, embedded, store)
        supervisor.start(Child("the API", partial(_become_api, settings, listener)), *_workers(settings))
        supervisor.watch(until=lambda: bool(_workers_present(store)))
        if not supervisor.stopping:
            _greet(settings, _url(listener))
        supervisor.watch(chore=embedded.sync if embedded else lambda: None)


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
    host, port = settings.host.strip("[]"), settings.port
    if not (is_loopback(host) or settings.api_keys or settings.allow_anonymous):
        raise Failure(
            f"Listening on {host} needs SETCOVER_API_KEYS, or SETCOVER_ALLOW_ANONYMOUS=true to let anyone in.",
            BAD_USAGE,
        )
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"Port {port} is already in use on {host}. Choose another with --port.") from None
        raise Failure(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _workers(settings: Settings) -> list[Child]:
    from worker.process import work, work_quickly

    workers = [Child("a worker", partial(work, settings)) for _ in range(settings.workers)]
    return [*workers, Child("the quick lane", partial(work_quickly, settings))]


def _become_api(settings: Settings, listener: socket.socket) -> None:
    """A new interpreter, free of the solver. With -P it cannot import a user's own folder named `service`."""
    assert settings.redis_url
    os.set_inheritable(listener.fileno(), True)
    command = [sys.executable, "-P", "-m", "service.api.server", str(listener.fileno())]
    execute(command, {"SETCOVER_REDIS_URL": settings.redis_url.get_secret_value()})


def _start_store(supervisor: Supervisor, embedded: EmbeddedStore, store: Store) -> None:
    server = Child("the store", embedded.run)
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
    key = " -H 'Authorization: Bearer KEY'" if settings.api_keys else ""
    click.echo(f"setcover is ready at {url} with {settings.workers} worker(s). Open that in a browser, or try:\n")
    click.echo(f"  curl '{url}/v1/jobs?wait=5'{key} -d {EXAMPLE}\n\nCtrl-C stops it.")
