"""Questions at a terminal: which reading is right, and what the columns are."""

import shlex
from collections.abc import Callable
from typing import Any, Protocol

import click

from service.cli.display import column_lines, sample_lines
from service.cli.support import Failure, as_flags, choice_lines, printable
from service.formats.tables.mapping import ROLES
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.problem import Choice
from service.schemas.table import TableView

Given = dict[str, Any]


class RunningJob(Protocol):
    summary: InstanceSummary

    def table(self) -> TableView | None: ...
    def poll(self, seconds: float) -> Job: ...
    def cancel(self) -> None: ...


def start_asking(start: Callable[[Given], RunningJob], given: Given, file: str, wants_roles: bool) -> RunningJob:
    """Each doubt, and each refusal that an answer can lift, is put to the user before anything is solved."""
    options = given
    settled: set[str] = set()
    while True:
        try:
            running = start(options)
        except Failure as failure:
            options = _after_refusal(failure, options, wants_roles)
            wants_roles = False
            continue

        doubts = [doubt for doubt in running.summary.doubts if doubt.detail not in settled]
        if wants_roles and (table := running.table()):
            running.cancel()
            _say(*column_lines(table))
            options, wants_roles = _with_roles(table, options), False
        elif doubts:
            running.cancel()
            settled.add(doubts[0].detail)
            lines = [*sample_lines(running.summary), doubts[0].detail]
            options = _with_choice(lines, doubts[0].choices, running.table(), options, has_default=True)
        else:
            if options != given:
                _say(f"Next time: setcover solve {shlex.quote(file)} {as_flags(running.summary.reading or options)}")
            return running


def _after_refusal(failure: Failure, options: Given, wants_roles: bool) -> Given:
    table, message = failure.table, failure.message
    if failure.choices and not (wants_roles and table):
        return _with_choice([message], failure.choices, table, options, has_default=False)
    if table and "`radius`" in message and "radius" not in options and not wants_roles:
        _say(*column_lines(table), message)
        return options | {"radius": click.prompt("How far does a set reach?", err=True)}
    if table and (wants_roles or "_column" in message or "column of" in message):
        _say(*column_lines(table), message)
        return _with_roles(table, options)
    raise failure


def _with_choice(
    lines: list[str], choices: list[Choice], table: TableView | None, options: Given, has_default: bool
) -> Given:
    labels = [line.strip() for line in choice_lines(choices)]
    if table:
        _say(*column_lines(table))
        labels.append("None of these: I will say what the columns are.")
    _say(*lines, *(f"{number:3}. {label}" for number, label in enumerate(labels, 1)))

    default = len(choices) if has_default else None
    number = click.prompt("Which is it?", default, type=click.IntRange(1, len(labels)), err=True)
    if table and number > len(choices):
        return _with_roles(table, options)
    return options | choices[number - 1].options


def _with_roles(table: TableView, options: Given) -> Given:
    """These replace all that was said of columns before."""
    _say("Answer with a column's number. Several are written 3-9, or 3,5. Write - for none.")
    sets = _ask_columns("The sets, to choose among", _numbers_with(table, "set"))
    elements = _ask_columns("The elements, to cover (- for places on a map)", _numbers_with(table, "element"))
    roles = {"cost": _ask_columns("The costs", _numbers_with(table, "cost"))}
    others = click.Choice([role for role in ROLES if role != "cost"] + ["done"])
    while (role := click.prompt("Another role", "done", type=others, err=True)) != "done":
        roles[role] = _ask_columns(f"The column of {role}", _numbers_with(table, role))

    shape = ("layout", "transpose", "row_names")
    kept = {name: value for name, value in options.items() if "_column" not in name and name not in shape}
    unnamed = {f"{role}_column": "none" for role in ROLES if _numbers_with(table, role) != "-"}
    named = {f"{role}_column": columns[0] if columns else "none" for role, columns in roles.items()}
    return kept | unnamed | named | _shape(sets, elements)


def _shape(sets: list[str], elements: list[str]) -> Given:
    """One column names the rows, and the others say what goes with each."""
    if _are_several(sets) and not elements:
        return {"layout": "columns", "element_columns": sets}
    is_transposed = _are_several(sets)
    names, members = (elements, sets) if is_transposed else (sets, elements)
    shape: Given = {"transpose": is_transposed}
    shape |= {"set_column": names[0]} if names else {"row_names": False}
    if _are_several(members):
        shape["element_columns"] = members
    elif members:
        shape["element_column"] = members[0]
    return shape


def _are_several(columns: list[str]) -> bool:
    return len(columns) > 1 or any(column.replace("-", "").isdigit() and "-" in column for column in columns)


def _ask_columns(question: str, default: str) -> list[str]:
    """A number is sent as #3, which no header can be taken for."""
    answer = click.prompt(question, default, err=True)
    items = [item.strip() for item in answer.split(",") if item.strip() not in ("", "-")]
    return [f"#{item}" if item.isdigit() else item for item in items]


def _numbers_with(table: TableView, role: str) -> str:
    places = [place for place, column in enumerate(table.columns) if role in (column.role or "").split("+")]
    numbers = [table.columns[place].number for place in places]
    if len(places) > 2 and places[-1] - places[0] == len(places) - 1:
        return f"{numbers[0]}-{numbers[-1]}"
    return ",".join(map(str, numbers)) or "-"


def _say(*lines: str) -> None:
    for line in lines:
        click.echo(printable(line), err=True)
