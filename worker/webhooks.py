"""Send the webhooks that are due, signed as Standard Webhooks. Threads of their own keep this off the solver."""

import http.client
import logging
import socket
import threading
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus

from standardwebhooks import Webhook

from service import __version__
from service.errors import Invalid
from service.runtime.settings import Settings
from service.runtime.tracing import Trace, current_trace
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.event import JobEvent
from service.store.connection import Store, StoreError
from service.store.outbox import Notice, settle_notice, take_notice

log = logging.getLogger("setcover.webhooks")

POLL_SECONDS = 0.25  # The most that a webhook waits for a sender.
TIMEOUT_SECONDS = 15  # Standard Webhooks advises 15 to 30...
ADVISED_SECRET_BYTES = 24  # ...and a secret of at least this length.
LEASE_SECONDS = 3 * TIMEOUT_SECONDS  # For connecting, for the reply, and a margin. Then another sender may try.
LONGEST_PAUSE_SECONDS = 24 * 3600  # Whatever Retry-After says.
CONNECTIONS = {"http": http.client.HTTPConnection, "https": http.client.HTTPSConnection}
SENDERS = 16  # So that one slow receiver does not hold up the others.


def send_webhooks(store: Store, stopping: threading.Event) -> None:
    length = len(store.settings.webhook_key)
    if length < ADVISED_SECRET_BYTES:
        log.warning(f"SETCOVER_WEBHOOK_SECRET has only {length} bytes: use one of {ADVISED_SECRET_BYTES} or more")
    senders: list[threading.Thread] = []
    while not stopping.wait(POLL_SECONDS):
        senders = [sender for sender in senders if sender.is_alive()]
        with suppress(StoreError):
            while len(senders) < SENDERS and (notice := take_notice(store, LEASE_SECONDS)):
                senders.append(threading.Thread(target=_try_once, args=[store, notice], daemon=True))
                senders[-1].start()


def _try_once(store: Store, notice: Notice) -> None:
    current_trace.set(Trace(notice.request_id, notice.traceparent))  # The thread ends with this try.
    status = None
    cause = None
    retry_after = ""
    try:
        status, retry_after = _post(notice, store.settings)
    except (OSError, http.client.HTTPException, UnicodeError, Invalid) as error:
        cause = type(error).__name__
    delivered = status is not None and 200 <= status < 300
    log.info(
        "webhook delivered" if delivered else "webhook failed",
        extra={"job_id": notice.job.id, "status": status, "cause": cause},
    )
    least_pause = None  # A receiver that is gone gets no further try.
    if status != HTTPStatus.GONE:
        least_pause = _seconds(retry_after)
    with suppress(StoreError):
        settle_notice(store, notice, delivered, least_pause)


def _seconds(retry_after: str) -> float:
    """The pause that a Retry-After header asks for, in seconds or with a date."""
    seconds: float
    try:
        if retry_after.isdigit():
            seconds = int(retry_after)
        else:
            seconds = parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
    return max(0, min(seconds, LONGEST_PAUSE_SECONDS))


def _headers(notice: Notice, body: bytes, key: bytes) -> dict[str, str]:
    message_id = f"msg_{notice.job.id}"
    now = datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"setcover/{__version__}",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(key).sign(message_id, now, body.decode()),
        "traceparent": notice.traceparent,
        "X-Request-ID": notice.request_id,
    }
    return {name: value for name, value in headers.items() if value}


def _post(notice: Notice, settings: Settings) -> tuple[int, str]:
    """Send it, and return the status and any Retry-After. http.client follows no redirect and uses no proxy."""
    url = allowed_webhook(notice.url, settings.webhook_hosts)
    job = notice.job
    event = JobEvent.model_validate({"type": f"job.{job.status}", "timestamp": job.finished_at, "data": job})
    body = event.model_dump_json(ensure_ascii=True).encode()
    headers = _headers(notice, body, settings.webhook_key)
    target = url.path or "/"
    if url.query:
        target += f"?{url.query}"
    with closing(CONNECTIONS[url.scheme](url.netloc, timeout=TIMEOUT_SECONDS)) as connection:
        connection.connect()
        deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [connection.sock])  # A reply can drip for ever.
        deadline.start()
        try:
            connection.request("POST", target, body, headers)
            response = connection.getresponse()
            return response.status, response.getheader("Retry-After", "").strip()
        finally:
            deadline.cancel()


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
