"""The trade-off between cost and coverage: the fullest selection for each of some budgets, each from its neighbours."""

import math
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from worker.solver.auto.pipeline import REDUCTION_SHARE, Plan
from worker.solver.auto.space import Space
from worker.solver.auto.team import solve_together
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Listed
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import trim
from worker.solver.goals import Fullest, Selection
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem
from worker.solver.presolve.reductions import reduce
from worker.solver.proof.prices import Prices
from worker.solver.run import Run
from worker.solver.tie_break import lower_the_cost

ROUND_SHARE = 0.42  # Of the horizon, for one search at every budget.
PRICING_SHARE = 0.15  # Of each search. Prices carry over from point to point, so they get good in little time.


class Curve:
    """The last point is the caller's. `covered_at_first` says that some weight is covered at no further cost."""

    def __init__(self, problem: Problem, points: int, covered_at_first: bool) -> None:
        self.problem, self.points = problem, points
        self._bare = math.inf if covered_at_first else float(problem.weight[problem.optional].sum())
        self._best: dict[float, Selection | None] = {}  # By budget.
        self._settled: set[float] = set()  # Budgets whose point is proven.
        self._prices: Prices | None = None  # Of the budget before, which is a neighbour.
        self.revision = 0

    def listed(self, last: Selection | None, last_is_proven: bool) -> list[Listed]:
        proven = {_key(self._best[budget]) for budget in list(self._settled)}
        proven |= {_key(last)} if last_is_proven else set()
        return [Listed(point.sets, _key(point) in proven) for point in self._frontier(last)]

    def trace(self, run: Run, last: Selection, plan: Plan, threads: int, patient: bool) -> str:
        """`run` counts the work, and says when to stop. Returns why it ended."""
        part = reduce(self.problem, int(plan.horizon * REDUCTION_SHARE), run.stop.flag)
        first = 0.0 if self._bare == math.inf else float(self.problem.cost.min(initial=last.cost))
        budgets = np.linspace(first, last.cost, self.points)[:-1].tolist() if first < last.cost else []
        work = int(ROUND_SHARE * plan.horizon / max(1, len(budgets)))
        plan = replace(plan, horizon=work, without=plan.without | {"reductions"})  # Done once, above.
        for budget in _coarse_to_fine(budgets):
            if run.stop.reason:
                return run.stop.reason
            self._search(run, part, budget, last, replace(plan, horizon=0), threads)
        for round_number in count():
            before, waiting = self.revision, sorted(self._best.keys() - self._settled, reverse=round_number % 2 == 0)
            waiting += self._gaps(last)
            if not waiting:
                return "optimal"
            for budget in waiting:
                if run.stop.reason or run.work >= run.ending.work:
                    return run.stop.reason or "iterations"
                if budget in self._best or len(self._frontier(last)) < self.points:
                    self._search(run, part, budget, last, plan, threads)
            if self.revision == before and not patient:
                return "stalled"
        raise AssertionError

    def _gaps(self, last: Selection) -> list[float]:
        """While the curve has too few points: budgets just below those that it has, at the widest steps first."""
        frontier, unit = self._frontier(last), Fullest(self.problem, 0.0).unit
        steps = sorted(pairwise([0.0, *(point.cost for point in frontier)]), key=lambda step: step[0] - step[1])
        below = (high - unit / 2 if unit else high * (1 - 1e-14) for _, high in steps if high > 0)
        return [budget for budget in below if budget not in self._best][: self.points - len(frontier)]

    def _frontier(self, last: Selection | None) -> list[Selection]:
        known = sorted(filter(None, list(self._best.values())), key=lambda point: (point.cost, point.uncovered))
        frontier: list[Selection] = []
        for point in known:
            before_last = last is None or (point.cost < last.cost * (1 - 1e-14) and point.uncovered > last.uncovered)
            if before_last and point.uncovered < (frontier[-1].uncovered if frontier else self._bare):
                ties = bool(frontier) and point.cost <= frontier[-1].cost * (1 + 1e-14)
                frontier[len(frontier) - ties :] = [point]
        return [*frontier[: self.points - 1], *([last] if last else [])]

    def fullest(self) -> Ids:
        """Of the points before the last."""
        known = filter(None, self._best.values())
        return min(known, key=lambda point: (point.uncovered, point.cost), default=Selection(NO_IDS, 0, 0)).sets

    def _search(self, run: Run, part: Part, budget: float, last: Selection, plan: Plan, threads: int) -> None:
        problem, spent = part.problem, math.fsum(self.problem.cost[part.taken].tolist())
        goal, whole = Fullest(problem, budget, spent), run.side_run(Fullest(self.problem, budget))
        side = run.side_run(goal, plan.horizon)
        known = [point for point in (*self._best.values(), last) if point]
        cheaper = max((p for p in known if p.cost <= budget), key=lambda p: -p.uncovered, default=None)
        dearer = min((p for p in known if p.cost > budget), key=lambda p: p.cost, default=None)
        for start in (NO_IDS, *(part.project(point.sets) for point in (dearer, cheaper) if point)):
            side.offer(greedy(problem, trim(problem, start, goal.budget), budget=goal.budget), "greedy")
        if plan.horizon:
            if (space := Space(side)).is_open():
                space.price(int(PRICING_SHARE * plan.horizon), self._prices)
                self._prices = space.prices
            solve_together(side, replace(plan, prices=self._prices), threads)
        proven = goal.proven and (not goal.best or lower_the_cost(side, plan.horizon).proven)
        for sets in ([cheaper.sets] if cheaper else []) + ([part.lift(side.best_sets)] if goal.best else []):
            whole.offer(sets, "curve")
        run.work += side.work + whole.work
        self.revision += budget not in self._best or _key(whole.goal.best) != _key(self._best[budget]) or proven
        self._best[budget] = whole.goal.best
        if proven:
            self._settled.add(budget)


def _key(point: Selection | None) -> tuple[float, float] | None:
    return point and (float(f"{point.cost:.14g}"), point.uncovered)


def _coarse_to_fine(budgets: list[float]) -> list[float]:
    """Every 64th first, then every 32nd, and so on: a curve that is stopped early still spans its range."""
    places = sorted(range(len(budgets)), key=lambda place: -math.gcd(place, 64))
    return [budgets[place] for place in places]
