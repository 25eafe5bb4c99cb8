"""Whether a cell lists several elements, or names one."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from service.errors import choice, quote
from service.formats.tables import words
from service.formats.tables.cells import lists
from service.formats.tables.find.profile import SAMPLE_TEXTS, Column
from service.formats.tables.grid import LIST_MARK
from service.formats.tables.guess.draft import Draft
from service.formats.tables.mapping import Mapping
from service.schemas.problem import Choice

AS_NAMES = choice("A cell names one element.", layout="pairs")


def with_lists_or_pairs(draft: Draft, mapping: Mapping) -> Mapping:
    options, member = draft.options, draft.profile[mapping.members[0]]
    names = None if mapping.names is None else draft.profile[mapping.names]
    if options.layout == "pairs" or mapping.joins_members:
        return mapping
    if names and lists_are_of_sets(names, member):
        mapping = replace(mapping, names=member.index, members=(names.index,), transposed=not mapping.transposed)
        names, member = member, names
    has_several_rows = names is not None and member.varies_within(names)
    cells = _sample(member, has_several_rows)
    if not (options.layout or options.separator or _are_lists(draft, member, cells, has_several_rows)):
        return mapping
    if not options.separator:
        _doubt_the_separator(draft, member, cells)
    return replace(mapping, layout="lists")


def lists_are_of_sets(sets: Column, elements: Column) -> bool:
    """A row for each element, with a list of the sets that cover it."""
    is_headed_so = words.role(sets.header) == "set" and words.is_plural(sets.header) and elements.index < sets.index
    return is_headed_so or (sets.is_lists and not elements.is_lists and not elements.repeats)


def _sample(column: Column, has_several_rows: bool) -> list[str]:
    """In a long column of single names, the usual sample may have missed a few lists."""
    if column.spelling.separator or has_several_rows or len(column.table.rows) <= SAMPLE_TEXTS:
        return column.texts
    texts = (column.table.texts[code] for code in np.unique(column.table.cells[:, column.index]).tolist())
    return column.texts + list(islice(filter(re.compile(f"[{lists.PUNCTUATION}]").search, texts), SAMPLE_TEXTS))


def _are_lists(draft: Draft, column: Column, cells: list[str], has_several_rows: bool) -> bool:
    """Lists have one row for each set, a plural header, and pieces that return in other cells."""
    separator, is_shared, is_plain = lists.spelling_of(cells)
    is_plural = words.is_plural(column.header)
    is_singular = words.role(column.header) is not None and not is_plural
    if separator in (LIST_MARK, lists.LITERAL):
        return separator == LIST_MARK or is_plural or not has_several_rows
    if not has_several_rows and not is_plain and separator in (None, " "):
        _doubt_unusual_lists(draft, column, cells)
    if separator is None:
        return False

    example = next(cell for cell in cells if separator in cell)
    detail, as_lists = f"{quote(example)} may be one element or a list of several.", _split_at(separator)
    if separator in (*lists.PUNCTUATION, "\n"):
        if not has_several_rows and not is_singular:
            return True
        if not has_several_rows or (not is_singular and (is_shared or is_plural)):
            draft.findings.doubt(detail, [AS_NAMES], as_lists, "Say which with layout=pairs or layout=lists.")
            return True
    elif not has_several_rows:
        differ_in_length = len({len(cell.split()) for cell in cells}) > 1
        if is_plain and not is_singular:
            if separator == " " and not is_plural and not any(map(str.isdigit, example)):
                draft.findings.doubt(detail, [AS_NAMES], as_lists)
            return True
        if separator == " " and is_plural and is_shared and differ_in_length:
            draft.findings.doubt(detail, [AS_NAMES], as_lists)
            return True
    if is_plain or (not has_several_rows and (is_shared or is_plural)):
        draft.findings.doubt(detail, [as_lists], AS_NAMES)
    return False


def _doubt_unusual_lists(draft: Draft, column: Column, cells: list[str]) -> None:
    """Even if no piece returns in another cell."""
    if cells and all(map(lists.RANGE.fullmatch, cells)):
        _doubt_ranges(draft, cells[0], AS_NAMES)
    for mark in lists.RARE_SEPARATORS if words.is_plural(column.header) else ():
        holding = [cell for cell in cells if mark in cell]
        if holding and 3 * len(holding) >= len(cells):
            detail = f"{quote(holding[0])} may be one element or a list of several."
            draft.findings.doubt(detail, [_split_at(mark)], AS_NAMES)
            return


def _doubt_the_separator(draft: Draft, column: Column, cells: list[str]) -> None:
    separator = lists.separator_of(cells)
    if separator == lists.ANY_PUNCTUATION:
        first, second, *_ = present = lists.punctuation_in(cells)
        draft.findings.doubt(
            f"The lists in {column.name} hold both {quote(first)} and {quote(second)}.",
            map(_split_at, present),
            choice("Each of them separates elements.", separator=separator),
            "Say which separates elements with `separator`.",
        )
    if separator != ",":
        return
    pieces, by_commas = {piece for cell in cells for piece in lists.split(cell, ",")}, _split_at(",")
    last_pieces = [cell.rpartition(",")[2].strip() for cell in cells if "," in cell]
    with_and = sorted(piece for piece in pieces if " and " in piece or " & " in piece)
    doubtful = [piece for piece in with_and if not pieces.isdisjoint(lists.AND.split(piece))]
    if not doubtful and all(" and " in piece for piece in last_pieces):
        doubtful = last_pieces
    if doubtful:
        as_prose = choice('"and" separates elements too.', separator=lists.PROSE)
        draft.findings.doubt(f"{quote(doubtful[0])} may be one element or two.", [as_prose], by_commas)
    spans = sorted(piece for piece in pieces if not piece.isdecimal())
    if spans and len(spans) < len(pieces) and all(map(lists.RANGE.fullmatch, spans)):
        _doubt_ranges(draft, spans[0], by_commas)


def _doubt_ranges(draft: Draft, example: str, taken: Choice) -> None:
    as_range = choice("It is every number from the first to the last.", separator=lists.RANGES)
    draft.findings.doubt(f"{quote(example)} may be a name or a range.", [as_range], taken)


def _split_at(separator: str) -> Choice:
    if separator == " ":
        return choice("Spaces separate elements.", layout="lists", separator="space")
    return choice(f"{quote(separator)} separates elements.", layout="lists", separator=separator)
