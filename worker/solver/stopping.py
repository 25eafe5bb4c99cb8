"""Stopping rules. Each looks at a run and gives its reason to stop, or None."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from worker.solver.run import Run

Rule = Callable[["Run"], str | None]


def proven(run: "Run") -> str | None:
    return "optimal" if run.optimal else None


def time_limit(seconds: float) -> Rule:
    return lambda run: "time_limit" if run.elapsed >= seconds else None


def work_limit(work: int) -> Rule:
    return lambda run: "iterations" if run.work >= work else None


def target_cost(cost: float) -> Rule:
    return lambda run: "target_cost" if run.best and run.total(run.best.cost) <= cost * (1 + 1e-15) else None


def stall(patience: int) -> Rule:
    """Stop after `patience` work without a better answer, or twice the work that the best one took if that is more."""
    return lambda run: "stalled" if run.work - run.improved_at > max(patience, 2 * run.improved_at) else None
