"""`min_coverage` of 90%, and a `budget` of half the best known cost, beside HiGHS with the same time."""

import math

import numpy as np

from benchmarks.highs_model import highs_for
from benchmarks.suites import own_stack, parser, print_row, suite
from worker.solver.model.problem import Problem, cost_of, coverage, ids

SECONDS = 5


def by_highs(problem: Problem, spare: int = 0, budget: float | None = None) -> tuple[float, int]:
    """The cost of its answer, and the elements covered."""
    highs = highs_for(problem, SECONDS, spare, budget)
    highs.run()
    chosen = ids(np.array(highs.getSolution().col_value[: problem.sets]) > 0.5)
    return cost_of(problem, chosen), int(np.count_nonzero(coverage(problem, chosen)))


def main() -> None:
    given = parser(__doc__).parse_args()
    print_row(["file", "cost of 90%", "HiGHS", "covered within the budget", "HiGHS"], header=True)
    with own_stack() as stack:
        service = stack.up()
        for entry in suite(given.data, "weighted"):
            problem, data, budget = entry.problem(), entry.path.read_bytes(), entry.best_known / 2
            share = service.solve(data, min_coverage=0.9, time_limit=SECONDS, **entry.options)["result"]
            most = service.solve(data, budget=budget, time_limit=SECONDS, **entry.options)["result"]
            their_cost = by_highs(problem, spare=problem.elements - math.ceil(problem.elements * 9 / 10))[0]
            ours = (
                f"{result[field]}{' (proven)' * result['optimal']}"
                for result, field in ((share, "cost"), (most, "covered"))
            )
            print_row([entry.name, next(ours), their_cost, next(ours), by_highs(problem, budget=budget)[1]])


if __name__ == "__main__":
    main()
