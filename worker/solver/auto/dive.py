"""Dives: take the sets that the relaxation is surest of, price what is left, and repeat.

Most dives keep part of the best selection and rebuild one region of it.
"""

from itertools import count

import numpy as np

from worker.solver.auto.local import Recipe, search_part
from worker.solver.auto.space import Space
from worker.solver.auto.strategy import Strategy
from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Mask, kernel
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import Problem, elements_of, mask_of, sets_of
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.proof.lagrangian import ROUGH
from worker.solver.search.state import SCANNED_WHOLE

CORE = 12
PRICING_WORK = 100_000_000
LARGEST_REGION = 300  # Sets of the best selection.
FIXED_PER_LEVEL = (0.15, 0.06, 0.1)
POLISH = Recipe(base_weight=5, price_weight=100)


def dives(space: Space) -> Strategy:
    run = space.run
    for attempt in count():
        inner = space.core(CORE)
        core, price = space.part.narrow(inner), space.prices.price[inner.element_ids]
        kept = NO_IDS
        best = core.project(run.incumbent.sets)
        if attempt % 4 or len(best) > 3 * LARGEST_REGION:
            size = min(LARGEST_REGION, len(best)) * run.random.uniform(0.3, 0.8)
            kept = outside_region(core.problem, best, int(run.random.integers(core.problem.elements)), int(size))
        rest = cut(core.problem, taken=kept)
        yield from _dive(space, core.narrow(rest), price[rest.element_ids], FIXED_PER_LEVEL[attempt % 3])
        yield 0


def _dive(space: Space, part: Part, price: Floats, share: float) -> Strategy:
    run = space.run
    polish_below = part.problem.elements * run.random.uniform(0.4, 1.0)
    while 0 < space.need(part) <= part.problem.elements and space.limit(part) > 0:
        prices = space.price_part(part, price, PRICING_WORK, ROUGH)
        selection = space.complete(part, guide=prices.guide(part.problem))
        space.offer(part.lift(selection), "dive")
        if prices.bound > space.limit(part) or not len(selection):
            return
        yield 0
        if part.problem.elements <= polish_below and space.cover_all and len(selection) < SCANNED_WHOLE:
            polish_below = 0
            inner = cut(
                part.problem, core_sets(part.problem, prices.reduced_cost, 5) | mask_of(selection, part.problem.sets)
            )
            yield from search_part(
                space, part.narrow(inner), inner.project(selection), prices.price, POLISH, 3000 * inner.problem.entries
            )
        confidence = prices.usage[selection] + 0.1 * run.random.random(len(selection))
        surest = selection[np.argsort(-confidence, kind="stable")[: max(1, int(share * len(selection)))]]
        rest = cut(part.problem, taken=surest)
        part, price = part.narrow(rest), prices.price[rest.element_ids]


def outside_region(problem: Problem, selection: Ids, centre: int, size: int) -> Ids:
    """The selection without the `size` sets nearest to the element `centre`."""
    kept = mask_of(selection, problem.sets)
    reached = np.zeros(problem.elements, np.bool_)
    _release_nearest(problem, kept, reached, np.full(problem.elements, centre, np.uint32), size)
    return selection[kept[selection]]


@kernel
def _release_nearest(problem: Problem, kept: Mask, reached: Mask, queue: Ids, size: int) -> None:
    reached[queue[0]] = True
    head, tail = 0, 1
    while head < tail and size > 0:
        for s in sets_of(problem, queue[head]):
            size -= kept[s]
            kept[s] = False
            for e in elements_of(problem, s):
                if not reached[e]:
                    reached[e] = True
                    queue[tail] = e
                    tail += 1
        head += 1
