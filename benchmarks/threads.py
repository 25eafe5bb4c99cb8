"""One thread against two, at the same time limit. Run it on an idle machine."""

import statistics

from benchmarks.suites import parser, print_row, suite
from worker.solver.config import Config
from worker.solver.proof.highs.parent import keep_one_ready
from worker.solver.solve import Solver
from worker.solver.warm import warm_up


def main() -> None:
    arguments = parser(__doc__, ["field"])
    arguments.add_argument("--files", default="towns", help="only those whose names start with this")
    arguments.add_argument("--seeds", type=int, default=10)
    arguments.add_argument("--seconds", type=float, default=1)
    given = arguments.parse_args()
    warm_up()
    keep_one_ready()
    entries = [
        entry for name in given.suites for entry in suite(given.data, name) if entry.name.startswith(given.files)
    ]
    problems = [(entry, entry.formulation()) for entry in entries]

    print_row(["threads", "mean gap, %", "its standard error"], header=True)
    for threads in (1, 2):
        means = []
        for seed in range(given.seeds):
            config = Config(time_limit=given.seconds, seed=seed, threads=threads)
            gaps = [entry.gap(Solver(problem, config).solve().history[-1].cost) for entry, problem in problems]
            means.append(statistics.mean(gaps))
        print_row([threads, statistics.mean(means), statistics.stdev(means) / len(means) ** 0.5])


if __name__ == "__main__":
    main()
