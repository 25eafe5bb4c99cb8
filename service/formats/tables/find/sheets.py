"""Which grid is the table, and which are the tables `sets` and `elements` beside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import permutations

import numpy as np

from service.errors import Ambiguous, Invalid, SetCoverError, choice, listing, quote
from service.formats.source import Findings, Source
from service.formats.tables.find.heading import AS_DATA, find_table
from service.formats.tables.find.stray_rows import without_stray_rows
from service.formats.tables.find.table import Table
from service.formats.tables.grid import Grid, delimited, grid_of, parquet, records, workbook
from service.formats.test_tools import junit
from service.schemas.options import Options
from service.schemas.problem import Choice
from service.schemas.table import Part, Place

SIDES: tuple[Part, Part] = ("sets", "elements")
SHEET_OPTIONS = ("sheet", "sets_sheet", "elements_sheet")
OF_THE_MAIN_TABLE = {
    "format",
    "header",
    "header_row",
    "skip_rows",
    "skip_where",
    "records",
    "delimiter",
    "missing",
    "yes_marks",
}
MOST_COMBINED = 4  # Sheets.
NO_HEADER = "no-header:"  # Before the column of names of a side table whose first row is data.


def main_grid(source: Source, options: Options, form: str) -> tuple[Grid, Ambiguous | None]:
    """Where the sheet is not clear, the largest one, and the question."""
    if form in ("xlsx", "xls", "ods"):
        return _main_sheet(source, options)
    if given := [option for option in SHEET_OPTIONS if getattr(options, option)]:
        raise Invalid(f"Option {given[0]} does not apply to this file, which is {form}.", mend_with=given)
    readers = {"parquet": parquet.read_grid, "records": records.read_grid, "geojson": records.read_grid}
    return readers.get(form, delimited.read_grid)(source, options), None


def _main_sheet(source: Source, options: Options) -> tuple[Grid, Ambiguous | None]:
    book = workbook.workbook(source)
    if options.sheet is not None:
        return book.grid(book.named("sheet", options.sheet)), None
    beside = {book.named(option, name) for option in SHEET_OPTIONS if (name := getattr(options, option))}
    sheets = [name for name in book.tables() if name not in beside]
    if not sheets:
        raise Invalid(
            "No sheet is left that says what covers what.", advice="Name one with `sheet`.", mend_with=SHEET_OPTIONS
        )
    if len(sheets) > 1:
        sheets = [name for name in sheets if _has_named_columns(book.grid(name), options)] or sheets
    if len(sheets) == 1:
        if len(book.names) > 1 + len(beside):
            source.findings.note(f"The sheet {quote(sheets[0])} was read.")
            source.findings.reading["sheet"] = sheets[0]
        return book.grid(sheets[0]), None
    by_size = sorted(sheets, key=lambda name: -book.grid(name).cells.size)
    cause = f"The workbook has tables on the sheets {listing(sheets)}."
    choices = _sheet_choices(by_size, can_combine=not beside)
    return book.grid(by_size[0]), Ambiguous(cause, choices, "Say which to read with `sheet`.")


def _has_named_columns(grid: Grid, options: Options) -> bool:
    named = [options.set_column, options.element_column]
    return all(name in grid.texts for name in named)


def _sheet_choices(by_size: list[str], can_combine: bool) -> list[Choice]:
    """First the largest sheet with others beside it, and then each alone."""
    main, *others = by_size
    choices = []
    for sides in (SIDES, SIDES[:1], SIDES[1:]) if can_combine and len(by_size) <= MOST_COMBINED else ():
        for sheets in permutations(others, len(sides)):
            told = " and ".join(f"{side} from {quote(name)}" for side, name in zip(sides, sheets, strict=True))
            options = {f"{side}_sheet": name for side, name in zip(sides, sheets, strict=True)}
            choices.append(choice(f"Read {quote(main)}, with {told}.", sheet=main, **options))
    return choices + [choice(f"Read only {quote(name)}.", sheet=name) for name in by_size]


def side_tables(source: Source, options: Options) -> dict[str, Table]:
    own = Options.model_validate(options.model_dump(exclude_unset=True, exclude=OF_THE_MAIN_TABLE))
    tables: dict[str, Table] = {}
    for side in SIDES:
        file, sheet = source.tables.get(side), getattr(options, f"{side}_sheet")
        if file and sheet:
            raise Invalid(
                f"The table of {side} is given twice: as a file, and as a sheet.",
                advice=f"Drop the file, or {side}_sheet.",
                mend_with=[f"{side}_sheet"],
            )
        if not (file or sheet) or (file and side == "sets" and junit.is_xml(file.data)):
            continue
        with within_side_table(side):
            if file:
                grid = _side_grid(file, own)
            else:
                book = workbook.workbook(source)
                grid = book.grid(book.named(f"{side}_sheet", sheet))
            is_list = np.count_nonzero(grid.cells.any(axis=0)) == 1  # Its lone cells are no titles.
            is_headless = (getattr(options, f"{side}_name_column") or "").startswith(NO_HEADER)
            said = own.model_copy(update={"header": False}) if is_headless else own
            table = find_table(replace(grid, is_bare=True) if is_list else grid, said, Findings())
            tables[side] = replace(without_stray_rows(table), findings=source.findings, part=side)
    return tables


def without_header(side: Part, number: int) -> Choice:
    """For a side table with its names in this column, from 1."""
    return choice("It has no header.", **{f"{side}_name_column": f"{NO_HEADER}{number}"})


def _side_grid(file: Source, options: Options) -> Grid:
    if workbook.recognises(file, options):
        book = workbook.workbook(file)
        if len(sheets := book.tables()) != 1:
            raise Invalid(f"The workbook has tables on the sheets {listing(sheets)}. Send one with a single table.")
        return book.grid(sheets[0])
    for module in (parquet, records):
        if module.recognises(file, options):
            return module.read_grid(file, options)  # type: ignore[no-any-return, unused-ignore]
    lines = file.text(options).decode().split("\n")
    if not any(mark in line for line in lines[:3] for mark in (",", ";", "\t", "|", "  ")):
        return grid_of(([line.strip().strip('"')] for line in lines), file.settings)
    return delimited.read_grid(file, options)


@contextmanager
def within_side_table(side: Part) -> Iterator[None]:
    try:
        yield
    except SetCoverError as error:
        error.cause = f"In the table of {side}: {error.cause}"
        error.place = (error.place or Place()).model_copy(update={"table": side})
        error.choices = [without_header(side, 1) if each == AS_DATA else each for each in error.choices]
        error.choices = [each for each in error.choices if OF_THE_MAIN_TABLE.isdisjoint(each.options)]
        error.mend_with = [name for name in error.mend_with if name not in OF_THE_MAIN_TABLE]
        raise
