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
    if mapping.names is None:
        names = None
    else:
        names = draft.profile[mapping.names]
    if options.layout == "pairs" or mapping.joins_members:
        return mapping
    if names and lists_are_of_sets(names, member):
        mapping = replace(mapping, names=member.index, members=(names.index,), transposed=not mapping.transposed)
        names, member = member, names
    has_several_rows = names is not None and member.varies_within(names)
    cells = member.texts
    if options.separator:
        return replace(mapping, layout="lists")
    ranges = lists.range_style(cells)
    if ranges and (options.layout or not has_several_rows or lists.spelling_of(cells).separator):
        return _with_ranges_in_doubt(member, mapping, *ranges)
    if not (options.layout or _are_lists(member, cells, has_several_rows)):
        return mapping
    _doubt_the_separator(member, cells)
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


def _are_lists(column: Column, cells: list[str], has_several_rows: bool) -> bool:
    """Whether the cells are plainly lists. Where they only may be, ask."""
    separator, is_shared, is_plain = lists.spelling_of(cells)
    is_plural = words.is_plural(column.header)
    if separator in (LIST_MARK, lists.LITERAL):
        return separator == LIST_MARK or is_plural or not has_several_rows
    if is_plural and not has_several_rows and not is_plain and separator in (None, " "):
        _doubt_rare_separators(column, cells)
    if separator is None:
        return False

    example = next(cell for cell in cells if separator in cell)
    is_punctuation = separator in (*lists.PUNCTUATION, "\n")
    if not has_several_rows and _is_clear_separator(column, example, separator, is_plain):
        return True
    has_signs = is_shared or is_plural
    if is_punctuation and (has_signs or not has_several_rows):
        _doubt_lists(column, example, separator, remedy="Say which with layout=pairs or layout=lists.")
    elif is_plain or (has_signs and not has_several_rows):
        _doubt_lists(column, example, separator)
    return False


def _is_clear_separator(column: Column, example: str, separator: str, is_plain: bool) -> bool:
    """Whether it is punctuation, or else splits the cells plainly and into more than the words of a name."""
    is_plural = words.is_plural(column.header)
    if words.role(column.header) and not is_plural:  # The header promises one name.
        return False
    may_be_words = separator == " " and not is_plural and not any(map(str.isdigit, example))
    return separator in (*lists.PUNCTUATION, "\n") or (is_plain and not may_be_words)


def _doubt_lists(column: Column, example: str, separator: str, remedy: str = "") -> None:
    column.doubt(f"{quote(example)} may be one name or a list of several.", [_split_at(separator)], AS_NAMES, remedy)


def _doubt_rare_separators(column: Column, cells: list[str]) -> None:
    """Ask about a sign that a third of the cells hold, even if no piece returns in another cell."""
    for mark in lists.RARE_SEPARATORS:
        holding = [cell for cell in cells if mark in cell]
        if holding and 3 * len(holding) >= len(cells):
            _doubt_lists(column, holding[0], mark)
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


def _doubt_prose(column: Column, cells: list[str], pieces: set[str]) -> None:
    """Ask about a piece such as "b and c" if its halves return elsewhere, or every list ends in one."""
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
