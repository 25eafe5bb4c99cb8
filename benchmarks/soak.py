"""Mixed jobs on loopback, while workers are killed and the store is restarted, filled up and failed over.

One worker is never killed, so that its memory can be followed from the first job to the last.
"""

import argparse
import http.client
import os
import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from benchmarks.suites import own_stack
from tests.support import writers
from tests.support.cases import COSTS, random_case
from tests.support.stack import ENDED, children, eventually, memory_mb

CLIENTS = 12
PATIENCE_SECONDS = 120  # For one job. After that it counts as lost.
LONGEST_SECONDS = 3600
KILL_EVERY, FULL_FOR = 4, 5  # Seconds.
DURABLE = ("--appendonly", "yes", "--appendfsync", "no", "--save", "", "--repl-diskless-sync-delay", "0")
QUESTIONS: list[dict[str, Any]] = [
    *({"algorithm": name} for name in ("greedy", "wfc", "big-greedy", "exact")),
    *({"algorithm": name, "iterations": 20} for name in ("wfc-hc", "tabu")),
    *({}, {}, {"min_coverage": 0.8}, {"budget": 6}),
]


def insist(service: Any, method: str, path: str, **rest: Any) -> Any:
    def answered() -> Any:
        with suppress(OSError, http.client.HTTPException):
            return (reply := service.call(method, path, **rest)).status not in (429, 503) and reply
        return None

    return eventually(answered, PATIENCE_SECONDS, 0.2)


def one_job(service: Any, number: int) -> tuple[str, int]:
    """What became of it, and its attempts."""
    dice = random.Random(number)
    long = dice.random() < 0.003
    case = random_case(
        number,
        *((600, 200, (8, 12)) if long else (dice.randint(5, 60), 40, (1, 8))),
        COSTS["equal" if long else "whole"],
    )
    options = {"time_limit": 0.5} if long else dice.choice(QUESTIONS)
    body, form, first = dice.choice(
        [(case.document, "json", 0), (writers.orlib(case), "orlib", 1), (writers.rail(case), "rail", 1)]
    )
    job = insist(
        service, "POST", "/v1/jobs", body=body, headers={"Idempotency-Key": str(number)}, format=form, **options
    ).json
    if dice.random() < 0.02:
        insist(service, "POST", f"/v1/jobs/{job['id']}/cancel")
    deadline = time.monotonic() + PATIENCE_SECONDS
    while job["status"] not in ENDED:
        reply = insist(service, "GET", f"/v1/jobs/{job['id']}", wait=10)
        if reply.status != 200 or time.monotonic() > deadline:
            return "lost", 0
        job = reply.json
    if job["result"]:
        cover = [s - first for s in job["result"]["cover"]]
        enough = (
            case.cost(cover) <= options["budget"]
            if "budget" in options
            else len(case.covered(cover)) >= options.get("min_coverage", 1) * case.elements
        )
        if not enough or case.cost(cover) != job["result"]["cost"]:
            return "invalid", job["attempts"]
    return job["status"], job["attempts"]


class Store:
    """A primary and a replica under a Sentinel."""

    def __init__(self, stack: Any) -> None:
        self.stack, self.primary = stack, stack.server(*DURABLE)
        self.replica = stack.replica_of(self.primary.port, *DURABLE)
        self.sentinel = stack.sentinel(self.primary.port, down_after_ms=60_000)

    def fill(self) -> None:
        self.primary.redis.config_set("maxmemory", self.primary.redis.info("memory")["used_memory"] // 2)
        time.sleep(FULL_FOR)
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


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--jobs", type=int, default=5000)
    total = arguments.parse_args().jobs
    with own_stack() as stack, ThreadPoolExecutor(CLIENTS) as clients:
        store = Store(stack)
        faults = [store.fill, store.restart, store.fail_over] * 2
        apis, spared, victims = [stack.api(), stack.api()], stack.worker(), stack.worker(2)
        jobs = [clients.submit(one_job, apis[number % 2], number) for number in range(total)]
        started, kills, done = time.monotonic(), 0, 0
        memory: dict[int, int] = {}
        while waiting := wait(jobs, KILL_EVERY).not_done:
            memory.setdefault(5 * (total - len(waiting)) // total, round(memory_mb(children(spared.pid)[0])))
            if time.monotonic() > started + LONGEST_SECONDS:
                clients.shutdown(cancel_futures=True)
                sys.exit(f"{len(waiting)} jobs had not ended after {LONGEST_SECONDS} s")
            for pid in children(victims.pid)[:1]:
                os.kill(pid, signal.SIGKILL)
                kills += 1
            if done < len(faults) and total - len(waiting) > total * (done + 1) / (len(faults) + 1):
                faults[done]()
                done += 1
                print(f"{total - len(waiting)} jobs ended; the store's fault: {faults[done - 1].__name__}", flush=True)
        outcomes = Counter(job.result()[0] for job in jobs)
        counts = {
            name.decode(): int(float(count)) for name, count in store.primary.redis.hgetall("setcover:metrics").items()
        }
        ended = sum(counts.get(status, 0) for status in ENDED)
        print(
            f"{total} jobs in {time.monotonic() - started:.0f} s, {kills} workers killed, {done} faults of the store."
        )
        print(f"Outcomes: {dict(outcomes)}. Run more than once: {sum(job.result()[1] > 1 for job in jobs)}.")
        print(f"The store counts {counts['submitted']} accepted and {ended} ended.")
        print(
            "The spared worker, MB, in each fifth and at the end: "
            f"{[*memory.values(), round(memory_mb(children(spared.pid)[0]))]}"
        )
    sys.exit(bool(outcomes["lost"] or outcomes["invalid"] or not counts["submitted"] == ended == total))


if __name__ == "__main__":
    main()
