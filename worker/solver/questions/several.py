"""The best few answers. The search proves the list on small problems, and fills it from regions on large ones."""

from worker.solver import effort
from worker.solver.auto.pipeline import Plan, prepare, share_work
from worker.solver.auto.proving import branch_and_bound, pricing
from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.goals import Several
from worker.solver.model.part import cut
from worker.solver.model.regions import outside_region
from worker.solver.run import Run
from worker.solver.wave.search import PROOF, Search

REGION_WORK = 2 * effort.SLICE
GROWTH = 1.1
BASE_SHARES = {"neighbours": 1.0, "branch-and-bound": 1.5, "prices": 0.1}


def list_answers(run: Run, goal: Several, plan: Plan) -> None:
    space = prepare(run, plan)
    strategies = {
        "neighbours": _neighbours(space, goal),
        "branch-and-bound": branch_and_bound(space),
        "prices": pricing(space),
    }
    share_work(space, strategies, plan, BASE_SHARES)


def _neighbours(space: Space, goal: Several) -> Strategy:
    """All ways to rebuild one region of a listed answer. Regions grow while the search finishes them."""
    run, size = space.run, 1.0
    while goal.listed:
        part, listed = space.part, goal.listed[int(len(goal.listed) * run.random.random() ** 2)]
        sets = part.project(listed.sets)
        rest = cut(part.problem, taken=outside_region(part.problem, sets, round(size), run.random))
        run.work += 2 * effort.of_sweep(part.problem)
        search = Search(run, part.narrow(rest), space.prices.within(rest), PROOF, "neighbours")
        for _ in search.slices():
            yield Slice()
            if search.work > REGION_WORK:
                break
        size = min(size * GROWTH, len(sets) + 1) if search.is_exhausted else max(1, size / GROWTH**2)
        yield Slice()
