"""The public instances in a data folder, and what the benchmarks share."""

import argparse
import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service.runtime.settings import Settings
from service.submission import read_submission
from tests.support.stack import Stack
from worker.solver.model.problem import Problem, build

TIME_LIMITS = {"paper": 1, "unicost": 5, "weighted": 5, "large": 20}


@dataclass(frozen=True)
class Entry:
    path: Path
    options: dict[str, str]
    best_known: float

    @property
    def name(self) -> str:
        return self.path.stem

    def problem(self) -> Problem:
        instance = read_submission(self.path.read_bytes(), self.options, Settings()).question.instance
        return build(instance.set_start, instance.set_elements, instance.cost, len(instance.element_names))

    def gap(self, cost: float) -> float:
        """Per cent above the best known cost."""
        return 100 * (cost / self.best_known - 1)


def suite(data: Path, name: str) -> list[Entry]:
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
    print(f"| {' | '.join(texts)} |" + ("\n|" + "---|" * len(texts)) * header, flush=True)
