"""Only the check is called here. Nothing connects to these names."""

import pytest

from service.errors import Invalid
from service.runtime.webhook_urls import allowed_webhook

HOSTS = ["Hooks.example", "ci.example:8443"]


@pytest.mark.parametrize("url", ["https://hooks.example", "http://HOOKS.example:81/a?b=@c", "https://ci.example:8443/"])
def test_a_listed_host_is_allowed(url):
    assert allowed_webhook(url, HOSTS).hostname in ("hooks.example", "ci.example")


@pytest.mark.parametrize(
    "url",
    [
        "https://other.example/",
        "https://hooks.example.other.example/",
        "https://hooks.example@other.example/",
        "https://other.example\\@hooks.example/",
        "https://ci.example/",
        "https://hooks.example:99999/",
        "https://hooks.example/\r\nX: y",
        "ftp://hooks.example/",
        "",
    ],
)
def test_anything_else_is_refused(url):
    with pytest.raises(Invalid, match="webhook"):
        allowed_webhook(url, HOSTS)
