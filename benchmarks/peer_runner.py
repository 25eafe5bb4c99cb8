"""One peer on one program, in a process of its own: OR-Tools and highspy cannot share one.

The process prints `cover SECONDS VARIABLE...` for each answer found. The clock starts when the peer has its model.
"""

import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterable

import numpy as np

from benchmarks.program import Program, highs_for

Report = Callable[[Iterable[int]], None]
Curve = list[tuple[float, float]]  # Seconds and value.

OVERRUN = 2  # A peer's answer still counts at this many times the limit; then the peer is ended.
LOADING_SECONDS = 5  # For a peer's imports and its model, which are not timed.
GUIDED_STEPS = 2000  # Few, as OR-Tools reports only when a search ends.


def start_clock() -> Report:
    started = time.perf_counter()
    return lambda cover: print("\ncover", time.perf_counter() - started, *cover, flush=True)


def columns(program: Program) -> Iterable[tuple[float, list[int]]]:
    matrix = program.matrix.tocsc()
    members = np.split(matrix.indices, matrix.indptr[1:-1])
    return zip(program.cost.tolist(), (each.tolist() for each in members), strict=True)


def run_ortools(program: Program, seconds: float) -> None:
    """Run greedy, steepest descent, then guided local search with twice the steps each time."""
    from ortools.set_cover.python import set_cover

    model = set_cover.SetCoverModel()
    for cost, members in columns(program):
        model.add_empty_subset(cost)
        for element in members:
            model.add_element_to_last_subset(element)
    report = start_clock()
    deadline = time.perf_counter() + seconds
    state = set_cover.SetCoverInvariant(model)
    for step in (set_cover.GreedySolutionGenerator, set_cover.SteepestSearch):
        step(state).next_solution()
        report(np.flatnonzero(state.is_selected()))
    steps = GUIDED_STEPS
    while time.perf_counter() < deadline:
        search = set_cover.GuidedLocalSearch(state)
        search.set_max_iterations(steps)
        search.next_solution()
        report(np.flatnonzero(state.is_selected()))
        steps *= 2


def run_highs(program: Program, seconds: float) -> None:
    highs = highs_for(program, seconds)
    report = start_clock()
    variables = np.arange(len(program.cost))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(np.repeat(variables, np.rint(event.data_out.mip_solution).astype(int)))
    )
    highs.run()


def run_pycft(program: Program, seconds: float) -> None:
    """Run pycft, which reports only its last cover."""
    import pycft

    solver = pycft.SetCoverSolver()
    originals = []
    for s, (cost, members) in enumerate(columns(program)):
        if members:
            solver.add_set(members, cost=cost)
            originals.append(s)
    report = start_clock()
    solver.solve(time_limit=seconds, verbose=0)
    report(originals[s] for s in solver.get_solution())


PEERS = {"OR-Tools": run_ortools, "HiGHS": run_highs, "pycft": run_pycft}


def peer_curve(peer: str, program: Program, seconds: float) -> Curve:
    """Run a peer, and return the time and the value of each answer. Answers are checked and priced here."""
    command = [sys.executable, "-m", __name__, peer, str(seconds)]
    timeout = OVERRUN * seconds + LOADING_SECONDS
    try:
        done = subprocess.run(command, input=pickle.dumps(program), capture_output=True, timeout=timeout, check=False)
        output = done.stdout
        if done.returncode:
            print(f"{peer} failed: {done.stderr.decode().splitlines()[-1:]}", file=sys.stderr)
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    curve = []
    for line in output.split(b"\n")[:-1]:  # The last may be cut short.
        if not line.startswith(b"cover "):
            continue
        _, time_text, *variables = line.split()
        found_at = float(time_text)
        value = program.value(np.array([int(variable) for variable in variables], int))
        if value is not None and found_at <= OVERRUN * seconds:
            curve.append((found_at, value))
    return curve


if __name__ == "__main__":
    PEERS[sys.argv[1]](pickle.load(sys.stdin.buffer), float(sys.argv[2]))
