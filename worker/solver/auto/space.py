"""The part of a problem in which a better selection can still be, with its prices."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids
from worker.solver.construct.greedy import greedy
from worker.solver.construct.merge import merge
from worker.solver.construct.prune import prune
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of, mask_of
from worker.solver.presolve.components import solve_small_components
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.presolve.reductions import reduce
from worker.solver.proof.lagrangian import EPSILON, FINE, Prices, find_prices
from worker.solver.run import Run

LARGE_SELECTION = 400
WORTH_CUTTING = 0.9  # Fix sets by reduced cost only when at most this share of them stays.


class Space:
    """It starts whole, and shrinks by reductions and by reduced costs as the run's best selection improves."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.part = Part.whole(run.problem)
        self.cover_all = run.goal.spare == 0 and not run.budgeted
        nothing = np.zeros(run.problem.sets)
        self.prices = Prices(np.zeros(run.problem.elements), run.problem.cost, 0.0, nothing, 0)
        self.priced = False

    def need(self, part: Part) -> int:
        """How many of the part's elements a better selection covers."""
        return part.problem.elements - (self.run.spare - part.lost)

    def limit(self, part: Part) -> float:
        """What a better selection may spend in the part. Rounded up."""
        taken_cost = cost_of(self.run.problem, part.taken)
        return self.run.limit - taken_cost * (1 - 2 * EPSILON)

    @property
    def gap(self) -> float:
        """How much of what a better selection may cost the prices leave unexplained."""
        limit = self.limit(self.part)
        return 1 - self.prices.bound / limit if limit > 0 else 0.0

    @property
    def large(self) -> bool:
        """Whether selections have so many sets that changes in one region leave the others alone."""
        return len(self.run.incumbent.sets) - len(self.part.taken) > LARGE_SELECTION

    @property
    def merges(self) -> bool:
        return self.cover_all and self.large

    def offer(self, selection: Ids, phase: str) -> None:
        """Offer a selection, or where that pays, the better regions of it and of the best."""
        run = self.run
        run.work += 10 * run.problem.elements + 100 * len(selection)
        if self.merges:
            run.work += 10 * run.problem.elements + 200 * len(selection)
            selection = merge(run.problem, run.incumbent.sets, selection)
        run.offer(selection, phase)

    def reduce(self, work: int) -> None:
        self._narrow(reduce(self.part.problem, work, self.run.stop.flag, self.cover_all))
        self.run.work += min(work, 100 * self.part.problem.entries)
        if self.cover_all and self._is_open():
            taken, spent = solve_small_components(self.part.problem, self.run.unit, 4 * work, self.run.stop.flag)
            self.run.work += spent
            if len(taken):
                self._narrow(cut(self.part.problem, taken=taken))

    def price(self, work: int) -> None:
        run = self.run
        start = self.prices.price if self.priced else None
        self.prices, self.priced = self.price_part(self.part, start, work, FINE), True
        run.raise_bound((self.prices.bound + cost_of(run.problem, self.part.taken)) * (1 - 2 * EPSILON))
        if run.budgeted:
            most = self.prices.most_covered(self.limit(self.part))
            run.raise_uncovered_bound(self.part.problem.elements + self.part.lost - most)

    def price_part(self, part: Part, start: Floats | None, work: int, precision: float) -> Prices:
        upper = self.limit(part) + self.run.unit
        prices = find_prices(
            part.problem, upper, work, self.run.stop.flag, start=start, need=self.need(part), precision=precision
        )
        self.run.work += prices.work
        return prices

    def tighten(self, work: int) -> None:
        """Drop the sets that the prices rule out, then reduce and price what is left, for as long as that pays."""
        run, until = self.run, self.run.work + work
        if run.budgeted and self.priced and self._is_open():  # The number of elements to cover has moved.
            self.price(work // 4)
        while self.priced and run.work < until and self._is_open():
            keep = self.prices.could_improve(self.limit(self.part))
            if keep.mean() > WORTH_CUTTING:
                return
            self._narrow(cut(self.part.problem, keep))
            if self._is_open():
                self.reduce(work // 4)
            if self._is_open():
                self.price(work // 2)

    def core(self, per_element: int) -> Part:
        """The most promising sets for each element, with those of the relaxation and of the best selection.

        It is numbered against `part`.
        """
        problem = self.part.problem
        keep = core_sets(problem, self.prices.reduced_cost, per_element) | (self.prices.usage > 0.01)
        self.run.work += 10 * problem.entries
        return cut(problem, keep | mask_of(self.part.project(self.run.incumbent.sets), problem.sets))

    def complete(self, part: Part, start: Ids = NO_IDS, guide: Floats | None = None) -> Ids:
        """A greedy selection in the part that covers enough or, under a budget, spends no more than it may."""
        problem = part.problem
        self.run.work += 6 * problem.entries + 200_000
        if self.run.budgeted:
            return greedy(problem, start, budget=self.limit(part), cost=guide)
        return prune(problem, greedy(problem, start, self.need(part), cost=guide))

    def _narrow(self, inner: Part) -> None:
        self.part, self.prices = self.part.narrow(inner), self.prices.within(inner)
        self._is_open()

    def _is_open(self) -> bool:
        """False when the run is over. Closes it if the part has no choice left in it."""
        run, part = self.run, self.part
        if self.need(part) <= 0:
            run.offer(part.taken, "reductions")
        if self.need(part) <= 0 or self.need(part) > part.problem.elements or self.limit(part) <= 0:
            run.prove()
        return not run.should_stop()
