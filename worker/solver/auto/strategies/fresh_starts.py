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
    """On a plain cover they are the paper's WFC-SC+HC, whose climb carries its exponent from one start to the next."""

    def __init__(self, space: Space, climb: Climb | None) -> None:
        self.space, self.climb, self._climber = space, climb, Climber(climb or Climb())

    def make(self, part: Part, duals: Duals | None) -> Ids:
        """With `duals`, greedy is steered by them."""
        space, run, problem = self.space, self.space.run, part.problem
        if not (self.climb and problem.plain and run.goal.budget == math.inf):
            cost = duals.guide(problem) if duals else problem.positive_cost
            return space.complete(part, guide=cost * run.random.uniform(1, NOISE, problem.sets))

        wfc, covers = Wfc(problem, self.climb.conflict_exponent), []
        for _ in range(PASSES):
            cover = wfc.cover(self._climber.exponent, run.random, run.stop.flag)
            run.work += workload.of_paper_pass(problem)
            selection = run.offer(part.lift(cover), "wfc-hc")
            covers.append((selection.cost if selection else math.inf, cover))
            self._climber.learn(covers[-1][0])
        return min(covers, key=lambda each: each[0])[1]
