"""The paper's two tables beside our figures, and the tuned WFC-SC pass against the plain one."""

import statistics
import timeit
from functools import partial

import numpy as np

from benchmarks.suites import Entry, own_stack, parser, print_row, suite
from tests.support.plain_wfc import plain_wfc
from worker.solver.compiled.jit import Ids
from worker.solver.model.problem import Problem
from worker.solver.paper.wfc import Wfc
from worker.solver.stop import Stop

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
    """Both passes include their set-up. Each time is the best of 25."""
    problem = entry.formulation().problem
    passes = (partial(plain_wfc, problem, 1.0, 1.0), partial(tuned_wfc, problem))
    assert passes[0]().tolist() == passes[1]().tolist()
    plain, tuned = (min(timeit.repeat(one_pass, number=1, repeat=25)) for one_pass in passes)
    return plain / tuned


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seed", type=int, default=0)
    given = arguments.parse_args()
    ours, theirs, ratios = np.zeros(len(ALGORITHMS)), np.zeros(len(ALGORITHMS)), []
    print_row(["file", *(f"{name} (paper)" for name in ALGORITHMS), "wfc-hc, ms", "pass speed-up"], header=True)
    with own_stack() as stack:
        service, in_time = stack.up(), 0
        for entry in suite(given.data, "paper"):
            cells, jobs = [], {}
            for column, (algorithm, printed) in enumerate(zip(ALGORITHMS, PRINTED[entry.name], strict=True)):
                if printed is None:
                    cells.append("")
                    continue
                job = service.solve(
                    entry.path.read_bytes(), algorithm=algorithm, prune=False, seed=given.seed, **entry.options
                )
                ours[column], theirs[column] = ours[column] + job["result"]["size"], theirs[column] + printed
                cells.append(f"{job['result']['size']} ({printed:g})")
                jobs[algorithm] = job
            limit = dict(zip(PRINTED, PRINTED_MS, strict=True))[entry.name]
            first, *later = jobs["wfc-hc"]["result"]["history"]
            in_time += min(step["cost"] for step in (first, *later) if step["ms"] <= limit or step is first)
            ratios.append(speed_up(entry))
            print_row([entry.name, *cells, round(jobs["wfc-hc"]["timings"]["solve_ms"]), f"{ratios[-1]:.1f}"])
    totals = (f"**{mine:g}** ({printed:g})" for mine, printed in zip(ours, theirs, strict=True))
    print_row(["total", *totals, "", f"**{statistics.geometric_mean(ratios):.1f}** (geometric mean)"])
    print(f"\nwfc-hc within the paper's times: {in_time} sets in all.")


if __name__ == "__main__":
    main()
