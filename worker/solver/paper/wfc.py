"""Wave Function Collapse Set Covering (Algorithms 4 to 8).

Observe the set with the worst score, remove it, and collapse any set that is the last to hold an element.
The score is `cost * conflicts^c / entropy^exp`. Sets are ranked by its c-th root, which is `conflicts`
times a factor that changes only when a set collapses.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Bytes, Flag, Floats, Ids, Ints, Mask, helper, is_raised, kernel, signed, unsigned
from worker.solver.construct.greedy import greedy
from worker.solver.construct.ranking import TIE_BITS, Ranking, best, new_ranking, note_rise, padded
from worker.solver.model.problem import Problem, elements_of, ids, sets_of

LOT_BITS = TIE_BITS // 2  # Half of a tie-break is the entropy, and half a lot.
LARGEST_RANKED_ENTROPY = (1 << (TIE_BITS - LOT_BITS)) - 1
LARGEST_LOG = 300.0  # Keeps every factor finite and above zero, whatever the exponents and costs.
# In a problem this dense, a removal changes so many scores that adding up whole rows beats following lists.
LEAST_DENSITY = 1 / 25
MOST_CELLS = 1 << 22  # Only while those rows stay in the cache.
MOST_ROWS = 254  # That are added up in a byte, two at a time.


class Superposition(NamedTuple):
    ranking: Ranking  # Its `counted` holds each set's conflicts.
    entropy: Ints  # 0 once the set is removed.
    holder_count: Ints  # The size of the paper's contains(x); 0 once the element is covered.
    last_holder: Ids  # The XOR of those sets: the set itself when there is one.
    cost_factor: Floats
    entropy_factor: Floats
    lot: Ints  # Breaks the last ties, highest first.
    chosen: Mask
    matrix: Bytes  # A row of 0 and 1 for each element, or no rows if the problem is sparse.
    overlap: Bytes  # Zero between uses.


class Wfc:
    """Runs passes over one problem. What all passes share is computed once."""

    def __init__(self, problem: Problem, conflict_exponent: float) -> None:
        self.problem = problem
        self.conflict_exponent = conflict_exponent
        self.sizes = problem.sizes
        self.degrees = problem.degrees
        cost = problem.positive_cost
        self.cost_factor = np.empty(problem.sets)
        _powers(cost / cost.max(initial=0.0), 1 / conflict_exponent, self.cost_factor)
        self.entropies = np.arange(self.sizes.max(initial=0) + 1.0)
        dense = problem.sets * problem.elements <= min(MOST_CELLS, problem.entries / LEAST_DENSITY)
        rows = problem.elements if dense else 0
        self.matrix = np.zeros((rows, padded(problem.sets)), np.uint8)
        self.conflicts = np.zeros(problem.sets)
        self.all_holders = np.zeros(problem.elements, np.uint32)
        _index(problem, self.conflicts, self.matrix, self.all_holders)

    def new_wave(self, entropy_exponent: float, random: np.random.Generator | None) -> Superposition:
        """Set up one pass. Without `random`, the last ties go to the first set."""
        sets = self.problem.sets
        entropy_factor = np.zeros(len(self.entropies))
        _powers(self.entropies[1:], -entropy_exponent / self.conflict_exponent, entropy_factor[1:])
        if random is None:
            lot = np.zeros(sets, np.int32)
        else:
            lot = random.integers(1 << LOT_BITS, size=sets, dtype=np.int32)
        return Superposition(
            new_ranking(self.conflicts, self.cost_factor),
            entropy=self.sizes.copy(),
            holder_count=self.degrees.copy(),
            last_holder=self.all_holders.copy(),
            cost_factor=self.cost_factor,
            entropy_factor=entropy_factor,
            lot=lot,
            chosen=np.zeros(sets, np.bool_),
            matrix=self.matrix,
            overlap=np.zeros(self.matrix.shape[1], np.uint8),
        )

    def cover(self, entropy_exponent: float, random: np.random.Generator | None, stop: Flag) -> Ids:
        """Run one pass. After a stop, greedy finishes the cover."""
        wave = self.new_wave(entropy_exponent, random)
        finished = _run(self.problem, wave, stop)
        chosen = ids(wave.chosen)
        if finished:
            return chosen
        return greedy(self.problem, chosen)


@kernel
def _powers(values: Floats, exponent: float, powers: Floats) -> None:
    for i in range(len(values)):
        if values[i] == 1:
            logarithm = 0.0
        else:
            logarithm = exponent * np.log(values[i])
        if logarithm:
            powers[i] = np.exp(min(LARGEST_LOG, max(-LARGEST_LOG, logarithm)))
        else:
            powers[i] = 1.0


@kernel
def _index(problem: Problem, conflicts: Floats, matrix: Bytes, all_holders: Ids) -> None:
    for e in range(len(all_holders)):
        others = len(sets_of(problem, e)) - 1
        for s in sets_of(problem, e):
            conflicts[s] += others
            all_holders[e] ^= s
            if len(matrix):
                matrix[e, s] = 1


@helper
def _rescore(wave: Superposition, s: int) -> None:
    entropy = wave.entropy[s]
    wave.ranking.factor[s] = wave.cost_factor[s] * wave.entropy_factor[entropy]
    wave.ranking.tie[s] = max(0, LARGEST_RANKED_ENTROPY - entropy) << LOT_BITS | wave.lot[s]


@helper
def _cover(problem: Problem, wave: Superposition, e: int) -> None:
    """Mark an element as covered, and lower the entropy and the conflicts of its sets."""
    for t in sets_of(problem, e):
        if wave.entropy[t]:
            wave.ranking.counted[t] -= wave.holder_count[e] - 1
            wave.entropy[t] -= 1
            _rescore(wave, t)
            note_rise(wave.ranking, t)
    wave.holder_count[e] = 0


@helper
def collapse(problem: Problem, wave: Superposition, s: int) -> None:
    """Put a set in the answer. Sets left with no entropy score zero, which removes them."""
    wave.chosen[s] = True
    for e in elements_of(problem, s):
        if wave.holder_count[e]:
            _cover(problem, wave, e)


@helper
def _collapse_if_last(problem: Problem, wave: Superposition, e: int) -> None:
    if wave.holder_count[e] == 1:
        collapse(problem, wave, wave.last_holder[e])


@helper
def begin(problem: Problem, wave: Superposition) -> None:
    """Score all sets, and collapse those that are alone with an element."""
    for s in range(len(wave.entropy)):
        _rescore(wave, s)
    for e in range(len(wave.holder_count)):
        _collapse_if_last(problem, wave, e)


@helper
def observe(wave: Superposition) -> int:
    """Pick the set with the worst score, or -1 if none is left."""
    return best(wave.ranking)


@helper
def _subtract_overlap(wave: Superposition) -> None:
    for t in range(len(wave.overlap)):
        wave.ranking.counted[t] -= wave.overlap[t]
        wave.overlap[t] = 0


@helper
def _lower_conflicts_by_rows(problem: Problem, wave: Superposition, s: int) -> None:
    """Lower the conflicts by adding up rows of the matrix: two at a time, which halves the traffic on `overlap`."""
    waiting = -1
    added = 0
    for e in elements_of(problem, s):
        if wave.holder_count[e] and waiting < 0:
            waiting = signed(e)
        elif wave.holder_count[e]:
            for t in range(len(wave.overlap)):
                wave.overlap[t] += wave.matrix[e, t] + wave.matrix[unsigned(waiting), t]
            waiting = -1
            added += 2
            if added % MOST_ROWS == 0:
                _subtract_overlap(wave)
    if waiting >= 0:
        for t in range(len(wave.overlap)):
            wave.overlap[t] += wave.matrix[unsigned(waiting), t]
    _subtract_overlap(wave)


@helper
def _lower_conflicts_by_list(problem: Problem, wave: Superposition, e: int) -> None:
    for t in sets_of(problem, e):
        wave.ranking.counted[t] -= 1


@helper
def propagate(problem: Problem, wave: Superposition, s: int) -> None:
    """Remove a set, and collapse those that it leaves alone with an element."""
    wave.ranking.factor[s] = 0
    wave.entropy[s] = 0
    if len(wave.matrix):
        _lower_conflicts_by_rows(problem, wave, s)
    for e in elements_of(problem, s):
        if wave.holder_count[e]:
            wave.holder_count[e] -= 1
            wave.last_holder[e] ^= s
            if not len(wave.matrix):
                _lower_conflicts_by_list(problem, wave, e)
    for e in elements_of(problem, s):
        _collapse_if_last(problem, wave, e)


@kernel
def _run(problem: Problem, wave: Superposition, stop: Flag) -> bool:
    begin(problem, wave)
    while not is_raised(stop):
        s = observe(wave)
        if s < 0:
            return True
        propagate(problem, wave, s)
    return False
