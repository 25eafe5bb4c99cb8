"""Who may use the /v1 routes."""

import hmac
import ipaddress
from urllib.parse import urlsplit

from flask import g, request

from service.api.context import context
from service.api.requests import Caller
from service.errors import Forbidden, Unauthorized

ANONYMOUS = Caller("anonymous", "anonymous")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def admit() -> None:
    if request.path.startswith("/v1/"):
        if context().callers:
            g.caller = _caller_with_key()
        else:
            g.caller = _keyless_caller()


def _caller_with_key() -> Caller:
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthorized("This service needs a key. Send the header `Authorization: Bearer KEY`.")
    given = key.strip().encode("latin-1", "replace")
    callers = [caller for known, caller in context().callers.items() if hmac.compare_digest(known, given)]
    if not callers:
        raise Unauthorized("The key is not one that this service knows.")
    return callers[0]


def _keyless_caller() -> Caller:
    """Without keys, any web page that the user opens could reach the service through their browser."""
    origin = request.headers.get("Origin")
    site = request.headers.get("Sec-Fetch-Site", "none")
    if site not in ("same-origin", "none") or (origin and origin.partition("://")[2].lower() != request.host.lower()):
        raise Forbidden(
            "A page of another origin cannot use a service that has no keys (SETCOVER_API_KEYS). Behind a proxy, have "
            "it pass on the Host header, as nginx does with `proxy_set_header Host $http_host;`."
        )
    # A page can also point its own name at 127.0.0.1, and so be of the same origin.
    if not context().settings.allow_anonymous and not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
        raise Forbidden(
            "Without keys, this service answers only as localhost. See SETCOVER_API_KEYS and SETCOVER_ALLOW_ANONYMOUS."
        )
    return ANONYMOUS
