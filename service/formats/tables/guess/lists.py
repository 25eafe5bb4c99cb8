"""Whether a cell lists several elements, or names one."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from service.errors import choice, quote
from service.formats.tables import words
from service.formats.tables.cells import lists
from service.formats.tables.find.profile import SAMPLE_TEXTS, Column, sample_with_punctuation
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
    if not (options.layout or options.separator or _are_lists(member, cells, has_several_rows)):
        return mapping
    if not options.separator:
        _doubt_the_separator(member, cells)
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
    return column.texts + sample_with_punctuation(texts)


class Signs(NamedTuple):
    """What speaks for lists, and against them."""

    separator: str
    example: str  # A cell that holds it.
    is_shared: bool  # Pieces return in other cells.
    is_plain: bool  # The separator leaves little doubt.
    is_plural: bool  # Of the header.
    is_singular: bool
    has_several_rows: bool  # For one set.


class Verdict(NamedTuple):
    are_lists: bool
    doubt: Literal["none", "slight", "grave"]


def _are_lists(column: Column, cells: list[str], has_several_rows: bool) -> bool:
    """Lists have one row for each set, a plural header, and pieces that return in other cells."""
    separator, is_shared, is_plain = lists.spelling_of(cells)
    is_plural = words.is_plural(column.header)
    if separator == LIST_MARK:
        return True
    if separator == lists.LITERAL:
        return is_plural or not has_several_rows
    if not has_several_rows and not is_plain and separator in (None, " "):
        _doubt_unusual_lists(column, cells)
    if separator is None:
        return False

    example = next(cell for cell in cells if separator in cell)
    is_singular = words.role(column.header) is not None and not is_plural
    signs = Signs(separator, example, is_shared, is_plain, is_plural, is_singular, has_several_rows)
    verdict = _by_punctuation(signs) if separator in (*lists.PUNCTUATION, "\n") else _by_weaker_separator(signs, cells)

    if verdict.doubt != "none":
        detail = f"{quote(example)} may be one element or a list of several."
        taken, other = (_split_at(separator), AS_NAMES) if verdict.are_lists else (AS_NAMES, _split_at(separator))
        remedy = "Say which with layout=pairs or layout=lists." if verdict.doubt == "grave" else ""
        column.doubt(detail, [other], taken, remedy)
    return verdict.are_lists


def _by_punctuation(signs: Signs) -> Verdict:
    if not signs.has_several_rows:
        return Verdict(True, "grave" if signs.is_singular else "none")
    if not signs.is_singular and (signs.is_shared or signs.is_plural):
        return Verdict(True, "grave")
    return Verdict(False, "slight" if signs.is_plain else "none")


def _by_weaker_separator(signs: Signs, cells: list[str]) -> Verdict:
    """Such as a space or a slash, which names often hold."""
    if signs.has_several_rows:
        return Verdict(False, "slight" if signs.is_plain else "none")

    is_space = signs.separator == " "
    if signs.is_plain and not signs.is_singular:
        may_be_words = is_space and not signs.is_plural and not any(map(str.isdigit, signs.example))
        return Verdict(True, "slight" if may_be_words else "none")
    differ_in_length = len({len(cell.split()) for cell in cells}) > 1
    if is_space and signs.is_plural and signs.is_shared and differ_in_length:
        return Verdict(True, "slight")
    return Verdict(False, "slight" if signs.is_plain or signs.is_shared or signs.is_plural else "none")


def _doubt_unusual_lists(column: Column, cells: list[str]) -> None:
    """Even if no piece returns in another cell."""
    if cells and all(map(lists.RANGE.fullmatch, cells)):
        _doubt_ranges(column, cells[0], AS_NAMES)
    for mark in lists.RARE_SEPARATORS if words.is_plural(column.header) else ():
        holding = [cell for cell in cells if mark in cell]
        if holding and 3 * len(holding) >= len(cells):
            detail = f"{quote(holding[0])} may be one element or a list of several."
            column.doubt(detail, [_split_at(mark)], AS_NAMES)
            return


def _doubt_the_separator(column: Column, cells: list[str]) -> None:
    separator = lists.separator_of(cells)
    if separator == lists.ANY_PUNCTUATION:
        first, second, *_ = present = lists.punctuation_in(cells)
        column.doubt(
            f"The lists in {column.name} hold both {quote(first)} and {quote(second)}.",
            map(_split_at, present),
            choice("Each of them separates elements.", separator=separator),
            "Say which separates elements with `separator`.",
        )
    if separator == ",":
        pieces = {piece for cell in cells for piece in lists.split(cell, ",")}
        _doubt_prose(column, cells, pieces)
        spans = sorted(piece for piece in pieces if not piece.isdecimal())
        if 0 < len(spans) < len(pieces) and all(map(lists.RANGE.fullmatch, spans)):  # As in 1, 3-7.
            _doubt_ranges(column, spans[0], _split_at(","))


def _doubt_prose(column: Column, cells: list[str], pieces: set[str]) -> None:
    """The halves of a piece such as "b and c" return elsewhere, or every list ends in one."""
    last_pieces = [cell.rpartition(",")[2].strip() for cell in cells if "," in cell]
    with_and = sorted(piece for piece in pieces if " and " in piece or " & " in piece)
    doubtful = [piece for piece in with_and if not pieces.isdisjoint(lists.AND.split(piece))]
    if not doubtful and all(" and " in piece for piece in last_pieces):
        doubtful = last_pieces
    if doubtful:
        as_prose = choice('"and" separates elements too.', separator=lists.PROSE)
        column.doubt(f"{quote(doubtful[0])} may be one element or two.", [as_prose], _split_at(","))


def _doubt_ranges(column: Column, example: str, taken: Choice) -> None:
    as_range = choice("It is every number from the first to the last.", separator=lists.RANGES)
    column.doubt(f"{quote(example)} may be a name or a range.", [as_range], taken)


def _split_at(separator: str) -> Choice:
    if separator == " ":
        return choice("Spaces separate elements.", layout="lists", separator="space")
    return choice(f"{quote(separator)} separates elements.", layout="lists", separator=separator)
