"""The files that a command is given."""

import sys
from pathlib import Path

import click

from service.cli.support import BAD_INPUT, BAD_USAGE, Failure, Files, printable

FILE = click.Path(exists=True, allow_dash=True, path_type=Path)
SIDE_TABLE = click.Path(exists=True, dir_okay=False, path_type=Path)

sets_flag = click.option("--sets", type=SIDE_TABLE, help="A table with a row for each set, or a JUnit report.")
elements_flag = click.option("--elements", type=SIDE_TABLE, help="A table with a row for each element.")


def read_files(file: Path | None, sets: Path | None = None, elements: Path | None = None) -> Files:
    """Read a file or a folder, or for - standard input, with its side tables."""
    from setcover_client._files import read_path

    try:
        tables = {name: read_path(path) for name, path in (("sets", sets), ("elements", elements)) if path}
        if file is None:
            return Files(b"", tables, None)
        if str(file) == "-":
            return Files(_standard_input(), tables, None)
        return Files(read_path(file), tables, printable(file.resolve().name))
    except OSError as error:
        raise _failure(error) from None


def _standard_input() -> bytes:
    """Return what was piped in. Nothing at all would ask a kept instance for every element, so it is refused."""
    data = sys.stdin.buffer.read()
    if not data.strip():
        raise Failure("Standard input is empty.", BAD_INPUT)
    return data


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise _failure(error) from None


def _failure(error: OSError) -> Failure:
    if error.strerror:
        return Failure(f"{error.filename}: {error.strerror}.", BAD_USAGE)
    return Failure(str(error), BAD_USAGE)
