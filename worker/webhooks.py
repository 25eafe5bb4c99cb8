"""Send the webhooks that are due, signed as Standard Webhooks. Threads of their own keep this off the solver."""

import base64
import hmac
import http.client
import logging
import socket
import threading
import time
from contextlib import closing, suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus

from service import __version__
from service.errors import Invalid
from service.runtime.settings import Settings
from service.runtime.tracing import Trace, current_trace
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.event import JobEvent
from service.store.connection import Store, StoreError
from service.store.outbox import Notice, settle_notice, take_notice

log = logging.getLogger("setcover.webhooks")

POLL_SECONDS = 0.25
TIMEOUT_SECONDS = 15  # Standard Webhooks advises 15 to 30...
ADVISED_SECRET_BYTES = 24  # ...and a secret of at least this length.
LONGEST_PAUSE_SECONDS = 24 * 3600
SENDERS = 16  # So that one slow receiver does not hold up the others.


def send_webhooks(store: Store, stopping: threading.Event) -> None:
    if (length := len(store.settings.webhook_key)) < ADVISED_SECRET_BYTES:
        log.warning(f"SETCOVER_WEBHOOK_SECRET has only {length} bytes: use one of {ADVISED_SECRET_BYTES} or more")
    senders: list[threading.Thread] = []
    while not stopping.wait(POLL_SECONDS):
        senders = [sender for sender in senders if sender.is_alive()]
        with suppress(StoreError):
            while len(senders) < SENDERS and (notice := take_notice(store, 3 * TIMEOUT_SECONDS)):
                senders.append(threading.Thread(target=_try_once, args=[store, notice], daemon=True))
                senders[-1].start()


def _try_once(store: Store, notice: Notice) -> None:
    current_trace.set(Trace(notice.request_id, notice.traceparent))  # The thread ends with this try.
    status, cause, retry_after = None, None, ""
    try:
        status, retry_after = _post(notice, store.settings)
    except (OSError, http.client.HTTPException, UnicodeError, Invalid) as error:
        cause = type(error).__name__
    delivered = status is not None and 200 <= status < 300
    log.info(
        "webhook delivered" if delivered else "webhook failed",
        extra={"job_id": notice.job.id, "status": status, "cause": cause},
    )
    with suppress(StoreError):
        settle_notice(store, notice, delivered, None if status == HTTPStatus.GONE else _seconds(retry_after))


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    try:
        seconds = (
            int(retry_after) if retry_after.isdigit() else parsedate_to_datetime(retry_after).timestamp() - time.time()
        )
    except (ValueError, OverflowError):
        return 0
    return max(0, min(seconds, LONGEST_PAUSE_SECONDS))


def _post(notice: Notice, settings: Settings) -> tuple[int, str]:
    """The status and any Retry-After. http.client follows no redirect and uses no proxy."""
    url, job = allowed_webhook(notice.url, settings.webhook_hosts), notice.job
    event = JobEvent.model_validate({"type": f"job.{job.status}", "timestamp": job.finished_at, "data": job})
    body = event.model_dump_json(ensure_ascii=True).encode()
    message_id, now = f"msg_{job.id}", str(int(time.time()))
    signature = hmac.digest(settings.webhook_key, f"{message_id}.{now}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"setcover/{__version__}",
        "webhook-id": message_id,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    origin = {"traceparent": notice.traceparent, "X-Request-ID": notice.request_id}
    headers |= {name: value for name, value in origin.items() if value}
    kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
    with closing(kind(url.netloc, timeout=TIMEOUT_SECONDS)) as connection:
        connection.connect()
        deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [connection.sock])  # A reply can drip for ever.
        deadline.start()
        try:
            connection.request("POST", (url.path or "/") + (f"?{url.query}" if url.query else ""), body, headers)
            response = connection.getresponse()
            return response.status, response.getheader("Retry-After", "").strip()
        finally:
            deadline.cancel()


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
