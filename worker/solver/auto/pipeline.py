"""`auto` and `exact`, from a run's first selection on."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace

from worker.solver import effort
from worker.solver.auto.dive import dives
from worker.solver.auto.local import ENTRANTS, local_search
from worker.solver.auto.portfolio import Entry, share_work
from worker.solver.auto.proving import branch_and_bound, highs, pricing
from worker.solver.auto.space import Space
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.paper.wfc import Wfc
from worker.solver.proof.highs.search import search_with_highs
from worker.solver.proof.prices import Prices
from worker.solver.run import Run
from worker.solver.search.episode import Settings

GUIDED_CLIMB = Climb(entropy_exponent=1.3)  # Prices do part of the work that a high exponent does without them.
CLIMB_CORE, MOST_CLIMB_PASSES = 5, 8
EXACT_TREE_WORK = 25 * effort.SLICE

# Shares of the horizon.
REDUCTION_SHARE, PRICING_SHARE, CLIMB_SHARE = 0.06, 0.06, 0.02
FIRST_PRICING_WORK = 600  # For each entry, at most. What is left to gain then is a strategy's.

# Shares of the strategies, where the local search has 1.
DIVE_SHARE, DIVE_GAP = 0.6, 0.012  # Dives pay only where the relaxation is this close.
TIGHT_GAP = 0.04  # Below this, the relaxation says much about the best selections.
FEW_SETS = 100
HIGHS_PATIENCE = 2 * effort.SECOND  # After this much, a proof is less and less likely.
# HiGHS proves most problems that are this small and close, so there it goes first.
PROVING_SHARE, PROVING_GAP, PROVING_ENTRIES = 20, 0.02, 20_000


@dataclass(frozen=True)
class Plan:
    horizon: int  # The work that the run expects to have.
    climb: Climb = GUIDED_CLIMB
    without: frozenset[str] = frozenset()  # Stages and strategies to leave out.
    highs_seconds: float = math.inf  # HiGHS counts no work. It is given up if one of its steps takes longer.
    entrants: tuple[Settings, ...] = ENTRANTS
    ranking: list[Settings] = field(default_factory=list)  # What the local search has learnt.
    prices: Prices | None = None  # The caller's, for the whole problem, in place of any pricing. Not with reductions.
    meet: Callable[[Space], None] = lambda _: None  # Called between slices.


def auto(run: Run, plan: Plan) -> None:
    space = prepare(run, plan)
    if space.part.problem.plain and "wfc-hc" not in plan.without and not run.should_stop():
        _construct(space, plan.climb, int(plan.horizon * CLIMB_SHARE))
    space.tighten(int(plan.horizon * REDUCTION_SHARE))
    if _is_near_proof(space):  # So that the run does not count as stalled while HiGHS has its turn.
        run.ending = replace(run.ending, patience=run.ending.patience + HIGHS_PATIENCE)
    left_out = plan.without | ({"prices"} if plan.prices else set())
    entries = [entry for name, entry in _strategies(space, plan).items() if name not in left_out]
    if entries and space.is_open():
        share_work(space, entries, int(plan.horizon * REDUCTION_SHARE), plan.meet)


def exact(run: Run, plan: Plan, nodes: int | None) -> None:
    """HiGHS, after a short branch and bound, which also takes over if the costs are too far apart for HiGHS."""
    space = prepare(run, plan)
    space.tighten(int(plan.horizon * REDUCTION_SHARE))
    tree, until = branch_and_bound(space), run.work + EXACT_TREE_WORK
    while run.work < until and not run.should_stop():
        next(tree, None)
    if not run.should_stop():
        with closing(search_with_highs(run, space.part, heuristics=True, nodes=nodes)) as checks:
            any(run.should_stop() for _ in checks)
        if nodes is not None:
            run.ending = replace(run.ending, work=run.work + EXACT_TREE_WORK * bool(nodes))
    while not run.should_stop():
        next(tree, None)


def prepare(run: Run, plan: Plan) -> Space:
    space = Space(run, plan.highs_seconds)
    if "reductions" not in plan.without and space.is_open():
        space.reduce(int(plan.horizon * REDUCTION_SHARE))
    if "prices" not in plan.without and space.is_open():
        work = min(int(plan.horizon * PRICING_SHARE), FIRST_PRICING_WORK * space.part.problem.entries + effort.SLICE)
        space.price(0 if plan.prices else work, plan.prices)
        run.offer(space.part.lift(space.complete(space.part, guide=space.prices.guide(space.part.problem))), "prices")
    return space


def _construct(space: Space, climb: Climb, work: int) -> None:
    """WFC-SC+HC on a core, with costs that favour the sets of the relaxation."""
    core, prices = space.core(CLIMB_CORE)
    wfc = Wfc(core.problem._replace(cost=prices.guide(core.problem)), climb.conflict_exponent)
    if passes := min(MOST_CLIMB_PASSES, work // wfc.work):
        hill_climb(space.run, wfc, replace(climb, iterations=passes - 1), core.lift)


def _is_near_proof(space: Space) -> bool:
    return space.gap < PROVING_GAP and space.part.problem.entries < PROVING_ENTRIES


def _strategies(space: Space, plan: Plan) -> dict[str, Entry]:
    """What relies on the relaxation gets more as the gap closes."""

    def trust(tight: float = TIGHT_GAP) -> float:
        return min(1.0, (tight / max(space.gap, 1e-9)) ** 2) if space.goal.best else 1.0

    def of_tree(_: Entry) -> float:
        sets = max(1, space.part.problem.sets)
        return min(8.0, 8 * (FEW_SETS / sets) ** 3 + 0.005 + 0.5 * trust() * min(1.0, 500 / sets))

    def of_highs(entry: Entry) -> float:
        problem = space.part.problem
        cuts_are_strong = problem.entries < 4 * problem.elements
        if _is_near_proof(space) and entry.work < min(HIGHS_PATIENCE, plan.horizon / 4):
            return PROVING_SHARE
        return max(0.01, 3 * max(trust(), cuts_are_strong) / (1 + (entry.work / HIGHS_PATIENCE) ** 3))

    return {
        "branch-and-bound": Entry(branch_and_bound(space), of_tree),
        "search": Entry(local_search(space, plan.ranking, plan.entrants, plan.horizon), lambda _: 1),
        "dive": Entry(dives(space), lambda _: 0.01 + DIVE_SHARE * trust(DIVE_GAP)),
        "prices": Entry(pricing(space), lambda _: 0.15),
        "highs": Entry(highs(space), of_highs),
    }
