"""A part that was cut from a problem, with the way back."""

from dataclasses import dataclass

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Ids, Ints, Mask, kernel
from worker.solver.model.problem import Problem, build, coverage, elements_of, ids


@dataclass(frozen=True)
class Part:
    """What is left to solve of a larger problem, with the way back to that problem's numbering."""

    problem: Problem
    set_ids: Ids  # In rising order.
    element_ids: Ids
    taken: Ids  # Sets of the larger problem that belong to every cover of this part.
    lost: int = 0  # Elements of the larger problem that no set of this part can cover.

    @classmethod
    def whole(cls, problem: Problem) -> "Part":
        return cls(
            problem, np.arange(problem.sets, dtype=np.uint32), np.arange(problem.elements, dtype=np.uint32), NO_IDS
        )

    def lift(self, cover: Ids) -> Ids:
        return np.concatenate([self.taken, self.set_ids[cover]])

    def project(self, cover: Ids) -> Ids:
        """The sets of a larger problem's cover that this part still has."""
        places = np.searchsorted(self.set_ids, cover)
        inside = places < len(self.set_ids)
        return places[inside][self.set_ids[places[inside]] == cover[inside]].astype(np.uint32)

    def narrow(self, inner: "Part") -> "Part":
        """A part of this part, numbered against the problem that this one came from."""
        set_ids, element_ids = self.set_ids[inner.set_ids], self.element_ids[inner.element_ids]
        return Part(inner.problem, set_ids, element_ids, self.lift(inner.taken), self.lost + inner.lost)


def cut(problem: Problem, sets: Mask | None = None, elements: Mask | None = None, taken: Ids = NO_IDS) -> Part:
    """Keep these sets and elements (all, by default), less what `taken` covers and whatever that leaves empty."""
    set_ids = np.arange(problem.sets, dtype=np.uint32) if sets is None else ids(sets)
    wanted = coverage(problem, taken) == 0
    if elements is not None:
        wanted &= elements
    coverable = (problem.degrees if len(set_ids) == problem.sets else coverage(problem, set_ids)) > 0
    lost = int((wanted & ~coverable).sum())
    wanted &= coverable
    if len(set_ids) == problem.sets and wanted.all() and problem.sizes.all() and not len(taken):
        return Part.whole(problem)
    renumbered = np.where(wanted, np.cumsum(wanted) - 1, -1).astype(np.int32)
    start = np.zeros(len(set_ids) + 1, np.uint32)
    members = np.empty(int(problem.sizes[set_ids].sum()), np.uint32)
    kept = _copy_sets(problem, set_ids, renumbered, start, members)
    set_ids = set_ids[:kept]
    smaller = build(start[: kept + 1], members[: start[kept]], problem.cost[set_ids], int(wanted.sum()))
    return Part(smaller, set_ids, ids(wanted), taken, lost)


@kernel
def _copy_sets(problem: Problem, set_ids: Ids, renumbered: Ints, start: Ids, members: Ids) -> int:
    kept = filled = 0
    for s in set_ids:
        for e in elements_of(problem, s):
            if renumbered[e] >= 0:
                members[filled] = renumbered[e]
                filled += 1
        if filled > start[kept]:
            set_ids[kept] = s
            kept += 1
            start[kept] = filled
    return kept
