"""Where the sets and the elements are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

EARTH_KM = 6371.0088  # The mean radius.


class Geometry(NamedTuple):
    sets: NDArray[np.float64]  # A row for each: x and y, or longitude and latitude.
    elements: NDArray[np.float64]
    radius: float
    on_globe: bool


def on_sphere(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Longitudes and latitudes as points in space, one unit from the centre."""
    longitude, latitude = np.radians(places).T
    from_axis = np.cos(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), np.sin(latitude)])
