"""Two ways to solve, compared on the same instances and seeds."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from benchmarks.suites import print_row

COLUMNS = ("runs", "% behind", "change, by seed", "better / worse", "proofs", "time to a proof")
SAME_GAP = 1e-3  # Per cent.


class Measure(NamedTuple):
    gap: float  # Per cent behind the best known value.
    is_proven: bool
    seconds: float


class Pair(NamedTuple):
    instance: str
    seed: int
    before: Measure
    after: Measure

    @property
    def change(self) -> float:
        return self.after.gap - self.before.gap


def summary(pairs: Sequence[Pair]) -> list[str]:
    """Fill COLUMNS. The time is a geometric mean of ratios, over the runs in which both have a proof."""
    gap_before = statistics.mean(pair.before.gap for pair in pairs)
    gap_after = statistics.mean(pair.after.gap for pair in pairs)
    seeds = sorted({pair.seed for pair in pairs})
    changes = [statistics.mean(pair.change for pair in pairs if pair.seed == seed) for seed in seeds]
    better = sum(pair.change < -SAME_GAP for pair in pairs)
    worse = sum(pair.change > SAME_GAP for pair in pairs)
    proofs_before = sum(pair.before.is_proven for pair in pairs)
    proofs_after = sum(pair.after.is_proven for pair in pairs)
    proven = [pair for pair in pairs if pair.before.is_proven and pair.after.is_proven]
    ratios = [pair.after.seconds / pair.before.seconds for pair in proven]
    return [
        str(len(pairs)),
        f"{gap_before:.2f} → {gap_after:.2f}",
        ", ".join(f"{change:+.2f}" for change in changes),
        f"{better} / {worse}",
        f"{proofs_before} → {proofs_after}",
        f"{statistics.geometric_mean(ratios):.2f} times" if ratios else "",
    ]


def print_tables(heading: str, groups: dict[str, list[Pair]]) -> None:
    """Print a row for each instance of each group, and then one for each group."""
    print_row([heading, "instance", *COLUMNS], header=True)
    for name, pairs in groups.items():
        for instance in dict.fromkeys(pair.instance for pair in pairs):
            print_row([name, instance, *summary([pair for pair in pairs if pair.instance == instance])])
    print()
    print_row([heading, *COLUMNS], header=True)
    for name, pairs in groups.items():
        print_row([name, *summary(pairs)])
