"""A table of places: each row is a set, and covers the places within the radius."""

from dataclasses import replace

import numpy as np

from service.errors import Invalid, TooLarge, quote
from service.formats.tables.cells.coordinates import LIMITS_OF_DEGREES, to_degrees, to_point
from service.formats.tables.convert.attributes import Owners, with_attributes
from service.formats.tables.convert.entries import row_names, rows_that_count, set_apart
from service.formats.tables.find.sheets import within_side_table
from service.formats.tables.find.table import NO_NUMBER, Table
from service.formats.tables.mapping import Mapping, axes_of
from service.model.geometry import EARTH_KM, Geometry, on_sphere
from service.model.instance import Floats, Instance, ids
from service.runtime.settings import Settings
from service.schemas.types import LARGEST_COST

COUNTED_AT_ONCE = 500  # Sites. Counting stops soon after the limit on entries is passed.
BATCH_ENTRIES = 2_000_000  # SciPy takes 24 bytes for each, so they are fetched in batches.
SLACK = 1e-12  # So that a place at exactly the radius is inside.


def build_points(table: Table, mapping: Mapping, elements: Table | None, settings: Settings) -> Instance:
    on_globe = "lat" in mapping.roles
    radius = table.options.reach
    unit = ""
    if on_globe:
        unit = " km"
    if radius is None:
        cause = f"The table holds coordinates. Say how far a site reaches{', in km' if on_globe else ''}."
        raise Invalid(cause, advice="That is the option `radius`.", mend_with=["radius"], place=table.at())
    if isinstance(table.options.radius, str) and not on_globe:
        cause = "The radius has a unit, but x and y have none. Give a plain number."
        raise Invalid(cause, mend_with=["radius"], place=table.at())
    names = _names(table, mapping.names)
    places = _places(table, axes_of(mapping.roles), on_globe)
    owners = dict.fromkeys(("sets", "elements"), Owners(table, np.arange(len(names)), names))

    element_names = names
    element_places = places
    if elements and (own := axes_of(mapping.side_roles["elements"])):
        with within_side_table("elements"):
            element_names = _names(elements, mapping.side_roles["elements"]["name"])
            element_places = _places(elements, own, on_globe)
        del owners["elements"]
    geometry = Geometry(places, element_places, radius, on_globe)
    table.findings.note(f"Read as points: each row is a site, and covers what is at most {radius:g}{unit} away.")
    instance = Instance(*_within_reach(geometry, settings), np.ones(len(names)), names, element_names)
    instance = replace(instance, forbidden=ids(~rows_that_count(table, mapping)))
    return replace(with_attributes(instance, table, mapping.roles, owners), geometry=geometry)


def _names(table: Table, column: int | None) -> list[str]:
    return set_apart(table, *row_names(table, column))[1]


def _places(table: Table, columns: tuple[int, ...], on_globe: bool) -> Floats:
    if columns[0] == columns[1]:
        cells, texts = table.distinct(table.cells[:, columns[0]])
        places = np.array([to_point(text, on_globe) or (np.nan, np.nan) for text in texts])[cells]
    else:
        places = np.column_stack([_coordinates(table, column, on_globe) for column in columns])

    limits = LIMITS_OF_DEGREES if on_globe else (LARGEST_COST, LARGEST_COST)
    for values, column, limit in zip(places.T, columns, limits, strict=True):
        wrong = np.flatnonzero(~(np.abs(values) <= limit))
        if len(wrong):
            place = table.place(wrong[0], column)
            text = table.text(wrong[0], column)
            if text and text.casefold() not in NO_NUMBER:
                cause = f"The cell at {place} is {quote(text)}; a coordinate goes from -{limit:g} to {limit:g}."
                raise Invalid(cause, place=table.at(wrong[0], column))
            raise Invalid(f"The coordinate at {place} is missing.", place=table.at(wrong[0], column))
    return places


def _coordinates(table: Table, column: int, on_globe: bool) -> Floats:
    if not on_globe:
        return table.numbers(column, "coordinate", missing=True)
    cells, texts = table.distinct(table.cells[:, column])
    return np.array(list(map(to_degrees, texts)), np.float64)[cells]


def _within_reach(geometry: Geometry, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Find each set's start and the elements with a k-d tree.

    On the globe it measures chords, so no date line matters.
    """
    from scipy.spatial import KDTree

    sets = geometry.sets
    elements = geometry.elements
    reach = geometry.radius * (1 + SLACK)
    if geometry.on_globe:
        sets = on_sphere(sets)
        elements = on_sphere(elements)
        reach = 2 * np.sin(min(np.pi, reach / EARTH_KM) / 2) + SLACK / 100

    tree = KDTree(elements)
    sizes = np.zeros(len(sets), np.int64)
    for first in range(0, len(sets), COUNTED_AT_ONCE):
        sizes[first : first + COUNTED_AT_ONCE] = tree.query_ball_point(
            sets[first : first + COUNTED_AT_ONCE], reach, return_length=True
        )
        if sizes[: first + COUNTED_AT_ONCE].sum() > settings.max_entries:
            raise TooLarge(
                f"With a radius of {geometry.radius:g}, the instance has more entries than the limit of "
                f"{settings.max_entries:,} (SETCOVER_MAX_ENTRIES). Choose a smaller radius, or fewer sites.",
                mend_with=["radius"],
            )
    pieces = [np.zeros(0, np.uint32)]
    counts = [np.zeros(1, np.int64)]
    for some in np.split(sets, np.flatnonzero(np.diff(sizes.cumsum() // BATCH_ENTRIES)) + 1):
        pairs = KDTree(some).sparse_distance_matrix(tree, reach, output_type="ndarray")
        pieces.append(np.sort(pairs["i"] << 32 | pairs["j"]).astype(np.uint32))
        counts.append(np.bincount(pairs["i"], minlength=len(some)))
    return np.concatenate(counts).cumsum().astype(np.uint32), np.concatenate(pieces)
