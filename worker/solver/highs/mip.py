"""HiGHS on a part of a run's problem."""

import math
from collections.abc import Generator
from contextlib import closing

from worker.solver.highs.messages import Request
from worker.solver.highs.model import is_trusted, model_of
from worker.solver.highs.parent import reports
from worker.solver.model.part import Part
from worker.solver.model.problem import cost_of
from worker.solver.run import workload
from worker.solver.run.run import Run


class HighsMip:
    """A part that `is_whole` holds a better selection if there is one, so its bounds are the run's."""

    def __init__(self, run: Run, part: Part, *, is_whole: bool = True, patience: float = math.inf) -> None:
        self.run, self.part, self.patience = run, part, patience
        self.phase = "highs" if is_whole else "highs-core"
        self.proves = is_whole and is_trusted(part.problem)
        self.is_exhausted = False
        self.work = 0  # Since its start.

    def slices(self, heuristics: bool = False, nodes: int | None = None) -> Generator[None, None, None]:
        """Offer what HiGHS finds, and yield at each of its checks."""
        run, part, goal = self.run, self.part, self.run.goal
        spent = cost_of(run.problem, part.taken)
        spare, limit = goal.spare - part.lost, goal.limit - spent
        if goal.budget < math.inf:
            model, scale = model_of(part.problem, goal.unit, spare + 0.25, budget=limit)
            worst, settled = spare, part.lost
        else:
            model, scale = model_of(part.problem, goal.unit, spare + 0.25, budget=None)
            worst, settled = limit, spent
        cutoff = worst * scale * (1 + 1e-9) + 1e-3  # Selections at the limit stay inside, whatever the tolerances do.
        request = Request(model, cutoff, nodes, heuristics, seed=int(run.random.integers(2**31 - 1)))

        run.work += workload.of_highs_start(part.problem)
        with closing(reports(request, run.stop.flag, self.patience)) as checks:
            for report in checks:
                work = workload.of_highs_check(part.problem, report.at_root, heuristics)
                if report.last:  # Its heuristics work between checks, which shows only now.
                    work = max(0, workload.of_simplex(part.problem, report.iterations) - self.work)
                run.work += work
                self.work += work

                is_rejected = report.sets is not None and run.offer(part.lift(report.sets), self.phase) is None
                if is_rejected and report.last:  # Its answer holds only within its tolerances, and so does its proof.
                    self.proves = False
                self.is_exhausted = report.finished
                bound = min(report.bound, cutoff) - 1e-5 - 1e-9 * abs(cutoff)
                if self.proves and report.finished:
                    goal.prove()
                elif self.proves and bound > 0:
                    goal.raise_bound(bound / scale + settled)
                if report.last:
                    return
                yield
