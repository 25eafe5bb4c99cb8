"""`setcover instances`: the instances that a service keeps."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from service.cli.files import FILE, elements_flag, read_files, sets_flag
from service.cli.flags import DEFAULT_URL, CommandWithHeadings, given_options, key_flag, option_flags

if TYPE_CHECKING:
    from setcover_client import Client, Instance

Command = Callable[..., None]

url_flag = click.option(
    "--url", envvar="SETCOVER_URL", show_envvar=True, default=DEFAULT_URL, show_default=True, help="The service."
)
json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
if_version_flag = click.option(
    "--if-version", type=int, help="Do nothing, and exit with 3, unless it has this version."
)


def on_one_instance(command: Command) -> Command:
    """Give a command the argument NAME, and the flags that say where the service is."""
    return click.argument("instance_name", metavar="NAME")(url_flag(key_flag(command)))


@click.group()
def instances() -> None:
    """Keep, change and look at a service's instances.

    To ask one, use `setcover solve --instance NAME`. The exit codes are those of `setcover solve`.
    """


@instances.command("list")
@url_flag
@key_flag
@json_flag
def list_all(url: str, key: str | None, as_json: bool) -> None:
    """List the kept instances."""
    from service.cli.display import print_instances
    from service.schemas.instance import KeptInstance

    with _connected(url, key) as client:
        descriptions = [instance.description for instance in client.instances()]
    if as_json:
        click.echo(json.dumps(descriptions))
    else:
        print_instances([KeptInstance.model_validate(description) for description in descriptions])


@instances.command(cls=CommandWithHeadings)
@on_one_instance
@click.argument("file", type=FILE)
@sets_flag
@elements_flag
@if_version_flag
@click.option("--if-absent", is_flag=True, help="Do nothing, and exit with 3, if the name is taken.")
@json_flag
def put(
    instance_name: str,
    url: str,
    key: str | None,
    file: Path,
    sets: Path | None,
    elements: Path | None,
    if_version: int | None,
    if_absent: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Keep FILE as NAME, in place of what has that name. The options hold for every question on it."""
    from service.cli.remote import as_upload

    files = read_files(file, sets, elements)
    keywords = files.tables | given_options(flags)
    with _connected(url, key) as client:
        instance = client.put(instance_name, as_upload(files), if_version=if_version, if_absent=if_absent, **keywords)
    _print(instance, as_json)


put.params.extend(option_flags(without=("instance", "name")))


@instances.command()
@on_one_instance
@click.argument("file", type=FILE, required=False)
@click.option(
    "--add",
    "additions",
    type=(str, str, float),
    multiple=True,
    metavar="SET ELEMENT AMOUNT",
    help="Add to an amount, or with a negative one take from it. Repeat it for several.",
)
@if_version_flag
@click.option("--idempotency-key", help="Patches with the same key, such as an order's number, are made once.")
@json_flag
def patch(
    instance_name: str,
    url: str,
    key: str | None,
    file: Path | None,
    additions: tuple[tuple[str, str, float], ...],
    if_version: int | None,
    idempotency_key: str | None,
    as_json: bool,
) -> None:
    """Change NAME in place, all or nothing: by --add, or by the JSON in FILE. With -, read standard input.

    \b
    setcover instances patch stock --add north bolt -2
    echo '{"sets": {"south": null}}' | setcover instances patch stock -
    """
    if bool(file) == bool(additions):
        raise click.UsageError("Give either FILE or --add.")
    changes = read_files(file).data if file else {"add": _summed(additions)}
    with _connected(url, key) as client:
        instance = client.instance(instance_name)
        changed = instance.update(changes, if_version=if_version, idempotency_key=idempotency_key)
    _print(changed, as_json, is_brief=True)


@instances.command()
@on_one_instance
@json_flag
def show(instance_name: str, url: str, key: str | None, as_json: bool) -> None:
    """Show the version, the size and the options of NAME."""
    with _connected(url, key) as client:
        _print(client.instance(instance_name), as_json)


@instances.command()
@on_one_instance
def document(instance_name: str, url: str, key: str | None) -> None:
    """Print NAME as JSON, which `put` and `solve` take."""
    with _connected(url, key) as client:
        click.echo(json.dumps(client.instance(instance_name).document()))


@instances.command()
@on_one_instance
@if_version_flag
def delete(instance_name: str, url: str, key: str | None, if_version: int | None) -> None:
    """Delete NAME. Jobs that were accepted go on."""
    with _connected(url, key) as client:
        client.instance(instance_name).delete(if_version=if_version)


@contextmanager
def _connected(url: str, key: str | None) -> Iterator["Client"]:
    from service.cli.remote import as_failure, connect

    with as_failure(), connect(url, key) as client:
        yield client


def _summed(additions: tuple[tuple[str, str, float], ...]) -> dict[str, dict[str, float]]:
    amounts: dict[str, dict[str, float]] = {}
    for set_name, element, amount in additions:
        own = amounts.setdefault(set_name, {})
        own[element] = own.get(element, 0) + amount
    return amounts


def _print(instance: "Instance", as_json: bool, is_brief: bool = False) -> None:
    from service.cli.display import print_instance
    from service.schemas.instance import KeptInstance

    if as_json:
        click.echo(json.dumps(instance.description))
    else:
        print_instance(KeptInstance.model_validate(instance.description), is_brief)
