"""The first rows of a table, with the role of each column."""

from typing import Any

from pydantic import BaseModel, Field


class ColumnView(BaseModel):
    number: int = Field(description="From 1, as in the file.")
    header: str
    reference: str = Field(description="What an option can name it by.")
    role: str | None = Field(description="`set`, `element`, `cost` and so on. Null if it is unused.")
    values: list[str] = Field(description="Its commonest few.")


class RowsView(BaseModel):
    header_row: int | None
    columns: list[ColumnView] = Field(description="Of a wide table, the first and the last ones.")
    rows: list[list[str]] = Field(description="The first ten, with a text for each of `columns`.")


class TableView(RowsView):
    """A table as it was read, or as far as it could be."""

    sheets: list[str]
    sheet: str | None
    options: dict[str, Any] = Field(description="The layout and these roles, as options.")
    beside: dict[str, RowsView] = Field(description="The tables of `sets` and of `elements`, if there are any.")
