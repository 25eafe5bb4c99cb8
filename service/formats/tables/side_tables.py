"""The tables `sets` and `elements`, which have a row for each name and go with a file of any format."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from service.errors import NAMES_SHOWN, Invalid, SetCoverError, choice, listing, quote
from service.formats.source import Findings, Source
from service.formats.tables import words
from service.formats.tables.casting import LOCKS
from service.formats.tables.grid import Grid, grid_of
from service.formats.tables.heading import find_table
from service.formats.tables.profile import Column, profile
from service.formats.tables.readings.places import coordinates
from service.formats.tables.stray_rows import without_stray_rows
from service.formats.tables.table import Table
from service.formats.tables.terms import Owners, with_terms
from service.formats.test_tools import junit
from service.model.instance import Instance, Names, locate, pick
from service.schemas.options import Options

SIDE_OPTIONS = frozenset({"cost_column", "weight_column", "demand_column", "group_column", "group_limit", "decimal"})
VOCABULARY = {
    "sets": {"cost": words.COST | words.LIKELY_COST, "group": words.GROUP, "status": frozenset({"status"})},
    "elements": {"weight": words.WEIGHT, "demand": words.DEMAND},
}


def with_side_tables(instance: Instance, source: Source, options: Options) -> Instance:
    if "sets" in source.tables and junit.is_xml(report := source.tables["sets"].data):
        source.findings.note("The costs are the durations in the JUnit report, in seconds.")
        instance = replace(instance, cost=junit.durations(report, instance.set_names))
    tables = {name: table for name in VOCABULARY if (table := side_table(name, source, options))}
    for name, table in tables.items():
        with _within(name):
            instance = (_with_sets if name == "sets" else _with_elements)(instance, table)
    present = {
        "weight": instance.weights is not None,
        "demand": instance.demands is not None,
        "group": bool(instance.groups),
    }
    for role, is_there in present.items():
        wanted = getattr(options, f"{role}_column") or "none"
        if (
            tables
            and not is_there
            and wanted.casefold() != "none"
            and all(table.find(wanted) is None for table in tables.values())
        ):
            raise Invalid(f"Option {role}_column is {quote(wanted)}, which no table has as a column.")
    return instance


def side_table(name: str, source: Source, options: Options) -> Table | None:
    file, sheet = source.tables.get(name), getattr(options, f"{name}_sheet")
    if file and sheet:
        raise Invalid(f"The table of {name} is given twice: as a file, and with {name}_sheet.")
    if not (file or sheet) or (file and name == "sets" and junit.is_xml(file.data)):
        return None
    own = Options.model_validate(options.model_dump(include={*SIDE_OPTIONS, "encoding"}))
    with _within(name):
        grid = _grid(file, own) if file else _grid(source, own, f"{name}_sheet", sheet)
        is_list = np.count_nonzero(grid.cells.any(axis=0)) == 1  # Its lone cells are no titles.
        table = find_table(replace(grid, is_bare=True) if is_list else grid, own, Findings())
        return replace(without_stray_rows(table), findings=source.findings)


def name_column(table: Table, columns: list[Column], kind: str) -> Column:
    said = [column for column in columns if words.role(column.header) == kind]
    plain = [
        c
        for c in columns
        if not words.coordinate(c.header) and not (words.is_index(c.header) and c.is_running and len(columns) > 2)
    ]
    return (said or plain or columns)[0]


def _grid(source: Source, options: Options, sheet_option: str = "", sheet: str = "") -> Grid:
    from service.formats.tables import delimited, parquet, xlsx  # They import this module, by way of the reader.

    if sheet or xlsx.recognises(source, options):
        book = xlsx.workbook(source)
        if not sheet and len(sheets := book.tables()) != 1:
            raise Invalid(f"The workbook has tables on the sheets {listing(sheets)}. Send one with a single table.")
        return book.grid(book.named(sheet_option, sheet) if sheet else sheets[0])
    if parquet.recognises(source, options):
        return parquet.parquet_grid(source)
    lines = source.text(options).decode().split("\n")
    if not any(mark in line for line in lines[:3] for mark in ",;\t|"):
        return grid_of(([line.strip().strip('"')] for line in lines), source.settings)
    return delimited.grid_from(source, options)


@contextmanager
def _within(name: str) -> Iterator[None]:
    try:
        yield
    except SetCoverError as error:
        choices = [each for each in error.choices if each.options.keys() <= SIDE_OPTIONS]
        raise type(error)(f"In the table of {name}: {error}", choices) from None


def _match(
    table: Table, columns: list[Column], known: Names, kind: str
) -> tuple[Column, np.ndarray, list[str], np.ndarray]:
    """The column that names most of the known, each row's place in its texts, those, and their places in `known`."""
    likely = name_column(table, columns, kind)
    some = {str(name) for name in known[:100_000]}
    key = max(
        [likely, *columns],
        key=lambda column: (not column.is_numbers or column is likely) * len(some.intersection(column.texts)),
    )
    if key.header in some and not words.names_kind(key.header, words.SET | words.ELEMENT):
        raise Invalid(f"Its first row names the {kind} {quote(key.header)}. It needs a header.")
    rows, texts = table.names(table.cells[:, key.index], key.index, kind)
    places = locate(known, texts)
    if len(known) and (places < 0).all():
        raise Invalid(
            f"None of its names, such as {listing(texts[:3])}, is that of any {kind}, "
            f"such as {listing(list(known[:3]))}."
        )
    return key, rows, texts, places


def _roles(table: Table, columns: list[Column], name: str) -> dict[str, int]:
    found = {role: _column_for(role, vocabulary, table, columns) for role, vocabulary in VOCABULARY[name].items()}
    roles = {role: index for role, index in found.items() if index is not None}
    roles |= {LOCKS[c.header.casefold()]: c.index for c in columns if c.header.casefold() in LOCKS and name == "sets"}
    main_role = next(iter(VOCABULARY[name]))
    lacks_numbers = not roles.keys() & {main_role, "demand"} and not getattr(table.options, f"{main_role}_column")
    for column in columns:
        if column.index in roles.values() or words.coordinate(column.header):
            continue
        table.findings.note(f"In the table of {name}, {column.label} was ignored.")
        if lacks_numbers and column.is_numbers and not column.is_running:
            numeric = [role for role in VOCABULARY[name] if role not in ("group", "status")]
            table.findings.doubt(
                f"In the table of {name}, the numbers in {column.label} were not used.",
                [choice(f"They are the {role}s.", **{f"{role}_column": column.reference}) for role in numeric],
                choice("Leave them out.", **{f"{main_role}_column": "none"}),
            )
    return roles


def _column_for(role: str, vocabulary: frozenset[str], table: Table, columns: list[Column]) -> int | None:
    if wanted := getattr(table.options, f"{role}_column", None):
        return table.find(wanted)
    worded = [column for column in columns if words.says(column.header, vocabulary)]
    worded = [c for c in worded if role != "cost" or c.number_share or words.is_plain_cost(c.header)]
    worded = [c for c in worded if words.is_plain_cost(c.header) or c.header.casefold() == role] or worded
    if len(worded) > 1:
        raise Invalid(
            f"The {role}s may be in {' or '.join(column.label for column in worded)}. Say which with `{role}_column`.",
            [choice(f"They are in {column.label}.", **{f"{role}_column": column.reference}) for column in worded],
        )
    return worded[0].index if worded else None


def _with_sets(instance: Instance, table: Table) -> Instance:
    columns = profile(table)
    key, rows, texts, places = _match(table, columns, instance.set_names, "set")
    if len(unknown := np.flatnonzero(places < 0)):  # They stay, so that options can name them.
        table.findings.note(
            "These sets of the table of sets cover nothing: "
            f"{listing(pick(texts, unknown[:NAMES_SHOWN]), len(unknown))}."
        )
        if not instance.geometry:
            places[unknown] = len(instance.set_names) + np.arange(len(unknown))
            start = np.append(instance.set_start, np.full(len(unknown), instance.set_start[-1]))
            instance = replace(
                instance,
                set_start=start,
                set_names=[*instance.set_names, *pick(texts, unknown)],
                cost=np.append(instance.cost, np.ones(len(unknown))),
            )
    roles = _roles(table, [column for column in columns if column is not key], "sets")
    if "cost" in roles:
        table.findings.note(f"The costs are in the table of sets, in {table.label(roles['cost'])}.")
    return with_terms(instance, roles, Owners(table, places[rows], instance.set_names, "Set"), None)


def _with_elements(instance: Instance, table: Table) -> Instance:
    """Its names are the universe."""
    columns = profile(table)
    if instance.geometry and coordinates(columns):
        key, rows = name_column(table, columns, "element"), np.arange(len(table.rows))
    else:
        key, rows, texts, places = _match(table, columns, instance.element_names, "element")
        instance = _over(instance, texts, places, table.findings)
    others = [column for column in columns if column is not key]
    roles = _roles(table, others, "elements")
    unused = [
        c.reference for c in others if c.is_numbers and c.index not in roles.values() and not words.coordinate(c.header)
    ]
    return replace(
        with_terms(instance, roles, None, Owners(table, rows, instance.element_names, "Element")), unused_numbers=unused
    )


def _over(instance: Instance, texts: list[str], places: np.ndarray, findings: Findings) -> Instance:
    """The instance over these elements. `places` are their present positions, or -1."""
    old, known = instance.element_names, places >= 0
    renumbered = np.full(len(old), -1, np.int32)
    renumbered[places[known]] = np.flatnonzero(known)
    if len(outside := np.flatnonzero(renumbered < 0)):
        findings.note(
            "These elements are not in the table of elements and were ignored: "
            f"{listing(pick(old, outside[:NAMES_SHOWN]), len(outside))}."
        )
    names = [old[place] if place >= 0 else text for text, place in zip(texts, places.tolist(), strict=True)]
    elements = renumbered[instance.set_elements]
    amounts = None if instance.amounts is None else instance.amounts[elements >= 0]
    made = Instance.from_entries(
        instance.owners[elements >= 0], elements[elements >= 0], instance.cost, instance.set_names, names, amounts
    )
    weights, demands = (
        None if own is None else np.where(known, own[places], absent)
        for own, absent in ((instance.weights, 0), (instance.demands, np.nan))
    )
    geometry = (
        instance.geometry._replace(elements=instance.geometry.elements[places])
        if instance.geometry and known.all()
        else None
    )
    parts = {
        "set_start": made.set_start,
        "set_elements": made.set_elements,
        "amounts": made.amounts,
        "element_names": names,
    }
    return replace(instance, **parts, weights=weights, demands=demands, geometry=geometry)  # type: ignore[arg-type]
