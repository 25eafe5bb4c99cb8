"""The options that say how to read a file."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from service.schemas.formats import Format
from service.schemas.types import Number, Whole

Layout = Literal["pairs", "lists", "matrix", "spread", "columns", "points"]


def _column(description: str) -> Any:
    return Field(None, description=f"Tables: {description}")


class Reading(BaseModel):
    """How to read the file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Format | None = Field(None, description="The file's format. Detected when omitted.")
    encoding: str | None = Field(None, description="The text encoding, such as `cp1251`. Detected when omitted.")
    transpose: bool = Field(False, description="Swap sets and elements.")
    strict: bool = Field(False, description="Refuse a file that leaves a doubt.")
    problem: Literal["dominating-set", "vertex-cover"] | None = Field(None, description="Graphs: what to cover.")
    radius: Number | None = Field(None, ge=0, description="Distances and points: a set covers what is this near.")

    layout: Layout | None = Field(None, description="Tables: the layout. Detected when omitted.")
    sheet: str | None = Field(None, description="xlsx: the worksheet, by name or by number from 1.")
    sets_sheet: str | None = Field(None, description="xlsx: the worksheet with a row for each set.")
    elements_sheet: str | None = Field(None, description="xlsx: the worksheet with a row for each element.")
    header: bool | None = Field(None, description="Tables: whether the first row is a header.")
    header_row: Whole | None = Field(None, ge=1, description="Tables: the header's row, from 1, under any titles.")
    skip_rows: list[Whole] = Field([], description="Tables: the rows under the header that are not data; 0 for none.")
    row_names: bool | None = Field(None, description="Matrices: whether a column names the rows.")
    fill_down: bool | None = Field(None, description="Pairs: whether an empty name repeats the one above it.")
    ignore_columns: list[str] = Field([], description="Tables: columns to leave out.")

    set_column: str | None = _column("the column of sets, by header or by number from 1.")
    element_column: str | None = _column("the column of elements; `a+b` joins two.")
    cost_column: str | None = _column("the column of costs, or `none`.")
    mark_column: str | None = _column("the column that says whether a row counts, or `none`.")
    amount_column: str | None = _column("the column of amounts, or `cells` for a matrix, or `none`.")
    distance_column: str | None = _column("the column of distances, for `radius`.")
    weight_column: str | None = _column("the column of the elements' weights, or `none`.")
    demand_column: str | None = _column("the column of the elements' demands, or `none`.")
    group_column: str | None = _column("the column of the sets' groups, or `none`.")
    group_limit: Whole | None = Field(None, ge=0, le=10**9, description="Tables: the most sets of a group. Default 1.")

    delimiter: str | None = Field(None, min_length=1, description="csv: the character between cells, or `tab`.")
    separator: str | None = Field(None, min_length=1, description="Lists: what stands between elements, or `space`.")
    decimal: Literal["point", "comma"] | None = Field(None, description="Tables: the decimal mark of the numbers.")
    yes_marks: list[str] = Field([], description="Tables: the marks that mean yes. All others then mean no.")
    missing: list[str] = Field([], description="Tables: texts that stand for an empty cell, such as `NA`.")

    @field_validator("*", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any, about: Any) -> Any:
        """A column or a sheet can be given by its number."""
        if about.field_name.endswith(("_column", "sheet")) and type(value) is int:
            return str(value)
        if about.field_name in ("ignore_columns", "yes_marks", "missing") and isinstance(value, list):
            return [str(item) if type(item) is int else item for item in value]
        return value
