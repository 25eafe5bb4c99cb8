"""A catalogue under a name: changed in place, by many writers, with rules that hold."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from tests.support.cases import TINY
from tests.support.stack import Client, Stack, eventually

SHOP = {"sets": {"north": {"bolt": 1, "pin": 4}, "south": {"bolt": 5, "nut": 1}}, "costs": {"north": 2, "south": 1}}
ROLES = {
    "sets": {
        "owner": ["read", "write", "delete"],
        "editor": ["read", "write"],
        "reader": ["read"],
        "writer": ["write"],
    },
    "limits": {"delete": 0},
    "groups": [{"sets": ["owner", "editor"], "at_most": 1}],
    "options": {"forbidden": ["editor"], "max_sets": 2, "budget": 2},
}
NUMBERS = count()


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """Two API processes, and the keys `owner`, `stranger` and the ask-only `asker`."""
    with Stack(tmp_path_factory.mktemp("named"), api_keys="owner,stranger", ask_keys="asker:owner") as stack:
        stack.store()
        service = stack.api(api_processes=2, max_sets=500_000)
        stack.worker()
        service.key = "owner"
        service.stack = stack
        yield service


@pytest.fixture
def name():
    return f"stock-{next(NUMBERS)}"


def write(service, method, name, body=None, **headers):
    return service.call(method, f"/v1/instances/{name}", body, {k.replace("_", "-"): v for k, v in headers.items()})


def document(service, name):
    return service.call("GET", f"/v1/instances/{name}/document").json


def test_a_name_is_put_changed_replaced_and_deleted_with_rising_versions(shop, name):
    created = write(shop, "PUT", name, SHOP, If_None_Match="*")
    first = created.json["version"]
    assert (created.status, created.headers["ETag"], created.json["expires_at"]) == (201, f'"{first}"', None)
    assert (created.json["id"], created.json["name"]) == (name, name)
    assert write(shop, "PUT", name, SHOP, If_None_Match="*").json["code"] == "version_mismatch"
    assert Client(shop.port, "stranger").call("GET", f"/v1/instances/{name}").status == 404

    change = {"sets": {"west": {"nut": 2}}, "costs": {"west": 3}, "add": {"south": {"bolt": -5}, "west": {"nut": 1}}}
    changed = write(shop, "PATCH", name, change, If_Match=f'"{first}"').json
    assert (changed["version"], changed["instance"]["sets"], changed["instance"]["entries"]) == (first + 1, 3, 4)
    assert document(shop, name)["sets"] == SHOP["sets"] | {"south": {"bolt": 0, "nut": 1}, "west": {"nut": 3}}
    job = shop.solve({"universe": {"nut": 4}}, instance=name)
    assert (job["result"]["cover"], job["instance_version"], job["name"]) == (["south", "west"], first + 1, name)
    for method in ("PUT", "PATCH", "DELETE"):
        assert write(shop, method, name, SHOP, If_Match=f'"{first}"').status == 412

    replaced = write(shop, "PUT", name, b"set,element\nA,x\n", If_Match=f'W/"{first + 1}"')
    assert (replaced.status, replaced.json["version"], document(shop, name)["sets"]) == (200, first + 2, {"A": ["x"]})
    assert name in [each["id"] for each in shop.call("GET", "/v1/instances", named="true").json["instances"]]
    assert [write(shop, method, name, {}).status for method in ("DELETE", "PATCH", "DELETE")] == [204, 404, 404]
    assert write(shop, "PUT", name, SHOP).json["version"] == first + 3
    assert [write(shop, "PUT", bad, SHOP).status for bad in ("a" * 32, "x" * 65, "a%20b")] == [422] * 3


def test_a_bad_patch_changes_nothing(shop, name):
    before = write(shop, "PUT", name, SHOP).json["version"]
    refusal = write(shop, "PATCH", name, {"costs": {"north": 9}, "add": {"north": {"pin": -1, "bolt": -2}}})
    assert (refusal.status, refusal.json["code"]) == (409, "insufficient")
    assert refusal.json["shortfalls"] == [{"set": "north", "element": "bolt", "demand": 2, "available": 1}]
    for body in ({"sets": {"west": ["nut"]}}, {"options": {"forbidden": ["wets"]}}, {"ad": {}}, b"a,b\n1,2"):
        assert write(shop, "PATCH", name, body).status == 422
    assert write(shop, "PATCH", name, {"add": {"closed": {"bolt": -1}}}).json["code"] == "insufficient"
    deduction = {"add": {"north": {"pin": -1}}}
    assert "stay with the instance" in write(shop, "PATCH", name, deduction | {"options": {"ttl": 600}}).json["detail"]
    for header in ("If_Match", "If_None_Match", "Idempotency_Key"):
        assert write(shop, "PATCH", name, deduction, **{header: ""}).status == 422
    assert write(shop, "PATCH", name, deduction, If_Match='""').status == 422
    assert (document(shop, name), write(shop, "GET", name).json["version"]) == (SHOP | {"options": {}}, before)


def test_a_named_instance_expires_only_with_a_ttl(shop, name):
    assert shop.call("PUT", f"/v1/instances/{name}", SHOP, ttl=600).json["expires_at"]
    assert write(shop, "PATCH", name, {"options": {"ttl": None}}).json["expires_at"] is None
    version = write(shop, "PATCH", name, {"options": {"ttl": 1}}).json["version"]
    eventually(lambda: write(shop, "GET", name).status == 404)
    assert write(shop, "PUT", name, SHOP).json["version"] == version + 1


def test_every_write_is_made_once_for_its_idempotency_key(shop, name):
    steps = [("PUT", SHOP, 201), ("PATCH", {"add": {"south": {"bolt": -5}}}, 200), ("DELETE", None, 204)]
    version = None
    for method, body, status in steps:
        headers = {"Idempotency_Key": f"{name} {method}"} | ({"If_Match": version} if version else {})
        first, again = (write(shop, method, name, body, **headers) for _ in range(2))
        assert (first.status, again.status, again.headers["ETag"]) == (status, status, first.headers["ETag"])
        assert (first.headers["Idempotent-Replayed"], again.headers["Idempotent-Replayed"]) == (None, "true")
        assert write(shop, "PATCH", name, {"costs": None}, **headers).json["code"] == "idempotency_conflict"
        version = first.headers["ETag"]

    key = {"Idempotency-Key": name}
    first, again, other = (shop.call("POST", "/v1/instances", body, key) for body in (SHOP, SHOP, TINY))
    assert (again.json["id"], again.headers["Idempotent-Replayed"], other.status) == (first.json["id"], "true", 409)
    job = f"/v1/jobs/{shop.solve(TINY)['id']}"
    assert [shop.call("DELETE", job, None, {"Idempotency-Key": job}).status for _ in range(2)] == [204, 204]


def test_a_retry_may_spell_its_json_otherwise(shop, name):
    write(shop, "PUT", name, SHOP)
    spellings = (b'{"add":{"north":{"bolt":-1,"pin":-1}}}', b'{"add": {"north": {"pin": -1, "bolt": -1}}}')
    replies = [write(shop, "PATCH", name, body, Idempotency_Key=name) for body in spellings]
    assert [reply.headers["Idempotent-Replayed"] for reply in replies] == [None, "true"]


def test_null_gives_a_kept_option_its_default_again(shop, name):
    shop.call("PUT", f"/v1/instances/{name}", SHOP, minimize="size", allocate="true")
    assert shop.solve({"options": {"allocate": None}}, instance=name)["result"]["allocation"] is None
    assert write(shop, "PATCH", name, {"options": {"minimize": None}}).json["options"] == {"allocate": True}


def test_a_retried_question_finds_its_job_after_the_stock_has_gone(shop, name):
    write(shop, "PUT", name, SHOP)
    order = ("POST", "/v1/jobs", {"universe": {"bolt": 6}}, {"Idempotency-Key": name})
    job_id = shop.call(*order, instance=name, deadline=60).json["id"]
    write(shop, "PATCH", name, {"add": {"south": {"bolt": -5}}})
    assert shop.call(*order, instance=name, deadline=59).json["id"] == job_id


def test_many_writers_lose_and_oversell_no_unit_while_the_log_is_compacted(shop, name):
    write(shop, "PUT", name, {"sets": {"north": {"bolt": 150}, "south": {"bolt": 100}}})
    snapshots = len(shop.stack.redis.keys("setcover:snapshot:*"))

    def ship(writer):
        versions = []
        for warehouse in ("north", "south") if writer % 2 else ("south", "north"):
            while (reply := write(shop, "PATCH", name, {"add": {warehouse: {"bolt": -1}}})).status == 200:
                versions.append(reply.json["version"])
            assert reply.json["code"] == "insufficient"
        return versions

    with ThreadPoolExecutor(6) as writers:
        versions = [version for own in writers.map(ship, range(6)) for version in own]
    assert (len(versions), len(set(versions))) == (250, 250)
    assert document(shop, name)["sets"] == {"north": {"bolt": 0}, "south": {"bolt": 0}}
    redis = shop.stack.redis
    eventually(lambda: max(map(redis.llen, redis.keys("setcover:log:*")), default=0) < 200)
    assert len(redis.keys("setcover:snapshot:*")) <= snapshots


def test_a_large_change_gets_in_between_small_ones_within_the_limits_of_an_upload(shop, name):
    write(shop, "PUT", name, {"sets": {"north": {"bolt": 0}}})
    large = {"sets": {f"set {number}": [f"item {number % 99}"] for number in range(60_000)}}
    with ThreadPoolExecutor(1) as writer:
        change = writer.submit(write, shop, "PATCH", name, large, Idempotency_Key=name)
        added = 0
        while not change.done():
            added += write(shop, "PATCH", name, {"add": {"north": {"bolt": 1}}}).status == 200
    assert write(shop, "PATCH", name, large, Idempotency_Key=name).json["version"] == change.result().json["version"]
    sets = document(shop, name)["sets"]
    assert (len(sets), sets["north"]) == (60_001, {"bolt": added})

    too_many = gzip.compress(json.dumps({"sets": [[1]] * 1_000_000}).encode())
    refusals = [write(shop, "PATCH", name, too_many), shop.call("POST", "/v1/jobs", too_many, instance=name)]
    assert ["SETCOVER_MAX_SETS" in refusal.json["detail"] for refusal in refusals] == [True, True]


def test_kept_batch_query_and_question_rules_add_up(shop, name):
    write(
        shop,
        "PUT",
        name,
        {"sets": {letter: ["x"] for letter in "abcde"}, "costs": dict(zip("abcde", count(1), strict=False))},
    )
    assert write(shop, "PATCH", name, {"options": {"forbidden": ["a"]}}).json["options"] == {"forbidden": ["a"]}
    assert shop.solve({"options": {"forbidden": ["b"]}}, instance=name, forbidden="c")["result"]["cover"] == ["d"]
    questions = [{}, {"options": {"forbidden": ["d"]}}, {"options": {"forbidden": None}}]
    body = {"questions": questions, "options": {"forbidden": ["b"]}}
    job = shop.finish(shop.call("POST", "/v1/batches", body, instance=name, forbidden="c").json["id"])
    assert [answer["result"]["cover"] for answer in job["answers"]] == [["d"], ["e"], ["a"]]
    assert shop.solve(document(shop, name), forbidden="b")["result"]["cover"] == ["c"]


def test_an_ask_only_key_asks_and_can_do_no_more(shop, name):
    write(shop, "PUT", name, ROLES)
    asker = Client(shop.port, "asker")
    request = {"universe": ["read", "write"]}
    job = asker.solve(request | {"limits": {"write": 1}}, instance=name, minimize="size")
    assert job["result"]["cover"] == ["reader", "writer"]
    assert [each["id"] for each in asker.call("GET", "/v1/jobs").json["jobs"]] == [job["id"]]
    assert (shop.call("GET", f"/v1/jobs/{job['id']}").status, write(asker, "GET", name).status) == (404, 200)

    loosening = [
        {"sets": {"reader": ["read", "write"]}},
        {"add": {"reader": {"write": 1}}},
        {"limits": {"delete": 1}},
        {"limits": {"delete": None}},
        {"limits": None},
        {"groups": None},
        {"costs": None},
        {"options": {"budget": None}},
        {"copies": {"reader": 2}},
        {"options": {"forbidden": None}},
        {"options": {"max_sets": 3}},
        {"options": {"max_sets": None}},
    ]
    questions = [request | each for each in loosening]
    for route in ("jobs", "validate"):
        assert {asker.call("POST", f"/v1/{route}", each, instance=name).status for each in questions} == {403}
    questions.append(TINY | {"options": {"instance": None}})
    batch = asker.finish(asker.call("POST", "/v1/batches", {"questions": questions}, instance=name).json["id"])
    assert {answer["error"]["status"] for answer in batch["answers"]} == {403}
    writes = [write(asker, method, name, {}) for method in ("PUT", "PATCH", "DELETE")]
    writes += [asker.call("POST", "/v1/instances", instance=name), asker.call("POST", "/v1/jobs", TINY)]
    assert {reply.status for reply in writes} == {403}
