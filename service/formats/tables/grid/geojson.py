"""The points of GeoJSON as plain records."""

import math
import re
from typing import Any

from service.errors import Invalid, choice, quote
from service.formats.source import Findings
from service.schemas.options import Options
from service.schemas.table import Place

MERCATOR_CODES = (3857, 3785, 900913, 102100)  # Of Web Mercator.
PLANE_CODES = (range(2000, 3800), range(20_000, 1_000_000), MERCATOR_CODES)  # The register keeps these for planes.
WGS_84 = 4326  # Longitude and latitude.
MERCATOR_METRES = 6_378_137  # The radius of its sphere.


def is_feature(record: Any) -> bool:
    """Whether it is a feature of GeoJSON. A ticket may have the type "Feature" too, but has no geometry."""
    return isinstance(record, dict) and record.get("type") == "Feature" and "geometry" in record


def as_records(features: list[Any], crs: Any, options: Options, findings: Findings) -> list[dict[str, Any]]:
    """Return a record for each feature. Its coordinates come first, to be found before any among the properties."""
    points = [_point(feature, number) for number, feature in enumerate(features, 1)]
    axes = ("longitude", "latitude")
    code = _code(crs)
    if _is_projected(code, points):
        if code in MERCATOR_CODES and isinstance(options.radius, str):
            points = [point and _from_mercator(*point) for point in points]
        else:
            axes = ("x", "y")
            findings.note("The file's `crs` is a plane, so the radius is in its unit, which is usually the metre.")
            if code in MERCATOR_CODES and options.radius and not options.x_column:
                on_the_ground = choice("The radius is in metres on the ground.", radius=f"{options.radius:f} m")
                on_the_map = choice("The radius is in the map's units.", x_column="x", y_column="y")
                findings.doubt("Web Mercator stretches distances, except at the equator.", [on_the_ground], on_the_map)

    places = [dict(zip(axes, point, strict=False)) for point in points]
    return [place | _properties(feature) | place for feature, place in zip(features, places, strict=True)]


def _point(feature: Any, number: int) -> tuple[float, ...]:
    """Return a feature's coordinates, or none if it has no place."""
    geometry = feature.get("geometry") if isinstance(feature, dict) else "no feature"
    match geometry:
        case None | {"coordinates": []}:
            return ()
        case {"type": "Point", "coordinates": [x, y, *_]} | {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            return x, y
    raise Invalid(
        f"Feature {number} is not a point. Export the layer's centroids.", place=Place(table="main", row=number + 1)
    )


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """Return a feature's properties and its id. That is often just its number, so an id among the properties wins."""
    if isinstance(feature.get("properties"), dict):
        own = feature["properties"]
    else:
        own = {}
    return own | {"feature id" if "id" in own else "id": feature.get("id")}


def _code(crs: Any) -> int:
    """Return the system's number in the EPSG's register, or 0."""
    found = re.search(r"(?i)(?:EPSG|ESRI).{0,40}?(\d{4,6})\b", str(crs))
    if found:
        return int(found[1])
    return 0


def _is_projected(code: int, points: list[tuple[float, ...]]) -> bool:
    """Whether the system is a plane, by its number or else by coordinates that cannot be degrees."""
    if any(code in codes for codes in PLANE_CODES):
        return True
    numbers = [value for point in points for value in point if type(value) in (int, float)]
    return code not in (0, WGS_84) and any(abs(value) > 360 for value in numbers)


def _from_mercator(x: float, y: float) -> tuple[float, ...]:
    try:
        return math.degrees(x / MERCATOR_METRES), math.degrees(math.atan(math.sinh(y / MERCATOR_METRES)))
    except (TypeError, OverflowError):
        raise Invalid(f"The point {quote([x, y])} is not in Web Mercator, as the file's `crs` says.") from None
