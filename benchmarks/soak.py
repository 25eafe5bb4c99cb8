"""Questions, batches, changes and long jobs from several keys, while workers are killed and the store has faults.

One worker and both APIs are never killed, so that their memory can be followed from the first request to the last.
"""

import argparse
import http.client
import os
import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple

from benchmarks.shop import Shop, megabytes
from benchmarks.suites import own_stack
from tests.support import writers
from tests.support.cases import COSTS, random_case
from tests.support.stack import ENDED, Client, children, eventually

CLIENTS = 12
KEYS = ("first", "second", "third")
PATIENCE_SECONDS = 120  # For one request. After that it counts as lost.
LONGEST_SECONDS = 3600
KILL_SECONDS = 4  # Between two kills.
FULL_SECONDS = 5
SHOP_ENTRIES = 10_000  # So small a catalogue is compacted every hundred changes or so.
BATCH_QUESTIONS = 300
LONG_SHARE = 0.01  # Of the jobs with an instance of their own.
CANCELLED_SHARE = 0.02
MEMORY_SAMPLES = 5
DURABLE = ("--appendonly", "yes", "--appendfsync", "always", "--save", "", "--repl-diskless-sync-delay", "0")
QUESTIONS: list[dict[str, Any]] = [
    *({"algorithm": name} for name in ("greedy", "wfc", "big-greedy", "exact")),
    *({"algorithm": name, "iterations": 20} for name in ("wfc-hc", "tabu")),
    *({}, {}, {"min_coverage": 0.8}, {"budget": 6}),
]


class Report(NamedTuple):
    """What became of a request."""

    kind: str
    outcome: str
    attempts: int = 0
    questions: int = 0  # That have an answer.
    units: int = 0  # Taken from the stock.


def retry(service: Any, method: str, path: str, number: int | None = None, **rest: Any) -> Any:
    """Send a request until the service takes it. Its number is its idempotency key."""
    headers = {} if number is None else {"Idempotency-Key": str(number)}

    def answered() -> Any:
        with suppress(OSError, http.client.HTTPException):
            reply = service.call(method, path, headers=headers, **rest)
            return reply.status not in (429, 503) and reply
        return None

    return eventually(answered, PATIENCE_SECONDS, 0.2)


def ended(service: Any, job: dict[str, Any]) -> dict[str, Any] | None:
    """Return the job once it has ended, or None if it is lost."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while job["status"] not in ENDED:
        reply = retry(service, "GET", f"/v1/jobs/{job['id']}", wait=10)
        if reply.status != 200 or time.monotonic() > deadline:
            return None
        job = reply.json
    return job


def own_instance(service: Any, _: Shop, number: int) -> Report:
    dice = random.Random(number)
    if dice.random() < LONG_SHARE:
        case = random_case(number, 600, 200, (8, 12), COSTS["equal"])
        options = {"time_limit": 0.5}
    else:
        case = random_case(number, dice.randint(5, 60), 40, (1, 8), COSTS["whole"])
        options = dice.choice(QUESTIONS)
    forms = [(case.document, "json", 0), (writers.orlib(case), "orlib", 1), (writers.rail(case), "rail", 1)]
    body, form, first = dice.choice(forms)
    job = retry(service, "POST", "/v1/jobs", number, body=body, format=form, **options).json
    if dice.random() < CANCELLED_SHARE:
        retry(service, "POST", f"/v1/jobs/{job['id']}/cancel")
    job = ended(service, job)
    if not job:
        return Report("job", "lost")
    if job["result"]:
        cover = [position - first for position in job["result"]["cover"]]
        if "budget" in options:
            is_valid = case.cost(cover) <= options["budget"]
        else:
            is_valid = len(case.covered(cover)) >= options.get("min_coverage", 1) * case.elements
        if not is_valid or case.cost(cover) != job["result"]["cost"]:
            return Report("job", "invalid")
    return Report("job", job["status"], job["attempts"], questions=int(job["status"] == "succeeded"))


def ships(shop: Shop, order: dict[str, Any], result: dict[str, Any] | None) -> bool:
    stock = shop.document["sets"]
    return result is not None and all(
        any(item in stock[name] for name in result["cover"]) for item in order["universe"]
    )


def one_order(service: Any, shop: Shop, number: int) -> Report:
    order = shop.order()
    job = ended(service, retry(service, "POST", "/v1/jobs", number, body=order, instance="stock", wait=10).json)
    if not job:
        return Report("order", "lost")
    return Report("order", job["status"] if ships(shop, order, job["result"]) else "invalid", job["attempts"], 1)


def batch(service: Any, shop: Shop, number: int) -> Report:
    orders = [shop.order() for _ in range(BATCH_QUESTIONS)]
    job = ended(
        service, retry(service, "POST", "/v1/batches", number, body={"questions": orders}, instance="stock").json
    )
    if not job:
        return Report("batch", "lost")
    is_valid = all(ships(shop, order, answer["result"]) for order, answer in zip(orders, job["answers"], strict=True))
    return Report("batch", job["status"] if is_valid else "invalid", job["attempts"], len(orders))


def change(service: Any, shop: Shop, number: int) -> Report:
    patch = shop.change()
    reply = retry(service, "PATCH", "/v1/instances/stock", number, body=patch)
    return Report("change", "succeeded" if reply.status == 200 else "lost", units=-units_in(patch["add"]))


def units_in(sets: dict[str, dict[str, int]]) -> int:
    return sum(sum(amounts.values()) for amounts in sets.values())


SHARES = {own_instance: 30, one_order: 35, change: 34, batch: 1}


class Store:
    """A primary and a replica under a Sentinel."""

    def __init__(self, stack: Any) -> None:
        self.stack = stack
        self.primary = stack.server(*DURABLE)
        self.replica = stack.replica_of(self.primary.port, *DURABLE)
        self.sentinel = stack.sentinel(self.primary.port, down_after_ms=60_000)

    def fill(self) -> None:
        self.primary.redis.config_set("maxmemory", self.primary.redis.info("memory")["used_memory"] // 2)
        time.sleep(FULL_SECONDS)
        self.primary.redis.config_set("maxmemory", 0)

    def restart(self) -> None:
        self.stack.kill(self.primary)
        time.sleep(1)
        self.primary = self.stack.server(*DURABLE, port=self.primary.port)

    def fail_over(self) -> None:
        """In step with the replica: Redis itself loses what a replica has not got when its primary dies."""
        eventually(lambda: self.replica.redis.info("replication")["master_link_status"] == "up", PATIENCE_SECONDS)
        self.primary.redis.execute_command("FAILOVER")
        eventually(lambda: self.replica.redis.role()[0] == b"master")
        self.primary, self.replica = self.replica, self.primary
        self.sentinel.redis.execute_command("SENTINEL REMOVE main")
        self.sentinel.redis.execute_command(f"SENTINEL MONITOR main 127.0.0.1 {self.primary.port} 1")


def disturb(store: Store, requests: list[Future[Report]], victims: int, watched: list[int]) -> None:
    """Kill workers and fault the store until all requests have ended, and print the memory that was used."""
    faults = [store.fill, store.restart, store.fail_over] * 2
    started = time.monotonic()
    kills = faulted = 0
    memory: dict[int, list[int]] = {}
    while waiting := wait(requests, KILL_SECONDS).not_done:
        done = len(requests) - len(waiting)
        memory.setdefault(MEMORY_SAMPLES * done // len(requests), [round(megabytes(pid)) for pid in watched])
        if time.monotonic() > started + LONGEST_SECONDS:
            sys.exit(f"{len(waiting)} requests had not ended after {LONGEST_SECONDS} s")
        for pid in children(victims)[:1]:
            os.kill(pid, signal.SIGKILL)
            kills += 1
        if faulted < len(faults) and done > len(requests) * (faulted + 1) / (len(faults) + 1):
            print(f"{done} requests ended; the store's fault: {faults[faulted].__name__}", flush=True)
            faults[faulted]()
            faulted += 1
    print(f"{len(requests)} requests in {time.monotonic() - started:.0f} s, {kills} workers killed, {faulted} faults.")
    last = [round(megabytes(pid)) for pid in watched]
    print(f"MB of the spared worker and the APIs, over time: {[*memory.values(), last]}")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--requests", type=int, default=5000)
    total = arguments.parse_args().requests
    shop = Shop(SHOP_ENTRIES)
    with own_stack() as stack, ThreadPoolExecutor(CLIENTS) as clients:
        stack.settings["api_keys"] = ",".join(KEYS)
        store = Store(stack)
        apis = [stack.api(), stack.api()]
        spared = stack.worker()
        victims = stack.worker(2)
        callers = [Client(api.port, key) for api in apis for key in KEYS]
        owners = callers[: len(KEYS)]
        for owner in owners:
            retry(owner, "PUT", "/v1/instances/stock", body=shop.document)
        kinds = random.Random(0).choices(list(SHARES), list(SHARES.values()), k=total)
        requests = [
            clients.submit(kind, callers[number % len(callers)], shop, number) for number, kind in enumerate(kinds)
        ]
        try:
            disturb(store, requests, victims.pid, [spared.pid, *(api.process.pid for api in apis)])
        finally:
            clients.shutdown(cancel_futures=True)

        reports = [request.result() for request in requests]
        left = sum(units_in(retry(owner, "GET", "/v1/instances/stock/document").json["sets"]) for owner in owners)
        counts = {
            name.decode(): float(count) for name, count in store.primary.redis.hgetall("setcover:metrics").items()
        }
    jobs = sum(report.kind != "change" for report in reports)
    cancelled = sum(report.outcome == "cancelled" for report in reports)
    answered = sum(count for name, count in counts.items() if name.startswith("questions:"))
    checks = {
        "nothing lost or invalid": all(report.outcome in ("succeeded", "cancelled") for report in reports),
        "each job accepted and ended once": counts["submitted"] == sum(counts.get(end, 0) for end in ENDED) == jobs,
        "each question answered once": 0 <= answered - sum(report.questions for report in reports) <= cancelled,
        "the stock adds up": len(KEYS) * units_in(shop.document["sets"]) - left
        == sum(report.units for report in reports),
    }
    print(f"Outcomes: {dict(Counter(f'{report.kind} {report.outcome}' for report in reports))}.")
    print(
        f"{answered:.0f} questions; {sum(report.attempts > 1 for report in reports)} jobs ran more than once. {checks}"
    )
    sys.exit(not all(checks.values()))


if __name__ == "__main__":
    main()
