"""The compiled search on a large question: keep most of the best cover, and look for a better way to do the rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Longs
from worker.solver.model.copies import Cover
from worker.solver.questions.question import Claim, Question
from worker.solver.run import workload
from worker.solver.small.answering import SmallSolver


class RegionParams(NamedTuple):
    least_work: int = workload.SLICE // 2  # For one region...
    work_per_entry: int = 100  # ...or enough for some dozens of nodes.
    growth: float = 1.1  # Of a region whose tree was exhausted. It shrinks by the square, so that most of them are.
    patience: int = 300  # Regions without a gain. By then each set of a usual cover has been in several.


PARAMS = RegionParams()


class Regions:
    def __init__(self, question: Question, random: np.random.Generator) -> None:
        self._solver = SmallSolver(question, work=0)
        self._random = random
        self._region_work = max(PARAMS.least_work, PARAMS.work_per_entry * len(question.set_elements))
        self._size = 2.0

    def improve(self, cover: Cover, work: int) -> Iterator[Claim | None]:
        """After each region: the best cover if there is news of it, with what is proven."""
        solver = self._solver
        sets = solver.search.sets
        required = sets["required"]
        solver.adopt(cover)
        values = solver.search.measures["best"].tolist()
        until = solver.work + work
        failures = 0
        while solver.work < until and failures < PARAMS.patience:
            kept = self._all_but_a_region(sets["best"], required)
            is_whole = bool((kept == required).all())
            solver.allow_work(self._region_work)
            found = solver.find(solver.objectives, fixed=kept)
            if found is None:
                return
            if solver.is_exhausted:
                self._size = min(self._size * PARAMS.growth, found.cover.counts.sum() + 1)
            else:
                self._size = max(1.0, self._size / PARAMS.growth**2)

            has_improved = found.values != values
            values = found.values
            if has_improved:
                failures = 0
            else:
                failures += 1
            if is_whole and found.proven:
                yield solver.claim(found)
            elif has_improved:
                yield Claim(found.cover)
            else:
                yield None

    def _all_but_a_region(self, counts: Longs, required: Longs) -> Longs:
        """The counts, less some random copies."""
        loose = counts - required
        chosen = np.flatnonzero(loose)
        kept = counts.copy()
        size = min(round(self._size), int(loose.sum()))
        if size:
            kept[chosen] -= self._random.multivariate_hypergeometric(loose[chosen], size)
        return kept
