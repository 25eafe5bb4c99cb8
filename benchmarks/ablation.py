"""What each part of `auto` adds: gaps, proofs and the time to them, with the part and then without it.

Each part is tried only on instances on which it runs. For each instance and seed, all variants run by turns in one
process. A part earns its place if leaving it out loses with every seed, loses proofs, or makes them slower.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np

from benchmarks.pairs import Measure, Pair, print_tables
from benchmarks.suites import TIME_LIMITS, Entry, parser, suite
from worker.asking import question_for_solver
from worker.solver import algorithms
from worker.solver.auto import sprint
from worker.solver.auto.strategies.group_swaps import has_exact_groups
from worker.solver.highs.parent import keep_one_ready
from worker.solver.model.problem import Problem
from worker.solver.presolve.reductions import reduce
from worker.solver.questions.setup import Setup
from worker.solver.run import workload
from worker.solver.warm_up import warm_up
from worker.solver.wave import tree
from worker.solver.wave.bits import suits_bits

MOST_ENTRIES = 1_000_000  # On a larger instance, a run of a few seconds hardly gets past its first stages.
TREE_PARAMS = tree.PARAMS
NOTHING = "nothing"


def is_reducible(problem: Problem) -> bool:
    return reduce(problem, workload.SECOND // 10, np.zeros(1, np.uint8)).problem.entries < 0.9 * problem.entries


def suits_simplex(problem: Problem) -> bool:
    return not problem.optional.any() and problem.elements <= TREE_PARAMS.simplex_elements


def suits_sprint(problem: Problem) -> bool:
    return problem.simple and workload.of_sweep(problem) <= sprint.PARAMS.largest_sweep


class Part(NamedTuple):
    runs_on: Callable[[Problem], bool] = lambda _: True
    time_share: float = 1.0  # Of the time limit.


PARTS = {
    "simplex": Part(suits_simplex),
    "reductions": Part(is_reducible),
    "wfc-rins": Part(lambda problem: not problem.simple),  # On simple problems these two get about 1% of the work.
    "wfc-regions": Part(lambda problem: not problem.simple),
    "wfc-bits": Part(suits_bits),
    "sprint": Part(suits_sprint, time_share=0.01),  # It is for callers who have only milliseconds.
    "relaxation": Part(),
    "local-search": Part(),
    "row-weighting": Part(lambda problem: problem.plain),
    "swap": Part(),
    "paper": Part(lambda problem: problem.plain),
    "group-swaps": Part(has_exact_groups),
    "wfc-bit-repairs": Part(suits_bits),
    "wfc-hc": Part(),
    "branch-and-bound": Part(),
    "highs": Part(),
}
CLOSE_CALLS = list(PARTS)[:6]


class Task(NamedTuple):
    instance: str
    seconds: float
    seed: int
    variants: list[str]
    by_work: bool


_entries: dict[str, Entry] = {}  # Read before the processes fork, so that they share it.


def measure(task: Task, without: str) -> Measure:
    entry = _entries[task.instance]
    tree.PARAMS = TREE_PARAMS._replace(simplex_elements=0) if without == "simplex" else TREE_PARAMS
    effort = {"seed": task.seed, "without": frozenset({without})}
    keep_one_ready()
    started = time.perf_counter()
    if task.by_work:
        iterations = int(task.seconds * workload.SECOND / algorithms.PARAMS.work_per_iteration)
        result = entry.solve(None, iterations=iterations, stall=False, **effort)
    else:
        result = entry.solve(task.seconds, **effort)
    return Measure(entry.gap(entry.value(result)), bool(result and result.optimal), time.perf_counter() - started)


def run_task(task: Task) -> dict[str, Measure]:
    """Another variant goes first with each seed."""
    first = task.seed % len(task.variants)
    return {variant: measure(task, variant) for variant in task.variants[first:] + task.variants[:first]}


def read_problems(given: argparse.Namespace) -> dict[str, Problem]:
    problems = {}
    for suite_name in given.suites:
        for entry in suite(given.data, suite_name):
            problem = Setup(question_for_solver(entry.question)).part.problem
            if problem.entries <= MOST_ENTRIES:
                name = f"{suite_name}/{entry.name}"
                _entries[name] = entry
                problems[name] = problem
    return problems


def spread(names: list[str], count: int) -> list[str]:
    """Pick up to this many, evenly over the suites."""
    places = np.linspace(0, len(names) - 1, min(count, len(names))).round().astype(int)
    return [names[place] for place in places]


def plan_tasks(given: argparse.Namespace) -> list[Task]:
    """The parts that are tried on one instance share its run with nothing left out."""
    problems = read_problems(given)
    variants: dict[tuple[str, float], list[str]] = {}
    for name in given.without:
        part = PARTS[name]
        suitable = [instance for instance, problem in problems.items() if part.runs_on(problem)]
        for instance in spread(suitable, given.instances):
            variants.setdefault((instance, part.time_share * given.seconds), [NOTHING]).append(name)
    return [
        Task(instance, seconds, seed, names, given.by_work)
        for seed in given.seeds
        for (instance, seconds), names in variants.items()
    ]


def main() -> None:
    arguments = parser(__doc__)
    usual_suites = [name for name in TIME_LIMITS if name not in ("unicost", "large")]
    arguments.add_argument("--suites", nargs="+", choices=TIME_LIMITS, default=usual_suites)
    arguments.add_argument("--without", nargs="+", choices=PARTS, default=CLOSE_CALLS)
    arguments.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    arguments.add_argument("--seconds", type=float, default=2.5, help="for each run")
    arguments.add_argument("--instances", type=int, default=20, help="for each part, at most")
    arguments.add_argument("--jobs", type=int, default=1, help="processes")
    arguments.add_argument("--by-work", action="store_true", help="count work, not time: the gaps then repeat exactly")
    given = arguments.parse_args()
    warm_up()
    tasks = plan_tasks(given)
    longest = sum(task.seconds * len(task.variants) for task in tasks) / given.jobs
    print(f"About {longest / 60:.1f} minutes if nothing is proven.\n", flush=True)

    pairs: dict[str, list[Pair]] = {}
    with ProcessPoolExecutor(given.jobs, multiprocessing.get_context("fork")) as pool:
        for task, measures in zip(tasks, pool.map(run_task, tasks), strict=True):
            for name in task.variants[1:]:
                pairs.setdefault(name, []).append(Pair(task.instance, task.seed, measures[NOTHING], measures[name]))

    print_tables("without", pairs)


if __name__ == "__main__":
    main()
