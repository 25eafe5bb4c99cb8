"""A set that may be chosen many times becomes a few pieces, of 1, 1, 2, 4 and so on copies, that add up to any count.

The first piece keeps the set's own number, and the others follow the last set.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Floats, Ids
from worker.solver.model.steps import decimal_scale


class Pieces(NamedTuple):
    origin: Ids  # The set of each piece.
    size: Floats  # In copies.

    @classmethod
    def of(cls, copies: Floats) -> "Pieces":
        origins, sizes = [np.arange(len(copies))], [np.ones(len(copies))]
        left, size = copies - 1, 1.0
        while (left > 0).any():
            origins.append(np.flatnonzero(left > 0))
            sizes.append(np.minimum(left[left > 0], size))
            left, size = left - size, 2 * size
        return cls(np.concatenate(origins).astype(np.uint32), np.concatenate(sizes))

    def costs(self, cost: Floats) -> Floats:
        """Three times 0.1 is 0.3, so that the costs keep their common step."""
        if scale := decimal_scale(cost, 2**53 / self.size.max(initial=1)):
            return np.rint(cost * scale)[self.origin] * self.size / scale
        return cost[self.origin] * self.size

    def as_sets(self, pieces: Ids) -> Ids:
        """Each set once for each copy."""
        return np.repeat(self.origin[pieces], self.size[pieces].astype(np.int64))

    def of_sets(self, sets: Ids) -> Ids:
        """The reverse, as far as there are pieces."""
        wanted = np.bincount(sets, minlength=len(self.origin)).astype(np.float64)
        candidates = np.flatnonzero(wanted[self.origin] > 0)
        pieces = []
        for piece in candidates[np.argsort(-self.size[candidates], kind="stable")].tolist():
            if self.size[piece] <= wanted[self.origin[piece]]:
                wanted[self.origin[piece]] -= self.size[piece]
                pieces.append(piece)
        return np.array(pieces, np.uint32)
