"""The tables `sets` and `elements`, which have a row for each name and go with a file of any format."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from service.errors import Invalid, choice, listing, quote
from service.formats.names import folded
from service.formats.tables import words
from service.formats.tables.cells.numbers import is_number
from service.formats.tables.convert.attributes import Owners, adds_rows, with_attributes
from service.formats.tables.convert.entries import row_names
from service.formats.tables.find.heading import AS_DATA
from service.formats.tables.find.profile import MOST_NAMES_COMPARED, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import axes_of, option_of
from service.model.geometry import Geometry
from service.model.instance import Floats, Instance, Names, locate, pick
from service.schemas.problem import Choice


def with_sets(instance: Instance, table: Table, roles: dict[str, int]) -> Instance:
    """Join the table of sets."""
    rows, texts, places = _match(table, roles["name"], instance.set_names, "set")
    unknown = np.flatnonzero(places < 0)
    if len(unknown):
        names = pick(texts, unknown)
        table.findings.note(f"These sets of the table of sets cover nothing: {listing(names)}.")
        if not instance.geometry:  # They stay, so that options can name them.
            places[unknown] = len(instance.set_names) + np.arange(len(unknown))
            instance = replace(
                instance,
                set_start=np.pad(instance.set_start, (0, len(names)), "edge"),
                set_names=[*instance.set_names, *names],
                cost=np.append(instance.cost, np.ones(len(names))),
                copies=None if instance.copies is None else np.append(instance.copies, np.full(len(names), np.nan)),
            )
    return with_attributes(instance, table, roles, {"sets": Owners(table, places[rows], instance.set_names)})


def with_elements(instance: Instance, table: Table, roles: dict[str, int]) -> Instance:
    """Join the table of elements. Its names are the universe."""
    rows = np.arange(len(table.rows))
    if not axes_of(roles):  # Or its places are the elements already.
        rows, texts, places = _match(table, roles["name"], instance.element_names, "element", instance.geometry)
        instance = _as_universe(instance, texts, places, table)
    owners = Owners(table, rows, instance.element_names)
    if instance.amounts is not None and instance.demands is None and not roles.keys() & {"demand", "weight"}:
        instance = _with_rows_as_demands(instance, owners)
    return with_attributes(instance, table, roles, {"elements": owners})


def _with_rows_as_demands(instance: Instance, owners: Owners) -> Instance:
    """Count the rows of an order that has one for each unit, if the options say so."""
    counts = np.bincount(owners.of_row).astype(np.float64)
    if counts.max() > 1 and adds_rows(owners, int(counts.argmax())):
        return replace(instance, demands=counts * (owners.table.options.demand or 1))
    return instance


def _match(
    table: Table, column: int, known: Names, kind: str, sites: Geometry | None = None
) -> tuple[np.ndarray, list[str], np.ndarray]:
    """Match a side table's names.

    Each row's place among the table's names, those, and their places among the known, or -1.
    """
    header = table.headers[column]
    is_a_name = header != "" and header in map(str, known[:MOST_NAMES_COMPARED])
    if is_a_name and not words.names_kind(header, words.SET | words.ELEMENT):
        cause = f"Its first row names the {kind} {quote(header)}. It needs a header."
        raise Invalid(cause, [AS_DATA], place=table.at_header(column))
    rows, texts = row_names(table, column)
    places = locate(known, texts)
    if (places < 0).any():
        rows, texts, places = _with_look_alikes(table, known, rows, texts, places)
    if len(known) and (places < 0).all():
        as_places = []
        if sites:
            as_places = _as_places(table, sites.on_globe)
        raise Invalid(
            f"None of its names, such as {listing(texts[:3])}, is that of any {kind}, "
            f"such as {listing(list(known[:3]))}.",
            [*as_places, choice("Case and spacing make no difference.", fold_names=True), AS_DATA],
            mend_with=[option_of("name", table.part)],
            place=table.at(0, column),
        )
    return rows, texts, places


def _as_places(table: Table, on_globe: bool) -> list[Choice]:
    """Suggest columns of coordinates.

    Any two columns of numbers side by side may be coordinates, unless their first row was taken for a header.
    """
    first, second = ("lat", "lon") if on_globe else ("x", "y")
    return [
        choice(
            f"They are places to reach, at {one.name} and {other.name}.",
            **{option_of(first, "elements"): one.reference, option_of(second, "elements"): other.reference},
        )
        for one, other in pairwise(Profile(table).examined)
        if one.is_numbers and other.is_numbers and not (is_number(one.header) and is_number(other.header))
    ]


def _with_look_alikes(
    table: Table, known: Names, rows: np.ndarray, texts: list[str], places: np.ndarray
) -> tuple[np.ndarray, list[str], np.ndarray]:
    """Deal with names that differ only in case or spacing.

    With `fold_names` they are matched. If nothing is said, they are a doubt.
    """
    alike = locate(list(map(folded, known)), list(map(folded, texts)))
    if table.options.fold_names:
        first: dict[str, int] = {}
        same_as = np.array([first.setdefault(folded(text), place) for place, text in enumerate(texts)])
        kept = np.unique(same_as)
        return np.searchsorted(kept, same_as)[rows], [texts[place] for place in kept], alike[kept]
    missed = np.flatnonzero((places < 0) & (alike >= 0))
    if len(missed):
        doubt_look_alikes(table, known[alike[missed[0]]], texts[missed[0]])
    return rows, texts, places


def doubt_look_alikes(table: Table, one: object, other: object) -> None:
    if table.options.fold_names is None:
        same = choice("Such names are one.", fold_names=True)
        apart = choice("They are different.", fold_names=False)
        table.findings.doubt(
            f"{quote(one)} and {quote(other)} differ only in case, spacing or a final period.", [same], apart
        )


def _as_universe(instance: Instance, texts: list[str], places: np.ndarray, table: Table) -> Instance:
    """Make these the elements. `places` are their present positions, or -1.

    What the sets hold of the others is kept outside. Their limits still hold, and the objective `extras` counts them.
    """
    old = instance.element_names
    left_out = np.setdiff1d(np.arange(len(old)), places)
    if len(left_out):
        names = pick(old, left_out)
        table.findings.note(f"These elements are not in the table of elements, and need no cover: {listing(names)}.")
        plain = Instance(
            instance.set_start,
            instance.set_elements,
            instance.cost,
            instance.set_names,
            old,
            amounts=instance.amounts,
            limits=instance.limits,
        )
        instance = replace(instance, outside=_over(plain, names, left_out))
    names = [old[place] if place >= 0 else text for text, place in zip(texts, places.tolist(), strict=True)]
    return _over(instance, names, places)


def _over(instance: Instance, names: Names, places: np.ndarray) -> Instance:
    """Restate the instance over these elements. `places` are their present positions, or -1."""
    is_known = places >= 0
    renumbered = np.full(len(instance.element_names), -1, np.int32)
    renumbered[places[is_known]] = np.flatnonzero(is_known)

    def carried_over(values: Floats | None, absent: float) -> Floats | None:
        if values is None:
            return None
        return np.where(is_known, values[places], absent)

    geometry = None
    if instance.geometry and is_known.all():
        geometry = instance.geometry._replace(elements=instance.geometry.elements[places])
    changed = replace(
        instance,
        element_names=names,
        weights=carried_over(instance.weights, 0),
        demands=carried_over(instance.demands, np.nan),
        limits=carried_over(instance.limits, np.inf),
        geometry=geometry,
    )
    elements = renumbered[instance.set_elements]
    kept = elements >= 0
    amounts = None
    if instance.amounts is not None:
        amounts = instance.amounts[kept]
    return changed.with_entries(instance.owners[kept], elements[kept], amounts)
