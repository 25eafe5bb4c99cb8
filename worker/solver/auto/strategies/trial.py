"""One episode of the local search on a part of the space, which offers what it finds to a run."""

import math

from worker.solver.auto.space import Space
from worker.solver.auto.strategies.fresh_starts import FreshStarts
from worker.solver.compiled.jit import Ids
from worker.solver.compiled.rng import new_rng
from worker.solver.local_search.episode import Episode, EpisodeParams
from worker.solver.local_search.search_state import SearchState, new_search_state
from worker.solver.model.part import Part
from worker.solver.run import workload
from worker.solver.run.run import Run

WIDEST_CORE = 100  # Sets for each element. More only slow the search down.
MERGING_SHARE = 0.1  # Of a slice, at most, goes to merging. More often would save little that is lost otherwise.


def search_state_for(space: Space, part: Part) -> SearchState:
    """Set up a local search of this part for the space's goal."""
    problem = part.problem
    spare = space.spare(part)
    budget = math.inf
    if space.goal.budget < math.inf:
        spare = float(problem.weight[problem.optional].sum())
        budget = space.limit(part)
    return new_search_state(problem, new_rng(space.run.random), spare=spare, unit=space.goal.unit, budget=budget)


class Trial:
    """An episode on a core of the space, from given sets or from a fresh start."""

    def __init__(self, space: Space, params: EpisodeParams, origin: Ids | FreshStarts) -> None:
        self.space = space
        self.params = params
        self.is_fresh = isinstance(origin, FreshStarts)
        self.part, duals = space.core(params.core or WIDEST_CORE)
        problem = self.part.problem
        if isinstance(origin, FreshStarts):
            steering = duals if params.dual_weight else None
            start = origin.make(self.part, steering)
        else:
            start = space.complete(self.part, self.part.project(origin))

        search = search_state_for(space, self.part)
        self.episode = Episode(problem, search, start, duals.by_element, params)
        self.work = 0
        self.improved_at = 0
        space.run.work += workload.of_sweep(problem)

    def is_promising(self, patience: float) -> bool:
        """Whether to go on: until `patience` work, or as much as its best took, has brought nothing."""
        return not self.episode.is_finished and self.work - self.improved_at < max(patience, self.improved_at)

    def step(self, run: Run, most_work: float = math.inf) -> None:
        """Search for one slice, and offer what was found to the run."""
        space = self.space
        search = self.episode.search
        phase = self.episode.phase
        overhead = self.part.problem.sets
        if space.merges:
            overhead += 3 * workload.of_judging(run.problem, len(run.best_sets))  # To merge, and to judge the result.
        saves = search.counters.saves
        improvements = run.improvements
        work = self.episode.advance(int(min(most_work, max(workload.SLICE, overhead / MERGING_SHARE))))
        self.work += work
        run.work += work + workload.CALL

        has_saved = search.counters.saves > saves
        if has_saved:
            space.offer(self.part.lift(search.best()), phase, run)
        if space.merges:
            space.offer(self.part.lift(search.current()), phase, run)
        if has_saved or run.improvements > improvements:
            self.improved_at = self.work
