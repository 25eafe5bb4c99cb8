"""Which URLs a webhook may go to. The API checks when a job is submitted, and the worker again when it sends."""

import re
from urllib.parse import SplitResult, urlsplit

from service.errors import Invalid, quote

DEFAULT_PORTS = {"http": 80, "https": 443}
# So plain that every URL parser finds the same host in it: no user name, backslash or control character.
_PLAIN_URL = re.compile(
    r"https?://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?([/?][!-\[\]-~]*)?", re.IGNORECASE | re.ASCII
)


def allowed_webhook(url: str, hosts: list[str]) -> SplitResult:
    """Split a URL that is allowed, or raise. An entry of `hosts` is `host`, for any port, or `host:port`."""
    if not hosts:
        raise Invalid("Option webhook is off on this service. Its operator can list hosts in SETCOVER_WEBHOOK_HOSTS.")
    try:
        plain = _PLAIN_URL.fullmatch(url)
        if not plain:
            raise ValueError(url)
        parts = urlsplit(url)
        if plain[2]:
            port = parts.port
        else:
            port = DEFAULT_PORTS[parts.scheme]
    except ValueError:
        raise Invalid("Option webhook must be an http or https URL in ASCII, without a user name.") from None
    host = plain[1].lower()
    if {host, f"{host}:{port}"}.isdisjoint(map(str.lower, hosts)):
        raise Invalid(f"Option webhook names the host {quote(parts.netloc)}, which is not in SETCOVER_WEBHOOK_HOSTS.")
    return parts
