"""A mapping says what each column of a table is. It is plain data: made from options, and told back as options."""

from dataclasses import dataclass, field, replace
from typing import Any

from service.errors import Ambiguous, Invalid, choice, quote
from service.formats.tables.find.table import Table
from service.schemas.options import Options
from service.schemas.reading import Reading

# Each role has an option, such as `cost_column`.
TERMS = {
    "sets": ("required", "forbidden", "status", "cost", "copies", "group"),
    "elements": ("weight", "demand", "limit"),
}
ROW_VALUES = ("mark", "amount", "distance")
COORDINATES = ("lon", "lat", "x", "y")
ROLES = (*TERMS["sets"], *TERMS["elements"], *ROW_VALUES, *COORDINATES)

SIDE_OPTIONS = frozenset(
    {f"{role}_column" for roles in TERMS.values() for role in roles} | {"group_limit", "decimal", "fold_names"}
)
MOST_LETTERS = 1500  # Of headers in `element_columns`. Beyond this they go by number, so that they fit into a URL.


@dataclass(frozen=True)
class Mapping:
    """Columns are places in their table. Whatever is None or empty is not known yet, or not there."""

    layout: str | None = None
    names: int | None = None  # The column that names the rows.
    members: tuple[int, ...] = ()  # The columns that say what goes with a row.
    joins_members: bool = False  # Whether those together name one thing, as a file and a line do.
    transposed: bool = False  # Whether the rows are elements and their members sets, and not the reverse.
    separator: str | None = None  # Within a cell, for lists.
    roles: dict[str, int] = field(default_factory=dict)
    beside: dict[str, dict[str, int]] = field(default_factory=dict)  # The roles in `sets`, `elements` and `margin`.
    ignored: frozenset[int] = frozenset()

    def with_role(self, role: str, column: int | None) -> "Mapping":
        return self if column is None else replace(self, roles=self.roles | {role: column})

    def has(self, role: str) -> bool:
        return any(role in roles for roles in (self.roles, *self.beside.values()))

    def role_of_each(self) -> dict[int, str]:
        """For the columns that are used."""
        of_rows, of_members = ("element", "set") if self.transposed else ("set", "element")
        roles = dict.fromkeys(self.members, of_rows if self.layout == "columns" else of_members)
        if self.names is not None:
            roles[self.names] = of_rows
        for role, column in self.roles.items():
            shares_a_cell = roles.get(column) in COORDINATES
            roles[column] = f"{role}+{roles[column]}" if shares_a_cell else role
        return roles


def says_table(options: Reading) -> bool:
    """Whether an option makes sense only for a table."""
    general = {"format", "encoding", "guess", "strict", "transpose", "symmetric", *SIDE_OPTIONS} - {"decimal"}
    return bool(options.model_dump(include=Reading.model_fields.keys() - general, exclude_defaults=True))


def is_open(options: Reading, role: str) -> bool:
    """Whether the options say nothing of this role, not even `none`."""
    return getattr(options, f"{role}_column") is None


def from_options(options: Reading, table: Table | None, beside: dict[str, Table]) -> Mapping:
    """Just what the options say. There is no `table` for a file of another format."""
    mapping = Mapping(options.layout, transposed=options.transpose, beside={name: {} for name in beside})
    for role in ROLES:
        wanted = getattr(options, f"{role}_column")
        if wanted is None or wanted.casefold() == "none" or (role, wanted) == ("amount", "cells"):
            continue
        home, column = _locate(role, wanted, table, beside)
        (mapping.beside[home] if home else mapping.roles)[role] = column
    if table is None:
        return mapping

    members, parts = table.all_named("element_columns", options.element_columns), []
    if wanted := options.element_column:
        parts = wanted.split("+") if table.find(wanted) is None else [wanted]
        members = [table.named("element_column", part) for part in parts]
    ignored = frozenset(table.all_named("ignore_columns", options.ignore_columns))
    mapping = replace(
        mapping,
        names=_set_column(options.set_column, table),
        members=tuple(members),
        joins_members=len(parts) > 1,
        ignored=ignored,
    )
    if options.element_columns:  # A range may run across columns that have another role.
        others = {mapping.names, *mapping.roles.values(), *ignored}
        mapping = replace(mapping, members=tuple(column for column in members if column not in others))
    _check_distinct(mapping, table)
    return mapping


def _set_column(wanted: str | None, table: Table) -> int | None:
    """In a matrix with an empty corner and the headers 1, 2 and 3, set_column=1 means that corner."""
    if wanted is None:
        return None
    by_number = table.find(f"#{wanted}")
    if by_number is not None and not table.headers[by_number]:
        return by_number
    return table.named("set_column", wanted)


def _locate(role: str, wanted: str, table: Table | None, beside: dict[str, Table]) -> tuple[str | None, int]:
    """Which table has the column, and where. The table of sets or of elements comes first."""
    side = next((side for side, roles in TERMS.items() if role in roles), None)
    for home in (side, None, "margin") if side else (None,):
        there = beside.get(home) if home else table
        if there and (column := there.find(wanted)) is not None:
            return home, column
    if table is None or side in beside:
        raise Invalid(f"Option {role}_column is {quote(wanted)}, which no table has as a column.")
    return None, table.named(f"{role}_column", wanted)


def _check_distinct(mapping: Mapping, table: Table) -> None:
    """Only the two coordinates of a point may share a column."""
    named = [column for role, column in mapping.roles.items() if role not in COORDINATES]
    named += {column for role, column in mapping.roles.items() if role in COORDINATES}
    seen = set(mapping.members)
    for column in named if mapping.names is None else [*named, mapping.names]:
        if column in seen:
            raise Invalid(f"Two options name {table.label(column)}. Each column can have one role.")
        seen.add(column)


def buildable(mapping: Mapping, options: Options) -> Mapping:
    """The mapping with its layout, or an error that says what it lacks. Only the options can leave it short."""
    axes = mapping.roles.keys() & set(COORDINATES)
    layout = mapping.layout or _implied_layout(options, has_axes=bool(axes))
    if layout == "points" and axes not in ({"lon", "lat"}, {"x", "y"}):
        raise Invalid("Points need both `lat_column` and `lon_column`, or both `x_column` and `y_column`.")
    if layout != "points" and not mapping.members:
        raise Invalid("Say with `element_column` or `element_columns` where the elements are.")
    must_name_rows = layout != "columns" and not options.guess and options.row_names is not False
    if must_name_rows and mapping.names is None:
        raise Invalid("Say with `set_column` which column names the rows, or pass row_names=false.")
    if idle := _option_without_effect(options, layout, has_axes=bool(axes)):
        raise Invalid(f"Option {idle} would have no effect on this table, whose layout is {layout}.")
    return replace(mapping, layout=layout)


def _implied_layout(options: Options, has_axes: bool) -> str:
    if options.problem:
        return "matrix"
    if has_axes:
        return "points"
    if options.element_column:
        return "lists" if options.separator else "pairs"
    layouts = [choice(f"The layout is {name}.", layout=name) for name in ("matrix", "spread", "lists")]
    raise Ambiguous("With guess=false, give `layout`, `set_column` and the columns of the elements.", layouts)


def _option_without_effect(options: Options, layout: str, has_axes: bool) -> str | None:
    if has_axes and layout != "points":
        return "lat_column, lon_column, x_column and y_column"
    if options.element_columns and layout == "points":
        return "element_columns"
    if options.threshold is not None and (layout in ("points", "columns") or options.problem):
        return "threshold"
    if options.symmetric and options.problem:
        return "symmetric"
    if options.problem and layout != "matrix":
        return "problem"
    return None


def to_options(mapping: Mapping, table: Table | None, beside: dict[str, Table]) -> dict[str, Any]:
    options = _layout_as_options(mapping, table) if table else {}
    for home, roles in mapping.beside.items():
        options |= {f"{role}_column": beside[home].reference(column) for role, column in roles.items()}
    return options


def _layout_as_options(mapping: Mapping, table: Table) -> dict[str, Any]:
    options: dict[str, Any] = {"layout": mapping.layout, "transpose": mapping.transposed}
    if mapping.names is not None:
        options["set_column"] = table.reference(mapping.names)
    elif mapping.layout not in (None, "columns"):
        options["row_names"] = False
    if mapping.joins_members or (len(mapping.members) == 1 and mapping.layout in ("pairs", "lists")):
        options["element_column"] = "+".join(map(table.reference, mapping.members))
    elif mapping.members:
        options["element_columns"] = references(table, mapping.members)
    if mapping.separator:
        options["separator"] = "space" if mapping.separator == " " else mapping.separator
    options |= {f"{role}_column": table.reference(column) for role, column in mapping.roles.items()}
    return {name: value for name, value in options.items() if value is not None}


def references(table: Table, columns: tuple[int, ...]) -> list[str]:
    if sum(len(table.headers[column]) + 10 for column in columns) <= MOST_LETTERS:
        return list(map(table.reference, columns))
    runs: list[list[int]] = []
    for column in columns:
        if runs and runs[-1][1] == column - 1:
            runs[-1][1] = column
        else:
            runs.append([column, column])
    return [
        f"{table.columns[first] + 1}-{table.columns[last] + 1}" if first < last else table.reference(first)
        for first, last in runs
    ]
