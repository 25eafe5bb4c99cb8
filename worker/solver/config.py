"""What a caller asks of the solver, and what it gets back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from worker.solver.compiled.jit import NO_IDS, Ids


@dataclass(frozen=True)
class Config:
    """None means the algorithm's default."""

    algorithm: str = "auto"
    time_limit: float | None = None
    stall: bool = False
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    target_cost: float | None = None
    max_gap: float | None = None
    max_sets: int | None = None  # It is the last of the limits on sets.
    prune: bool = True
    conflict_exponent: float | None = None
    entropy_exponent: float | None = None
    temperature: float | None = None
    cooling: float | None = None
    step_size: int = 2
    tabu_length: int | None = None
    required: Ids = field(default_factory=NO_IDS.copy)
    forbidden: Ids = field(default_factory=NO_IDS.copy)
    initial: Ids = field(default_factory=NO_IDS.copy)
    need: float | None = None  # The weight to cover, where elements are optional.
    needs_share: bool = False  # Without it, a curve ends at the most that its limits allow.
    budget: float | None = None
    solutions: int | None = None
    curve: int | None = None
    without: frozenset[str] = frozenset()


class Improvement(NamedTuple):
    ms: float
    cost: float
    covered: int
    covered_weight: float
    lower_bound: float | None
    phase: str


class Listed(NamedTuple):
    """One of several solutions, or a point of a curve."""

    sets: Ids
    optimal: bool = False


class SetsNeeded(NamedTuple):
    """By all rules but `max_sets`."""

    at_least: int
    enough: int


class Conflict(NamedTuple):
    """Rules that no selection was found to meet together."""

    elements: Ids  # Whose demand, with any limit that stands beside it.
    capped: Ids  # Elements whose upper limit alone.
    limits: Ids  # Places among the limits on sets.
    sets_needed: SetsNeeded | None


@dataclass(frozen=True)
class Answer:
    sets: Ids | None  # A set stands once for each copy. None without any answer; with `optimal`, there is none.
    lower_bound: float | None
    most_covered: float | None  # The bound on the weight, under a budget.
    optimal: bool
    stop_reason: str | None  # None while the solver is still at work.
    history: list[Improvement]
    listed: list[Listed] = field(default_factory=list)
    list_proven: bool = False
    conflict: Conflict | None = None
