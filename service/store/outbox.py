"""Webhooks that are due. A job enters in the step that ends it, so none is forgotten."""

from typing import NamedTuple

from service.schemas.job import JobSummary
from service.store import records
from service.store.connection import Store


class Notice(NamedTuple):
    url: str
    job: JobSummary


def take_notice(store: Store, lease_seconds: float) -> Notice | None:
    while due := store.change("take_webhook", "", 1000 * lease_seconds):
        job_id = due.decode()
        record = store.read(job_id, (*records.SUMMARY_FIELDS, "webhook"))
        if record["webhook"]:  # Otherwise it has just expired, and the next sweep removes it.
            return Notice(record["webhook"].decode(), records.to_summary(job_id, record))
    return None


def settle_notice(store: Store, notice: Notice, delivered: bool) -> None:
    """One that failed comes due again after the next of the pauses, until none is left."""
    store.change(
        "settle_webhook", notice.job.id, "delivered" if delivered else "failed", *store.settings.webhook_retry_seconds
    )
