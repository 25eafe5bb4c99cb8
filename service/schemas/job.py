"""What clients get back."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from service.schemas.types import Name, ShownNumber

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
StopReason = Literal["optimal", "completed", "stalled", "time_limit", "iterations", "target_cost", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


class Problem(BaseModel):
    """An RFC 9457 problem document."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The cause and the place.")


class InstanceSummary(BaseModel):
    format: str
    elements: int
    sets: int
    entries: int
    weighted: bool = Field(description="Whether any set costs other than 1.")
    notes: list[str] = Field(description="How the input was read, wherever a choice was made.")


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
    lower_bound: ShownNumber | None


class ResultSummary(BaseModel):
    size: int
    cost: ShownNumber
    lower_bound: ShownNumber | None = Field(description="No answer costs less. Null under a budget.")
    covered_bound: int | None = Field(description="Under a budget: no answer covers more elements.")
    gap: float | None = Field(
        description="(cost - lower_bound) / cost; under a budget, (covered_bound - covered) / covered_bound."
    )
    optimal: bool = Field(description="True only with a proof.")
    covered: int
    stop_reason: StopReason | None = Field(description="Null while the job runs.")


class Result(ResultSummary):
    cover: list[Name]
    uncovered: list[Name]
    history: list[Step]


class JobSummary(BaseModel):
    """A job without its cover."""

    id: str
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
    error: Problem | None


class Job(JobSummary):
    result: Result | None = Field(description="While the job runs, the best cover so far.")


class JobList(BaseModel):
    jobs: list[JobSummary]
    next: str | None


class ChosenSet(BaseModel):
    set: Name
    cost: ShownNumber
    covers: int = Field(description="How many elements it covers.")
    only_covers: int = Field(description="How many of them no other chosen set covers.")
    elements: list[Name] = Field(description="The first 100 that it covers.")
    only_elements: list[Name] = Field(description="The first 100 that only it covers.")


class ChosenSets(BaseModel):
    sets: list[ChosenSet]
    total: int


class Health(BaseModel):
    status: Literal["ok"] = "ok"
