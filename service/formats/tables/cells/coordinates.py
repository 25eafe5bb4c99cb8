"""Coordinates as people and programs write them: 52.1, 52°06'N, "52.1, 8.4" or POINT (8.4 52.1)."""

import re

LIMITS_OF_DEGREES = (360, 90)  # Of a longitude, which may run from 0, and of a latitude.

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_PART = r"\d+(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"""([NSEW])?\s*({_NUMBER})\s*(?:[°º]\s*(?:({_PART})\s*['′’]\s*(?:({_PART})\s*(?:["″”]|''))?)?)?\s*([NSEW])?"""
)
_WELL_KNOWN_TEXT = re.compile(rf"(?:SRID=\d+;)?POINT ?Z? ?\(\s*({_NUMBER})\s+({_NUMBER})[^)]*\)", re.IGNORECASE)
_BETWEEN = (r"(?<=[NSEW])[\s,;]+", r"\s*[;\x1f]\s*", r",\s+", r"\s+", ",")


def to_degrees(text: str) -> float | None:
    """Parse an angle. Degrees have no thousands, so a comma is a decimal mark."""
    match = _DEGREES.fullmatch(text.replace("−", "-"))
    if not match:
        return None
    before, degrees, minutes, seconds, after = match.groups("")
    parts = [abs(float(part.replace(",", ".") or 0)) for part in (degrees, minutes, seconds)]
    value = parts[0] + parts[1] / 60 + parts[2] / 3600
    if degrees.startswith("-") or (before or after) in ("S", "W"):
        return -value
    return value


def to_point(text: str, on_globe: bool) -> tuple[float, float] | None:
    """Parse a point. From a cell with both: x and y, or longitude and latitude. People write the latitude first."""
    match = _WELL_KNOWN_TEXT.fullmatch(text)
    if match:
        return float(match[1].replace(",", ".")), float(match[2].replace(",", "."))
    for between in _BETWEEN:
        parts = re.split(between, text.strip("()[] \x1f"))
        if len(parts) != 2:
            continue
        first, second = map(to_degrees, parts)
        if first is not None and second is not None:
            is_latitude_first = on_globe and not re.search("[EW]", parts[0])
            if is_latitude_first:
                return (second, first)
            return (first, second)
    return None
