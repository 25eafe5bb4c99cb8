"""A mapping says what each column of a table is. It is plain data: made from options, and told back as options."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from service.errors import Ambiguous, Invalid, choice, quote
from service.formats.tables.find.sheets import NO_HEADER, ROW_OPTIONS
from service.formats.tables.find.table import Table
from service.formats.tables.member_columns import member_columns, references, still_there
from service.schemas.options import Options
from service.schemas.reading import Reading
from service.schemas.table import Part, Place

# Each role has an option, such as `cost_column`.
ATTRIBUTES = {
    "sets": ("required", "forbidden", "status", "cost", "copies", "group"),
    "elements": ("weight", "demand", "limit"),
}
ROW_VALUES = ("mark", "amount", "distance")
COORDINATES = ("lon", "lat", "x", "y")
ROLES = (*ATTRIBUTES["sets"], *ATTRIBUTES["elements"], *ROW_VALUES, *COORDINATES)
PLURALS = {"status": "statuses", "copies": "copies", "required": "required sets", "forbidden": "forbidden sets"}
# These belong to one side table, and their options say which, as `sets_name_column` does.
OWN_ROLES = {"sets": ("name",), "elements": ("name", *COORDINATES)}
WIDE_LAYOUTS = ("matrix", "spread", "columns")  # These have many columns of members.

SIDE_OPTIONS = frozenset(
    {f"{role}_column" for roles in ATTRIBUTES.values() for role in roles}
    | {f"{side}_{option}" for side in ATTRIBUTES for option in ("name_column", "sheet", *ROW_OPTIONS)}
    | {"group_limit", "decimal", "fold_names", "skip_incomplete", "missing_cost", "repeated_elements"}
    | {"duration_field"}
)
IN_MAIN = "main:"  # Before a column of the main table that a side table has too.
MAIN_TABLE = Place(table="main")  # For a fault that is in no one row or column.
NO_COSTS = choice("Count each set as 1.", cost_column="none")

Extent = Literal["listed", "ranges", "open"]
Either = TypeVar("Either")


@dataclass(frozen=True)
class Mapping:
    """Columns are places in their table. Whatever is None or empty is not known yet, or not there."""

    layout: str | None = None
    names: int | None = None  # The column that names the rows.
    members: tuple[int, ...] = ()  # The columns that say what goes with a row.
    extent: Extent = "listed"  # Whether later columns join them: none, inner ones or all.
    joins_members: bool = False  # Whether those together name one thing, as a file and a line do.
    transposed: bool = False  # Whether the rows are elements and their members sets, and not the reverse.
    separator: str | None = None  # Within a cell, for lists.
    roles: dict[str, int] = field(default_factory=dict)
    side_roles: dict[str, dict[str, int]] = field(default_factory=dict)  # The roles in `sets`, `elements` and `margin`.
    ignored: frozenset[int] = frozenset()

    def with_roles(self, roles: dict[str, int]) -> "Mapping":
        return replace(self, roles=self.roles | roles)

    def as_sets_and_elements(self, of_rows: Either, of_members: Either) -> tuple[Either, Either]:
        """Order two things so that the one of the sets comes first. It also turns that order back."""
        if self.transposed:
            return of_members, of_rows
        return of_rows, of_members

    def has(self, role: str) -> bool:
        return any(role in roles for roles in (self.roles, *self.side_roles.values()))

    def wants(self, role: str, options: Reading) -> bool:
        """Whether no column has this role, and the options leave it open."""
        return is_open(options, role) and not self.has(role)

    def role_of_each(self) -> dict[int, str]:
        """Give the role of each column that is used."""
        of_rows, of_members = self.as_sets_and_elements("set", "element")
        roles = dict.fromkeys(self.members, of_rows if self.layout == "columns" else of_members)
        if self.names is not None:
            roles[self.names] = of_rows
        return roles | by_column(self.roles)


def by_column(roles: dict[str, int]) -> dict[int, str]:
    """Turn roles into the role of each column. Two coordinates in one cell are `lat+lon` or `x+y`."""
    found: dict[int, str] = {}
    for role, column in sorted(roles.items()):
        shares_a_cell = role in COORDINATES and found.get(column) in COORDINATES
        if shares_a_cell:
            found[column] = f"{found[column]}+{role}"
        else:
            found[column] = role
    return found


def option_of(role: str, part: str = "") -> str:
    if role in OWN_ROLES.get(part, ()):
        return f"{part}_{role}_column"
    return f"{role}_column"


def plural(role: str) -> str:
    return PLURALS.get(role, f"{role}s")


def axes_of(roles: dict[str, int]) -> tuple[int, ...]:
    """List the columns of the coordinates among these roles, with the one across first."""
    return tuple(roles[axis] for axis in COORDINATES if axis in roles)


def says_table(options: Reading) -> bool:
    """Whether an option makes sense only for a table."""
    general = {"format", "encoding", "guess", "strict", "transpose", "symmetric", "repeated_items", *SIDE_OPTIONS} - {
        "decimal"
    }
    return bool(options.model_dump(include=Reading.model_fields.keys() - general, exclude_defaults=True))


def is_open(options: Reading, role: str) -> bool:
    """Whether the options say nothing of this role, not even `none`."""
    return getattr(options, f"{role}_column") is None


def from_options(options: Reading, table: Table | None, side_tables: dict[str, Table]) -> Mapping:
    """Map just what the options say. There is no `table` for a file of another format."""
    mapping = Mapping(options.layout, transposed=options.transpose, side_roles={name: {} for name in side_tables})
    for role in ROLES:
        wanted = getattr(options, f"{role}_column")
        if wanted is None or wanted.casefold() == "none" or (role, wanted) == ("amount", "cells"):
            continue
        part, column = _locate(role, wanted, table, side_tables)
        mapping.side_roles.get(part or "", mapping.roles)[role] = column
    for part, roles in OWN_ROLES.items():
        for role in roles:
            wanted = getattr(options, option := option_of(role, part))
            if wanted is None or wanted.casefold() == "none":
                continue
            if part not in side_tables:
                raise Invalid(f"Option {option} needs a table of {part}.", mend_with=[option])
            mapping.side_roles[part][role] = side_tables[part].named(option, wanted.removeprefix(NO_HEADER))
    if table is None:
        return mapping
    return _with_names_and_members(mapping, options, table)


def _with_names_and_members(mapping: Mapping, options: Reading, table: Table) -> Mapping:
    names = _set_column(options.set_column, table)
    may_be_gone = options.new_columns or not options.guess  # The options were written for an earlier file.
    if may_be_gone:
        unwanted = still_there(table, options.ignore_columns)
    else:
        unwanted = options.ignore_columns
    ignored = frozenset(table.all_named("ignore_columns", unwanted))
    mapping = replace(mapping, names=names, ignored=ignored)

    wanted = options.element_column
    if wanted:
        if table.find(wanted) is None:
            parts = wanted.split("+")
        else:
            parts = [wanted]
        members = [table.named("element_column", part) for part in parts]
        mapping = replace(mapping, members=tuple(members), joins_members=len(parts) > 1)
    elif items := options.element_columns:
        members = member_columns(table, items, taken={names, *mapping.roles.values(), *ignored})
        mapping = replace(mapping, members=tuple(members), extent=_extent(table, items))
    _check_distinct(mapping, table)
    return mapping


def _extent(table: Table, items: list[str]) -> Extent:
    ranges = {item: found for item in items if (found := table.range_of(item))}
    if table.options.new_columns or any(found.is_open for found in ranges.values()):
        return "open"
    if any(".." in item for item in ranges):
        return "ranges"
    return "listed"


def _set_column(wanted: str | None, table: Table) -> int | None:
    """Find the column that `set_column` names.

    In a matrix with an empty corner and the headers 1, 2 and 3, set_column=1 means that corner.
    """
    if wanted is None:
        return None
    by_number = table.find(f"#{wanted}")
    if by_number is not None and not table.headers[by_number]:
        return by_number
    return table.named("set_column", wanted)


def _locate(role: str, wanted: str, table: Table | None, side_tables: dict[str, Table]) -> tuple[str | None, int]:
    """Find which table has the column, and where. The table of sets or of elements comes first."""
    side = next((side for side, roles in ATTRIBUTES.items() if role in roles), None)
    if table and wanted.startswith(IN_MAIN) and table.find(wanted) is None:
        return None, table.named(f"{role}_column", wanted.removeprefix(IN_MAIN))
    candidates: dict[str | None, Table | None] = {None: table}
    if side:
        candidates = {side: side_tables.get(side), None: table, "margin": side_tables.get("margin")}
    for part, there in candidates.items():
        if there and (column := there.find(wanted)) is not None:
            return part, column
    if table is None or side in side_tables:
        raise Invalid(
            f"Option {role}_column is {quote(wanted)}, which no table has as a column.", mend_with=[f"{role}_column"]
        )
    return None, table.named(f"{role}_column", wanted)


def _check_distinct(mapping: Mapping, table: Table) -> None:
    """Refuse a column with two roles. Only the two coordinates of a point may share a column."""
    named = [column for role, column in mapping.roles.items() if role not in COORDINATES]
    named += {column for role, column in mapping.roles.items() if role in COORDINATES}
    if mapping.names is not None:
        named.append(mapping.names)
    for column in named:
        if column in mapping.members or named.count(column) > 1:
            raise Invalid(
                f"Two options name {table.label(column)}. Each column can have one role.",
                mend_with=["roles"],
                place=table.at(column=column),
            )


def buildable(mapping: Mapping, options: Options) -> Mapping:
    """Settle the mapping's layout, or raise an error that says what it lacks. Only the options can leave it short."""
    axes = mapping.roles.keys() & set(COORDINATES)
    layout = mapping.layout or _implied_layout(options, has_axes=bool(axes))
    if layout == "points" and axes not in ({"lon", "lat"}, {"x", "y"}):
        raise lacks_coordinates()
    own = mapping.side_roles.get("elements", {}).keys() & set(COORDINATES)
    if own:
        _check_own_coordinates(own, axes)
    if layout != "points" and not mapping.members:
        raise lacks_elements()
    must_name_rows = layout != "columns" and not options.guess and options.row_names is not False
    if must_name_rows and mapping.names is None:
        raise Invalid(
            "No column names the rows.",
            [choice("Number the rows.", row_names=False)],
            "Say with `set_column` which column does, or pass row_names=false.",
            ["set_column"],
            MAIN_TABLE,
        )
    idle = _options_without_effect(options, layout, has_axes=bool(axes))
    if idle:
        cause = f"Some of what was said does not fit this table, whose layout is {layout}."
        advice = f"Option {', '.join(idle)} would have no effect."
        raise Invalid(cause, advice=advice, mend_with=[*idle, "layout"], place=MAIN_TABLE)
    return replace(mapping, layout=layout)


def lacks_elements() -> Invalid:
    return Invalid(
        "The table needs a column of elements, the things to cover, apart from the sets and any costs.",
        advice="Say with `element_column` or `element_columns` where they are. Is `delimiter` right?",
        mend_with=["element_column", "element_columns"],
        place=MAIN_TABLE,
    )


def lacks_coordinates(part: Part = "main") -> Invalid:
    lon, lat, x, y = options = [option_of(axis, part) for axis in COORDINATES]
    return Invalid(
        "The places need both coordinates: latitude and longitude, or x and y.",
        advice=f"Give `{lat}` and `{lon}`, or `{x}` and `{y}`.",
        mend_with=options,
        place=Place(table=part),
    )


def _check_own_coordinates(of_elements: set[str], of_sites: set[str]) -> None:
    if of_elements not in ({"lon", "lat"}, {"x", "y"}):
        raise lacks_coordinates("elements")
    if not of_sites:
        raise lacks_coordinates()
    if of_elements != of_sites:
        raise Invalid(
            "One table has latitude and longitude, and the other x and y. Give both the same kind.",
            mend_with=[option_of(axis, part) for part in ("", "elements") for axis in COORDINATES],
            place=Place(table="elements"),
        )


def _implied_layout(options: Options, has_axes: bool) -> str:
    if options.problem:
        return "matrix"
    if has_axes:
        return "points"
    if options.element_column:
        if options.separator:
            return "lists"
        return "pairs"
    layouts = [choice(f"The layout is {name}.", layout=name) for name in ("matrix", "spread", "lists")]
    advice = "With guess=false, give `layout`, `set_column` and the columns of the elements."
    raise Ambiguous("It is not said what a row holds.", layouts, advice, ["set_column", "element_column"], MAIN_TABLE)


def _options_without_effect(options: Options, layout: str, has_axes: bool) -> list[str]:
    is_idle = dict.fromkeys(map(option_of, COORDINATES), has_axes and layout != "points") | {
        "element_columns": options.element_columns and layout == "points",
        "threshold": options.threshold is not None and (layout in ("points", "columns") or options.problem),
        "symmetric": options.symmetric and options.problem,
        "problem": options.problem and layout != "matrix",
    }
    return [option for option in is_idle if is_idle[option]]


def to_options(mapping: Mapping, table: Table | None, side_tables: dict[str, Table]) -> dict[str, Any]:
    """Write the mapping as options."""
    if table:
        options = _layout_as_options(mapping, table)
    else:
        options = {}
    for side, attributes in ATTRIBUTES.items():
        for option in options.keys() & set(map(option_of, attributes)):
            if side in side_tables and side_tables[side].find(options[option]) is not None:
                options[option] = IN_MAIN + options[option]
    for part, roles in mapping.side_roles.items():
        options |= {option_of(role, part): side_tables[part].reference(column) for role, column in roles.items()}
        if "name" in roles and side_tables[part].header_row is None:
            options[option_of("name", part)] = NO_HEADER + side_tables[part].reference(roles["name"])
    return options


def _layout_as_options(mapping: Mapping, table: Table) -> dict[str, Any]:
    options: dict[str, Any] = {"layout": mapping.layout, "transpose": mapping.transposed}
    if mapping.names is not None:
        options["set_column"] = table.reference(mapping.names)
    elif mapping.layout not in (None, "columns"):
        options["row_names"] = False
    if mapping.joins_members or (len(mapping.members) == 1 and mapping.layout not in WIDE_LAYOUTS):
        options["element_column"] = "+".join(map(table.reference, mapping.members))
    elif mapping.members:
        options["element_columns"] = references(table, mapping.members, as_ranges=mapping.extent == "ranges")
        options["new_columns"] = mapping.extent == "open" or None
    options["separator"] = "space" if mapping.separator == " " else mapping.separator
    options |= {f"{role}_column": table.reference(column) for role, column in mapping.roles.items()}
    return {name: value for name, value in options.items() if value is not None}
