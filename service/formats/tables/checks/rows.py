"""Signs that the rows were given the wrong names, or are of another layout."""

import numpy as np

from service.errors import choice, quote
from service.formats.tables import words
from service.formats.tables.cells.lists import list_among_names
from service.formats.tables.cells.marks import is_mark
from service.formats.tables.cells.numbers import is_number
from service.formats.tables.checks.unused import unused_columns
from service.formats.tables.convert.entries import JOIN, KEEP_APART
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS
from service.formats.tables.mapping import Mapping, plural
from service.formats.tables.member_columns import LONGEST_MARK
from service.model.instance import Instance

MOST_ROWS = 1000  # That are searched for a text that stands twice.


def check_rows(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    options = profile.table.options
    names = profile.get(mapping.names)
    are_names_guessed = options.set_column is None and options.row_names is None
    if not names and are_names_guessed and mapping.layout != "columns":
        _check_own_numbers(profile, mapping)
    if names and are_names_guessed and mapping.layout == "matrix":
        _check_names_are_no_cells(names, profile[mapping.members[0]])
    if names and mapping.layout in ("lists", "spread"):
        _check_namesakes(names)
    if options.layout is None and mapping.layout == "spread":
        _check_cells_are_names(profile, mapping)
    if options.layout is None and mapping.layout == "pairs":
        _check_lists_among_names(instance, profile, mapping)


def _check_own_numbers(profile: Profile, mapping: Mapping) -> None:
    """Ask about an unused column of row numbers.

    The answer would count the rows from 1, and the file counts them otherwise.
    """
    for column in unused_columns(profile, mapping):
        is_key = column.index == 0 and column.is_counts and not column.repeats and not column.has_gaps
        if is_key or column.is_running:
            as_names = choice(f"{column.name} names the rows.", set_column=column.reference)
            numbered = choice("Number the rows from 1.", row_names=False)
            column.doubt(f"The rows were numbered from 1, and not as in {column.name}.", [as_names], numbered)
            return


def _check_names_are_no_cells(names: Column, member: Column) -> None:
    """Ask about row names that are numbers like those in the matrix."""
    if not (names.is_numbers and member.is_numbers) or member.is_marks or names.is_running:
        return
    header = names.header
    is_headed_alike = (names.stem, bool(header), is_number(header)) == (
        member.stem,
        bool(member.header),
        is_number(member.header),
    )
    is_headed_as_names = words.is_running_number(header) or words.names_kind(header, words.SET | words.ELEMENT)
    may_be_distances = names.table.options.measures and not is_headed_as_names
    if is_headed_alike or may_be_distances or not names.is_counts or names.repeats:
        as_cells = choice("They are cells, and the rows have no names.", row_names=False)
        as_names = choice("They name the rows.", set_column=names.reference)
        names.doubt(f"The numbers in {names.name} were taken for names.", [as_cells], as_names)


def check_rows_of_numbers(table: Table, mapping: Mapping) -> None:
    """Ask about a row of a matrix that may speak of the columns: the first, the last, or one that is not of marks.

    Its label may say so, as "Fixed cost" does under distances. Or it is the only row of numbers among marks.
    """
    attributes = ["cost"] if mapping.transposed else ["demand", "weight"]
    roles = [role for role in attributes if mapping.wants(role, table.options)]
    if mapping.layout != "matrix" or mapping.names != 0 or not roles:
        return
    for row in sorted({0, _first_row_without_marks(table, mapping), len(table.rows) - 1}):
        label = table.text(row, 0)
        cells = [table.text(row, column) for column in mapping.members[:MOST_ROWS]]
        is_of_numbers = all(map(is_number, cells)) and not all(map(is_mark, cells))
        if is_of_numbers and (words.says(label, words.ATTRIBUTE) or _stands_out(table, mapping, row, cells)):
            ways = [choice(f"It holds the {plural(role)}.", **{f"{role}_column": label}) for role in roles]
            as_data = choice("It is a row like the others.", **{f"{role}_column": "none" for role in roles})
            detail = f"{quote(label)} may hold the {plural(roles[0])} of the columns."
            table.findings.doubt_data(detail, ways, as_data, table.at(row, 0))


def _first_row_without_marks(table: Table, mapping: Mapping) -> int:
    """Find the first row in which a member holds anything else. Without one, it is the first row."""
    cells = table.cells[:MOST_ROWS, mapping.members[:EDGE_COLUMNS]]
    marks = [code for code in np.unique(cells).tolist() if not code or is_mark(table.texts[code])]
    return int(np.isin(cells, marks).all(axis=1).argmin())


def _stands_out(table: Table, mapping: Mapping, row: int, cells: list[str]) -> bool:
    """Whether all other rows hold marks. One with a 0 is likelier a set with an element twice, unless it is last."""
    options = table.options
    may_be_a_set = "0" in cells and row < len(table.rows) - 1
    if options.measures or options.amount_column or options.problem or may_be_a_set:
        return False
    others = Profile(table.keeping(np.arange(len(table.rows)) != row))
    return all(others[column].is_marks for column in mapping.members[:EDGE_COLUMNS])


def _check_namesakes(names: Column) -> None:
    """Ask about a name that stands in several rows."""
    table = names.table
    if table.options.repeated_names or table.findings.reading.get("fill_down"):
        return
    codes = table.cells[:, names.index]
    is_again = codes > 0
    is_again[np.unique(codes, return_index=True)[1]] = False
    if is_again.any():
        row = is_again.argmax()
        detail = f"{quote(table.text(row, names.index))} names several rows, which may be different things."
        table.findings.doubt(detail, [KEEP_APART], JOIN, place=table.at(row, names.index))


def _check_cells_are_names(profile: Profile, mapping: Mapping) -> None:
    """Ask whether the cells are marks.

    Nobody names an element twice in a row, but a mark stands there often. Marks are short, under real names.
    """
    table = profile.table
    as_marks = choice("The cells are marks.", layout="matrix")
    as_names = choice("The cells are names.", layout="spread")
    cells = np.sort(table.cells[:MOST_ROWS, mapping.members], axis=1)
    is_twice = (cells[:, 1:] == cells[:, :-1]) & (cells[:, 1:] > 0)
    if is_twice.any():
        row, across = np.argwhere(is_twice)[0]
        detail = f"{quote(table.texts[cells[row, across]])} stands twice in {table.line(row)}, and may be a mark."
        table.findings.doubt(detail, [as_marks], as_names, place=table.at(row))
        return
    members = [profile[column] for column in mapping.members[:EDGE_COLUMNS]]
    are_short = all(len(text) <= LONGEST_MARK for column in members for text in column.texts)
    if len({column.stem for column in members} - {""}) > 1 and (are_short or mapping.transposed):
        members[0].doubt(f"The cells from {members[0].name} on may be marks or names.", [as_marks], as_names)


def _check_lists_among_names(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    """Ask about the few cells of a column of pairs that may list several names."""
    if mapping.names is None or mapping.joins_members:
        return
    table = profile.table
    sides = mapping.as_sets_and_elements(instance.set_names, instance.element_names)
    columns = (mapping.names, mapping.members[0])
    for column, names in zip(columns, sides, strict=True):
        found = list_among_names(list(map(str, names)))
        if found:
            example, separator = found
            as_lists = choice(
                f"{quote(separator)} separates names.",
                layout="lists",
                separator=separator,
                set_column=table.reference(sum(columns) - column),
                element_column=table.reference(column),
                transpose=mapping.transposed != (column == mapping.names),
            )
            as_names = choice("A cell holds one name.", layout="pairs")
            profile[column].doubt(f"{quote(example)} may be one name or a list of several.", [as_lists], as_names)
