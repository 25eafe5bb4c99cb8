"""Work, in units of about a nanosecond. It is counted from sizes and never from a clock, so that runs repeat.

Kernels count their own steps. These are the estimates for everything around them, from timing the benchmarks.
"""

from worker.solver.model.problem import Problem

SECOND = 900_000_000  # On a usual core.
SLICE = 4_000_000  # Between two looks at whether to stop.
CALL = 100_000  # A few calls of NumPy.
KERNEL_CALL = CALL // 5  # One call of a kernel with many arrays.
SETUP = 5 * CALL  # To set up a small search.

# A few passes over the entries, and over the sets and elements.
SWEEP_PER_ENTRY = 6
SWEEP_PER_LIST = 20
# To build the model for HiGHS, and to presolve it.
HIGHS_START = 60 * CALL
HIGHS_START_PER_ENTRY = 2000
# For its nodes between two callbacks.
NODES = 10 * CALL
NODES_PER_ENTRY = 400
# For a round of its cuts, at the root.
CUTS = 30 * CALL
CUTS_PER_ELEMENT = 20_000
CUTS_PER_SET = 2000
HEURISTICS_FACTOR = 2  # Its heuristics take about as long again.
# For one step of its simplex method.
SIMPLEX_STEP = 60_000
SIMPLEX_STEP_PER_ENTRY = 5
STEPS_PER_FRACTIONAL_SET = 6  # In its first LP.


def of_sweep(problem: Problem) -> int:
    """The work to cut a part from the problem, to pick a core, or to run greedy."""
    return SWEEP_PER_ENTRY * problem.entries + SWEEP_PER_LIST * (problem.sets + problem.elements) + 2 * CALL


def of_judging(problem: Problem, sets: int) -> int:
    """The work to check and prune a selection of this size, or to merge two."""
    entries = sets * (10 + problem.entries // max(1, problem.sets))
    return 8 * entries + 6 * problem.elements + problem.sets + CALL


def of_paper_pass(problem: Problem) -> int:
    """The work of one pass of the paper's WFC.

    Removing a set lowers the conflicts of all that share an element with it. Dense rows go 16 at a time.
    """
    by_lists = int((problem.degrees.astype(float) ** 2).sum()) // 2
    return of_sweep(problem) + min(by_lists, problem.entries * problem.sets // 16) + 100 * problem.sets


def of_highs_start(problem: Problem) -> int:
    return HIGHS_START + HIGHS_START_PER_ENTRY * problem.entries


def of_highs_check(problem: Problem, at_root: bool, heuristics: bool) -> int:
    work = NODES + NODES_PER_ENTRY * problem.entries
    if not at_root:
        return work // 2
    work += CUTS + CUTS_PER_ELEMENT * problem.elements + CUTS_PER_SET * problem.sets
    if heuristics:
        return HEURISTICS_FACTOR * work
    return work


def of_simplex(problem: Problem, steps: int) -> int:
    return steps * (SIMPLEX_STEP + SIMPLEX_STEP_PER_ENTRY * problem.entries)


def of_first_lp(problem: Problem, fractional: int) -> int:
    """The work of HiGHS's start and first LP, before which it cannot be interrupted."""
    return of_highs_start(problem) + of_simplex(problem, STEPS_PER_FRACTIONAL_SET * min(fractional, problem.elements))
