"""Make the instance of a table of places: each row is a set, and covers the places within the radius."""

from dataclasses import replace

import numpy as np

from service.errors import Invalid, TooLarge, quote
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles
from service.formats.tables.profile import Column, profile
from service.formats.tables.readings.places import coordinates
from service.formats.tables.side_tables import name_column, side_table
from service.formats.tables.table import Table
from service.formats.tables.terms import Owners, with_terms
from service.model.instance import Floats, Geometry, Instance
from service.runtime.settings import Settings

EARTH_KM = 6371.0088  # The mean radius.
SAMPLE, BATCH_ENTRIES = 500, 2_000_000
SLACK = 1e-12  # So that a place at exactly the radius is inside.


def read_points(roles: Roles, cast: Cast, source: Source) -> Instance:
    table, radius = cast.table, cast.table.options.radius
    on_globe = words.coordinate(roles.members[0].header) == "longitude"
    if radius is None:
        raise Invalid(f"The table holds coordinates. Say with `radius` how far a site reaches{', in km' * on_globe}.")
    names, places = _names(table, roles.key), _places(table, roles.members, on_globe)
    element_names, element_places = names, places
    beside = side_table("elements", source, table.options)
    if beside and (own := coordinates(columns := profile(beside))):
        if (words.coordinate(own[0].header) == "longitude") != on_globe:
            raise Invalid("One table has latitude and longitude, and the other x and y. Give both the same kind.")
        element_names, element_places = (
            _names(beside, name_column(beside, columns, "element")),
            _places(beside, own, on_globe),
        )
    geometry = Geometry(places, element_places, radius, on_globe)
    start, members = _within_reach(geometry, source.settings)
    table.findings.note(
        f"Read as points: each row is a site, and covers what is at most {radius:g}{' km' * on_globe} away."
    )
    instance = Instance(start, members, np.ones(len(names)), names, element_names)
    terms = {role: column.index for role, column in (cast.terms | {"cost": roles.cost}).items() if column}
    if roles.cost:
        table.findings.note(f"The costs are in {roles.cost.label}.")
    sites = Owners(table, np.arange(len(names)), names, "Set")
    return replace(
        with_terms(instance, terms, sites, sites._replace(kind="Element") if element_names is names else None),
        geometry=geometry,
    )


def _names(table: Table, key: Column | None) -> list[str]:
    """Places of one name are told apart by their rows."""
    if key is None:
        return [str(number) for number in range(1, len(table.rows) + 1)]
    places, names = table.names(table.cells[:, key.index], key.index, "place")
    repeated = (np.bincount(places)[places] > 1).tolist()
    if len(names) < len(places):
        table.findings.note(
            f"Names that stand twice, such as {quote(names[places[repeated.index(True)]])}, "
            "were given their row's number."
        )
    return [
        f"{names[place]} (row {row + 1})" if twice else names[place]
        for place, row, twice in zip(places.tolist(), table.rows.tolist(), repeated, strict=True)
    ]


def _places(table: Table, columns: tuple[Column, ...], on_globe: bool) -> Floats:
    # Degrees have no thousands, so a lone comma is a decimal mark.
    has_commas = any("," in text for column in columns for text in column.texts)
    mark = table.options.decimal or (("comma" if has_commas else "point") if on_globe else None)
    table = replace(table, options=table.options.model_copy(update={"decimal": mark}))
    places = np.column_stack([table.numbers(column.index, "coordinate") for column in columns])
    for axis, (column, limit) in enumerate(zip(columns, (360, 90) if on_globe else (1e100, 1e100), strict=True)):
        if len(wrong := np.flatnonzero(~(np.abs(places[:, axis]) <= limit))) or (column.has_unit and on_globe):
            row = int(wrong[0]) if len(wrong) else 0
            text = table.texts[table.cells[row, column.index]]
            raise Invalid(
                f"The coordinate at {table.place(row, column.index)} is {quote(text)}; "
                f"it must be a plain number from -{limit:g} to {limit:g}."
            )
    return places


def _within_reach(geometry: Geometry, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Each set's start and the elements, from a k-d tree. On the globe it measures chords, which know no date line."""
    from scipy.spatial import KDTree

    sets, elements, reach = geometry.sets, geometry.elements, geometry.radius * (1 + SLACK)
    if geometry.on_globe:
        sets, elements = _on_sphere(sets), _on_sphere(elements)
        reach = 2 * np.sin(min(np.pi, reach / EARTH_KM) / 2) + SLACK / 100

    def check(entries: float) -> None:
        if entries > settings.max_entries:
            raise TooLarge(
                f"With radius={geometry.radius:g}, the instance would have about {entries:,.0f} entries or more, "
                "above the "
                f"limit of {settings.max_entries:,} (SETCOVER_MAX_ENTRIES). Choose a smaller radius, or fewer sites."
            )

    tree = KDTree(elements)
    estimate = len(sets) * tree.query_ball_point(sets[:: 1 + len(sets) // SAMPLE], reach, return_length=True).mean()
    check(estimate if estimate > 1.5 * settings.max_entries else 0)
    sizes = np.zeros(len(sets), np.int64)
    for first in range(0, len(sets), SAMPLE):
        sizes[first : first + SAMPLE] = tree.query_ball_point(sets[first : first + SAMPLE], reach, return_length=True)
        check(sizes[: first + SAMPLE].sum())
    pieces, counts = [np.zeros(0, np.uint32)], [np.zeros(1, np.int64)]
    for some in np.split(sets, np.flatnonzero(np.diff(sizes.cumsum() // BATCH_ENTRIES)) + 1):
        pairs = KDTree(some).sparse_distance_matrix(tree, reach, output_type="ndarray")
        pieces.append(np.sort(pairs["i"] << 32 | pairs["j"]).astype(np.uint32))
        counts.append(np.bincount(pairs["i"], minlength=len(some)))
    return np.concatenate(counts).cumsum().astype(np.uint32), np.concatenate(pieces)


def _on_sphere(places: Floats) -> Floats:
    longitude, latitude = np.radians(places).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
