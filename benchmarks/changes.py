"""What a change to a named catalogue costs, beside a small question, on 50,000 entries and on a million."""

import argparse
import statistics
import time
import uuid
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from benchmarks.shop import Connection, Shop, megabytes
from benchmarks.suites import own_stack, print_row

SIZES = (50_000, 1_000_000)
ROUNDS = 300
AT_ONCE = 32
LONGEST_RUN = 30_000  # Changes, while waiting for a compaction.
ASK = "/v1/jobs?wait=20&ttl=60&instance="


def time_by_turns(connection: Connection, shops: dict[int, Shop]) -> dict[tuple[int, str], float]:
    """Return the median milliseconds of each step on each catalogue."""
    times = defaultdict(list)
    for _ in range(ROUNDS):
        for size, shop in shops.items():
            times[size, "change"].append(
                connection.ms_of("PATCH", f"/v1/instances/{size}", shop.change(), uuid.uuid4().hex)
            )
            for step in ("first", "next"):
                times[size, step].append(connection.ms_of("POST", f"{ASK}{size}", shop.order()))
    return {step: statistics.median(own) for step, own in times.items()}


def bytes_per_change(redis: Any, connection: Connection, size: int, shop: Shop) -> tuple[float, int]:
    """Return what a change adds to the store's data, with its share of the next snapshot, and how many share one."""
    (key,) = redis.keys(f"setcover:instance:*/{size}")
    snapshot = redis.hget(key, "snapshot")
    changes = log_bytes = 0
    for _ in range(LONGEST_RUN):
        current, count, own_bytes, snapshot_bytes = redis.hmget(
            key, "snapshot", "changes", "log_bytes", "snapshot_bytes"
        )
        if current != snapshot:
            key_bytes = redis.memory_usage(next(redis.scan_iter("setcover:writes:*")))
            return key_bytes + (log_bytes + int(snapshot_bytes)) / changes, changes
        changes = int(count)
        log_bytes = int(own_bytes)
        connection.call("PATCH", f"/v1/instances/{size}", shop.change())
    raise RuntimeError("the log was not compacted")


def many_at_once(service: Any, pids: list[int], size: int, shop: Shop) -> tuple[float, float]:
    """Return the service's growth in MB under requests with changes, and another key's slowest question in ms."""

    def send(number: int) -> None:
        connection = Connection(service.port, "shop")
        if number % 2:
            connection.call("PATCH", f"/v1/instances/{size}", shop.change())
        else:
            connection.call("POST", f"/v1/jobs?wait=50&ttl=60&time_limit=0.01&instance={size}", shop.change())

    other = Connection(service.port, "other")
    before = peak = sum(map(megabytes, pids))
    slowest = 0.0
    with ThreadPoolExecutor(AT_ONCE) as senders:
        requests = [senders.submit(send, number) for number in range(AT_ONCE)]
        while wait(requests, 0.02).not_done:
            peak = max(peak, sum(map(megabytes, pids)))
            slowest = max(slowest, other.ms_of("POST", "/v1/jobs?wait=20&ttl=60", {"sets": [[1, 2], [2, 3]]}))
    for request in requests:
        request.result()
    return peak - before, slowest


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with own_stack() as stack:
        stack.settings["api_keys"] = "shop,other"
        stack.store("--appendfsync", "always")
        service = stack.api(api_processes=2)
        workers = stack.worker()
        connection = Connection(service.port, "shop")
        shops = {size: Shop(size) for size in SIZES}
        uploads = {
            size: connection.ms_of("PUT", f"/v1/instances/{size}", shop.document) for size, shop in shops.items()
        }
        medians = time_by_turns(connection, shops)

        columns = ["entries", "a change", "the first question after it", "the next", "upload", "all sets as a change"]
        print_row([*columns, "bytes stored for a change", "changes to a snapshot"], header=True)
        for size, shop in shops.items():
            stored, changes = bytes_per_change(stack.redis, connection, size, shop)
            whole = connection.ms_of("PATCH", f"/v1/instances/{size}", shop.document)
            times = [round(medians[size, step], 2) for step in ("change", "first", "next")]
            print_row([f"{size:,}", *times, round(uploads[size]), round(whole), round(stored), f"{changes:,}"])

        started = time.perf_counter()
        growth, slowest = many_at_once(service, [service.process.pid, workers.pid], SIZES[-1], shops[SIZES[-1]])
        print(
            f"\n{AT_ONCE} requests with changes at once took {time.perf_counter() - started:.1f} s, and grew the "
            f"service by {growth:.0f} MB. Another key's slowest question took {slowest:.0f} ms."
        )


if __name__ == "__main__":
    main()
