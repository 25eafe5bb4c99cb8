"""What the service adds to a bare RQ job, how many tiny jobs it ends a second, and how soon small ones are proven."""

import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from rq import Queue
from rq.serializers import JSONSerializer

from benchmarks.generate import small_document
from benchmarks.suites import own_stack, print_row
from tests.support.cases import HARD, TINY

REPEATS = 300
CLIENTS, JOBS = 8, 2000
SMALL = ((24, 30, 0.2), (36, 50, 0.1), (48, 100, 0.1), (60, 60, 0.1), (48, 200, 0.2))  # Sets, elements, density.


def median_ms(call: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def bare_job(queue: Queue) -> None:
    result = queue.enqueue("os.getpid").latest_result(timeout=4)
    assert result


def main() -> None:
    with own_stack() as stack:
        stack.store()
        flags = ["--url", stack.settings["redis_url"], "--serializer", "json", "--worker-class", "rq.SimpleWorker"]
        bare_worker = stack.run([sys.executable, "-m", "rq.cli", "worker", *flags, "bare"])
        stack.wait_for_line(bare_worker, "Listening")
        bare = median_ms(partial(bare_job, Queue("bare", connection=stack.redis, serializer=JSONSerializer)))
        stack.kill(bare_worker)

        service = stack.up(workers=2)
        ours = median_ms(partial(service.solve, TINY))
        print(
            f"A bare RQ job: {bare:.1f} ms. A tiny job, posted and waited for: "
            f"{ours:.1f} ms, {ours / bare:.1f} times that."
        )
        started = time.perf_counter()
        with ThreadPoolExecutor(CLIENTS) as clients:
            assert {job["status"] for job in clients.map(service.solve, [TINY] * JOBS)} == {"succeeded"}
        print(f"{CLIENTS} clients: {JOBS / (time.perf_counter() - started):.0f} jobs a second.\n")

        long_jobs = [service.submit(HARD.document, time_limit=600) for _ in range(4)]
        service.running(long_jobs[1]["id"])
        print(f"A tiny job while every worker has a long one: {median_ms(partial(service.solve, TINY)):.0f} ms.\n")
        for job in reversed(long_jobs):
            service.cancel(job["id"])

        print_row(["sets", "elements", "density", "proven, of 20", "median total, ms", "slowest, ms"], header=True)
        for shape in SMALL:
            jobs = [service.solve(small_document(*shape, weighted=seed % 2 == 1, seed=seed)) for seed in range(20)]
            times = [job["timings"]["total_ms"] for job in jobs]
            print_row(
                [
                    *shape,
                    sum(job["result"]["optimal"] for job in jobs),
                    round(statistics.median(times)),
                    round(max(times)),
                ]
            )


if __name__ == "__main__":
    main()
