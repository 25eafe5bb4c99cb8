"""Before a client is told anything: will it still be so after a failover that is under way?

When an operator asks Sentinel for one, the old primary goes on taking writes for some seconds, and then drops them.
By then its replica has left it. So what was written or read counts only once every replica in working order has it.
"""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis

from service.errors import Conflict, NotFound, VersionMismatch
from service.store.connection import Store

PROBE_SECONDS = 0.2
# WAIT speaks only of its own connection's last write, and what came before it. A full store takes this one too.
MARK = "#!lua flags=allow-oom\nreturn redis.call('HINCRBY', 'setcover:metrics', 'confirmed', 1)"


@contextmanager
def confirmed(store: Store, failovers: int | None = None) -> Iterator[None]:
    """Raises an error of the store unless all that the block wrote, saw or found missing will stay so."""
    if failovers is None:
        failovers = store.failovers
    try:
        yield
    except (NotFound, Conflict, VersionMismatch):
        confirm(store, failovers)
        raise
    confirm(store, failovers)


def confirm(store: Store, failovers: int) -> None:
    """`failovers` is the store's count from before the calls that are to be confirmed. Without Sentinel, they are."""
    pool = store.redis.connection_pool
    if not pool.sentinel:
        return
    replicas = sum(map(_is_in_working_order, _replicas(pool)))
    pool.find_primary()  # After the replicas, so that they are not those of a newer primary.
    with store.redis.pipeline(transaction=False) as pipeline:
        pipeline.eval(MARK, 0)
        pipeline.wait(replicas, int(500 * store.settings.store_timeout))
        acknowledged = pipeline.execute()[-1]
    if acknowledged < replicas or store.failovers != failovers:
        raise redis.ConnectionError("a replica has not confirmed the store's state; a failover may be under way")


def _replicas(pool: Any) -> list[dict[str, Any]]:
    for sentinel in pool.sentinel.sentinels:
        try:
            return list(sentinel.sentinel_slaves(pool.service_name))
        except redis.RedisError:
            continue
    raise redis.ConnectionError("no Sentinel answers")


def _is_in_working_order(replica: dict[str, Any]) -> bool:
    """One that has just been promoted counts: it will never confirm, and that is the sign."""
    if replica["is_sdown"]:
        return False
    if replica["is_disconnected"]:  # It has died, or a promotion has closed its connections.
        return _accepts_connections(replica["ip"], replica["port"])
    is_catching_up = replica["role-reported"] == "slave" and replica["master-link-status"] != "ok"
    has_been_seen = bool(replica["runid"])
    return not (is_catching_up and has_been_seen)


def _accepts_connections(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), PROBE_SECONDS).close()
    except OSError:
        return False
    return True
