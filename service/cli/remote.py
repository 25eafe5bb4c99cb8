"""A job that is solved by a service."""

import http.client
import json
import time
import urllib.error
import urllib.request
import uuid
from typing import Any
from urllib.parse import urlsplit

from pydantic import ValidationError

from service.cli.support import BAD_USAGE, UNAVAILABLE, Failure, exit_code
from service.schemas.job import Job, Problem

TIMEOUT_SECONDS = 300
PATIENCE_SECONDS = 30  # Once a job exists, a service that restarts is waited for this long.
RETRY_SECONDS = 1


class RemoteJob:
    def __init__(self, url: str, key: str | None, data: bytes, options: dict[str, Any]) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self._url.startswith(("http://", "https://")):
            raise Failure(f"--url must be an http or https URL, not {url}.", BAD_USAGE)
        self._key = key
        boundary = uuid.uuid4().hex  # A form, as a long list of sets would not fit in a URL.
        parts = {b'name="options"': json.dumps(options).encode(), b'name="file"; filename="instance"': data}
        opening = f"--{boundary}\r\nContent-Disposition: form-data; ".encode()
        body = b"".join(opening + name + b"\r\n\r\n" + content + b"\r\n" for name, content in parts.items())
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        self._id = self._call("POST", "", 0, body + f"--{boundary}--\r\n".encode(), headers).id

    def poll(self, seconds: float) -> Job:
        return self._call("GET", f"/{self._id}?wait={seconds}", PATIENCE_SECONDS)

    def cancel(self) -> None:
        self._call("POST", f"/{self._id}/cancel", 0)

    def _call(
        self, method: str, path: str, patience: float, body: bytes | None = None, headers: dict[str, str] | None = None
    ) -> Job:
        deadline = time.monotonic() + patience
        while True:
            try:
                return self._send(
                    urllib.request.Request(f"{self._url}/v1/jobs{path}", body, headers or {}, method=method)
                )
            except urllib.error.HTTPError as error:
                failure, passing = self._refusal(error), error.code in (502, 503, 504)
            except (OSError, http.client.HTTPException) as error:
                failure, passing = (
                    Failure(f"Cannot reach {self._url}: {getattr(error, 'reason', error)}.", UNAVAILABLE),
                    True,
                )
            except ValueError:
                failure, passing = Failure(f"No setcover service answers at {self._url}.", UNAVAILABLE), False
            if not passing or time.monotonic() > deadline:
                raise failure
            time.sleep(RETRY_SECONDS)

    def _send(self, request: urllib.request.Request) -> Job:
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        local = urlsplit(self._url).hostname in ("localhost", "127.0.0.1", "::1")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({} if local else None))
        with opener.open(request, timeout=TIMEOUT_SECONDS) as reply:
            return Job.model_validate_json(reply.read())

    def _refusal(self, error: urllib.error.HTTPError) -> Failure:
        try:
            detail = Problem.model_validate_json(error.read()).detail
        except ValidationError:
            return Failure(f"{self._url} answered {error.code} {error.reason}.", UNAVAILABLE)
        return Failure(
            "The service needs a key that it knows: pass --key." if error.code == 401 else detail, exit_code(error.code)
        )
