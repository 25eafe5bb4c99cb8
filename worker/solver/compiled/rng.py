"""Random numbers for kernels (xorshift64*). The state is passed in, so a seed fixes every run."""

import numpy as np
from numpy.typing import NDArray

from worker.solver.compiled.jit import helper, signed

Rng = NDArray[np.uint64]


def new_rng(source: np.random.Generator) -> Rng:
    return source.integers(1, 2**63, size=1, dtype=np.uint64)


@helper
def _next_32_bits(rng: Rng) -> int:
    state = rng[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    rng[0] = state
    return signed((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32))


@helper
def below(rng: Rng, limit: int) -> int:
    """A whole number from 0 up to, not including, `limit`."""
    return (_next_32_bits(rng) * limit) >> 32


@helper
def uniform(rng: Rng) -> float:
    """A number strictly between 0 and 1."""
    return (_next_32_bits(rng) + 0.5) / 2.0**32
