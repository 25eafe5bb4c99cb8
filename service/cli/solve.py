"""`setcover solve`."""

import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import click

from service.cli.flags import option_flags
from service.cli.support import (
    BAD_USAGE,
    INTERRUPTED,
    Failure,
    Files,
    choice_lines,
    exit_code,
    load_settings,
    printable,
)
from service.schemas.instance import InstanceSummary
from service.schemas.job import ENDED, Job
from service.schemas.problem import Choice

if TYPE_CHECKING:
    from service.cli.display import Progress

POLL_SECONDS = 0.25

table = click.Path(exists=True, dir_okay=False, path_type=Path)


class RunningJob(Protocol):
    summary: InstanceSummary

    def poll(self, seconds: float) -> Job: ...
    def cancel(self) -> None: ...


@click.command()
@click.argument("file", type=click.Path(exists=True, allow_dash=True, path_type=Path), required=False)
@click.option("--sets", type=table, help="A table with a row for each set, or a JUnit report.")
@click.option("--elements", type=table, help="A table with a row for each element.")
@click.option("--url", help="Solve through the service at this URL, not in this process.")
@click.option("--key", envvar="SETCOVER_API_KEY", show_envvar=True, help="The service's key, if it needs one.")
@click.option("--json", "as_json", is_flag=True, help="Print the job as JSON.")
@click.option("--names", "only_names", is_flag=True, help="Print only the chosen names, one on each line.")
def solve(file: Path | None, url: str | None, key: str | None, as_json: bool, only_names: bool, **flags: Any) -> None:
    """Solve FILE: a table, JSON, coverage data, a graph, a folder, and more. With -, read standard input.

    Where the file can be read in several ways, a terminal asks which. Ctrl-C prints the best cover so far.

    \b
    Exit codes: 0 solved, 1 the solver failed, 2 wrong usage, 3 the input was refused or has no answer,
    4 the service is unreachable or refused the key, 130 stopped early.
    """
    from service.cli.display import Progress, print_doubts, print_summary

    if file is None and not (url and flags["instance"]):
        raise click.UsageError("Missing argument 'FILE'.")
    try:
        files = _read(file, {name: flags.pop(name) for name in ("sets", "elements")})
        options = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in flags.items()
            if value not in (None, ())
        }
        running = _start_asking(
            files, options, url, key, asks=sys.stdin.isatty() and sys.stderr.isatty() and not as_json
        )
    except (KeyboardInterrupt, click.Abort):
        sys.exit(INTERRUPTED)
    with Progress() as progress:
        job = _follow(running, progress)
    if as_json:
        click.echo(job.model_dump_json())
    elif job.result and only_names:
        print_doubts(job.instance)
        # As they are for a program, and harmless for a terminal.
        click.echo(
            "".join(
                f"{printable(name) if sys.stdout.isatty() or _breaks_line(name) else name}\n"
                for name in map(str, job.result.cover)
            ),
            nl=False,
        )
    elif job.result:
        print_summary(job)
    if job.error:
        raise Failure(job.error.detail, exit_code(job.error.status))
    if job.status == "cancelled":
        sys.exit(INTERRUPTED)


solve.params.extend(option_flags())


def _breaks_line(name: str) -> bool:
    return len(f"{name}.".splitlines()) > 1


def _read(file: Path | None, tables: dict[str, Path | None]) -> Files:
    from setcover_client._inputs import read_path

    try:
        beside = {name: read_path(path) for name, path in tables.items() if path}
        if file is None or str(file) == "-":
            return Files(sys.stdin.buffer.read() if file else b"", beside, None)
        return Files(read_path(file), beside, printable(file.resolve().name))
    except OSError as error:
        raise Failure(f"{error.filename}: {error.strerror}." if error.strerror else str(error), BAD_USAGE) from None


def _start_asking(files: Files, options: dict[str, Any], url: str | None, key: str | None, asks: bool) -> RunningJob:
    """If it `asks`, each doubt and each refusal with choices is put to the user before anything is solved."""
    from service.cli.display import sample_lines

    settled: set[str] = set()
    while True:
        try:
            running = _start(files, options, url, key)
        except Failure as failure:
            if not (asks and failure.choices):
                raise
            options |= _pick([failure.message], failure.choices, None).options
            continue
        if not asks or not (
            doubt := next((each for each in running.summary.doubts if each.detail not in settled), None)
        ):
            return running
        settled.add(doubt.detail)
        picked = _pick([*sample_lines(running.summary), doubt.detail], doubt.choices, len(doubt.choices))
        running.cancel()
        options |= picked.options


def _pick(lines: list[str], choices: list[Choice], default: int | None) -> Choice:
    for line in [*lines, *(f"{number:3}.{line[1:]}" for number, line in enumerate(choice_lines(choices), 1))]:
        click.echo(printable(line), err=True)
    return choices[click.prompt("Which is it?", default, type=click.IntRange(1, len(choices)), err=True) - 1]


def _start(files: Files, options: dict[str, Any], url: str | None, key: str | None) -> RunningJob:
    if url:
        from service.cli.remote import RemoteJob

        return RemoteJob(url, key, files, options)
    from service.cli.local import LocalJob

    return LocalJob(files, options, load_settings({}))


def _follow(running: RunningJob, progress: "Progress") -> Job:
    """The first Ctrl-C cancels the job. A second ends this process at once."""
    interrupts = []

    def note_interrupt(*_: object) -> None:
        interrupts.append(signal.signal(signal.SIGINT, signal.SIG_DFL))

    signal.signal(signal.SIGINT, note_interrupt)
    while (job := running.poll(POLL_SECONDS)).status not in ENDED:
        progress.show(job)
        if interrupts:
            running.cancel()
    return job
