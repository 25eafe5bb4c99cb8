"""Rows in a table's body that are not data."""

import math
from dataclasses import replace

import numpy as np

from service.errors import listing
from service.formats.tables import words
from service.formats.tables.costs import to_number
from service.formats.tables.sheet import Sheet


def drop_repeated_headers(sheet: Sheet) -> Sheet:
    """Files that were joined end to end have their header again in the middle."""
    body, headers = sheet.body, sheet.headers
    if len(headers) < 2:
        return sheet
    wanted = set(headers.values())
    code_of = {text: code for code, text in enumerate(body.texts) if text in wanted}
    expected = np.zeros(sheet.columns[-1] + 1, np.int32)
    expected[list(headers)] = [code_of[text] for text in headers.values()]
    rows, matches = np.unique(body.row[body.code == expected[body.column]], return_counts=True)
    repeats = rows[matches == len(headers)]
    if len(repeats) in (0, len(sheet.rows)) or not (sheet.reading.header or words.has_header_word(headers)):
        return sheet
    sheet.notes.append(f"These rows repeat the header and were skipped: {listing((repeats + 1).tolist())}.")
    return replace(sheet, body=body.where(~np.isin(body.row, repeats)))


def drop_total_row(sheet: Sheet) -> Sheet:
    """A last row that is called "Total", and holds nothing but the sums of the columns above it."""
    last = int(sheet.rows[-1])
    cells = sheet.body.row_texts(last)
    if len(sheet.rows) < 3 or cells.pop(min(cells)).casefold().rstrip(":") not in words.TOTAL_WORDS:
        return sheet
    above = replace(sheet, body=sheet.body.where(sheet.body.row < last))
    if not any(all(_is_sum(above, *cell, decimal) for cell in cells.items()) for decimal in ("point", "comma")):
        return sheet
    sheet.notes.append(f"Row {last + 1} was skipped as a row of totals.")
    return above


def _is_sum(sheet: Sheet, column: int, text: str, decimal: str) -> bool:
    codes, counts = np.unique(sheet.body.code[sheet.body.column == column], return_counts=True)
    texts = (sheet.body.texts[code] for code in codes.tolist())
    values = [1 if cell.casefold() in words.YES else to_number(cell, decimal) or 0 for cell in texts]
    total = to_number(text, decimal)
    return total is not None and math.isclose(total, np.dot(values, counts), rel_tol=1e-6)
