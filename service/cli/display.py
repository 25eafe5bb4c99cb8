"""Jobs, instances and tables in words, for a terminal."""

import math
import sys
from collections.abc import Iterable
from datetime import datetime
from itertools import groupby

import click
from rich.text import Text

from service.cli.support import as_flags, choice_lines, printable
from service.errors import listing, quote
from service.schemas.instance import InstanceSummary, KeptInstance
from service.schemas.job import Job
from service.schemas.reading import Reading
from service.schemas.result import ObjectiveValue, Result, Solution
from service.schemas.table import TableView
from service.schemas.types import plain_number

STOP_REASONS = {
    "stalled": "the search had stalled; --time-limit makes it go on",
    "time_limit": "the time was up",
    "iterations": "the iterations were used up",
    "target_cost": "the target cost was reached",
    "max_gap": "the gap was as small as asked",
    "deadline": "the deadline came",
    "cancelled": "it was stopped",
}
# Of a wide table, so many columns are listed from each end, so that they fit on a screen...
FIRST_COLUMNS = 20
LAST_COLUMNS = 4
# ...and each is cut to fit on a line of 100 letters.
HEADER_LETTERS = 24
VALUE_LETTERS = 50
SHOWN_VALUES = 4
EXACT_DIGITS = 9  # Beyond these, a percentage holds only the noise of floating point.


def progress_line(job: Job, seconds: float) -> Text:
    state: str = job.status
    if job.result:
        state = f"cost {_number(job.result.cost)}, {quality(job.result)}"
    return Text(f"{seconds:.0f} s: {state} (Ctrl-C keeps it)")


def quality(result: Result) -> str:
    """Say how near to the best answer a result is known to be."""
    if result.optimal:
        return "proven optimal"
    if _is_ranked(result):
        objectives = result.objectives or []
        return next((f"{each.name} not proven" for each in objectives if each.bound != each.value), "not proven")
    if result.covered_weight_bound is not None:
        return f"no choice covers more than weight {_number(result.covered_weight_bound)}"
    if result.covered_bound is not None:
        return f"no choice covers more than {result.covered_bound:,} elements"
    if not result.lower_bound:
        return "no lower bound"
    # Rounded up to a hundredth of a percent, so that the claim stays true.
    hundredths = math.ceil(round(10_000 * (result.cost / result.lower_bound - 1), EXACT_DIGITS))
    return f"at most {max(hundredths, 1) / 100:g}% above optimal (lower bound {_number(result.lower_bound)})"


def print_summary(job: Job) -> None:
    """Print how the file was read, and the answer. The cover comes last, where --initial-file finds it."""
    result = job.result
    assert result
    paragraphs = [
        _reading_lines(job.instance),
        _answer_lines(job, result),
        _listed_lines(result),
        _allocation_lines(result),
        _cover_lines(result),
    ]
    click.echo("\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines))


def print_names(job: Job) -> None:
    """Print the chosen names: as they are for a program, and harmless for a terminal."""
    assert job.result
    print_lines(_doubt_lines(job.instance), err=True)
    is_terminal = sys.stdout.isatty()
    lines = []
    for name in map(str, job.result.cover):
        if is_terminal or _breaks_line(name):
            lines.append(printable(name))
        else:
            lines.append(name)
    click.echo("".join(f"{line}\n" for line in lines), nl=False)


def print_instance(kept: KeptInstance, is_brief: bool) -> None:
    summary = kept.instance
    lines = [f"{kept.id}, version {kept.version}: {summary.sets:,} sets, {summary.elements:,} elements."]
    if not is_brief:
        lines.append(f"  Changed {_moment(kept.updated_at)}; expires {_moment(kept.expires_at)}.")
        options = {name: value for name, value in kept.options.items() if name not in Reading.model_fields}
        if options:
            lines.append(f"  Every question has: {as_flags(options)}")
        lines += _detail_lines(summary)
    print_lines(lines)


def print_instances(instances: list[KeptInstance]) -> None:
    width = max([len("NAME OR ID"), *(len(kept.id) for kept in instances)])

    def line(name: str, version: object, sets: object, elements: object, changed: str, expires: str) -> str:
        return f"{name:{width}}  {version:>8}  {sets:>9}  {elements:>9}  {changed:20}  {expires}"

    lines = [line("NAME OR ID", "VERSION", "SETS", "ELEMENTS", "CHANGED", "EXPIRES")]
    for kept in instances:
        sizes = (kept.instance.sets, kept.instance.elements)
        lines.append(line(kept.id, kept.version, *sizes, _moment(kept.updated_at), _moment(kept.expires_at)))
    print_lines(lines)


def print_lines(lines: Iterable[str], err: bool = False) -> None:
    for line in lines:
        click.echo(printable(line), err=err)


def column_lines(table: TableView) -> list[str]:
    """List a table's columns, with their roles and first values."""
    lines = []
    for place, column in enumerate(table.columns):
        header = column.header[:HEADER_LETTERS].ljust(HEADER_LETTERS)
        values = ", ".join(row[place] for row in table.rows[:SHOWN_VALUES] if row[place])
        lines.append(f"{column.number:5}  {header}  {column.role or '-':9}  {values[:VALUE_LETTERS]}".rstrip())
    if len(lines) > FIRST_COLUMNS + LAST_COLUMNS:
        lines[FIRST_COLUMNS:-LAST_COLUMNS] = ["    …"]

    subject = "The columns"
    if len(table.sheets) > 1:
        subject += f" of the sheet {table.sheet}"
    return [f"{subject}, with their roles and first values:", *lines]


def _breaks_line(name: str) -> bool:
    return len(f"{name}.".splitlines()) > 1


def _reading_lines(instance: InstanceSummary) -> list[str]:
    headline = f"Read {instance.format}: {instance.sets:,} sets, {instance.elements:,} elements."
    return [headline, *_detail_lines(instance)]


def _detail_lines(instance: InstanceSummary) -> list[str]:
    lines = [f"  {note}" for note in instance.notes]
    if instance.sample:
        lines.append("  The first sets, with up to ten elements each:")
    for each in instance.sample:
        subject = str(each.set)
        if instance.weighted:
            subject += f" (cost {_number(each.cost)})"
        lines.append(f"    {subject}: {', '.join(map(str, each.elements))}")
    return lines + _doubt_lines(instance)


def _doubt_lines(instance: InstanceSummary) -> list[str]:
    lines = []
    for doubt in instance.doubts:
        lines.append(f"Doubt: {doubt.detail}")
        if doubt.choices:
            lines[-1] += " The last of these was taken:"
        lines += choice_lines(doubt.choices)
    return lines


def _answer_lines(job: Job, result: Result) -> list[str]:
    lines = _coverage_lines(result, job.instance.elements)
    if _is_ranked(result):
        lines.append(f"Minimized {'; then '.join(map(_objective, result.objectives or []))}.")
    if job.instance_version is not None:
        lines.append(f"Version {job.instance_version} of the instance answered.")

    timing = f"Solving took {(job.timings.solve_ms or 0) / 1000:.2f} s"
    if result.stop_reason in STOP_REASONS:
        timing += f", until {STOP_REASONS[result.stop_reason]}"
    lines.append(f"{timing}.")

    if result.uncovered:
        lines.append(f"Not covered: {listing(result.uncovered)}.")
    for short in result.shortfalls or []:
        lines.append(f"Short: {quote(short.element)} gets {_number(short.available)} of {_number(short.demand)}.")
    if result.extras:
        total = next(each.value for each in result.objectives or [] if each.name == "extras")
        lines.append(f"Extras: {listing(result.extras, int(total))}.")
    return lines


def _coverage_lines(result: Result, elements: int) -> list[str]:
    """Say what the cover covers, by the demands that were asked, and what it costs."""
    covered, share = _coverage_as_asked(result)
    is_partial = bool(result.uncovered) or covered < result.covered

    subject = "1 set covers" if result.size == 1 else f"{result.size:,} sets cover"
    extent = f"all {covered:,} elements"
    if is_partial:
        extent = f"{covered:,} of {elements:,} elements"
    if result.covered_weight is not None and covered == result.covered:
        extent += f", of weight {_number(result.covered_weight)},"

    lines = [f"{subject} {extent} at cost {_number(result.cost)}: {quality(result)}."]
    if is_partial and share is not None:
        whole = "the elements" if result.covered_weight is None else "all weight"
        lines.append(f"That is {_percent(share)} of {whole}.")
    return lines


def _coverage_as_asked(answer: Solution | Result) -> tuple[int, float | None]:
    """Return the count and the share of the elements that get their demand, before `cap_demands` lowered any."""
    if answer.covered_as_asked is None:
        return answer.covered, answer.share
    return answer.covered_as_asked, answer.share_as_asked


def _is_ranked(result: Result) -> bool:
    return any(objective.name != "cost" for objective in result.objectives or [])


def _objective(objective: ObjectiveValue) -> str:
    if objective.bound == objective.value:
        proof = "proven"
    elif objective.bound is None:
        proof = "no bound"
    else:
        proof = f"lower bound {_number(objective.bound)}"
    return f"{objective.name} to {_number(objective.value)} ({proof})"


def _listed_lines(result: Result) -> list[str]:
    if result.curve:
        return ["What each cost buys:", *map(_solution_line, result.curve)]
    if not result.solutions:
        return []
    proof = "These are the best that were found"
    if result.solutions_proven:
        proof = "No other is better than the last"
    return [f"{len(result.solutions):,} solution(s). {proof}:", *map(_solution_line, result.solutions)]


def _solution_line(solution: Solution) -> str:
    covered, share = _coverage_as_asked(solution)
    line = f"  cost {_number(solution.cost)}, {covered:,} covered"
    if solution.covered_weight is not None and covered == solution.covered:
        line += f", weight {_number(solution.covered_weight)}"
    if share is not None and share != 1:
        line += f" ({_percent(share)})"
    return f"{line}: {listing(_names(solution))}"


def _allocation_lines(result: Result) -> list[str]:
    if not result.allocation:
        return []
    lines = ["Who gives what:"]
    for name, rows in groupby(result.allocation, lambda row: row.set):
        amounts = ", ".join(f"{_number(row.amount)} × {row.element}" for row in rows)
        lines.append(f"  {name}: {amounts}")
    return lines


def _cover_lines(result: Result) -> list[str]:
    if result.counts is None and all(isinstance(name, int) for name in result.cover):
        return [" ".join(map(str, result.cover))]
    return list(map(str, _names(result)))


def _names(answer: Solution | Result) -> list[str | int]:
    if answer.counts is None:
        return answer.cover
    return [f"{count:,} × {name}" for count, name in zip(answer.counts, answer.cover, strict=True)]


def _percent(share: float) -> str:
    """Write a share rounded down, so that only everything is 100%."""
    return f"{math.floor(round(1000 * share, EXACT_DIGITS)) / 10:g}%"


def _number(value: float) -> str:
    return f"{plain_number(value):,}"


def _moment(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC" if moment else "never"
