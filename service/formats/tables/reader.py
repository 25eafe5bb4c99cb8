"""The steps from a file to an instance, in order: grid, table, mapping, instance, doubts."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from service.errors import NAMES_SHOWN, Ambiguous, Invalid, SetCoverError
from service.formats.checks import check_sizes
from service.formats.reshaping import made_symmetric
from service.formats.source import Findings, Source
from service.formats.tables import words
from service.formats.tables.cells import lists
from service.formats.tables.checks import check_instance
from service.formats.tables.checks.rows import check_rows_of_numbers
from service.formats.tables.checks.unused import check_new_columns, check_side_table, unused_columns, whose_numbers
from service.formats.tables.convert import build
from service.formats.tables.convert.incomplete import without_incomplete, without_incomplete_side_rows
from service.formats.tables.convert.sides import with_elements, with_sets
from service.formats.tables.find.heading import find_table
from service.formats.tables.find.margins import split_margin
from service.formats.tables.find.profile import Column, Profile, sample_with_punctuation
from service.formats.tables.find.sheets import SIDES, find_side_tables, main_grid, within_side_table
from service.formats.tables.find.stray_rows import with_names_filled, without_stray_rows
from service.formats.tables.find.table import Table
from service.formats.tables.grid import EDGE_COLUMNS, FAULT, LIST_MARK, Grid, first_seen
from service.formats.tables.guess import guess_mapping
from service.formats.tables.guess.side_roles import with_side_coordinates, with_side_names, with_side_roles
from service.formats.tables.last_resorts import last_resorts
from service.formats.tables.mapping import Mapping, buildable, from_options, to_options
from service.formats.tables.pinning import pinned, pinned_side_rows
from service.formats.tables.view import Mapped
from service.formats.test_tools import durations
from service.model.instance import Instance
from service.schemas.instance import other_readings
from service.schemas.options import Options
from service.schemas.table import Place, TableView


def read_table(source: Source, options: Options, form: str) -> Instance:
    if options.problem not in (None, "tell-apart"):
        raise Invalid(
            f"Option problem is {options.problem}, which is for a graph, and this file is {form}.",
            mend_with=["problem"],
        )
    grid, which_sheet = main_grid(source, options, form)
    check_sizes(source.settings, elements=grid.cells.shape[1] - 3, subject="A row has cells for")
    source.findings.view = partial(_plain_view, grid)
    if which_sheet:
        with suppress(SetCoverError):
            _read(grid, source, options)  # For the view that goes with the question.
        raise which_sheet
    with _offering_last_resorts(source.findings):
        return replace(_read(grid, source, options), format=grid.format)


def _read(grid: Grid, source: Source, options: Options) -> Instance:
    findings = source.findings
    whole = find_table(grid, options, findings)
    findings.view = Mapped(whole)
    table, margin = split_margin(with_names_filled(without_stray_rows(whole)))
    side_tables = find_side_tables(source, options)
    if margin:
        side_tables["margin"] = margin
    profile = Profile(table)
    mapping = _mapping(profile, side_tables)
    _refuse_if_unsure(findings, options)

    if options.skip_incomplete:
        profile = Profile(without_incomplete(table, mapping.roles, mapping.names))
        side_tables = without_incomplete_side_rows(side_tables, mapping)
    instance, mapping = _built(profile.table, mapping, side_tables, source)
    if options.symmetric:
        instance = made_symmetric(instance, findings)
    instance = replace(instance, unused_numbers=_note_unused(profile, mapping))
    if margin:
        _note_unused(Profile(margin), Mapping(roles=mapping.side_roles["margin"]))
    instance, mapping = _with_side_tables(instance, source, options, Mapped(table, mapping, side_tables))
    findings.reading |= pinned(whole, profile, mapping, side_tables)

    check_rows_of_numbers(profile.table, mapping)
    if options.guess:
        check_instance(instance, profile, mapping)
        _refuse_if_unsure(findings, options)
    elif options.new_columns and mapping.members:
        check_new_columns(instance, profile, mapping, side_tables)
    return instance


def _mapping(profile: Profile, side_tables: dict[str, Table]) -> Mapping:
    """Map the columns. The view follows each step, so that a refusal shows how far it came."""
    table = profile.table
    options = table.options
    findings = table.findings
    findings.view = Mapped(table, side_tables=side_tables)
    mapping = from_options(options, table, side_tables)
    mapping = with_side_roles(mapping, side_tables, corner=table.headers[0])
    findings.view = Mapped(table, with_side_names(mapping, side_tables, known={}), side_tables)
    if options.guess:
        mapping = guess_mapping(profile, mapping)

    # A side table cannot be read without these, so they are found even when nothing else is guessed.
    if "elements" in side_tables:
        mapping = with_side_coordinates(mapping, table, side_tables["elements"])
    mapping = with_side_names(mapping, side_tables, known={})
    findings.view = Mapped(table, mapping, side_tables)
    mapping = _with_separator(profile, buildable(mapping, options))
    findings.view = Mapped(table, mapping, side_tables)
    return mapping


def _built(table: Table, mapping: Mapping, side_tables: dict[str, Table], source: Source) -> tuple[Instance, Mapping]:
    """Build the instance. Costs that are to be ignored need not be readable."""
    try:
        return build(table, mapping, side_tables, source.settings), mapping
    except Invalid:  # If the costs are not at fault, the second try fails too.
        if not table.options.unicost or "cost" not in mapping.roles:
            raise
    roles = dict(mapping.roles)
    cost = roles.pop("cost")
    table.findings.note(f"As costs are ignored, {table.label(cost)} was not read.")
    table.findings.reading["cost_column"] = "none"
    mapping = replace(mapping, roles=roles, ignored=mapping.ignored | {cost})
    return build(table, mapping, side_tables, source.settings), mapping


def add_side_tables(instance: Instance, source: Source, options: Options) -> Instance:
    """Join the side tables to the instance of a file that is no table."""
    if not source.tables:
        return instance
    findings = source.findings
    side_tables = find_side_tables(source, options)
    if side_tables:
        findings.view = Mapped(None, side_tables=side_tables)
    mapping = from_options(options, None, side_tables)
    mapping = with_side_roles(mapping, side_tables, corner="")
    mapping = with_side_names(mapping, side_tables, known={})
    if side_tables:
        findings.view = Mapped(None, mapping, side_tables)
    _refuse_if_unsure(findings, options)
    if options.skip_incomplete:
        side_tables = without_incomplete_side_rows(side_tables, mapping)
    with _offering_last_resorts(findings):
        instance, mapping = _with_side_tables(instance, source, options, Mapped(None, mapping, side_tables))
    findings.reading |= to_options(mapping, None, side_tables) | pinned_side_rows(mapping, side_tables)
    return instance


@contextmanager
def _offering_last_resorts(findings: Findings) -> Iterator[None]:
    try:
        yield
    except SetCoverError as error:
        error.choices += other_readings(findings.doubts + findings.data_doubts)  # A doubt may be what went wrong.
        if error.place and isinstance(mapped := findings.view, Mapped) and not isinstance(error, Ambiguous):
            tables = mapped.side_tables | ({"main": mapped.table} if mapped.table else {})
            error.last_resorts = last_resorts(error.place, tables, mapped.mapping)
        raise


def _with_separator(profile: Profile, mapping: Mapping) -> Mapping:
    """Settle the separator of lists. Like a delimiter, it is found unless it is given."""
    given = profile.table.options.separator
    if mapping.layout != "lists":
        if given:
            profile.table.findings.note(f"Option separator has no effect on the layout {mapping.layout}.")
        return mapping
    if mapping.names is not None and len(mapping.members) == 1:
        names = profile[mapping.names]
        member = profile[mapping.members[0]]
        if names.is_lists and member.spelling.separator is None and not member.repeats:  # The lists are of sets.
            mapping = replace(mapping, names=member.index, members=(names.index,), transposed=not mapping.transposed)
    separator = given or _found_separator(profile, mapping)
    separator = lists.SEPARATOR_NAMES.get(separator, separator)
    return replace(mapping, separator=None if separator == LIST_MARK else separator)


def _found_separator(profile: Profile, mapping: Mapping) -> str:
    cells = [text for column in mapping.members[:EDGE_COLUMNS] for text in profile[column].texts]
    if lists.spelling_of(cells).separator is None:
        _, texts = first_seen(profile.table.cells[:, mapping.members].ravel(), profile.table.texts)
        cells += sample_with_punctuation(text for text in texts if not text.startswith(FAULT))
    return lists.separator_of(cells)


def _refuse_if_unsure(findings: Findings, options: Options) -> None:
    names_both = options.set_column and (options.element_column or options.element_columns)
    if findings.refusal and not names_both:
        raise findings.refusal


def _with_side_tables(instance: Instance, source: Source, options: Options, mapped: Mapped) -> tuple[Instance, Mapping]:
    """Join the side tables. Now that the names are known, they show which column of a side table holds them."""
    if "sets" in source.tables and durations.is_report(source.tables["sets"], options):
        instance = durations.with_durations(instance, source, options)
    side_tables = mapped.side_tables
    known = {"sets": instance.set_names, "elements": instance.element_names}
    mapping = with_side_names(mapped.mapping, side_tables, known)
    for side, join in zip(SIDES, (with_sets, with_elements), strict=True):
        if side not in side_tables:
            continue
        source.findings.view = replace(mapped, mapping=mapping)
        with within_side_table(side):
            instance = join(instance, side_tables[side], mapping.side_roles[side])
        numbers = check_side_table(side_tables[side], side, mapping)
        if side == "elements":
            instance = replace(instance, unused_numbers=numbers)
    return instance, mapping


def _note_unused(profile: Profile, mapping: Mapping) -> list[str]:
    """Note the unused columns, and return those that could be weights."""
    names = [column.name for column in unused_columns(profile, mapping)]
    if len(names) > NAMES_SHOWN:
        names = [*names[:NAMES_SHOWN], f"and {len(names) - NAMES_SHOWN} more"]
    if names:
        profile.table.findings.note(f"Not used: {', '.join(names)}.")
    unused = unused_columns(profile, replace(mapping, ignored=frozenset()))
    return [column.reference for column in unused if _could_be_weights(column, profile, mapping)]


def _could_be_weights(column: Column, profile: Profile, mapping: Mapping) -> bool:
    if not column.is_numbers or column.is_running or column.has_gaps or words.coordinate(column.header):
        return False
    return mapping.layout == "points" or whose_numbers(column, profile, mapping) == "elements"


def _plain_view(grid: Grid, places: list[Place]) -> TableView | None:
    """Show a grid in which no table was found."""
    with suppress(SetCoverError):
        return Mapped(find_table(replace(grid, is_bare=True), Options(header=False), Findings()))(places)
    return None
