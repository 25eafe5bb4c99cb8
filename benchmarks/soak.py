"""Mixed jobs on loopback, while workers are killed and the store is restarted. It ends by itself.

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
LONGEST_SECONDS = 1800
KILL_EVERY, RESTART_EVERY = 4, 25  # Seconds.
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
    long = dice.random() < 0.03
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


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--jobs", type=int, default=5000)
    total = arguments.parse_args().jobs
    with own_stack() as stack, ThreadPoolExecutor(CLIENTS) as clients:
        store = stack.store()
        apis, spared, victims = [stack.api(), stack.api()], stack.worker(), stack.worker(2)
        jobs = [clients.submit(one_job, apis[number % 2], number) for number in range(total)]
        started, kills, restarts = time.monotonic(), 0, 0
        memory: dict[int, int] = {}
        while waiting := wait(jobs, KILL_EVERY).not_done:
            memory.setdefault(5 * (total - len(waiting)) // total, round(memory_mb(children(spared.pid)[0])))
            if time.monotonic() > started + LONGEST_SECONDS:
                clients.shutdown(cancel_futures=True)
                sys.exit(f"{len(waiting)} jobs had not ended after {LONGEST_SECONDS} s")
            for pid in children(victims.pid)[:1]:
                os.kill(pid, signal.SIGKILL)
                kills += 1
            if time.monotonic() > started + RESTART_EVERY * (restarts + 1):
                stack.kill(store)
                time.sleep(1)
                store, restarts = stack.store(), restarts + 1
        outcomes = Counter(job.result()[0] for job in jobs)
        counts = {name.decode(): int(float(count)) for name, count in stack.redis.hgetall("setcover:metrics").items()}
        ended = sum(counts.get(status, 0) for status in ENDED)
        print(
            f"{total} jobs in {time.monotonic() - started:.0f} s, {kills} workers killed, {restarts} kills of the "
            "store."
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
