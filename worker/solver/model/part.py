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
        """Turn a selection in this part into one of the larger problem."""
        return np.concatenate([self.taken, self.set_ids[cover]])

    def project(self, cover: Ids) -> Ids:
        """Turn a selection of the larger problem into the sets of it that this part still has."""
        places = np.searchsorted(self.set_ids, cover)
        inside = places < len(self.set_ids)
        return places[inside][self.set_ids[places[inside]] == cover[inside]].astype(np.uint32)

    def narrow(self, inner: "Part") -> "Part":
        """Number a part of this part against the problem that this one came from."""
        set_ids = self.set_ids[inner.set_ids]
        element_ids = self.element_ids[inner.element_ids]
        return Part(inner.problem, set_ids, element_ids, self.lift(inner.taken), self.lost + inner.lost)


def cut(problem: Problem, sets: Mask | None = None, elements: Mask | None = None, taken: Ids = NO_IDS) -> Part:
    """Keep these sets and elements (all, by default), less what `taken` settles and whatever that leaves empty."""
    given = given_by(problem, taken)
    least = problem.least - given
    most = problem.most - given
    set_ids = _open_sets(problem, sets, taken, given)

    # Where an element needs one set at most, sets that are not kept have no part in whether it gets one.
    has_amounts = len(problem.set_amounts) > 0
    needs_one_set = not has_amounts and not problem.limited and problem.least.max(initial=0) <= 1
    supply: np.ndarray
    if sets is None and needs_one_set:
        supply = problem.degrees
    else:
        supply = given_by(problem, set_ids)

    lost = (supply < least) | (most < np.maximum(least, 0))
    wanted = ~lost & ((least > 0) | (most < supply))
    if elements is not None:
        lost &= elements
        wanted &= elements
    if len(set_ids) == problem.sets and wanted.all() and problem.sizes.all() and not has_amounts:
        return Part.whole(problem)

    rest = problem._replace(least=np.maximum(least, 0), most=np.where(most < supply, most, np.inf))
    return replace(_copy(rest, set_ids, wanted), taken=taken, lost=float(problem.weight[lost].sum()))


def _open_sets(problem: Problem, sets: Mask | None, taken: Ids, given: Floats) -> Ids:
    """List those of `sets` that are not taken, and that still fit beside the taken ones."""
    if sets is None:
        keep = np.ones(problem.sets, np.bool_)
    else:
        keep = sets.copy()
    keep[taken] = False
    if problem.limited:
        _unmark_unfitting(problem, given, keep)
    return ids(keep)


def only_sets(problem: Problem, set_ids: Ids) -> Part:
    """Keep these sets. Unlike `cut`, this keeps every element as it is."""
    return _copy(problem, set_ids, np.ones(problem.elements, np.bool_))


def _copy(problem: Problem, set_ids: Ids, wanted: Mask) -> Part:
    renumbered = np.where(wanted, wanted.cumsum() - 1, -1).astype(np.int32)
    start = np.zeros(len(set_ids) + 1, np.uint32)
    members = np.empty(int(problem.sizes[set_ids].sum()), np.uint32)
    if len(problem.set_amounts):
        amounts = np.empty(len(members))
    else:
        amounts = NO_FLOATS
    kept = _copy_sets(problem, set_ids, renumbered, start, members, amounts)
    set_ids = set_ids[:kept]
    amounts = amounts[: start[kept]]
    element_ids = ids(wanted)
    if (amounts == 1).all():
        amounts = NO_FLOATS
    smaller = build(
        start[: kept + 1],
        members[: start[kept]],
        problem.cost[set_ids],
        len(element_ids),
        least=problem.least[element_ids],
        most=problem.most[element_ids],
        weight=problem.weight[element_ids],
        amounts=amounts,
    )
    return Part(smaller, set_ids, element_ids, NO_IDS)


@kernel
def _unmark_unfitting(problem: Problem, given: Floats, keep: Mask) -> None:
    for s in range(len(keep)):
        keep[s] = keep[s] and fits(problem, given, s)


@kernel
def _copy_sets(problem: Problem, set_ids: Ids, renumbered: Ints, start: Ids, members: Ids, amounts: Floats) -> int:
    """Copy the sets' wanted entries, and return how many sets are not left empty.

    An amount above what its element can use is cut down, which tightens the bounds.
    """
    kept = 0
    filled = 0
    for s in set_ids:
        for i in entries_of(problem, s):
            e = problem.set_elements[i]
            if renumbered[e] >= 0:
                members[filled] = renumbered[e]
                if len(amounts):
                    amounts[filled] = problem.set_amounts[i]
                    if problem.most[e] == np.inf:
                        amounts[filled] = min(amounts[filled], problem.least[e])
                filled += 1
        if filled > start[kept]:
            set_ids[kept] = s
            kept += 1
            start[kept] = filled
    return kept
