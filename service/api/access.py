"""Who may use the /v1 routes."""

import hmac
import ipaddress
from urllib.parse import urlsplit

from flask import g, request

from service.api.context import context
from service.errors import Forbidden, Unauthorized

ANONYMOUS = "anonymous"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def admit() -> None:
    if request.path.startswith("/v1/"):
        g.owner = _owner_of_key() if context().owners else _keyless_owner()


def _owner_of_key() -> str:
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthorized("This service needs a key. Send the header `Authorization: Bearer KEY`.")
    given = key.strip().encode("latin-1", "replace")
    owners = [owner for known, owner in context().owners.items() if hmac.compare_digest(known, given)]
    if not owners:
        raise Unauthorized("The key is not one that this service knows.")
    return owners[0]


def _keyless_owner() -> str:
    """Without keys, any web page that the user opens could reach the service through their browser."""
    origin = request.headers.get("Origin")
    site = request.headers.get("Sec-Fetch-Site", "none")
    if site not in ("same-origin", "none") or (origin and origin.partition("://")[2].lower() != request.host.lower()):
        raise Forbidden("A page of another origin cannot use a service that has no keys (SETCOVER_API_KEYS).")
    # A page can also point its own name at 127.0.0.1, and so be of the same origin.
    if not context().settings.allow_anonymous and not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
        raise Forbidden(
            "Without keys, this service answers only as localhost. See SETCOVER_API_KEYS and SETCOVER_ALLOW_ANONYMOUS."
        )
    return ANONYMOUS
