"""The header Idempotency-Key, as the store knows it."""

import hashlib
from typing import NamedTuple

from service.errors import Conflict

# Retries come within minutes. A job's key lasts as long as the job, and that of an upload at least as long as its ttl.
KEY_SECONDS = 24 * 3600
FINGERPRINT_LETTERS = 32  # A write keeps no more, as a busy catalogue has a key for each change.


class Idempotency(NamedTuple):
    key: str | None = None
    fingerprint: str = ""  # Of the request.

    def job_key(self, owner: str) -> str:
        """Return the Redis key for a request that makes a job, or "" without a key."""
        if not self.key:
            return ""
        return f"setcover:idempotency:{owner}:{hashlib.sha256(self.key.encode()).hexdigest()}"

    def write_key(self, owner: str) -> str:
        """Return the Redis key for any other write, or "" without a key."""
        if not self.key:
            return ""
        return "setcover:writes:" + hashlib.sha256(f"{owner} {self.key}".encode()).hexdigest()[:FINGERPRINT_LETTERS]

    @property
    def short_fingerprint(self) -> str:
        return self.fingerprint[:FINGERPRINT_LETTERS]


def reused_key() -> Conflict:
    return Conflict("This Idempotency-Key was already used for another request: another route, body or options.")
