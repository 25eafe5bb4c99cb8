"""Signs that an instance is not the one that was meant."""

import re

import numpy as np

from service.errors import choice, listing, quote
from service.formats.names import folded
from service.formats.tables import words
from service.formats.tables.convert.sides import doubt_look_alikes
from service.formats.tables.find.profile import Profile
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.grid.error_cells import ERROR_TEXT
from service.formats.tables.mapping import Mapping
from service.model.instance import Instance, locate
from service.schemas.options import Options
from service.schemas.problem import Choice

MOST_NAMES = 20_000  # Of each side, that are looked at.

_RULE = re.compile(r"[-=_+:*~ ]{3,}")
_DITTO = re.compile(r"""(?i)["'”〃^↑]{1,2}|-"-|dit+o\.?|do\.|dto\.|idem|ibid\.?|(same|see|as)( as)? above|same|同上""")
_PLACEHOLDER = re.compile(r"\\N|[?.\-]{1,3}")
AS_READ = choice("That is right.")  # It gets the options of the whole reading when it is tried.


def check_direction(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    """Ask which side covers the other, if nothing says so or the headers say the opposite."""
    table = profile.table
    options = table.options
    if _is_direction_said(options, mapping) or _have_the_same_names(instance):
        return
    of_sets = ""
    if mapping.names is not None:
        of_sets = table.headers[mapping.names]
    of_elements = ""
    if len(mapping.members) == 1:
        of_elements = table.headers[mapping.members[0]]
    if _is_direction_evident(of_sets, of_elements, mapping):
        return

    attributes = {}
    cost = mapping.roles.get("cost")
    if cost is not None:
        if not words.is_one_of(table.headers[cost], words.WEIGHT):
            return
        attributes = {"cost_column": "none", "weight_column": table.reference(cost)}
    other, taken = _directions(table, mapping, attributes)
    others = [other]
    if words.are_ends_of_edges([of_sets, of_elements]) and not options.format:
        others.append(choice("It is a graph, and each row an edge.", format="graph"))
    table.findings.doubt("The sets and the elements could be the other way round.", others, taken)


def _is_direction_said(options: Options, mapping: Mapping) -> bool:
    if options.model_fields_set & {"set_column", "element_column", "element_columns", "transpose", "problem"}:
        return True
    if options.layout == "matrix" or mapping.layout in ("points", "columns"):
        return True
    if options.header is False and mapping.layout == "pairs":  # By convention, the sets then come first.
        return True
    return bool(mapping.side_roles) or mapping.transposed


def _is_direction_evident(of_sets: str, of_elements: str, mapping: Mapping) -> bool:
    """Whether the two headers show the direction or, if they say nothing, the table's shape does."""
    if words.role(of_sets) or words.role(of_elements):
        return True
    if words.names_kind(of_sets, words.ELEMENT) or words.names_kind(of_elements, words.SET):
        return False
    if words.names_kind(of_sets, words.SET) or words.names_kind(of_elements, words.ELEMENT):
        return True
    return mapping.layout in ("lists", "spread") or "cost" in mapping.roles


def _directions(table: Table, mapping: Mapping, attributes: dict[str, str]) -> tuple[Choice, Choice]:
    if mapping.layout != "pairs" or mapping.names is None:
        if mapping.layout == "matrix":
            members = "columns"
        else:
            members = "listed names"
        return (
            choice(f"Choose {members} to cover the rows.", transpose=True, **attributes),
            choice(f"Choose rows to cover the {members}.", transpose=False),
        )

    def choosing(sets: int, elements: int, **more: str) -> Choice:
        label = f"Choose {table.name(sets)} to cover {table.name(elements)}."
        return choice(label, set_column=table.reference(sets), element_column=table.reference(elements), **more)

    return choosing(mapping.members[0], mapping.names, **attributes), choosing(mapping.names, mapping.members[0])


def _have_the_same_names(instance: Instance) -> bool:
    sets = instance.set_names
    elements = instance.element_names
    return len(sets) == len(elements) and set(sets) == set(elements)


def check_elements(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    """Ask about an export whose column of elements is empty, or was left out."""
    table = profile.table
    options = table.options
    if options.measures or (options.element_column and len(instance.set_elements)):
        return
    sets = len(instance.set_names)
    entries = len(instance.set_elements)
    has_one_each = mapping.layout == "pairs" and entries == sets
    if sets and not entries:
        detail = "No set covers anything."
    elif has_one_each and words.is_one_of(table.headers[mapping.members[0]], words.COST):
        detail = f"The elements were taken from {table.name(mapping.members[0])}, which sounds like a cost."
    else:
        return
    table.findings.doubt(detail, [], AS_READ)


def check_reach(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    """Ask about a radius or a threshold whose effect looks wrong."""
    table = profile.table
    options = table.options
    geometry = instance.geometry
    if not options.measures:
        return
    if geometry and not geometry.on_globe and options.x_column is None and _look_like_degrees(instance):
        x, y = (table.reference(mapping.roles[axis]) for axis in "xy")
        as_degrees = choice("They are degrees.", lon_column=x, lat_column=y)
        as_plane = choice("They are on a plane.", x_column=x, y_column=y)
        table.findings.doubt("x and y look like degrees.", [as_degrees], as_plane)
    if not geometry and options.symmetric is None:
        _check_both_ways(instance, table)
    if len(instance.set_names) > 1 and not isinstance(options.radius, str):  # With its unit, a radius is meant.
        _check_all_or_nothing(instance, table)


def _check_all_or_nothing(instance: Instance, table: Table) -> None:
    sets = len(instance.set_names)
    entries = len(instance.set_elements)
    geometry = instance.geometry
    covers_itself = set(instance.set_names[:10]) <= set(instance.element_names)
    reaches_all = entries == sets * len(instance.element_names)
    reaches_none = entries <= (sets if covers_itself else 0)
    if not (reaches_all or reaches_none):
        return
    others: list[Choice] = []
    taken = AS_READ
    if geometry and geometry.on_globe:
        if reaches_all:
            others = [choice("The radius is in metres.", radius=f"{geometry.radius:f} m")]
        taken = choice("The radius is in km.", radius=f"{geometry.radius:f} km")
    table.findings.doubt(f"Every set reaches {'everything' if reaches_all else 'nothing else'}.", others, taken)


def _look_like_degrees(instance: Instance) -> bool:
    """Whether x and y are in the range of degrees, and have many decimals or all lie within one radius."""
    assert instance.geometry
    places = instance.geometry.sets
    has_decimals = np.mean(np.round(places, 3) != places) > 0.5
    is_all_in_reach = len(instance.set_elements) == len(places) * len(instance.element_names) and (places % 1).any()
    return bool((np.abs(places) <= (180, 90)).all() and (has_decimals or is_all_in_reach))


def _check_both_ways(instance: Instance, table: Table) -> None:
    """Ask about one-way distances, where sets and elements are the same things."""
    as_set = locate(instance.set_names, instance.element_names)
    if np.count_nonzero(as_set >= 0) * 2 <= len(as_set):
        return
    one = instance.owners.astype(np.int64)
    other = as_set[instance.set_elements]
    is_own = one == other
    is_link = (one != other) & (other >= 0)
    if is_link.any() and not np.isin(one[is_link] << 32 | other[is_link], other[is_link] << 32 | one[is_link]).any():
        detail = "The distances hold one way only."
    elif np.count_nonzero(is_own) < np.count_nonzero(as_set >= 0):
        detail = "Some places do not cover themselves."
    else:
        return
    both_ways = choice("They hold both ways, and each place covers itself.", symmetric=True)
    table.findings.doubt(detail, [both_ways], choice("Take the table as it is.", symmetric=False))


def check_names(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    """Ask about names that look alike, or like no name at all."""
    table = profile.table
    for side in (instance.set_names, instance.element_names):
        first: dict[str, object] = {}
        for name in side[:MOST_NAMES]:
            other = first.setdefault(folded(name), name)
            if other != name:
                doubt_look_alikes(table, other, name)
                break
    if mapping.names is not None:
        _check_row_names(profile, mapping, mapping.names)
    if table.options.problem == "tell-apart":
        names = [text for column in mapping.members[:EDGE_COLUMNS] for text in profile[column].texts if text.isalpha()]
    else:
        names = list(map(str, (*instance.set_names[:MOST_NAMES], *instance.element_names[:MOST_NAMES])))
    if not table.options.missing and (mapping.layout != "matrix" or table.options.problem):
        _check_placeholders(table, names, mapping)


def _check_row_names(profile: Profile, mapping: Mapping, index: int) -> None:
    table = profile.table
    column = profile[index]
    rules = [text for text in column.texts if _RULE.fullmatch(text)]
    if rules and not table.options.skip_rows:
        rows = table.cells[:, index] == table.texts.index(rules[0])
        as_name = choice("It is a name.", skip_rows=list(table.skipped) or [0])
        detail = f"{quote(rules[0])} looks like a rule."
        table.findings.doubt(detail, [table.skipping("Skip it.", rows)], as_name, place=table.at(rows.argmax(), index))
    if table.options.set_column is None and column.texts and all(map(words.is_timestamp, column.texts)):
        used = mapping.role_of_each()
        others = [each for each in profile.examined if each.index not in used and each.holds_names]
        ways = [choice(f"The names are in {each.name}.", set_column=each.reference) for each in (*others[:3], column)]
        column.doubt(f"The names in {column.name} look like timestamps.", ways[:-1], ways[-1])


def _is_placeholder(name: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(name) or _DITTO.fullmatch(name) or ERROR_TEXT.fullmatch(name))


def _check_placeholders(table: Table, names: list[str], mapping: Mapping) -> None:
    blanks = sorted({name for name in names if name.casefold() in words.MISSING or _is_placeholder(name)})
    if not blanks:
        return
    others = [choice("It stands for an empty cell.", missing=blanks)]
    if mapping.names is not None and not set(blanks).isdisjoint(Profile(table)[mapping.names].texts):
        others.insert(0, table.filling_down("It repeats the name above it.", mapping.names, missing=blanks))
    as_name = choice("It is a name.", missing=["(nothing)"])
    table.findings.doubt(f"{listing(blanks)} may be a placeholder, and no name.", others, as_name)
