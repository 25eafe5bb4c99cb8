"""What can go wrong."""

from collections.abc import Sequence
from typing import Any

from setcover_client._results import Choice, Restore, Shortfall, choices_in, shortfalls_in

NO_ANSWER = ("urn:setcover:infeasible", "urn:setcover:no-cover-found")


class _Explained(Exception):
    place: dict[str, Any] | None = None  # In a table: its `table`, `row` and `column`.
    mend_with: Sequence[str] = ()  # The options that could mend it.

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
    cause: str | None = None  # `detail` without its advice on options.
    shortfalls: Sequence[Shortfall] = ()  # The demands that cannot be met.
    question: int | None = None  # From `solve_many`: its place among the questions, from 0.

    def __str__(self) -> str:
        return super().__str__() if self.question is None else f"Question {self.question}: {super().__str__()}"


class Refused(SetCoverError):
    """The request is at fault: the file, an option, the key or the id."""


class NoAnswer(Refused):
    """The question has no answer, or none was found in time. `type` says which."""


class Unavailable(SetCoverError):
    """The service stayed away, or too busy, for longer than the client's patience."""


class DoubtWarning(_Explained, UserWarning):
    """The file could be read in another way. `choices` settle it, and strict=True makes it an error."""


def warning_of(doubt: dict[str, Any]) -> DoubtWarning:
    warning = DoubtWarning(doubt["detail"], choices_in(doubt))
    warning.place, warning.mend_with = doubt.get("place"), doubt.get("mend_with", ())
    return warning


def error_of(problem: dict[str, Any], as_element: Restore = lambda name: name) -> SetCoverError:
    status, kind = problem["status"], problem.get("type", "about:blank")
    error = _class_of(status, kind)(problem["detail"], choices_in(problem), status, kind)
    error.code, error.table = problem.get("code"), problem.get("table")
    error.cause, error.place, error.mend_with = problem.get("cause"), problem.get("place"), problem.get("mend_with", ())
    error.shortfalls = shortfalls_in(problem, as_element) or ()
    return error


def _class_of(status: int, kind: str) -> type[SetCoverError]:
    if kind in NO_ANSWER:
        return NoAnswer
    if status in (408, 429) or status > 500:
        return Unavailable
    return Refused if status < 500 else SetCoverError
