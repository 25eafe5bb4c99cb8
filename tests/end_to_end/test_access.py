import socket

import pytest

from tests.support.cases import TINY
from tests.support.stack import SETCOVER, Client

KEYS = ("first-secret-key", "second-secret-key")


def test_a_key_sees_only_its_own_jobs_and_is_written_nowhere(stack):
    anonymous = stack.up(api_keys=", ".join(KEYS), log_level="debug")
    first, second, stranger = (Client(anonymous.port, key) for key in (*KEYS, "third-secret-key"))
    for client in (anonymous, stranger):
        refusal = client.call("POST", "/v1/jobs", TINY)
        assert (refusal.status, refusal.headers["WWW-Authenticate"]) == (401, "Bearer")

    mine, theirs = (
        c.call("POST", "/v1/jobs?wait=60", TINY, {"Idempotency-Key": "same"}).json["id"] for c in (first, second)
    )
    assert [job["id"] for job in second.call("GET", "/v1/jobs").json["jobs"]] == [theirs] != [mine]
    for method, tail in (("GET", ""), ("GET", "/cover.csv"), ("GET", "/sets"), ("POST", "/cancel"), ("DELETE", "")):
        assert second.call(method, f"/v1/jobs/{mine}{tail}").status == 404
    assert first.job(mine)["status"] == "succeeded"

    first.call("GET", f"/v1/jobs/{KEYS[0]}", key=KEYS[0])
    with socket.create_connection(("127.0.0.1", first.port)) as connection:
        connection.sendall(f"GET / HTTP/1.1\r\nAuthorization Bearer {KEYS[0]}\r\n\r\n".encode())
        assert b" 400 " in connection.recv(100)
    written = b"".join(path.read_bytes() for path in stack.folder.rglob("*") if path.is_file())
    assert mine.encode() in written
    assert b"secret-key" not in written


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
    ids=str,
)
def test_a_page_of_another_origin_cannot_use_a_keyless_service(service, headers):
    for reply in (service.call("POST", "/v1/jobs", TINY, headers), service.call("GET", "/v1/jobs", headers=headers)):
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (403, None)


def test_the_opt_out_admits_any_host_name(stack):
    stack.store()
    assert stack.api(allow_anonymous="true").call("GET", "/v1/jobs", headers={"Host": "solver.example"}).status == 200


@pytest.mark.parametrize("command", ["up", "api"])
def test_listening_beyond_loopback_needs_keys(stack, command):
    process = stack.run(
        [*SETCOVER, command, "--host", "0.0.0.0"], redis_url=f"unix://{stack.folder}/none", data_dir=stack.folder
    )
    assert process.wait(60) == 2
    assert "SETCOVER_API_KEYS" in stack.logs()
