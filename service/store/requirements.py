"""Whether the store can do its job: its version, its eviction policy and our rights."""

import logging
from contextlib import suppress

import redis

from service.errors import Misconfigured
from service.store.connection import Store, StoreError

log = logging.getLogger("setcover.store")

OLDEST_VERSION = 7
# Each with the fewest words that it takes. K stands for a key.
COMMANDS = (
    "PING;TIME;MULTI;EXEC;EVALSHA 0 0;SCRIPT LOAD 0;GET K;SET K 0;DEL K;EXISTS K;EXPIRE K 0;PERSIST K;HGET K 0;"
    "HMGET K 0;HGETALL K;HSET K 0 0;HDEL K 0;HEXISTS K 0;HSTRLEN K 0;HINCRBY K 0 0;HINCRBYFLOAT K 0 0;SADD K 0;"
    "SREM K 0;SCARD K;SMEMBERS K;SRANDMEMBER K;ZADD K 0 0;ZREM K 0;ZCARD K;ZCOUNT K 0 0;ZSCORE K 0;ZRANGE K 0 0;"
    "ZREVRANGEBYSCORE K 0 0;ZREMRANGEBYSCORE K 0 0;LLEN K;LREM K 0 0;LPOP K;RPOP K;RPUSH K 0;BLMOVE K K LEFT RIGHT 0"
).split(";")
PROBES = [command.replace(" K", " setcover:0") for command in COMMANDS] + ["HSET rq:0 0 0"]
CHANNEL_PROBES = ["PUBLISH setcover:ended 0", "SUBSCRIBE setcover:ended"]
SEE_DOCS = "docs/running.md has the ACL."


def lasting_fault(error: Exception) -> Misconfigured | None:
    """What to say of an error of the store that trying again will not mend."""
    if isinstance(error, redis.AuthenticationError):
        return Misconfigured("The store refuses the user name or the password in SETCOVER_REDIS_URL.")
    if isinstance(error, redis.exceptions.NoPermissionError) or "ACL" in str(error):
        return Misconfigured(
            f"The store's user lacks a right: {str(error).partition(' of pipeline')[2] or error}. {SEE_DOCS}"
        )
    return None


def check_rights(store: Store) -> None:
    if refused := store.change("forbidden", "", *PROBES):
        names = ", ".join(dict.fromkeys(probe.decode().split()[0] for probe in refused))
        raise Misconfigured(f"The store's user may not run {names} on the keys setcover:* and rq:*. {SEE_DOCS}")


def has_channels(store: Store) -> bool:
    return not store.change("forbidden", "", *CHANNEL_PROBES)


def check_store(store: Store) -> None:
    """Raises what stops the service, and logs what only harms it. A store that is away may yet come."""
    try:
        info = {}
        with suppress(redis.ResponseError):
            info = store.redis.info("server") | store.redis.info("memory")
        if int(str(version := info.get("redis_version", OLDEST_VERSION)).partition(".")[0]) < OLDEST_VERSION:
            raise Misconfigured(f"The store is Redis {version}; setcover needs {OLDEST_VERSION} or later, or Valkey.")
        check_rights(store)
        if not info:
            log.warning("the store does not allow INFO: set SETCOVER_MAX_STORE_BYTES to half of its maxmemory")
        elif (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
            log.error(f"the store's maxmemory-policy is {policy}, which can lose jobs: set it to noeviction")
        if not has_channels(store):
            log.warning(f"the store does not allow the channel setcover:ended, so waiting clients poll. {SEE_DOCS}")
    except StoreError as error:
        if fault := lasting_fault(error):
            raise fault from None
        if isinstance(error, redis.ResponseError) and "compiling script" in str(error):
            raise Misconfigured(f"The store is too old; setcover needs Redis {OLDEST_VERSION}, or Valkey.") from None
