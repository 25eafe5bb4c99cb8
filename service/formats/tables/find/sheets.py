"""Find the grid of the main table, and the side tables `sets` and `elements`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import permutations

import numpy as np

from service.errors import Ambiguous, Invalid, SetCoverError, choice, listing, quote
from service.formats.source import Findings, Source
from service.formats.tables.find.heading import find_table
from service.formats.tables.find.stray_rows import without_stray_rows
from service.formats.tables.find.table import Table
from service.formats.tables.grid import Grid, delimited, grid_of, parquet, records, workbook
from service.formats.test_tools import durations
from service.schemas.options import Options
from service.schemas.problem import Choice
from service.schemas.table import Part, Place

SIDES: tuple[Part, Part] = ("sets", "elements")
ROW_OPTIONS = ("header_row", "skip_rows", "skip_where")  # Each side table has its own, such as `sets_header_row`.
MAIN_ONLY_OPTIONS = {"format", "header", "records", "delimiter", "missing", "yes_marks", "no_marks"}
SNIFFED_LINES = 200  # Of a side table, to tell a plain list of names.
MOST_COMBINED = 4  # Sheets.
NO_HEADER = "no-header:"  # Before the column of names of a side table whose first row is data.

_DELIMITER = re.compile(r"[,;\t|]|  ")


def main_grid(source: Source, options: Options, form: str) -> tuple[Grid, Ambiguous | None]:
    """Read the main table's cells. Where the sheet is not clear, return the largest one and the question."""
    sheet_options = ["sheet", *(f"{side}_sheet" for side in SIDES if side not in source.tables)]
    given = [option for option in sheet_options if getattr(options, option)]
    if form in ("xlsx", "xls", "ods"):
        return _main_sheet(source, options, given)
    if given:
        raise Invalid(f"Option {given[0]} does not apply to this file, which is {form}.", mend_with=given)
    readers = {"parquet": parquet.read_grid, "records": records.read_grid, "geojson": records.read_grid}
    return readers.get(form, delimited.read_grid)(source, options), None


def _main_sheet(source: Source, options: Options, sheet_options: list[str]) -> tuple[Grid, Ambiguous | None]:
    book = workbook.workbook(source)
    if options.sheet is not None:
        return book.grid(book.named("sheet", options.sheet)), None
    side_sheets = {book.named(option, getattr(options, option)) for option in sheet_options}
    sheets = [name for name in book.tables() if name not in side_sheets]
    if not sheets:
        cause = "No sheet is left that says what covers what."
        raise Invalid(cause, advice="Name one with `sheet`.", mend_with=["sheet", *sheet_options])
    if len(sheets) > 1:
        sheets = [name for name in sheets if _has_named_columns(book.grid(name), options)] or sheets
    if len(sheets) == 1:
        if len(book.names) > 1 + len(side_sheets):
            source.findings.note(f"The sheet {quote(sheets[0])} was read.")
        return book.grid(sheets[0]), None
    by_size = sorted(sheets, key=lambda name: -book.grid(name).cells.size)
    cause = f"The workbook has tables on the sheets {listing(sheets)}."
    choices = _sheet_choices(by_size, can_combine=not side_sheets)
    return book.grid(by_size[0]), Ambiguous(cause, choices, "Say which to read with `sheet`.")


def _has_named_columns(grid: Grid, options: Options) -> bool:
    named = [options.set_column, options.element_column]
    return all(name in grid.texts for name in named)


def _sheet_choices(by_size: list[str], can_combine: bool) -> list[Choice]:
    """Suggest the largest sheet with others as side tables, and then each alone."""
    main, *others = by_size
    choices = []
    for sides in (SIDES, SIDES[:1], SIDES[1:]) if can_combine and len(by_size) <= MOST_COMBINED else ():
        for sheets in permutations(others, len(sides)):
            told = " and ".join(f"{side} from {quote(name)}" for side, name in zip(sides, sheets, strict=True))
            options = {f"{side}_sheet": name for side, name in zip(sides, sheets, strict=True)}
            choices.append(choice(f"Read {quote(main)}, with {told}.", sheet=main, **options))
    return choices + [choice(f"Read only {quote(name)}.", sheet=name) for name in by_size]


def find_side_tables(source: Source, options: Options) -> dict[str, Table]:
    """Find the tables of sets and of elements, by the same steps as the main one."""
    tables: dict[str, Table] = {}
    for side in SIDES:
        file = source.tables.get(side)
        is_report = file and side == "sets" and durations.is_report(file, options)
        if is_report or not (file or getattr(options, f"{side}_sheet")):
            continue
        own = _side_options(options, side)
        with within_side_table(side):
            grid = _side_grid(source, side, own)
            if np.count_nonzero(grid.cells.any(axis=0)) == 1:  # The lone cells of a list are no titles.
                grid = replace(grid, is_bare=True)
            table = without_stray_rows(find_table(grid, own, Findings()))
        for doubt in table.findings.doubts:
            *others, taken = (for_side(side, each) for each in doubt.choices)
            source.findings.doubt(
                f"In the table of {side}: {doubt.detail}", others, taken, place=_in(side, doubt.place)
            )
        for note in table.findings.notes:
            source.findings.note(f"In the table of {side}: {note}")
        tables[side] = replace(table, findings=source.findings, part=side)
    return tables


def _side_options(options: Options, side: Part) -> Options:
    """Put the side table's own options in the place of the main table's."""
    own = options.model_dump(exclude_unset=True, exclude=MAIN_ONLY_OPTIONS)
    own |= {name: getattr(options, f"{side}_{name}") for name in (*ROW_OPTIONS, "sheet")}
    is_said_headless = (getattr(options, f"{side}_name_column") or "").startswith(NO_HEADER)
    if own["header_row"] == 0 or (is_said_headless and own["header_row"] is None):
        own |= {"header": False, "header_row": None}
    return Options.model_validate(own)


def for_side(side: Part, suggested: Choice) -> Choice:
    """Turn a choice about a table's rows into one about this side table's."""
    options = {_side_option(side, name): value for name, value in suggested.options.items()}
    if options.pop("header", None) is False:
        options[f"{side}_header_row"] = 0
    return Choice(label=suggested.label, options=options)


def _side_option(side: Part, name: str) -> str:
    if name in ROW_OPTIONS:
        return f"{side}_{name}"
    return name


def _in(side: Part, place: Place | None) -> Place:
    return (place or Place()).model_copy(update={"table": side})


def _side_grid(source: Source, side: Part, options: Options) -> Grid:
    file = source.tables.get(side, source)
    if workbook.recognises(file, options):
        return _side_sheet(workbook.workbook(file), side, options, source.findings)
    if options.sheet:
        raise Invalid(f"Option {side}_sheet does not apply, as the file is no workbook.", mend_with=[f"{side}_sheet"])
    if parquet.recognises(file, options):
        return parquet.read_grid(file, options)
    if records.recognises(file, options):
        return records.read_grid(file, options)
    lines = file.text(options).decode().split("\n")
    are_split = [bool(_DELIMITER.search(line)) for line in lines[:SNIFFED_LINES] if line.strip()]
    if any(are_split[:1]) or 2 * sum(are_split) >= len(are_split):
        return delimited.read_grid(file, options)
    return grid_of(([line.strip().strip('"')] for line in lines), file.settings)


def _side_sheet(book: workbook.Workbook, side: Part, options: Options, findings: Findings) -> Grid:
    option = f"{side}_sheet"
    if options.sheet:
        return book.grid(book.named(option, options.sheet))
    first, *others = book.tables() or book.names
    if others:
        taken, *choices = (choice(f"Read the sheet {quote(name)}.", **{option: name}) for name in (first, *others))
        detail = f"The table of {side} may be on the sheets {listing([first, *others])}."
        findings.doubt_data(detail, choices, taken, Place(table=side))
    return book.grid(first)


@contextmanager
def within_side_table(side: Part) -> Iterator[None]:
    """Make an error speak of this side table, and of its options."""
    try:
        yield
    except SetCoverError as error:
        error.cause = f"In the table of {side}: {error.cause}"
        error.place = _in(side, error.place)
        choices = (for_side(side, each) for each in error.choices)
        error.choices = [each for each in choices if MAIN_ONLY_OPTIONS.isdisjoint(each.options)]
        error.mend_with = [_side_option(side, name) for name in error.mend_with if name not in MAIN_ONLY_OPTIONS]
        raise
