"""Connections that find the primary again after a failover, behind one address or through Sentinel."""

from typing import Any
from urllib.parse import urlsplit, urlunsplit

import redis
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry
from redis.sentinel import Sentinel

from service.runtime.settings import Settings

POOL_SIZE = 32
SENTINEL_PORT = 26379
SENTINEL_SECONDS = 1.0


def connect(settings: Settings) -> redis.Redis:
    """No command is retried, as that could apply it twice. Threads wait for a free connection."""
    assert settings.redis_url
    url, sentinels, primary = _without_sentinels(settings.redis_url.get_secret_value())
    given, timeout = parse_url(url), settings.store_timeout
    base: Any = given.pop("connection_class", redis.Connection)
    password = settings.sentinel_password and settings.sentinel_password.get_secret_value()
    tls = {name: value for name, value in given.items() if name.startswith("ssl_")} | {"ssl": url[:6] == "rediss"}
    asking = {"password": password, "socket_timeout": SENTINEL_SECONDS, "retry": Retry(NoBackoff(), 0)} | tls
    sentinel = Sentinel(sentinels, sentinel_kwargs=asking) if sentinels else None

    class Connection(base):  # type: ignore[misc]
        failovers = 0  # The pool's count when this connection was made.

        def _connect(self) -> Any:
            self.failovers = pool.failovers
            if sentinel:
                self.host, self.port = sentinel.discover_master(primary)
            return super()._connect()

        def read_response(self, *arguments: Any, **options: Any) -> Any:
            try:
                return super().read_response(*arguments, **options)
            except (redis.ReadOnlyError, redis.exceptions.MasterDownError):
                self.disconnect()
                pool.failovers += 1
                raise redis.ConnectionError("the store is a replica now") from None
            except redis.TimeoutError:  # The others would each wait as long for a primary that has vanished.
                pool.failovers += self.failovers == pool.failovers
                raise

    class Pool(redis.BlockingConnectionPool):
        failovers = 0

        def get_connection(self, *arguments: Any, **options: Any) -> Any:
            connection: Any = super().get_connection(*arguments, **options)  # type: ignore[no-untyped-call]
            if connection.failovers != self.failovers:
                connection.disconnect()  # It connects again when it sends.
            return connection

    timeouts = {"timeout": timeout, "socket_timeout": timeout, "socket_connect_timeout": timeout}
    defaults = timeouts | {"max_connections": POOL_SIZE, "retry": Retry(NoBackoff(), 0)}
    pool: Any = Pool(connection_class=Connection, **defaults | given)  # type: ignore[no-untyped-call]
    return redis.Redis(connection_pool=pool)


def _without_sentinels(url: str) -> tuple[str, list[tuple[str, int]], str]:
    """Takes `redis+sentinel://user:password@host:port,host:port/name/db` apart: a plain URL, the hosts, the name."""
    scheme, _, rest = url.partition("://")
    if not scheme.endswith("+sentinel"):
        return url, [], ""
    place, _, rest = rest.partition("/")
    login, at, hosts = place.rpartition("@")
    parts = urlsplit(f"/{rest}")
    name, _, database = parts.path[1:].partition("/")
    addresses = [urlsplit(f"//{host}") for host in hosts.split(",")]
    plain = urlunsplit((scheme.removesuffix("+sentinel"), f"{login}{at}primary", f"/{database}", parts.query, ""))
    return plain, [(address.hostname or "", address.port or SENTINEL_PORT) for address in addresses], name
