"""Generated instances of millions of sets, uploaded over HTTP. Each gets new processes, so the memory is its own."""

import io
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from benchmarks.generate import pairs_csv, rail_like
from benchmarks.suites import own_stack, print_row
from tests.support.stack import descendants, memory_mb

SECONDS = 5
CASES: list[tuple[int, str, str]] = [
    *((1_000_000, "rail", question) for question in ("cover", "demand 2", "weights and a budget")),
    *((2_000_000, form, "cover") for form in ("rail", "csv", "json")),
]


def request(sets: int, form: str, question: str) -> tuple[bytes, dict[str, Any]]:
    data = rail_like(sets, form)
    if question == "cover":
        return data, {}
    if question == "demand 2":
        return data, {"demand": 2}
    weights = "element,weight\n" + "".join(f"{trip},{trip % 97 + 1}\n" for trip in range(1, sets // 200 + 1))
    boundary, body = encode_multipart({"file": FileStorage(io.BytesIO(data), "duties"), "elements": weights})
    return body, {"budget": 400, "headers": {"Content-Type": f"multipart/form-data; boundary={boundary}"}}


def peak_mb(root: int, job: Future[Any]) -> float:
    """Watch for the largest process's peak until the job ends. The process that reads a large file ends before it."""
    peak = 0.0
    while wait([job], 0.1).not_done:
        for pid in descendants(root):
            with suppress(OSError, StopIteration):
                peak = max(peak, memory_mb(pid, "VmHWM"))
    return peak


def main() -> None:
    print_row(["sets", "format", "question", "parsed, s", "first answer, s", "largest process, MB"], header=True)
    for sets, form, question in CASES:
        with own_stack() as stack, ThreadPoolExecutor() as pool:
            service = stack.up()
            body, options = request(sets, form, question)
            future = pool.submit(service.solve, body, time_limit=SECONDS, **options)
            peak = peak_mb(service.process.pid, future)
            job = future.result()
            times = (job["timings"]["parse_ms"], job["result"]["history"][0]["ms"])
            print_row([f"{sets:,}", form, question, *(ms / 1000 for ms in times), round(peak)])
    with own_stack() as stack:
        job = stack.up().solve(pairs_csv(1_000_000), algorithm="greedy")
        print(f"\nA csv of a million pairs is read in {job['timings']['parse_ms'] / 1000:.2f} s.")


if __name__ == "__main__":
    main()
