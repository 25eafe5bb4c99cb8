"""An answer on the globe as GeoJSON: the chosen sets, and every element with the nearest of them."""

import json
from typing import Any

import numpy as np

from service.errors import Invalid
from service.model.cover_table import plain_numbers
from service.model.geometry import EARTH_KM, Geometry, on_sphere
from service.model.instance import Floats, Instance


def map_geojson(chosen: Instance) -> bytes:
    geometry = chosen.geometry
    if geometry is None or not geometry.on_globe:
        raise Invalid("This job has no map: that takes a table of points, with latitudes and longitudes.")

    sets = {"name": chosen.set_names, "cost": plain_numbers(chosen.cost)}
    if chosen.copies is not None:
        sets["count"] = plain_numbers(chosen.copies)
    elements = {
        "name": chosen.element_names,
        "covered": chosen.covered(chosen.copies).tolist(),
        **_nearest(chosen, geometry),
    }
    if chosen.weights is not None:
        elements["weight"] = plain_numbers(chosen.weights)

    features = _features("set", geometry.sets, sets) + _features("element", geometry.elements, elements)
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def _nearest(chosen: Instance, geometry: Geometry) -> dict[str, list[Any]]:
    from scipy.spatial import KDTree

    if not chosen.set_names:
        return dict.fromkeys(("nearest", "distance_km"), [None] * len(chosen.element_names))
    chords, places = KDTree(on_sphere(geometry.sets)).query(on_sphere(geometry.elements))
    distances = 2 * EARTH_KM * np.arcsin(np.minimum(1, chords / 2))
    return {"nearest": [chosen.set_names[place] for place in places], "distance_km": distances.round(3).tolist()}


def _features(role: str, places: Floats, columns: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [_within_180(longitude), latitude]},
            "properties": {"role": role, **dict(zip(columns, values, strict=True))},
        }
        for (longitude, latitude), *values in zip(places.tolist(), *columns.values(), strict=True)
    ]


def _within_180(longitude: float) -> float:
    if longitude > 180:
        return longitude - 360
    return longitude
