"""Whether the store can do its job: its version, its persistence, its eviction policy and our rights."""

import logging
from typing import Any

import redis

from service.errors import Misconfigured
from service.store.connection import Store, StoreError

log = logging.getLogger("setcover.store")

OLDEST_VERSION = 7
# Each with the fewest words that it takes. K stands for a key.
COMMANDS = (
    "PING;TIME;MULTI;EXEC;EVALSHA 0 0;SCRIPT LOAD 0;"
    "GET K;SET K 0;DEL K;EXISTS K;EXPIRE K 0;RENAME K K;"
    "HGET K 0;HMGET K 0;HGETALL K;HKEYS K;HEXISTS K 0;HSTRLEN K 0;"
    "HSET K 0 0;HSETNX K 0 0;HDEL K 0;HINCRBY K 0 0;HINCRBYFLOAT K 0 0;"
    "SADD K 0;SREM K 0;SCARD K;SMEMBERS K;SRANDMEMBER K;"
    "ZADD K 0 0;ZREM K 0;ZCARD K;ZCOUNT K 0 0;ZSCORE K 0;ZRANGE K 0 0;ZREVRANGEBYSCORE K 0 0;ZREMRANGEBYSCORE K 0 0;"
    "LLEN K;RPOP K;RPUSH K 0;BLPOP K 0;LRANGE K 0 0;LINDEX K 0"
).split(";")
PROBES = [command.replace(" K", " setcover:0") for command in COMMANDS] + ["HSET rq:0 0 0"]
CHANNEL_PROBES = ["PUBLISH setcover:ended 0", "SUBSCRIBE setcover:ended"]
SEE_DOCS = "docs/running.md has the ACL."


def lasting_fault(error: Exception) -> Misconfigured | None:
    """What to say of an error of the store that a retry will not fix."""
    if isinstance(error, redis.AuthenticationError):
        return Misconfigured("The store refuses the user name or the password in SETCOVER_REDIS_URL.")
    if isinstance(error, redis.exceptions.NoPermissionError) or "ACL" in str(error):
        cause = str(error).partition(" of pipeline")[2] or error
        return Misconfigured(f"The store's user lacks a right: {cause}. {SEE_DOCS}")
    return None


def check_rights(store: Store) -> None:
    refused = store.change("forbidden", "", *PROBES)
    if refused:
        names = ", ".join(dict.fromkeys(probe.decode().split()[0] for probe in refused))
        raise Misconfigured(f"The store's user may not run {names} on the keys setcover:* and rq:*. {SEE_DOCS}")


def has_channels(store: Store) -> bool:
    return not store.change("forbidden", "", *CHANNEL_PROBES)


def check_store(store: Store) -> None:
    """Raise what stops the service, and log what only harms it. A store that is away may yet come."""
    try:
        info = _server_info(store)
        _check_version(info)
        check_rights(store)
        _log_risks(info)
        if not has_channels(store):
            log.warning(f"the store does not allow the channel setcover:ended, so waiting clients poll. {SEE_DOCS}")
    except StoreError as error:
        fault = lasting_fault(error)
        if fault:
            raise fault from None
        if isinstance(error, redis.ResponseError) and "compiling script" in str(error):
            raise Misconfigured(f"The store is too old; setcover needs Redis {OLDEST_VERSION}, or Valkey.") from None


def _server_info(store: Store) -> dict[str, Any]:
    """What INFO says, or nothing if it is not allowed."""
    try:
        return store.redis.info()
    except redis.ResponseError:
        return {}


def _check_version(info: dict[str, Any]) -> None:
    version = str(info.get("redis_version", OLDEST_VERSION))
    if int(version.partition(".")[0]) < OLDEST_VERSION:
        raise Misconfigured(f"The store is Redis {version}; setcover needs {OLDEST_VERSION} or later, or Valkey.")


def _log_risks(info: dict[str, Any]) -> None:
    if not info:
        log.warning(
            "the store does not allow INFO: set SETCOVER_MAX_STORE_BYTES to half of its maxmemory, "
            "and see to it that it has appendonly yes"
        )
    if info.get("aof_enabled") == 0:
        log.error("the store has appendonly no, so its restart loses accepted jobs and instances: set appendonly yes")
    policy = info.get("maxmemory_policy", "noeviction")
    if policy != "noeviction":
        log.error(f"the store's maxmemory-policy is {policy}, which can lose jobs: set it to noeviction")
