"""HiGHS on the sets that the relaxation finds most promising, and then on twice as many.

Its heuristics find answers under limits where nothing else does. They take seconds at a time, which the local search
uses better on any other question.
"""

from contextlib import closing

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space, most_promising
from worker.solver.auto.strategies.proving import first_lp
from worker.solver.highs.mip import HighsMip

FIRST_BREADTH = 3  # Candidates for each set that the relaxation takes: few, as HiGHS must get through its root.
BREADTH_GROWTH = 2  # So all the smaller cores together hold no more sets than the last.


def highs_on_cores(space: Space) -> Strategy:
    """Run HiGHS with its heuristics on ever wider cores, up to the whole space."""
    run = space.run
    breadth = FIRST_BREADTH
    while True:
        candidates = int(breadth * max(1, space.duals.usage.sum()))
        part, duals = most_promising(space.part, space.duals, candidates, space.part.project(run.best_sets))
        is_whole = part is space.part
        yield from first_lp(run, part, duals)

        mip = HighsMip(run, part, is_whole=is_whole, step_seconds=space.highs_seconds)
        with closing(mip.slices(heuristics=True)) as checks:
            for _ in checks:
                yield Slice()
        if is_whole:
            return
        breadth *= BREADTH_GROWTH
