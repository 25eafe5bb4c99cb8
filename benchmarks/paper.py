"""The paper's two tables beside our figures, and the tuned WFC-SC pass against the plain one."""

import statistics
import timeit
from functools import partial

from benchmarks.suites import Entry, parser, print_row, suite
from tests.support.plain_wfc import plain_wfc
from worker.asking import question_for_solver
from worker.solver.compiled.jit import Ids
from worker.solver.model.problem import Problem
from worker.solver.paper.wfc import Wfc
from worker.solver.questions.setup import Setup
from worker.solver.run.stop import Stop
from worker.solver.warm_up import warm_up

SEEDS = range(3)
ALGORITHMS = ("greedy", "big-greedy", "tabu", "wfc-hc", "wfc-hc-tabu")
# Oprea and Perkins, Tables 1 and 2. Their scpclr11, 12 and 13 are the files scpclr10, 11 and 12.
PRINTED: dict[str, tuple[float | None, ...]] = {
    "scp41": (41, 42, 40.36, 41, 40),
    "scp42": (41, 41, 38.32, 39, 39),
    "scp43": (43, 43, 39.92, 41, 39),
    "scp44": (44, 43, 40.96, 41, 42),
    "scp51": (37, 38, 36.56, 38, 37),
    "scp52": (38, 38, 36.40, 38, 36),
    "scp53": (37, 39, 36.28, 38, 38),
    "scp54": (39, 38, 36.16, 39, 36),
    "scp61": (23, 24, 22.04, 23, 22),
    "scp62": (23, 24, 22.44, 23, 23),
    "scp63": (23, 23, 22.20, 23, 23),
    "scpe1": (5, 6, 5, 5, 5),
    "scpe2": (5, 6, 5, 5, 5),
    "scpe3": (5, 6, 5, 5, 5),
    "scpclr10": (33, 31, 27.28, 30, None),
    "scpclr11": (30, 30, 28.36, 30, None),
    "scpclr12": (32, 31, 28.36, 32, None),
}
# Their times for WFC-SC+HC in Table 1, in the same order.
PRINTED_MS = (
    25.25,
    26.34,
    24.56,
    26.3,
    12.18,
    22.91,
    23.96,
    12.52,
    9.41,
    10.3,
    11.25,
    5.41,
    5.79,
    2.41,
    34.81,
    60.6,
    128.1,
)


def tuned_wfc(problem: Problem) -> Ids:
    return Wfc(problem, 1.0).cover(1.0, None, Stop().flag)


def speed_up(entry: Entry) -> float:
    """Return how many times as fast the tuned pass is. Both include their set-up, and each time is the best of 25."""
    problem = Setup(question_for_solver(entry.question)).part.problem
    passes = (partial(plain_wfc, problem, 1.0, 1.0), partial(tuned_wfc, problem))
    assert passes[0]().tolist() == passes[1]().tolist()
    plain, tuned = (min(timeit.repeat(one_pass, number=1, repeat=25)) for one_pass in passes)
    return plain / tuned


def sets_within(entry: Entry, ms: float, algorithm: str, seed: int) -> int:
    """Return the size of the best cover within the time. A later one does not count, unless it is the first."""
    result = entry.solve(ms / 1000, algorithm=algorithm, seed=seed)
    assert result
    first, *later = result.history
    return round(min([first.cost, *(step.cost for step in later if step.ms <= ms)]))


def main() -> None:
    entries = suite(parser(__doc__).parse_args().data, "paper")
    warm_up()
    print_row(["algorithm", "files", "sets", "in the paper"], header=True)
    for column, algorithm in enumerate(ALGORITHMS):
        printed = {entry.name: PRINTED[entry.name][column] or 0 for entry in entries if PRINTED[entry.name][column]}
        results = [entry.solve(None, algorithm=algorithm, prune=False) for entry in entries if entry.name in printed]
        print_row([algorithm, len(printed), sum(result.size for result in results if result), sum(printed.values())])

    print_row(["within the paper's times", *(f"seed {seed}" for seed in SEEDS)], header=True)
    ms = dict(zip(PRINTED, PRINTED_MS, strict=True))
    for algorithm in ("auto", "tabu", "wfc-hc"):
        totals = [sum(sets_within(entry, ms[entry.name], algorithm, seed) for entry in entries) for seed in SEEDS]
        print_row([algorithm, *totals])
    ratio = statistics.geometric_mean(map(speed_up, entries))
    print(f"\nThe tuned pass is {ratio:.1f} times as fast as the plain one.")


if __name__ == "__main__":
    main()
