"""What several commands need: settings, the solver, and errors as one line."""

import shlex
import signal
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import click
from pydantic import ValidationError

from service.schemas.problem import Choice, ProblemDetails

if TYPE_CHECKING:
    from service.runtime.settings import Settings

FAILED, BAD_USAGE, BAD_INPUT, UNAVAILABLE, INTERRUPTED = 1, 2, 3, 4, 130


class Files(NamedTuple):
    data: bytes
    tables: dict[str, bytes]
    name: str | None


class Failure(click.ClickException):
    def __init__(self, message: str, exit_code: int = FAILED, problem: ProblemDetails | None = None) -> None:
        super().__init__(printable(message))
        self.exit_code = exit_code  # type: ignore[misc]
        self.problem = problem  # Of a request that was refused.

    def format_message(self) -> str:
        """A choice that the message names already is not repeated."""
        choices = self.problem.choices if self.problem else []
        named = len(choices) == 1 and all(f"{name}=" in self.message for name in choices[0].options)
        return "\n".join([self.message, *map(printable, choice_lines([] if named else choices))])


def choice_lines(choices: Sequence[Choice]) -> list[str]:
    return [f"  {choice.label} ({as_flags(choice.options)})" for choice in choices]


def as_flags(options: dict[str, Any]) -> str:
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, bool):
                words.append(f"--{flag}" if item else f"--no-{flag}")
            else:
                words += [f"--{flag}", shlex.quote(str(item))]
    return " ".join(words)


def printable(text: str) -> str:
    """A name from a file must not be able to steer the terminal."""
    return "".join(letter if letter.isprintable() else letter.encode("unicode_escape").decode() for letter in text)


def exit_code(status: int) -> int:
    if status in (400, 409, 413, 422):
        return BAD_INPUT
    return FAILED if status == 500 else UNAVAILABLE


def load_settings(flags: dict[str, Any]) -> "Settings":
    from service.runtime.settings import Settings

    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        faults = (
            "".join(f"SETCOVER_{str(name).upper()}: " for name in fault["loc"][:1])
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        )
        raise Failure("; ".join(faults) + ".", BAD_USAGE) from None


def load_solver() -> None:
    from worker.solver.compiled.cache import is_compiled

    if not is_compiled():
        click.echo("Compiling the solver. This happens once, and takes about a minute.", err=True)
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)  # The compiler can swallow a KeyboardInterrupt.
    from worker.solver.warm_up import warm_up

    warm_up()
    signal.signal(signal.SIGINT, previous)
