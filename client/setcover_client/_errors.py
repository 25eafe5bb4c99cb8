"""What can go wrong."""

from collections.abc import Sequence
from typing import Any

from setcover_client._results import Choice, choices_in

NO_ANSWER = ("urn:setcover:infeasible", "urn:setcover:no-cover-found")


class _Explained(Exception):
    def __init__(
        self, detail: str, choices: Sequence[Choice] = (), status: int | None = None, type: str = "about:blank"
    ) -> None:
        super().__init__(detail, choices, status, type)
        self.detail, self.choices, self.status, self.type = detail, list(choices), status, type

    def __str__(self) -> str:
        return "".join([self.detail, *(f"\n  {choice.label} Pass {choice.options}" for choice in self.choices)])


class SetCoverError(_Explained):
    """`detail` names the cause, and `choices` are readings that work. `status` is that of the reply, if any."""

    code: str | None = None  # The service's word for its kind.
    table: dict[str, Any] | None = None  # The first rows of a table that was refused.


class Refused(SetCoverError):
    """The request is at fault: the file, an option, the key or the id."""


class NoAnswer(Refused):
    """The question has no answer, or none was found in time. `type` says which."""


class Unavailable(SetCoverError):
    """The service stayed away, or too busy, for longer than the client's patience."""


class DoubtWarning(_Explained, UserWarning):
    """The file could be read in another way. `choices` settle it, and strict=True makes it an error."""


def error_of(problem: dict[str, Any]) -> SetCoverError:
    status, kind = problem["status"], problem.get("type", "about:blank")
    error = _class_of(status, kind)(problem["detail"], choices_in(problem), status, kind)
    error.code, error.table = problem.get("code"), problem.get("table")
    return error


def _class_of(status: int, kind: str) -> type[SetCoverError]:
    if kind in NO_ANSWER:
        return NoAnswer
    if status in (408, 429) or status > 500:
        return Unavailable
    return Refused if status < 500 else SetCoverError
