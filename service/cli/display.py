"""A job in words, for a terminal."""

import math
import time

import click
from rich.console import Console
from rich.status import Status
from rich.text import Text

from service.cli.support import choice_lines, printable
from service.errors import listing
from service.schemas.instance import InstanceSummary
from service.schemas.job import Job, Result, Solution
from service.schemas.types import plain_number

ENDINGS = {
    "stalled": "the search had stalled; --time-limit makes it go on",
    "time_limit": "the time was up",
    "iterations": "the iterations were used up",
    "target_cost": "the target cost was reached",
    "cancelled": "it was stopped",
}


class Progress:
    """One live line on standard error, if that is a terminal."""

    def __init__(self) -> None:
        self._status = Status("Waiting", console=Console(stderr=True), refresh_per_second=4)
        self._started = time.monotonic()

    def __enter__(self) -> "Progress":
        if self._status.console.is_terminal:
            self._status.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._status.stop()

    def show(self, job: Job) -> None:
        state = f"cost {_number(job.result.cost)}, {quality(job.result)}" if job.result else job.status
        self._status.update(Text(f"{time.monotonic() - self._started:.0f} s: {state} (Ctrl-C keeps it)"))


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
    lines = [f"Read {instance.format}: {instance.sets:,} sets, {instance.elements:,} elements."]
    lines += [f"  {note}" for note in instance.notes] + sample_lines(instance) + _doubt_lines(instance)
    share = f"all {result.covered:,}" if not result.uncovered else f"{result.covered:,} of {instance.elements:,}"
    subject = "1 set covers" if result.size == 1 else f"{result.size:,} sets cover"
    weight = "" if result.covered_weight is None else f", of weight {_number(result.covered_weight)},"
    lines += ["", f"{subject} {share} elements{weight} at cost {_number(result.cost)}: {quality(result)}."]
    ending = f", until {ENDINGS[result.stop_reason]}" if result.stop_reason in ENDINGS else ""
    lines.append(f"Solving took {(job.timings.solve_ms or 0) / 1000:.2f} s{ending}.")
    if result.uncovered:
        lines.append(f"Not covered: {listing(result.uncovered)}.")
    if result.solutions:
        proof = "No other is cheaper than the last" if result.solutions_proven else "These are the best that were found"
        lines += ["", f"{len(result.solutions):,} solution(s). {proof}:", *map(_solution_line, result.solutions)]
    if result.curve:
        lines += ["", "What each cost buys:", *map(_solution_line, result.curve)]
    numbered = all(isinstance(name, int) for name in result.cover)
    lines += ["", *([" ".join(map(str, result.cover))] if numbered else map(str, result.cover))]
    click.echo("\n".join(map(printable, lines)))


def print_doubts(instance: InstanceSummary) -> None:
    for line in _doubt_lines(instance):
        click.echo(printable(line), err=True)


def sample_lines(instance: InstanceSummary) -> list[str]:
    costs = [f" (cost {_number(each.cost)})" * instance.weighted for each in instance.sample]
    lines = [
        f"    {each.set}{cost}: {', '.join(map(str, each.elements))}"
        for each, cost in zip(instance.sample, costs, strict=True)
    ]
    return ["  The first sets, with up to ten elements each:", *lines] if lines else []


def _doubt_lines(instance: InstanceSummary) -> list[str]:
    return [
        line
        for doubt in instance.doubts
        for line in (f"Doubt: {doubt.detail} The last of these was taken:", *choice_lines(doubt.choices))
    ]


def _solution_line(solution: Solution) -> str:
    weight = "" if solution.covered_weight is None else f", weight {_number(solution.covered_weight)}"
    return f"  cost {_number(solution.cost)}, {solution.covered:,} covered{weight}: {listing(solution.cover)}"


def _number(value: float) -> str:
    return f"{plain_number(value):,}"
