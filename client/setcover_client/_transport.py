"""HTTP, with retries. Every request is safe to repeat: a POST that makes something carries an idempotency key."""

import gzip
import http.client
import ipaddress
import json
import random
import ssl
import time
import urllib.error
import urllib.request
import uuid
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

from setcover_client._errors import Refused, SetCoverError, Unavailable, error_of

WORTH_PACKING = 1 << 16
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5.0
PACKED = (b"\x1f\x8b", b"PK", b"PAR1")
PASSING_STATUSES = (408, 429, 502, 503, 504)


class _HearsRefusals(http.client.HTTPConnection):
    """A service may refuse a request and hang up before a large body is sent. Its reply can still be read."""

    def request(self, *arguments: Any, **options: Any) -> None:
        self.connect()
        with suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
            super().request(*arguments, **options)


class _HearsRefusalsOverTls(_HearsRefusals, http.client.HTTPSConnection):
    pass


class _Connections(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    def __init__(self) -> None:
        urllib.request.AbstractHTTPHandler.__init__(self)

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(_HearsRefusals, request)

    def https_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(_HearsRefusalsOverTls, request)


class _Redirects(urllib.request.HTTPRedirectHandler):
    """urllib's own would drop the key, and turn a POST into a GET."""

    def redirect_request(self, request: Any, reply: Any, status: int, reason: str, headers: Any, url: str) -> Any:
        if request.has_header("Authorization") and not _may_get_the_key(request.full_url, url):
            reply.close()
            raise Refused(
                f"{request.full_url} redirects to {url}, and the key is not sent to another server. "
                "If you trust that one, give the client its address.",
                status=status,
            )
        return urllib.request.Request(url, request.data, request.headers, method=request.get_method())


def _may_get_the_key(old_url: str, new_url: str) -> bool:
    old, new = urlsplit(old_url), urlsplit(new_url)
    is_upgrade = (old.scheme, new.scheme) == ("http", "https") and old.hostname == new.hostname
    return is_upgrade or (old.scheme, old.netloc) == (new.scheme, new.netloc)


class Transport:
    def __init__(self, url: str, key: str | None, timeout: float, patience: float) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise ValueError(f"url must be an http or https URL, not {url}.")
        self.key, self.timeout, self.patience = key, timeout, patience
        is_local = _is_loopback(urlsplit(self.url).hostname or "")
        proxies = urllib.request.ProxyHandler({} if is_local else None)
        self._opener = urllib.request.build_opener(proxies, _Connections, _Redirects)

    def json(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Any:
        reply = self.call(method, path, body, headers)
        with suppress(ValueError):
            document = json.loads(reply)
            if isinstance(document, dict) and ("id" in document or "entries" in document):
                return document
        raise Unavailable(f"No setcover service answers at {self.url}.")

    def post(self, path: str, options: bytes, files: dict[str, bytes], file_name: str = "") -> dict[str, Any]:
        """A form, as a long list of sets would not fit in a URL."""
        boundary = uuid.uuid4().hex
        safe_name = "".join(letter if letter.isprintable() and letter not in '"\\' else "_" for letter in file_name)
        parts = {'name="options"': options}
        for field, data in files.items():
            parts[f'name="{field}"; filename="{safe_name if field == "file" else field}"'] = _packed(data)

        pieces = []
        for head, data in parts.items():
            pieces += [f"--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode(), data, b"\r\n"]
        pieces.append(f"--{boundary}--\r\n".encode())
        return self._post(path, b"".join(pieces), f"multipart/form-data; boundary={boundary}")

    def post_json(self, path: str, text: bytes) -> dict[str, Any]:
        return self._post(path, text, "application/json")

    def _post(self, path: str, body: bytes, kind: str) -> dict[str, Any]:
        return dict(self.json("POST", path, body, {"Content-Type": kind, "Idempotency-Key": uuid.uuid4().hex}))

    def call(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        deadline, pause = None, FIRST_PAUSE
        while True:
            request = urllib.request.Request(self.url + path, body, headers or {}, method=method)
            if self.key:
                request.add_header("Authorization", f"Bearer {self.key}")
            asked_pause = 0.0
            try:
                with self._opener.open(request, timeout=self.timeout) as reply:
                    return bytes(reply.read())
            except urllib.error.HTTPError as refusal:
                with refusal:
                    error = self._error(refusal)
                asked_pause = _seconds(refusal.headers.get("Retry-After", ""))
                is_passing = refusal.code in PASSING_STATUSES
            except (OSError, http.client.HTTPException) as fault:
                reason = getattr(fault, "reason", fault)
                error = Unavailable(f"Cannot reach {self.url}: {reason}.")
                is_passing = not isinstance(reason, ssl.SSLCertVerificationError)

            deadline = deadline or time.monotonic() + self.patience
            wait = max(asked_pause, pause * random.uniform(0.5, 1))
            if not is_passing or time.monotonic() + wait > deadline:
                raise error from None
            time.sleep(wait)
            pause = min(2 * pause, LONGEST_PAUSE)

    def _error(self, refusal: urllib.error.HTTPError) -> SetCoverError:
        try:
            return error_of(json.loads(refusal.read()))
        except (ValueError, LookupError, TypeError, OSError, http.client.HTTPException):
            return Unavailable(f"{self.url} answered {refusal.code} {refusal.reason}.", status=refusal.code)


def _packed(data: bytes) -> bytes:
    if len(data) < WORTH_PACKING or data.startswith(PACKED):
        return data
    return gzip.compress(data, 1, mtime=0)


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if retry_after.isdigit():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except ValueError:
        return 0.0


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
