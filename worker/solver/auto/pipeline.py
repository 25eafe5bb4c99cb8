"""The stages of `auto`, of `exact`, and of WFC on questions that the paper does not know, after a first selection."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from worker.solver.auto.scheduler import Scheduler, Strategy
from worker.solver.auto.shares import Account
from worker.solver.auto.space import Space
from worker.solver.auto.sprint import sprint
from worker.solver.auto.strategies.fresh_starts import FreshStarts
from worker.solver.auto.strategies.group_swaps import group_swaps
from worker.solver.auto.strategies.local import local_search
from worker.solver.auto.strategies.over_bits import repairs_over_bits, whole_over_bits
from worker.solver.auto.strategies.proving import branch_and_bound, highs, raising_the_bound
from worker.solver.auto.strategies.race import ENTRANTS
from worker.solver.auto.strategies.repair import repairs_of_disagreements, repairs_of_regions
from worker.solver.auto.strategies.restarts import GUIDED_CLIMB, restarts
from worker.solver.highs.mip import HighsMip
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.paper.hill_climb import Climb
from worker.solver.relaxation.duals import Duals
from worker.solver.run import workload
from worker.solver.run.run import Run


@dataclass(frozen=True)
class StageParams:
    reduction_share: float = 0.06  # Of the horizon, as is the next. Both stages pay at once or not at all.
    relaxation_share: float = 0.06
    relaxation_work: int = 600  # For each entry, at most. What is left to gain then is a strategy's.
    first_swap_share: float = 0.3  # Of the horizon, at most, for a first answer by swaps within groups...
    first_swap_work: int = 2000  # ...and this for each entry: several times what tight rosters need.
    exact_tree_work: int = 25 * workload.SLICE  # `exact` starts HiGHS only if the tree needs longer than that takes.


PARAMS = StageParams()

# Base shares of the work: what a strategy gets even while it gains nothing. They are for those that find better answers
# long after their last, or that guide others. Any other gets the least share of shares.py.
BASE_SHARES = {
    "local-search": 5.0,  # It finds most of the best covers, and often late.
    "wfc-regions": 0.04,  # Repairs seldom beat it, so they get just enough to show when they do.
    "wfc-rins": 0.04,
    "relaxation": 0.2,  # Better duals give the others better cores.
}
# Under limits no strategy does best on most files of the suite `tight`, so those that find answers get about the same.
BASE_SHARES_UNDER_LIMITS = {
    "local-search": 0.6,
    "wfc-bits": 0.4,
    "wfc-regions": 0.4,
    "wfc-rins": 0.4,
    "wfc-bit-repairs": 0.4,
    "branch-and-bound": 0.5,  # Limits keep its tree small, so it can prove across a wide gap.
    "relaxation": 0.15,
    "group-swaps": 1.5,  # It runs only where groups ask for an exact count, and on large rosters nothing else gains.
}


@dataclass(frozen=True)
class Plan:
    """How much work a run expects, and how it searches."""

    horizon: int  # The work that the run expects to have.
    climb: Climb = field(default_factory=Climb)  # For the paper's WFC...
    guided_climb: Climb = GUIDED_CLIMB  # ...and for the one that propagates.
    without: frozenset[str] = frozenset()  # Stages and strategies to leave out.
    highs_seconds: float = math.inf  # HiGHS is given up if one of its steps takes longer.
    entrants: tuple[EpisodeParams, ...] = ENTRANTS
    ranking: list[EpisodeParams] = field(default_factory=list)  # What the local search has learnt.
    duals: Duals | None = None  # The caller's, for the whole problem, in place of a relaxation. Not with reductions.
    between_slices: Callable[[Space], None] = lambda _: None

    @property
    def reduction_work(self) -> int:
        return int(self.horizon * PARAMS.reduction_share)


def auto(run: Run, plan: Plan) -> None:
    """Reduce and relax the problem, and then let all strategies share the work."""
    if "sprint" not in plan.without and not plan.duals:
        sprint(run)
    space = prepare(run, plan)
    swaps = group_swaps(space)
    if "group-swaps" not in plan.without:
        _seek_first_answer(space, swaps, plan)

    dives = restarts(space, plan.guided_climb)
    strategies = {
        "branch-and-bound": branch_and_bound(space),
        "local-search": _local_search(space, plan),
        "wfc-bits": whole_over_bits(space),
        "wfc-hc": dives,
        "wfc-regions": repairs_of_regions(space, dives),
        "wfc-rins": repairs_of_disagreements(space, dives),
        "wfc-bit-repairs": repairs_over_bits(space),
        "highs": highs(space),
        "group-swaps": swaps,
    }
    if not plan.duals:
        strategies["relaxation"] = raising_the_bound(space)
    base_shares = BASE_SHARES
    if space.part.problem.limited:
        base_shares = BASE_SHARES_UNDER_LIMITS
    with_shares = {name: (strategy, base_shares.get(name, Account.base_share)) for name, strategy in strategies.items()}
    share_work(space, with_shares, plan)


def _local_search(space: Space, plan: Plan) -> Strategy:
    climb = None if "paper" in plan.without else plan.climb
    entrants = tuple(params for params in plan.entrants if params.method not in plan.without)
    return local_search(space, plan.ranking, entrants, plan.horizon, FreshStarts(space, climb))


def share_work(space: Space, strategies: dict[str, tuple[Strategy, float]], plan: Plan) -> None:
    """Give the strategies their turns until the run ends. Each comes with its base share."""
    accounts = {
        Account(base_share, proves=name == "highs"): strategy
        for name, (strategy, base_share) in strategies.items()
        if name not in plan.without
    }
    Scheduler(space, accounts, plan.horizon, plan.reduction_work).work(plan.between_slices)


def exact(run: Run, plan: Plan, nodes: int | None) -> None:
    """Run a short branch and bound, then HiGHS, and the branch and bound again if HiGHS ends without a proof."""
    space = prepare(run, plan)
    _seek_first_answer(space, group_swaps(space), plan)
    tree = branch_and_bound(space)
    _advance(run, tree, PARAMS.exact_tree_work)
    if not run.should_stop():
        with closing(HighsMip(run, space.part).slices(heuristics=True, nodes=nodes)) as checks:
            for _ in checks:
                if run.should_stop():
                    break
    if nodes is None:
        _advance(run, tree, math.inf)
    elif not run.should_stop():
        if nodes:
            _advance(run, tree, PARAMS.exact_tree_work)
        run.give_up("iterations")


def wfc_alone(run: Run, plan: Plan, passes: int) -> None:
    """Run WFC under limits for this many passes, and on for as long as there is no answer."""
    space = prepare(run, plan)
    strategies = {
        "wfc-bits": (whole_over_bits(space, until_an_answer=True), 1.0),
        "wfc-hc": (restarts(space, plan.guided_climb, passes), 1.0),
    }
    share_work(space, strategies, plan)


def prepare(run: Run, plan: Plan) -> Space:
    """Reduce and relax the run's problem, and return the space that is left to search."""
    space = Space(run, plan.highs_seconds)
    space.prove_if_settled()
    if "reductions" not in plan.without and not run.should_stop():
        space.reduce(plan.reduction_work)
    if "relaxation" not in plan.without and not run.should_stop():
        space.relax(_first_relaxation_work(space, plan), plan.duals)
        if not run.stop.reason:
            guided = space.complete(space.part, guide=space.duals.guide(space.part.problem))
            run.offer(space.part.lift(guided), "prices")
    space.tighten(plan.reduction_work)
    return space


def _first_relaxation_work(space: Space, plan: Plan) -> int:
    if plan.duals:
        return 0
    by_size = PARAMS.relaxation_work * space.part.problem.entries + workload.SLICE
    return min(by_size, int(plan.horizon * PARAMS.relaxation_share))


def _seek_first_answer(space: Space, swaps: Strategy, plan: Plan) -> None:
    """Let the swaps within groups go first, as one step of HiGHS could keep them waiting for seconds."""
    run = space.run
    until = run.work + min(PARAMS.first_swap_work * space.part.problem.entries, PARAMS.first_swap_share * plan.horizon)
    while not run.goal.best and run.work < until and not run.should_stop():
        if next(swaps, None) is None:
            return


def _advance(run: Run, strategy: Strategy, work: float) -> None:
    """Run one strategy alone for this much work."""
    until = run.work + work
    while run.work < until and not run.should_stop():
        if next(strategy, None) is None:
            return
