"""Small questions from many callers at once, and what each costs the API, the store and the worker."""

import argparse
import statistics
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from benchmarks.shop import Connection, Shop, cpu_seconds
from benchmarks.suites import own_stack, print_row

CALLERS = (1, 8, 64)
CHANGES_A_SECOND = 100
BATCH_QUESTIONS = 2000
PATH = "/v1/instances/stock"
QUERY = "wait=20&ttl=30&instance=stock"


def repeat(seconds: float, call: Callable[[], float]) -> list[float]:
    until = time.perf_counter() + seconds
    times = []
    while time.perf_counter() < until:
        times.append(call())
    return times


def ask(port: int, shop: Shop, seconds: float) -> list[float]:
    connection = Connection(port)
    return repeat(seconds, lambda: connection.ms_of("POST", f"/v1/jobs?{QUERY}", shop.order()))


def stream_changes(port: int, shop: Shop, done: threading.Event) -> int:
    connection = Connection(port)
    started = time.perf_counter()
    sent = 0
    while not done.wait(max(0, started + sent / CHANGES_A_SECOND - time.perf_counter())):
        connection.call("PATCH", PATH, shop.change())
        sent += 1
    return sent


def load(port: int, shop: Shop, callers: int, has_changes: bool, seconds: float) -> list[Any]:
    done = threading.Event()
    if not has_changes:
        done.set()
    with ThreadPoolExecutor(callers + 1) as threads:
        changes = threads.submit(stream_changes, port, shop, done)
        askers = [threads.submit(ask, port, shop, seconds) for _ in range(callers)]
        try:
            times = [ms for asker in askers for ms in asker.result()]
        finally:
            done.set()
    median = round(statistics.median(times), 1)
    slow = round(statistics.quantiles(times, n=100)[-1], 1)
    return [callers, round(changes.result() / seconds), round(len(times) / seconds), median, slow]


def costs(pids: list[int], work: Callable[[], int]) -> list[float]:
    """Return each part's processor time in ms for one of the things that `work` does and counts."""
    before = [cpu_seconds(pid) for pid in pids]
    count = work()
    return [round(1000 * (cpu_seconds(pid) - start) / count, 3) for pid, start in zip(pids, before, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="for each row")
    seconds = parser.parse_args().seconds
    with own_stack() as stack:
        store = stack.store("--appendfsync", "always")
        service = stack.api(api_processes=2)
        pids = [service.process.pid, store.pid, stack.worker().pid]
        shop = Shop(50_000)
        connection = Connection(service.port)
        connection.call("PUT", PATH, shop.document)
        load(service.port, shop, CALLERS[1], False, 1)  # So that every process has the catalogue.

        print_row(
            ["callers", "changes a second", "questions a second", "median, ms", "99th percentile, ms"], header=True
        )
        for callers in CALLERS:
            for has_changes in (False, True):
                print_row(load(service.port, shop, callers, has_changes, seconds))

        batch = {"questions": [shop.order() for _ in range(BATCH_QUESTIONS)]}
        send_batch = partial(connection.ms_of, "POST", f"/v1/batches?{QUERY}", batch)
        kinds = {
            "a question alone": lambda: len(ask(service.port, shop, seconds)),
            "a question in a batch": lambda: BATCH_QUESTIONS * len(repeat(seconds, send_batch)),
            "a change": lambda: len(repeat(seconds, lambda: connection.ms_of("PATCH", PATH, shop.change()))),
        }
        print()
        print_row(["processor time, ms", "API", "store", "worker"], header=True)
        for kind, work in kinds.items():
            print_row([kind, *costs(pids, work)])


if __name__ == "__main__":
    main()
