"""The search over bits, on all of the space and on what a few kept sets leave open."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.compiled.jit import Floats, Ids, kernel, signed
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, cost_of, elements_of, fits, give, ids
from worker.solver.model.units import rounded_down
from worker.solver.relaxation.duals import Duals
from worker.solver.relaxation.rounds import find_duals
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.wave.bits import BitTree, suits_bits


@dataclass(frozen=True)
class BitRepairParams:
    """The values did best on the pools of routes and the drivers' shifts in `real`."""

    worth_restarting: float = 0.2  # The root starts again once better duals close this share of what it has closed.
    least_rise: float = 1e-4  # Of the bound. The relaxation is hardly more precise than that.
    first_open_share: float = 0.5  # Of the demands. It adapts within a few dozen repairs.
    work: int = 2 * workload.SLICE  # For one repair's tree, and half as much for its duals. Many small ones do best.
    growth: float = 1.03  # Of the demands left open. A failure undoes two steps, as the tree grows steeply with them.
    patience: int = 15  # Repairs without a gain, after which a chain has met its local optimum.


PARAMS = BitRepairParams()


def whole_over_bits(space: Space, until_an_answer: bool = False) -> Strategy:
    """Search all of the space over bits, and start again whenever the duals have become much better."""
    goal = space.goal
    while suits_bits(space.part.problem) and not (until_an_answer and goal.best):
        # Without a bound they only guide.
        if space.duals.bound:
            duals = space.duals
        else:
            duals = Duals.none(space.part.problem)
        tree = BitTree(space.run, space.part, duals, "wfc")
        root_bound = tree.bound
        for _ in tree.slices():
            goal.raise_bound(rounded_down(tree.bound))
            yield Slice()
            rise = (
                space.duals.bound + cost_of(space.run.problem, space.part.taken) - root_bound * (1 + PARAMS.least_rise)
            )
            if rise > PARAMS.worth_restarting * (tree.bound - root_bound) or (until_an_answer and goal.best):
                break
        else:
            if tree.is_exhausted:
                goal.prove()
            return


def repairs_over_bits(space: Space) -> Strategy:
    """Run chains of repairs, each with a best of its own. By turns they begin at the relaxation and the run's best."""
    if not suits_bits(space.part.problem):
        return
    run = space.run
    open_share = PARAMS.first_open_share
    for attempt in count():
        chain = Run(Cheapest(run.problem), run.stop, run.random, observer=lambda best, by: run.offer(best.sets, by))
        if attempt % 2:
            chain.goal.best = run.goal.best
        repairs = 0
        gained_at = 0
        while repairs < gained_at + max(PARAMS.patience, gained_at):
            improvements = chain.improvements
            is_finished = _repair(space, chain, open_share)
            if is_finished:
                open_share = min(1, open_share * PARAMS.growth)
            else:
                open_share /= PARAMS.growth**2
            repairs += 1
            if chain.improvements > improvements:
                gained_at = repairs
            run.work += chain.work
            chain.work = 0
            yield Slice()


def _repair(space: Space, chain: Run, open_share: float) -> bool:
    """Keep some sets and search the rest. Returns whether that search came to its end.

    It keeps large sets of the chain's best or, without one, sets that the relaxation uses.
    """
    problem = space.part.problem
    random = chain.random
    if chain.goal.best:
        pool = space.part.project(chain.best_sets)
        merit = problem.sizes[pool] * random.random(len(pool))
    else:
        pool = ids(space.duals.usage > 0)
        merit = space.duals.usage[pool] * random.random(len(pool)) ** 2
    pool = pool[np.argsort(-merit, kind="stable")]
    kept = _keep_fitting(problem, pool, np.zeros(problem.elements), (1 - open_share) * problem.least.sum())
    rest = cut(problem, taken=pool[:kept])
    part = space.part.narrow(rest)
    chain.work += problem.entries + workload.of_sweep(rest.problem)
    if rest.lost:
        return True

    limit = chain.goal.limit - cost_of(chain.problem, part.taken)
    duals = find_duals(part.problem, limit, PARAMS.work // 2, chain.stop.flag, start=space.duals.within(rest))
    chain.work += duals.work
    if duals.bound > limit:
        return True
    tree = BitTree(chain, part, duals, "wfc-repair")
    for _ in tree.slices():
        if tree.work > PARAMS.work:
            break
    return tree.is_exhausted


@kernel
def _keep_fitting(problem: Problem, pool: Ids, given: Floats, to_meet: float) -> int:
    """Move the first sets that fit together to the front, until they meet about so many demands."""
    kept = 0
    for s in pool:
        if to_meet < len(elements_of(problem, s)) / 2:
            break
        if fits(problem, given, signed(s)):
            for e in elements_of(problem, s):
                to_meet -= given[e] < problem.least[e]
            give(problem, given, signed(s), 1.0)
            pool[kept] = s
            kept += 1
    return kept
