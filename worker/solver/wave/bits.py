"""The same search over bits, for questions in which taking a set rules out many others, as in an exact cover.

No node solves a relaxation. The root's duals say what each set adds to the bound at least, and the search keeps
to a ceiling on that sum, which it raises by steps. See Garfinkel and Nemhauser (1969).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import EPSILON, Floats, Ids, Longs, helper, kernel, new_record, signed
from worker.solver.model import units
from worker.solver.model.part import Part, only_sets
from worker.solver.model.problem import Problem, cost_of, elements_of
from worker.solver.relaxation.duals import Duals
from worker.solver.run import workload
from worker.solver.run.run import Run

GO_ON, FOUND, EXHAUSTED, LISTS_FULL = range(4)


class BitParams(NamedTuple):
    first_gap: float = 0.002  # Of the bound. Crew pairings have their optimum about this near.
    widening: float = 1.25  # The tree grows exponentially with the gap, so the last step must not overshoot by much.
    most_words: int = 1 << 22  # For the bits of all sets: 32 MB.
    lists: int = 16  # Places for this many copies of all sets. Where lists shrink more slowly, this search is no use...
    spare_places: int = 100_000  # ...except on a small problem.
    sum_margin: float = 1e-12  # Of the limit: more than rounding can add to a sum of reduced costs.


PARAMS = BitParams()


class BitCounters:
    depth: int
    work: int  # In this slice.
    is_new_node: bool


class BitWave(NamedTuple):
    bits: Longs  # A row of words for each set.
    reduced_cost: Floats  # None is negative, and they rise from set to set.
    lists: Ids  # The open sets of each depth, one list after another.
    list_start: Longs  # This and the next four are by depth.
    cursor: Longs  # The place in `lists` of the set that is taken.
    observed: Longs  # The element whose sets are tried.
    estimate: Floats  # The sum of the reduced costs that are taken.
    spent: Floats
    given: Floats  # This and the next three are by element.
    options: Longs
    least_share: Floats  # Of an open set's reduced cost.
    failures: Floats  # How often it was left without enough sets. Those that fail often are observed first.
    full: Longs  # The bits of the elements that the last set has filled.
    counters: BitCounters


def suits_bits(problem: Problem) -> bool:
    """Whether the problem has limits, only unit amounts and required elements, and is small enough."""
    is_small_enough = problem.sets * (problem.elements // 64 + 1) <= PARAMS.most_words
    return problem.limited and is_small_enough and not (len(problem.set_amounts) or problem.optional.any())


class BitTree:
    """The search over bits on one part. `duals` must be those of the part itself, with their bound."""

    def __init__(self, run: Run, part: Part, duals: Duals, phase: str) -> None:
        order = np.lexsort((run.random.random(part.problem.sets), -duals.usage, duals.reduced_cost.clip(0)))
        ranked = only_sets(part.problem, order.astype(np.uint32))
        self.run = run
        self.part = part.narrow(ranked)
        self.phase = phase
        self._root_bound = duals.bound
        self.is_exhausted = False  # Then the part holds no better selection.
        self.work = 0
        self._spent = cost_of(run.problem, part.taken) * (1 - 2 * EPSILON)
        self.bound = self._spent + duals.bound  # No better selection in the part costs less.
        self._wave = _new_wave(ranked.problem, duals.reduced_cost[ranked.set_ids].clip(0))
        run.work += 2 * workload.of_sweep(part.problem)

    def slices(self) -> Iterator[None]:
        """Offer the part's better selections, and yield after each of them and after each slice of work."""
        run = self.run
        wave = self._wave
        problem = self.part.problem
        gap = PARAMS.first_gap * max(self._root_bound, problem.positive_cost.min(initial=np.inf))
        ceiling = self._ceiling(gap)
        while True:
            limit = run.goal.limit - self._spent
            slack = (min(limit, ceiling) - self._root_bound) + PARAMS.sum_margin * abs(limit)
            outcome = _explore(problem, wave, slack, limit, workload.SLICE)
            self.work += int(wave.counters.work) + workload.KERNEL_CALL
            run.work += int(wave.counters.work) + workload.KERNEL_CALL
            if outcome == FOUND:
                run.offer(self.part.lift(wave.lists[wave.cursor[: wave.counters.depth]]), self.phase)
            self.is_exhausted = outcome == EXHAUSTED and ceiling >= limit
            if self.is_exhausted or outcome == LISTS_FULL:
                return
            if outcome == EXHAUSTED:
                self.bound = self._spent + ceiling + run.goal.unit / 2
                gap = (ceiling - self._root_bound) * PARAMS.widening + run.goal.unit / 2
                ceiling = self._ceiling(gap)
                wave.counters.is_new_node = True
            yield

    def _ceiling(self, gap: float) -> float:
        return units.round_up(self._root_bound + gap, self.run.goal.unit) + units.SLACK * self.run.goal.unit


def _new_wave(problem: Problem, reduced_cost: Floats) -> BitWave:
    deepest = int(min(problem.sets, problem.least.sum())) + 2
    lists = np.empty(PARAMS.lists * problem.sets + PARAMS.spare_places, np.uint32)
    lists[: problem.sets] = np.arange(problem.sets)
    list_start = np.zeros(deepest + 1, np.int64)
    list_start[1] = problem.sets
    bits = np.zeros((problem.sets, problem.elements // 64 + 1), np.int64)
    _set_bits(problem, bits)
    return BitWave(
        bits,
        reduced_cost,
        lists,
        list_start,
        cursor=np.zeros(deepest, np.int64),
        observed=np.zeros(deepest, np.int64),
        estimate=np.zeros(deepest),
        spent=np.zeros(deepest),
        given=np.zeros(problem.elements),
        options=np.zeros(problem.elements, np.int64),
        least_share=np.zeros(problem.elements),
        failures=np.ones(problem.elements),
        full=np.zeros(bits.shape[1], np.int64),
        counters=new_record(BitCounters, is_new_node=True),
    )


@kernel
def _set_bits(problem: Problem, bits: Longs) -> None:
    for s in range(len(bits)):
        for e in elements_of(problem, s):
            bits[s, e >> 6] |= 1 << (e & 63)


@kernel
def _explore(problem: Problem, wave: BitWave, slack: float, limit: float, work: int) -> int:
    """Search the selections whose reduced costs add up to `slack` at most, until an answer or for this much work."""
    counters = wave.counters
    counters.work = 0
    while counters.work < work:
        depth = counters.depth
        if counters.is_new_node:
            counters.is_new_node = False
            if not _observe(problem, wave, slack) and wave.spent[depth] * (1 - depth * EPSILON) <= limit:
                return FOUND
        if _next_set(wave, slack):
            if 2 * wave.list_start[depth + 1] - wave.list_start[depth] > len(wave.lists):
                return LISTS_FULL
            _collapse(problem, wave, slack)
        elif depth == 0:
            return EXHAUSTED
        else:
            counters.depth -= 1
            for e in elements_of(problem, wave.lists[wave.cursor[depth - 1]]):
                wave.given[e] -= 1
    return GO_ON


@helper
def _observe(problem: Problem, wave: BitWave, slack: float) -> bool:
    """Pick the element with the fewest options, or none at a dead end. False if no element lacks anything."""
    depth = wave.counters.depth
    left = slack - wave.estimate[wave.counters.depth]
    for e in range(len(wave.given)):
        wave.options[e] = 0
    for place in range(wave.list_start[depth + 1] - 1, wave.list_start[depth] - 1, -1):
        members = elements_of(problem, wave.lists[place])
        if wave.reduced_cost[wave.lists[place]] <= left:
            share = wave.reduced_cost[wave.lists[place]] / len(members)
            for e in members:
                if wave.options[e]:
                    wave.least_share[e] = min(share, wave.least_share[e])
                else:
                    wave.least_share[e] = share
                wave.options[e] += 1
            wave.counters.work += 2 * len(members) + 5
    wave.counters.work += 2 * len(wave.given) + 30

    scarcest = -1
    fewest = np.inf
    wave.cursor[depth] = wave.list_start[depth] - 1
    wave.observed[depth] = -1
    for e in range(len(wave.given)):
        lacks = problem.least[e] - wave.given[e]
        if lacks > wave.options[e]:
            wave.failures[e] += 1
            return True
        if lacks > 0:
            left -= lacks * wave.least_share[e]
            freedom = (wave.options[e] - lacks) / wave.failures[e]
            if freedom < fewest:
                scarcest = e
                fewest = freedom
    if left >= 0:
        wave.observed[depth] = scarcest
    return scarcest >= 0


@helper
def _holds(wave: BitWave, s: int, e: int) -> bool:
    return bool(wave.bits[s, e >> 6] >> (e & 63) & 1)


@helper
def _next_set(wave: BitWave, slack: float) -> bool:
    """Move the cursor to the next set of the observed element, if there is one."""
    depth = wave.counters.depth
    if wave.observed[depth] < 0:
        return False
    for place in range(wave.cursor[depth] + 1, wave.list_start[depth + 1]):
        wave.counters.work += 2
        if wave.estimate[depth] + wave.reduced_cost[wave.lists[place]] > slack:
            break
        if _holds(wave, wave.lists[place], wave.observed[depth]):
            wave.cursor[depth] = place
            return True
    return False


@helper
def _collapse(problem: Problem, wave: BitWave, slack: float) -> None:
    """Take the set at the cursor, and list the sets that still fit and have not been tried in its place."""
    depth = wave.counters.depth
    s = wave.lists[wave.cursor[depth]]
    observed = wave.observed[depth]
    wave.estimate[depth + 1] = wave.estimate[depth] + wave.reduced_cost[s]
    wave.spent[depth + 1] = wave.spent[depth] + problem.cost[s]
    for word in range(len(wave.full)):
        wave.full[word] = 0
    for e in elements_of(problem, s):
        wave.given[e] += 1
        if wave.given[e] >= problem.most[e]:
            wave.full[e >> 6] |= 1 << (e & 63)

    left = slack - wave.estimate[depth + 1]
    end = wave.list_start[depth + 1]
    for place in range(wave.list_start[depth], wave.list_start[depth + 1]):
        t = wave.lists[place]
        if wave.reduced_cost[t] > left:
            break
        overlap = 0
        for word in range(len(wave.full)):
            overlap |= wave.bits[t, word] & wave.full[word]
        if not overlap and (place > wave.cursor[depth] or not _holds(wave, signed(t), observed)):
            wave.lists[end] = t
            end += 1
        wave.counters.work += 3 + len(wave.full)
    wave.list_start[depth + 2] = end
    wave.counters.depth = depth + 1
    wave.counters.is_new_node = True
