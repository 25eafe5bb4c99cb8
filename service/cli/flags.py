"""A flag for every option, made from the model that the API uses."""

from typing import Any, Literal, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from service.schemas.options import LIST_OPTIONS, Options
from service.schemas.reading import Reading

COMMON = "set_column element_column cost_column ask budget min_coverage time_limit only_names as_json help"
HEADINGS = {
    "Common": COMMON.split(),
    "What else to ask": (
        "required forbidden demand copies max_sets disjoint unicost skip_uncoverable cap_demands solutions curve"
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


class CommandWithHeadings(click.Command):
    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        """A flag stands under the first heading that names it."""
        left = {flag.name: record for flag in self.get_params(context) if (record := flag.get_help_record(context))}
        left = {name: record for name, record in left.items() if record[0].startswith("-")}
        for heading, names in HEADINGS.items():
            with formatter.section(heading):
                formatter.write_dl([left.pop(name) for name in names if name in left])
        with formatter.section(LAST_HEADING):
            formatter.write_dl(list(left.values()))


def option_flags() -> list[click.Option]:
    """Values stay text and default to None: the model checks them, and a file's own options are not overruled."""
    return [_flag(name, field) for name, field in Options.model_fields.items()]


def _flag(name: str, field: FieldInfo) -> click.Option:
    flag = "--" + name.replace("_", "-")
    description = (field.description or "").replace("`", "")
    kinds: list[Any] = [field.annotation, *get_args(field.annotation)]
    if bool in kinds:
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=None, help=description)
    if name in LIST_OPTIONS:
        metavar = "SET" if name in ("required", "forbidden", "initial") else "TEXT"
        return click.Option([flag], multiple=True, metavar=metavar, help=f"{description} Repeat it for several.")
    if name in ("copies", "radius"):  # A number, or a word in its place or after it.
        return click.Option([flag], metavar="NUMBER", help=description)
    if "_column" in name:
        return click.Option([flag], metavar="COLUMN", help=description)
    if choices := next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), None):
        return click.Option([flag], type=click.Choice(choices), help=description)
    return click.Option([flag], metavar="TEXT" if str in kinds else "NUMBER", help=description)
