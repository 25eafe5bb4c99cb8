"""The option `roles`: what a person says of columns, turned into plain options. It changes only what it says."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from service.errors import Invalid, quote
from service.formats.tables.find.profile import Profile
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.mapping import (
    ATTRIBUTES,
    COORDINATES,
    IN_MAIN,
    OWN_ROLES,
    ROLES,
    WIDE_LAYOUTS,
    Extent,
    Mapping,
    option_of,
    to_options,
)
from service.formats.tables.member_columns import is_total, references
from service.formats.tables.view import Mapped
from service.schemas.reading import Layout, Reading

Given = dict[str, Any]

COLUMN_OPTIONS = {"layout", "transpose", "row_names", *(name for name in Reading.model_fields if "_column" in name)}
CELL_OPTIONS = {"separator", "yes_marks", "no_marks"}  # These hold as long as the members do.
SKIPPING_OPTIONS = {"skip_rows", "skip_where"}
ROW_OPTIONS = {*SKIPPING_OPTIONS, "repeated_names"}
IN_ONE_CELL = ("lat+lon", "x+y")
KNOWN_ROLES = {
    "": ("unused", "set", "element", *ROLES, *IN_ONE_CELL),
    "sets": ("unused", "name", *ATTRIBUTES["sets"]),
    "elements": ("unused", *OWN_ROLES["elements"], *ATTRIBUTES["elements"], *IN_ONE_CELL),
}
OTHER_AXES = {"lat": ("x", "y"), "lon": ("x", "y"), "x": ("lat", "lon"), "y": ("lat", "lon")}
OTHER_SIDE = {"set": "elements", "element": "sets"}


def with_roles_said(given: Given, changes: list[str], mapped_by: Callable[[Given], Mapped]) -> Given:
    """Apply the changes to the options. `mapped_by` reads the files with some options, as far as that goes."""
    resets = [change for change in changes if change.partition("=")[0] == "reset"]
    for reset in resets:
        given = _after_reset(given, reset, mapped_by)
    if len(resets) == len(changes):
        return given

    before = mapped_by(given)
    mapping = replace(
        before.mapping, side_roles={side: before.mapping.side_roles.get(side, {}) for side in before.side_tables}
    )
    for change in changes:
        if change not in resets:
            mapping = _changed(replace(before, mapping=mapping), change)
    return _as_options(given, before, mapping)


def _after_reset(given: Given, reset: str, mapped_by: Callable[[Given], Mapped]) -> Given:
    """Drop what was said of all columns and rows, or of those of one side table."""
    side = reset.partition("=")[2]
    if not side:
        return _without(given, COLUMN_OPTIONS | CELL_OPTIONS | ROW_OPTIONS)
    if side not in ATTRIBUTES:
        raise _refusal(reset, "only `sets` and `elements` can be reset alone")

    given = _without(given, {option_of(role, side) for role in OWN_ROLES[side]})
    given = _without(given, {f"{side}_{option}" for option in SKIPPING_OPTIONS})
    attributes = {option_of(role) for role in ATTRIBUTES[side]} & given.keys()
    main = mapped_by(_without(given, attributes)).table
    if main:
        attributes = {option for option in attributes if main.find(str(given[option]).removeprefix(IN_MAIN)) is None}
    return _without(given, attributes)


def _changed(mapped: Mapped, change: str) -> Mapping:
    """Apply one change, such as `swap`, `cost=Price` or `elements.demand=#2`."""
    name, _, wanted = (part.strip() for part in change.partition("="))
    side, _, role = name.rpartition(".")
    table = _table_of(mapped, side, change)
    mapping = mapped.mapping
    if name == "swap":
        return replace(mapping, transposed=not mapping.transposed and mapping.layout != "points")
    if name == "layout" and wanted in get_args(Layout):
        return _with_layout(mapping, wanted)

    known = KNOWN_ROLES.get(side, ())
    if role not in known:
        raise _refusal(change, f"write swap, layout=LAYOUT or ROLE=COLUMNS, with a role from {', '.join(known)}")
    items = _column_items(table, wanted)
    columns = sorted(table.all_named("roles", items))
    if role in OTHER_SIDE and len(columns) == 1:
        return _with_one(mapping, role, columns[0])
    if role in OTHER_SIDE:
        return _with_many(mapping, role, Profile(table), items, columns)
    if role != "unused" and len(columns) > 1:
        raise _refusal(change, "that role has one column")
    return _with_role(mapping, side, role, columns)


def _table_of(mapped: Mapped, side: str, change: str) -> Table:
    if side and side not in mapped.side_tables:
        raise _refusal(change, f"there is no table of {side}")
    if side:
        return mapped.side_tables[side]
    if mapped.table is None:
        raise _refusal(change, "this file is no table")
    return mapped.table


def _column_items(table: Table, wanted: str) -> list[str]:
    """Split at commas, unless they belong to a header."""
    if table.find(wanted) is not None or table.range_of(wanted):
        return [wanted]
    return [item.strip() for item in wanted.split(",")]


def _refusal(change: str, why: str) -> Invalid:
    return Invalid(f"Option roles holds {quote(change)}, but {why}.", mend_with=["roles"])


def _freed(mapping: Mapping, columns: list[int]) -> Mapping:
    """Take the roles from these columns of the main table."""
    freed = set(columns)
    members = tuple(column for column in mapping.members if column not in freed)
    mapping = replace(
        mapping,
        members=members,
        joins_members=mapping.joins_members and len(members) > 1,
        roles={role: column for role, column in mapping.roles.items() if column not in freed},
    )
    if mapping.names in freed:
        mapping = replace(mapping, names=None)
    if members or mapping.layout == "points":
        return mapping
    return _with_members(mapping, ())


def _with_members(mapping: Mapping, members: tuple[int, ...], layout: str | None = None) -> Mapping:
    """Replace the members. Without a `layout`, their cells will show it. Places have no members, so coordinates go."""
    mapping = replace(mapping, layout=layout, members=members, extent="listed", joins_members=False, separator=None)
    if not members:
        return mapping
    side_roles = {side: _without(roles, set(COORDINATES)) for side, roles in mapping.side_roles.items()}
    return replace(mapping, roles=_without(mapping.roles, set(COORDINATES)), side_roles=side_roles)


def _is_role_of_members(mapping: Mapping, role: str) -> bool:
    is_role_of_rows = (role == "element") == mapping.transposed
    return is_role_of_rows == (mapping.layout == "columns")


def _with_one(before: Mapping, role: str, column: int) -> Mapping:
    """Make one column a set or an element. It joins many columns of that role, and replaces a single one."""
    if before.role_of_each().get(column) == role:
        return before
    trades_places = len(before.members) == 1 and before.names is not None and column in (before.names, *before.members)
    if trades_places:
        return replace(before, transposed=not before.transposed)

    mapping = _freed(before, [column])
    if _is_role_of_members(before, role):
        if before.members and (before.layout in WIDE_LAYOUTS or len(before.members) > 1):
            return replace(mapping, members=tuple(sorted((*mapping.members, column))))
        return _with_members(mapping, (column,))
    if mapping.layout == "columns":
        mapping = replace(mapping, layout=None)
    return replace(mapping, names=column, transposed=role == "element")


def _with_many(before: Mapping, role: str, profile: Profile, items: list[str], columns: list[int]) -> Mapping:
    """Make several columns the members. A range passes over totals, and a cost or the like, unless it begins there."""
    table = profile.table
    attributes = {column for name, column in before.roles.items() if name in ATTRIBUTES[OTHER_SIDE[role]]}
    named = {columns[0], *map(table.find, items)}
    members = tuple(each for each in columns if each in named or not (each in attributes or is_total(profile, each)))

    mapping = _freed(before, [*members, *(set(columns) - attributes)])
    mapping = replace(mapping, names=_row_names_after(before, mapping, role, profile))

    layout, transposed = _layout_and_direction(before, role, mapping.names, profile, members)

    extent: Extent = "listed"
    last_range = table.range_of(items[-1])
    if last_range and last_range.is_open:
        extent = "open"
    return replace(_with_members(mapping, members, layout), transposed=transposed, extent=extent)


def _layout_and_direction(
    before: Mapping, role: str, names: int | None, profile: Profile, members: tuple[int, ...]
) -> tuple[str | None, bool]:
    """Find the layout once these members have `role`, or None to leave it open; and whether it is transposed."""
    if before.layout == "columns" and _is_role_of_members(before, role):
        return "columns", before.transposed
    if role == "set" and names is None and _are_lists_of_names(profile, members):
        return "columns", False
    if before.layout == "matrix" and not set(members).isdisjoint(before.members):
        return "matrix", role == "set"
    return None, role == "set"


def _row_names_after(before: Mapping, freed: Mapping, role: str, profile: Profile) -> int | None:
    """Find the column that names the rows once a range has `role`. The members outside the range may take that on."""
    outside = freed.members
    with_names = next((column for column in outside if profile[column].holds_names), None)
    if _is_role_of_members(before, role):
        # Of a family and its species, the species is the one that names a row.
        names_groups = freed.names is not None and profile[freed.names].repeats
        if names_groups and len(outside) == 1 and with_names is not None and not profile[with_names].repeats:
            return with_names
        return freed.names
    if len(outside) == 1 and (outside == before.members or with_names is not None):
        return outside[0]
    if freed.names is None:
        return with_names
    return freed.names


def _are_lists_of_names(profile: Profile, columns: tuple[int, ...]) -> bool:
    """Whether the columns hold names. Marks would repeat down a column."""
    some = [profile[column] for column in columns[:EDGE_COLUMNS]]
    return not any(column.repeats for column in some) and any(column.holds_names for column in some)


def _with_role(mapping: Mapping, side: str, role: str, columns: list[int]) -> Mapping:
    """Give the columns any role but set and element. The column that had it gives it up."""
    new_roles = [part for part in role.split("+") if part != "unused"]
    is_coordinate = not set(new_roles).isdisjoint(COORDINATES)
    if not side:
        mapping = _freed(mapping, columns)

    roles_by_table = {"": mapping.roles, **mapping.side_roles}
    for table, roles in roles_by_table.items():
        if table == side or not (is_coordinate or role == "name"):  # Each table has its own names and coordinates.
            roles_by_table[table] = _without(roles, _displaced_by(new_roles))
    kept = {other: column for other, column in roles_by_table[side].items() if column not in columns}
    roles_by_table[side] = kept | dict.fromkeys(new_roles, columns[0])
    mapping = replace(mapping, roles=roles_by_table.pop(""), side_roles=roles_by_table)

    if is_coordinate and not side:
        return _with_layout(mapping, "points")
    if mapping.layout == "points" and mapping.roles.keys().isdisjoint(COORDINATES):
        return replace(mapping, layout=None)
    return mapping


def _displaced_by(roles: list[str]) -> set[str]:
    """List these roles, and with a coordinate those of the other kind too."""
    return set(roles).union(*(OTHER_AXES.get(role, ()) for role in roles))


def _with_layout(mapping: Mapping, layout: str) -> Mapping:
    if layout == mapping.layout:
        return mapping
    if layout == "points":
        names = mapping.names
        if mapping.transposed and len(mapping.members) == 1:  # The column of the sets goes on naming them.
            names = mapping.members[0]
        return replace(_with_members(mapping, (), layout), names=names, transposed=False)

    members = mapping.members
    if layout == "columns" and mapping.names is not None:  # No column names the rows there.
        members = tuple(sorted((mapping.names, *members)))
        mapping = replace(mapping, names=None)
    joins_members = layout == "pairs" and len(members) > 1
    return replace(_with_members(mapping, members, layout), joins_members=joins_members, extent=mapping.extent)


def _as_options(given: Given, before: Mapped, mapping: Mapping) -> Given:
    """Write the mapping as options. Unused columns are ignored and lost roles are `none`, so none is guessed anew."""
    table = before.table
    options = _without(given, _outdated_options(given, before.mapping, mapping))
    options |= dict.fromkeys(sorted(_attribute_options(before)), "none")
    options |= to_options(mapping, table, before.side_tables)
    if table is None:
        return options

    used = mapping.role_of_each()
    unused = tuple(column for column in range(len(table.headers)) if column not in used)
    options["ignore_columns"] = references(table, unused)
    if mapping.names is None and mapping.layout != "columns":
        options["row_names"] = False
    if len(table.grid.sheets) > 1:
        options["sheet"] = table.grid.sheet
    return options


def _outdated_options(given: Given, old: Mapping, new: Mapping) -> set[str]:
    outdated = {name for name in COLUMN_OPTIONS if given.get(name) != "none"}
    may_be_a_matrix = new.layout == "matrix" or (new.layout is None and len(new.members) > 1)
    if given.get("amount_column") == "cells" and may_be_a_matrix:
        outdated.remove("amount_column")
    if new.layout not in (None, "lists"):
        outdated.add("separator")
    were_members_said = given.keys() & {"element_column", "element_columns"}
    if were_members_said and set(old.members).isdisjoint(new.members):
        outdated |= CELL_OPTIONS
    return outdated


def _attribute_options(mapped: Mapped) -> set[str]:
    """Name the options of the roles in use that must be `none` once their column loses them."""
    roles = mapped.mapping.roles.keys() - set(COORDINATES)
    if "margin" in mapped.side_tables:
        # No menu can give a role back to a row of the matrix, so one that a column has lost may return there.
        roles -= {role for side in ATTRIBUTES.keys() - mapped.side_tables for role in ATTRIBUTES[side]}
    options = {option_of(role) for role in roles}
    for side, side_roles in mapped.mapping.side_roles.items():
        options |= {option_of(role, side) for role in side_roles.keys() - {"name"}}
    return options


def _without(values: dict[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
