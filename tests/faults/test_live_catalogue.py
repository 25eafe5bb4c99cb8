"""A named catalogue through kills, a restart and a failover."""

import http.client
import threading
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from tests.support.stack import Client, eventually, free_port

STOCK = 1_000_000
PATH = "/v1/instances/stock"


def test_a_job_keeps_its_version_through_changes_compaction_deletion_and_a_restart(stack):
    store = stack.store()
    service = stack.api()
    service.call("PUT", PATH, {"sets": {"north": {"bolt": 200}}})
    order = {"universe": {"bolt": 1000}, "options": {"cap_demands": True}}
    jobs = {}
    for left in range(199, 49, -1):
        version = service.call("PATCH", PATH, {"add": {"north": {"bolt": -1}}}).json["version"]
        if left % 50 == 0:
            batch = service.call("POST", "/v1/batches", {"questions": [order]}, instance="stock").json
            jobs[left] = version, service.submit(order, instance="stock")["id"], batch["id"]
    eventually(lambda: len(stack.redis.keys("setcover:snapshot:*")) == 2)
    assert service.call("DELETE", PATH).status == 204
    service.call("PUT", PATH, {"sets": {"north": {"bolt": 7}}})
    stack.kill(store)
    stack.store()
    stack.worker()
    eventually(lambda: service.answers("/readyz"))

    for left, (version, single, batch) in jobs.items():
        for answer in (service.finish(single), *service.finish(batch)["answers"]):
            assert (answer["instance_version"], answer["result"]["shortfalls"][0]["available"]) == (version, left)
    assert len(stack.redis.keys("setcover:snapshot:*") + stack.redis.keys("setcover:log:*")) == 1


def test_every_acknowledged_change_is_there_once_after_kills_and_a_failover(stack):
    primary = stack.store()
    stack.replica_of(stack.store_port)
    stack.sentinel(stack.store_port)
    services = [stack.api(store_timeout=1) for _ in range(2)]
    warehouses = [f"warehouse {number}" for number in range(4)]
    eventually(
        lambda: services[0].call("PUT", PATH, {"sets": {name: {"bolt": STOCK} for name in warehouses}}).status < 300
    )
    shipped = Counter()
    versions = []
    done = threading.Event()

    def acknowledged(change, key, first):
        for turn in range(first, first + 2):
            with suppress(OSError, http.client.HTTPException):
                reply = services[turn % 2].call("PATCH", PATH, change, {"Idempotency-Key": key})
                assert reply.status in (200, 503), reply.body
                return reply.status == 200 and reply.json
        return None

    def ship(number):
        change = {"add": {warehouses[number]: {"bolt": -1}, warehouses[number - 1]: {"bolt": -2}}}
        while not done.is_set():
            key = uuid.uuid4().hex
            versions.append(eventually(lambda: acknowledged(change, key, number), 60)["version"])  # noqa: B023
            shipped[number] += 1

    def after_more_changes(count):
        enough = len(versions) + count
        eventually(lambda: len(versions) > enough or any(writer.done() for writer in writers), 90)

    with ThreadPoolExecutor(len(warehouses)) as pool:
        writers = [pool.submit(ship, number) for number in range(len(warehouses))]
        try:
            after_more_changes(60)
            stack.kill(services[0].process)
            services[0] = Client(free_port())
            after_more_changes(60)
            services[0] = stack.api(store_timeout=1)
            stack.kill(primary)
            after_more_changes(120)
        finally:
            done.set()
    assert [writer.exception() for writer in writers] == [None] * 4
    assert sorted(versions) == list(range(2, len(versions) + 2))
    left = {name: {"bolt": STOCK - shipped[n] - 2 * shipped[(n + 1) % 4]} for n, name in enumerate(warehouses)}
    assert [service.call("GET", f"{PATH}/document").json["sets"] for service in services] == [left] * 2
