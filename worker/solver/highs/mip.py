"""Runs HiGHS on a part of a run's problem."""

import math
from collections.abc import Generator
from contextlib import closing

from worker.solver.highs.messages import Report, Request
from worker.solver.highs.model import program_of
from worker.solver.highs.parent import reports
from worker.solver.model.part import Part
from worker.solver.model.problem import cost_of
from worker.solver.run import workload
from worker.solver.run.run import Run

# The cutoff is raised, and each bound lowered, by this much of a step of the objective and this share of the cutoff.
# Both are above HiGHS's tolerances and the rounding of its sums.
MARGIN_STEPS = 1e-3
MARGIN_SHARE = 1e-9
LARGEST_SEED = 2**31 - 1  # That HiGHS takes.


class HighsMip:
    """One solve by HiGHS. The part holds a better selection if any exists, so its bounds are the run's.

    It raises TimeoutError if one step of HiGHS takes more than `step_seconds`.
    """

    def __init__(self, run: Run, part: Part, *, step_seconds: float = math.inf) -> None:
        self.run = run
        self.part = part
        self._step_seconds = step_seconds
        self._work = 0  # Since its start.

    def slices(self, heuristics: bool = False, nodes: int | None = None) -> Generator[None, None, None]:
        """Offer what HiGHS finds, and yield at each of its checks."""
        run = self.run
        part = self.part
        goal = run.goal
        spent = cost_of(run.problem, part.taken)
        limit = goal.limit - spent
        spare = goal.spare - part.lost
        has_budget = goal.budget < math.inf
        if has_budget:
            worst = spare
            settled = part.lost
        else:
            worst = limit
            settled = spent

        program = program_of(part.problem, goal.unit, limit, spare, has_budget)
        margin = MARGIN_STEPS + MARGIN_SHARE * abs(worst * program.scale)
        cutoff = worst * program.scale + margin
        request = Request(program.model, cutoff, nodes, heuristics, seed=int(run.random.integers(LARGEST_SEED)))
        is_trusted = program.gives_bounds

        run.work += workload.of_highs_start(part.problem)
        with closing(reports(request, run.stop.flag, self._step_seconds)) as checks:
            for report in checks:
                self._count_work(report, heuristics)
                is_rejected = report.sets is not None and run.offer(part.lift(report.sets), "highs") is None
                if is_rejected:  # Its tolerances have mattered after all.
                    is_trusted = False

                bound = min(report.bound, cutoff) - 2 * margin
                # Once its bound has passed the cutoff, HiGHS may still spend seconds on its root.
                is_settled = report.finished or report.bound - 2 * margin > cutoff
                if is_trusted and is_settled and program.gives_proofs:
                    goal.prove()
                elif is_trusted and bound > 0:
                    goal.raise_bound(bound / program.scale + settled)
                if report.last:
                    return
                yield

    def _count_work(self, report: Report, heuristics: bool) -> None:
        problem = self.part.problem
        if report.last:  # Its heuristics work between checks, which shows only now.
            work = max(0, workload.of_simplex(problem, report.iterations) - self._work)
        else:
            work = workload.of_highs_check(problem, report.at_root, heuristics)
        self.run.work += work
        self._work += work
