"""setcover beside OR-Tools set_cover, HiGHS and pycft, in one run. Needs `make bench-deps`."""

import statistics
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.peer_runner import PEERS
from benchmarks.suites import TIME_LIMITS, Entry, parser, print_row, suite
from worker.solver.config import Config
from worker.solver.model.problem import Problem, cost_of, coverage
from worker.solver.solve import Solver
from worker.solver.warm import warm_up

Curve = list[tuple[float, float]]  # Seconds and cost.

SOLVERS = ("setcover", *PEERS)
OVERRUN = 2  # A peer's cover still counts at this many times the limit; then the peer is ended.
LOADING_SECONDS = 3
PLOTTED = (
    ("unicost", "scpnrg1"),
    ("unicost", "scpcyc10"),
    ("weighted", "scpnrg3"),
    ("weighted", "rail507"),
    ("weighted", "sasd9imp2"),
    ("large", "heuristic_011"),
)


def our_curve(problem: Problem, seconds: float) -> Curve:
    return [(step.ms / 1000, step.cost) for step in Solver(problem, Config(time_limit=seconds)).solve().history]


def peer_curve(peer: str, problem: Problem, seconds: float) -> Curve:
    """Each cover is checked and priced here."""
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, **problem._asdict())
        command = [sys.executable, "-m", "benchmarks.peer_runner", peer, file.name, str(seconds)]
        try:
            done = subprocess.run(
                command, capture_output=True, timeout=OVERRUN * seconds + LOADING_SECONDS, check=False
            )
            output = done.stdout
            if done.returncode:
                print(f"{peer} failed: {done.stderr.decode().splitlines()[-1:]}", file=sys.stderr)
        except subprocess.TimeoutExpired as late:
            output = late.stdout or b""
    curve = []
    for words in (line.split() for line in output.split(b"\n")[:-1] if line.startswith(b"cover ")):
        cover = np.array(list(map(int, words[2:])), np.uint32)
        if coverage(problem, cover).all() and float(words[1]) <= OVERRUN * seconds:
            curve.append((float(words[1]), cost_of(problem, cover)))
    return curve


def mean_gap(results: list[tuple[Entry, Curve]]) -> str:
    gaps = [entry.gap(min(cost for _, cost in curve)) for entry, curve in results if curve]
    missing = f" (no cover on {len(results) - len(gaps)} of {len(results)})" * (len(gaps) < len(results))
    return f"{statistics.mean(gaps):.2f}%{missing}" if gaps else missing.strip(" ()")


def draw(results: dict[tuple[str, str], list[tuple[Entry, Curve]]], path: Path) -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    for axes, (name, file) in zip(figure.subplots(2, 3).flat, PLOTTED, strict=True):
        for colour, solver in enumerate(SOLVERS):
            for entry, curve in results.get((name, solver), []):
                if entry.name == file and curve:
                    times, gaps = [t for t, _ in curve], np.minimum.accumulate([entry.gap(cost) for _, cost in curve])
                    ends = [*times, max(times[-1], TIME_LIMITS[name])], [*gaps, gaps[-1]]
                    axes.step(*ends, where="post", color=f"C{colour}", label=solver, marker="o", markevery=[-1])
        axes.set(
            title=f"{file} ({name})", xscale="log", xlabel="seconds", ylabel="cost, % above best known", ylim=(-0.5, 20)
        )
        axes.grid(alpha=0.3)
    labelled = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    figure.legend(labelled.values(), labelled.keys(), loc="outside upper center", ncols=len(SOLVERS))
    figure.savefig(path, dpi=90)


def main() -> None:
    arguments = parser(__doc__, list(TIME_LIMITS))
    arguments.add_argument("--plot", type=Path, default=Path("docs/peers.png"))
    given = arguments.parse_args()
    if not (find_spec("ortools") and find_spec("pycft")):
        sys.exit("The peers are not installed: run `make bench-deps`.")
    warm_up()
    results: dict[tuple[str, str], list[tuple[Entry, Curve]]] = {}
    print_row(["suite", *SOLVERS], header=True)
    for name in given.suites:
        for entry in suite(given.data, name):
            problem, seconds = entry.problem(), TIME_LIMITS[name]
            for solver in SOLVERS:
                curve = peer_curve(solver, problem, seconds) if solver in PEERS else our_curve(problem, seconds)
                results.setdefault((name, solver), []).append((entry, curve))
        print_row([f"{name}, {TIME_LIMITS[name]} s", *(mean_gap(results[name, solver]) for solver in SOLVERS)])
    draw(results, given.plot)


if __name__ == "__main__":
    main()
