"""What all layouts share: the columns that are still free, and which of them holds the costs."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from service.errors import Invalid, choice
from service.formats.tables import words
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.mapping import COORDINATES, NO_COSTS, WIDE_LAYOUTS, Mapping, is_open, option_of, plural
from service.schemas.problem import Choice

EVERY_LAYOUT = ("pairs", "lists", "matrix", "spread", "columns", "points")
MOST_OFFERED = 4  # Columns, as choices of one doubt.


class Draft:
    """`given` is what is settled. `free` are the columns that have no role yet, and could have one."""

    def __init__(self, profile: Profile, given: Mapping) -> None:
        self.profile = profile
        self.table = profile.table
        self.options = self.table.options
        self.findings = self.table.findings
        self.names = profile.get(given.names)
        self.given = given
        settled = given.role_of_each().keys() | given.ignored
        columns = having(profile.examined, lambda column: column.index not in given.ignored)
        self._check_one_table(columns)
        while len(columns) > 2 and columns[0].index not in settled and self._is_row_index(columns):
            self.findings.note(f"Column {self.table.columns[columns.pop(0).index] + 1} was skipped as a row index.")

        columns = columns[:2] + having(columns[2:], lambda column: not is_remarks(column))
        self.free: list[Column] = []
        for column in having(columns, lambda column: column.index not in settled):
            self._take_in(column)
        self.unexamined = [index for index in profile.unexamined if index not in settled]
        self.layouts = _possible_layouts(self.given, self.options.separator is not None)

    def _take_in(self, column: Column) -> None:
        """Add a column to the free ones. Marks under a header such as "locked_in" have their role at once."""
        lock = words.LOCKS.get(column.header.casefold())
        is_sampled = len(column.codes) < len(self.table.rows)
        if lock and column.is_marks and is_open(self.options, lock):
            self.given = self.given.with_roles({lock: column.index})
        elif column.filled or column.header or is_sampled:
            self.free.append(column)

    @property
    def is_layout_open(self) -> bool:
        """Whether the options rule no layout out."""
        return self.layouts == EVERY_LAYOUT

    def mapping(self, layout: str, names: Column | None, members: list[Column], **more: Any) -> Mapping:
        indexes = [column.index for column in members]
        if layout in WIDE_LAYOUTS and not self.given.members:
            indexes = sorted(indexes + self.unexamined)
            more["extent"] = "open"
        return replace(self.given, layout=layout, names=names.index if names else None, members=tuple(indexes), **more)

    def given_members(self) -> list[Column]:
        return [self.profile[index] for index in self.given.members]

    def first_names(self) -> Column | None:
        """Pick the column that the options name, or one headed "set", or else the first that is no cost."""
        if self.names or self.options.row_names is False:
            return self.names
        first = next((column for column in self.free if not words.is_plain_cost(column.header)), None)
        return headed(self.free, "set") or first

    def take_cost(self, columns: list[Column], needs_members: bool = True) -> tuple[dict[str, int], list[Column]]:
        """Split off the column of costs, if any, as a role. A last column stays if the layout `needs_members`."""
        if not is_open(self.options, "cost"):
            return {}, columns
        found = self._cost_columns(columns, is_last=needs_members and len(columns) == 1 and not self.given.members)
        rest = [column for column in columns if column not in found]
        if self.given.has("cost"):  # The table of sets has the costs, so these are not used.
            return {}, rest
        if len(found) == 1 and _may_be_times_of_day(found[0]):
            as_costs = choice("They are durations, and the costs.", cost_column=found[0].reference)
            found[0].doubt(f"The times in {found[0].name} may be no costs.", [NO_COSTS], as_costs)
        return role_for_first("cost", found, NO_COSTS), rest

    def _cost_columns(self, columns: list[Column], is_last: bool) -> list[Column]:
        if self.table.header_row is None:
            return self._lone_numbers(columns)
        if self.options.measures:
            columns = having(columns, lambda column: not words.says(column.header, words.DISTANCE))
        worded = having(columns, _says_cost)
        plain = having(worded, lambda column: words.is_plain_cost(column.header))
        if plain or is_last:
            return plain

        exact = having(worded, lambda column: column.header.casefold() in words.COST)
        numeric = having(worded, lambda column: column.number_share > 0 and not column.is_marks)
        # Costs that cannot be read, such as "on request", must end in an error and not in a column that is unused.
        unreadable = having(exact, lambda column: not column.is_marks)
        return numeric or unreadable or _money(columns) or self._ones_and_zeros(exact, columns)

    def _lone_numbers(self, columns: list[Column]) -> list[Column]:
        """Find one column of numbers next to one of names, in a table without a header."""
        numeric = [column for column in columns if column.is_numbers]
        names = len(self.given.members) + sum(not column.is_numbers and not column.is_marks for column in columns)
        is_lone = len(numeric) == 1 and names == 1 and len(columns) + len(self.given.members) == 2
        if is_lone and self.given.layout != "matrix" and not self.options.measures:
            return numeric
        return []

    def _ones_and_zeros(self, worded: list[Column], columns: list[Column]) -> list[Column]:
        """Take a column of ones and zeros under a word for costs, and ask if all the others are marks."""
        worded = having(worded, lambda column: column.number_share > 0)
        if worded and all(column.is_marks for column in columns[:EDGE_COLUMNS]):
            worded[0].doubt(
                f"The ones and zeros in {worded[0].name} may be costs, or mark an element.",
                [choice("They mark an element.", cost_column="none")],
                choice("They are costs.", cost_column=worded[0].reference),
                "Name that column with `cost_column`, or pass cost_column=none.",
            )
        return worded[:1]

    def _check_one_table(self, columns: list[Column]) -> None:
        """Refuse two tables side by side.

        After an empty column, a header that stands a second time opens another table.
        """
        table = self.table
        for before, column in pairwise(columns):
            after_gap = table.columns[column.index] - table.columns[before.index] > column.index - before.index
            if after_gap and column.header and column.header in table.headers[: column.index]:
                first = table.columns[column.index] + 1
                last = table.columns[-1] + 1
                ignored = [*self.options.ignore_columns, f"{first}-{last}"]
                raise Invalid(
                    f"A second table seems to begin at column {first}. Move it to a sheet or a file of its own, and "
                    "give that as the table of sets or of elements.",
                    [choice("Leave the second table out.", ignore_columns=ignored)],
                    place=table.at_header(column.index),
                )

    def _is_row_index(self, columns: list[Column]) -> bool:
        """Whether the first column only numbers the rows of a table that is whole without it, as pandas and R do."""
        if self.table.header_row is None or self.options.row_names is False:
            return False
        first, second = columns[:2]
        is_exported = words.is_index(first.header) and all(text.isdecimal() for text in first.texts)
        is_typed = words.is_running_number(first.header) and first.is_running and not second.is_lists
        if not (is_exported or is_typed):
            return False

        rest = having(columns[1:], lambda column: not _is_priced(column))
        if len(rest) < 2 or words.coordinate(rest[0].header):
            return False
        if _is_like_names(rest[0]):
            return True
        # What is left is a table whose names are numbers, or one whose only names are the first column.
        if is_exported:
            return not self.options.measures and _starts_with_numbered_names(rest)
        may_name_the_rows = first.header.casefold() in ("id", "x")
        return not may_name_the_rows and rest[0] is second and not _is_cells(second)


def _is_like_names(column: Column) -> bool:
    return bool(words.role(column.header)) or column.holds_names or column.header.startswith("Unnamed: 0")


def _starts_with_numbered_names(columns: list[Column]) -> bool:
    """Whether the first column holds numbers as names, and not the first cells of a matrix."""
    first, second = columns[:2]
    if not first.is_counts:
        return False
    if len(columns) <= 3:
        return not (_is_cells(first) and _is_cells(second))
    is_like_the_next = first.repeats and second.is_figures
    return not _is_cells(first) and not is_like_the_next


def role_for_first(role: str, columns: list[Column], *other_ways: Choice) -> dict[str, int]:
    """Give a role to the first of these columns, if there is one. If there are several, ask."""
    if not columns:
        return {}
    if len(columns) > 1:
        taken, *others = (
            choice(f"The {plural(role)} are in {column.name}.", **{option_of(role): column.reference})
            for column in columns[:MOST_OFFERED]
        )
        detail = f"The {plural(role)} may be in {columns[0].name} or {columns[1].name}."
        columns[0].doubt(detail, [*others, *other_ways], taken, f"Say which with `{option_of(role)}`.")
    return {role: columns[0].index}


def having(columns: list[Column], is_wanted: Callable[[Column], object]) -> list[Column]:
    return [column for column in columns if is_wanted(column)]


def headed(columns: list[Column], role: str) -> Column | None:
    """Find the one column whose header is just "set", or "element"."""
    matches = [column for column in columns if words.role(column.header) == role]
    if len(matches) == 1:
        return matches[0]
    return None


def is_remarks(column: Column) -> bool:
    return column.header.casefold() in words.REMARK and not (column.filled and column.is_marks)


def _possible_layouts(given: Mapping, has_separator: bool) -> tuple[str, ...]:
    if given.layout:
        return (given.layout,)
    if given.roles.keys() & set(COORDINATES):
        return ("points",)
    if "margin" in given.side_roles:
        return ("matrix",)
    has_one_member = len(given.members) == 1 or given.joins_members
    if has_one_member or has_separator or given.roles.keys() & {"amount", "distance"}:
        return ("pairs", "lists")
    return EVERY_LAYOUT


def _is_cells(column: Column) -> bool:
    return column.is_marks or (column.is_counts and column.says_no)


def _is_priced(column: Column) -> bool:
    return column.is_numbers and words.says(column.header, words.COST | words.LIKELY_COST)


def _may_be_times_of_day(column: Column) -> bool:
    is_clock = column.has_unit and all(":" in text for text in column.texts)
    return is_clock and not words.is_one_of(column.header, words.COST | words.LIKELY_COST)


def _says_cost(column: Column) -> bool:
    return words.says(column.header, words.COST)


def _money(columns: list[Column]) -> list[Column]:
    """Find the columns that look like money, unless most do: that is a matrix of distances with their unit."""
    found = having(columns, _looks_like_money)
    if len(found) <= len(columns) // 2 + 1:
        return found
    return []


def _looks_like_money(column: Column) -> bool:
    return column.is_figures and (column.has_unit or words.says(column.header, words.LIKELY_COST))
