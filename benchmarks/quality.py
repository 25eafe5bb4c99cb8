"""`auto` through the service, against the best known costs."""

import statistics

import numpy as np

from benchmarks.suites import PLAIN_SUITES, TIME_LIMITS, own_stack, parser, print_row, suite


def main() -> None:
    arguments = parser(__doc__, PLAIN_SUITES)
    arguments.add_argument("--seeds", type=int, default=3)
    arguments.add_argument("--seconds", type=float, help="in place of each suite's time limit")
    given = arguments.parse_args()
    with own_stack() as stack:
        service = stack.up()
        for name in given.suites:
            seconds = given.seconds or TIME_LIMITS[name]
            print(f"\n{name}, {seconds} s\n")
            print_row(
                ["file", "best known", "costs", "bound", "proven in, s", "bound below best known, %"], header=True
            )
            gaps, shortfalls = [], []
            for entry in suite(given.data, name):
                options = entry.options | {"time_limit": seconds}
                jobs = [service.solve(entry.path.read_bytes(), seed=seed, **options) for seed in range(given.seeds)]
                costs, bound = (
                    [job["result"]["cost"] for job in jobs],
                    min(job["result"]["lower_bound"] for job in jobs),
                )
                proven = (
                    max(job["timings"]["solve_ms"] / 1000 for job in jobs)
                    if all(job["result"]["optimal"] for job in jobs)
                    else ""
                )
                shortfall = 0 - entry.gap(bound)
                shortfalls.append(shortfall)
                print_row([entry.name, entry.best_known, ", ".join(map(str, costs)), bound, proven, shortfall])
                gaps.append([entry.gap(cost) for cost in costs])
            by_seed = np.mean(gaps, axis=0)
            print(f"\nMean gap {statistics.mean(by_seed):.3f}%; by seed {', '.join(f'{gap:.3f}' for gap in by_seed)}")
            print(f"The bound is {statistics.mean(shortfalls):.2f}% below the best known cost on average.")


if __name__ == "__main__":
    main()
