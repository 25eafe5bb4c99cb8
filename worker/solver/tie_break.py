"""Under a budget, once the most that can be covered is found: cover as much for less."""

from worker.solver.auto.pipeline import Plan, auto
from worker.solver.goals import Cheapest
from worker.solver.model.formulation import hardened
from worker.solver.run import Run


def lower_the_cost(run: Run, work: int) -> Cheapest:
    """Returns the goal of that search, with its bound."""
    assert run.goal.best
    spare = run.goal.best.uncovered
    goal = Cheapest(hardened(run.problem, spare), spare)
    side = run.side_run(goal, work)
    side.offer(run.best_sets, "initial")
    auto(side, Plan(work))
    run.work += side.work
    run.offer(side.best_sets, "economy")
    return goal
