"""Which columns `element_columns` stands for: its ranges, and the columns that have come since it was written."""

import re
from collections.abc import Sequence
from itertools import takewhile

from service.errors import Ambiguous, choice, listing, quote
from service.formats.tables import words
from service.formats.tables.cells.marks import is_value, spelling
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.find.totals import adds_up

MOST_LETTERS = 1500  # Of headers in one option. Beyond this they go by ranges, so that they fit into a URL.
COMPARED = 20  # A new column is compared with this many of the known ones.
MOST_ADDED = 2000  # Columns. More would take too long to profile.
LONGEST_MARK = 3  # Of a table's own making, such as "P".
RULE_ROLES = frozenset({"required", "forbidden", "status"})

_RANGE_SIGN = re.compile(r"\.\.|^#\d+-")


def member_columns(table: Table, items: list[str], taken: set[int | None]) -> list[int]:
    """Find the columns of `element_columns`.

    A range runs across the columns that are `taken` by another role, and across totals.
    """
    options = table.options
    profile = Profile(table)
    if options.new_columns:  # Then columns may go, too. The first one stays, to show where they begin.
        items = items[:1] + still_there(table, items[1:])

    named = set(map(table.find, items))
    members = [column for column in table.all_named("element_columns", items) if column not in taken]
    members = [column for column in members if column in named or not is_total(profile, column)]
    if options.new_columns and members:
        return members + _new_columns(profile, members, taken)
    return members


def is_total(profile: Profile, column: int) -> bool:
    return words.is_total(profile.table.headers[column]) and profile[column].is_total


def still_there(table: Table, items: list[str]) -> list[str]:
    """Drop the headers that the table no longer has."""
    headers = [item for item in items if not _RANGE_SIGN.search(item) and not table.range_of(item)]
    gone = {header for header in headers if table.find(header) is None}
    gone -= set(table.headers)  # One that stands twice is not found, but is there.
    if gone:
        table.findings.note(f"The table has no column {listing(sorted(gone))}.")
    return [item for item in items if item not in gone]


def _new_columns(profile: Profile, members: list[int], taken: set[int | None]) -> list[int]:
    """Find the columns that have joined the members since the options were written."""
    table = profile.table
    first = min(members)
    ignored = table.options.ignore_columns
    settled = taken | set(members)
    unsettled = [column for column in range(len(table.headers)) if column not in settled]
    new = [column for column in unsettled if column > first and would_join(profile, column, members)]

    gone = [item for item in ignored if item not in still_there(table, [item])]
    if new and len(gone) > len(unsettled) - len(new):
        raise _new_or_renamed(table, new, gone)
    if new and may_be_sums(profile, new[-1], members):
        new.pop()  # As an unused column, it is asked about.
    if not gone:
        before = takewhile(lambda column: column not in settled, reversed(range(first)))
        new += takewhile(lambda column: _is_of_marks(profile[column]) and would_join(profile, column, members), before)
    if new:
        table.findings.note(f"These columns are new, and were taken in: {listing(list(map(table.title, new)))}.")
    return new


def _is_of_marks(column: Column) -> bool:
    return bool(column.filled) and column.is_marks


def would_join(profile: Profile, index: int, members: Sequence[int]) -> bool:
    """Whether a column is so like the members that it is taken in unasked."""
    column = profile[index]
    known = [profile[member] for member in members[:COMPARED]]
    if column.is_total or words.is_one_of(column.header, words.COST | words.REMARK | RULE_ROLES):
        return False
    if profile.table.options.layout == "spread":
        return column.stem in {"", *(each.stem for each in known)}
    if _has_words(column):
        return any(map(_has_words, known))
    if column.is_numbers and any(each.is_figures for each in known):
        return not _alone_lacks_zeros(column, known)
    return not column.texts or _shares_a_mark(column, known)


def _alone_lacks_zeros(column: Column, known: list[Column]) -> bool:
    """Whether it has no zero or gap where most members do, as a year has beside counts. Distances need none."""
    have_zeros = 2 * sum(each.says_no for each in known) > len(known)
    return have_zeros and not column.says_no and not column.table.options.measures


def _shares_a_mark(column: Column, known: list[Column]) -> bool:
    marks = {spelling(text) for each in known for text in each.texts}
    return not column.is_figures and not marks.isdisjoint(map(spelling, column.texts))


def _has_words(column: Column) -> bool:
    """Whether it has nothing but words. One among marks is a slip, for which its cell is refused."""
    return bool(column.texts) and all(len(text) > LONGEST_MARK and not is_value(text) for text in column.texts)


def may_be_sums(profile: Profile, index: int, members: Sequence[int]) -> bool:
    column = profile[index]
    return column.is_figures and len(members) <= MOST_ADDED and adds_up(column, [profile[each] for each in members])


def _new_or_renamed(table: Table, new: list[int], gone: list[str]) -> Ambiguous:
    ignored = [item for item in table.options.ignore_columns if item not in gone]
    renamed = [
        choice(f"Leave {table.name(column)} out.", ignore_columns=[*ignored, table.reference(column)])
        for column in new[:4]
    ]
    return Ambiguous(
        f"{table.name(new[0])} may be new, or be another name for {quote(gone[0])}, which is left out.",
        [*renamed, choice("It is new.", ignore_columns=ignored)],
        place=table.at_header(new[0]),
    )


def references(table: Table, columns: tuple[int, ...], as_ranges: bool = False) -> list[str]:
    """Write these columns as an option can name them, wherever they stand next time."""
    if not as_ranges and sum(len(table.headers[column]) + 10 for column in columns) <= MOST_LETTERS:
        return list(map(table.reference, columns))
    runs: list[list[int]] = []
    for column in columns:
        is_next = bool(runs) and runs[-1][1] == column - 1
        if is_next and not words.is_total(table.headers[column]) and not words.is_total(table.headers[column - 1]):
            runs[-1][1] = column
        else:
            runs.append([column, column])
    return ["..".join(map(table.reference, dict.fromkeys(ends))) for ends in runs]
