"""The process that runs HiGHS: `python -m worker.solver.proof.highs.child`, with a connection on a descriptor.

It reads a `Request`, sends a `Report` for each step forward, and ends with its parent. It never loads Numba.
"""

import os
import signal
import sys
import threading
from multiprocessing.connection import Connection
from typing import Any

import highspy
import numpy as np

from worker.solver.proof.highs.messages import Model, Report, Request

OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
# They spend seconds between checks, looking for covers that the local search finds sooner.
NO_HEURISTICS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def load_model(highs: highspy.Highs, model: Model) -> None:
    """A column for each set. Where elements may stay uncovered, one more for each element that says so."""
    sets, elements = len(model.cost), model.elements
    budgeted = model.budget is not None
    highs.addRows(
        elements,
        np.ones(elements),
        np.full(elements, np.inf),
        0,
        np.zeros(elements, np.int32),
        np.zeros(0, np.int32),
        np.zeros(0),
    )
    entries = len(model.set_elements)
    objective = np.zeros(sets) if budgeted else model.cost
    starts, rows = model.set_start[:-1].astype(np.int32), model.set_elements.astype(np.int32)
    highs.addCols(sets, objective, np.zeros(sets), np.ones(sets), entries, starts, rows, np.ones(entries))
    every_set = np.arange(sets, dtype=np.int32)
    if budgeted or model.spare:
        every_element, ones = np.arange(elements, dtype=np.int32), np.ones(elements)
        highs.addCols(elements, ones * budgeted, np.zeros(elements), ones, elements, every_element, every_element, ones)
        if model.budget is None:
            highs.addRow(-np.inf, model.spare, elements, sets + every_element, ones)
        else:
            highs.addRow(-np.inf, model.budget, sets, every_set, model.cost)
    columns = highs.getNumCol()
    highs.changeColsIntegrality(columns, np.arange(columns, dtype=np.int32), np.ones(columns, np.uint8))


def solve(request: Request, connection: Connection) -> None:
    highs = highspy.Highs()
    options = (
        OPTIONS
        | ({} if request.heuristics else NO_HEURISTICS)
        | {"objective_bound": request.cutoff, "random_seed": request.seed}
    )
    if request.nodes is not None:
        options["mip_max_nodes"] = request.nodes
    for name, value in options.items():
        highs.setOptionValue(name, value)
    load_model(highs, request.model)
    checks, bound = 0, -np.inf

    def chosen(values: Any) -> Any:
        return np.flatnonzero(np.asarray(values)[: len(request.model.cost)] > 0.5).astype(np.uint32)

    def check(event: Any) -> None:
        nonlocal checks, bound
        checks += 1
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            connection.send(Report(checks, bound=bound))
        event.interrupt(checks >= request.checks)

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: connection.send(Report(checks, chosen(event.data_out.mip_solution)))
    )
    highs.run()
    status, solution = highs.getModelStatus(), highs.getSolution()
    if status == highspy.HighsModelStatus.kOptimal:
        bound = highs.getInfo().mip_dual_bound
    elif status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
        bound = np.inf
    finished = status == highspy.HighsModelStatus.kOptimal or bound == np.inf
    connection.send(
        Report(
            checks, chosen(solution.col_value) if solution.value_valid else None, bound, last=True, finished=finished
        )
    )


def end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    connection = Connection(int(sys.argv[1]))
    try:
        while True:
            solve(connection.recv(), connection)
    except (EOFError, ConnectionError):
        os._exit(0)


if __name__ == "__main__":
    main()
