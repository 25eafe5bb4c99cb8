"""A reading gives every column a role. Some roles are the same in every reading: those are cast here."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from service.errors import Invalid, choice
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.profile import Column
from service.formats.tables.table import Table
from service.schemas.problem import Choice

BLOCKING = 4  # A sign this strong keeps a reading from being taken without asking.
ABSURD = 8  # Such a reading is not even offered.
DETAIL = 0.4  # For leaving out what only describes a set or an element.
TERMS = ("weight", "demand", "group")
LOCKS = {"locked_in": "required", "locked in": "required", "locked_out": "forbidden", "locked out": "forbidden"}


class Sign(NamedTuple):
    """Evidence against a reading."""

    points: float
    text: str = ""  # What to tell a client.
    choices: tuple[Choice, ...] = ()  # Ways forward beyond the other readings.


@dataclass(frozen=True)
class Roles:
    layout: str  # `long` is pairs or lists.
    key: Column | None  # Names the rows.
    members: tuple[Column, ...]
    cost: Column | None = None
    value: Column | None = None  # Marks, counts, amounts or distances.
    turned: bool = False  # The rows are elements.
    ignored: tuple[Column, ...] = ()
    signs: tuple[Sign, ...] = ()

    @property
    def points(self) -> float:
        return sum(sign.points for sign in self.signs)

    @property
    def objection(self) -> Sign | None:
        return next((sign for sign in self.signs if sign.points >= BLOCKING and sign.text), None)


@dataclass
class Cast:
    """The columns that options and plain headers have settled, and those that are left."""

    table: Table
    free: list[Column]
    named: dict[str, Any] = field(default_factory=dict)  # By option, without "_column". The element is a tuple.
    terms: dict[str, Column] = field(default_factory=dict)  # Weights, demands, groups and locks.
    remarks: list[Column] = field(default_factory=list)

    def is_off(self, role: str) -> bool:
        return (getattr(self.table.options, f"{role}_column") or "").casefold() == "none"


def cast(table: Table, columns: list[Column], margin: Table | None, source: Source) -> Cast:
    options, roles = table.options, Cast(table, [])
    has_others = bool(source.tables or options.sets_sheet or options.elements_sheet)
    for role in ("set", "element", "cost", "mark", "amount", "distance", *TERMS):
        wanted = getattr(options, f"{role}_column")
        if (
            wanted is None
            or (wanted.casefold() == "none" and role not in ("set", "element"))
            or (role, wanted) == ("amount", "cells")
        ):
            continue
        if (
            role in ("cost", *TERMS)
            and table.find(wanted) is None
            and (has_others or (margin and margin.find(wanted) is not None))
        ):
            continue
        parts = wanted.split("+") if role == "element" and table.find(wanted) is None else [wanted]
        found = tuple(columns[table.named(f"{role}_column", part)] for part in parts)
        (roles.terms if role in TERMS else roles.named)[role] = found if role == "element" else found[0]  # type: ignore[assignment]
    named = [column for each in roles.named.values() for column in (each if isinstance(each, tuple) else [each])]
    if len({*named, *roles.terms.values()}) < len(named) + len(roles.terms):
        raise Invalid(
            "Two options name the same column. The table needs a column of elements apart from the sets and any costs."
        )
    for column in columns:
        if column.header.casefold() in LOCKS and column.is_marks and column not in named:
            roles.terms[LOCKS[column.header.casefold()]] = column
    taken = {*roles.terms.values(), *(columns[table.named("ignore_columns", name)] for name in options.ignore_columns)}
    roles.free = [column for column in columns if column not in taken]
    _check_one_table(table, roles.free)
    while len(roles.free) > 2 and roles.free[0] not in named and _is_row_index(table, roles.free):
        table.findings.note(f"Column {table.columns[roles.free.pop(0).index] + 1} was skipped as a row index.")
    roles.remarks = [column for column in roles.free[2:] if _is_remarks(column) and column not in named]
    roles.free = [
        column
        for column in roles.free
        if column not in roles.remarks and (column.filled or column.header or len(table.rows) > len(column.codes))
    ]
    if len(roles.free) < 2:
        raise Invalid(
            "The table needs a column of elements apart from that of the sets and any costs. Is `delimiter` right?"
        )
    return roles


def _check_one_table(table: Table, columns: list[Column]) -> None:
    """After an empty column, a header that stands a second time opens another table."""
    for place, column in enumerate(columns[1:], 1):
        after_gap = table.columns[column.index] > table.columns[column.index - 1] + 1
        if after_gap and column.header and column.header in table.headers[: column.index]:
            beside = [*table.options.ignore_columns, *(other.reference for other in columns[place:])]
            raise Invalid(
                f"A second table seems to begin at column {table.columns[column.index] + 1}. Move it to a sheet or a "
                "file of its own, and give that as the table of `sets` or `elements`.",
                [choice("Leave the second table out.", ignore_columns=beside)],
            )


def _is_remarks(column: Column) -> bool:
    return column.header.casefold() in words.REMARK and not (column.filled and column.is_marks)


def _is_row_index(table: Table, columns: list[Column]) -> bool:
    """What pandas, R and people write first: numbers that name nothing, before a table that is whole without them."""
    first = columns[0]
    if table.header_row is None or table.options.row_names is False:
        return False
    numbered = words.is_running_number(first.header) and first.is_running and not columns[1].is_lists
    if not (numbered or (words.is_index(first.header) and all(text.isdecimal() for text in first.texts))):
        return False
    rest = [c for c in columns[1:4] if not (words.says(c.header, words.COST | words.LIKELY_COST) and c.is_numbers)]
    if len(rest) < 2 or any(words.coordinate(column.header) for column in rest[:1]):
        return False
    if words.role(rest[0].header) or (rest[0].number_share < 0.5 and not rest[0].is_marks):
        return True
    cells = [column for column in columns[1:] if column.is_marks or (column.is_counts and column.says_no)]
    if not words.is_index(first.header):  # Such as "No.", before names that are numbers.
        return first.header.casefold() not in ("id", "x") and rest[0] is columns[1] and rest[0] not in cells
    return not (rest[0] in cells and rest[1] in cells) and table.options.radius is None


def cost_candidates(roles: Cast, columns: list[Column]) -> list[tuple[Column | None, Sign]]:
    """Which column may hold the costs, or none, each with what speaks against that."""
    table = roles.table
    if "cost" in roles.named or roles.is_off("cost"):
        return [(roles.named.get("cost"), Sign(0))]
    if table.header_row is None:
        numeric = [column for column in columns if column.is_numbers]
        beside_names = (
            len(columns) == 2 and len(numeric) == 1 and not any(c.is_marks for c in columns if c not in numeric)
        )
        return [(numeric[0] if beside_names and table.options.layout != "matrix" else None, Sign(0))]
    is_far = table.options.radius is not None
    columns = [column for column in columns if not (is_far and words.says(column.header, words.DISTANCE))]
    worded = [column for column in columns if words.says(column.header, words.COST)]
    plain = [column for column in worded if words.is_plain_cost(column.header)]
    numeric = [column for column in worded if column.number_share > 0]
    # Costs that cannot be read, such as "on request", must end in an error and not in a column that is ignored.
    misspelt = [column for column in worded if column.header.casefold() in words.COST and not column.is_marks]
    sure = plain or ([] if len(columns) == 1 else [column for column in numeric if not column.is_marks] or misspelt)
    likely = [
        c
        for c in columns
        if c not in sure
        and len(columns) > 1
        and not c.is_marks
        and c.is_numbers
        and (c.has_unit or words.says(c.header, words.LIKELY_COST))
    ]
    if not sure and len(likely) > len(columns) // 2 + 1:  # A matrix of distances with their unit.
        likely = []
    found = sure or likely
    if len(found) > 1:
        asked = Sign(
            BLOCKING,
            f"The costs may be in {' or '.join(column.label for column in found[:5])}. Say which with `cost_column`.",
        )
        return [(column, asked) for column in found[:5]]
    if found:
        return [
            (found[0], Sign(0)),
            *((column, Sign(3 if plain else 1.5)) for column in likely[:2] if sure),
            (None, Sign(7)),
        ]
    if marked := [column for column in numeric if column.header.casefold() in words.COST and len(columns) > 1]:
        if not all(column.is_marks for column in columns[:20]):
            return [(marked[0], Sign(0))]
        asked = Sign(
            BLOCKING,
            f"The ones and zeros in {marked[0].label} may be costs, or mark an element. "
            "Name that column with `cost_column`, or pass cost_column=none.",
        )
        return [(marked[0], asked), (None, asked)]
    return [(None, Sign(0))]


def unnamed_cost(column: Column) -> Sign:
    return Sign(
        BLOCKING,
        f"The numbers in {column.label} may be costs. Name that column with `cost_column`, or pass cost_column=none.",
    )
