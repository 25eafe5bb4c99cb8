"""Errors that a client should see. Each carries its HTTP status; the command line prints the same text."""

import difflib
import json
from collections.abc import Iterable, Mapping, Sequence
from http import HTTPStatus
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from service.schemas.problem import Choice, Doubt, ProblemDetails, Shortfall
from service.schemas.table import Place, TableView

NAMES_SHOWN = 20
LONGEST_QUOTE = 80
NO_COVER_IN_TIME = "The deadline passed before there was an answer. A later deadline, or more workers, may help."

Model = TypeVar("Model", bound=BaseModel)


class SetCoverError(Exception):
    """The `cause` is for people. `advice` tells a program how to use the options in `mend_with`.

    `choices` are ways forward. They reach a client only after they have been tried: see submission.py.
    """

    status = 500
    type = "about:blank"
    code = ""  # By default, that of its type or its status.

    def __init__(
        self,
        cause: str,
        choices: Iterable[Choice] = (),
        advice: str = "",
        mend_with: Iterable[str] = (),
        place: Place | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.advice = advice
        self.place = place
        self.choices = list(choices)
        self.mend_with = list(mend_with)
        self.last_resorts: list[Choice] = []  # Choices that leave out what is at fault.
        self.doubts: list[Doubt] = []
        self.shortfalls: list[Shortfall] | None = None
        self.table: TableView | None = None

    def __str__(self) -> str:
        if self.advice:
            return f"{self.cause} {self.advice}"
        return self.cause

    @property
    def problem(self) -> ProblemDetails:
        return problem(
            self.status,
            str(self),
            cause=_encodable(self.cause),
            type=self.type,
            code=self.code,
            place=self.place,
            mend_with=self.mend_with,
            choices=self.choices,
            doubts=self.doubts,
            table=self.table,
            shortfalls=self.shortfalls,
        )


class Unreadable(SetCoverError):
    status = 400


class Unauthorized(SetCoverError):
    status = 401


class Forbidden(SetCoverError):
    status = 403


class NotFound(SetCoverError):
    status = 404


class Silent(SetCoverError):
    status = 408


class Conflict(SetCoverError):
    status = 409


class Insufficient(Conflict):
    """A change would take more than a set has."""

    code = "insufficient"


class VersionMismatch(SetCoverError):
    status = 412


class TooLarge(SetCoverError):
    status = 413


class Invalid(SetCoverError):
    status = 422


class Ambiguous(Invalid):
    """The file can be read in several ways, and the client must say which."""

    code = "ambiguous"


class Infeasible(Invalid):
    type = "urn:setcover:infeasible"


class NoCoverFound(Invalid):
    type = "urn:setcover:no-cover-found"


class Misconfigured(SetCoverError):
    """Only the operator can fix it."""

    code = "misconfigured"


class Busy(SetCoverError):
    status = 429


class QueueFull(Busy):
    code = "queue_full"


class StoreFull(Busy):
    code = "store_full"


class Unavailable(SetCoverError):
    status = 503


class DeadlinePassed(SetCoverError):
    status = 504
    code = "deadline_passed"


def problem(status: int, detail: str, **more: Any) -> ProblemDetails:
    return ProblemDetails(title=HTTPStatus(status).phrase, status=status, detail=_encodable(detail), **more)


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def choice(label: str, **options: Any) -> Choice:
    return Choice(label=label, options=options)


def quote(value: object) -> str:
    """A user's value inside a message: on one line, short, and with "1" told apart from 1."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    if len(text) <= LONGEST_QUOTE:
        return text
    return text[:LONGEST_QUOTE] + "…"


def listing(names: Sequence[object], total: int | None = None) -> str:
    more = (total or len(names)) - min(len(names), NAMES_SHOWN)
    return ", ".join(map(quote, names[:NAMES_SHOWN])) + (f" and {more:,} more" if more > 0 else "")


def suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word[:LONGEST_QUOTE].lower(), list(known), n=1)
    if close:
        return f" Did you mean {close[0]}?"
    return ""


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """Build a model of options, or raise an error that names the ones at fault."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        faults: dict[str, str] = {}
        for fault in error.errors()[:NAMES_SHOWN]:
            name = str((fault["loc"] or [""])[0])
            cause = fault["msg"].removeprefix("Value error, ")
            if name in faults:  # Each type that an option may have adds a fault of its own.
                continue
            if fault["type"] == "less_than_equal" and (largest := fault["ctx"]["le"]) > 2**63:
                cause = f"Input should be less than or equal to {largest:g}"  # Pydantic prints every digit.
            if fault["type"] == "extra_forbidden":
                faults[name] = f"There is no option {quote(name)}.{suggestion(name, model.model_fields)}"
            elif len(fault["loc"]) > 1 and name in ("required", "forbidden", "initial"):
                faults[name] = f"Option {name} holds {quote(fault['input'])}: a set is a string or an integer."
            elif name:
                faults[name] = f"Option {name} is {quote(fault['input'])}: {cause}."
            else:
                faults[name] = f"{cause}."
        raise Invalid(" ".join(faults.values()), mend_with=filter(model.model_fields.__contains__, faults)) from None
