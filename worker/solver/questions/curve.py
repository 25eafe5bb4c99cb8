"""The trade-off between cost and coverage: the fullest selection for each of some budgets, each from its neighbours.

A point gives way only to one that covers as much for no more, so its own cost is the budget of its next search.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from worker.solver.auto.pipeline import Plan
from worker.solver.auto.space import Space
from worker.solver.auto.team import solve_together
from worker.solver.compiled.jit import NO_IDS
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import trim
from worker.solver.model.copies import Cover
from worker.solver.model.part import Part
from worker.solver.model.problem import cost_of
from worker.solver.presolve.reductions import reduce
from worker.solver.questions.fullest import FullestCover, lower_the_cost
from worker.solver.questions.kind import BestCover, Kind
from worker.solver.questions.question import Answer, Claim
from worker.solver.relaxation.duals import Duals
from worker.solver.run.goals import Fullest, Selection
from worker.solver.run.run import Run


@dataclass(frozen=True)
class CurveParams:
    last_point_share: float = 0.12  # Of the horizon. More than any other point gets, as it is the job's result.
    round_share: float = 0.42  # Of the horizon, for one search at every budget: so there is one round down, and one up.
    relaxation_share: float = 0.15  # Of each search. Duals carry over from point to point, so they need little.
    same_cost: float = 1e-14  # Costs that differ by less than this share are equal: sums are rounded about as much.


PARAMS = CurveParams()


class Point(NamedTuple):
    selection: Selection
    cover: Cover
    is_proven: bool = False  # Nothing covers more at its cost, or as much for less.

    def is_as_good_as(self, other: "Point") -> bool:
        own = self.selection
        others = other.selection
        return own.uncovered <= others.uncovered and own.cost <= others.cost * (1 + PARAMS.same_cost)


class Curve(Kind):
    def __init__(self, best: BestCover, count: int, on_listed: Callable[[Cover], object]) -> None:
        self.best = best
        self.setup = best.setup
        self.count = count
        self._on_listed = on_listed
        self.problem = best.setup.part.problem
        self._weight = float(self.problem.weight[self.problem.optional].sum())
        self._points: list[Point] = []  # In rising cost. The list is replaced whole, as another thread reads it.
        self._changes = 0
        self._finished: set[float] = set()  # Budgets whose fullest selection is proven, or within `max_gap`.
        self._duals: Duals | None = None  # Of the budget before, which is a neighbour.

    @property
    def revision(self) -> object:
        return self.best.revision, self._changes

    @property
    def _ends_where_limits_do(self) -> bool:
        """Then the result has a bound on its cost only once nothing is left to prove."""
        return isinstance(self.best, FullestCover) and self.setup.question.budget is None

    def so_far(self, is_final: bool = False) -> Answer:
        answer = self.best.so_far()
        points = self._with_last(self._points)
        if not points:
            return answer
        last = points[-1]
        claim = self.best.claim(points[-1].selection)
        if self._ends_where_limits_do:
            is_cheapest = last.is_proven and claim.most_covered == self._claim(last).most_covered
            claim = claim._replace(lower_bound=self._claim(last).lower_bound if is_cheapest else None)
        return answer._replace(best=claim._replace(cover=last.cover), listed=list(map(self._claim, points)))

    def resume(self, earlier: Answer) -> None:
        self.best.resume(earlier)
        if self._ends_where_limits_do and earlier.best and earlier.best.lower_bound is not None:
            self.best.run.goal.prove()
        own = self._points
        self._points = []
        for claim in earlier.listed:
            self._add(Point(self.setup.selection_of(claim.cover), claim.cover, claim.lower_bound is not None))
        for point in own:
            self._add(point)

    def search(self) -> str:
        best = self.best
        run = self.best.run
        best.search_for_a_while(PARAMS.last_point_share)
        if not run.goal.best:
            return run.reason or "completed"
        best.finish()
        self._points = self._with_last(self._points)

        reason = self._trace(reduce(self.problem, best.plan.reduction_work, run.stop.flag))
        if reason == "optimal" and not run.goal.proven:
            return best.is_enough(run.goal) or "stalled"
        return reason

    def _trace(self, part: Part) -> str:
        """Place the points by greedy, and then improve them. Returns why that ended."""
        run = self.best.run
        spread = self._even_budgets()
        work = int(PARAMS.round_share * self.best.plan.horizon / (len(spread) + 1))
        plan = replace(self.best.plan, horizon=work, without=self.best.plan.without | {"reductions"})
        for budget in _coarse_to_fine(spread):
            if run.stop.reason:
                return run.stop.reason
            if len(self._points) < self.count:
                self._search(part, budget, replace(plan, horizon=0))
        return self._improve(part, plan)

    def _even_budgets(self) -> list[float]:
        """From the least that covers anything up to the last point's cost, which is left out."""
        last_cost = self._points[-1].selection.cost
        first = 0.0
        if not self._covers_something(self._weight):
            first = float(self.problem.cost.min(initial=last_cost))
        if first >= last_cost:
            return []
        return list(np.linspace(first, last_cost, self.count)[:-1].tolist())

    def _improve(self, part: Part, plan: Plan) -> str:
        """Search at each open budget, down the curve and up again by turns."""
        run = self.best.run
        is_falling = True
        while waiting := sorted(self._unfinished(), reverse=is_falling) + self._gaps():
            changes = self._changes
            for budget in waiting:
                if run.stop.reason or run.work >= run.ending.work:
                    return run.stop.reason or "iterations"
                self._search(part, budget, plan)
            if self._changes == changes and self.best.effort.stall:
                return "stalled"
            is_falling = not is_falling
        if all(point.is_proven for point in self._points):
            return "optimal"
        return "max_gap"

    def _unfinished(self) -> set[float]:
        return {point.selection.cost for point in self._points if not point.is_proven} - self._finished

    def _gaps(self) -> list[float]:
        """While the curve has too few points: budgets just below those that it has, at the widest steps first."""
        costs = [point.selection.cost for point in self._points]
        steps = sorted(pairwise([0.0, *costs]), key=lambda step: step[0] - step[1])
        below = (self._just_below(high) for _, high in steps if high > 0)
        return [budget for budget in below if budget not in self._finished][: self.count - len(costs)]

    def _just_below(self, cost: float) -> float:
        unit = self.best.run.goal.unit
        if unit:
            return cost - unit / 2
        return cost * (1 - 2 * PARAMS.same_cost)

    def _search(self, part: Part, budget: float, plan: Plan) -> None:
        """Look for the fullest selection within a budget. With a horizon of 0, only by greedy."""
        run = self.best.run
        goal = Fullest(part.problem, budget, spent=cost_of(self.problem, part.taken))
        side = run.side_run(goal, plan.horizon)
        self._start(side, part, budget)
        space = Space(side)
        space.prove_if_settled()
        if plan.horizon and not side.should_stop():
            space.relax(int(PARAMS.relaxation_share * plan.horizon), self._duals)
            self._duals = space.duals
            solve_together(side, replace(plan, duals=self._duals), self.best.effort.threads)
        is_proven = goal.proven and (not goal.best or lower_the_cost(side, plan.horizon).proven)

        whole = run.side_run(Fullest(self.problem, budget))
        if goal.best:
            found = whole.judge(part.lift(side.best_sets))
        else:
            found = None
        run.work += side.work + whole.work
        if found:
            found = self.setup.without_spare_copies(found, whole.goal)
            self._add(self._point(found, is_proven))
        if is_proven or (plan.horizon and not goal.proven and self._is_within_max_gap(goal)):
            self._finished.add(budget)

    def _start(self, side: Run, part: Part, budget: float) -> None:
        """From the points on both sides of the budget, and from nothing."""
        within = [point.selection.sets for point in self._points if point.selection.cost <= budget]
        beyond = [point.selection.sets for point in self._points if point.selection.cost > budget]
        problem = part.problem
        allowed = side.goal.budget
        for start in (*within[-1:], *beyond[:1], NO_IDS):
            if side.stop.reason and side.goal.best:
                return
            side.offer(greedy(problem, trim(problem, part.project(start), allowed), budget=allowed), "greedy")
        side.offer(NO_IDS, "greedy")  # Greedy's total may pass the budget by rounding.

    def _add(self, new: Point) -> None:
        """Add a point in place of those that it beats, or if the curve is not full."""
        self.best.offer(new.selection, "curve")
        points = self._with_last(self._points)
        rival = next((point for point in points if point.is_as_good_as(new)), None)
        is_news = rival is None or (new.is_proven and not rival.is_proven and new.is_as_good_as(rival))
        others = [point for point in points if not new.is_as_good_as(point)]
        is_wanted = self._covers_something(new.selection.uncovered) or not others
        if is_news and is_wanted and len(others) < self.count:
            points = self._with_last(sorted([*others, new], key=lambda point: point.selection.cost))
            self._on_listed(new.cover)
            self._changes += 1
        self._points = points

        last = points[-1]
        goal = self.best.run.goal
        if last.is_proven and last.selection.uncovered == 0 and goal.spare <= 0:  # It is the best answer too.
            goal.prove()

    def _with_last(self, points: list[Point]) -> list[Point]:
        """The curve ends at the best answer, or at a point that is as good in both ways."""
        kept = self.best.kept
        if not kept:
            return []
        last = next((point for point in points if point.is_as_good_as(Point(kept.selection, point.cover))), None)
        last = last or self._point(kept.selection, is_proven=False)
        if last.selection.uncovered == 0 and self.best.run.goal.proven and not isinstance(self.best, FullestCover):
            last = last._replace(is_proven=True)
        cheaper = [p for p in points if p.selection.cost < last.selection.cost and not last.is_as_good_as(p)]
        return [*cheaper[: self.count - 1], last]

    def _point(self, selection: Selection, is_proven: bool) -> Point:
        return Point(selection, self.setup.cover_of(selection, self.best.run.goal), is_proven)

    def _claim(self, point: Point) -> Claim:
        selection = point.selection
        if not point.is_proven:
            return Claim(point.cover)
        cost = self.setup.spent + selection.cost
        return Claim(point.cover, cost, self.setup.most_covered(selection, selection.uncovered))

    def _covers_something(self, uncovered: float) -> bool:
        return self.setup.weight_covered(uncovered) > 0

    def _is_within_max_gap(self, goal: Fullest) -> bool:
        max_gap = self.best.effort.max_gap
        return max_gap is not None and goal.gap <= max_gap * (self._weight - (goal.bound or 0))


def _coarse_to_fine(budgets: list[float]) -> list[float]:
    """Every 64th first, then every 32nd, and so on: a curve that is stopped early still spans its range."""
    places = sorted(range(len(budgets)), key=lambda place: -math.gcd(place, 64))
    return [budgets[place] for place in places]
