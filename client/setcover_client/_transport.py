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
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

from setcover_client._errors import SetCoverError, Unavailable, error_of

WORTH_PACKING = 1 << 16
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5.0
PACKED = (b"\x1f\x8b", b"PK", b"PAR1")


class Transport:
    def __init__(self, url: str, key: str | None, timeout: float, patience: float) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise ValueError(f"url must be an http or https URL, not {url}.")
        self.key, self.timeout, self.patience = key, timeout, patience
        self._is_local = _is_loopback(urlsplit(self.url).hostname or "")
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({} if self._is_local else None))

    def json(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Any:
        reply = self.call(method, path, body, headers)
        try:
            document = json.loads(reply)
            document["id"]
        except (ValueError, LookupError, TypeError):
            raise Unavailable(f"No setcover service answers at {self.url}.") from None
        return document

    def post(self, path: str, options: dict[str, Any], files: dict[str, bytes], file_name: str = "") -> Any:
        """A form, as a long list of sets would not fit in a URL."""
        boundary = uuid.uuid4().hex
        safe_name = "".join(letter if letter.isprintable() and letter not in '"\\' else "_" for letter in file_name)
        parts = {'name="options"': json.dumps(options).encode()}
        parts |= {
            f'name="{field}"; filename="{safe_name if field == "file" else field}"': _packed(data)
            for field, data in files.items()
        }
        pieces = [
            piece
            for head, data in parts.items()
            for piece in (f"--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode(), data, b"\r\n")
        ]
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}", "Idempotency-Key": uuid.uuid4().hex}
        return self.json("POST", path, b"".join([*pieces, f"--{boundary}--\r\n".encode()]), headers)

    def call(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        deadline, pause = None, FIRST_PAUSE
        while True:
            request = urllib.request.Request(self.url + path, body, headers or {}, method=method)
            if self.key:
                request.add_unredirected_header("Authorization", f"Bearer {self.key}")
            try:
                with self._opener.open(request, timeout=self.timeout) as reply:
                    return bytes(reply.read())
            except urllib.error.HTTPError as refusal:
                with refusal:
                    error, asked = self._error(refusal), _seconds(refusal.headers.get("Retry-After", ""))
                passing = refusal.code in (408, 429, 502, 503, 504)
            except (OSError, http.client.HTTPException) as fault:
                reason = getattr(fault, "reason", fault)
                error, asked = Unavailable(f"Cannot reach {self.url}: {reason}."), 0.0
                passing = not isinstance(reason, ssl.SSLCertVerificationError)
            deadline, wait = deadline or time.monotonic() + self.patience, max(asked, pause * random.uniform(0.5, 1))
            if not passing or time.monotonic() + wait > deadline:
                raise error from None
            time.sleep(wait)
            pause = min(2 * pause, LONGEST_PAUSE)

    def _error(self, refusal: urllib.error.HTTPError) -> SetCoverError:
        try:
            return error_of(json.loads(refusal.read()))
        except (ValueError, LookupError, TypeError, OSError, http.client.HTTPException):
            return Unavailable(f"{self.url} answered {refusal.code} {refusal.reason}.", status=refusal.code)


def _packed(data: bytes) -> bytes:
    return data if len(data) < WORTH_PACKING or data.startswith(PACKED) else gzip.compress(data, 1, mtime=0)


def _seconds(retry_after: str) -> float:
    try:
        return (
            float(retry_after)
            if retry_after.isdigit()
            else parsedate_to_datetime(retry_after).timestamp() - time.time()
        )
    except ValueError:
        return 0.0


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
