"""Alternatives and curves of a small question, by one search after another."""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Longs
from worker.solver.questions.question import Answer, Claim
from worker.solver.run import workload
from worker.solver.small.answering import FULLEST, Found, SmallSolver
from worker.solver.small.state import COST, LOSS

CALL_WORK = workload.CALL // 3  # For the Python around one search.
SAME = 2e-14  # Sums that differ by less than this share are equal: the search has told them apart by less.


class Branch(NamedTuple):
    """The answers whose counts lie within a range, with the best of them. Branches sort as that does."""

    rank: tuple[float, float]
    serial: int
    fewest: Longs
    most: Longs
    counts: Longs  # Of the best, with the sets that only `fewest` asks for.
    found: Found


def solve_alternatives(solver: SmallSolver, count: int) -> Answer:
    answer = solver.solve()
    if answer.best is None:
        return answer
    unfinished = Answer(answer.best, listed=[Claim(answer.best.cover)])
    return (solver.is_exhausted and _alternatives(solver, count)) or unfinished


def solve_curve(solver: SmallSolver, count: int) -> Answer:
    if solver.question.need is None:
        solver.objectives = FULLEST
    else:
        solver.objectives = FULLEST[::-1].copy()
    last = solver.find_from_initial()
    if last is None:
        return solver.without_a_cover()
    unfinished = Answer(Claim(last.cover), listed=[Claim(last.cover)])
    return (solver.is_exhausted and _curve(solver, last, count)) or unfinished


def _alternatives(solver: SmallSolver, count: int) -> Answer | None:
    """The best few answers, by Lawler's method. None if the work runs out."""
    sets = solver.search.sets
    serials = itertools.count()
    waiting: list[Branch] = []
    listed: list[Found] = []
    ranges = [(sets["required"].copy(), sets["copies"].copy())]
    while len(listed) < count:
        for fewest, most in ranges:
            sets["copies"] = most
            found = _search_anew(solver, solver.objectives, fewest)
            if not solver.is_exhausted:
                return None
            if found:
                counts = np.maximum(sets["best"], fewest)
                heapq.heappush(waiting, Branch(_rank(solver, found), next(serials), fewest, most, counts, found))
        if not waiting:
            break
        best = heapq.heappop(waiting)
        if best.counts.sum() == best.found.cover.counts.sum():
            listed.append(best.found)
        ranges = list(_without_supersets(best))
    claims = [Claim(found.cover) for found in listed]
    return Answer(solver.claim(listed[0]), listed=claims, is_list_complete=True, stop_reason="optimal")


def _rank(solver: SmallSolver, found: Found) -> tuple[float, float]:
    """Losses that differ only by rounding are equal, so that the cost decides."""
    if solver.question.budget is None:
        return 0.0, found.values[COST]
    return float(f"{found.values[LOSS]:.13g}"), found.values[COST]


def _without_supersets(branch: Branch) -> Iterator[tuple[Longs, Longs]]:
    """Split a branch into ranges that hold all of its answers, but for its best and those that only add to that."""
    fewest = branch.fewest.copy()
    for s in np.flatnonzero(branch.counts > fewest).tolist():
        most = branch.most.copy()
        most[s] = branch.counts[s] - 1
        yield fewest.copy(), most
        fewest[s] = branch.counts[s]


def _curve(solver: SmallSolver, last: Found, count: int) -> Answer | None:
    """Points at evenly spread budgets up to the `last`, and then at the widest steps. None if the work runs out."""
    measures = solver.search.measures
    measures[LOSS]["allowed"] = np.inf
    points = {last.values[COST]: last}
    for budget in _budgets(solver, points, count):
        measures[COST]["allowed"] = budget
        found = _search_anew(solver, FULLEST)
        if not solver.is_exhausted:
            return None
        if found and solver.weight_covered(found) > 0 and not any(_is_same(found, p) for p in points.values()):
            points[found.values[COST]] = found

    in_order = [points[cost] for cost in sorted(points)]
    claims = [Claim(each.cover, solver.value(each, COST), solver.weight_covered(each)) for each in in_order]
    return Answer(claims[-1], listed=claims, stop_reason="optimal")


def _budgets(solver: SmallSolver, points: dict[float, Found], count: int) -> Iterator[float]:
    """For as long as the caller has too few `points`, and one may be left."""
    highest = max(points)
    lowest = solver.search.sets["cost"].min(initial=highest)
    for budget in np.linspace(lowest, highest, count)[:-1].tolist():
        yield budget * (1 + SAME)

    searched = set()
    while len(points) < count:
        steps = [(high - low, high) for low, high in itertools.pairwise([0.0, *sorted(points)])]
        widest = max((step for step in steps if step[1] > 0 and step[1] not in searched), default=None)
        if widest is None:
            return
        searched.add(widest[1])
        yield widest[1] * (1 - SAME)


def _is_same(one: Found, other: Found) -> bool:
    """Two points of one curve that cover as much are one."""
    return bool(np.isclose(one.values[LOSS], other.values[LOSS], rtol=SAME, atol=0))


def _search_anew(solver: SmallSolver, objectives: Longs, fewest: Longs | None = None) -> Found | None:
    status = solver.search.status
    status["has_best"] = False
    status["work"] += CALL_WORK
    return solver.find(objectives, fewest)
