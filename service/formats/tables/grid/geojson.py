"""The points of GeoJSON as plain records."""

import math
import re
from typing import Any

from service.errors import Invalid, choice, quote
from service.formats.source import Findings
from service.schemas.options import Options
from service.schemas.table import Place

MERCATOR_CODES = (3857, 3785, 900913, 102100)  # Of Web Mercator.
MERCATOR_METRES = 6_378_137  # The radius of its sphere.


def is_feature(record: Any) -> bool:
    """A ticket may have the type "Feature" too."""
    return isinstance(record, dict) and record.get("type") == "Feature" and "geometry" in record


def as_records(features: list[Any], crs: Any, options: Options, findings: Findings) -> list[dict[str, Any]]:
    """The coordinates come first, so they are found before any among the properties."""
    points = [_point(feature, number) for number, feature in enumerate(features, 1)]
    axes = ("longitude", "latitude")
    if _is_projected(code := _code(crs), points):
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
    """Empty for a feature without a place."""
    match feature.get("geometry") if isinstance(feature, dict) else "no feature":
        case None | {"coordinates": []}:
            return ()
        case {"type": "Point", "coordinates": [x, y, *_]} | {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            return x, y
    raise Invalid(
        f"Feature {number} is not a point. Export the layer's centroids.", place=Place(table="main", row=number + 1)
    )


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """A feature's own id is often just its number, so an id among the properties wins."""
    own = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
    return own | {"feature id" if "id" in own else "id": feature.get("id")}


def _code(crs: Any) -> int:
    """Its number in the EPSG's register, or 0."""
    found = re.search(r"(?i)(?:EPSG|ESRI).{0,40}?(\d{4,6})\b", str(crs))
    return int(found[1]) if found else 0


def _is_projected(code: int, points: list[tuple[float, ...]]) -> bool:
    """The register keeps some ranges of numbers for planes. Any other plane shows by its coordinates."""
    if 2000 <= code < 3800 or code >= 20000 or code in MERCATOR_CODES:
        return True
    numbers = [value for point in points for value in point if type(value) in (int, float)]
    return code not in (0, 4326) and any(abs(value) > 360 for value in numbers)


def _from_mercator(x: float, y: float) -> tuple[float, ...]:
    try:
        return math.degrees(x / MERCATOR_METRES), math.degrees(math.atan(math.sinh(y / MERCATOR_METRES)))
    except (TypeError, OverflowError):
        raise Invalid(f"The point {quote([x, y])} is not in Web Mercator, as the file's `crs` says.") from None
