"""How a file was read, and instances that are kept."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from service.schemas.problem import Choice
from service.schemas.problem import Doubt as Doubt
from service.schemas.table import TableView
from service.schemas.types import Name, ShownNumber


def other_readings(doubts: Iterable[Doubt]) -> list[Choice]:
    return [choice for doubt in doubts for choice in doubt.choices[:-1]]


class SampleSet(BaseModel):
    set: Name
    cost: ShownNumber
    elements: list[Name] = Field(description="The first ten.")


class InstanceSummary(BaseModel):
    format: str
    elements: int
    sets: int
    entries: int
    weighted: bool = Field(description="Whether any set costs other than 1.")
    notes: list[str] = Field(description="How the input was read, wherever a choice was made.")
    sample: list[SampleSet] = Field([], description="The first five sets, as they were read.")
    doubts: list[Doubt] = Field([], description="Empty for a clean file.")
    has: list[str] = Field(
        [], description="Which of amounts, weights, demands, limits, copies, groups and points it holds."
    )
    unused_numbers: list[str] = Field([], description="Columns that `weight_column` could name.")
    total_weight: ShownNumber | None = Field(None, description="With weights, their sum.")
    tables: list[str] = Field([], description="Which of the files `sets` and `elements` came with it.")
    reading: dict[str, Any] = Field({}, description="Options that give this instance from this file, without guessing.")


class Validation(InstanceSummary):
    table: TableView | None = Field(description="Null where no file is a table.")


class KeptInstance(BaseModel):
    id: str = Field(description="For a named instance, its name.")
    name: str | None
    version: int = Field(description="It rises with each change, and never repeats for a name.")
    instance: InstanceSummary
    options: dict[str, Any] = Field(description="They hold for every job on it. A job's own win, or add to its rules.")
    created_at: datetime
    updated_at: datetime
    expires_at: datetime | None = Field(description="Each use moves this on. Null for a named one without a `ttl`.")
    table: TableView | None = Field(None, description="Only in the reply to the upload.")


class InstanceList(BaseModel):
    instances: list[KeptInstance]
    next: str | None


class SetNames(BaseModel):
    sets: list[Name]
    total: int = Field(description="How many match.")


class Places(BaseModel):
    names: list[Name]
    x: list[float] = Field(description="Or the longitudes.")
    y: list[float] = Field(description="Or the latitudes.")


class Points(BaseModel):
    """Where the sets and the elements are."""

    on_globe: bool = Field(description="Whether these are degrees, and the radius km.")
    radius: float
    sets: Places
    elements: Places
