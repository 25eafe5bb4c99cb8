"""Rows that are not data: repeated headers, totals, headings and footers. And names left out."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, listing, quote
from service.formats.tables import words
from service.formats.tables.cells.marks import is_mark
from service.formats.tables.find.footers import find_footer
from service.formats.tables.find.table import Table
from service.formats.tables.find.totals import find_totals
from service.formats.tables.grid import FAULT, first_seen

NAMELESS_ROWS = 20  # That are looked at, to tell whether they continue the name above.
MOST_CELLS = 5_000_000  # A larger table is not searched for headings.


def without_stray_rows(table: Table) -> Table:
    table = without_repeated_headers(table)
    is_said = np.isin(table.rows + 1, table.options.skip_rows)
    for condition in table.options.skip_where:
        is_said |= rows_where(table, condition)
    skipped = table.options.skip_rows or stray_rows(table, (table.rows[is_said] + 1).tolist())
    if is_said.any():
        table.findings.note(f"These rows were skipped, as asked: {listing((table.rows[is_said] + 1).tolist())}.")
    table = replace(table.keeping(~is_said & ~np.isin(table.rows + 1, skipped)), skipped=tuple(skipped))
    if not len(table.rows):
        raise Invalid(
            "The table has no rows of data.", mend_with=["header", "header_row", "skip_rows"], place=table.at()
        )
    return table


def rows_where(table: Table, condition: str) -> NDArray[np.bool_]:
    """Find the rows that meet a condition such as `Shop=Zed & Price=`. A header ends at the first =."""
    rows = np.ones(len(table.rows), np.bool_)
    for part in re.split(r" & (?=[^&=]+=)", condition):
        header, is_whole, text = part.partition("=")
        if not is_whole:
            raise Invalid(f"Option skip_where holds {quote(part)}. Write COLUMN=TEXT.", mend_with=["skip_where"])
        places, texts = first_seen(table.cells[:, table.named("skip_where", header)], table.texts)
        rows &= np.array([as_condition(each) == text.strip() for each in texts])[places]
    return rows


def as_condition(text: str) -> str:
    """Write a cell as `skip_where` matches it: one without a value as an empty one."""
    if text.startswith(FAULT):
        return ""
    return text


def with_names_filled(table: Table) -> Table:
    """Repeat a name in the empty cells under it. Reports and pivot tables give a set's name on its first row only."""
    options = table.options
    column = _column_to_fill(table)
    names = table.cells[:, column]
    if options.fill_down is False or names.all() or not names[0]:
        return table
    if not options.fill_down and not (options.guess and _gives_names_once(table)):
        return table

    table.findings.note(f"An empty cell in {table.label(column)} was read as the name above it.")
    table.findings.reading["fill_down"] = True
    starts = np.flatnonzero(names)
    cells = table.cells.copy(order="K")
    cells[:, column] = np.repeat(names[starts], np.diff(starts, append=len(names)))
    return replace(table, cells=cells)


def _column_to_fill(table: Table) -> int:
    """Find the named column of rows or of sets that has gaps, or else take the first."""
    options = table.options
    named = [options.set_column]
    if options.transpose:
        named.append(options.element_column)
    for column in map(table.find, filter(None, named)):
        if options.fill_down and column is not None and not table.cells[:, column].all():
            return column
    return 0


def _gives_names_once(table: Table) -> bool:
    names = table.cells[:, 0]
    starts = np.flatnonzero(names)
    with_gaps = np.count_nonzero(np.diff(starts, append=len(names)) > 1)
    if with_gaps < 2 or starts[-1] < len(starts) or len(np.unique(names[starts])) < len(starts):
        return False
    nameless = np.flatnonzero(names == 0)[:NAMELESS_ROWS]
    if table.grid.cells[table.rows[nameless], table.columns[0]].any():  # They said that the name is missing.
        return False
    return not all(is_mark(text) for row in nameless for text in table.row_texts(row).values())


def stray_rows(table: Table, said: list[int]) -> list[int]:
    """Find footers, totals and headings, by their numbers in the file. The rows `said` are skipped anyway."""
    footer, unsure_footer = find_footer(table)
    totals, unsure_totals = find_totals(table, len(table.rows) - len(footer) - len(unsure_footer))
    kinds = {"a footer": footer, "totals": totals, "headings": _headings(table, {*footer, *totals})}
    for kind, rows in kinds.items():
        if rows:
            table.findings.note(f"These rows were skipped as {kind}: {listing(_numbers(table, rows))}.")

    skipped = [row for rows in kinds.values() for row in rows]
    unsure = sorted({*unsure_totals, *unsure_footer} - {*skipped})
    unsure = [row for row in unsure if table.rows[row] + 1 not in said]
    if unsure:
        first, *_ = table.row_texts(unsure[0]).values()
        others = ""
        if len(unsure) > 1:
            others = f" and {len(unsure) - 1} more"
        holds_when_pinned = bool(unsure_totals) and not table.options.guess  # Such a row would cover everything.
        doubt = table.findings.doubt_data if holds_when_pinned else table.findings.doubt
        doubt(
            f"{table.line(unsure[0]).capitalize()} ({quote(first)}){others} may not be data.",
            [choice(f"Skip {table.line(unsure[0])}{others}.", skip_rows=_numbers(table, skipped + unsure))],
            choice("It is data.", skip_rows=_numbers(table, skipped) or [0]),
            place=table.at(unsure[0]),
        )
    return _numbers(table, skipped)


def _numbers(table: Table, rows: list[int]) -> list[int]:
    return sorted((table.rows[rows] + 1).tolist())


def without_repeated_headers(table: Table) -> Table:
    """Drop the rows that repeat the header. Files that were joined end to end have their header again in the middle."""
    named = [column for column, header in enumerate(table.headers) if header]
    if table.header_row is None or len(named) < 2:
        return table
    expected = table.grid.cells[table.header_row - 1, table.columns[named]]
    rows = np.flatnonzero(table.cells[:, named[0]] == expected[0])
    rows = rows[(table.cells[rows][:, named] == expected).all(axis=1)]
    is_header = is_header_settled(table) or words.header_words(dict(enumerate(table.headers)))
    if len(rows) in (0, len(table.rows)) or not is_header:
        return table
    table.findings.note(f"These rows repeat the header and were skipped: {listing(_numbers(table, rows.tolist()))}.")
    return table.keeping(~np.isin(np.arange(len(table.rows)), rows))


def is_header_settled(table: Table) -> bool:
    """Whether the options, the format or the first row's own words say what that row is."""
    options = table.options
    is_said = options.header is not None or options.header_row or table.grid.is_bare
    is_named_by_it = options.set_column in table.headers or options.element_column in table.headers
    has_roles = any(map(words.role, table.headers[: words.MOST_HEADERS]))
    return bool(is_said) or is_named_by_it or has_roles or words.header_words(dict(enumerate(table.headers))) > 1


def _headings(table: Table, skipped: set[int]) -> list[int]:
    """Find headings between the rows. In a table with costs, a lone cell that no other row repeats is no set."""
    if len(table.headers) < 3 or not any(words.is_one_of(header, words.COST) for header in table.headers):
        return []
    if table.cells[:, -1].all() or table.cells.size > MOST_CELLS:
        return []
    lone = np.flatnonzero((np.count_nonzero(table.cells, axis=1) == 1) & (table.cells[:, 0] != 0))
    once = np.bincount(table.cells[:, 0])[table.cells[lone, 0]] == 1
    return [row for row in lone[once].tolist() if row not in skipped]
