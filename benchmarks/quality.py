"""`auto` through the service, against the best known costs; and its bound against the LP relaxation."""

import statistics

import highspy
import numpy as np

from benchmarks.highs_model import highs_for
from benchmarks.suites import TIME_LIMITS, Entry, own_stack, parser, print_row, suite


def relaxation(entry: Entry) -> float:
    highs = highs_for(entry.problem())
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(highs.getInfo().objective_function_value)


def main() -> None:
    arguments = parser(__doc__, list(TIME_LIMITS))
    arguments.add_argument("--seeds", type=int, default=3)
    given = arguments.parse_args()
    with own_stack() as stack:
        service = stack.up()
        for name in given.suites:
            print(f"\n{name}, {TIME_LIMITS[name]} s\n")
            print_row(["file", "best known", "costs", "bound", "proven in, s", "bound below the LP, %"], header=True)
            gaps = []
            for entry in suite(given.data, name):
                options = entry.options | {"time_limit": str(TIME_LIMITS[name])}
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
                shortfall = max(0.0, 100 * (1 - bound / relaxation(entry))) if name == "weighted" else ""
                print_row([entry.name, entry.best_known, ", ".join(map(str, costs)), bound, proven, shortfall])
                gaps.append([entry.gap(cost) for cost in costs])
            by_seed = np.mean(gaps, axis=0)
            print(f"\nMean gap {statistics.mean(by_seed):.3f}%; by seed {', '.join(f'{gap:.3f}' for gap in by_seed)}")


if __name__ == "__main__":
    main()
