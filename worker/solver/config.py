"""What a caller asks of the solver, and what it gets back."""

from dataclasses import dataclass, field

from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.run import Improvement


def _no_sets() -> Ids:
    return NO_IDS


@dataclass(frozen=True)
class Config:
    """None means the algorithm's default. The caller has checked that the question has an answer."""

    algorithm: str = "auto"
    time_limit: float | None = None
    stall: bool = False
    iterations: int | None = None
    seed: int = 0
    target_cost: float | None = None
    prune: bool = True
    conflict_exponent: float | None = None
    entropy_exponent: float | None = None
    temperature: float | None = None
    cooling: float | None = None
    step_size: int = 2
    tabu_length: int | None = None
    required: Ids = field(default_factory=_no_sets)
    forbidden: Ids = field(default_factory=_no_sets)
    initial: Ids = field(default_factory=_no_sets)
    need: int | None = None  # Elements to cover; None is all that can be.
    budget: float | None = None
    without: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Answer:
    sets: Ids
    lower_bound: float | None
    most_covered: int | None  # The bound under a budget.
    optimal: bool
    stop_reason: str | None  # None while the solver is still at work.
    history: list[Improvement]
