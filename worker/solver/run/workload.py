"""Work, in units of about a nanosecond. It is counted from sizes and never from a clock, so that runs repeat.

Kernels count their own steps. These are the estimates for everything around them, from timing the benchmarks.
"""

from worker.solver.model.problem import Problem

SECOND = 900_000_000  # On a usual core.
SLICE = 4_000_000  # Between two looks at whether to stop.
CALL = 100_000  # A few calls of NumPy.

SWEEP_PER_ENTRY, SWEEP_PER_LIST = 6, 20  # A few passes over the entries, and over the sets and elements.
HIGHS_START, HIGHS_START_PER_ENTRY = 60 * CALL, 2000  # To build its model and presolve it.
NODES, NODES_PER_ENTRY = 10 * CALL, 400  # Between two of its callbacks.
CUTS, CUTS_PER_ELEMENT, CUTS_PER_SET = 30 * CALL, 20_000, 2000  # For a round of them, at the root.
HEURISTICS_FACTOR = 2  # They take about as long again.
SIMPLEX_STEP, SIMPLEX_STEP_PER_ENTRY = 60_000, 5  # One of HiGHS.


def of_sweep(problem: Problem) -> int:
    """To cut a part from it, to pick a core, or to run greedy."""
    return SWEEP_PER_ENTRY * problem.entries + SWEEP_PER_LIST * (problem.sets + problem.elements) + 2 * CALL


def of_judging(problem: Problem, sets: int) -> int:
    """To check and prune a selection of this size, or to merge two."""
    entries = sets * (10 + problem.entries // max(1, problem.sets))
    return 8 * entries + 6 * problem.elements + problem.sets + CALL


def of_paper_pass(problem: Problem) -> int:
    """Removing a set lowers the conflicts of all that share an element with it. Dense rows go 16 at a time."""
    by_lists = int((problem.degrees.astype(float) ** 2).sum()) // 2
    return of_sweep(problem) + min(by_lists, problem.entries * problem.sets // 16) + 100 * problem.sets


def of_highs_start(problem: Problem) -> int:
    return HIGHS_START + HIGHS_START_PER_ENTRY * problem.entries


def of_highs_check(problem: Problem, at_root: bool, heuristics: bool) -> int:
    work = NODES + NODES_PER_ENTRY * problem.entries
    if not at_root:
        return work // 2
    work += CUTS + CUTS_PER_ELEMENT * problem.elements + CUTS_PER_SET * problem.sets
    return HEURISTICS_FACTOR * work if heuristics else work


def of_simplex(problem: Problem, steps: int) -> int:
    return steps * (SIMPLEX_STEP + SIMPLEX_STEP_PER_ENTRY * problem.entries)


def of_first_lp(problem: Problem, fractional: int) -> int:
    """HiGHS cannot be interrupted before it has solved this. It takes a few steps for each fractional set."""
    return of_highs_start(problem) + of_simplex(problem, 6 * min(fractional, problem.elements))
