"""Dives: take the sets that the relaxation is surest of, price what is left, and repeat.

Most dives keep part of the best selection and rebuild one region of it.
"""

from itertools import count

import numpy as np

from worker.solver import effort
from worker.solver.auto.local import Trial
from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy
from worker.solver.compiled.jit import NO_IDS
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import mask_of
from worker.solver.model.regions import outside_region
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.proof.prices import Prices
from worker.solver.proof.relaxation import ROUGH
from worker.solver.search.episode import Settings
from worker.solver.search.ledger import SCANNED_WHOLE

CORE = 12
PRICING_WORK = 25 * effort.SLICE
LARGEST_REGION = 300  # Sets of the best selection.
FIXED_PER_LEVEL = (0.15, 0.06, 0.1)
POLISH = Settings(candidates=0, base_weight=5, price_weight=100, core=5)
POLISH_WORK = 3000  # For each entry.


def region_of_best(space: Space, size: int) -> tuple[Part, Prices]:
    """What is left to solve of a core when all but `size` neighbouring sets of the best selection are taken."""
    core, prices = space.core(CORE)
    best = core.project(space.run.best_sets)
    kept = outside_region(core.problem, best, size, space.run.random) if size < len(best) else NO_IDS
    rest = cut(core.problem, taken=kept)
    space.run.work += effort.of_sweep(core.problem)
    return core.narrow(rest), prices.within(rest)


def dives(space: Space) -> Strategy:
    for attempt in count():
        size = max(1, space.size)
        if attempt % 4 or size > 3 * LARGEST_REGION:
            size = int(min(LARGEST_REGION, size) * space.run.random.uniform(0.3, 0.8))
        yield from _dive(space, *region_of_best(space, size), FIXED_PER_LEVEL[attempt % 3])
        yield 0


def _dive(space: Space, part: Part, prices: Prices, share: float) -> Strategy:
    run = space.run
    polish_below = part.problem.elements * run.random.uniform(0.4, 1.0)
    while space.has_choices(part):
        prices = space.price_part(part, prices, PRICING_WORK, ROUGH)
        selection = space.complete(part, guide=prices.guide(part.problem))
        space.offer(part.lift(selection), "dive")
        if prices.bound > space.limit(part) or not len(selection):
            return
        yield 0
        if part.problem.elements <= polish_below and len(selection) < SCANNED_WHOLE:
            polish_below = 0
            promising = core_sets(part.problem, prices.reduced_cost, POLISH.core)
            inner = cut(part.problem, promising | mask_of(selection, part.problem.sets))
            if space.has_choices(core := part.narrow(inner)):
                trial = Trial(space, core, inner.project(selection), prices.within(inner).price, POLISH)
                yield from trial.persevere(POLISH_WORK * inner.problem.entries)
        confidence = prices.usage[selection] + 0.1 * run.random.random(len(selection))
        surest = selection[np.argsort(-confidence, kind="stable")[: max(1, int(share * len(selection)))]]
        rest = cut(part.problem, taken=surest)
        part, prices = part.narrow(rest), prices.within(rest)
        run.work += effort.of_sweep(part.problem)
    space.offer(part.taken, "dive")
