"""Before a client is told that something is stored: will it still be there after a failover that is under way?

When an operator asks Sentinel for one, the old primary goes on taking writes for some seconds, and then drops them.
By then its replica has left it. So a write counts only once every replica that is in working order has it.
"""

import socket
from typing import Any

import redis

from service.store.connection import Store

PROBE_SECONDS = 0.2


def confirm(store: Store, key: str) -> None:
    """Raises an error of the store unless the record is safe. Without Sentinel, it is."""
    pool = store.redis.connection_pool
    if not pool.sentinel:
        return
    pool.find_primary()
    replicas = sum(map(_is_in_working_order, _replicas(pool)))
    with store.redis.pipeline(transaction=False) as pipeline:
        pipeline.exists(key)
        pipeline.hincrby("setcover:metrics", "confirmed", 1)  # WAIT speaks only of its own connection's writes.
        pipeline.wait(replicas, int(500 * store.settings.store_timeout))
        exists, _, acknowledged = pipeline.execute()
    if not exists or acknowledged < replicas:
        raise redis.ConnectionError("a replica has not confirmed the write; a failover may be under way")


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
