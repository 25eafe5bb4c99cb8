"""`auto` against the best known values, beside other solvers in the same run. All but HiGHS need `make bench-deps`."""

import statistics

from benchmarks.peer_runner import PEERS, peer_curve
from benchmarks.suites import TIME_LIMITS, Entry, parser, print_row, suite
from worker.solver.highs.parent import keep_one_ready
from worker.solver.warm_up import warm_up


def peer_gap(entry: Entry, peer: str, seconds: float) -> float:
    return min((entry.gap(value) for _, value in peer_curve(peer, entry.program(), seconds)), default=entry.gap(None))


def main() -> None:
    arguments = parser(__doc__, list(TIME_LIMITS))
    arguments.add_argument("--seeds", type=int, nargs="*", default=[0, 1, 2])
    arguments.add_argument("--peers", nargs="*", choices=PEERS, default=["HiGHS"], help="only HiGHS takes any question")
    given = arguments.parse_args()
    warm_up()
    keep_one_ready()
    for name in given.suites:
        seconds = given.time_share * TIME_LIMITS[name]
        rows = []
        seeds = [f"seed {seed}" for seed in given.seeds]
        print_row([f"{name}, {seconds:g} s, % behind", *seeds, *given.peers, "proofs"], header=True)
        for entry in suite(given.data, name):
            results = [entry.solve(seconds, seed=seed) for seed in given.seeds]
            ours = [entry.gap(entry.value(result)) for result in results]
            rows.append(ours + [peer_gap(entry, peer, seconds) for peer in given.peers])
            print_row([entry.name, *rows[-1], sum(result.optimal for result in results if result)])
        print_row(["mean", *map(statistics.mean, zip(*rows, strict=True)), ""])


if __name__ == "__main__":
    main()
