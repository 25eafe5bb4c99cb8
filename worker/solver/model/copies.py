"""A set that may be chosen many times becomes a few pieces, of 1, 1, 2, 4 and so on copies, that add up to any count.

The first piece keeps the set's own number, and the others follow the last set.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Longs
from worker.solver.model.steps import decimal_scale
from worker.solver.model.units import LARGEST_EXACT_INTEGER


class Cover(NamedTuple):
    """Sets with counts."""

    sets: Ids  # In rising order, each once.
    counts: Longs

    @classmethod
    def of(cls, sets: Ids) -> "Cover":
        """Make a cover of one copy of each of these different sets."""
        return cls(np.sort(sets), np.ones(len(sets), np.int64))

    @property
    def identity(self) -> bytes:
        return self.sets.tobytes() + self.counts.tobytes()


NO_COVER = Cover.of(NO_IDS)


class Pieces(NamedTuple):
    origin: Ids  # The set of each piece.
    size: Floats  # In copies.

    @classmethod
    def of(cls, copies: Floats) -> "Pieces":
        """Split each set's copies into pieces."""
        origins = [np.arange(len(copies))]
        sizes = [np.ones(len(copies))]
        left = copies - 1
        size = 1.0
        while (left > 0).any():
            origins.append(np.flatnonzero(left > 0))
            sizes.append(np.minimum(left[left > 0], size))
            left = left - size
            size = 2 * size
        return cls(np.concatenate(origins).astype(np.uint32), np.concatenate(sizes))

    def costs(self, cost: Floats) -> Floats:
        """Work out the cost of each piece. Three times 0.1 is 0.3, so that the costs keep their common step."""
        scale = decimal_scale(cost, LARGEST_EXACT_INTEGER / self.size.max(initial=1))
        if scale:
            return np.rint(cost * scale)[self.origin] * self.size / scale
        return cost[self.origin] * self.size

    def cover_of(self, pieces: Ids) -> Cover:
        """Add these pieces up to sets with counts."""
        sets, places = np.unique(self.origin[pieces], return_inverse=True)
        return Cover(sets, np.bincount(places, self.size[pieces], len(sets)).astype(np.int64))

    def of_cover(self, cover: Cover, available: Ids) -> Ids:
        """Pick pieces that add up to the cover's counts, as far as the available ones go."""
        wanted = np.bincount(cover.sets, cover.counts, len(self.origin))
        candidates = available[wanted[self.origin[available]] > 0]
        pieces = []
        for piece in candidates[np.argsort(-self.size[candidates], kind="stable")].tolist():
            if self.size[piece] <= wanted[self.origin[piece]]:
                wanted[self.origin[piece]] -= self.size[piece]
                pieces.append(piece)
        return np.array(pieces, np.uint32)
