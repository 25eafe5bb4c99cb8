"""`setcover solve`."""

import signal
import sys
from typing import TYPE_CHECKING, Any, BinaryIO, Protocol

import click

from service.cli.flags import option_flags
from service.cli.support import FAILED, INTERRUPTED, Failure, exit_code, load_settings
from service.errors import SetCoverError
from service.schemas.job import ENDED, Job

if TYPE_CHECKING:
    from service.cli.display import Progress

POLL_SECONDS = 0.25


class RunningJob(Protocol):
    def poll(self, seconds: float) -> Job: ...
    def cancel(self) -> None: ...


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--url", help="Solve through the service at this URL, not in this process.")
@click.option("--key", envvar="SETCOVER_API_KEY", show_envvar=True, help="The service's key, if it needs one.")
@click.option("--json", "as_json", is_flag=True, help="Print the job as JSON.")
def solve(file: BinaryIO, url: str | None, key: str | None, as_json: bool, **flags: Any) -> None:
    """Solve FILE: JSON, csv, xlsx, or a benchmark format. With -, read standard input.

    Ctrl-C prints the best cover so far.

    \b
    Exit codes: 0 solved, 1 the solver failed, 2 wrong usage, 3 the input was refused,
    4 the service is unreachable or refused the key, 130 stopped early.
    """
    from service.cli.display import Progress, print_summary

    options = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in flags.items()
        if value not in (None, ())
    }
    try:
        running = _start(file.read(), options, url, key)
    except SetCoverError as error:
        raise Failure(str(error), exit_code(error.status)) from None
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    with Progress() as progress:
        job = _follow(running, progress)
    if as_json:
        click.echo(job.model_dump_json())
    elif job.result:
        print_summary(job)
    if job.error:
        raise Failure(job.error.detail, FAILED)
    if job.status == "cancelled":
        sys.exit(INTERRUPTED)


solve.params.extend(option_flags())


def _start(data: bytes, options: dict[str, Any], url: str | None, key: str | None) -> RunningJob:
    if url:
        from service.cli.remote import RemoteJob

        return RemoteJob(url, key, data, options)
    from service.cli.local import LocalJob

    return LocalJob(data, options, load_settings({}))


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
