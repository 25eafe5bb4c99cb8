"""A job in words, for a terminal."""

import math
import sys

import click
from rich.text import Text

from service.cli.support import choice_lines, printable
from service.errors import listing, quote
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job
from service.schemas.result import Result, Solution
from service.schemas.table import TableView
from service.schemas.types import plain_number

ENDINGS = {
    "stalled": "the search had stalled; --time-limit makes it go on",
    "time_limit": "the time was up",
    "iterations": "the iterations were used up",
    "target_cost": "the target cost was reached",
    "max_gap": "the gap was as small as asked",
    "deadline": "the deadline came",
    "cancelled": "it was stopped",
}
FIRST_COLUMNS, LAST_COLUMNS = 20, 4


def progress_line(job: Job, seconds: float) -> Text:
    state = f"cost {_number(job.result.cost)}, {quality(job.result)}" if job.result else job.status
    return Text(f"{seconds:.0f} s: {state} (Ctrl-C keeps it)")


def quality(result: Result) -> str:
    if result.optimal:
        return "proven optimal"
    if result.covered_weight_bound is not None:
        return f"no choice covers more than weight {_number(result.covered_weight_bound)}"
    if result.covered_bound is not None:
        return f"no choice covers more than {result.covered_bound:,} elements"
    if not result.lower_bound:
        return "no lower bound"
    above = math.ceil(round(10_000 * (result.cost / result.lower_bound - 1), 9)) / 100
    return f"at most {max(above, 0.01):g}% above optimal (lower bound {_number(result.lower_bound)})"


def print_summary(job: Job) -> None:
    result, instance = job.result, job.instance
    assert result
    paragraphs = [
        _reading_lines(instance),
        _answer_lines(job, result),
        _listed_lines(result),
        _cover_lines(result),
    ]
    click.echo("\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines))


def print_names(job: Job) -> None:
    """As they are for a program, and harmless for a terminal."""
    assert job.result
    for line in _doubt_lines(job.instance):
        click.echo(printable(line), err=True)
    is_terminal = sys.stdout.isatty()
    lines = [printable(name) if is_terminal or _breaks_line(name) else name for name in map(str, job.result.cover)]
    click.echo("".join(f"{line}\n" for line in lines), nl=False)


def sample_lines(instance: InstanceSummary) -> list[str]:
    lines = []
    for each in instance.sample:
        cost = f" (cost {_number(each.cost)})" if instance.weighted else ""
        lines.append(f"    {each.set}{cost}: {', '.join(map(str, each.elements))}")
    return ["  The first sets, with up to ten elements each:", *lines] if lines else []


def column_lines(table: TableView) -> list[str]:
    lines = []
    for place, column in enumerate(table.columns):
        values = ", ".join(row[place] for row in table.rows[:4] if row[place])
        lines.append(f"{column.number:5}  {column.header[:24]:24}  {column.role or '-':9}  {values[:50]}".rstrip())
    if len(lines) > FIRST_COLUMNS + LAST_COLUMNS:
        lines[FIRST_COLUMNS:-LAST_COLUMNS] = ["    …"]
    sheet = f" of the sheet {table.sheet}" if len(table.sheets) > 1 else ""
    return [f"The columns{sheet}, with their roles and first values:", *lines]


def _breaks_line(name: str) -> bool:
    return len(f"{name}.".splitlines()) > 1


def _reading_lines(instance: InstanceSummary) -> list[str]:
    return [
        f"Read {instance.format}: {instance.sets:,} sets, {instance.elements:,} elements.",
        *(f"  {note}" for note in instance.notes),
        *sample_lines(instance),
        *_doubt_lines(instance),
    ]


def _doubt_lines(instance: InstanceSummary) -> list[str]:
    lines = []
    for doubt in instance.doubts:
        lines += [f"Doubt: {doubt.detail} The last of these was taken:", *choice_lines(doubt.choices)]
    return lines


def _answer_lines(job: Job, result: Result) -> list[str]:
    subject = "1 set covers" if result.size == 1 else f"{result.size:,} sets cover"
    covered = f"all {result.covered:,} elements"
    if result.uncovered:
        covered = f"{result.covered:,} of {job.instance.elements:,} elements"
    if result.covered_weight is not None:
        covered += f", of weight {_number(result.covered_weight)},"
    lines = [f"{subject} {covered} at cost {_number(result.cost)}: {quality(result)}."]
    if result.uncovered and result.share is not None:
        whole = "the elements" if result.covered_weight is None else "all weight"
        lines.append(f"That is {_percent(result.share)} of {whole}.")

    ending = f", until {ENDINGS[result.stop_reason]}" if result.stop_reason in ENDINGS else ""
    lines.append(f"Solving took {(job.timings.solve_ms or 0) / 1000:.2f} s{ending}.")
    if result.uncovered:
        lines.append(f"Not covered: {listing(result.uncovered)}.")
    for short in result.shortfalls or []:
        lines.append(f"Short: {quote(short.element)} gets {_number(short.available)} of {_number(short.demand)}.")
    return lines


def _listed_lines(result: Result) -> list[str]:
    if result.curve:
        return ["What each cost buys:", *map(_solution_line, result.curve)]
    if not result.solutions:
        return []
    proof = "No other is better than the last" if result.solutions_proven else "These are the best that were found"
    return [f"{len(result.solutions):,} solution(s). {proof}:", *map(_solution_line, result.solutions)]


def _solution_line(solution: Solution) -> str:
    weight = "" if solution.covered_weight is None else f", weight {_number(solution.covered_weight)}"
    share = "" if solution.share in (None, 1) else f" ({_percent(solution.share or 0)})"
    return f"  cost {_number(solution.cost)}, {solution.covered:,} covered{weight}{share}: {listing(_names(solution))}"


def _cover_lines(result: Result) -> list[str]:
    if result.counts is None and all(isinstance(name, int) for name in result.cover):
        return [" ".join(map(str, result.cover))]
    return list(map(str, _names(result)))


def _names(answer: Solution | Result) -> list[str | int]:
    if answer.counts is None:
        return answer.cover
    return [f"{count:,} × {name}" for count, name in zip(answer.counts, answer.cover, strict=True)]


def _percent(share: float) -> str:
    """Rounded down, so that only everything is 100%."""
    return f"{math.floor(round(1000 * share, 9)) / 10:g}%"


def _number(value: float) -> str:
    return f"{plain_number(value):,}"
