"""How often HiGHS contradicts a planted cover if it is trusted whatever the size of the numbers.

The limits in worker/solver/highs/model.py come from these counts.
"""

import argparse
import math
import random
from contextlib import closing, suppress
from itertools import islice

import numpy as np

from benchmarks.suites import print_row
from tests.support.cases import read
from tests.support.planted import Planted, numbers, with_close_costs, with_tight_amounts
from worker.asking import question_for_solver
from worker.solver.compiled.jit import NO_IDS
from worker.solver.highs import model
from worker.solver.highs.mip import HighsMip
from worker.solver.model.part import Part
from worker.solver.questions.setup import Setup
from worker.solver.run.goals import Cheapest, Selection
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop

KINDS = {"amounts": with_tight_amounts, "costs": with_close_costs}
NODES = 20  # Presolve and the root's cuts make most false claims, and a whole tree would take far longer.
STEP_SECONDS = 1  # With very large costs it can go on for minutes, in one step or in many.
MOST_CHECKS = 200


def is_contradicted(planted: Planted) -> bool:
    """Ask for anything that costs no more than the planted cover."""
    problem = Setup(question_for_solver(read(planted.document).question)).formulation.problem
    goal = Cheapest(problem)
    goal.unit = 1.0
    goal.best = Selection(NO_IDS, planted.cost + goal.unit, 0.0)
    run = Run(goal, Stop(), np.random.default_rng(0))
    mip = HighsMip(run, Part.whole(problem), step_seconds=STEP_SECONDS)
    with suppress(TimeoutError), closing(mip.slices(nodes=NODES)) as checks:
        list(islice(checks, MOST_CHECKS))
    return (goal.bound or 0.0) > planted.cost + goal.unit / 2


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--count", type=int, default=300, help="questions for each cell")
    arguments.add_argument("--digits", type=int, nargs="+", default=[4, 6, 8, 10, 12])
    arguments.add_argument("--tolerance", type=float, default=model.SAFE_TOLERANCE)
    arguments.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    given = arguments.parse_args()
    model.LARGEST_SAFE_COEFFICIENT = math.inf
    model.LARGEST_SAFE_OBJECTIVE = math.inf
    model.SAFE_TOLERANCE = given.tolerance

    print_row([f"false claims in {given.count}", *(f"up to 10^{digits}" for digits in given.digits)], header=True)
    for name in given.kinds:
        make = KINDS[name]
        counts = []
        for digits in given.digits:
            all_dice = map(random.Random, range(given.count))
            counts.append(sum(is_contradicted(make(dice, numbers(dice, 10**digits))) for dice in all_dice))
        print_row([name, *counts])


if __name__ == "__main__":
    main()
