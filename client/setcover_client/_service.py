"""Send a request until the service answers it: retries, redirects, and replies that are not the service's own."""

import ipaddress
import json
import os
import random
import ssl
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

import httpx2

from setcover_client._errors import Refused, SetCoverError, Unavailable, error_of
from setcover_client._io import AsyncIO, BlockingIO, Network
from setcover_client._names import Naming
from setcover_client._requests import Request

FIRST_PAUSE = 0.1  # Seconds before the first retry. Each later pause is twice as long...
LONGEST_PAUSE = 5.0  # ...up to this, so that a service that is back is soon found.
LONGEST_WAIT = 55.0  # The service holds no reply for longer.
GRACE_SECONDS = 2.0  # For a reply after the deadline. A job whose worker has died ends half a second late.
LONGEST_TIMEOUT = 7 * 24 * 3600.0  # Stands for none, as a socket takes no infinite one.
MOST_REDIRECTS = 10  # More is a loop.
RETRIED_STATUSES = (408, 429, 502, 503, 504)


class Service:
    """The service at `url`. Every request may be sent several times: one that writes has an idempotency key."""

    def __init__(
        self,
        io: type[AsyncIO | BlockingIO],
        url: str,
        key: str | None,
        timeout: float | None,
        patience: float,
        ca_bundle: str | os.PathLike[str] | None,
        proxy: str | None,
    ) -> None:
        self.url = _checked_url(url)
        self._timeout = min(timeout or LONGEST_TIMEOUT, LONGEST_TIMEOUT)
        self._patience = patience
        self._headers = {"Accept-Encoding": "gzip", "User-Agent": "setcover-client"}
        if key:
            self._headers["Authorization"] = f"Bearer {_checked_key(key)}"
        is_local = _is_loopback(httpx2.URL(self.url).host)
        self.io = io(Network(ca_bundle, proxy, takes_proxy_from_environment=not is_local))

    async def json(self, request: Request, naming: Naming | None = None, has_field: str | None = "id") -> Any:
        """Return the reply's JSON object. Its `has_field` tells the service from any other server."""
        return self.json_of(await self.respond(request, naming), has_field)

    def json_of(self, response: httpx2.Response, has_field: str | None) -> Any:
        with suppress(ValueError):
            document = json.loads(response.content)
            if isinstance(document, dict) and (has_field is None or has_field in document):
                return document
        raise Unavailable(f"No setcover service answers at {self.url}.")

    async def call(self, request: Request, naming: Naming | None = None) -> bytes:
        """Return the reply's body."""
        return (await self.respond(request, naming)).content

    async def respond(self, request: Request, naming: Naming | None = None) -> httpx2.Response:
        """Return the reply. A service that is away or busy is retried until the patience or the deadline ends.

        `naming` restores the names in an error.
        """
        patience_ends = None
        pause = FIRST_PAUSE
        while True:
            retry_after = 0.0
            try:
                response = await self._send(request)
            except httpx2.RequestError as fault:
                error: SetCoverError = Unavailable(f"Cannot reach {self.url}: {_reason(fault)}.")
                is_temporary = not _is_bad_certificate(fault)
            else:
                if response.is_success:
                    return response
                error = self._error(response, naming or Naming())
                is_temporary = response.status_code in RETRIED_STATUSES
                retry_after = _seconds_in(response.headers.get("Retry-After", ""))

            now = time.monotonic()
            if patience_ends is None:
                patience_ends = now + self._patience
            seconds = max(retry_after, random.uniform(pause / 2, pause))  # At random, so that clients spread out.
            if not is_temporary or seconds > min(patience_ends - now, request.deadline.left):
                raise error from None
            await self.io.sleep(seconds)
            pause = min(2 * pause, LONGEST_PAUSE)

    async def _send(self, request: Request) -> httpx2.Response:
        """Send it once. Redirects are followed here, as the library would turn a POST into a GET."""
        wait = min(request.wait, LONGEST_WAIT, self._timeout / 2)  # The other half is for the reply.
        timeout = self._timeout
        if request.body.is_read_at_once:  # Reading a file takes time that the deadline does not count.
            timeout = min(timeout, max(wait, request.deadline.left) + GRACE_SECONDS)

        url = httpx2.URL(self.url + request.path + _query_string(request, wait))
        for _ in range(MOST_REDIRECTS):
            response = await self.io.send(self._http_request(request, url, timeout))
            if not response.has_redirect_location:
                break
            url = self._redirected(url, response)
        return response

    def _http_request(self, request: Request, url: httpx2.URL, timeout: float) -> httpx2.Request:
        body = request.body
        headers = self._headers | request.headers
        extensions = {"timeout": httpx2.Timeout(timeout).as_dict()}
        if body.files:  # The options go in the form, as a long list of sets would not fit in a URL.
            files = {part: (file.name, file.content) for part, file in body.files.items()}
            form = {"options": body.options}
            return httpx2.Request(request.method, url, headers=headers, data=form, files=files, extensions=extensions)
        if body.json is not None:
            headers["Content-Type"] = "application/json"
        return httpx2.Request(request.method, url, headers=headers, content=body.json, extensions=extensions)

    def _redirected(self, old: httpx2.URL, response: httpx2.Response) -> httpx2.URL:
        new = old.join(response.headers["Location"])
        is_same_server = old.scheme == new.scheme and old.netloc == new.netloc
        is_upgrade = old.scheme == "http" and new.scheme == "https" and old.host == new.host
        if "Authorization" in self._headers and not (is_same_server or is_upgrade):
            raise Refused(
                f"{old} redirects to {new}, and the key is not sent to another server. "
                "If you trust that one, give the client its address.",
                status=response.status_code,
            )
        return new

    def _error(self, response: httpx2.Response, naming: Naming) -> SetCoverError:
        """Read the service's problem document. Any other reply is a proxy's."""
        with suppress(ValueError, LookupError, TypeError):
            return error_of(json.loads(response.content), naming)

        status = response.status_code
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            detail = f"The request is too large for the proxy at {self.url}. In nginx, raise client_max_body_size."
            return error_of({"status": status, "detail": detail, "code": "too_large"}, naming)
        return Unavailable(f"{self.url} answered {status} {response.reason_phrase}.", status=status)


def _checked_url(url: str) -> str:
    whole = url if "://" in url else f"http://{url}"
    with suppress(httpx2.InvalidURL):
        parts = httpx2.URL(whole)
        if parts.scheme in ("http", "https") and parts.host:
            return whole.rstrip("/")
    raise ValueError(f"url must be an http or https URL, not {url}.")


def _checked_key(key: str) -> str:
    """Refuse a key that no header can hold, as the library's error would show it."""
    key = key.strip()
    if not (key and key.isascii() and key.isprintable()):
        raise ValueError("key must be printable ASCII.")
    return key


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _query_string(request: Request, wait: float) -> str:
    query = dict(request.query)
    if wait:
        query["wait"] = round(wait, 3)
    if request.submits_a_job:
        query |= request.deadline.as_query()
    return f"?{urlencode(query)}" if query else ""


def _reason(fault: httpx2.RequestError) -> str:
    if isinstance(fault, httpx2.TimeoutException):
        return "timed out"
    return str(fault).rstrip(".") or "the connection broke"


def _is_bad_certificate(fault: BaseException | None) -> bool:
    while fault and not isinstance(fault, ssl.SSLCertVerificationError):
        fault = fault.__cause__ or fault.__context__
    return fault is not None


def _seconds_in(retry_after: str) -> float:
    """Read a Retry-After header, which holds seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except ValueError:
        return 0.0
