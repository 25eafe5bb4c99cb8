"""Drop the sets that a cover does not need."""

import numpy as np

from worker.solver.compiled.jit import Ids, Ints, kernel
from worker.solver.model.problem import Problem, coverage, elements_of


def prune(problem: Problem, cover: Ids, spare: int = 0, keep: Ids | None = None) -> Ids:
    """Try the dearest sets first, and never those in `keep`. Up to `spare` elements may lose their cover."""
    count = coverage(problem, cover)
    optional = cover if keep is None else cover[~np.isin(cover, keep)]
    dearest_first = optional[np.argsort(-problem.cost[optional], kind="stable")]
    needed = dearest_first[: _keep_needed(problem, dearest_first, count, spare)]
    return needed if keep is None else np.concatenate([keep, needed])


@kernel
def _keep_needed(problem: Problem, cover: Ids, count: Ints, spare: int) -> int:
    kept = 0
    for s in cover:
        lost = 0
        for e in elements_of(problem, s):
            lost += count[e] == 1
        if lost > spare:
            cover[kept] = s
            kept += 1
        else:
            spare -= lost
            for e in elements_of(problem, s):
                count[e] -= 1
    return kept
