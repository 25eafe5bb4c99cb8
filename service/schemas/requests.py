"""The other things that clients send."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from service.schemas.job import Status
from service.schemas.options import Options
from service.schemas.types import Name

LONGEST_WAIT = 60
WAIT_ENDS_SECONDS = 55  # After a request arrived. Proxies give up after 60, and the reply would lose the job's id.
LONGEST_IDEMPOTENCY_KEY = 255


class Group(BaseModel):
    """How many of these sets may be chosen."""

    model_config = ConfigDict(extra="forbid")

    name: str | None = None
    sets: list[Name]
    at_least: int | None = Field(None, ge=0)
    at_most: int | None = Field(None, ge=0)


class Absent(BaseModel):
    """Names that rules may mention, though the instance lacks them. The rules hold once such a name is added."""

    model_config = ConfigDict(extra="forbid")

    sets: list[Name] = Field([], description="For `forbidden` and `groups`.")
    elements: list[Name] = Field([], description="For `limits`; and for `demands` and `weights` outside the universe.")


Members = list[Name] | dict[str, float | None]
Copies = int | Literal["any"]


class InstanceDocument(BaseModel):
    """An instance as JSON. `1` and `"1"` are different elements.

    With the option `instance`, the fields change that instance: objects merge, arrays replace, and null removes.
    """

    model_config = ConfigDict(extra="forbid")

    sets: dict[str, Members | None] | list[Members] | None = Field(
        None, description="Each set's elements, or its amount of each. Sets go by name or by position."
    )
    matrix: list[list[float]] | None = Field(None, description="In place of `sets`: a row for each set.")
    costs: dict[str, float | None] | list[float] | None = Field(
        None, description="In the shape of `sets`; 1 each if omitted."
    )
    universe: list[Name] | dict[str, float] | None = Field(
        None, description="The elements to cover, or the demand of each; all that the sets hold if omitted."
    )
    demands: dict[str, float | None] | None = Field(None, description="What these elements need, in place of `demand`.")
    weights: dict[str, float | None] | None = Field(None, description="What each element counts for.")
    limits: dict[str, float | None] | None = Field(
        None, description="The most that these elements may get, in the universe or not."
    )
    copies: dict[str, Copies | None] | list[Copies] | None = Field(
        None, description="How often these sets may be chosen."
    )
    groups: list[Group] | None = None
    absent: Absent | None = None
    options: Options | None = None


class PatchDocument(InstanceDocument):
    """Changes to a kept instance: objects merge, arrays replace, and null removes."""

    add: dict[str, dict[str, float]] | None = Field(
        None, description="What to add to each set's amounts, after the other changes. None may fall below 0."
    )


class BatchDocument(BaseModel):
    """Many questions as one job."""

    model_config = ConfigDict(extra="forbid")

    questions: list[InstanceDocument] = Field(description="Each with sets of its own, or on a kept instance.")
    options: Options | None = Field(None, description="For every question. A question's own options win.")


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class WaitQuery(Query):
    wait: float = Field(
        0,
        ge=0,
        le=LONGEST_WAIT,
        description="Hold the reply until the job ends, for this many seconds, and 55 at most.",
    )


class PageQuery(Query):
    limit: int = Field(50, ge=1, le=1000, description="Entries on a page.")
    cursor: str | None = Field(None, pattern=r"^[0-9]{1,18}$", description="The `next` of the page before.")


class InstancesQuery(PageQuery):
    named: bool = Field(False, description="Only the instances that were put under a name.")


class AnswersQuery(Query):
    offset: int = Field(0, ge=0, le=10**9, description="Answers to skip.")
    limit: int = Field(100, ge=1, le=10_000, description="Answers on a page.")


class ListQuery(PageQuery):
    status: Status | None = Field(None, description="Only jobs in this state.")


class AnswerQuery(Query):
    answer: int | None = Field(None, ge=0, description="A place in `solutions` or `curve`, from 0; else the result.")


class SetsQuery(AnswerQuery):
    offset: int = Field(0, ge=0, le=10**9, description="Sets to skip.")
    limit: int = Field(100, ge=1, le=1000, description="Sets on a page.")


class SearchQuery(Query):
    search: str = Field("", max_length=200, description="Only names that hold this, in any case.")
    limit: int = Field(20, ge=1, le=1000, description="The most names to give.")
