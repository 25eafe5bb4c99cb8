"""Give each record of a backup the time left that it had when the backup was made.

Expiry times are absolute, so all move on by the backup's age. The client must see keys whose time is up:
see `EmbeddedStore.frozen`.
"""

import math
from typing import Any, NamedTuple

SCAN_KEYS = 1000  # For each round trip.
RECORD_PREFIXES = (b"setcover:job:", b"setcover:instance:")
EXPIRY_INDEXES = ("setcover:expiry", "setcover:instance-expiry")
# Each sweep notes its time here, so the backups of every release tell their moment to within a second.
MOMENT = ("setcover:metrics", "swept_at")


class _Lifetime(NamedTuple):
    expires_at: float
    renewed_at: float


def note_moment(client: Any, moment_ms: float) -> None:
    """Note when the backup was made, in case no sweep was running then."""
    client.hset(*MOMENT, f"{moment_ms:.3f}")


def resume_lifetimes(client: Any, now_ms: float) -> None:
    """Move every expiry on, in one transaction. The backup's moment moves too, so doing it twice does no harm."""
    lifetimes = _record_lifetimes(client)
    # A service that had only just started had not swept yet, but its records are no younger than the backup.
    moment_ms = max([float(client.hget(*MOMENT) or 0), *(each.renewed_at for each in lifetimes.values())])
    age_ms = int(now_ms - moment_ms)
    if not moment_ms or age_ms <= 0:
        return

    transaction = client.pipeline()
    for key, expires_at in _key_expiries(client).items():
        transaction.pexpireat(key, expires_at + age_ms)
    for key, lifetime in lifetimes.items():
        transaction.hset(key, "expires_at", f"{lifetime.expires_at + age_ms:.3f}")
    for index in EXPIRY_INDEXES:
        for member, expires_at in client.zrange(index, 0, -1, withscores=True):
            transaction.zadd(index, {member: expires_at + age_ms})
    note_moment(transaction, now_ms)
    transaction.execute()


def _record_lifetimes(client: Any) -> dict[bytes, _Lifetime]:
    """Those of the jobs and instances that will expire."""
    keys = [key for key in client.scan_iter(count=SCAN_KEYS, _type="hash") if key.startswith(RECORD_PREFIXES)]
    pipeline = client.pipeline(transaction=False)
    for key in keys:
        pipeline.hmget(key, "expires_at", "ttl")
    lifetimes = {}
    for key, (expires_at, ttl) in zip(keys, pipeline.execute(), strict=True):
        if expires_at and math.isfinite(float(expires_at)):
            lifetimes[key] = _Lifetime(float(expires_at), float(expires_at) - 1000 * float(ttl or math.inf))
    return lifetimes


def _key_expiries(client: Any) -> dict[bytes, int]:
    """The server's own expiry times, of the keys that have one."""
    keys = list(client.scan_iter(count=SCAN_KEYS))
    pipeline = client.pipeline(transaction=False)
    for key in keys:
        pipeline.pexpiretime(key)
    return {key: expires_at for key, expires_at in zip(keys, pipeline.execute(), strict=True) if expires_at > 0}
