"""One peer on one problem, in a process of its own: OR-Tools and highspy cannot share one.

`python -m benchmarks.peer_runner PEER PROBLEM.npz SECONDS` prints `cover SECONDS SET...` for each cover found.
The clock starts when the peer has its model.
"""

import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

Report = Callable[[Iterable[int]], None]
Arrays = Any

GUIDED_STEPS = 2000


def start_clock() -> Report:
    started = time.perf_counter()
    return lambda cover: print("\ncover", time.perf_counter() - started, *cover, flush=True)


def columns(arrays: Arrays) -> Iterable[tuple[float, list[int]]]:
    members = np.split(arrays["set_elements"], arrays["set_start"][1:-1])
    return zip(arrays["cost"].tolist(), (each.tolist() for each in members), strict=True)


def run_ortools(arrays: Arrays, seconds: float) -> None:
    """Greedy, steepest descent, then guided local search with twice the steps each time."""
    from ortools.set_cover.python import set_cover

    model = set_cover.SetCoverModel()
    for cost, members in columns(arrays):
        model.add_empty_subset(cost)
        for element in members:
            model.add_element_to_last_subset(element)
    report, deadline, state = start_clock(), time.perf_counter() + seconds, set_cover.SetCoverInvariant(model)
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


def run_highs(arrays: Arrays, seconds: float) -> None:
    from benchmarks.highs_model import highs_for
    from worker.solver.model.problem import Problem

    highs, report = highs_for(Problem(**arrays), seconds), start_clock()
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(np.flatnonzero(np.array(event.data_out.mip_solution) > 0.5))
    )
    highs.run()


def run_pycft(arrays: Arrays, seconds: float) -> None:
    """It tells only its last cover."""
    import pycft

    solver, originals = pycft.SetCoverSolver(), []
    for s, (cost, members) in enumerate(columns(arrays)):
        if members:
            solver.add_set(members, cost=cost)
            originals.append(s)
    report = start_clock()
    solver.solve(time_limit=seconds, verbose=0)
    report(originals[s] for s in solver.get_solution())


PEERS = {"OR-Tools": run_ortools, "HiGHS": run_highs, "pycft": run_pycft}

if __name__ == "__main__":
    PEERS[sys.argv[1]](dict(np.load(sys.argv[2])), float(sys.argv[3]))
