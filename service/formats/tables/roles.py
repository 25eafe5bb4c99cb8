"""The option `roles`: what a person says of columns, turned into plain options. It changes only what it says."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from service.errors import Invalid, quote
from service.formats.tables.find.profile import Profile
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.mapping import (
    COORDINATES,
    IN_MAIN,
    OWN_ROLES,
    ROLES,
    TERMS,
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

OF_COLUMNS = {"layout", "transpose", "row_names", *(name for name in Reading.model_fields if "_column" in name)}
OF_CELLS = {"separator", "yes_marks"}  # These hold as long as the members do.
OF_ROWS = {"skip_rows", "skip_where", "repeated_names"}
IN_ONE_CELL = ("lat+lon", "x+y")
KNOWN_ROLES = {
    "": ("unused", "set", "element", *ROLES, *IN_ONE_CELL),
    "sets": ("unused", "name", *TERMS["sets"]),
    "elements": ("unused", *OWN_ROLES["elements"], *TERMS["elements"], *IN_ONE_CELL),
}


def with_roles_said(given: Given, changes: list[str], mapped_by: Callable[[Given], Mapped]) -> Given:
    """`mapped_by` reads the files with some options, as far as that goes."""
    resets = [change for change in changes if change.partition("=")[0] == "reset"]
    for reset in resets:
        given = _after_reset(given, reset, mapped_by)
    if len(resets) == len(changes):
        return given

    before = mapped_by(given)
    mapping = replace(before.mapping, beside={home: before.mapping.beside.get(home, {}) for home in before.beside})
    for change in changes:
        if change not in resets:
            mapping = _changed(replace(before, mapping=mapping), change)
    return _as_options(given, before, mapping)


def _after_reset(given: Given, reset: str, mapped_by: Callable[[Given], Mapped]) -> Given:
    side = reset.partition("=")[2]
    if not side:
        return _without(given, OF_COLUMNS | OF_CELLS | OF_ROWS)
    if side not in TERMS:
        raise _refusal(reset, "only `sets` and `elements` can be reset alone")
    given = _without(given, {option_of(role, side) for role in OWN_ROLES[side]})
    terms = {option_of(role) for role in TERMS[side]}
    table = mapped_by(_without(given, terms)).table
    columns = {option: str(given[option]).removeprefix(IN_MAIN) for option in terms & given.keys()}
    return _without(given, {option for option, column in columns.items() if not table or table.find(column) is None})


def _changed(mapped: Mapped, change: str) -> Mapping:
    name, _, wanted = (part.strip() for part in change.partition("="))
    home, _, role = name.rpartition(".")
    table, mapping = mapped.beside.get(home) if home else mapped.table, mapped.mapping
    if table is None:
        raise _refusal(change, f"there is no table of {home}" if home else "this file is no table")
    if name == "swap":
        return replace(mapping, transposed=not mapping.transposed and mapping.layout != "points")
    if name == "layout" and wanted in get_args(Layout):
        return _with_layout(mapping, wanted)
    if role not in (known := KNOWN_ROLES.get(home, ())):
        raise _refusal(change, f"write swap, layout=LAYOUT or ROLE=COLUMNS, with a role from {', '.join(known)}")

    is_one_item = table.find(wanted) is not None or table.range_of(wanted)
    items = [wanted] if is_one_item else [item.strip() for item in wanted.split(",")]
    columns = sorted(table.all_named("roles", items))
    if role in ("set", "element") and len(columns) == 1:
        return _with_one(mapping, role, columns[0])
    if role in ("set", "element"):
        return _with_many(mapping, role, Profile(table), items)
    if role != "unused" and len(columns) > 1:
        raise _refusal(change, "that role has one column")
    return _with_role(mapping, home, role, columns)


def _refusal(change: str, why: str) -> Invalid:
    return Invalid(f"Option roles holds {quote(change)}, but {why}.", mend_with=["roles"])


def _are_lists_of_names(profile: Profile, columns: tuple[int, ...]) -> bool:
    """Marks would repeat down a column."""
    some = [profile[column] for column in columns[:EDGE_COLUMNS]]
    return not any(column.repeats for column in some) and any(column.holds_names for column in some)


def _freed(mapping: Mapping, columns: list[int]) -> Mapping:
    """These columns of the main table lose their roles."""
    freed = set(columns)
    members = tuple(column for column in mapping.members if column not in freed)
    mapping = replace(
        mapping,
        names=None if mapping.names in freed else mapping.names,
        members=members,
        joins_members=mapping.joins_members and len(members) > 1,
        roles={role: column for role, column in mapping.roles.items() if column not in freed},
    )
    return mapping if members or mapping.layout == "points" else _with_members(mapping, ())


def _with_members(mapping: Mapping, members: tuple[int, ...], layout: str | None = None) -> Mapping:
    """Without a `layout`, their cells will show it. Places have no members, so any coordinates go."""
    mapping = replace(mapping, layout=layout, members=members, extent="listed", joins_members=False, separator=None)
    if not members:
        return mapping
    beside = {home: _without(own, set(COORDINATES)) for home, own in mapping.beside.items()}
    return replace(mapping, roles=_without(mapping.roles, set(COORDINATES)), beside=beside)


def _is_role_of_members(mapping: Mapping, role: str) -> bool:
    of_rows = "element" if mapping.transposed else "set"
    return (role == of_rows) == (mapping.layout == "columns")


def _with_one(before: Mapping, role: str, column: int) -> Mapping:
    """It joins the columns that have this role if they are many, and else takes the place of the one."""
    mapping, is_member = _freed(before, [column]), _is_role_of_members(before, role)
    if before.role_of_each().get(column) == role:
        return before
    trades_places = len(before.members) == 1 and before.names is not None and column in (before.names, *before.members)
    if trades_places:
        return replace(before, transposed=not before.transposed)

    if is_member and before.members and (before.layout in WIDE_LAYOUTS or len(before.members) > 1):
        return replace(mapping, members=tuple(sorted((*mapping.members, column))))
    if is_member:
        return _with_members(mapping, (column,))
    layout = None if mapping.layout == "columns" else mapping.layout
    return replace(mapping, layout=layout, names=column, transposed=role == "element")


def _with_many(before: Mapping, role: str, profile: Profile, items: list[str]) -> Mapping:
    """They become the members. A range passes over totals, and over a cost or the like, unless it begins there."""
    table, is_same_role = profile.table, _is_role_of_members(before, role)
    columns = sorted(table.all_named("roles", items))
    terms = {column for term, column in before.roles.items() if term in TERMS["elements" if role == "set" else "sets"]}
    named = {columns[0], *map(table.find, items)}
    members = tuple(each for each in columns if each in named or not (each in terms or is_total(profile, each)))

    mapping = _freed(before, [*members, *(set(columns) - terms)])
    left = mapping.members
    has_one_of_the_other_kind = not is_same_role and len(left) == 1
    if has_one_of_the_other_kind and (left == before.members or profile[left[0]].holds_names):
        mapping = replace(mapping, names=left[0])
    elif not is_same_role and mapping.names is None:  # Of several of the other kind, one goes on naming the rows.
        mapping = replace(mapping, names=next((column for column in left if profile[column].holds_names), None))

    layout, transposed = None, role == "set"
    if before.layout == "columns" and is_same_role:
        layout, transposed = "columns", before.transposed
    elif role == "set" and mapping.names is None and _are_lists_of_names(profile, members):
        layout, transposed = "columns", False
    elif before.layout == "matrix" and not set(members).isdisjoint(before.members):
        layout = "matrix"
    last = table.range_of(items[-1])
    extent: Extent = "open" if last and last.is_open else "listed"
    return replace(_with_members(mapping, members, layout), transposed=transposed, extent=extent)


def _with_role(mapping: Mapping, home: str, role: str, columns: list[int]) -> Mapping:
    """Any role but set and element. The column that had it gives it up."""
    parts = [] if role == "unused" else role.split("+")
    is_coordinate = not set(parts).isdisjoint(COORDINATES)
    rivals = set(parts)
    if is_coordinate:
        rivals |= {"x", "y"} if parts[0] in ("lat", "lon") else {"lat", "lon"}
    mapping = mapping if home else _freed(mapping, columns)

    homes = {"": mapping.roles, **mapping.beside}
    for each in [home] if is_coordinate or role == "name" else homes:
        homes[each] = _without(homes[each], rivals)
    own = {other: column for other, column in homes[home].items() if column not in columns}
    homes[home] = own | dict.fromkeys(parts, columns[0])
    mapping = replace(mapping, roles=homes.pop(""), beside=homes)
    if is_coordinate and not home:
        return _with_layout(mapping, "points")
    has_lost_its_places = mapping.layout == "points" and mapping.roles.keys().isdisjoint(COORDINATES)
    return replace(mapping, layout=None) if has_lost_its_places else mapping


def _with_layout(mapping: Mapping, layout: str) -> Mapping:
    if layout == mapping.layout:
        return mapping
    if layout == "points":
        names = mapping.names
        if mapping.transposed:  # The column of the sets goes on naming them.
            names = mapping.members[0] if len(mapping.members) == 1 else names
        return replace(_with_members(mapping, (), layout), names=names, transposed=False)
    members = mapping.members
    if layout == "columns" and mapping.names is not None:  # No column names the rows there.
        members, mapping = tuple(sorted((mapping.names, *members))), replace(mapping, names=None)
    joins_members = layout == "pairs" and len(members) > 1
    return replace(_with_members(mapping, members, layout), joins_members=joins_members, extent=mapping.extent)


def _as_options(given: Given, before: Mapped, mapping: Mapping) -> Given:
    """Unused columns are ignored and lost roles are `none`, so that nothing is guessed anew."""
    table, old = before.table, before.mapping
    stale = {name for name in OF_COLUMNS if given.get(name) != "none"}
    may_be_a_matrix = mapping.layout == "matrix" or (mapping.layout is None and len(mapping.members) > 1)
    if given.get("amount_column") == "cells" and may_be_a_matrix:
        stale.remove("amount_column")
    if mapping.layout not in (None, "lists"):
        stale.add("separator")
    were_members_said = given.keys() & {"element_column", "element_columns"}
    if were_members_said and set(old.members).isdisjoint(mapping.members):
        stale |= OF_CELLS

    # No menu can give a role back to a row of the matrix, so one that a column has lost may return there.
    may_return = {role for side in TERMS.keys() - before.beside for role in TERMS[side] if "margin" in before.beside}
    lost = {option_of(role) for role in old.roles.keys() - set(COORDINATES) - may_return}
    lost |= {option_of(role, home) for home, roles in old.beside.items() for role in roles.keys() - {"name"}}
    options = _without(given, stale) | dict.fromkeys(sorted(lost), "none") | to_options(mapping, table, before.beside)
    if table is None:
        return options

    used = mapping.role_of_each()
    options["ignore_columns"] = references(table, tuple(c for c in range(len(table.headers)) if c not in used))
    if mapping.names is None and mapping.layout != "columns":
        options["row_names"] = False
    if len(table.grid.sheets) > 1:
        options["sheet"] = table.grid.sheet
    return options


def _without(values: dict[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
