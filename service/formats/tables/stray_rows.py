"""Rows in a table's body that are not data: repeated headers, totals, headings and footers."""

import numpy as np

from service.errors import Invalid, choice, listing
from service.formats.tables import words
from service.formats.tables.footers import find_footer
from service.formats.tables.table import Table
from service.formats.tables.totals import find_totals

MOST_CELLS = 5_000_000  # A larger table is not searched for headings.


def without_stray_rows(table: Table) -> Table:
    table = _without_repeated_headers(table)
    if table.options.skip_rows:
        table = table.keeping(~np.isin(table.rows + 1, table.options.skip_rows))
    else:
        footer, unsure_footer = ([], []) if table.grid.is_bare else find_footer(table)
        totals, unsure_totals = find_totals(table, len(table.rows) - len(footer) - len(unsure_footer))
        kinds = {"as a footer": footer, "as totals": totals, "as headings": _headings(table, {*footer, *totals})}
        for kind, rows in kinds.items():
            if rows:
                table.findings.note(f"These rows were skipped {kind}: {listing(_numbers(table, rows))}.")
        skipped = sorted(row for rows in kinds.values() for row in rows)
        if unsure := sorted({*unsure_totals, *unsure_footer} - {*skipped}):
            table.findings.doubt(
                f"{table.line(unsure[0]).capitalize()} ({listing(list(table.row_texts(unsure[0]).values()))}) may not "
                "be data.",
                [
                    choice(
                        f"Skip these rows: {listing(_numbers(table, unsure))}.",
                        skip_rows=_numbers(table, skipped + unsure),
                    )
                ],
                choice("It is data.", skip_rows=_numbers(table, skipped) or [0]),
            )
        keep = np.ones(len(table.rows), np.bool_)
        keep[skipped] = False
        table = table.keeping(keep)
    if not len(table.rows):
        raise Invalid("The table has no rows of data.")
    return table


def _numbers(table: Table, rows: list[int]) -> list[int]:
    return sorted((table.rows[rows] + 1).tolist())


def _without_repeated_headers(table: Table) -> Table:
    """Files that were joined end to end have their header again in the middle."""
    named = [column for column, header in enumerate(table.headers) if header]
    if table.header_row is None or len(named) < 2:
        return table
    expected = table.grid.cells[table.header_row, table.columns[named]]
    rows = np.flatnonzero(table.cells[:, named[0]] == expected[0])
    rows = rows[(table.cells[rows][:, named] == expected).all(axis=1)]
    is_header = table.options.header or words.header_words(dict(enumerate(table.headers)))
    if len(rows) in (0, len(table.rows)) or not is_header:
        return table
    table.findings.note(f"These rows repeat the header and were skipped: {listing(_numbers(table, rows.tolist()))}.")
    return table.keeping(~np.isin(np.arange(len(table.rows)), rows))


def _headings(table: Table, skipped: set[int]) -> list[int]:
    """In a table with costs, a lone cell that no other row repeats is no set."""
    if len(table.headers) < 3 or not any(words.is_one_of(header, words.COST) for header in table.headers):
        return []
    if table.cells[:, -1].all() or table.cells.size > MOST_CELLS:
        return []
    lone = np.flatnonzero((np.count_nonzero(table.cells, axis=1) == 1) & (table.cells[:, 0] != 0))
    once = np.bincount(table.cells[:, 0])[table.cells[lone, 0]] == 1
    return [row for row in lone[once].tolist() if row not in skipped]
