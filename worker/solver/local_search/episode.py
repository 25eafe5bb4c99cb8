"""One local search with one choice of parameters, from its start for as long as it is given work."""

from typing import Any, NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids
from worker.solver.local_search.general import general_search
from worker.solver.local_search.search_state import SearchState
from worker.solver.local_search.penalties import Penalties, new_penalties
from worker.solver.local_search.row_weighting import row_weighting
from worker.solver.local_search.scores import LARGEST_SCORE, Scores, new_scores
from worker.solver.local_search.swap import new_scratch, swap_search
from worker.solver.model.problem import Problem
from worker.solver.model.sums import mean_amount

FINENESS = 8  # Unequal weights become whole numbers with this mean. With less, rounding would hide the light ones.


class EpisodeParams(NamedTuple):
    candidates: int  # Entering sets that the swap search scores in full; 0 is row weighting.
    base_weight: float  # Weights grow by 1, so a higher start makes the search keep closer to the true goal.
    dual_weight: float = 0  # The mean weight that Lagrangian duals add.
    core: int = 0  # Promising sets for each element; 0 searches them all.


class Episode:
    def __init__(self, problem: Problem, search: SearchState, start: Ids, dual: Floats, params: EpisodeParams) -> None:
        self.problem, self.search = problem, search
        optional, scale = problem.optional, mean_amount(problem)
        growth, pull = np.ones(problem.elements), np.abs(dual) * scale
        if optional.any() and problem.weight[optional].min() < problem.weight[optional].max():
            growth = FINENESS * np.where(optional, problem.weight / problem.weight[optional].mean(), 1)
        weight = params.base_weight * growth + np.rint(params.dual_weight * growth.mean() * pull / (pull.mean() or 1))
        self.spent = False  # Whether it cannot go on.
        self._state: Scores | Penalties
        if problem.simple:
            self._state = new_scores(problem, search, start, weight, growth)
            self._scratch: Any = new_scratch(problem, params.candidates)
        else:
            self._state = new_penalties(problem, search, start, weight / scale, growth / scale)
            candidates = np.zeros(max(1, params.candidates), np.int64)
            self._scratch = (candidates, np.zeros(problem.sets), np.zeros(problem.sets + 1, np.int64))
        self.phase = "row-weighting" if problem.plain and not params.candidates else "swap"

    @property
    def broken(self) -> int:
        """How many elements its selection gets wrong."""
        return int((self._state.uncovered if isinstance(self._state, Scores) else self._state.broken).size[0])

    def advance(self, work: int) -> int:
        """Returns the work done."""
        if isinstance(self._state, Penalties):
            candidates, change, order = self._scratch
            general_search(self.problem, self._state, candidates, change, order, work)
        else:
            if self.phase == "swap":
                swap_search(self.problem, self._state, self._scratch, work)
            else:
                row_weighting(self.problem, self._state, work)
            self.spent = bool(self._state.score.max() > LARGEST_SCORE)
        self.spent |= bool(self.search.counters.work < work)
        return int(self.search.counters.work)
