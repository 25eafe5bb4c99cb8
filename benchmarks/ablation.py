"""What each part of `auto` adds: how far its answers are behind the best known ones when that part is left out."""

import statistics

from benchmarks.suites import TIME_LIMITS, parser, print_row, suite
from worker.solver.highs.parent import keep_one_ready
from worker.solver.warm_up import warm_up
from worker.solver.wave import tree

PARTS = (
    *("reductions", "relaxation", "sprint", "local-search", "row-weighting", "swap", "paper", "simplex"),
    *("wfc-bits", "wfc-bit-repairs", "wfc-hc", "wfc-regions", "wfc-rins", "branch-and-bound", "highs", "highs-core"),
)


def main() -> None:
    arguments = parser(__doc__, list(TIME_LIMITS))
    arguments.add_argument("--without", nargs="+", choices=("nothing", *PARTS), default=("nothing", *PARTS))
    given = arguments.parse_args()
    warm_up()
    keep_one_ready()
    suites = {name: suite(given.data, name) for name in given.suites}
    limits = {name: given.time_share * TIME_LIMITS[name] for name in suites}
    usual = tree.PARAMS
    print_row(["without", *(f"{name}, {seconds:g} s" for name, seconds in limits.items())], header=True)
    for part in given.without:
        cells = []
        tree.PARAMS = usual._replace(simplex_elements=0) if part == "simplex" else usual
        for name, entries in suites.items():
            results = [entry.solve(limits[name], without=frozenset({part})) for entry in entries]
            gaps = [entry.gap(entry.value(result)) for entry, result in zip(entries, results, strict=True)]
            cells.append(f"{statistics.mean(gaps):.2f} ({sum(result.optimal for result in results if result)})")
        print_row([part, *cells])


if __name__ == "__main__":
    main()
