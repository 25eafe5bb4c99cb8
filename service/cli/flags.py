"""A flag for every option, made from the model that the API uses."""

from typing import Any, Literal, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from service.schemas.options import LIST_OPTIONS, Options
from service.schemas.reading import Reading

DEFAULT_URL = "http://localhost:8000"
SET_LISTS = ("required", "forbidden", "initial")
NUMBERS_OR_WORDS = ("copies", "radius")  # A number, or a word in its place or after it.
HEADINGS = {
    "Common": (
        "if_version if_absent set_column element_column cost_column ask budget min_coverage time_limit only_names "
        "as_json help"
    ).split(),
    "What else to ask": (
        "minimize allocate allocation_file required forbidden demand copies max_sets disjoint unicost "
        "skip_uncoverable cap_demands solutions curve"
    ).split(),
    "What a table's columns are": [
        *("roles", "layout", "transpose", "guess", "row_names", "sets", "elements", "group_limit"),
        *(name for name in Reading.model_fields if "_column" in name),
    ],
    "How else to read the file": list(Reading.model_fields),
    "When to stop, and where to start": "max_gap target_cost iterations initial initial_file seed threads".split(),
    "Through a service": "url key instance name webhook deadline ttl".split(),
}
LAST_HEADING = "Algorithms, for comparison"

key_flag = click.option(
    "--key", envvar="SETCOVER_API_KEY", show_envvar=True, help="The service's key, if it needs one."
)


class CommandWithHeadings(click.Command):
    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        """List each flag under the first heading that names it."""
        records = {}
        for flag in self.get_params(context):
            record = flag.get_help_record(context)
            if record and isinstance(flag, click.Option):
                records[flag.name] = record
        for heading, names in HEADINGS.items():
            with formatter.section(heading):
                formatter.write_dl([records.pop(name) for name in names if name in records])
        with formatter.section(LAST_HEADING):
            formatter.write_dl(list(records.values()))


def option_flags(without: tuple[str, ...] = ()) -> list[click.Option]:
    """Make the flags. Values stay text and default to None: the model checks them, and a file's own options hold."""
    return [_flag(name, field) for name, field in Options.model_fields.items() if name not in without]


def given_options(flags: dict[str, Any]) -> dict[str, Any]:
    """Return the options whose flags were given."""
    options = {}
    for name, value in flags.items():
        if value is None or value == ():
            continue
        options[name] = list(value) if isinstance(value, tuple) else value
    return options


def _flag(name: str, field: FieldInfo) -> click.Option:
    words = name.replace("_", "-")
    description = (field.description or "").replace("`", "")
    kinds: list[Any] = [field.annotation, *get_args(field.annotation)]
    if bool in kinds:
        return click.Option([f"--{words}/--no-{words}"], default=None, help=description)

    is_list = name in LIST_OPTIONS
    if is_list:
        description += " Repeat it for several."
    choices = next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), None)
    if choices and name not in NUMBERS_OR_WORDS and "_column" not in name:
        return click.Option([f"--{words}"], multiple=is_list, type=click.Choice(choices), help=description)
    return click.Option([f"--{words}"], multiple=is_list, metavar=_metavar(name, kinds), help=description)


def _metavar(name: str, kinds: list[Any]) -> str:
    if name in SET_LISTS:
        return "SET"
    if name in LIST_OPTIONS:
        return "TEXT"
    if "_column" in name:
        return "COLUMN"
    if str in kinds and name not in NUMBERS_OR_WORDS:
        return "TEXT"
    return "NUMBER"
