"""One episode of the local search on a part of the space, which offers what it finds to a run."""

import math

from worker.solver.auto.space import Space
from worker.solver.auto.strategies.fresh_starts import FreshStarts
from worker.solver.compiled.jit import Ids
from worker.solver.compiled.rng import new_rng
from worker.solver.local_search.episode import Episode, EpisodeParams
from worker.solver.local_search.ledger import new_ledger
from worker.solver.run import workload
from worker.solver.run.run import Run

WIDEST_CORE = 100  # Sets for each element. More only slow the search down.
MERGING_SHARE = 0.1  # Of a slice, at most, goes to merging. More often would save little that is lost otherwise.


class Trial:
    def __init__(self, space: Space, params: EpisodeParams, origin: Ids | FreshStarts) -> None:
        self.space, self.params, self.is_fresh = space, params, isinstance(origin, FreshStarts)
        self.part, duals = space.core(params.core or WIDEST_CORE)
        goal, problem, random = space.goal, self.part.problem, space.run.random
        if isinstance(origin, FreshStarts):
            start = origin.make(self.part, duals if params.dual_weight else None)
        else:
            start = space.complete(self.part, self.part.project(origin))

        spare, budget = space.spare(self.part), math.inf
        if goal.budget < math.inf:
            spare, budget = float(problem.weight[problem.optional].sum()), space.limit(self.part)
        ledger = new_ledger(problem, new_rng(random), spare=spare, unit=goal.unit, budget=budget)
        self.episode = Episode(problem, ledger, start, duals.by_element, params)
        self.work = self.improved_at = 0
        space.run.work += workload.of_sweep(problem)

    def is_promising(self, patience: float) -> bool:
        """Until `patience` work, or as much as its best took, has brought nothing."""
        return not self.episode.spent and self.work - self.improved_at < max(patience, self.improved_at)

    def step(self, run: Run, most_work: float = math.inf) -> None:
        space, ledger, phase = self.space, self.episode.ledger, self.episode.phase
        overhead = self.part.problem.sets
        if space.merges:
            overhead += 3 * workload.of_judging(run.problem, len(run.best_sets))
        saves, improvements = ledger.counters.saves, run.improvements
        work = self.episode.advance(int(min(most_work, max(workload.SLICE, overhead / MERGING_SHARE))))
        self.work += work
        run.work += work + workload.CALL

        has_saved = ledger.counters.saves > saves
        if has_saved:
            space.offer(self.part.lift(ledger.best()), phase, run)
        if space.merges:
            space.offer(self.part.lift(ledger.current()), phase, run)
        if has_saved or run.improvements > improvements:
            self.improved_at = self.work
