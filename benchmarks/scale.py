"""Generated instances of growing size, uploaded over HTTP. Each size gets new processes, so the memory is its own."""

import argparse

from benchmarks.generate import pairs_csv, rail_like
from benchmarks.suites import own_stack, print_row
from tests.support.stack import descendants, memory_mb

SECONDS = 10


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--sets", nargs="+", type=int, default=[100_000, 300_000, 1_000_000, 2_000_000])
    print_row(
        ["sets", "entries", "parsed, s", "first cover, s", f"end of a {SECONDS} s limit, s", "largest process, MB"],
        header=True,
    )
    for sets in arguments.parse_args().sets:
        with own_stack() as stack:
            service = stack.up()
            job = service.solve(rail_like(sets), time_limit=SECONDS)
            times = (job["timings"]["parse_ms"], job["result"]["history"][0]["ms"], job["timings"]["solve_ms"])
            peak = max(memory_mb(pid, "VmHWM") for pid in descendants(service.process.pid))
            print_row([f"{sets:,}", f"{job['instance']['entries']:,}", *(ms / 1000 for ms in times), round(peak)])
    with own_stack() as stack:
        job = stack.up().solve(pairs_csv(1_000_000), algorithm="greedy")
        print(f"\nA csv of a million pairs is read in {job['timings']['parse_ms'] / 1000:.2f} s.")


if __name__ == "__main__":
    main()
