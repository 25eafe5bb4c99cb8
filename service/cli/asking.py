"""Questions at a terminal: which reading is right, and what the columns are."""

import shlex
from collections.abc import Callable
from itertools import groupby
from typing import Any, Protocol

import click

from service.cli.display import column_lines, sample_lines
from service.cli.support import Failure, as_flags, choice_lines, printable
from service.formats.tables.roles import KNOWN_ROLES
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.problem import Choice
from service.schemas.reading import Reading
from service.schemas.table import RowsView, TableView

Given = dict[str, Any]

FIRST_QUESTIONS = {
    "set": "The sets, to choose among",
    "element": "The elements, to cover (- for places on a map)",
    "cost": "The costs",
}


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
            _show(table)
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
    if not (problem := failure.problem):
        raise failure
    table, mends = problem.table, problem.mend_with
    if problem.choices and not (wants_roles and table):
        return _with_choice([problem.cause], problem.choices, table, options, has_default=False)
    if not table:
        raise failure

    lacks_radius = "radius" in mends and "radius" not in options and not wants_roles
    if not (lacks_radius or wants_roles or any("_column" in name or name == "roles" for name in mends)):
        raise failure
    _show(table)
    _say(problem.cause)
    if lacks_radius:
        return _as_said(options, table) | {"radius": click.prompt("How far does a set reach?", err=True)}
    return _with_roles(table, options)


def _with_choice(
    lines: list[str], choices: list[Choice], table: TableView | None, options: Given, has_default: bool
) -> Given:
    labels = [line.strip() for line in choice_lines(choices)]
    if table:
        _show(table)
        labels.append("None of these: I will say what the columns are.")
    _say(*lines, *(f"{number:3}. {label}" for number, label in enumerate(labels, 1)))

    default = len(choices) if has_default else None
    number = click.prompt("Which is it?", default, type=click.IntRange(1, len(labels)), err=True)
    if table and number > len(choices):
        return _with_roles(table, options)
    return _as_said(options, table) | choices[number - 1].options


def _as_said(options: Given, table: TableView | None) -> Given:
    """The service has turned any `roles` into plain options, on top of which the next answer goes."""
    if not table or "roles" not in options:
        return options
    return {name: value for name, value in options.items() if name not in Reading.model_fields} | table.said


def _with_roles(table: TableView, options: Given) -> Given:
    _say("Answer with a column's number. Several are written 3-9, 3- or 3,5. Write - for none.")
    tables: dict[str, RowsView] = ({"": table} if table.columns else {}) | table.beside
    names = [f"{home}.{role}".lstrip(".") for home in tables for role in KNOWN_ROLES[home]]
    changes = []
    for role, question in FIRST_QUESTIONS.items() if table.columns else ():
        changes += _ask_columns(question, role, table)
    while (name := click.prompt("Another role", "done", type=click.Choice([*names, "done"]), err=True)) != "done":
        changes += _ask_columns(f"The column of {name}", name, tables[name.rpartition(".")[0]])

    changes.sort(key=lambda change: "unused=" not in change)  # A column that is given up may have a new role too.
    return _as_said(options, table) | {"roles": changes}


def _ask_columns(question: str, name: str, table: RowsView) -> list[str]:
    """The changes that the answer makes. A number is sent as #3, which no header can be taken for."""
    home, dot, role = name.rpartition(".")
    present = _numbers_with(table, role)
    answer = click.prompt(question, present, err=True).strip()
    if answer == present != "-" and not answer.isdigit():  # Said again, an open range would be closed.
        return []
    if answer == "-":
        return [] if present == "-" else [f"{home}{dot}unused={_as_references(present)}"]
    return [f"{name}={_as_references(answer)}"]


def _as_references(answer: str) -> str:
    return ",".join(f"#{item.strip()}" if item.strip().isdigit() else item for item in answer.split(","))


def _numbers_with(table: RowsView, role: str) -> str:
    """As runs, which take in the columns that a wide table hides."""
    runs = []
    for has_it, columns in groupby(table.columns, lambda column: role in (column.role or "").split("+")):
        first, *others = (column.number for column in columns)
        if has_it:
            runs.append(f"{first}-{others[-1]}" if others else str(first))
    return ",".join(runs) or "-"


def _show(table: TableView) -> None:
    if table.columns:
        _say(*column_lines(table))
    for side, rows in table.beside.items():
        _, *lines = column_lines(table.model_copy(update=dict(rows)))
        _say(f"The table of {side}:", *lines)


def _say(*lines: str) -> None:
    for line in lines:
        click.echo(printable(line), err=True)
