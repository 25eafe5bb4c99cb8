"""HiGHS on a part of a run's problem."""

import math
from collections.abc import Generator
from contextlib import closing

from worker.solver import effort
from worker.solver.model.part import Part
from worker.solver.model.problem import cost_of
from worker.solver.proof.highs.messages import Request
from worker.solver.proof.highs.model import is_trusted, model_of
from worker.solver.proof.highs.parent import reports
from worker.solver.run import Run


def search_with_highs(
    run: Run,
    part: Part,
    *,
    heuristics: bool = False,
    nodes: int | None = None,
    patience: float = math.inf,
) -> Generator[None, None, None]:
    """Offer what HiGHS finds in `part`, and yield at each of its checks.

    The part must hold a better selection if there is one, because its bounds are taken for the run's.
    """
    problem, goal, spent = part.problem, run.goal, cost_of(run.problem, part.taken)
    budgeted, spare, limit = goal.budget < math.inf, goal.spare - part.lost, goal.limit - spent
    model, scale = model_of(problem, goal.unit, spare + 0.25, limit if budgeted else None)
    # A margin keeps the selections at the limit inside, whatever the tolerances do.
    cutoff = (spare if budgeted else limit) * scale * (1 + 1e-9) + 1e-3
    request = Request(model, cutoff, nodes, heuristics, seed=int(run.random.integers(2**31 - 1)))
    proves = is_trusted(problem)
    with closing(reports(request, run.stop.flag, patience)) as checks:
        for report in checks:
            run.work += effort.of_highs_check(problem, report.at_root)
            if report.sets is not None and run.offer(part.lift(report.sets), "highs") is None and report.last:
                proves = False  # Its answer holds only within its tolerances, so its proof would not be ours.
            bound = min(report.bound, cutoff) - 1e-5 - 1e-9 * abs(cutoff)
            if proves and report.finished:
                goal.prove()
            elif proves and bound > 0:
                goal.raise_bound(bound / scale + (part.lost if budgeted else spent))
            if report.last:
                return
            yield
