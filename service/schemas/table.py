"""The first rows of a table, with the role of each column."""

from typing import Any, Literal

from pydantic import BaseModel, Field

Part = Literal["main", "sets", "elements"]

MOST_MARKS = 24  # A person decides on each. Scales of cover or abundance have about ten.


class Place(BaseModel):
    """A cell, a row or a column of a table. Each part is null where it does not apply."""

    table: Part | None = None
    row: int | None = Field(None, description="From 1, as in the file.")
    column: int | None = Field(None, description="From 1, as in the file.")


class ColumnView(BaseModel):
    number: int = Field(description="From 1, as in the file.")
    header: str
    reference: str = Field(description="What an option can name it by.")
    role: str | None = Field(description="`set`, `element`, `cost` and so on. Null if it is unused.")
    values: list[str] = Field(description="Its commonest few.")


class RowsView(BaseModel):
    header_row: int | None
    columns: list[ColumnView] = Field(description="Of a wide table, the first and the last ones.")
    rows: list[list[str]] = Field(description="The first ten and any `place`, with a text for each of `columns`.")
    row_numbers: list[int] = Field([], description="Those of `rows`, from 1, as in the file.")
    width: int = Field(0, description="How many columns it has, shown or not.")
    sheets: list[str] = Field(description="Those of its workbook.")
    sheet: str | None


class TableView(RowsView):
    """A table as it was read, or as far as it could be."""

    marks: list[str] = Field(
        [], description=f"Every text in a matrix's cells or the column of marks. Empty if there are over {MOST_MARKS}."
    )
    options: dict[str, Any] = Field(description="The layout and these roles, as options.")
    said: dict[str, Any] = Field({}, description="The request's options, with `roles` turned into plain ones.")
    beside: dict[str, RowsView] = Field(description="The tables of `sets` and of `elements`, if there are any.")
