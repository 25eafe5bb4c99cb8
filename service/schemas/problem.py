"""Errors, and the ways forward that they offer."""

from typing import Any

from pydantic import BaseModel, Field


class Choice(BaseModel):
    """A reading that has been tried, and works."""

    label: str = Field(description="A plain sentence.")
    options: dict[str, Any] = Field(description="Send the file again with these added.")


class Problem(BaseModel):
    """An RFC 9457 problem document."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The cause and the place.")
    choices: list[Choice] = []
