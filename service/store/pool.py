"""Connections that find the primary again after a failover, behind one address or through Sentinel."""

import threading
from typing import Any, NamedTuple
from urllib.parse import urlsplit, urlunsplit

import hiredis
import redis
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry
from redis.sentinel import Sentinel

from service.runtime.settings import Settings

POOL_SIZE = 32
SENTINEL_PORT = 26379
SENTINEL_SECONDS = 1.0


class StoreAddress(NamedTuple):
    url: str  # Without any Sentinels.
    sentinels: list[tuple[str, int]]
    service_name: str  # What they call the primary.


class Pool(redis.BlockingConnectionPool):
    """A connection that is older than the last sign of a failover connects again before it is used."""

    failovers = 0
    sentinel: Any = None
    service_name = ""
    _primary: tuple[str, int] | None = None
    _finding = threading.Lock()

    def find_primary(self) -> tuple[tuple[str, int], int]:
        """Its address, and the count of failovers. Connections with the same count are to the same server."""
        address: tuple[str, int] = self.sentinel.discover_master(self.service_name)
        with self._finding:
            if self._primary not in (None, address):
                self.failovers += 1
            self._primary = address
            return address, self.failovers

    def get_connection(self, *arguments: Any, **options: Any) -> Any:
        connection: Any = super().get_connection(*arguments, **options)  # type: ignore[no-untyped-call]
        if connection.failovers != self.failovers:
            connection.disconnect()  # It connects again when it sends.
        return connection


def connect(settings: Settings) -> redis.Redis:
    """No command is retried, as that could apply it twice. Threads wait for a free connection."""
    assert settings.redis_url
    address = _parse_address(settings.redis_url.get_secret_value())
    given = parse_url(address.url)
    base: Any = given.pop("connection_class", redis.Connection)

    class Connection(base):  # type: ignore[misc]
        failovers = 0  # The pool's count when this connection was made.

        def send_command(self, name: str | bytes, *arguments: Any, **options: Any) -> None:
            """Let hiredis encode the arguments. redis-py does so one by one, with ten calls for each.

            Only redis-py sends a memoryview without copying it.
            """
            if isinstance(name, bytes) or " " in name or memoryview in map(type, arguments):
                super().send_command(name, *arguments, **options)
            else:
                words: Any = (name, *arguments)
                self.send_packed_command([hiredis.pack_command(words)], options.get("check_health", True))

        def _connect(self) -> Any:
            self.failovers = pool.failovers
            if pool.sentinel:
                (self.host, self.port), self.failovers = pool.find_primary()
            return super()._connect()

        def read_response(self, *arguments: Any, **options: Any) -> Any:
            try:
                return super().read_response(*arguments, **options)
            except (redis.ReadOnlyError, redis.exceptions.MasterDownError):
                self.disconnect()
                pool.failovers += 1
                raise redis.ConnectionError("the store is a replica now") from None
            except redis.TimeoutError:
                if self.failovers == pool.failovers:  # The others would each wait as long for a primary that is gone.
                    pool.failovers += 1
                raise

    timeouts = dict.fromkeys(("timeout", "socket_timeout", "socket_connect_timeout"), settings.store_timeout)
    defaults = timeouts | {"max_connections": POOL_SIZE, "retry": Retry(NoBackoff(), 0)}
    pool: Any = Pool(connection_class=Connection, **defaults | given)  # type: ignore[no-untyped-call]
    if address.sentinels:
        pool.sentinel = _sentinel(address, given, settings)
        pool.service_name = address.service_name
    return redis.Redis(connection_pool=pool)


def _sentinel(address: StoreAddress, given: dict[str, Any], settings: Settings) -> Sentinel:
    options = {name: value for name, value in given.items() if name.startswith("ssl_")}
    options |= {
        "ssl": address.url.startswith("rediss"),
        "password": settings.sentinel_password and settings.sentinel_password.get_secret_value(),
        "socket_timeout": SENTINEL_SECONDS,
        "retry": Retry(NoBackoff(), 0),
    }
    return Sentinel(address.sentinels, sentinel_kwargs=options)


def _parse_address(url: str) -> StoreAddress:
    """Takes `redis+sentinel://user:password@host:port,host:port/name/db` apart."""
    scheme, _, rest = url.partition("://")
    if not scheme.endswith("+sentinel"):
        return StoreAddress(url, [], "")
    place, _, rest = rest.partition("/")
    login, at, hosts = place.rpartition("@")
    parts = urlsplit(f"/{rest}")
    name, _, database = parts.path[1:].partition("/")
    sentinels = [urlsplit(f"//{host}") for host in hosts.split(",")]
    plain = urlunsplit((scheme.removesuffix("+sentinel"), f"{login}{at}primary", f"/{database}", parts.query, ""))
    return StoreAddress(plain, [(each.hostname or "", each.port or SENTINEL_PORT) for each in sentinels], name)
