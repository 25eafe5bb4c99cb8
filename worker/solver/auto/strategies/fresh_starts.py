"""Selections that owe nothing to the best one, for the local search to start from."""

import math

from worker.solver.auto.space import Space
from worker.solver.compiled.jit import Ids
from worker.solver.model.part import Part
from worker.solver.paper.hill_climb import Climb, Climber
from worker.solver.paper.wfc import Wfc
from worker.solver.relaxation.duals import Duals
from worker.solver.run import workload

PASSES = 2  # Of the paper's WFC for each start. The climb needs two to compare, and an episode takes as long as ten.
NOISE = 1.3  # Greedy's costs are raised by up to this factor: enough to change close calls, and no others.


class FreshStarts:
    """Builds starts. On a plain cover they are the paper's WFC-SC+HC, whose climb goes on from one to the next."""

    def __init__(self, space: Space, climb: Climb | None) -> None:
        self.space = space
        self.climb = climb
        self._climber = Climber(climb or Climb())

    def make(self, part: Part, duals: Duals | None) -> Ids:
        """Build a selection in the part. Where greedy builds it, any `duals` steer it."""
        if self.climb and part.problem.plain and self.space.goal.budget == math.inf:
            return self._best_of_passes(part, self.climb)
        cost = duals.guide(part.problem) if duals else part.problem.positive_cost
        noise = self.space.run.random.uniform(1, NOISE, part.problem.sets)
        return self.space.complete(part, guide=cost * noise)

    def _best_of_passes(self, part: Part, climb: Climb) -> Ids:
        run = self.space.run
        wfc = Wfc(part.problem, climb.conflict_exponent)
        covers = []
        costs = []
        for _ in range(PASSES):
            cover = wfc.cover(self._climber.exponent, run.random, run.stop.flag)
            run.work += workload.of_paper_pass(part.problem)
            selection = run.offer(part.lift(cover), "wfc-hc")
            cost = selection.cost if selection else math.inf
            self._climber.learn(cost)
            covers.append(cover)
            costs.append(cost)
        return covers[costs.index(min(costs))]
