"""The default pipeline, and `exact`, which shares its first stages."""

from dataclasses import replace

from worker.solver import stopping
from worker.solver.auto.portfolio import choose, share_work
from worker.solver.auto.proving import branch_and_bound
from worker.solver.auto.space import Space
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.paper.wfc import Wfc
from worker.solver.proof.highs.parent import run_highs
from worker.solver.run import Run

# Shares of the horizon, the work that the run expects to have.
REDUCTION_SHARE = 0.06
PRICING_SHARE = 0.25
CLIMB_SHARE = 0.02

GUIDED_CLIMB = Climb(entropy_exponent=1.3)  # Prices do part of the work that a high exponent does without them.
CLIMB_CORE = 5
MOST_CLIMB_PASSES = 12
EXACT_TREE_WORK = 100_000_000


def auto(run: Run, climb: Climb, horizon: int, without: frozenset[str] = frozenset()) -> None:
    """Improve the run's first selection. `without` names stages and strategies to leave out, for the ablation."""
    space = _prepare(run, horizon, without)
    if space.cover_all and "wfc-hc" not in without and not run.should_stop():
        _construct(space, climb, int(horizon * CLIMB_SHARE))
    space.tighten(int(horizon * REDUCTION_SHARE))
    if not run.should_stop() and (entries := [entry for name, entry in choose(space).items() if name not in without]):
        share_work(space, entries, int(horizon * REDUCTION_SHARE))


def exact(run: Run, horizon: int, nodes: int | None) -> None:
    """HiGHS, after a short branch and bound, which also takes over if the costs are too far apart for HiGHS."""
    space = _prepare(run, horizon, frozenset())
    space.tighten(int(horizon * REDUCTION_SHARE))
    tree, until = branch_and_bound(space), run.work + EXACT_TREE_WORK
    while run.work < until and not run.should_stop():
        next(tree)
    if not run.should_stop() and not run_highs(run, space.part, proves=True, nodes=nodes) and nodes is not None:
        run.rules.append(stopping.work_limit(0))  # HiGHS has used up its nodes.
    while not run.should_stop():
        next(tree)


def _prepare(run: Run, horizon: int, without: frozenset[str]) -> Space:
    space = Space(run)
    if "reductions" not in without and not run.should_stop():
        space.reduce(int(horizon * REDUCTION_SHARE))
    if "prices" not in without and not run.should_stop():
        space.price(int(horizon * PRICING_SHARE))
        run.offer(space.part.lift(space.complete(space.part, guide=space.prices.guide(space.part.problem))), "prices")
    return space


def _construct(space: Space, climb: Climb, work: int) -> None:
    """WFC-SC+HC on a core, with costs that favour the sets of the relaxation."""
    inner = space.core(CLIMB_CORE)
    core = space.part.narrow(inner)
    wfc = Wfc(core.problem._replace(cost=space.prices.within(inner).guide(core.problem)), climb.conflict_exponent)
    if passes := min(MOST_CLIMB_PASSES, work // wfc.work):
        hill_climb(space.run, wfc, replace(climb, iterations=passes - 1), core.lift)
