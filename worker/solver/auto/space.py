"""The part of a run's problem in which a better selection can still be, with its duals."""

from dataclasses import dataclass, replace

import numpy as np

from worker.solver.compiled.jit import EPSILON, NO_IDS, Floats, Ids, Mask
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import prune
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of, mask_of
from worker.solver.presolve.components import components
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.presolve.reductions import reduce
from worker.solver.relaxation.duals import Duals, first_duals
from worker.solver.relaxation.rounds import find_duals
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.wave.tree import PROOF, Tree


@dataclass(frozen=True)
class SpaceParams:
    merging_size: int = 50  # A selection with more sets has regions that leave each other alone.
    worth_cutting: float = 0.9  # A part is a copy, which pays only if at most this share of the sets stays.
    loose_gap: float = 0.07  # Above this, the duals say little about the best selections, as on the suite `unicost`.
    in_use: float = 0.01  # A lower usage is the noise of the first-order method.
    small_component: int = 150  # Sets. The tree proves most of these sooner than HiGHS would start.
    small_component_work: int = 5 * workload.SLICE
    most_failures: int = 3  # They come in rising size, so after a few failures the rest would fail too.
    reduction_work: int = 100  # For each entry: what the rounds of reductions usually take together.
    component_factor: int = 4  # Times the work for reductions, as a solved component leaves the search for good.
    # Of the work for a tightening. Reductions and new duals leave a quarter for another round...
    reducing_share: float = 1 / 4
    relaxing_share: float = 1 / 2
    adjusting_share: float = 1 / 8  # ...and duals need little to follow a small change in the weight to cover.


PARAMS = SpaceParams()


class Space:
    """The part that is left to search. It starts whole, and shrinks as the run's best selection improves."""

    def __init__(self, run: Run, highs_seconds: float = np.inf) -> None:
        self.run = run
        self.goal = run.goal
        self.highs_seconds = highs_seconds
        self.part = Part.whole(run.problem)
        self.duals = Duals.none(run.problem)
        self.is_relaxed = False
        self._cores: dict[int, tuple[Duals, Mask]] = {}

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
        lists_fullest = self.goal.budget < np.inf and not self.goal.wants_one
        if lists_fullest:  # Then more than enough is an answer too.
            return bool(unmet > 0)
        return bool(unmet > self.spare(part))

    @property
    def gap(self) -> float:
        """The share by which the bound of the duals is below what a better selection may spend in the part."""
        limit = self.limit(self.part)
        if limit > 0:
            return 1 - self.duals.bound / limit
        return 0.0

    @property
    def is_loose(self) -> bool:
        """Whether the duals say little about the best selections."""
        return self.gap > PARAMS.loose_gap

    @property
    def size(self) -> int:
        """How many sets the best selection has in the part."""
        return len(self.run.best_sets) - len(self.part.taken)

    @property
    def merges(self) -> bool:
        """Whether selections are large enough to be merged region by region."""
        return self.size > PARAMS.merging_size and self.goal.wants_one

    def offer(self, selection: Ids, phase: str, run: Run | None = None) -> None:
        """Offer a selection, or where that pays, the better regions of it and of the best."""
        run = run or self.run
        best = run.goal.best
        if self.merges and best:
            run.work += 2 * workload.of_judging(run.problem, len(selection))
            merged = run.goal.merge(best, selection)
            if run.goal.slack(0) or run.goal.budget < np.inf:  # Regions share an allowance, so a merge can be worse.
                run.offer(selection, phase)
            selection = merged
        run.offer(selection, phase)

    def reduce(self, work: int) -> None:
        """Apply the reductions, and solve the small components."""
        self.narrow(reduce(self.part.problem, work, self.run.stop.flag, self.goal.wants_one))
        self.run.work += min(work, PARAMS.reduction_work * self.part.problem.entries)
        if not self.goal.wants_one or self.run.should_stop():
            return
        taken = self._solve_small_components(PARAMS.component_factor * work)
        if len(taken):
            self.narrow(cut(self.part.problem, taken=taken))

    def relax(self, work: int, start: Duals | None = None) -> None:
        """Improve the duals, and give their bound to the goal. `start` may come from another goal."""
        part = self.part
        run = self.run
        if start is None and self.is_relaxed:
            start = self.duals
        self.duals = find_duals(
            part.problem, self.limit(part), work, run.stop.flag, start=start, spare=self.spare(part)
        )
        self.is_relaxed = True
        run.work += self.duals.work
        self.goal.learn(self.duals, part.problem, cost_of(run.problem, part.taken), part.lost)

    def tighten(self, work: int) -> None:
        """Drop the sets that the duals rule out, then reduce and relax what is left, for as long as that pays."""
        run = self.run
        until = run.work + work
        self.prove_if_settled()
        if self.goal.budget < np.inf and self.is_relaxed and not self.run.should_stop():
            self.relax(int(PARAMS.adjusting_share * work))
        while self.is_relaxed and run.work < until and not self.run.should_stop():
            keep = self.duals.could_improve(self.limit(self.part))
            if keep.mean() > PARAMS.worth_cutting:
                return
            self.narrow(cut(self.part.problem, keep))
            if not self.run.should_stop():
                self.reduce(int(PARAMS.reducing_share * work))
            if not self.run.should_stop():
                self.relax(int(PARAMS.relaxing_share * work))

    def core(self, per_element: int) -> tuple[Part, Duals]:
        """Cut out the most promising sets for each element, with those of the relaxation and of the best selection."""
        problem = self.part.problem
        if per_element >= problem.sets:
            return self.part, self.duals
        is_cached = per_element in self._cores and self._cores[per_element][0] is self.duals
        if not is_cached:
            promising = core_sets(problem, self.duals.reduced_cost, per_element) | (self.duals.usage > PARAMS.in_use)
            self._cores[per_element] = (self.duals, promising)
            self.run.work += workload.of_sweep(problem)
        keep = self._cores[per_element][1] | mask_of(self.part.project(self.run.best_sets), problem.sets)
        if keep.mean() > PARAMS.worth_cutting:
            return self.part, self.duals
        inner = cut(problem, keep)
        self.run.work += workload.of_sweep(inner.problem)
        return self.part.narrow(inner), self.duals.within(inner)

    def complete(self, part: Part, start: Ids = NO_IDS, guide: Floats | None = None) -> Ids:
        """Extend `start` greedily until it covers enough or, under a budget, may spend no more."""
        problem = part.problem
        self.run.work += workload.of_sweep(problem)
        if self.goal.budget < np.inf:
            return greedy(problem, start, budget=self.limit(part), cost=guide)
        return prune(problem, greedy(problem, start, self.spare(part), cost=guide))

    def narrow(self, inner: Part) -> None:
        """Shrink to a part of the present part."""
        self.part = self.part.narrow(inner)
        self.duals = self.duals.within(inner)
        self.prove_if_settled()

    def replace(self, part: Part, duals: Duals, inner: Part) -> None:
        """Narrow from an earlier part and its duals."""
        self.part = part
        self.duals = duals
        self.narrow(inner)

    def prove_if_settled(self) -> None:
        """End the run with a proof if the part has no choice left in it."""
        if not self.has_choices(self.part):
            self.run.offer(self.part.taken, "reductions")
            if not self.has_choices(self.part):
                self.goal.prove()

    def _solve_small_components(self, work: int) -> Ids:
        """Solve as many small components as the work allows, and return their optimal sets."""
        run = self.run
        until = run.work + work
        taken = [NO_IDS]
        failures = 0
        for piece in components(self.part.problem, PARAMS.small_component):
            if run.work > until or failures == PARAMS.most_failures or run.should_stop():
                break
            side = run.side_run(Cheapest(piece.problem), PARAMS.small_component_work)
            side.offer(greedy(piece.problem), "greedy")
            duals = replace(Duals.none(piece.problem), by_element=first_duals(piece.problem))
            tree = Tree(side, Part.whole(piece.problem), duals, PROOF, "branch-and-bound")
            for _ in tree.slices():
                if side.should_stop():
                    break
            run.work += side.work + workload.SETUP
            if not tree.is_exhausted:
                failures += 1
            elif side.goal.best:
                taken.append(piece.lift(side.best_sets))
            else:
                self.goal.prove()
        return np.concatenate(taken)


def most_promising(part: Part, duals: Duals, candidates: int, best: Ids) -> tuple[Part, Duals]:
    """Cut out the sets with the lowest reduced costs, with those of the relaxation and of the best selection."""
    if part.problem.sets <= candidates:
        return part, duals
    promising = mask_of(best, part.problem.sets) | (duals.usage > PARAMS.in_use)
    promising[np.argsort(duals.reduced_cost, kind="stable")[:candidates]] = True
    inner = cut(part.problem, promising)
    return part.narrow(inner), duals.within(inner)
