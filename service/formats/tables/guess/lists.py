"""Whether a cell lists several elements, or names one."""

from dataclasses import replace

from service.errors import choice, quote
from service.formats.tables import words
from service.formats.tables.cells import lists
from service.formats.tables.find.profile import Column
from service.formats.tables.grid import LIST_MARK
from service.formats.tables.guess.draft import Draft
from service.formats.tables.mapping import Mapping
from service.schemas.problem import Choice

AS_NAMES = choice("A cell names one element.", layout="pairs")


def with_lists_or_pairs(draft: Draft, mapping: Mapping) -> Mapping:
    options = draft.options
    member = draft.profile[mapping.members[0]]
    names = draft.profile.get(mapping.names)
    if options.layout == "pairs" or mapping.joins_members:
        return mapping
    if names and lists_are_of_sets(names, member):
        mapping = replace(mapping, names=member.index, members=(names.index,), transposed=not mapping.transposed)
        names, member = member, names
    has_several_rows = names is not None and member.varies_within(names)
    if options.separator:
        return replace(mapping, layout="lists")
    ranges = lists.range_style(member.texts)
    if ranges and (options.layout or not has_several_rows or member.spelling.separator):
        return _with_ranges_in_doubt(member, mapping, *ranges)
    if not (options.layout or _are_lists(member, has_several_rows)):
        return mapping
    _doubt_the_separator(member, member.texts)
    return replace(mapping, layout="lists")


def _with_ranges_in_doubt(column: Column, mapping: Mapping, style: str, example: str) -> Mapping:
    as_ranges = choice("It is every number from the first to the last.", layout="lists", separator=style)
    detail = f"{quote(example)} may be a name or a range."
    if column.spelling.separator is None:
        column.doubt(detail, [as_ranges], AS_NAMES)
        return mapping
    column.doubt(detail, [as_ranges, AS_NAMES], _split_at(lists.separator_of(column.texts)))
    return replace(mapping, layout="lists")


def lists_are_of_sets(sets: Column, elements: Column) -> bool:
    """Whether there is a row for each element, with a list of the sets that cover it."""
    is_headed_so = words.role(sets.header) == "set" and words.is_plural(sets.header) and elements.index < sets.index
    return is_headed_so or (sets.is_lists and not elements.is_lists and not elements.repeats)


def _are_lists(column: Column, has_several_rows: bool) -> bool:
    """Whether the cells are plainly lists. Where they only may be, ask."""
    separator = column.spelling.separator
    may_be_lists = words.is_plural(column.header) or not has_several_rows
    if separator in (LIST_MARK, lists.LITERAL):
        return separator == LIST_MARK or may_be_lists
    if not has_several_rows and _is_clear_separator(column):
        return True
    _doubt_the_names(column, has_several_rows)
    return False


def _doubt_the_names(column: Column, has_several_rows: bool) -> None:
    """Ask about cells that are taken as single names, and show signs of being lists."""
    separator, is_shared, is_plain = column.spelling
    is_plural = words.is_plural(column.header)
    if is_plural and not has_several_rows and not is_plain and separator in (None, " "):
        _doubt_rare_separators(column)
    has_signs = is_shared or is_plural
    if separator and separator in lists.CLEAR_SEPARATORS and (has_signs or not has_several_rows):
        _doubt_lists(column, separator, remedy="Say which with layout=pairs or layout=lists.")
    elif separator and (is_plain or (has_signs and not has_several_rows)):
        _doubt_lists(column, separator)


def _is_clear_separator(column: Column) -> bool:
    """Whether it is punctuation, or else splits the cells plainly and into more than the words of a name."""
    separator, _, is_plain = column.spelling
    is_plural = words.is_plural(column.header)
    if words.role(column.header) and not is_plural:  # The header promises one name.
        return False
    may_be_words = separator == " " and not is_plural and not any(map(str.isdigit, _example(column, " ")))
    return separator in lists.CLEAR_SEPARATORS or (is_plain and not may_be_words)


def _example(column: Column, separator: str) -> str:
    return next(cell for cell in column.texts if separator in cell)


def _doubt_lists(column: Column, separator: str, remedy: str = "") -> None:
    detail = f"{quote(_example(column, separator))} may be one name or a list of several."
    column.doubt(detail, [_split_at(separator)], AS_NAMES, remedy)


def _doubt_rare_separators(column: Column) -> None:
    """Ask about a sign that a third of the cells hold, even if no piece returns in another cell."""
    for mark in lists.RARE_SEPARATORS:
        if 3 * sum(mark in cell for cell in column.texts) >= max(1, len(column.texts)):
            _doubt_lists(column, mark)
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
        _doubt_prose(column, cells)


def _doubt_prose(column: Column, cells: list[str]) -> None:
    """Ask about a piece such as "b and c" if its halves return elsewhere, or every list ends in one."""
    pieces = {piece for cell in cells for piece in lists.split(cell, ",")}
    last_pieces = [cell.rpartition(",")[2].strip() for cell in cells if "," in cell]
    with_and = sorted(piece for piece in pieces if " and " in piece or " & " in piece)
    doubtful = [piece for piece in with_and if not pieces.isdisjoint(lists.AND.split(piece))]
    if not doubtful and all(" and " in piece for piece in last_pieces):
        doubtful = last_pieces
    if doubtful:
        as_prose = choice('"and" separates elements too.', separator=lists.PROSE)
        column.doubt(f"{quote(doubtful[0])} may be one element or two.", [as_prose], _split_at(","))


def _split_at(separator: str) -> Choice:
    if separator == " ":
        return choice("Spaces separate elements.", layout="lists", separator="space")
    return choice(f"{quote(separator)} separates elements.", layout="lists", separator=separator)
