"""Tell a cell that lists elements from one that names a single element, and split the first kind."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from service.errors import Invalid, choice, quote
from service.formats.names import PADDING
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.grid import LIST_MARK
from service.schemas.problem import Choice
from service.schemas.reading import Reading

PUNCTUATION = ",;|、，；"
RARE_SEPARATORS = (" / ", "/", " + ", "+", " & ", "&", " and ", " - ", "•", "·", ":")
SEPARATOR_NAMES = {"space": " ", "comma": ",", "semicolon": ";", "tab": "\t"}
# Styles that take more than a separator. Each is a value of the option `separator` too.
LITERAL, ANY_PUNCTUATION, RANGES, PROSE = "[]", "punctuation", "ranges", "prose"
LONGEST_RANGE = 100_000

_WRAPPED = re.compile(
    r"(?:<\w+>\s*|(?:frozenset|set|array|list|c|Index|dict_keys)(?=\())?[\[({](?P<inner>.*)[\])}](?:\s*(?:Length|Categories).*)?",
    re.DOTALL,
)
_EMPTY = re.compile(r"(character|integer|numeric)\(0\)|NULL")
_ITEM = re.compile(
    r"""(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")(?=\s*(?:[,)\]]|$)|\s)\)?|np\.\w+\(([^)]*)\)|([^,\s][^,]*)"""
)
_OUTSIDE_BRACKETS = re.compile(r"(?:\([^()]*\)|[^,\n])+")
_RANGE = re.compile(r"(\d{1,9})\s*[-–:]\s*(\d{1,9})")
_BULLET = re.compile(r"(?m)^[ \t]*(?:[-•*·]|\d+[.)])[ \t]+")


class Spelling(NamedTuple):
    """How a column's cells would be split, and how much speaks for it."""

    separator: str | None
    shared: bool = False  # Some piece stands in several cells.
    plain: bool = False  # Such a piece stands alone or at different places, as a word of a name would not.


def spelling_of(cells: list[str]) -> Spelling:
    """From the different texts of a column."""
    joined = "\0".join(cells)
    if LIST_MARK in joined:
        return Spelling(LIST_MARK, True, True)
    wrapped = sum(bool(_WRAPPED.fullmatch(cell)) for cell in cells)
    if wrapped and (wrapped + sum(cell.casefold() in words.MISSING for cell in cells) == len(cells) or "c(" in joined):
        return Spelling(LITERAL, True, True)
    usual = next((mark for mark in (*PUNCTUATION, "\n") if mark in joined), None)
    tried = [_try(cells, mark) for mark in ([usual] if usual else [*RARE_SEPARATORS, " "]) if mark in joined]
    fitting = [each for each in tried if each.shared or each.separator in (usual, " ")]
    if any(each.separator in (" / ", " + ", " & ") for each in fitting):  # At spaces, the sign would become an element.
        fitting = [each for each in fitting if each.separator != " "]
    return max(fitting, key=lambda each: (each.plain, each.shared), default=Spelling(None))


def _try(cells: list[str], separator: str) -> Spelling:
    places, counts = defaultdict[str, set[int]](set), Counter[str]()
    for pieces in (split(cell, separator) for cell in cells):
        counts.update(set(pieces))
        for place, piece in enumerate(pieces):
            places[piece].add(place if len(pieces) > 1 else -1)
    shared = [piece for piece, count in counts.items() if count > 1]
    all_codes = separator == " " and all(any(map(str.isdigit, piece)) for piece in counts)
    moving = sum(len(places[piece]) > 1 for piece in shared)
    return Spelling(separator, bool(shared), bool(shared) and (all_codes or 2 * moving >= len(shared)))


def find_separator(
    cells: list[str],
    spelling: Spelling,
    header: str,
    label: str,
    keys_repeat: bool,
    options: Reading,
    findings: Findings,
) -> str | None:
    """What stands between the elements in a cell; None when each cell is one element."""
    separator = spelling.separator
    if separator == LIST_MARK:
        return separator
    if options.layout == "pairs":
        return None
    if options.separator:
        return SEPARATOR_NAMES.get(options.separator, options.separator)
    if separator is None and cells and not keys_repeat and all(map(_RANGE.fullmatch, cells)):
        _doubt_ranges(cells[0], label, choice("It is a name.", layout="pairs"), findings)
    if separator in (None, " ") and not spelling.plain and not keys_repeat and words.is_plural(header):
        _doubt_rare_separator(cells, label, findings)
    if separator is None or (
        separator == LITERAL and keys_repeat and not options.layout and not words.is_plural(header)
    ):
        return "," if options.layout else None
    if (
        separator != LITERAL
        and not options.layout
        and not _are_lists(cells, spelling, header, label, keys_repeat, findings)
    ):
        return None
    present = [mark for mark in PUNCTUATION if any(mark in cell for cell in cells)]
    if len(present) > 1 and separator != LITERAL:
        raise Invalid(
            f"The lists in {label} hold both {quote(present[0])} and {quote(present[1])}. "
            "Say which separates elements with `separator`.",
            [choice("Each of them separates elements.", separator=ANY_PUNCTUATION), *map(_split_at, present)],
        )
    return _refined(cells, separator, label, findings)


def _are_lists(
    cells: list[str], spelling: Spelling, header: str, label: str, keys_repeat: bool, findings: Findings
) -> bool:
    """Lists have one row for each set, a plural header, and pieces that return in other cells."""
    separator, shared, plain = spelling
    assert separator
    plural, is_usual = words.is_plural(header), separator in PUNCTUATION + "\n"
    said_singular = words.role(header) is not None and not plural
    example = next(cell for cell in cells if separator in cell)
    detail = f"In {label}, {quote(example)} may be one element or a list of several."
    as_names, as_lists = choice(f"{quote(example)} is one element.", layout="pairs"), _split_at(separator)
    if is_usual and not keys_repeat and not said_singular:
        return True
    if not is_usual and not keys_repeat and plain and (plural or not said_singular):
        if separator == " " and not plural and not any(map(str.isdigit, example)):
            findings.doubt(detail, [as_names], as_lists)
        return True
    if separator == " " and plural and shared and not keys_repeat and len({len(cell.split()) for cell in cells}) > 1:
        findings.doubt(detail, [as_names], as_lists)
        return True
    if is_usual and not (keys_repeat and (said_singular or not (shared or plural))):
        raise Invalid(f"{detail} Say which with layout=pairs or layout=lists.", [as_lists, as_names])
    if plain or (not keys_repeat and (shared or plural)):
        findings.doubt(detail, [as_lists], as_names)
    return False


def _refined(cells: list[str], separator: str, label: str, findings: Findings) -> str:
    """Commas may come with quotation marks, brackets, ranges or a last "and"."""
    if separator != ",":
        return separator
    pieces = {piece for cell in cells for piece in split(cell, ",")}
    if any(re.fullmatch(r"""'.*'|".*"|["'][^"']*""", piece) for piece in pieces):
        return LITERAL
    joined = [re.split(r"(?:^| )(?:and|&) ", piece) for piece in pieces]
    plain = choice("Only commas separate elements.", separator=",")
    if any(piece.count("(") != piece.count(")") for piece in pieces) or any(
        len(parts) == 2 and set(parts) <= pieces | {""} for parts in joined
    ):
        return PROSE
    last = [cell.rpartition(",")[2].strip() for cell in cells if "," in cell]
    doubtful = [" and ".join(parts) for parts in joined if len(parts) == 2 and not pieces.isdisjoint(parts)]
    if example := next(iter(doubtful or (last if all(" and " in piece for piece in last) else [])), None):
        findings.doubt(
            f"In {label}, {quote(example)} may be one element or two.",
            [choice('"and" separates elements too.', separator=PROSE)],
            plain,
        )
    spans = sorted(piece for piece in pieces if not piece.isdecimal())
    if spans and len(spans) < len(pieces) and all(map(_RANGE.fullmatch, spans)):
        _doubt_ranges(spans[0], label, plain, findings)
    return separator


def _doubt_rare_separator(cells: list[str], label: str, findings: Findings) -> None:
    """Even if no piece returns in another cell."""
    for mark in RARE_SEPARATORS:
        if len(holding := [cell for cell in cells if mark in cell]) * 3 >= len(cells) > 0:
            detail = f"In {label}, {quote(holding[0])} may be one element or a list of several."
            findings.doubt(detail, [_split_at(mark)], choice(f"{quote(holding[0])} is one element.", layout="pairs"))
            return


def _doubt_ranges(example: str, label: str, taken: Choice, findings: Findings) -> None:
    ranges = choice(f"{quote(example)} stands for every number from the first to the last.", separator=RANGES)
    findings.doubt(f"In {label}, {quote(example)} may be a name or a range.", [ranges], taken)


def _split_at(separator: str) -> Choice:
    name = "space" if separator == " " else separator
    return choice(
        f"A cell lists several, with {'spaces' if name == 'space' else quote(name)} between them.",
        layout="lists",
        separator=name,
    )


def split(cell: str, separator: str) -> list[str]:
    pieces: Iterable[str]
    if separator == LITERAL:
        pieces = _literal_items(cell)
    elif separator == PROSE:
        pieces = (part for piece in _OUTSIDE_BRACKETS.findall(cell) for part in re.split(r"\s(?:and|&)\s", piece))
    elif separator in (ANY_PUNCTUATION, RANGES):
        pieces = re.split(f"[{PUNCTUATION}\n]", cell)
        pieces = (number for piece in pieces for number in _expanded(piece.strip())) if separator == RANGES else pieces
    else:
        pieces = without_bullets(cell).replace("\n", separator).split(separator)
    return [name for piece in pieces if (name := piece.strip(PADDING))]


def without_bullets(cell: str) -> str:
    return _BULLET.sub("", cell) if _BULLET.match(cell) else cell


def _literal_items(cell: str) -> list[str]:
    """As Python, NumPy, pandas, JSON and R write a list."""
    if _EMPTY.fullmatch(cell):
        return []
    if _RANGE.fullmatch(cell) and ":" in cell:
        return _expanded(cell)
    if not (wrapped := _WRAPPED.fullmatch(cell)) and not re.search("[\"',]", cell):
        return [cell]
    inner = wrapped["inner"] if wrapped else cell
    if (
        wrapped
        and cell[0].isalpha()
        and (again := _WRAPPED.fullmatch(re.sub(r",\s*dtype=.*", "", inner, flags=re.DOTALL)))
    ):
        inner = again["inner"]
    if re.search(r"(^|[\s,])\.\.\.([\s,]|$)", inner):
        raise Invalid(f'The list {quote(cell)} was shortened with "..." when it was written. Save it with tolist().')
    if re.fullmatch(r"[-\d.\s]+", inner):
        return inner.split()
    if re.match(r"""\s*(?:'[^']*'|"[^"]*"|\d+)\s*:\s""", inner) and cell[0] == "{":
        raise Invalid(
            f"The cell {quote(cell)} holds a mapping. Give amounts as pairs with `amount_column`, or as JSON."
        )
    return [
        re.sub(r"\\u([0-9a-fA-F]{4})|\\(['\"\\/])", _unescaped, single + double) + typed + bare
        for single, double, typed, bare in _ITEM.findall(inner)
    ]


def _unescaped(match: re.Match[str]) -> str:
    return match[2] or (match[0] if 0xD800 <= int(match[1], 16) < 0xE000 else chr(int(match[1], 16)))


def _expanded(piece: str) -> list[str]:
    if not (ends := _RANGE.fullmatch(piece)):
        return [piece]
    low, high = sorted(map(int, ends.groups()))
    if high - low > LONGEST_RANGE:
        raise Invalid(f"The range {quote(piece)} holds more than {LONGEST_RANGE:,} numbers.")
    return list(map(str, range(low, high + 1)))
