"""Sets that lie together: linked through the elements that they share, or near one element."""

import numpy as np

from worker.solver.compiled.jit import Ids, Ints, Mask, helper, kernel, signed
from worker.solver.model.problem import Problem, elements_of, mask_of, sets_of

# An element of more sets than this, and of over half of all, is a limit on all sets. It makes none of them neighbours.
MOST_NEIGHBOURS = 100


def regions(problem: Problem, sets: Ids, links: Mask) -> tuple[Ints, Ints]:
    """Label the sets that are linked through elements.

    Returns a label for each of `sets`, and one for each element that `links` them, with -1 for any other element.
    """
    region = np.arange(len(sets), dtype=np.int32)
    holder = np.full(problem.elements, -1, np.int32)
    _join(problem, sets, links, holder, region)
    return region, holder


@helper
def _root(region: Ints, i: int) -> int:
    while region[i] != i:
        region[i] = region[region[i]]
        i = region[i]
    return i


@kernel
def _join(problem: Problem, sets: Ids, links: Mask, holder: Ints, region: Ints) -> None:
    """Join the sets that share a linking element, by union-find."""
    for i in range(len(sets)):
        for e in elements_of(problem, sets[i]):
            if holder[e] >= 0:
                region[_root(region, i)] = _root(region, signed(holder[e]))
            elif links[e]:
                holder[e] = i
    for i in range(len(sets)):
        region[i] = _root(region, i)
    for e in range(len(holder)):
        if holder[e] >= 0:
            holder[e] = region[holder[e]]


def outside_region(problem: Problem, selection: Ids, size: int, random: np.random.Generator) -> Ids:
    """Remove from the selection the `size` sets nearest to a random element."""
    kept = mask_of(selection, problem.sets)
    reached = problem.degrees > max(MOST_NEIGHBOURS, problem.sets // 2)
    queue = random.permutation(problem.elements).astype(np.uint32)
    _release_nearest(problem, kept, np.zeros_like(kept), reached, queue.copy(), queue, size)
    return selection[kept[selection]]


@kernel
def _release_nearest(
    problem: Problem, kept: Mask, seen: Mask, reached: Mask, centres: Ids, queue: Ids, size: int
) -> None:
    """Release sets breadth first. Where a component has too few, go on from the next centre."""
    head = 0
    tail = 0
    for centre in centres:
        if not reached[centre]:
            reached[centre] = True
            queue[tail] = centre
            tail += 1
        while head < tail and size > 0:
            for s in sets_of(problem, queue[head]):
                if not seen[s]:
                    size -= kept[s]
                    kept[s] = False
                    seen[s] = True
                    for e in elements_of(problem, s):
                        if not reached[e]:
                            reached[e] = True
                            queue[tail] = e
                            tail += 1
            head += 1
