"""Rows in a table's body that are not data: repeated headers, totals, headings and footers."""

import math

import numpy as np

from service.errors import Invalid, choice, listing
from service.formats.tables import words
from service.formats.tables.grid import FAULT
from service.formats.tables.marks import NO, is_mark, spelling
from service.formats.tables.numbers import either_way, is_number, to_number
from service.formats.tables.table import Table

LONGEST_FOOTER = 8
MOST_LABELS = 50_000  # In a table with more texts, totals are looked for only near its end and by the usual words.
LAST_ROWS = 5


def without_stray_rows(table: Table) -> Table:
    table = _without_repeated_headers(table)
    if table.options.skip_rows:
        table = table.keeping(~np.isin(table.rows + 1, table.options.skip_rows))
    else:
        footer, unsure_footer = ([], []) if table.grid.is_bare else _footer(table)
        totals, unsure_totals = _totals(table, len(table.rows) - len(footer) - len(unsure_footer))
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


def _footer(table: Table) -> tuple[list[int], list[int]]:
    """The last rows that are remarks, and those before them that may be."""
    count, sure = len(table.rows), list[int]()
    first = max(2, count - LONGEST_FOOTER)
    gaps = [row for row in range(first, count) if table.rows[row] > table.rows[row - 1] + 1]
    if np.count_nonzero(np.diff(table.rows[:first]) > 1) > 1:  # Empty rows stand all through it.
        gaps = []
    for row in range(count - 1, first - 1, -1):
        cells, after_gap = table.row_texts(row), bool(gaps) and row >= gaps[0]
        label = cells[min(cells)] if cells else ""
        if _shares_a_name(table, row) and not label.endswith(":"):
            break
        lone = len(cells) <= 1 and (after_gap or label.count(" ") > 2)
        if lone or (words.is_about(label) and (after_gap or len(cells) == 1 or label.endswith(":") or " " in label)):
            sure.append(row)
        elif (after_gap and not words.is_total(label)) or words.is_about(label):
            start = max([gap for gap in gaps if gap <= row], default=row)
            alien = all(
                not _shares_a_name(table, other, start) or words.header_words(table.row_texts(start)) > 1
                for other in range(start, row + 1)
            )
            rows = list(range(start, row + 1)) if alien and _differs(table, start) else []
            return (
                (sure + rows, [])
                if after_gap and rows and all(_lacks_figures(table, each, start) for each in rows)
                else (sure, rows)
            )
        else:
            break
    second_table = [
        gap
        for gap in (np.flatnonzero(np.diff(table.rows) > 1)[:50] + 1).tolist()
        if words.header_words(table.row_texts(gap)) > 1
    ]
    return sure, list(range(second_table[0], count - len(sure))) if second_table and count < MOST_LABELS else []


def _shares_a_name(table: Table, row: int, end: int | None = None) -> bool:
    """Whether a name of the row stands in its column above."""
    above = table.cells[max(0, row - MOST_LABELS) : row if end is None else end]
    named = [
        column for column, text in list(table.row_texts(row).items())[:10] if not is_mark(text) and not is_number(text)
    ]
    return bool((above[:, named] == table.cells[row, named]).any())


def _differs(table: Table, row: int) -> bool:
    """Whether the row is neither marked nor priced as those above are, and lists nothing of theirs."""
    cells = list(table.row_texts(row).items())[1:]
    above = [table.row_texts(other) for other in range(max(0, row - 20), row)]
    return (
        not any(
            (is_mark(text) or is_number(text)) == (is_mark(other[column]) or is_number(other[column]))
            and (is_mark(text) or is_number(text) or text.split(",")[0] in other[column])
            for column, text in cells
            for other in above
            if column in other
        )
        or words.header_words(table.row_texts(row)) > 1
    )


def _lacks_figures(table: Table, row: int, end: int) -> bool:
    """Whether the row is a label and a text, in a table whose rows have marks or numbers."""
    cells = table.row_texts(row)
    figured = all(
        any(is_mark(text) or is_number(text) for text in list(table.row_texts(other).values())[1:])
        for other in range(max(0, end - 3), end)
    )
    return (
        figured
        and len(cells) <= 2 < len(table.headers)
        and not any(is_mark(text) or is_number(text) for text in cells.values())
    )


def _headings(table: Table, skipped: set[int]) -> list[int]:
    """In a table with costs, a lone cell that no other row repeats is no set."""
    if len(table.headers) < 3 or not any(words.is_one_of(header, words.COST) for header in table.headers):
        return []
    if table.cells[:, -1].all() or table.cells.size > 100 * MOST_LABELS:
        return []
    lone = np.flatnonzero((np.count_nonzero(table.cells, axis=1) == 1) & (table.cells[:, 0] != 0))
    once = np.bincount(table.cells[:, 0])[table.cells[lone, 0]] == 1
    return [row for row in lone[once].tolist() if row not in skipped]


def _totals(table: Table, end: int) -> tuple[list[int], list[int]]:
    """Rows with nothing but figures: under a word such as "Total", or that add up the rows above them."""
    if end < 3:
        return [], []
    sure, unsure, start = list[int](), list[int](), 0
    for row in sorted({*_labelled(table, end), *range(max(2, end - LAST_ROWS), end)}):
        cells = table.row_texts(row)
        figures = {column: text for column, text in cells.items() if _is_figure(text)}
        labels = [
            text for column, text in cells.items() if column not in figures and text.casefold() not in words.MISSING
        ]
        strong = any(words.is_total(label) for label in labels[:2])
        if (
            len(labels) > 1 + strong
            or not (figures or strong)
            or (len(labels) == 2 and not words.is_one_of(labels[1], words.TOTAL))
        ):
            continue
        data = np.setdiff1d(np.arange(row), sure) if strong or row < MOST_LABELS else np.arange(0)
        of_one_name = [data[table.cells[data, 0] == table.cells[row - 1, 0]]] if strong else []
        blocks = [data[data >= start], data, *of_one_name]
        adds_up = bool(figures) and any(
            len(block) and all(_sums(table, block, *cell, strong) for cell in figures.items()) for block in blocks
        )
        # A set would have names or marks where this row has figures or nothing.
        before = table.cells[max(0, row - 50) : row]
        alien = any(
            _is_alien(table, before[:, column], cells.get(column, ""))
            for column in range(1, min(len(table.headers), 100))
        )
        named = strong or (len(labels) == 1 and words.is_one_of(labels[0], words.WEAK_TOTAL))
        by_chance = bool(labels) and not named and len(figures) == 1  # As a set whose one element is a number can.
        if (strong and (adds_up or alien)) or (alien and bool(figures) and (adds_up or named) and not by_chance):
            sure.append(row)
            start = row + 1
        elif (strong and words.is_one_of(labels[0], words.TOTAL)) or (
            adds_up and ((alien and by_chance) or not (labels or table.cells[row, 0]))
        ):
            unsure.append(row)
    return sure, unsure


def _labelled(table: Table, end: int) -> list[int]:
    if len(table.texts) > MOST_LABELS:
        return []
    codes = [code for code, text in enumerate(table.texts) if len(text) < 100 and words.is_total(text)]
    return np.flatnonzero(np.isin(table.cells[:end, :3], codes).any(axis=1))[:2000].tolist() if codes else []


def _is_figure(text: str) -> bool:
    return text.startswith(FAULT) or (either_way(text) is not None and not words.is_total(text))


def _is_alien(table: Table, above: np.ndarray, text: str) -> bool:
    """Whether a cell is a figure under names or a count under marks, or is empty under names."""
    texts = [table.texts[code] for code in above.tolist() if code]
    if 4 * sum(map(is_mark, texts)) > 3 * len(texts):
        return bool(text) and not is_mark(text)
    return 2 * sum(not is_number(each) for each in texts) > len(texts) and (not text or _is_figure(text))


def _sums(table: Table, rows: np.ndarray, column: int, text: str, or_counts: bool) -> bool:
    """Whether the figure is the sum of the column's cells in these rows, their number, or that of different ones."""
    codes, counts = np.unique(table.cells[rows, column], return_counts=True)
    texts = [table.texts[code] for code in codes.tolist()]
    if text.startswith(FAULT):
        return True
    for decimal in ("point", "comma"):
        total, values = to_number(text, decimal), [_worth(each, decimal) for each in texts[:MOST_LABELS]]
        if total is not None and len(values) == len(texts):
            sums = [
                float(np.dot(values, counts)),
                *([counts[codes > 0].sum(), (codes > 0).sum()] if or_counts or not any(values) else []),
            ]
            if any(math.isclose(total, each, rel_tol=1e-6) for each in sums):
                return True
    return False


def _worth(text: str, decimal: str) -> float:
    return float(spelling(text) not in NO) if is_mark(text) else to_number(text, decimal) or 0
