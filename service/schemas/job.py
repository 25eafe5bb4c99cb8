"""What clients get back."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from service.schemas.instance import InstanceSummary
from service.schemas.problem import ProblemDetails, Shortfall
from service.schemas.types import Name, ShownNumber

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
StopReason = Literal[
    "optimal", "completed", "stalled", "time_limit", "iterations", "target_cost", "max_gap", "cancelled", "deadline"
]
ENDED = ("succeeded", "failed", "cancelled")
COUNTS = "With copies: how often each set of `cover` is chosen."
SHARE = "The part of all elements, or of all weight, that is covered, from 0 to 1."


class Timings(BaseModel):
    parse_ms: float
    queue_ms: float | None = None
    solve_ms: float | None = None
    total_ms: float | None = None


class Step(BaseModel):
    """A cover that was better than all before it."""

    ms: float
    cost: ShownNumber
    phase: str
    covered: int
    covered_weight: ShownNumber | None = None
    lower_bound: ShownNumber | None


class Solution(BaseModel):
    cover: list[Name]
    counts: list[int] | None = Field(None, description=COUNTS)
    size: int
    cost: ShownNumber
    covered: int
    covered_weight: ShownNumber | None
    share: float | None = Field(None, description=SHARE)


class CurvePoint(Solution):
    optimal: bool = Field(description="Proven: nothing covers more at this cost, or as much for less.")


class ResultSummary(BaseModel):
    size: int
    cost: ShownNumber
    lower_bound: ShownNumber | None = Field(description="No answer costs less. Null under a budget.")
    covered_bound: int | None = Field(description="Under a budget, without weights: no answer covers more elements.")
    gap: float | None = Field(
        description="(cost - lower_bound) / cost; under a budget, the share of the bound that is not covered."
    )
    optimal: bool = Field(description="True only with a proof.")
    covered: int
    covered_weight: ShownNumber | None = Field(None, description="With weights: that of the covered elements.")
    share: float | None = Field(None, description=SHARE)
    covered_weight_bound: ShownNumber | None = Field(None, description="Under a budget: no answer covers more weight.")
    solutions_proven: bool | None = Field(None, description="No answer outside `solutions` is better than its last.")
    stop_reason: StopReason | None = Field(description="Null while the job runs.")


class Result(ResultSummary):
    cover: list[Name]
    counts: list[int] | None = Field(None, description=COUNTS)
    positions: list[int] | None = Field(None, description="The place of each among the instance's sets, from 0.")
    uncovered: list[Name]
    history: list[Step]
    solutions: list[Solution] | None = Field(None, description="With `solutions`: the best first.")
    curve: list[CurvePoint] | None = Field(None, description="With `curve`: in rising cost.")
    shortfalls: list[Shortfall] | None = Field(None, description="With `cap_demands`: the first 1,000 it lowered.")


class BatchCounts(BaseModel):
    questions: int
    answered: int = Field(description="How many have a result.")
    failed: int = Field(description="How many have an error.")


class BatchAnswer(BaseModel):
    """One question of a batch has a result or an error."""

    name: str | None = Field(description="The question's own option `name`.")
    result: Result | None
    error: ProblemDetails | None


class JobSummary(BaseModel):
    """A job without its cover, or a batch without its answers."""

    id: str
    name: str | None = Field(None, description="The option `name`, or else the file's name.")
    status: Status
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None = Field(description="Set when the job ends.")
    attempts: int
    instance: InstanceSummary
    options: dict[str, Any]
    timings: Timings
    result: ResultSummary | None
    error: ProblemDetails | None
    batch: BatchCounts | None = Field(None, description="Null for a single question.")
    has_changes: bool = Field(False, description="Whether the request held changes to its kept instance.")


class Job(JobSummary):
    result: Result | None = Field(description="While the job runs, the best cover so far.")
    answers: list[BatchAnswer | None] | None = Field(
        None, description="For each question of a batch, in order; null until it is reached."
    )


class JobList(BaseModel):
    jobs: list[JobSummary]
    next: str | None


class ChosenSet(BaseModel):
    set: Name
    cost: ShownNumber = Field(description="Of one copy.")
    count: int | None = Field(None, description="With copies: how often it is chosen.")
    covers: int = Field(description="How many elements it holds.")
    only_covers: int = Field(description="How many of them would fall short without it, or without one copy.")
    elements: list[Name] = Field(description="The first 100 that it covers.")
    only_elements: list[Name] = Field(description="The first 100 of those.")


class ChosenSets(BaseModel):
    sets: list[ChosenSet]
    total: int
    uncovered: list[Name] | None = Field(None, description="The elements that this answer leaves out. With `offset` 0.")


class Health(BaseModel):
    status: Literal["ok"] = "ok"
