"""Webhooks that are due. A job enters in the step that ends it, so none is forgotten."""

from typing import NamedTuple

from service.schemas.job import JobSummary
from service.store import records
from service.store.connection import Store, job_key
from service.store.failover import confirm


class Notice(NamedTuple):
    url: str
    job: JobSummary
    request_id: str
    traceparent: str


def take_notice(store: Store, lease_seconds: float) -> Notice | None:
    """The job's end is confirmed first. If it cannot be, the notice comes due again after the lease."""
    failovers = store.failovers
    while due := store.change("take_webhook", "", 1000 * lease_seconds):
        job_id = due.decode()
        record = store.read(job_key(job_id), (*records.SUMMARY_FIELDS, "webhook", "request_id", "traceparent"))
        if record["webhook"]:  # Otherwise it has just expired.
            confirm(store, failovers)
            trace = ((record[field] or b"").decode() for field in ("request_id", "traceparent"))
            return Notice(record["webhook"].decode(), records.to_summary(job_id, record), *trace)
    return None


def settle_notice(store: Store, notice: Notice, delivered: bool, retry_after: float | None) -> None:
    """One that failed is due again after the next pause, or after `retry_after` if that is longer. None is never."""
    if retry_after is None:
        pauses = []
    else:
        pauses = store.settings.webhook_retry_seconds
    store.change("settle_webhook", notice.job.id, "delivered" if delivered else "failed", retry_after or 0, *pauses)
