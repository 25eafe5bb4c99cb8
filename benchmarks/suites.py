"""The public instances in a data folder, and what the benchmarks share."""

import argparse
import csv
import json
import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.generate import document, terms_of
from benchmarks.program import Program, program_of
from service.model.question import CheckedQuestion
from service.runtime.settings import Settings
from service.schemas.result import Result
from service.submission import read_submission
from tests.support.stack import Stack
from worker.asking import effort_for_solver, question_for_solver
from worker.results import Verifier, weight_of
from worker.solver import solve

TIME_LIMITS = {"paper": 1, "unicost": 5, "weighted": 5, "large": 20}
TIME_LIMITS |= dict.fromkeys(("field", "graphs", "questions", "tight", "real"), 10)
NO_ANSWER = 100.0  # Per cent behind. No answer counts for more.


@dataclass(frozen=True)
class Entry:
    name: str
    path: Path
    options: dict[str, Any]
    best_known: float
    terms: dict[str, Any] | None = None  # From questions.json, which asks more than the file does.

    @cached_property
    def question(self) -> CheckedQuestion:
        question = read_submission(self.path.read_bytes(), self.options, Settings()).question
        if self.terms is None:
            return question
        gives, cost = _gives(question), question.instance.cost
        asked = document(gives, cost, terms_of(self.terms, gives, self.path.parent))
        return read_submission(json.dumps(asked).encode(), {}, Settings()).question

    def program(self) -> Program:
        instance, options = self.question.instance, self.question.options
        terms = options.model_dump(include={"budget", "min_coverage", "max_sets", "disjoint"})
        terms |= {name: getattr(instance, name) for name in ("demands", "weights", "limits", "copies")}
        terms["groups"] = [group._asdict() for group in instance.groups]
        given = {name: value for name, value in terms.items() if value is not None}
        return program_of(_gives(self.question), instance.cost, given)

    def solve(self, seconds: float | None, **effort: Any) -> Result | None:
        """Verified, as a job's result is."""
        usual = effort_for_solver(self.question.options.model_copy(update={"time_limit": seconds}), math.inf)
        answer = solve(question_for_solver(self.question), replace(usual, **effort))
        return Verifier(self.question).verified(answer).result if answer.best else None

    def value(self, result: Result | None) -> float | None:
        """The cost; under a budget, the weight that is covered."""
        if result is None:
            return None
        return result.cost if self.question.options.budget is None else weight_of(result)

    def gap(self, value: float | None) -> float:
        """Per cent behind the best known value."""
        if value is None:
            return NO_ANSWER
        sign = 1 if self.question.options.budget is None else -1
        return min(NO_ANSWER, round(sign * 100 * (value / self.best_known - 1), 4) + 0.0)


def _gives(question: CheckedQuestion) -> Any:
    """With a column for each set."""
    instance = question.instance
    amounts = np.ones(len(instance.set_elements)) if instance.amounts is None else instance.amounts
    parts = (amounts, instance.set_elements.astype(int), instance.set_start.astype(int))
    return sparse.csc_array(parts, (len(instance.element_names), len(instance.cost)))


def suite(data: Path, name: str) -> list[Entry]:
    if name in ("tight", "real"):
        known = json.loads((data / name / "best_known.json").read_text())
        return [Entry(row["name"], data / name / f"{row['name']}.json.gz", {}, row["best_known"]) for row in known]
    if name == "questions":
        rows = json.loads((data / "questions.json").read_text())
        return [Entry(row["name"], data / row["file"], _reading(row), row["best_known"], row) for row in rows]
    with (data / "best_known.csv").open() as lines:
        rows = [row for row in csv.DictReader(lines) if row["suite"] == name]
    return [
        Entry(row["file"].partition(".")[0], data / row["file"], _reading(row), float(row["best_known"]))
        for row in rows
    ]


def _reading(row: dict[str, Any]) -> dict[str, Any]:
    return {"format": row["format"], "unicost": row.get("unicost", False)}


def parser(description: str | None, suites: Sequence[str] = ()) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("data", type=Path, help="a folder with the instances and best_known.csv")
    if suites:
        arguments.add_argument("--suites", nargs="+", choices=TIME_LIMITS, default=suites)
        arguments.add_argument("--time-share", type=float, default=1, help="of each suite's time limit")
    return arguments


@contextmanager
def own_stack(**settings: Any) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder, Stack(folder, **settings) as stack:
        yield stack


def print_row(cells: Iterable[object], header: bool = False) -> None:
    """One row of a Markdown table."""
    texts = [f"{cell:.2f}".removesuffix(".00") if isinstance(cell, float) else str(cell) for cell in cells]
    print(f"| {' | '.join(texts)} |", flush=True)
    if header:
        print("|" + "---|" * len(texts))
