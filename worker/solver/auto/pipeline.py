"""`auto`, `exact`, and WFC on questions that the paper does not know, from a run's first selection on."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from worker.solver import effort
from worker.solver.auto.cores import highs_on_cores
from worker.solver.auto.local import local_search
from worker.solver.auto.proving import branch_and_bound, highs, pricing
from worker.solver.auto.race import ENTRANTS
from worker.solver.auto.repair import repairs_of_disagreements, repairs_of_regions
from worker.solver.auto.restarts import GUIDED_CLIMB, fewest_options_first, restarts
from worker.solver.auto.scheduler import Entry, Scheduler, Strategy
from worker.solver.auto.space import Space
from worker.solver.paper.hill_climb import Climb
from worker.solver.proof.highs.search import HighsSearch
from worker.solver.proof.prices import Prices
from worker.solver.run import Run
from worker.solver.search.episode import Settings

REDUCTION_SHARE, PRICING_SHARE = 0.06, 0.06  # Of the horizon.
FIRST_PRICING_WORK = 600  # For each entry, at most. What is left to gain then is a strategy's.
EXACT_TREE_WORK = 25 * effort.SLICE
# These find better answers long after their last ones. The prices guide the others.
BASE_SHARES = {"search": 5.0, "wfc-regions": 0.04, "wfc-rins": 0.04, "prices": 0.2}
BASE_SHARES_UNDER_LIMITS = {
    "search": 0.6,
    "wfc": 0.6,
    "wfc-regions": 0.4,
    "wfc-rins": 0.4,
    "highs-core": 0.4,
    "prices": 0.15,
}


@dataclass(frozen=True)
class Plan:
    horizon: int  # The work that the run expects to have.
    climb: Climb = GUIDED_CLIMB
    without: frozenset[str] = frozenset()  # Stages and strategies to leave out.
    highs_seconds: float = math.inf  # HiGHS is given up if one of its steps takes longer.
    entrants: tuple[Settings, ...] = ENTRANTS
    ranking: list[Settings] = field(default_factory=list)  # What the local search has learnt.
    prices: Prices | None = None  # The caller's, for the whole problem, in place of any pricing. Not with reductions.
    meet: Callable[[Space], None] = lambda _: None  # Called between slices.

    @property
    def reduction_work(self) -> int:
        return int(self.horizon * REDUCTION_SHARE)


def auto(run: Run, plan: Plan) -> None:
    space = prepare(run, plan)
    strategies = {
        "branch-and-bound": branch_and_bound(space),
        "search": local_search(space, plan.ranking, plan.entrants, plan.horizon),
        "wfc": fewest_options_first(space),
        "wfc-hc": restarts(space, plan.climb),
        "wfc-regions": repairs_of_regions(space),
        "wfc-rins": repairs_of_disagreements(space),
        "highs": highs(space),
    }
    if not plan.prices:
        strategies["prices"] = pricing(space)
    if space.part.problem.limited:
        share_work(space, strategies | {"highs-core": highs_on_cores(space)}, plan, BASE_SHARES_UNDER_LIMITS)
    else:
        share_work(space, strategies, plan, BASE_SHARES)


def share_work(space: Space, strategies: dict[str, Strategy], plan: Plan, base_shares: dict[str, float]) -> None:
    entries = [
        Entry(strategy, base_shares.get(name, Entry.base_share), proves=name == "highs")
        for name, strategy in strategies.items()
        if name not in plan.without
    ]
    if space.is_open():
        Scheduler(space, entries, plan.horizon, plan.reduction_work).work(plan.meet)


def exact(run: Run, plan: Plan, nodes: int | None) -> None:
    """HiGHS, after a short branch and bound, which also takes over if the costs are too far apart for HiGHS."""
    space = prepare(run, plan)
    tree = branch_and_bound(space)
    _advance(run, tree, EXACT_TREE_WORK)
    if not run.should_stop():
        with closing(HighsSearch(run, space.part).slices(heuristics=True, nodes=nodes)) as checks:
            for _ in checks:
                if run.should_stop():
                    break
    if nodes is None:
        _advance(run, tree, math.inf)
    elif not run.should_stop():
        _advance(run, tree, EXACT_TREE_WORK if nodes else 0)
        run.give_up("iterations")


def wfc_alone(run: Run, plan: Plan, passes: int) -> None:
    """It goes on beyond these passes for as long as there is no answer."""
    space = prepare(run, plan)
    strategies = {"wfc": fewest_options_first(space), "wfc-hc": restarts(space, plan.climb, passes)}
    share_work(space, strategies, plan, dict.fromkeys(strategies, 1.0))


def prepare(run: Run, plan: Plan) -> Space:
    space = Space(run, plan.highs_seconds)
    if "reductions" not in plan.without and space.is_open():
        space.reduce(plan.reduction_work)
    if "prices" not in plan.without and space.is_open():
        work = min(int(plan.horizon * PRICING_SHARE), FIRST_PRICING_WORK * space.part.problem.entries + effort.SLICE)
        space.price(0 if plan.prices else work, plan.prices)
        if not run.stop.reason:
            guided = space.complete(space.part, guide=space.prices.guide(space.part.problem))
            run.offer(space.part.lift(guided), "prices")
    space.tighten(plan.reduction_work)
    return space


def _advance(run: Run, strategy: Strategy, work: float) -> None:
    until = run.work + work
    while run.work < until and not run.should_stop():
        if next(strategy, None) is None:
            return
