"""`setcover solve`."""

import signal
import sys
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from service.cli.earlier import earlier_cover
from service.cli.flags import CommandWithHeadings, option_flags
from service.cli.support import BAD_USAGE, INTERRUPTED, Failure, Files, exit_code, load_settings, printable
from service.schemas.job import ENDED, Job

if TYPE_CHECKING:
    from service.cli.asking import RunningJob

POLL_SECONDS = 0.25

table = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command(cls=CommandWithHeadings)
@click.argument("file", type=click.Path(exists=True, allow_dash=True, path_type=Path), required=False)
@click.option("--sets", type=table, help="A table with a row for each set, or a JUnit report.")
@click.option("--elements", type=table, help="A table with a row for each element.")
@click.option("--url", help="Solve through the service at this URL, not in this process.")
@click.option("--key", envvar="SETCOVER_API_KEY", show_envvar=True, help="The service's key, if it needs one.")
@click.option("--json", "as_json", is_flag=True, help="Print the job as JSON.")
@click.option("--names", "only_names", is_flag=True, help="Print only the chosen names, one on each line.")
@click.option("--ask", is_flag=True, help="Show a table's columns, and ask what each is.")
@click.option(
    "--initial-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Start from an earlier answer, as this command wrote it. The file need not exist yet.",
)
def solve(
    file: Path | None,
    url: str | None,
    key: str | None,
    as_json: bool,
    only_names: bool,
    ask: bool,
    initial_file: Path | None,
    **flags: Any,
) -> None:
    """Solve FILE: a table, JSON, coverage data, a graph, a folder, and more. With -, read standard input.

    Where the file can be read in several ways, a terminal asks which. Ctrl-C prints the best cover so far.

    \b
    Exit codes: 0 solved, 1 the solver failed, 2 wrong usage, 3 the input was refused or has no answer,
    4 the service is unreachable or refused the key, 130 stopped early.
    """
    from service.cli.asking import start_asking
    from service.cli.display import print_names, print_summary

    if file is None and not (url and flags["instance"]):
        raise click.UsageError("Missing argument 'FILE'.")
    is_terminal = sys.stdin.isatty() and sys.stderr.isatty()
    try:
        files = _read(file, {name: flags.pop(name) for name in ("sets", "elements")})
        options = _options(flags, initial_file)
        start = partial(_start, files, url=url, key=key)
        if ask or (is_terminal and not as_json):
            running = start_asking(start, options, str(file), wants_roles=ask)
        else:
            running = start(options)
    except (KeyboardInterrupt, click.Abort):
        sys.exit(INTERRUPTED)

    job = _follow(running)
    if as_json:
        click.echo(job.model_dump_json())
    elif job.result and only_names:
        print_names(job)
    elif job.result:
        print_summary(job)

    if job.error:
        raise Failure(job.error.detail, exit_code(job.error.status))
    if job.status == "cancelled":
        sys.exit(INTERRUPTED)


solve.params.extend(option_flags())


def _options(flags: dict[str, Any], initial_file: Path | None) -> dict[str, Any]:
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    options = {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}
    if initial_file and (cover := earlier_cover(initial_file)):
        options["initial"] = options.get("initial", []) + cover
    return options


def _read(file: Path | None, tables: dict[str, Path | None]) -> Files:
    from setcover_client._files import read_path

    try:
        beside = {name: read_path(path) for name, path in tables.items() if path}
        if file is None or str(file) == "-":
            return Files(sys.stdin.buffer.read() if file else b"", beside, None)
        return Files(read_path(file), beside, printable(file.resolve().name))
    except OSError as error:
        raise Failure(f"{error.filename}: {error.strerror}." if error.strerror else str(error), BAD_USAGE) from None


def _start(files: Files, options: dict[str, Any], url: str | None, key: str | None) -> "RunningJob":
    if url:
        from service.cli.remote import RemoteJob

        return RemoteJob(url, key, files, options)
    from service.cli.local import LocalJob

    return LocalJob(files, options, load_settings({}))


def _follow(running: "RunningJob") -> Job:
    """A terminal gets one live line. The first Ctrl-C cancels the job, and a second ends this process at once."""
    from rich.console import Console

    from service.cli.display import progress_line

    interrupts = []

    def note_interrupt(*_: object) -> None:
        interrupts.append(signal.signal(signal.SIGINT, signal.SIG_DFL))

    signal.signal(signal.SIGINT, note_interrupt)
    started = time.monotonic()
    with Console(stderr=True, force_terminal=sys.stderr.isatty()).status("Waiting", refresh_per_second=4) as status:
        while (job := running.poll(POLL_SECONDS)).status not in ENDED:
            status.update(progress_line(job, time.monotonic() - started))
            if interrupts:
                running.cancel()
    return job
