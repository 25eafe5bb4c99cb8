"""What a POST asks for. A large body is read in a process of its own, `python -m service.api.order`.

There it holds no lock that other requests need, and its memory goes back to the system afterwards.
"""

import hashlib
import json
import os
import pickle
import subprocess
import sys
from typing import IO, Any, NamedTuple

from service.api.upload import Upload, read_upload
from service.errors import Invalid, SetCoverError, TooLarge, Unreadable, validated
from service.formats.json_text import parse_json
from service.formats.text import to_utf8
from service.model.parcel import Parcel
from service.runtime.processes import die_with_parent
from service.runtime.settings import Settings
from service.schemas.requests import WaitQuery
from service.submission import read_submission


class Envelope(NamedTuple):
    """All that is known of a request apart from its body."""

    boundary: str | None
    query: dict[str, Any]
    asks: bool  # False for an instance that is only to be kept.
    keyed: bool  # Whether it has an idempotency key.


class Order(NamedTuple):
    parcel: Parcel | None  # None for a job on a kept instance...
    given: dict[str, Any]  # ...which has only these options.
    wait: float
    fingerprint: str


def read_order(body: IO[bytes], envelope: Envelope, settings: Settings) -> Order:
    upload = read_upload(body, envelope.boundary, envelope.query, settings)
    given = _options_alone(upload, settings) | upload.options
    wait = validated(WaitQuery, {"wait": given.pop("wait", 0)}).wait
    if given.get("instance") and envelope.asks and not upload.tables and _has_no_file(upload, settings):
        return Order(None, given, wait, fingerprint(given))
    if upload.data is None:
        raise Unreadable("The form must have one file, in the field `file`. It has none.")
    submission = read_submission(upload.data, given, settings, upload.tables, envelope.asks)
    parcel = submission.parcel(upload.file_name)
    parcel.check(settings)
    files = [upload.data, *(name.encode() + table for name, table in upload.tables.items())]
    options = submission.options.model_dump(exclude_defaults=True)
    return Order(parcel, given, wait, fingerprint(options, *files) if envelope.keyed else "")


def fingerprint(options: dict[str, Any], *files: bytes) -> str:
    digest = hashlib.sha256(json.dumps(options, sort_keys=True).encode())
    for file in files:
        digest.update(file)
    return digest.hexdigest()


def _document_of_options(upload: Upload, settings: Settings) -> dict[str, Any] | None:
    """The body, if it is JSON with nothing but `options`."""
    data = upload.data or b""
    if any(key in data for key in (b'"sets"', b'"matrix"')) or data.lstrip()[:1] != b"{":
        return None
    try:
        document = parse_json(to_utf8(data, None)[0], settings)
    except Unreadable:
        return None
    return document if isinstance(document, dict) and document.keys() <= {"options"} else None


def _has_no_file(upload: Upload, settings: Settings) -> bool:
    return not (upload.data or b"").strip() or _document_of_options(upload, settings) is not None


def _options_alone(upload: Upload, settings: Settings) -> dict[str, Any]:
    options = (_document_of_options(upload, settings) or {}).get("options") or {}
    if not isinstance(options, dict):
        raise Invalid('The field "options" must be an object.')
    return options


def read_order_apart(body: IO[bytes], envelope: Envelope, settings: Settings) -> Order:
    """Only our own two processes write these pickles; the client's bytes go by the file."""
    descriptor = body.fileno()
    command = [sys.executable, "-P", "-m", __name__, str(descriptor), str(os.getpid())]
    body.flush()
    request = pickle.dumps((envelope, settings))
    done = subprocess.run(command, input=request, stdout=subprocess.PIPE, pass_fds=[descriptor], check=False)
    if done.returncode < 0:
        raise TooLarge("The process that read the file was ended, most likely for lack of memory.")
    done.check_returncode()
    outcome = pickle.loads(done.stdout)
    if isinstance(outcome, SetCoverError):
        raise outcome
    return Order(*outcome)


def _main() -> None:
    die_with_parent(int(sys.argv[2]))
    envelope, settings = pickle.load(sys.stdin.buffer)
    with open(int(sys.argv[1]), "rb") as body:
        body.seek(0)
        try:
            outcome: object = tuple(read_order(body, envelope, settings))
        except SetCoverError as error:
            outcome = error
    pickle.dump(outcome, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    _main()
