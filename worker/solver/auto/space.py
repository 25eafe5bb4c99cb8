"""The part of a run's problem in which a better selection can still be, with its prices."""

from dataclasses import replace

import numpy as np

from worker.solver import effort
from worker.solver.compiled.jit import EPSILON, NO_IDS, Floats, Ids, Mask
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import prune
from worker.solver.goals import Cheapest
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of, mask_of
from worker.solver.presolve.components import components
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.presolve.reductions import reduce
from worker.solver.proof.prices import Prices, first_prices
from worker.solver.proof.relaxation import find_prices
from worker.solver.run import Run
from worker.solver.wave.search import PROOF, Search

MERGING_SIZE = 50  # A selection with more sets has regions that leave each other alone.
WORTH_CUTTING = 0.9  # Cut a part only when at most this share of the sets stays.
LOOSE_GAP = 0.07  # Above this, the prices say little about the best selections.
IN_USE = 0.01
SMALL_COMPONENT, SMALL_COMPONENT_WORK, MOST_FAILURES = 150, 5 * effort.SLICE, 3


class Space:
    """It starts whole, and shrinks by reductions and by reduced costs as the run's best selection improves."""

    def __init__(self, run: Run, highs_seconds: float = np.inf) -> None:
        self.run, self.goal, self.highs_seconds = run, run.goal, highs_seconds
        self.part, self.prices, self.priced = Part.whole(run.problem), Prices.none(run.problem), False
        self._cores: dict[int, tuple[Prices, Mask]] = {}

    def spare(self, part: Part) -> float:
        """How much of the part's weight a better selection may leave uncovered."""
        return self.goal.spare - part.lost

    def limit(self, part: Part) -> float:
        """What a better selection may spend in the part. Rounded up."""
        return self.goal.limit - cost_of(self.run.problem, part.taken) * (1 - 2 * EPSILON)

    def has_choices(self, part: Part) -> bool:
        """Whether a better selection could be in the part, and would need some of its sets."""
        if self.spare(part) < 0 or self.limit(part) < 0:
            return False
        unmet = part.problem.weight[part.problem.least > 0].sum()
        lists_fullest = self.goal.budget < np.inf and not self.goal.wants_one  # Then more than enough is an answer too.
        return bool(unmet > (0 if lists_fullest else self.spare(part)))

    @property
    def gap(self) -> float:
        """How much of what a better selection may spend in the part the prices leave unexplained."""
        limit = self.limit(self.part)
        return 1 - self.prices.bound / limit if limit > 0 else 0.0

    @property
    def size(self) -> int:
        """How many sets the best selection has in the part."""
        return len(self.run.best_sets) - len(self.part.taken)

    @property
    def merges(self) -> bool:
        return self.size > MERGING_SIZE and self.goal.wants_one

    def offer(self, selection: Ids, phase: str, run: Run | None = None) -> None:
        """Offer a selection, or where that pays, the better regions of it and of the best."""
        run = run or self.run
        if self.merges and (best := run.goal.best):
            run.work += 2 * effort.of_judging(run.problem, len(selection))
            merged = run.goal.merge(best, selection)
            if run.goal.slack(0) or run.goal.budget < np.inf:  # Regions share an allowance, so a merge can be worse.
                run.offer(selection, phase)
            selection = merged
        run.offer(selection, phase)

    def reduce(self, work: int) -> None:
        self.narrow(reduce(self.part.problem, work, self.run.stop.flag, self.goal.wants_one))
        self.run.work += min(work, 100 * self.part.problem.entries)
        if self.goal.wants_one and self.is_open() and len(taken := self._solve_small_components(4 * work)):
            self.narrow(cut(self.part.problem, taken=taken))

    def price(self, work: int, start: Prices | None = None) -> None:
        """`start` may come from another goal."""
        part, run = self.part, self.run
        if start is None and self.priced:
            start = self.prices
        self.prices = find_prices(
            part.problem, self.limit(part), work, run.stop.flag, start=start, spare=self.spare(part)
        )
        self.priced = True
        run.work += self.prices.work
        self.goal.learn(self.prices, part.problem, cost_of(run.problem, part.taken), part.lost)

    def tighten(self, work: int) -> None:
        """Drop the sets that the prices rule out, then reduce and price what is left, for as long as that pays."""
        run, until = self.run, self.run.work + work
        if self.goal.budget < np.inf and self.priced and self.is_open():  # The weight to cover has moved.
            self.price(work // 8)
        while self.priced and run.work < until and self.is_open():
            keep = self.prices.could_improve(self.limit(self.part))
            if keep.mean() > WORTH_CUTTING:
                return
            self.narrow(cut(self.part.problem, keep))
            if self.is_open():
                self.reduce(work // 4)
            if self.is_open():
                self.price(work // 2)

    def core(self, per_element: int) -> tuple[Part, Prices]:
        """The most promising sets for each element, with those of the relaxation and of the best selection."""
        problem = self.part.problem
        if self._cores.get(per_element, [None])[0] is not self.prices:
            promising = core_sets(problem, self.prices.reduced_cost, per_element) | (self.prices.usage > IN_USE)
            self._cores[per_element] = (self.prices, promising)
            self.run.work += effort.of_sweep(problem)
        keep = self._cores[per_element][1] | mask_of(self.part.project(self.run.best_sets), problem.sets)
        if keep.mean() > WORTH_CUTTING:
            return self.part, self.prices
        inner = cut(problem, keep)
        self.run.work += effort.of_sweep(inner.problem)
        return self.part.narrow(inner), self.prices.within(inner)

    def complete(self, part: Part, start: Ids = NO_IDS, guide: Floats | None = None) -> Ids:
        """A greedy selection in the part that covers enough or, under a budget, spends no more than it may."""
        problem = part.problem
        self.run.work += effort.of_sweep(problem)
        if self.goal.budget < np.inf:
            return greedy(problem, start, budget=self.limit(part), cost=guide)
        return prune(problem, greedy(problem, start, self.spare(part), cost=guide))

    def narrow(self, inner: Part) -> None:
        self.part, self.prices = self.part.narrow(inner), self.prices.within(inner)
        self.is_open()

    def replace(self, part: Part, prices: Prices, inner: Part) -> None:
        """Narrow from an earlier part and its prices."""
        self.part, self.prices = part, prices
        self.narrow(inner)

    def is_open(self) -> bool:
        """False when the run is over. Closes it if the part has no choice left in it."""
        if not self.has_choices(self.part):
            self.run.offer(self.part.taken, "reductions")
            if not self.has_choices(self.part):
                self.goal.prove()
        return not self.run.should_stop()

    def _solve_small_components(self, work: int) -> Ids:
        """Optimal selections for as many as the work allows."""
        run, until, taken, failures = self.run, self.run.work + work, [NO_IDS], 0
        for piece in components(self.part.problem, SMALL_COMPONENT):
            if run.work > until or failures == MOST_FAILURES or run.should_stop():
                break
            side = run.side_run(Cheapest(piece.problem), SMALL_COMPONENT_WORK)
            side.offer(greedy(piece.problem), "greedy")
            prices = replace(Prices.none(piece.problem), price=first_prices(piece.problem))
            search = Search(side, Part.whole(piece.problem), prices, PROOF, "branch-and-bound")
            for _ in search.slices():
                if side.should_stop():
                    break
            run.work += side.work + 5 * effort.CALL
            if not search.is_exhausted:
                failures += 1
            elif side.goal.best:
                taken.append(piece.lift(side.best_sets))
            else:
                self.goal.prove()
        return np.concatenate(taken)


def most_promising(part: Part, prices: Prices, candidates: int, best: Ids) -> tuple[Part, Prices]:
    """The sets with the lowest reduced costs, with those of the relaxation and of the best selection."""
    if part.problem.sets <= candidates:
        return part, prices
    promising = mask_of(best, part.problem.sets) | (prices.usage > IN_USE)
    promising[np.argsort(prices.reduced_cost, kind="stable")[:candidates]] = True
    inner = cut(part.problem, promising)
    return part.narrow(inner), prices.within(inner)
