"""The process that runs HiGHS: `python -m worker.solver.highs.child`, with a connection on a descriptor.

It reads a `Request`, sends a `Report` at each check, and ends with its parent. It never loads Numba.
"""

import os
import signal
import sys
import threading
from multiprocessing.connection import Connection
from typing import Any

import highspy
import numpy as np

from worker.solver.highs.messages import Model, Report, Request

OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
# They spend seconds between checks, looking for covers that the local search finds sooner.
NO_HEURISTICS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def load_model(highs: highspy.Highs, model: Model) -> None:
    rows = len(model.lower)
    columns = len(model.objective)
    nothing = np.zeros(0, np.int32)
    highs.addRows(rows, model.lower, model.upper, 0, np.zeros(rows, np.int32), nothing, np.zeros(0))
    entries = (len(model.rows), model.start[:-1], model.rows, model.values)
    highs.addCols(columns, model.objective, np.zeros(columns), np.ones(columns), *entries)
    highs.changeColsIntegrality(columns, np.arange(columns, dtype=np.int32), np.ones(columns, np.uint8))


def options_for(request: Request) -> dict[str, Any]:
    options = OPTIONS | {
        "objective_bound": request.cutoff,
        "random_seed": request.seed,
        "mip_feasibility_tolerance": request.model.tolerance,
    }
    if not request.heuristics:
        options |= NO_HEURISTICS
    if request.nodes is not None:
        options["mip_max_nodes"] = request.nodes
    return options


def solve(request: Request, connection: Connection) -> None:
    """Solve one request, with a report at each check and a last one at the end."""
    highs = highspy.Highs()
    for name, value in options_for(request).items():
        highs.setOptionValue(name, value)
    load_model(highs, request.model)
    found: list[Any] = []
    goes_on = True

    def chosen(values: Any) -> Any:
        return np.flatnonzero(np.asarray(values)[: request.model.sets] > 0.5).astype(np.uint32)

    def check(event: Any) -> None:
        nonlocal goes_on
        state = event.data_out
        if goes_on and (found or state.mip_dual_bound > -np.inf):
            if found:
                best = found.pop()
            else:
                best = None
            found.clear()
            connection.send(Report(best, state.mip_dual_bound, at_root=not state.mip_node_count))
            goes_on = connection.recv()
        event.interrupt(not goes_on)

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(lambda event: found.append(chosen(event.data_out.mip_solution)))
    highs.run()
    status = highs.getModelStatus()
    solution = highs.getSolution()
    bound = -np.inf
    if status == highspy.HighsModelStatus.kOptimal:
        bound = highs.getInfo().mip_dual_bound
    elif status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
        bound = np.inf
    if solution.value_valid:
        sets = chosen(solution.col_value)
    else:
        sets = None
    iterations = max(0, highs.getInfo().simplex_iteration_count)
    connection.send(Report(sets, bound, at_root=False, iterations=iterations, last=True, finished=bound > -np.inf))


def end_with_parent() -> None:
    """Exit once the parent's end of the standard input closes."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    connection = Connection(int(sys.argv[1]))
    try:
        connection.send(None)  # Until then, a large request would block its sender.
        while True:
            solve(connection.recv(), connection)
    except (EOFError, ConnectionError):
        os._exit(0)


if __name__ == "__main__":
    main()
