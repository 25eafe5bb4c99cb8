"""Wave Function Collapse Set Covering (Algorithms 4 to 8).

Observe the set with the worst score, remove it, and collapse any set that is the last to hold an element.
The score is `cost * conflicts^c / entropy^exp`. Sets are ranked by its c-th root, which is `conflicts`
times a factor that changes only when a set collapses.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, Ids, Ints, Mask, helper, is_raised, kernel, view
from worker.solver.construct.greedy import greedy
from worker.solver.construct.ranking import TIE_BITS, Ranking, best, new_ranking, note_rise
from worker.solver.model.problem import Problem, elements_of, ids
from worker.solver.model.sums import sum_by_set

LOT_BITS = TIE_BITS // 2
LARGEST_RANKED_ENTROPY = (1 << (TIE_BITS - LOT_BITS)) - 1
LARGEST_LOG = 300.0  # Keeps every factor finite and above zero, whatever the exponents and costs.


class Wave(NamedTuple):
    ranking: Ranking  # Its `counted` holds each set's conflicts.
    entropy: Ints
    holders: Ids  # The paper's contains(x): each element's active sets come first in its stretch.
    holder_count: Ints  # 0 once the element is covered.
    cost_factor: Floats
    entropy_factor: Floats
    lot: Ints  # Breaks the last ties, highest first.
    chosen: Mask


class Wfc:
    """Runs passes over one problem. What all passes share is computed once."""

    def __init__(self, problem: Problem, conflict_exponent: float) -> None:
        self.problem = problem
        self.conflict_exponent = conflict_exponent
        self.sizes, self.degrees = problem.sizes, problem.degrees
        self.conflicts = sum_by_set(problem, self.degrees.astype(np.float64) - 1)
        self.cost_factor = self._root(np.log(problem.positive_cost / problem.positive_cost.max(initial=0.0)))
        self.log_entropy = np.log(np.arange(self.sizes.max(initial=0) + 1).clip(1))

    def _root(self, logarithm: Floats) -> Floats:
        return np.exp((logarithm / self.conflict_exponent).clip(-LARGEST_LOG, LARGEST_LOG))

    @property
    def work(self) -> int:
        """An estimate of the work in one pass."""
        return int(self.conflicts.sum()) // 2 + 300 * self.problem.sets + 50_000

    def new_wave(self, entropy_exponent: float, random: np.random.Generator | None) -> Wave:
        """Without `random`, the last ties go to the first set."""
        sets = self.problem.sets
        entropy_factor = self._root(-entropy_exponent * self.log_entropy)
        entropy_factor[0] = 0
        lot = np.zeros(sets, np.int32) if random is None else random.integers(1 << LOT_BITS, size=sets, dtype=np.int32)
        ranking = new_ranking(self.conflicts, self.cost_factor)
        holders, chosen = self.problem.element_sets.copy(), np.zeros(sets, np.bool_)
        return Wave(
            ranking, self.sizes.copy(), holders, self.degrees.copy(), self.cost_factor, entropy_factor, lot, chosen
        )

    def cover(self, entropy_exponent: float, random: np.random.Generator | None, stop: Flag) -> Ids:
        wave = self.new_wave(entropy_exponent, random)
        finished = _run(self.problem, wave, stop)
        chosen = ids(wave.chosen)
        return chosen if finished else greedy(self.problem, chosen)


@view
def _contains(problem: Problem, wave: Wave, e: int) -> Ids:
    first = problem.element_start[e]
    return wave.holders[first : first + wave.holder_count[e]]


@helper
def _rescore(wave: Wave, s: int) -> None:
    entropy = wave.entropy[s]
    wave.ranking.factor[s] = wave.cost_factor[s] * wave.entropy_factor[entropy]
    wave.ranking.tie[s] = max(0, LARGEST_RANKED_ENTROPY - entropy) << LOT_BITS | wave.lot[s]


@helper
def collapse(problem: Problem, wave: Wave, s: int) -> None:
    """Put a set in the answer. Sets left with no entropy score zero, which removes them."""
    wave.chosen[s] = True
    for e in elements_of(problem, s):
        holders = _contains(problem, wave, e)
        wave.holder_count[e] = 0
        for t in holders:
            wave.ranking.counted[t] -= len(holders) - 1
            wave.entropy[t] -= 1
            _rescore(wave, t)
            note_rise(wave.ranking, t)


@helper
def _collapse_if_last(problem: Problem, wave: Wave, e: int) -> None:
    if wave.holder_count[e] == 1:
        collapse(problem, wave, wave.holders[problem.element_start[e]])


@helper
def begin(problem: Problem, wave: Wave) -> None:
    for s in range(len(wave.entropy)):
        _rescore(wave, s)
    for e in range(len(wave.holder_count)):
        _collapse_if_last(problem, wave, e)


@helper
def observe(wave: Wave) -> int:
    return best(wave.ranking)


@helper
def propagate(problem: Problem, wave: Wave, s: int) -> None:
    """Remove a set, and collapse those that it leaves alone with an element."""
    conflicts = wave.ranking.counted
    wave.ranking.factor[s] = 0
    for e in elements_of(problem, s):
        holders = _contains(problem, wave, e)
        if len(holders):
            place = 0
            for i in range(len(holders)):
                conflicts[holders[i]] -= 1
                place = i if holders[i] == s else place
            holders[place] = holders[len(holders) - 1]
            wave.holder_count[e] -= 1
    for e in elements_of(problem, s):
        _collapse_if_last(problem, wave, e)


@kernel
def _run(problem: Problem, wave: Wave, stop: Flag) -> bool:
    begin(problem, wave)
    while not is_raised(stop):
        s = observe(wave)
        if s < 0:
            return True
        propagate(problem, wave, s)
    return False
