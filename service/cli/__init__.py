"""The `setcover` command. Each command imports what it needs when it runs, so that `--help` answers at once."""

import os
from pathlib import Path

import click

from service import __version__
from service.cli.instances import instances
from service.cli.solve import solve
from service.cli.support import Failure, load_settings, load_solver
from service.errors import SetCoverError
from service.runtime.cpu import choose_kernels

host = click.option("--host", help="Address to listen on.  [default: 127.0.0.1]")
port = click.option("--port", type=click.IntRange(0, 65535), help="Port to listen on.  [default: 8000]")
workers = click.option("--workers", type=click.IntRange(1), help="Jobs solved at once.  [default: one for each core]")
data_dir = click.option(
    "--data-dir", type=click.Path(path_type=Path), help="Where jobs are kept.  [default: ~/.local/share/setcover]"
)


class Commands(click.Group):
    def invoke(self, context: click.Context) -> object:
        try:
            return super().invoke(context)
        except SetCoverError as error:
            raise Failure(str(error)) from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__)
def main() -> None:
    """Find the cheapest few sets that cover everything.

    Settings are SETCOVER_* environment variables: see docs/running.md.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Nothing uses its threads, and workers are forked.
    choose_kernels()


@main.command()
@host
@port
@workers
@data_dir
def up(**flags: object) -> None:
    """Run the API, the workers and a store, until Ctrl-C.

    With SETCOVER_REDIS_URL, that server is the store.
    """
    from service.cli.roles import run_everything

    run_everything(load_settings(flags))


@main.command()
@host
@port
def api(**flags: object) -> None:
    """Run only the API, against SETCOVER_REDIS_URL."""
    from service.cli.roles import run_api

    run_api(load_settings(flags))


@main.command()
@workers
@click.option("--check", is_flag=True, help="Start nothing: exit 0 if a worker of this machine is listening.")
def worker(check: bool, **flags: object) -> None:
    """Run only workers, against SETCOVER_REDIS_URL."""
    from service.cli.roles import check_workers, run_workers

    (check_workers if check else run_workers)(load_settings(flags))


@main.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@data_dir
def backup(folder: Path, **flags: object) -> None:
    """Copy all jobs and kept instances of a running service to a new FOLDER.

    To get them back, use `setcover restore`, or start on that folder: setcover up --data-dir FOLDER
    """
    from service.cli.backups import run_backup

    run_backup(load_settings(flags), folder)


@main.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@data_dir
def restore(folder: Path, **flags: object) -> None:
    """Copy the backup in FOLDER into a running store that holds no jobs or instances."""
    from service.cli.backups import run_restore

    run_restore(load_settings(flags), folder)


@main.command("compile")
def compile_kernels() -> None:
    """Compile the solver now, so that later starts are quick."""
    load_solver()


main.add_command(solve)
main.add_command(instances)
