"""The other things that clients send."""

from pydantic import BaseModel, ConfigDict, Field

from service.schemas.job import Status
from service.schemas.options import Options
from service.schemas.types import Name

LONGEST_WAIT = 60
LONGEST_IDEMPOTENCY_KEY = 255


class InstanceDocument(BaseModel):
    """An instance as JSON. `1` and `"1"` are different elements."""

    model_config = ConfigDict(extra="forbid")

    sets: dict[str, list[Name]] | list[list[Name]] = Field(description="Each set's elements, by name or by position.")
    costs: dict[str, float] | list[float] | None = Field(None, description="In the shape of `sets`; 1 each if omitted.")
    universe: list[Name] | None = Field(None, description="The elements to cover; all that the sets hold if omitted.")
    options: Options | None = None


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class WaitQuery(Query):
    wait: float = Field(
        0, ge=0, le=LONGEST_WAIT, description="Hold the reply until the job ends, for this many seconds."
    )


class ListQuery(Query):
    status: Status | None = Field(None, description="Only jobs in this state.")
    limit: int = Field(50, ge=1, le=1000, description="Jobs on a page.")
    cursor: str | None = Field(None, pattern=r"^[0-9]{1,18}$", description="The `next` of the page before.")


class SetsQuery(Query):
    offset: int = Field(0, ge=0, le=10**9, description="Sets to skip.")
    limit: int = Field(100, ge=1, le=1000, description="Sets on a page.")
