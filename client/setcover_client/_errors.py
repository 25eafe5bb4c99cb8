"""What can go wrong."""

import inspect
import warnings
from collections.abc import Iterable, Sequence
from http import HTTPStatus
from typing import Any

from setcover_client._names import Naming
from setcover_client._results import Choice, Doubt, Shortfall, choices_in, doubts_in, shortfall_of

NO_ANSWER = ("urn:setcover:infeasible", "urn:setcover:no-cover-found")


class _Explained(Exception):
    place: dict[str, Any] | None = None  # In a table: its `table`, `row` and `column`.
    mend_with: Sequence[str] = ()  # The options that could fix it.

    def __init__(
        self, detail: str, choices: Sequence[Choice] = (), status: int | None = None, type: str = "about:blank"
    ) -> None:
        super().__init__(detail, choices, status, type)
        self.detail = detail
        self.choices = list(choices)
        self.status = status
        self.type = type

    def __str__(self) -> str:
        return "\n  ".join([self.detail, *map(str, self.choices)])


class SetCoverError(_Explained):
    """`detail` names the cause, and `choices` are readings that work. `status` is that of the reply, if any."""

    code: str | None = None  # The service's word for its kind.
    table: dict[str, Any] | None = None  # The first rows of a table that was refused.
    cause: str | None = None  # `detail` without its advice on options.
    shortfalls: Sequence[Shortfall] = ()  # The demands that cannot be met, or the amounts that are not there.
    doubts: Sequence[Doubt] = ()  # Of an ambiguous file. `detail` and `choices` are those of the first.
    question: int | None = None  # From `solve_many`: its place among the questions, from 0.

    def __str__(self) -> str:
        lines = [super().__str__(), *(f"Also in doubt: {doubt.detail}" for doubt in self.doubts[1:])]
        text = "\n".join(lines)
        if self.question is None:
            return text
        return f"Question {self.question}: {text}"


class Refused(SetCoverError):
    """The request is at fault: the file, an option, the key or the id."""


class NoAnswer(Refused):
    """The question has no answer, or none was found in time. `type` says which."""


class Conflict(Refused):
    """The instance is not as the change expected, and nothing was changed. `code` says how."""


class Unavailable(SetCoverError):
    """The service stayed away, or too busy, for longer than the client's patience or the question's deadline."""


class DoubtWarning(_Explained, UserWarning):
    """With strict=False, the file was read on a guess. `choices` settle it."""


def warn_of(doubts: Iterable[Doubt]) -> None:
    for doubt in doubts:
        warning = DoubtWarning(doubt.detail, doubt.choices)
        warning.place = doubt.place
        warning.mend_with = list(dict.fromkeys(name for choice in doubt.choices for name in choice.options))
        warnings.warn(warning, stacklevel=_level_of_the_caller())


def _level_of_the_caller() -> int:
    """Count the frames of this package, so that a warning points at the line that called it."""
    level = 0
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    return level


def error_of(problem: dict[str, Any], naming: Naming) -> SetCoverError:
    """Turn the service's problem document into an error."""
    status = problem["status"]
    kind = problem.get("type", "about:blank")
    error = _class_of(status, kind)(problem["detail"], choices_in(problem), status, kind)
    error.code = problem.get("code")
    error.table = problem.get("table")
    error.cause = problem.get("cause")
    error.place = problem.get("place")
    error.mend_with = problem.get("mend_with", ())
    error.doubts = doubts_in(problem)
    error.shortfalls = [shortfall_of(entry, naming) for entry in problem.get("shortfalls") or []]
    return error


def _class_of(status: int, kind: str) -> type[SetCoverError]:
    if kind in NO_ANSWER:
        return NoAnswer
    if status in (HTTPStatus.CONFLICT, HTTPStatus.PRECONDITION_FAILED):
        return Conflict
    if status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS):
        return Unavailable
    if status < HTTPStatus.INTERNAL_SERVER_ERROR:
        return Refused
    if status == HTTPStatus.INTERNAL_SERVER_ERROR:
        return SetCoverError
    return Unavailable
