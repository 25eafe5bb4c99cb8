"""Questions at a terminal: which reading is right, and what the columns are."""

import shlex
from collections.abc import Callable
from itertools import groupby
from typing import Any, Protocol

import click

from service.cli.display import column_lines, print_lines
from service.cli.support import Failure, as_flags, choice_lines
from service.formats.tables.roles import KNOWN_ROLES
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.problem import ProblemDetails
from service.schemas.reading import Reading
from service.schemas.table import RowsView, TableView

Given = dict[str, Any]

MAIN_TABLE = ""  # Its roles are written without a table's name before them.
NO_COLUMN = "-"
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
    """Start the job. Each refusal that an answer can lift is put to the user, and with `wants_roles` the columns."""
    options = given
    while True:
        try:
            running = start(options)
        except Failure as failure:
            options = _after_refusal(failure, options, wants_roles)
        else:
            table = running.table() if wants_roles else None
            if table is None:
                break
            running.cancel()
            _show(table)
            options = _with_roles(table, options)
        wants_roles = False

    if options != given:
        _say(f"Next time: setcover solve {shlex.quote(file)} {as_flags(_for_next_time(running, given, options))}")
    return running


def _for_next_time(running: RunningJob, given: Given, options: Given) -> Given:
    """Return the options that need no question: the reading, and whatever else the user's choices added."""
    if not running.summary.reading:
        return options
    chosen = {name: value for name, value in options.items() if name not in given and name not in Reading.model_fields}
    return running.summary.reading | chosen


def _after_refusal(failure: Failure, options: Given, wants_roles: bool) -> Given:
    """Ask for options that may lift a refusal. It is raised again if no answer could."""
    problem = failure.problem
    if problem is None:
        raise failure
    table = problem.table
    if problem.choices and not (wants_roles and table):
        return _with_choice(problem, options)
    if table is None:
        raise failure

    lacks_radius = "radius" in problem.mend_with and "radius" not in options and not wants_roles
    if not (lacks_radius or wants_roles or _is_about_columns(problem)):
        raise failure
    _show(table)
    _say(problem.cause)
    if lacks_radius:
        return _as_said(options, table) | {"radius": click.prompt("How far does a set reach?", err=True)}
    return _with_roles(table, options)


def _is_about_columns(problem: ProblemDetails) -> bool:
    return problem.code == "ambiguous" or any("_column" in name or name == "roles" for name in problem.mend_with)


def _with_choice(problem: ProblemDetails, options: Given) -> Given:
    """Ask which of a refusal's choices is right. There is no default, as a guess is what was refused."""
    table = problem.table
    labels = [line.strip() for line in choice_lines(problem.choices)]
    if table:
        _show(table)
        labels.append("None of these: I will say what the columns are.")
    _say(problem.cause, *(f"{number:3}. {label}" for number, label in enumerate(labels, 1)))

    number = click.prompt("Which is it?", type=click.IntRange(1, len(labels)), err=True)
    if table and number > len(problem.choices):
        return _with_roles(table, options)
    return _as_said(options, table) | problem.choices[number - 1].options


def _as_said(options: Given, table: TableView | None) -> Given:
    """Replace any `roles` with the plain options that the service made of them. The next answer goes on top."""
    if not table or "roles" not in options:
        return options
    return {name: value for name, value in options.items() if name not in Reading.model_fields} | table.said


def _with_roles(table: TableView, options: Given) -> Given:
    """Ask what the columns are."""
    _say("Answer with a column's number. Several are written 3-9, 3- or 3,5. Write - for none.")
    tables: dict[str, RowsView] = {}
    changes = []
    if table.columns:
        tables[MAIN_TABLE] = table
        for role, question in FIRST_QUESTIONS.items():
            changes += _ask_columns(question, role, table)
    tables |= table.beside

    table_of_role = {f"{name}.{role}".lstrip("."): rows for name, rows in tables.items() for role in KNOWN_ROLES[name]}
    while True:
        role = click.prompt("Another role", "done", type=click.Choice([*table_of_role, "done"]), err=True)
        if role == "done":
            break
        changes += _ask_columns(f"The column of {role}", role, table_of_role[role])

    changes.sort(key=lambda change: "unused=" not in change)  # A column that is given up may have a new role too.
    return _as_said(options, table) | {"roles": changes}


def _ask_columns(question: str, full_role: str, table: RowsView) -> list[str]:
    """Ask which columns have a role, such as `cost` or `sets.cost`. Return the changes that the answer makes."""
    table_name, dot, role = full_role.rpartition(".")
    present = _numbers_with(table, role)
    answer = click.prompt(question, present, err=True).strip()
    if answer == present and not answer.isdigit():  # Said again, an open range would be closed.
        return []
    if answer == NO_COLUMN:
        return [f"{table_name}{dot}unused={_as_references(present)}"]
    return [f"{full_role}={_as_references(answer)}"]


def _as_references(answer: str) -> str:
    """Write each number as #3, which no header can be taken for."""
    return ",".join(f"#{item.strip()}" if item.strip().isdigit() else item for item in answer.split(","))


def _numbers_with(table: RowsView, role: str) -> str:
    """List the columns that have a role, as runs. These take in the columns that a wide table hides."""
    runs = []
    for has_role, columns in groupby(table.columns, lambda column: role in (column.role or "").split("+")):
        first, *others = (column.number for column in columns)
        if has_role and others:
            runs.append(f"{first}-{others[-1]}")
        elif has_role:
            runs.append(str(first))
    return ",".join(runs) or NO_COLUMN


def _show(table: TableView) -> None:
    if table.columns:
        _say(*column_lines(table))
    for name, rows in table.beside.items():
        _, *lines = column_lines(table.model_copy(update=dict(rows)))
        _say(f"The table of {name}:", *lines)


def _say(*lines: str) -> None:
    print_lines(lines, err=True)
