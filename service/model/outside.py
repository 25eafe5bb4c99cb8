"""What a question's sets hold outside its universe. Limits there still hold, and `extras` counts those elements."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import Floats, Ids, Names


class Holdings(NamedTuple):
    """Set s holds `elements[first[s]:last[s]]`, without repeats. Its extras are those that are not `inside`.

    The elements are positions in `names`. The arrays may be those of a whole catalogue, so they are never copied.
    """

    first: NDArray[np.int64]
    last: NDArray[np.int64]
    elements: Ids
    names: Names
    inside: NDArray[np.int64]


class OutsideLimit(NamedTuple):
    """The chosen ones of these sets, copies counted, may give this element no more than `most`."""

    element: int | str
    sets: Ids
    amounts: Floats
    limit: float  # As the user gave it.
    most: float  # With the tolerance.
