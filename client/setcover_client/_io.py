"""All that differs between `Client` and `AsyncClient`: how they send, sleep and wait for slow work.

The rest is written once, as coroutines. With `BlockingIO` none of them ever suspends, so `run` needs no event loop.
"""

import functools
import os
import ssl
import time
import weakref
from collections.abc import Callable, Coroutine
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import anyio
import httpx2

T = TypeVar("T")

POOL_LIMITS = httpx2.Limits(
    max_connections=256,  # Each waiting call holds one. This leaves most of a process's usual 1,024 files free.
    max_keepalive_connections=64,  # The pool checks every idle one at each request.
    keepalive_expiry=55,  # Seconds: before the service closes an idle connection, or a usual proxy does.
)


@dataclass(frozen=True)
class Network:
    """How the service is reached."""

    ca_bundle: str | os.PathLike[str] | None
    proxy: str | None
    takes_proxy_from_environment: bool

    def pool_settings(self) -> dict[str, Any]:
        return {
            "verify": self._tls_context(),
            "proxy": self.proxy,
            "trust_env": self.takes_proxy_from_environment,
            "limits": POOL_LIMITS,
        }

    def _tls_context(self) -> ssl.SSLContext:
        if self.ca_bundle is None:
            return _system_tls_context()
        return ssl.create_default_context(cafile=Path(self.ca_bundle).resolve(strict=True))


@functools.cache
def _system_tls_context() -> ssl.SSLContext:
    """Load the system's certificates once, as that takes as long as dozens of small questions."""
    return httpx2.create_ssl_context()


class AsyncIO:
    def __init__(self, network: Network) -> None:
        self._pool = httpx2.AsyncClient(**network.pool_settings())

    async def send(self, request: httpx2.Request) -> httpx2.Response:
        return await self._pool.send(request)

    async def sleep(self, seconds: float) -> None:
        await anyio.sleep(seconds)

    async def offload(self, work: Callable[[], T]) -> T:
        """Do slow work, such as reading a file, without holding up the event loop."""
        return await anyio.to_thread.run_sync(work)

    def shielded(self) -> AbstractContextManager[Any]:
        """Let a block send requests although its task has been cancelled."""
        return anyio.CancelScope(shield=True)

    async def close(self) -> None:
        await self._pool.aclose()


class BlockingIO:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._open_pool()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle it without its connections, so that a client can be handed to another process."""
        return BlockingIO, (self._network,)

    def _open_pool(self) -> None:
        self._pool = httpx2.Client(**self._network.pool_settings())
        self._process_id = os.getpid()
        weakref.finalize(self, self._pool.close)

    async def send(self, request: httpx2.Request) -> httpx2.Response:
        if self._process_id != os.getpid():  # After a fork, two processes would read each other's replies.
            self._open_pool()
        return self._pool.send(request)

    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    async def offload(self, work: Callable[[], T]) -> T:
        return work()

    def shielded(self) -> AbstractContextManager[Any]:
        return nullcontext()

    async def close(self) -> None:
        """Close the connections. A later call opens new ones."""
        pool = self._pool
        self._open_pool()
        pool.close()


def run(coroutine: Coroutine[Any, Any, T]) -> T:
    """Run a coroutine whose I/O is `BlockingIO`, and return its value."""
    try:
        coroutine.send(None)
    except StopIteration as end:
        return end.value
    raise AssertionError("A blocking call was suspended.")
