"""What passes between the solver and its HiGHS process."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Model(NamedTuple):
    set_start: NDArray[np.uint32]
    set_elements: NDArray[np.uint32]
    cost: NDArray[np.float64]
    elements: int
    spare: int
    budget: float | None  # With one, the objective is the number of uncovered elements.


class Request(NamedTuple):
    model: Model
    cutoff: float  # Only objectives below this are of interest.
    checks: float  # Give up after asking this often whether to go on: a limit on work that needs no clock.
    nodes: int | None
    heuristics: bool
    seed: int


class Report(NamedTuple):
    checks: int
    sets: NDArray[np.uint32] | None = None
    bound: float = -math.inf  # On the objectives below the cutoff.
    last: bool = False
    finished: bool = False  # The whole tree was searched.
