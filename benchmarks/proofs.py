"""Generated instances that plain HiGHS proves within two seconds, asked of `auto` with no options."""

import statistics
import time
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse, spatial

from benchmarks.generate import document
from benchmarks.program import highs_for, program_of
from benchmarks.suites import own_stack, print_row

HIGHS_SECONDS = 2
SIZES = (100, 300, 900, 2700)
QUESTIONS = ("cover", "equal costs", "90%", "budget", "twice")


def scattered(size: int, random: np.random.Generator) -> Any:
    """Three sets for each element, of about five elements each."""
    elements = size // 3
    return sparse.csc_array((random.random((elements, size)) < 5 / elements) | np.eye(elements, size, dtype=bool))


def sites(size: int, random: np.random.Generator) -> Any:
    """Each point reaches about seven others."""
    points = random.random((size, 2))
    return sparse.csc_array(spatial.distance.cdist(points, points) ** 2 < 7 / (np.pi * size))


def edges(size: int, random: np.random.Generator) -> Any:
    """Vertex cover, with four edges at a vertex."""
    one = random.integers(size, size=2 * size)
    ends = np.concatenate([one, (one + random.integers(1, size, size=len(one))) % size])
    return sparse.csc_array((np.ones(len(ends)), (np.tile(np.arange(len(one)), 2), ends)), (len(one), size))


SHAPES: tuple[Callable[[int, np.random.Generator], Any], ...] = (scattered, sites, edges)


def instances() -> Iterator[tuple[str, Any, np.ndarray, dict[str, Any]]]:
    for seed, (shape, question, size) in enumerate(product(SHAPES, QUESTIONS, SIZES)):
        random = np.random.default_rng(seed)
        gives = shape(size, random).astype(float)
        cost = np.ones(size) if question == "equal costs" else random.integers(10, 40, size).astype(float)
        terms: dict[str, dict[str, Any]] = {
            "90%": {"min_coverage": 0.9},
            "budget": {"budget": int(12 * gives.shape[0] * size / gives.nnz)},
            "twice": {"demands": np.minimum(2, gives.sum(axis=1))},
        }
        yield f"{shape.__name__} {size}, {question}", gives, cost, terms.get(question, {})


def highs_seconds(gives: Any, cost: np.ndarray, terms: dict[str, Any]) -> float | None:
    """None without a proof."""
    highs = highs_for(program_of(gives, cost, terms), HIGHS_SECONDS)
    highs.setOptionValue("mip_rel_gap", 0.0)
    started = time.perf_counter()
    highs.run()
    return time.perf_counter() - started if highs.getModelStatus().name == "kOptimal" else None


def main() -> None:
    ratios: list[float] = []
    unproven = 0
    print_row(["instance", "HiGHS, s", "setcover, s", "stop"], header=True)
    with own_stack() as stack:
        service = stack.up()
        for name, gives, cost, terms in instances():
            if theirs := highs_seconds(gives, cost, terms):
                job = service.solve(document(gives, cost, terms))
                ours, proven = job["timings"]["solve_ms"] / 1000, job["result"]["optimal"]
                ratios, unproven = ratios + [ours / theirs] * proven, unproven + (not proven)
                print_row([name, f"{theirs:.3f}", f"{ours:.3f}", job["result"]["stop_reason"]])
    print(
        f"\n{len(ratios)} proven and {unproven} not. Median time: {statistics.median(ratios):.2f} of HiGHS's. "
        f"{sum(ratio > 2 for ratio in ratios)} took over twice its time, at worst {max(ratios):.1f} times."
    )


if __name__ == "__main__":
    main()
