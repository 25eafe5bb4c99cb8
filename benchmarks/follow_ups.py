"""Asking again: a job on a kept instance, several solutions, a curve, and a second thread."""

import statistics
import time
from pathlib import Path
from typing import Any

from benchmarks.generate import rail_like
from benchmarks.questions import document, formulation_of
from benchmarks.suites import own_stack, parser, suite


def kept_instance(service: Any) -> None:
    instance, times = service.call("POST", "/v1/instances", rail_like(1_000_000)).json["id"], []
    for _ in range(5):
        started = time.perf_counter()
        job = service.submit(None, instance=instance, algorithm="greedy")
        times.append(1000 * (time.perf_counter() - started))
        service.finish(job["id"])
    print(f"A job on a kept instance of a million sets is accepted in {statistics.median(times):.0f} ms.")


def solutions(service: Any, data: Path) -> None:
    for file, form, count in (("scp41.txt", "orlib", 20), ("rail507.txt", "rail", 100)):
        job = service.solve((data / file).read_bytes(), format=form, solutions=count, time_limit=10)
        costs, proven = [each["cost"] for each in job["result"]["solutions"]], job["result"]["solutions_proven"]
        seconds = job["timings"]["solve_ms"] / 1000
        print(f"{file}: {len(costs)} solutions from {costs[0]} to {costs[-1]} in {seconds:.1f} s; proven: {proven}.")


def curve(service: Any, data: Path) -> None:
    question = {"file": "towns_de_20km.txt.gz", "format": "rail", "weights": "towns_de_20km.weights"}
    towns = document(*formulation_of(question, data))
    points = service.solve(towns, curve=20, time_limit=20)["result"]["curve"]
    behind = []
    for point in points[:-1]:
        alone = service.solve(towns, budget=point["cost"], time_limit=10)["result"]
        behind.append(100 * (1 - point["covered_weight"] / alone["covered_weight"]))
    print(f"A curve of {len(points)} points in 20 s, % behind a job of 10 s: {[round(b, 2) for b in behind]}")
    print(f"The mean is {statistics.mean(behind):.2f}%, and the worst {max(behind):.2f}%.")


def threads(service: Any, data: Path) -> None:
    towns = [entry for entry in suite(data, "field") if entry.name.startswith("towns")]
    for count, seconds in ((1, 5), (2, 3)):
        jobs = [service.solve(e.path.read_bytes(), threads=count, time_limit=seconds, **e.options) for e in towns]
        gap = statistics.mean(entry.gap(job["result"]["cost"]) for entry, job in zip(towns, jobs, strict=True))
        print(f"Towns with threads={count} for {seconds} s: mean gap {gap:.2f}%.")


def main() -> None:
    parts = {
        "kept": lambda service, _: kept_instance(service),
        "solutions": solutions,
        "curve": curve,
        "threads": threads,
    }
    arguments = parser(__doc__)
    arguments.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    given = arguments.parse_args()
    with own_stack(max_threads=2) as stack:
        service = stack.up()
        for name in given.parts:
            parts[name](service, given.data)


if __name__ == "__main__":
    main()
