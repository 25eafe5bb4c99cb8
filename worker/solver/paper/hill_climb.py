"""Hill climbing on the entropy exponent of WFC-SC (Algorithm 9)."""

from collections.abc import Callable
from dataclasses import dataclass

from worker.solver.compiled.jit import Ids
from worker.solver.paper.wfc import Wfc
from worker.solver.run import Run

LARGEST_EXPONENT = 100.0


@dataclass(frozen=True)
class Climb:
    """The paper gives c and the cooling. The rest are chosen to match its table: see docs/algorithms.md."""

    conflict_exponent: float = 0.9
    entropy_exponent: float = 2.0
    temperature: float = 0.3
    cooling: float = 0.99
    iterations: int = 200


def hill_climb(run: Run, wfc: Wfc, climb: Climb, lift: Callable[[Ids], Ids] = lambda cover: cover) -> None:
    """Offer every pass to the run. `lift` renumbers covers when `wfc` works on a part of the run's problem."""

    def cost_at(exponent: float) -> float:
        run.work += wfc.work
        selection = run.offer(lift(wfc.cover(exponent, run.random, run.stop.flag)), "wfc-hc")
        return selection.cost if selection else float("inf")

    previous = cost_at(1.0)
    exponent, temperature, rising = climb.entropy_exponent, climb.temperature, False
    for _ in range(climb.iterations):
        if run.should_stop():
            return
        cost = cost_at(exponent)
        if cost >= previous:
            rising = not rising
        exponent = min(LARGEST_EXPONENT, exponent * (1 + temperature if rising else 1 - temperature))
        previous, temperature = cost, temperature * climb.cooling
