"""HiGHS on a part of the problem.

It runs in a child process, because it can go for seconds without looking at its time limit or its callbacks.
"""

import math
import os
import subprocess
import sys
from collections.abc import Iterator
from multiprocessing import Pipe
from pathlib import Path

from worker.solver.compiled.jit import Flag
from worker.solver.model.part import Part
from worker.solver.model.problem import cost_of
from worker.solver.proof.highs.messages import Model, Report, Request
from worker.solver.run import Run

POLL_SECONDS = 0.01
DEAREST = 1e6  # Costs are scaled to at most this, where HiGHS's absolute tolerances are harmless...
WIDEST_RANGE = 1e7  # ...unless the cheapest set is smaller by more than this factor. Then it proves nothing.


class _Child:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.connection, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-m", "worker.solver.proof.highs.child", str(theirs.fileno())]
            root = Path(__file__).parents[4]
            self.process = subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, pass_fds=[theirs.fileno()])

    def reports(self, request: Request, stop: Flag) -> Iterator[Report]:
        """Closing the iterator before the last report ends the child, as does `stop`."""
        last = False
        try:
            self.connection.send(request)
            while not last and not stop[0]:
                if self.connection.poll(POLL_SECONDS):
                    report = self.connection.recv()
                    last = report.last
                    yield report
        except (EOFError, ConnectionError):
            pass  # It died, most likely for lack of memory. The run keeps what it has.
        finally:
            if not last:
                self.process.kill()
                self.process.communicate()
                self.connection.close()


_child: _Child | None = None


def _ready_child() -> _Child:
    global _child  # noqa: PLW0603 - one child serves every job of this process.
    if _child is None or _child.owner != os.getpid() or _child.process.poll() is not None:
        _child = _Child()
    return _child


def work_per_check(part: Part) -> int:
    """A rough mean: HiGHS counts no work of its own."""
    return 3_000_000 + 1500 * part.problem.entries


def run_highs(run: Run, part: Part, *, proves: bool, work: float = math.inf, nodes: int | None = None) -> bool:
    """Offer what HiGHS finds in `part`, and return whether it searched all of it.

    `proves` says that the part holds every better selection, so that its bounds hold for the run.
    """
    problem, taken_cost = part.problem, cost_of(run.problem, part.taken)
    dearest = float(problem.cost.max())
    scale = 1 / run.unit if run.unit and dearest / run.unit <= DEAREST else DEAREST / dearest
    proves = proves and dearest <= WIDEST_RANGE * problem.cost.min()
    spare, limit = run.spare - part.lost, (run.limit - taken_cost) * scale
    # A margin keeps the selections at the limit inside, whatever the tolerances do.
    cutoff = spare + 0.5 if run.budgeted else limit * (1 + 1e-9) + 1e-3
    budget = limit if run.budgeted else None
    model = Model(problem.set_start, problem.set_elements, problem.cost * scale, problem.elements, spare, budget)
    seed = int(run.random.integers(2**31 - 1))
    request = Request(model, cutoff, work / work_per_check(part), nodes, heuristics=work == math.inf, seed=seed)
    work_before, finished = run.work, False
    for report in _ready_child().reports(request, run.stop.flag):
        run.work = work_before + (1 + report.checks) * work_per_check(part)
        if report.sets is not None and run.offer(part.lift(report.sets), "highs") is None and report.last:
            proves = False  # Its answer holds only within its tolerances, so its proof would not be ours.
        finished = report.finished
        bound = min(report.bound, cutoff) - 1e-5 - 1e-9 * abs(cutoff)
        if proves and finished:
            run.prove()
        elif proves and bound > 0 and run.budgeted:
            run.raise_uncovered_bound(math.ceil(bound) + part.lost)
        elif proves and bound > 0:
            run.raise_bound(bound / scale + taken_cost)
        if not report.last and run.should_stop():
            break
    return finished
