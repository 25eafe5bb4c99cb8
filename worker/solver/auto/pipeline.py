"""`auto`, `exact`, and WFC on questions that the paper does not know, from a run's first selection on."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from worker.solver.auto.scheduler import Scheduler, Strategy
from worker.solver.auto.shares import Account
from worker.solver.auto.space import Space
from worker.solver.auto.sprint import sprint
from worker.solver.auto.strategies.cores import highs_on_cores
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


@dataclass(frozen=True)
class Plan:
    horizon: int  # The work that the run expects to have.
    climb: Climb = field(default_factory=Climb)  # For the paper's WFC...
    guided_climb: Climb = GUIDED_CLIMB  # ...and for the one that propagates.
    without: frozenset[str] = frozenset()  # Stages and strategies to leave out.
    highs_seconds: float = math.inf  # HiGHS is given up if one of its steps takes longer.
    entrants: tuple[EpisodeParams, ...] = ENTRANTS
    ranking: list[EpisodeParams] = field(default_factory=list)  # What the local search has learnt.
    duals: Duals | None = None  # The caller's, for the whole problem, in place of a relaxation. Not with reductions.
    meet: Callable[[Space], None] = lambda _: None  # Called between slices.

    @property
    def reduction_work(self) -> int:
        return int(self.horizon * PARAMS.reduction_share)


def auto(run: Run, plan: Plan) -> None:
    """The numbers are base shares: for strategies that find better answers long after their last, or guide others."""
    if "sprint" not in plan.without and not plan.duals:
        sprint(run)
    space = prepare(run, plan)
    swaps = group_swaps(space)
    if "group-swaps" not in plan.without:
        _seek_first_answer(space, swaps, plan)
    dives = restarts(space, plan.guided_climb)
    starts = FreshStarts(space, None if "paper" in plan.without else plan.climb)
    entrants = tuple(
        each for each in plan.entrants if ("swap" if each.candidates else "row-weighting") not in plan.without
    )
    is_limited, least = space.part.problem.limited, Account.base_share
    strategies = {
        "branch-and-bound": (branch_and_bound(space), least),
        "local-search": (local_search(space, plan.ranking, entrants, plan.horizon, starts), 0.6 if is_limited else 5.0),
        "wfc-bits": (whole_over_bits(space), 0.4),
        "wfc-hc": (dives, least),
        "wfc-regions": (repairs_of_regions(space, dives), 0.4 if is_limited else 0.04),
        "wfc-rins": (repairs_of_disagreements(space, dives), 0.4 if is_limited else 0.04),
        "wfc-bit-repairs": (repairs_over_bits(space), 0.4),
        "highs": (highs(space), least),
        "group-swaps": (swaps, 2.0),
    }
    if not plan.duals:
        strategies["relaxation"] = raising_the_bound(space), 0.15 if is_limited else 0.2
    if is_limited:
        strategies["highs-core"] = highs_on_cores(space), 0.4
    share_work(space, strategies, plan)


def share_work(space: Space, strategies: dict[str, tuple[Strategy, float]], plan: Plan) -> None:
    """Each strategy comes with its base share."""
    accounts = {
        Account(base_share, proves=name == "highs"): strategy
        for name, (strategy, base_share) in strategies.items()
        if name not in plan.without
    }
    Scheduler(space, accounts, plan.horizon, plan.reduction_work).work(plan.meet)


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
        _advance(run, tree, PARAMS.exact_tree_work if nodes else 0)
        run.give_up("iterations")


def wfc_alone(run: Run, plan: Plan, passes: int) -> None:
    """It goes on beyond these passes for as long as there is no answer."""
    space = prepare(run, plan)
    strategies = {
        "wfc-bits": (whole_over_bits(space, until_an_answer=True), 1.0),
        "wfc-hc": (restarts(space, plan.guided_climb, passes), 1.0),
    }
    share_work(space, strategies, plan)


def prepare(run: Run, plan: Plan) -> Space:
    space = Space(run, plan.highs_seconds)
    space.prove_if_settled()
    if "reductions" not in plan.without and not run.should_stop():
        space.reduce(plan.reduction_work)
    if "relaxation" not in plan.without and not run.should_stop():
        work = PARAMS.relaxation_work * space.part.problem.entries + workload.SLICE
        space.relax(0 if plan.duals else min(work, int(plan.horizon * PARAMS.relaxation_share)), plan.duals)
        if not run.stop.reason:
            guided = space.complete(space.part, guide=space.duals.guide(space.part.problem))
            run.offer(space.part.lift(guided), "prices")
    space.tighten(plan.reduction_work)
    return space


def _seek_first_answer(space: Space, swaps: Strategy, plan: Plan) -> None:
    """Let the swaps within groups go first, as one step of HiGHS could keep them waiting for seconds."""
    run = space.run
    until = run.work + min(PARAMS.first_swap_work * space.part.problem.entries, PARAMS.first_swap_share * plan.horizon)
    while not run.goal.best and run.work < until and not run.should_stop():
        if next(swaps, None) is None:
            return


def _advance(run: Run, strategy: Strategy, work: float) -> None:
    until = run.work + work
    while run.work < until and not run.should_stop():
        if next(strategy, None) is None:
            return
