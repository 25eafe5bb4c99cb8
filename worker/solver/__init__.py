"""The solver's only interface: a `Question` and an `Effort` go in, and an `Answer` comes out.

Each name loads its module at its first use, so that the process which runs HiGHS does without Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from worker.solver.compiled.cache import is_compiled as is_compiled
    from worker.solver.front import SMALL_PHASE as SMALL_PHASE
    from worker.solver.front import Solver as Solver
    from worker.solver.front import solve as solve
    from worker.solver.front import solve_small as solve_small
    from worker.solver.highs.parent import keep_one_ready as keep_one_ready
    from worker.solver.model.copies import NO_COVER as NO_COVER
    from worker.solver.model.copies import Cover as Cover
    from worker.solver.questions.question import *  # noqa: F403
    from worker.solver.run.stop import Stop as Stop

_NAMES_BY_MODULE = {
    "compiled.cache": ["is_compiled"],
    "front": ["SMALL_PHASE", "Solver", "solve", "solve_small"],
    "highs.parent": ["keep_one_ready"],
    "model.copies": ["NO_COVER", "Cover"],
    "questions.question": [
        "Answer",
        "Claim",
        "ConflictingRules",
        "Effort",
        "Holdings",
        "Improvement",
        "Limit",
        "Question",
    ],
    "run.stop": ["Stop"],
}


def load_kernels() -> None:
    """Compile or load every kernel, so that no job waits for that."""
    import_module(f"{__name__}.warm_up").warm_up()


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(name)
