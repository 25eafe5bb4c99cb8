"""Cells that list several elements: what separates them, and their pieces."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from service.errors import Invalid, choice, quote
from service.formats.names import PADDING
from service.formats.tables import words
from service.formats.tables.grid import LIST_MARK

PUNCTUATION = ",;|、，；"
CLEAR_SEPARATORS = (*PUNCTUATION, "\n")
RARE_SEPARATORS = (" / ", "/", " + ", "+", " & ", "&", " and ", " - ", "•", "·", ":")
SEPARATOR_NAMES = {"space": " ", "comma": ",", "semicolon": ";", "tab": "\t"}
# Styles that take more than a separator. Each is a value of the option `separator` too.
LITERAL = "[]"
ANY_PUNCTUATION = "punctuation"
RANGES = "ranges"
HEX_RANGES = "hex-ranges"
PROSE = "prose"
STYLES = (LITERAL, ANY_PUNCTUATION, RANGES, HEX_RANGES, PROSE)
LONGEST_RANGE = 100_000  # A longer one is likelier a slip, and one short cell could fill the memory.

_WRAPPED = re.compile(
    r"(?:<\w+>\s*|(?:frozenset|set|array|list|c|Index|dict_keys)(?=\())?[\[({](?P<inner>.*)[\])}](?:\s*(?:Length|Categories).*)?",
    re.DOTALL,
)
_EMPTY = re.compile(r"(character|integer|numeric)\(0\)|NULL")
_ITEM = re.compile(
    r"""(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")(?=\s*(?:[,)\]]|$)|\s)\)?|np\.\w+\(([^)]*)\)|([^,\s][^,]*)"""
)
_OUTSIDE_BRACKETS = re.compile(r"(?:\([^()]*\)|[^,\n])+")
_TO = r"\s*(?:[-–:]|\.\.)\s*"
_HEX = r"(?:0x|u\+)?([\da-f]{1,8})"
_RUNS = {  # A number, or a range of them.
    RANGES: re.compile(rf"\b(\d{{1,9}})(?:{_TO}(\d{{1,9}}))?\b"),
    HEX_RANGES: re.compile(rf"\b{_HEX}(?:{_TO}{_HEX})?\b", re.IGNORECASE),
}
_NOTATIONS = {RANGES: (10, "d"), HEX_RANGES: (16, "x")}  # The base, and how to format a number.
_ANY_PUNCTUATION = re.compile(f"[{PUNCTUATION}\n]")
AND = re.compile(r"(?:^| )(?:and|&) ")
_QUOTED = re.compile(r"""'.*'|".*"|["'][^"']*""")
_BULLET = re.compile(r"(?m)^[ \t]*(?:[-•*·]|\d+[.)])[ \t]+")


class Spelling(NamedTuple):
    """How a column's cells would be split, and how much speaks for it."""

    separator: str | None
    shared: bool = False  # Some piece stands in several cells.
    plain: bool = False  # Such a piece stands alone or at different places, as a word of a name would not.


def spelling_of(cells: list[str]) -> Spelling:
    """Find how a column's different texts would be split."""
    if all(map(words.is_timestamp, cells)):
        return Spelling(None)
    joined = "\0".join(cells)
    if LIST_MARK in joined:
        return Spelling(LIST_MARK, True, True)
    if _are_literals(cells):
        return Spelling(LITERAL, True, True)
    for mark in CLEAR_SEPARATORS:
        if mark in joined:
            return _try(cells, mark)
    return _best_of_rare([_try(cells, mark) for mark in (*RARE_SEPARATORS, " ") if mark in joined])


def _are_literals(cells: list[str]) -> bool:
    """Whether the cells are lists as a program writes them.

    All stand in brackets, or R has written them, which puts no c() around a single name.
    """
    wrapped = sum(bool(_WRAPPED.fullmatch(cell)) for cell in cells)
    missing = sum(cell.casefold() in words.MISSING for cell in cells)
    return wrapped > 0 and (wrapped + missing == len(cells) or any("c(" in cell for cell in cells))


def _best_of_rare(tried: list[Spelling]) -> Spelling:
    fitting = [each for each in tried if each.shared or each.separator == " "]
    if any(each.separator in (" / ", " + ", " & ") for each in fitting):  # At spaces, the sign would become an element.
        fitting = [each for each in fitting if each.separator != " "]
    return max(fitting, key=lambda each: (each.plain, each.shared), default=Spelling(None))


def _try(cells: list[str], separator: str) -> Spelling:
    places = defaultdict[str, set[int]](set)
    counts = Counter[str]()
    for pieces in (split(cell, separator) for cell in cells):
        counts.update(set(pieces))
        for place, piece in enumerate(pieces):
            places[piece].add(place if len(pieces) > 1 else -1)
    shared = [piece for piece, count in counts.items() if count > 1]
    all_codes = separator == " " and all(any(map(str.isdigit, piece)) for piece in counts)
    moving = sum(len(places[piece]) > 1 for piece in shared)
    return Spelling(separator, bool(shared), bool(shared) and (all_codes or 2 * moving >= len(shared)))


def separator_of(cells: list[str]) -> str:
    """Find the separator of cells that are known to be lists."""
    separator = spelling_of(cells).separator or ","
    if separator not in PUNCTUATION:
        return separator
    if len(punctuation_in(cells)) > 1:
        return ANY_PUNCTUATION
    for sign in "#|;":
        if _always_follows(sign, separator, cells):
            return separator + sign
    if separator == ",":
        return _style_of_commas(cells)
    return separator


def _always_follows(sign: str, separator: str, cells: list[str]) -> bool:
    """Whether a sign is the separator's second letter, as in SharePoint's ";#". Then it opens no cell."""
    following = {letter for cell in cells for letter in re.findall(rf"{re.escape(separator)}(.)", cell)}
    return following == {sign} and not any(cell.startswith(sign) for cell in cells)


def _style_of_commas(cells: list[str]) -> str:
    pieces = {piece for cell in cells for piece in split(cell, ",")}
    if any(_QUOTED.fullmatch(piece) for piece in pieces):
        return LITERAL
    has_commas_in_brackets = any(piece.count("(") != piece.count(")") for piece in pieces)
    has_last_and = any(len(parts) == 2 and set(parts) <= pieces | {""} for parts in map(AND.split, pieces))
    if has_commas_in_brackets or has_last_and:
        return PROSE
    return ","


def list_among_names(names: list[str]) -> tuple[str, str] | None:
    """Find a name that may be a list, with its separator: a piece is a name too, or few names hold a ; or a |."""
    known = set(names)
    for mark in punctuation_in(["".join(names)]):
        holding = [name for name in names if mark in name]
        is_rare = mark in ";|" and 2 * len(holding) < len(names)
        for name in holding:
            if is_rare or not known.isdisjoint(split(name, mark)):
                return name, mark
    return None


def range_style(cells: list[str]) -> tuple[str, str] | None:
    """Find a style in which the cells hold only numbers and rising ranges, with a range as an example."""
    text = _ANY_PUNCTUATION.sub(" ", " ".join(cells))
    for style, run in _RUNS.items():
        ranges = [match for match in run.finditer(text) if match[2]]
        if not ranges or run.sub("", text).strip():
            continue
        # Letters alone, as in a-b, are names.
        if all(int(each[1], 16) <= int(each[2], 16) for each in ranges) and any(each[1].isdecimal() for each in ranges):
            return style, ranges[0][0]
    return None


def punctuation_in(cells: list[str]) -> list[str]:
    return [mark for mark in PUNCTUATION if any(mark in cell for cell in cells)]


def split(cell: str, separator: str) -> list[str]:
    """Split a cell into names, by a separator or a style."""
    pieces: Iterable[str]
    if separator == LITERAL:
        pieces = _literal_items(cell)
    elif separator == PROSE:
        pieces = (part for piece in _OUTSIDE_BRACKETS.findall(cell) for part in re.split(r"\s(?:and|&)\s", piece))
    elif separator == ANY_PUNCTUATION:
        pieces = _ANY_PUNCTUATION.split(cell)
    elif separator in _RUNS:
        pieces = (number for piece in _ANY_PUNCTUATION.split(cell) for number in _expanded(piece, separator))
    else:
        pieces = without_bullets(cell).replace("\n", separator).split(separator)
    return [name for piece in pieces if (name := piece.strip(PADDING))]


def without_bullets(cell: str) -> str:
    if _BULLET.match(cell):
        return _BULLET.sub("", cell)
    return cell


def _literal_items(cell: str) -> list[str]:
    """Split a list as Python, NumPy, pandas, JSON and R write it."""
    if _EMPTY.fullmatch(cell):
        return []
    if _RUNS[RANGES].fullmatch(cell) and ":" in cell:
        return _expanded(cell, RANGES)
    wrapped = _WRAPPED.fullmatch(cell)
    if not wrapped and not re.search("[\"',]", cell):
        return [cell]
    if wrapped:
        inner = wrapped["inner"]
    else:
        inner = cell
    if wrapped and cell[0].isalpha():  # As in array([1, 2], dtype=int).
        again = _WRAPPED.fullmatch(re.sub(r",\s*dtype=.*", "", inner, flags=re.DOTALL))
        if again:
            inner = again["inner"]
    if re.search(r"(^|[\s,])\.\.\.([\s,]|$)", inner):
        raise Invalid(f'The list {quote(cell)} was shortened with "..." when it was written. Save it with tolist().')
    if re.fullmatch(r"[-\d.\s]+", inner):
        return inner.split()
    if re.match(r"""\s*(?:'[^']*'|"[^"]*"|\d+)\s*:\s""", inner) and cell[0] == "{":
        raise Invalid(
            f"The cell {quote(cell)} holds a mapping.", advice="Give amounts as pairs with `amount_column`, or as JSON."
        )
    return [
        re.sub(r"\\u([0-9a-fA-F]{4})|\\(['\"\\/])", _unescaped, single + double) + typed + bare
        for single, double, typed, bare in _ITEM.findall(inner)
    ]


def _unescaped(match: re.Match[str]) -> str:
    if match[2]:
        return match[2]
    letter = chr(int(match[1], 16))
    if unicodedata.category(letter) == "Cs":  # Half of a surrogate pair cannot be encoded.
        return match[0]
    return letter


def _expanded(piece: str, style: str) -> list[str]:
    """List the numbers of a piece such as "1-3 7". Any other piece is a name."""
    if _RUNS[style].sub("", piece).strip():
        if style == RANGES and range_style([piece]):
            as_hex = choice("The numbers are hexadecimal.", separator=HEX_RANGES)
            raise Invalid(f"{quote(piece)} is no range of decimal numbers.", [as_hex])
        return [piece]
    base, spec = _NOTATIONS[style]
    numbers = []
    for first, last in _RUNS[style].findall(piece):
        low, high = sorted(int(end, base) for end in (first, last or first))
        if high - low > LONGEST_RANGE:
            raise Invalid(f"The range {quote(piece)} holds more than {LONGEST_RANGE:,} numbers.")
        numbers += [format(number, spec) for number in range(low, high + 1)]
    return numbers
