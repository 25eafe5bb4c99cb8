"""The answer to one question."""

from typing import Literal

from pydantic import BaseModel, Field

from service.schemas.problem import Shortfall
from service.schemas.types import Name, ShownNumber

StopReason = Literal[
    "optimal", "completed", "stalled", "time_limit", "iterations", "target_cost", "max_gap", "cancelled", "deadline"
]
COUNTS = "With copies: how often each set of `cover` is chosen."
SHARE = "The part of all elements, or of all weight, that is covered, from 0 to 1."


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
