"""A flag for every option, made from the model that the API uses."""

from typing import Any, Literal, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from service.schemas.options import LIST_OPTIONS, Options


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
        return click.Option(
            [flag],
            multiple=True,
            metavar="SET" if name in ("required", "forbidden", "initial") else "TEXT",
            help=f"{description} Repeat it for several.",
        )
    if choices := next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), None):
        return click.Option([flag], type=click.Choice(choices), help=description)
    return click.Option([flag], metavar="TEXT" if str in kinds else "NUMBER", help=description)
