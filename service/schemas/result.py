"""The answer to one question."""

from typing import Literal

from pydantic import BaseModel, Field

from service.schemas.options import Objective
from service.schemas.problem import Shortfall
from service.schemas.types import Name, ShownNumber

StopReason = Literal[
    "optimal", "completed", "stalled", "time_limit", "iterations", "target_cost", "max_gap", "cancelled", "deadline"
]
COUNTS = "With copies: how often each set of `cover` is chosen."
SHARE = "The part of all elements, or of all weight, that is covered, from 0 to 1."
COVERED_AS_ASKED = "Where `cap_demands` lowered a demand: how many elements get the demand that was asked."
SHARE_AS_ASKED = "Where `cap_demands` lowered a demand: `share` by the demands that were asked."
MOST_EXTRAS = 1000  # Names in a result. One role can hold ten thousand permissions.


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
    covered_as_asked: int | None = Field(None, description=COVERED_AS_ASKED)
    share_as_asked: float | None = Field(None, description=SHARE_AS_ASKED)


class CurvePoint(Solution):
    optimal: bool = Field(description="Proven: nothing covers more at this cost, or as much for less.")


class ObjectiveValue(BaseModel):
    """One objective of `minimize`. It is proven when `bound` equals `value`."""

    name: Objective
    value: ShownNumber
    bound: ShownNumber | None = Field(
        description="No answer that is as good in the objectives before it has less. Null where none was computed."
    )


class AllocationRow(BaseModel):
    """What one chosen set gives one element."""

    set: Name
    element: Name
    amount: ShownNumber = Field(description="From all copies of the set together.")


class ResultSummary(BaseModel):
    size: int
    cost: ShownNumber
    lower_bound: ShownNumber | None = Field(description="No answer costs less. Null unless the cost is the first aim.")
    covered_bound: int | None = Field(description="Under a budget, without weights: no answer covers more elements.")
    gap: float | None = Field(
        description="(value - bound) / value of the first objective that is not proven; "
        "under a budget, the share of the bound that is not covered."
    )
    optimal: bool = Field(description="True only with a proof, of every objective.")
    objectives: list[ObjectiveValue] | None = Field(
        None, description="The most important first. Null where the aim is to cover the most."
    )
    covered: int
    covered_weight: ShownNumber | None = Field(None, description="With weights: that of the covered elements.")
    share: float | None = Field(None, description=SHARE)
    covered_as_asked: int | None = Field(None, description=COVERED_AS_ASKED)
    share_as_asked: float | None = Field(None, description=SHARE_AS_ASKED)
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
    extras: list[Name] | None = Field(
        None, description="With the objective `extras`: the first 1,000 elements outside the universe that are held."
    )
    allocation: list[AllocationRow] | None = Field(None, description="With `allocate`: who gives what, set by set.")


class ChosenSet(BaseModel):
    set: Name
    cost: ShownNumber = Field(description="Of one copy.")
    count: int | None = Field(None, description="With copies: how often it is chosen.")
    covers: int = Field(description="How many elements it holds.")
    only_covers: int = Field(description="How many of them would fall short without it, in all its copies.")
    elements: list[Name] = Field(description="The first 100 that it covers.")
    only_elements: list[Name] = Field(description="The first 100 of those.")


class ChosenSets(BaseModel):
    sets: list[ChosenSet]
    total: int
    uncovered: list[Name] | None = Field(None, description="The elements that this answer leaves out. With `offset` 0.")
