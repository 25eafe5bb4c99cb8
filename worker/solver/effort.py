"""Work, in units of about a nanosecond. It is counted from sizes and never from a clock, so that runs repeat.

Kernels count their own steps. These are the estimates for everything around them.
"""

from worker.solver.model.problem import Problem

SECOND = 900_000_000
SLICE = 4_000_000  # Between two looks at whether to stop.
CALL = 100_000  # A few calls of NumPy.


def of_sweep(problem: Problem) -> int:
    """To cut a part from it, to pick a core, or to run greedy."""
    return 6 * problem.entries + 20 * problem.sets + 20 * problem.elements + 2 * CALL


def of_judging(problem: Problem, sets: int) -> int:
    """To check and prune a selection of this size, or to merge two."""
    return 8 * sets * (10 + problem.entries // max(1, problem.sets)) + 6 * problem.elements + problem.sets + CALL


def of_first_lp(problem: Problem, fractional: int) -> int:
    """HiGHS cannot be interrupted before it has solved this. Long rows of fractional sets make a dense basis."""
    density = min(60, problem.entries // max(1, problem.elements))
    return problem.entries * (5000 + min(fractional, problem.elements) * density) + 30 * CALL


def of_highs_check(problem: Problem, at_root: bool) -> int:
    """Between two of its callbacks: a round of cuts, or a few nodes."""
    return 10 * CALL + 400 * problem.entries + (20_000 * problem.elements + 3000 * problem.sets) * at_root
