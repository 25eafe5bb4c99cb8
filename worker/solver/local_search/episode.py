"""One local search with one choice of parameters, from its start for as long as it is given work."""

from typing import Any, NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids
from worker.solver.local_search.general import general_search
from worker.solver.local_search.penalties import Penalties, new_penalties
from worker.solver.local_search.row_weighting import row_weighting
from worker.solver.local_search.scores import LARGEST_SCORE, Scores, new_scores
from worker.solver.local_search.search_state import SearchState
from worker.solver.local_search.swap import new_scratch, swap_search
from worker.solver.model.problem import Problem
from worker.solver.model.sums import mean_amount

FINENESS = 8  # Unequal weights become whole numbers with this mean. With less, rounding would hide the light ones.


class EpisodeParams(NamedTuple):
    candidates: int  # Entering sets that the swap search scores in full; 0 is row weighting.
    base_weight: float  # Weights grow by 1, so a higher start makes the search keep closer to the true goal.
    dual_weight: float = 0  # The mean weight that Lagrangian duals add.
    core: int = 0  # Promising sets for each element; 0 searches them all.

    @property
    def method(self) -> str:
        return "swap" if self.candidates else "row-weighting"


class Episode:
    def __init__(self, problem: Problem, search: SearchState, start: Ids, dual: Floats, params: EpisodeParams) -> None:
        self.problem = problem
        self.search = search
        optional = problem.optional
        scale = mean_amount(problem)
        growth = np.ones(problem.elements)
        pull = np.abs(dual) * scale
        if optional.any() and problem.weight[optional].min() < problem.weight[optional].max():
            growth = FINENESS * np.where(optional, problem.weight / problem.weight[optional].mean(), 1)
        from_duals = np.rint(params.dual_weight * growth.mean() * pull / (pull.mean() or 1))
        weight = params.base_weight * growth + from_duals
        self.is_finished = False
        self._state: Scores | Penalties
        if problem.simple:
            self._state = new_scores(problem, search, start, weight, growth)
            self._scratch: Any = new_scratch(problem, params.candidates)
        else:
            self._state = new_penalties(problem, search, start, weight / scale, growth / scale)
            candidates = np.zeros(max(1, params.candidates), np.int64)
            self._scratch = (candidates, np.zeros(problem.sets), np.zeros(problem.sets + 1, np.int64))
        self.phase = params.method if problem.plain else "swap"

    @property
    def broken(self) -> int:
        """How many elements its selection gets wrong."""
        if isinstance(self._state, Scores):
            return int(self._state.uncovered.size[0])
        return int(self._state.broken.size[0])

    def advance(self, work: int) -> int:
        """Search for about this much work, and return the work done."""
        if isinstance(self._state, Penalties):
            candidates, relief, touched = self._scratch
            general_search(self.problem, self._state, candidates, relief, touched, work)
        else:
            if self.phase == "swap":
                swap_search(self.problem, self._state, self._scratch, work)
            else:
                row_weighting(self.problem, self._state, work)
            self.is_finished = bool(self._state.score.max() > LARGEST_SCORE)
        self.is_finished |= bool(self.search.counters.work < work)
        return int(self.search.counters.work)
