"""The trade-off between cost and coverage: the fullest selection for each of some budgets, each from its neighbours."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from worker.solver.auto.pipeline import Plan
from worker.solver.auto.space import Space
from worker.solver.auto.team import solve_together
from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Config, Listed
from worker.solver.construct.greedy import greedy
from worker.solver.construct.prune import trim
from worker.solver.goals import Fullest, Selection
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem, cost_of
from worker.solver.presolve.reductions import reduce
from worker.solver.proof.prices import Prices
from worker.solver.run import Run
from worker.solver.tie_break import lower_the_cost

ROUND_SHARE = 0.42  # Of the horizon, for one search at every budget.
PRICING_SHARE = 0.15  # Of each search. Prices carry over from point to point, so they get good in little time.
SAME_COST = 1e-14  # Costs that differ by less than this share are equal.


class Curve:
    """The last point is the caller's. `covered_at_first` says that some weight is covered at no further cost."""

    def __init__(self, problem: Problem, config: Config, covered_at_first: bool) -> None:
        self.problem, self.config, self.points = problem, config, config.curve or 2
        self.revision = 0
        self._weight, self._covered_at_first = float(problem.weight[problem.optional].sum()), covered_at_first
        self._best: dict[float, Selection | None] = {}  # By budget.
        self._proven: set[float] = set()
        self._finished: set[float] = set()  # Those that are proven, or within `max_gap`.
        self._prices: Prices | None = None  # Of the budget before, which is a neighbour.

    def listed(self, last: Selection | None, last_is_proven: bool) -> list[Listed]:
        proven = {_key(self._best[budget]) for budget in list(self._proven)}
        if last_is_proven:
            proven.add(_key(last))
        return [Listed(point.sets, _key(point) in proven) for point in self._frontier(last)]

    def fullest(self) -> Ids:
        """Of the points before the last."""
        known = filter(None, self._best.values())
        return min(known, key=lambda point: (point.uncovered, point.cost), default=Selection(NO_IDS, 0, 0)).sets

    def trace(self, run: Run, last: Selection, plan: Plan) -> str:
        """`run` counts the work, and says when to stop. Returns why it ended."""
        part = reduce(self.problem, plan.reduction_work, run.stop.flag)
        first = 0.0 if self._covered_at_first else float(self.problem.cost.min(initial=last.cost))
        budgets = np.linspace(first, last.cost, self.points)[:-1].tolist() if first < last.cost else []
        work = int(ROUND_SHARE * plan.horizon / max(1, len(budgets)))
        plan = replace(plan, horizon=work, without=plan.without | {"reductions"})  # Done once, above.
        for budget in _coarse_to_fine(budgets):
            if run.stop.reason:
                return run.stop.reason
            self._search(run, part, budget, last, replace(plan, horizon=0))

        is_falling = True
        while waiting := sorted(self._best.keys() - self._finished, reverse=is_falling) + self._gaps(last):
            before = self.revision
            for budget in waiting:
                if run.stop.reason or run.work >= run.ending.work:
                    return run.stop.reason or "iterations"
                if budget in self._best or len(self._frontier(last)) < self.points:
                    self._search(run, part, budget, last, plan)
            if self.revision == before and self.config.stall:
                return "stalled"
            is_falling = not is_falling
        return "optimal" if self._finished == self._proven else "max_gap"

    def _gaps(self, last: Selection) -> list[float]:
        """While the curve has too few points: budgets just below those that it has, at the widest steps first."""
        frontier, unit = self._frontier(last), Fullest(self.problem, 0.0).unit
        steps = sorted(pairwise([0.0, *(point.cost for point in frontier)]), key=lambda step: step[0] - step[1])
        below = (high - unit / 2 if unit else high * (1 - SAME_COST) for _, high in steps if high > 0)
        return [budget for budget in below if budget not in self._best][: self.points - len(frontier)]

    def _frontier(self, last: Selection | None) -> list[Selection]:
        """The points that cover more than every cheaper one."""
        known = sorted(filter(None, list(self._best.values())), key=lambda point: (point.cost, point.uncovered))
        if last:
            known = [p for p in known if p.cost < last.cost * (1 - SAME_COST) and p.uncovered > last.uncovered]
        frontier: list[Selection] = []
        uncovered = math.inf if self._covered_at_first else self._weight
        for point in known:
            if point.uncovered >= uncovered:
                continue
            if frontier and point.cost <= frontier[-1].cost * (1 + SAME_COST):
                frontier.pop()
            frontier.append(point)
            uncovered = point.uncovered
        return frontier[: self.points - 1] + ([last] if last else [])

    def _search(self, run: Run, part: Part, budget: float, last: Selection, plan: Plan) -> None:
        """With a horizon of 0, only greedy."""
        goal = Fullest(part.problem, budget, spent=cost_of(self.problem, part.taken))
        side = run.side_run(goal, plan.horizon)
        cheaper, dearer = self._neighbours(budget, last)
        starts = [NO_IDS, *(part.project(point.sets) for point in (dearer, cheaper) if point)]
        for start in starts:
            if run.stop.reason and goal.best:
                break
            side.offer(greedy(part.problem, trim(part.problem, start, goal.budget), budget=goal.budget), "greedy")

        if plan.horizon and (space := Space(side)).is_open():
            space.price(int(PRICING_SHARE * plan.horizon), self._prices)
            self._prices = space.prices
            solve_together(side, replace(plan, prices=self._prices), self.config.threads)
        is_proven = goal.proven and (not goal.best or lower_the_cost(side, plan.horizon).proven)

        whole = run.side_run(Fullest(self.problem, budget))
        if cheaper:
            whole.offer(cheaper.sets, "curve")
        if goal.best:
            whole.offer(part.lift(side.best_sets), "curve")
        run.work += side.work + whole.work

        self._record(budget, whole.goal.best, is_proven)
        if plan.horizon and self._is_within_max_gap(goal):
            self._finished.add(budget)

    def _neighbours(self, budget: float, last: Selection) -> tuple[Selection | None, Selection | None]:
        """The fullest known point within the budget, and the cheapest beyond it."""
        known = [point for point in (*self._best.values(), last) if point]
        within = [point for point in known if point.cost <= budget]
        beyond = [point for point in known if point.cost > budget]
        fullest = min(within, key=lambda point: point.uncovered, default=None)
        return fullest, min(beyond, key=lambda point: point.cost, default=None)

    def _record(self, budget: float, best: Selection | None, is_proven: bool) -> None:
        if is_proven or budget not in self._best or _key(best) != _key(self._best[budget]):
            self.revision += 1
        self._best[budget] = best
        if is_proven:
            self._proven.add(budget)
            self._finished.add(budget)

    def _is_within_max_gap(self, goal: Fullest) -> bool:
        most_covered = self._weight - (goal.bound or 0)
        return self.config.max_gap is not None and goal.gap <= self.config.max_gap * most_covered


def _key(point: Selection | None) -> tuple[float, float] | None:
    return (float(f"{point.cost:.14g}"), point.uncovered) if point else None


def _coarse_to_fine(budgets: list[float]) -> list[float]:
    """Every 64th first, then every 32nd, and so on: a curve that is stopped early still spans its range."""
    places = sorted(range(len(budgets)), key=lambda place: -math.gcd(place, 64))
    return [budgets[place] for place in places]
