"""Errors, and the ways forward that they offer."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from service.schemas.table import Place, TableView
from service.schemas.types import Name, ShownNumber

MOST_SHORTFALLS = 1000
CODES = {
    400: "unreadable",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    408: "body_timeout",
    409: "idempotency_conflict",
    412: "version_mismatch",
    413: "too_large",
    414: "url_too_long",
    422: "invalid",
    429: "busy",
    503: "unavailable",
}
CODES_BY_TYPE = {"urn:setcover:infeasible": "infeasible", "urn:setcover:no-cover-found": "no_cover_found"}


class Choice(BaseModel):
    """Another way to read the file."""

    label: str = Field(description="A plain sentence.")
    options: dict[str, Any] = Field(description="Send the file again with these added.")


def options_of(choices: list[Choice]) -> list[str]:
    """The names of the options that these choices set."""
    return list(dict.fromkeys(name for choice in choices for name in choice.options))


class Doubt(BaseModel):
    """Another reading is plausible, and would change the instance."""

    detail: str
    choices: list[Choice] = Field(description="The other readings, and last the one that was taken.")
    place: Place | None = Field(None, description="Where in a table it arose.")
    mend_with: list[str] = Field([], description="The options that settle it.")

    @model_validator(mode="after")
    def _names_its_options(self) -> Self:
        self.mend_with = options_of(self.choices)
        return self


DOUBTS = TypeAdapter(list[Doubt])


class Shortfall(BaseModel):
    """A demand that all allowed sets together cannot meet, or more than one set has to give."""

    set: Name | None = Field(None, exclude_if=lambda name: name is None, description="With `insufficient`.")
    element: Name
    demand: ShownNumber
    available: ShownNumber


class ProblemDetails(BaseModel):
    """An RFC 9457 problem document."""

    model_config = ConfigDict(title="Problem")  # Its name in openapi.yaml, and so in generated clients.

    type: str = "about:blank"
    code: str = Field("", description="A stable word for its kind, such as `too_large` or `infeasible`.")
    title: str
    status: int
    detail: str = Field(description="The cause and the place.")
    cause: str = Field("", description="`detail` for people: without its advice on options.")
    place: Place | None = Field(None, description="Where in a table the fault is.")
    mend_with: list[str] = Field([], description="The options that could mend it.")
    choices: list[Choice] = []
    doubts: list[Doubt] = Field([], description="With `ambiguous`: everything that is in doubt, with its choices.")
    table: TableView | None = Field(None, description="For a table whose cells could be read.")
    shortfalls: list[Shortfall] | None = Field(
        None, description="With `infeasible` and `insufficient`: the first 1,000."
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        """This also completes the errors that earlier releases stored."""
        self.cause = self.cause or self.detail
        self.mend_with = list(dict.fromkeys([*self.mend_with, *options_of(self.choices)]))
        if self.status >= 500:
            general = "internal"
        else:
            general = "bad_request"
        self.code = self.code or CODES_BY_TYPE.get(self.type) or CODES.get(self.status, general)
        return self
