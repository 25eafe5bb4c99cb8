"""setcover beside OR-Tools set_cover, HiGHS and pycft, in one run. Needs `make bench-deps`."""

import statistics
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.peer_runner import Curve, peer_curve
from benchmarks.program import program_of
from benchmarks.suites import PLAIN_SUITES, TIME_LIMITS, Entry, parser, print_row, suite
from worker.solver.config import Config
from worker.solver.proof.highs.parent import keep_one_ready
from worker.solver.solve import Solver
from worker.solver.warm import warm_up

PEERS = ("OR-Tools", "HiGHS", "pycft")
SOLVERS = ("setcover", *PEERS)
PANELS = 6


def our_curve(entry: Entry, seconds: float) -> Curve:
    return [
        (step.ms / 1000, step.cost) for step in Solver(entry.formulation(), Config(time_limit=seconds)).solve().history
    ]


def mean_gap(results: list[tuple[Entry, Curve]]) -> str:
    gaps = [entry.gap(min(cost for _, cost in curve)) for entry, curve in results if curve]
    missing = f" (no cover on {len(results) - len(gaps)} of {len(results)})" * (len(gaps) < len(results))
    return f"{statistics.mean(gaps):.2f}%{missing}" if gaps else missing.strip(" ()")


def draw(results: dict[tuple[str, str], list[tuple[Entry, Curve]]], limits: dict[str, float], path: Path) -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    files = [
        (name, entry.name) for (name, solver), runs in results.items() if solver == "setcover" for entry, _ in runs
    ]
    spread = [files[round(place)] for place in np.linspace(0, len(files) - 1, PANELS)]
    for axes, (name, file) in zip(figure.subplots(2, 3).flat, spread, strict=True):
        for colour, solver in enumerate(SOLVERS):
            for entry, curve in results.get((name, solver), []):
                if entry.name == file and curve:
                    times, gaps = [t for t, _ in curve], np.minimum.accumulate([entry.gap(cost) for _, cost in curve])
                    ends = [*times, max(times[-1], limits[name])], [*gaps, gaps[-1]]
                    axes.step(*ends, where="post", color=f"C{colour}", label=solver, marker="o", markevery=[-1])
        axes.set(
            title=f"{file} ({name})", xscale="log", xlabel="seconds", ylabel="cost, % above best known", ylim=(-0.5, 20)
        )
        axes.grid(alpha=0.3)
    labelled = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    figure.legend(labelled.values(), labelled.keys(), loc="outside upper center", ncols=len(SOLVERS))
    figure.savefig(path, dpi=90)


def main() -> None:
    arguments = parser(__doc__, PLAIN_SUITES)
    arguments.add_argument("--plot", type=Path, default=Path("docs/peers.png"))
    arguments.add_argument("--time-share", type=float, default=1, help="of each suite's time limit")
    given = arguments.parse_args()
    limits = {name: given.time_share * seconds for name, seconds in TIME_LIMITS.items()}
    if not (find_spec("ortools") and find_spec("pycft")):
        sys.exit("The peers are not installed: run `make bench-deps`.")
    warm_up()
    keep_one_ready()
    results: dict[tuple[str, str], list[tuple[Entry, Curve]]] = {}
    print_row(["suite", *SOLVERS], header=True)
    for name in given.suites:
        for entry in suite(given.data, name):
            program, seconds = program_of(*entry.matrix(), {}), limits[name]
            for solver in SOLVERS:
                curve = peer_curve(solver, program, seconds) if solver in PEERS else our_curve(entry, seconds)
                results.setdefault((name, solver), []).append((entry, curve))
        print_row([f"{name}, {limits[name]:g} s", *(mean_gap(results[name, solver]) for solver in SOLVERS)])
    draw(results, limits, given.plot)


if __name__ == "__main__":
    main()
