"""What clients get back."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from service.schemas.instance import InstanceSummary
from service.schemas.problem import Doubt, ProblemDetails
from service.schemas.result import Result, ResultSummary

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


class Timings(BaseModel):
    parse_ms: float
    queue_ms: float | None = None
    solve_ms: float | None = None
    total_ms: float | None = None


class BatchCounts(BaseModel):
    questions: int
    answered: int = Field(description="How many have a result.")
    failed: int = Field(description="How many have an error.")


class BatchAnswer(BaseModel):
    """One question of a batch has a result or an error."""

    name: str | None = Field(description="The question's own option `name`.")
    result: Result | None
    error: ProblemDetails | None
    instance_version: int | None = Field(None, description="The version of the kept instance that answered.")
    doubts: list[Doubt] = Field([], description="As in a single job's `instance`.")


class AnswerPage(BaseModel):
    answers: list[BatchAnswer | None] = Field(description="In the order of the questions; null until it is reached.")
    total: int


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
    instance_version: int | None = Field(
        None, description="The version that its kept instance had when it was accepted."
    )


class Job(JobSummary):
    result: Result | None = Field(description="While the job runs, the best cover so far.")
    answers: list[BatchAnswer | None] | None = Field(
        None, description="For each question of a batch, in order; null until it is reached."
    )


class JobList(BaseModel):
    jobs: list[JobSummary]
    next: str | None


class Health(BaseModel):
    status: Literal["ok"] = "ok"
