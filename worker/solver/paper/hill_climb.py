"""Hill climbing on the entropy exponent of WFC-SC (Algorithm 9)."""

import math
from dataclasses import dataclass

from worker.solver.paper.wfc import Wfc
from worker.solver.run.run import Run

LARGEST_EXPONENT = 100.0  # The option's own limit. By then entropy alone decides.


@dataclass(frozen=True)
class Climb:
    """The parameters of the climb.

    The paper gives c and the cooling. The rest are chosen to match its table: see docs/algorithms.md.
    """

    conflict_exponent: float = 0.9
    entropy_exponent: float = 2.0
    temperature: float = 0.3
    cooling: float = 0.99
    iterations: int = 200


class Climber:
    """Moves the exponent on in one direction for as long as the passes get better, by ever smaller steps."""

    def __init__(self, climb: Climb, first_cost: float = math.inf) -> None:
        self.exponent = climb.entropy_exponent
        self._temperature = climb.temperature
        self._cooling = climb.cooling
        self._previous = first_cost
        self._is_rising = False

    def learn(self, cost: float) -> None:
        """Move the exponent, after a pass with the present one had this cost."""
        if cost >= self._previous:
            self._is_rising = not self._is_rising
        if self._is_rising:
            factor = 1 + self._temperature
        else:
            factor = 1 - self._temperature
        self.exponent = min(LARGEST_EXPONENT, self.exponent * factor)
        self._previous = cost
        self._temperature *= self._cooling


def hill_climb(run: Run, wfc: Wfc, climb: Climb) -> None:
    """Run the passes of the climb, and offer each to the run."""

    def cost_at(exponent: float) -> float:
        selection = run.offer(wfc.cover(exponent, run.random, run.stop.flag), "wfc-hc")
        if selection:
            return selection.cost
        return math.inf

    climber = Climber(climb, first_cost=cost_at(1.0))
    for _ in range(climb.iterations):
        if run.should_stop():
            return
        climber.learn(cost_at(climber.exponent))
