"""What each stage of `auto` adds: how far covers and bounds are from the best known costs when it is left out."""

import statistics
from dataclasses import replace

from benchmarks.suites import TIME_LIMITS, parser, print_row, suite
from worker.solver.config import Config
from worker.solver.proof.highs.parent import keep_one_ready
from worker.solver.solve import Solver
from worker.solver.warm import warm_up

STAGES = ("reductions", "prices")
WFC = ("wfc", "wfc-hc", "wfc-regions", "wfc-rins", "branch-and-bound")
STRATEGIES = ("search", *WFC, "highs-core", "highs")
VARIANTS = {
    "everything": set(),
    "without any WFC": set(WFC),
    **{f"without {name}": {name} for name in (*STAGES, *STRATEGIES)},
}
NO_ANSWER = 100.0


def main() -> None:
    arguments = parser(__doc__, ["weighted", "field", "graphs", "tight"])
    arguments.add_argument("--time-share", type=float, default=0.2, help="of each suite's time limit")
    arguments.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    given = arguments.parse_args()
    warm_up()
    keep_one_ready()
    suites = {name: [(entry, entry.formulation()) for entry in suite(given.data, name)] for name in given.suites}
    configs = {name: Config(time_limit=given.time_share * TIME_LIMITS[name]) for name in suites}
    print_row(["", *(f"{name}, {config.time_limit:g} s" for name, config in configs.items())], header=True)
    for variant in given.variants:
        cells = []
        for name, entries in suites.items():
            config = replace(configs[name], without=frozenset(VARIANTS[variant]))
            answers = [(entry, Solver(formulation, config).solve()) for entry, formulation in entries]
            gaps = [entry.gap(answer.history[-1].cost) if answer.history else NO_ANSWER for entry, answer in answers]
            gap = statistics.mean(min(each, NO_ANSWER) for each in gaps)
            below = statistics.mean(-entry.gap(answer.lower_bound or 0) for entry, answer in answers)
            cells.append(f"{gap:.2f} / {below:.1f} ({sum(answer.optimal for *_, answer in answers)})")
        print_row([variant, *cells])


if __name__ == "__main__":
    main()
