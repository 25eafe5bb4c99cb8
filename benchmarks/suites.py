"""The public instances in a data folder, and what the benchmarks share."""

import argparse
import csv
import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from service.model.question import Question
from service.runtime.settings import Settings
from service.submission import read_submission
from tests.support.stack import Stack
from worker.solver.model.formulation import Formulation
from worker.solving import formulation_of

TIME_LIMITS = {"paper": 1, "unicost": 5, "weighted": 5, "large": 20, "field": 10, "graphs": 10, "tight": 10}
PLAIN_SUITES = [name for name in TIME_LIMITS if name != "tight"]


@dataclass(frozen=True)
class Entry:
    path: Path
    options: dict[str, Any]
    best_known: float

    @property
    def name(self) -> str:
        return self.path.name.partition(".")[0]

    def question(self) -> Question:
        return read_submission(self.path.read_bytes(), self.options, Settings()).question

    def formulation(self) -> Formulation:
        return formulation_of(self.question())

    def matrix(self) -> tuple[Any, np.ndarray]:
        """With a column for each set, and the costs."""
        instance = self.question().instance
        parts = (np.ones(len(instance.set_elements)), instance.set_elements.astype(int), instance.set_start.astype(int))
        return sparse.csc_array(parts, (len(instance.element_names), len(instance.cost))), instance.cost

    def gap(self, cost: float) -> float:
        """Per cent above the best known cost."""
        return 100 * (cost / self.best_known - 1)


def suite(data: Path, name: str) -> list[Entry]:
    if name == "tight":
        known = json.loads((data / "tight" / "best_known.json").read_text())
        return [Entry(data / "tight" / f"{row['name']}.json.gz", {}, row["best_known"]) for row in known]
    with (data / "best_known.csv").open() as lines:
        rows = [row for row in csv.DictReader(lines) if row["suite"] == name]
    return [
        Entry(data / row["file"], {key: row[key] for key in ("format", "unicost")}, float(row["best_known"]))
        for row in rows
    ]


def parser(description: str | None, suites: Sequence[str] = ()) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("data", type=Path, help="a folder with the instances and best_known.csv")
    if suites:
        arguments.add_argument("--suites", nargs="+", choices=TIME_LIMITS, default=suites)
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
