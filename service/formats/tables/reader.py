"""The steps from a file to an instance, in order: grid, table, mapping, instance, doubts."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from service.errors import Invalid, SetCoverError
from service.formats.checks import check_sizes
from service.formats.reshaping import made_symmetric
from service.formats.source import Findings, Source
from service.formats.tables import words
from service.formats.tables.cells import lists
from service.formats.tables.checks import check_instance
from service.formats.tables.checks.unused import check_side_table, unused_columns, whose_numbers
from service.formats.tables.convert import build
from service.formats.tables.convert.sides import with_elements, with_sets
from service.formats.tables.convert.terms import BadCosts
from service.formats.tables.find.heading import find_table
from service.formats.tables.find.margins import split_margin
from service.formats.tables.find.profile import Column, Profile
from service.formats.tables.find.sheets import main_grid, side_tables, within_side_table
from service.formats.tables.find.stray_rows import with_names_filled, without_stray_rows
from service.formats.tables.find.table import Table
from service.formats.tables.grid import LIST_MARK, Grid
from service.formats.tables.guess import guess_mapping
from service.formats.tables.guess.beside import with_roles_beside
from service.formats.tables.mapping import Mapping, buildable, from_options, to_options
from service.formats.tables.view import view_of
from service.formats.test_tools import junit
from service.model.instance import Instance
from service.schemas.instance import other_readings
from service.schemas.options import Options
from service.schemas.reading import Reading
from service.schemas.table import TableView


def read_table(source: Source, options: Options, form: str) -> Instance:
    if options.problem not in (None, "tell-apart"):
        raise Invalid(f"Option problem is {options.problem}, which is for a graph, and this file is {form}.")
    grid, which_sheet = main_grid(source, options, form)
    check_sizes(source.settings, elements=grid.cells.shape[1] - 3, subject="A row has cells for")
    source.findings.view = partial(_plain_view, grid)
    try:
        instance = _read(grid, source, options, only_mapped=which_sheet is not None)
    except SetCoverError as error:  # An earlier doubt may be what went wrong.
        error.choices += other_readings(source.findings.doubts)
        raise which_sheet or error from None
    if which_sheet:
        raise which_sheet
    assert instance
    return replace(instance, format=grid.format)


def _read(grid: Grid, source: Source, options: Options, only_mapped: bool) -> Instance | None:
    findings = source.findings
    table = without_stray_rows(find_table(grid, options, findings))
    table, margin = split_margin(with_names_filled(table))
    findings.view = partial(view_of, table, Mapping(), {})
    beside = side_tables(source, options) | ({"margin": margin} if margin else {})
    profile = Profile(table)

    mapping = from_options(options, table, beside)
    findings.view = partial(view_of, table, mapping, beside)
    if options.guess:
        mapping = guess_mapping(profile, with_roles_beside(mapping, beside, corner=table.headers[0]))
    mapping = _with_separator(profile, buildable(mapping, options))
    findings.view = partial(view_of, table, mapping, beside)
    if only_mapped:
        return None
    _refuse_if_unsure(findings, options)

    try:
        instance = build(table, mapping, beside, source.settings)
    except BadCosts:
        if not options.unicost or "cost" not in mapping.roles:
            raise
        findings.note(f"With unicost, {table.label(mapping.roles['cost'])} was not read.")
        findings.reading["cost_column"] = "none"
        cost = mapping.roles.pop("cost")
        mapping = replace(mapping, ignored=mapping.ignored | {cost})
        instance = build(table, mapping, beside, source.settings)
    if options.symmetric:
        instance = made_symmetric(instance, findings)
    findings.reading |= to_options(mapping, table, beside)
    instance = replace(instance, unused_numbers=_note_unused(profile, mapping))
    instance = _with_side_tables(instance, source, options, mapping, beside)

    if options.guess:
        check_instance(instance, profile, mapping)
        _refuse_if_unsure(findings, options)
    return instance


def add_side_tables(instance: Instance, source: Source, options: Options) -> Instance:
    """To a file that is no table."""
    beside = side_tables(source, options)
    mapping = from_options(options, None, beside)
    if options.guess:
        mapping = with_roles_beside(mapping, beside, corner="")
        _refuse_if_unsure(source.findings, options)
    source.findings.reading |= to_options(mapping, None, beside)
    return _with_side_tables(instance, source, options, mapping, beside)


def reading_of(source: Source, options: Options, form: str) -> dict[str, Any]:
    """The options that were given, with all that was decided."""
    findings = source.findings
    given = options.model_dump(include=Reading.model_fields.keys() - {"strict"}, exclude_defaults=True)
    if "layout" in findings.reading:  # It names every column that is used.
        replaced = ("ignore_columns", "element_column", "element_columns", "set_column")
        given = {name: value for name, value in given.items() if name not in replaced}
        if len(findings.decimals) == 1:
            given = {"decimal": min(findings.decimals)} | given
    return {"format": form} | given | findings.reading | {"guess": False}


def _with_separator(profile: Profile, mapping: Mapping) -> Mapping:
    """Like a delimiter, it is found unless it is given."""
    given = profile.table.options.separator
    if mapping.layout != "lists":
        if given:
            profile.table.findings.note(f"Option separator has no effect on the layout {mapping.layout}.")
        return mapping
    if mapping.names is not None and len(mapping.members) == 1:
        names, member = profile[mapping.names], profile[mapping.members[0]]
        if names.is_lists and member.spelling.separator is None and not member.repeats:  # The lists are of sets.
            mapping = replace(mapping, names=member.index, members=(names.index,), transposed=not mapping.transposed)
    cells = [text for column in mapping.members[:100] for text in profile[column].texts]
    separator = lists.SEPARATOR_NAMES.get(given, given) if given else lists.separator_of(cells)
    return replace(mapping, separator=None if separator == LIST_MARK else separator)


def _refuse_if_unsure(findings: Findings, options: Options) -> None:
    names_both = options.set_column and (options.element_column or options.element_columns)
    if findings.refusal and not names_both:
        raise findings.refusal


def _with_side_tables(
    instance: Instance, source: Source, options: Options, mapping: Mapping, beside: dict[str, Table]
) -> Instance:
    if "sets" in source.tables and junit.is_xml(report := source.tables["sets"].data):
        source.findings.note("The costs are the durations in the JUnit report, in seconds.")
        instance = replace(instance, cost=junit.durations(report, instance.set_names))
    for side, join in (("sets", with_sets), ("elements", with_elements)):
        if side not in beside:
            continue
        with within_side_table(side):
            instance = join(instance, beside[side], mapping.beside[side])
        numbers = check_side_table(instance, beside[side], side, mapping)
        if side == "elements":
            instance = replace(instance, unused_numbers=numbers)
    return instance


def _note_unused(profile: Profile, mapping: Mapping) -> list[str]:
    """Returns the columns that could be weights."""
    unused = unused_columns(profile, mapping)
    if unused:
        more = f" and {len(unused) - 10} more" if len(unused) > 10 else ""
        profile.table.findings.note(f"Not used: {', '.join(column.name for column in unused[:10])}{more}.")
    return [column.reference for column in unused if _could_be_weights(column, profile, mapping)]


def _could_be_weights(column: Column, profile: Profile, mapping: Mapping) -> bool:
    if not column.is_numbers or column.is_running or column.has_gaps or words.coordinate(column.header):
        return False
    return mapping.layout == "points" or whose_numbers(column, profile, mapping) == "elements"


def _plain_view(grid: Grid) -> TableView | None:
    """For a grid in which no table was found."""
    with suppress(SetCoverError):
        return view_of(find_table(replace(grid, is_bare=True), Options(header=False), Findings()), Mapping(), {})
    return None
