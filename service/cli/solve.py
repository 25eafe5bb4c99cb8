"""`setcover solve`."""

import os
import signal
import sys
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from service.cli.earlier import earlier_cover
from service.cli.files import FILE, elements_flag, read_files, sets_flag, write_file
from service.cli.flags import DEFAULT_URL, CommandWithHeadings, given_options, key_flag, option_flags
from service.cli.support import INTERRUPTED, Failure, Files, exit_code, load_settings
from service.schemas.job import ENDED, Job
from service.schemas.result import Result

if TYPE_CHECKING:
    from service.cli.asking import RunningJob

POLLS_PER_SECOND = 4  # The live line is drawn as often.


@click.command(cls=CommandWithHeadings)
@click.argument("file", type=FILE, required=False)
@sets_flag
@elements_flag
@click.option(
    "--url",
    help="Solve through the service at this URL, not in this process. "
    f"With --instance, by default SETCOVER_URL or {DEFAULT_URL}.",
)
@key_flag
@click.option("--json", "as_json", is_flag=True, help="Print the job as JSON.")
@click.option("--names", "only_names", is_flag=True, help="Print only the chosen names, one on each line.")
@click.option("--ask", is_flag=True, help="Show a table's columns, and ask what each is.")
@click.option(
    "--initial-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Start from an earlier answer, as this command wrote it. The file need not exist yet.",
)
@click.option(
    "--allocation-file",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Allocate, and write who gives what to this file, as CSV.",
)
def solve(
    file: Path | None,
    sets: Path | None,
    elements: Path | None,
    url: str | None,
    key: str | None,
    as_json: bool,
    only_names: bool,
    ask: bool,
    initial_file: Path | None,
    allocation_file: Path | None,
    **flags: Any,
) -> None:
    """Solve FILE: a table, JSON, coverage data, a graph, a folder, and more. With -, read standard input.
    With --instance, FILE is the question on that kept instance, such as {"universe": ["a", "b"]}.

    Where the file can be read in several ways, a terminal asks which; elsewhere it is refused, with the flags
    for each way. Ctrl-C prints the best cover so far.

    \b
    Exit codes: 0 solved, 1 the solver failed, 2 wrong usage, 3 the input was refused or has no answer,
    4 the service is unreachable or refused the key, 130 stopped early.
    """
    from service.cli.asking import start_asking

    if flags["instance"]:
        url = url or os.environ.get("SETCOVER_URL") or DEFAULT_URL
    elif file is None:
        raise click.UsageError("Missing argument 'FILE'.")
    is_terminal = sys.stdin.isatty() and sys.stderr.isatty()
    try:
        start = partial(_start, read_files(file, sets, elements), url=url, key=key)
        options = _options(flags, initial_file, allocation_file)
        if ask or (is_terminal and not as_json):
            running = start_asking(start, options, str(file), wants_roles=ask)
        else:
            running = start(options)
    except (KeyboardInterrupt, click.Abort):
        sys.exit(INTERRUPTED)

    job = _follow(running)
    _print(job, as_json, only_names)
    if allocation_file and job.result:
        _write_allocation(allocation_file, job.result)
    if job.error:
        raise Failure(job.error.detail, exit_code(job.error.status))
    if job.status == "cancelled":
        sys.exit(INTERRUPTED)


solve.params.extend(option_flags())


def _options(flags: dict[str, Any], initial_file: Path | None, allocation_file: Path | None) -> dict[str, Any]:
    options = given_options(flags)
    earlier = earlier_cover(initial_file) if initial_file else []
    if earlier:
        options["initial"] = options.get("initial", []) + earlier
    if allocation_file:
        options["allocate"] = True
    return options


def _start(files: Files, options: dict[str, Any], url: str | None, key: str | None) -> "RunningJob":
    if url:
        from service.cli.remote import RemoteJob

        return RemoteJob(url, key, files, options)
    from service.cli.local import LocalJob

    return LocalJob(files, options, load_settings({}))


def _follow(running: "RunningJob") -> Job:
    """Wait for the job, with one live line on a terminal. Ctrl-C cancels it, and a second ends this process."""
    from rich.console import Console

    from service.cli.display import progress_line

    is_interrupted = False

    def note_interrupt(*_: object) -> None:
        nonlocal is_interrupted
        is_interrupted = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    signal.signal(signal.SIGINT, note_interrupt)
    started = time.monotonic()
    console = Console(stderr=True, force_terminal=sys.stderr.isatty())
    with console.status("Waiting", refresh_per_second=POLLS_PER_SECOND) as status:
        while True:
            job = running.poll(1 / POLLS_PER_SECOND)
            if job.status in ENDED:
                return job
            status.update(progress_line(job, time.monotonic() - started))
            if is_interrupted:
                running.cancel()


def _print(job: Job, as_json: bool, only_names: bool) -> None:
    from service.cli.display import print_names, print_summary

    if as_json:
        click.echo(job.model_dump_json())
    elif job.result and only_names:
        print_names(job)
    elif job.result:
        print_summary(job)


def _write_allocation(path: Path, result: Result) -> None:
    from service.model.cover_table import allocation_rows_csv

    rows = [(row.set, row.element, row.amount) for row in result.allocation or []]
    write_file(path, allocation_rows_csv(rows))
