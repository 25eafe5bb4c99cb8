"""The cheapest few answers. The tree proves the list on small problems, and fills it from regions on large ones."""

from worker.solver import effort
from worker.solver.auto.pipeline import REDUCTION_SHARE, Plan, prepare
from worker.solver.auto.portfolio import Entry, share_work
from worker.solver.auto.proving import branch_and_bound, pricing
from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy
from worker.solver.goals import Several
from worker.solver.model.part import cut
from worker.solver.model.regions import outside_region
from worker.solver.proof.tree import search_tree
from worker.solver.run import Run

REGION_WORK = 2 * effort.SLICE
GROWTH = 1.1
CORE = 30


def list_answers(run: Run, goal: Several, plan: Plan) -> None:
    space = prepare(run, plan)
    space.tighten(int(plan.horizon * REDUCTION_SHARE))
    entries = [
        Entry(_neighbours(space, goal), lambda _: 1),
        Entry(branch_and_bound(space), lambda _: 3 if len(goal.listed) == goal.count else 0.3),
        Entry(pricing(space), lambda _: 0.1),
    ]
    if space.is_open():
        share_work(space, entries, int(plan.horizon * REDUCTION_SHARE), plan.meet)


def _neighbours(space: Space, goal: Several) -> Strategy:
    """All ways to rebuild one region of a listed answer. Regions grow while the tree finishes them."""
    run, size = space.run, 1.0
    while goal.listed:
        part, listed = space.part, goal.listed[int(len(goal.listed) * run.random.random() ** 2)]
        sets = part.project(listed.sets)
        rest = cut(part.problem, taken=outside_region(part.problem, sets, round(size), run.random))
        run.work += 2 * effort.of_sweep(part.problem)
        until = run.work + REGION_WORK
        for _ in search_tree(run, part.narrow(rest), space.prices.within(rest).price, "neighbours"):
            yield 0
            if run.work > until:
                size = max(1, size / GROWTH**3)
                break
        size = min(size * GROWTH, len(sets) + 1)
        yield 0
