"""A part that was cut from a problem, with the way back."""

from dataclasses import dataclass, replace

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, NO_IDS, Floats, Ids, Ints, Mask, kernel
from worker.solver.model.problem import Problem, build, entries_of, fits, ids
from worker.solver.model.sums import given_by


@dataclass(frozen=True)
class Part:
    """What is left to solve of a larger problem, with the way back to that problem's numbering."""

    problem: Problem
    set_ids: Ids  # In rising order.
    element_ids: Ids
    taken: Ids  # Sets of the larger problem that belong to every selection in this part.
    lost: float = 0.0  # The weight that no selection in this part can cover.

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
    """Keep these sets and elements (all, by default), less what `taken` settles and whatever that leaves empty."""
    given, keep = given_by(problem, taken), np.ones(problem.sets, np.bool_) if sets is None else sets.copy()
    keep[taken] = False
    if problem.limited:
        _unmark_unfitting(problem, given, keep)
    set_ids, has_amounts = ids(keep), len(problem.set_amounts) > 0
    least, most = problem.least - given, problem.most - given
    # Where an element needs one set at most, sets that are not kept have no part in whether it gets one.
    quick = sets is None and not has_amounts and not problem.limited and problem.least.max(initial=0) <= 1
    possible = problem.degrees if quick else given_by(problem, set_ids)
    asked = True if elements is None else elements
    lost = asked & ((possible < least) | (most < np.maximum(least, 0)))
    wanted = asked & ~lost & ((least > 0) | (most < possible))
    if len(set_ids) == problem.sets and wanted.all() and problem.sizes.all() and not has_amounts:
        return Part.whole(problem)
    most = np.where(most < possible, most, np.inf)
    part = _copy(problem._replace(least=np.maximum(least, 0), most=most), set_ids, wanted)
    return replace(part, taken=taken, lost=float(problem.weight[lost].sum()))


def only_sets(problem: Problem, set_ids: Ids) -> Part:
    """Unlike `cut`, this keeps every element as it is."""
    return _copy(problem, set_ids, np.ones(problem.elements, np.bool_))


def _copy(problem: Problem, set_ids: Ids, wanted: Mask) -> Part:
    renumbered = np.where(wanted, wanted.cumsum() - 1, -1).astype(np.int32)
    start = np.zeros(len(set_ids) + 1, np.uint32)
    members = np.empty(int(problem.sizes[set_ids].sum()), np.uint32)
    amounts = np.empty(len(members)) if len(problem.set_amounts) else NO_FLOATS
    kept = _copy_sets(problem, set_ids, renumbered, start, members, amounts)
    set_ids, amounts, element_ids = set_ids[:kept], amounts[: start[kept]], ids(wanted)
    smaller = build(
        start[: kept + 1],
        members[: start[kept]],
        problem.cost[set_ids],
        len(element_ids),
        least=problem.least[element_ids],
        most=problem.most[element_ids],
        weight=problem.weight[element_ids],
        amounts=NO_FLOATS if (amounts == 1).all() else amounts,
    )
    return Part(smaller, set_ids, element_ids, NO_IDS)


@kernel
def _unmark_unfitting(problem: Problem, given: Floats, keep: Mask) -> None:
    for s in range(len(keep)):
        keep[s] = keep[s] and fits(problem, given, s)


@kernel
def _copy_sets(problem: Problem, set_ids: Ids, renumbered: Ints, start: Ids, members: Ids, amounts: Floats) -> int:
    """An amount above what its element can use is cut down, which tightens the bounds."""
    kept = filled = 0
    for s in set_ids:
        for i in entries_of(problem, s):
            e = problem.set_elements[i]
            if renumbered[e] >= 0:
                members[filled] = renumbered[e]
                if len(amounts):
                    amounts[filled] = min(
                        problem.set_amounts[i], problem.least[e] if problem.most[e] == np.inf else np.inf
                    )
                filled += 1
        if filled > start[kept]:
            set_ids[kept] = s
            kept += 1
            start[kept] = filled
    return kept
