"""Behind a real nginx: with its default settings, and with deploy/nginx.conf."""

import gzip
import http.client
import json
import os
import time
from contextlib import closing

import pytest
import requests

from tests.support.cases import TINY
from tests.support.stack import ROOT, Client, Stack, eventually, free_port

PLAIN = "server { listen 8080; location / { proxy_pass http://127.0.0.1:8000; } }"
EXAMPLE = (ROOT / "deploy/nginx.conf").read_text()
GZIP = {"Accept-Encoding": "gzip"}


def start_nginx(stack, program, site, api_port):
    """Only addresses and paths are set, so that everything stays on loopback and in the test's folder."""
    proxy = Client(free_port())
    site = site.replace("listen 8080", f"listen 127.0.0.1:{proxy.port}").replace(":8000;", f":{api_port};")
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    config = stack.folder / f"nginx-{proxy.port}.conf"
    config.write_text(
        f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {folders} {site} }}"
    )
    stack.run([program("nginx", "/usr/sbin/nginx"), "-p", str(stack.folder), "-c", str(config), "-e", "stderr"])
    eventually(lambda: proxy.answers("/healthz"))
    return proxy


@pytest.fixture(scope="module")
def proxies(service, program, tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("nginx")) as stack:
        yield {
            "plain": start_nginx(stack, program, PLAIN, service.port),
            "example": start_nginx(stack, program, EXAMPLE, service.port),
        }


@pytest.mark.parametrize("site", ["plain", "example"])
def test_a_batchs_answers_come_compressed_to_those_who_ask(proxies, site):
    proxy = proxies[site]
    questions = [{"options": {"name": f"order {number}"}, "sets": {"A": [1], "B": [2]}} for number in range(100)]
    job = proxy.finish(proxy.call("POST", "/v1/batches", {"questions": questions}).json["id"])
    assert job["batch"]["failed"] == 0
    plain = proxy.call("GET", f"/v1/jobs/{job['id']}")
    packed = proxy.call("GET", f"/v1/jobs/{job['id']}", headers=GZIP)
    assert plain.headers["Content-Encoding"] is None
    assert packed.headers["Content-Encoding"] == "gzip"
    assert packed.headers["Vary"] == "Accept-Encoding"
    assert json.loads(gzip.decompress(packed.body)) == job
    assert len(packed.body) < len(plain.body) / 5
    assert requests.get(f"{proxy.url}/v1/jobs/{job['id']}").json() == job  # By whichever method it prefers.


def test_a_small_reply_is_not_compressed(proxies):
    reply = proxies["plain"].call("POST", "/v1/jobs", TINY, GZIP, wait=20)
    assert reply.headers["Content-Encoding"] is None
    assert reply.json["status"] == "succeeded"


def test_an_instances_etag_is_its_version_even_when_it_is_compressed(proxies):
    proxy = proxies["plain"]
    sets = {f"set {number}": [number] for number in range(2000)}
    version = proxy.call("PUT", "/v1/instances/behind-nginx", {"sets": sets}).json["version"]
    document = proxy.call("GET", "/v1/instances/behind-nginx/document", headers=GZIP)
    assert document.headers["Content-Encoding"] == "gzip"
    assert document.headers["ETag"] == f'"{version}"'
    assert proxy.call("DELETE", "/v1/instances/behind-nginx", headers={"If-Match": f'"{version}"'}).status == 204


def test_a_compressed_file_can_be_revalidated_and_a_range_of_it_is_plain(proxies):
    path = "/docs/swagger-ui.css"
    whole = proxies["plain"].call("GET", path, headers=GZIP)
    assert proxies["plain"].call("GET", path, headers=GZIP | {"If-None-Match": whole.headers["ETag"]}).status == 304
    part = proxies["plain"].call("GET", path, headers=GZIP | {"Range": "bytes=0-19999"})
    assert part.body == gzip.decompress(whole.body)[:20_000]


def test_the_example_lets_a_browser_post_without_keys(proxies):
    def post(proxy):
        return proxy.call("POST", "/v1/jobs", TINY, {"Origin": proxy.url, "Sec-Fetch-Site": "same-origin"}, wait=20)

    refusal = post(proxies["plain"])
    assert refusal.status == 403
    assert "proxy_set_header Host $http_host" in refusal.json["detail"]
    assert post(proxies["example"]).status == 200


def test_the_example_lets_large_uploads_through(proxies):
    body = json.dumps(TINY).encode() + b" " * (2 << 20)
    assert proxies["example"].call("POST", "/v1/validate", body).status == 200


@pytest.mark.skipif(not os.environ.get("THOROUGH"), reason="it waits for over a minute")
def test_a_long_wait_and_an_idle_connection_outlast_nginxs_defaults(stack, program):
    stack.store()
    service = stack.api()
    proxy = start_nginx(stack, program, PLAIN, service.port)
    with closing(http.client.HTTPConnection("127.0.0.1", service.port)) as idle:
        idle.request("GET", "/healthz")
        idle.getresponse().read()
        idle_since = time.monotonic()
        reply = proxy.call("POST", "/v1/jobs", TINY, wait=60)
        assert reply.status == 202
        assert reply.json["status"] == "queued"
        time.sleep(max(0, idle_since + 65 - time.monotonic()))
        idle.request("GET", "/healthz")
        assert idle.getresponse().status == 200


def test_a_streamed_reply_is_compressed_too(proxies):
    questions = [{"sets": {f"{number:050000}": [1]}} for number in range(40)]
    job = proxies["example"].finish(proxies["example"].call("POST", "/v1/batches", {"questions": questions}).json["id"])
    for proxy in proxies.values():
        reply = proxy.call("GET", f"/v1/jobs/{job['id']}", headers=GZIP)
        assert reply.headers["Transfer-Encoding"] == "chunked"
        assert json.loads(gzip.decompress(reply.body)) == job
