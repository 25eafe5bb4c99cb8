"""Two threads against one that gets more time, on the towns. Run it on an idle machine."""

import statistics
from itertools import product

from benchmarks.suites import parser, print_row, suite
from worker.solver.highs.parent import keep_one_ready
from worker.solver.warm_up import warm_up


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seeds", type=int, default=10)
    arguments.add_argument("--seconds", type=float, default=2, help="for the two threads")
    arguments.add_argument("--factors", type=float, nargs="+", default=[1, 1.6], help="of that time, for one thread")
    given = arguments.parse_args()
    warm_up()
    keep_one_ready()
    towns = [entry for entry in suite(given.data, "field") if entry.name.startswith("towns")]

    setups = [(2, given.seconds), *((1, factor * given.seconds) for factor in given.factors)]
    means: dict[tuple[int, float], list[float]] = {setup: [] for setup in setups}
    for seed, (threads, seconds) in product(range(given.seeds), setups):  # By turns, as the machine's speed drifts.
        gaps = [entry.gap(entry.value(entry.solve(seconds, seed=seed, threads=threads))) for entry in towns]
        means[threads, seconds].append(statistics.mean(gaps))

    print_row(["threads", "seconds", "mean gap, %", "its standard error"], header=True)
    for setup, own in means.items():
        print_row([*setup, statistics.mean(own), statistics.stdev(own) / len(own) ** 0.5])


if __name__ == "__main__":
    main()
