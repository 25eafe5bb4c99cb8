"""The only door to the solver: a `Question` and an `Effort` go in, and an `Answer` comes out.

The names load at their first use, so that the process which runs HiGHS does without Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from worker.solver.front import *  # noqa: F403

DOOR = "Answer Claim ConflictingRules Cover Effort Improvement Limit Question Solver Stop solve solve_small".split()


def __getattr__(name: str) -> Any:
    if name not in DOOR:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.front"), name)
