"""What passes between the solver and its HiGHS process."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Model(NamedTuple):
    """A program of zeros and ones, by columns. The first `sets` are the sets."""

    sets: int
    objective: Floats
    start: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Floats
    lower: Floats
    upper: Floats
    tolerance: float  # By which a row may be missed, and a variable be off a whole number.


class Request(NamedTuple):
    model: Model
    cutoff: float  # Only objectives below this are of interest.
    nodes: int | None
    heuristics: bool
    seed: int


class Report(NamedTuple):
    """What HiGHS has so far.

    After each but the last, the child waits for True to go on, or False to give up.
    """

    sets: NDArray[np.uint32] | None  # The best, if there is a new one.
    bound: float = -math.inf  # On the objectives below the cutoff.
    at_root: bool = True
    iterations: int = 0  # Of the simplex method, in all. Only the last report knows them.
    last: bool = False
    finished: bool = False  # The whole tree was searched.
