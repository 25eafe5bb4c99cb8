"""What several commands need: settings, the solver, exit codes and the wording of errors."""

import shlex
import signal
from collections.abc import Sequence
from http import HTTPStatus
from typing import TYPE_CHECKING, Any, NamedTuple

import click
from pydantic import ValidationError

from service.schemas.problem import Choice, ProblemDetails, options_of

if TYPE_CHECKING:
    from service.runtime.settings import Settings

# Exit codes.
FAILED = 1
BAD_USAGE = 2
BAD_INPUT = 3
UNAVAILABLE = 4
INTERRUPTED = 130  # As a shell reports Ctrl-C.

INPUT_STATUSES = (400, 404, 409, 412, 413, 422)


class Files(NamedTuple):
    """The main file, its side tables, and its name."""

    data: bytes
    tables: dict[str, bytes]
    name: str | None


class Failure(click.ClickException):
    """An error that ends the command. `problem` is that of a request that was refused."""

    def __init__(self, message: str, exit_code: int = FAILED, problem: ProblemDetails | None = None) -> None:
        super().__init__(printable(message))
        self.exit_code = exit_code  # type: ignore[misc]
        self.problem = problem

    def format_message(self) -> str:
        if self.problem is None:
            return self.message
        return "\n".join(map(printable, _refusal_lines(self.problem)))


def _refusal_lines(problem: ProblemDetails) -> list[str]:
    """Word a refusal. Its advice is written for programs, so flags stand in its place where they say as much."""
    if problem.code == "ambiguous":
        return _ambiguity_lines(problem)
    is_advice_in_choices = problem.choices and set(problem.mend_with) <= set(options_of(problem.choices))
    return [problem.cause if is_advice_in_choices else problem.detail, *choice_lines(problem.choices)]


def _ambiguity_lines(problem: ProblemDetails) -> list[str]:
    if problem.choices:
        lines = [f"{problem.cause} Say which, by adding its flags:", *choice_lines(problem.choices)]
    else:
        lines = [problem.detail]
    lines += [f"Also in doubt: {doubt.detail}" for doubt in problem.doubts[1:]]
    if problem.table:
        lines.append("To see the columns, and say what each is, use `setcover solve --ask`.")
    return lines


def choice_lines(choices: Sequence[Choice]) -> list[str]:
    return [f"  {choice.label} ({as_flags(choice.options)})" for choice in choices]


def as_flags(options: dict[str, Any]) -> str:
    """Write options as they are typed into a shell."""
    flags = []
    for name, value in options.items():
        items = value if isinstance(value, list) else [value]
        flags += [_as_flag(name.replace("_", "-"), item) for item in items]
    return " ".join(flags)


def _as_flag(name: str, value: Any) -> str:
    if value is True:
        return f"--{name}"
    if value is False:
        return f"--no-{name}"
    return f"--{name} {shlex.quote(str(value))}"


def printable(text: str) -> str:
    """Escape control characters, so that a name from a file cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else letter.encode("unicode_escape").decode() for letter in text)


def exit_code(status: int) -> int:
    """Return the exit code for an HTTP status."""
    if status in INPUT_STATUSES:
        return BAD_INPUT
    if status == HTTPStatus.INTERNAL_SERVER_ERROR:
        return FAILED
    return UNAVAILABLE


def load_settings(flags: dict[str, Any]) -> "Settings":
    """Read the settings from the environment. The flags that were given win."""
    from service.runtime.settings import Settings

    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            cause = fault["msg"].removeprefix("Value error, ")
            if fault["loc"]:
                cause = f"SETCOVER_{str(fault['loc'][0]).upper()}: {cause}"
            faults.append(cause)
        raise Failure("; ".join(faults) + ".", BAD_USAGE) from None


def load_solver() -> None:
    """Load the solver's kernels, and compile them first if need be."""
    from worker import solver

    if not solver.is_compiled():
        click.echo("Compiling the solver. This happens once, and takes about a minute.", err=True)
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)  # The compiler can swallow a KeyboardInterrupt.
    solver.load_kernels()
    signal.signal(signal.SIGINT, previous)
