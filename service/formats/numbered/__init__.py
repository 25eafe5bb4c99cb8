"""Tell the three layouts that hold only numbers apart, by reading the file as each."""

import copy
import re
from contextlib import suppress
from dataclasses import replace

from service.errors import Invalid, SetCoverError, TooLarge, Unreadable, choice
from service.formats.numbered.counted_lists import read_orlib, read_rail
from service.formats.numbered.element_lines import read_steiner
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.tables.grid.delimited import are_rows_of_digits
from service.formats.tables.mapping import says_table
from service.formats.text import with_plain_spaces
from service.model.instance import Instance
from service.model.stored_form import to_bytes
from service.schemas.options import Options
from service.schemas.problem import Choice

READERS = {"orlib": read_orlib, "rail": read_rail, "steiner": read_steiner}
TITLE_BYTES = 1000  # Enough for a table's title and the header under it.

_NUMBERS = re.compile(rb"\s*\d+\s+\d+(\s|\Z)|\s*\d+\s*\Z")
_WORDS_IN_CELLS = re.compile(rb"[a-zA-Z]{2}.*[,;\t]|[,;\t].*[a-zA-Z]{2}")  # Under a title such as "2026 05".


def recognises(source: Source, options: Options) -> bool:
    head = source.head(options)
    if not _NUMBERS.match(head) or _WORDS_IN_CELLS.search(head[:TITLE_BYTES]):
        return False
    return not says_table(options) and not are_rows_of_digits(source.text(options))


def read(source: Source, options: Options) -> Instance:
    tokens = Tokens(with_plain_spaces(source.text(options)), source.settings)
    try:
        if options.format:
            return READERS[options.format](tokens)
        return _detect(tokens)
    except Unreadable as error:
        raise Unreadable(f"{error}{_near_misses(tokens)}", _other_formats(options)) from None


def _other_formats(options: Options) -> list[Choice]:
    if options.format:
        return [_as_format(name) for name in READERS if name != options.format]
    return [
        choice("It is a table of numbers without a header.", format="csv", delimiter="space", header=False),
        choice("It is a graph's list of edges.", format="graph"),
    ]


def _as_format(name: str) -> Choice:
    return choice(f"It is in the format {name}.", format=name)


def _near_misses(tokens: Tokens) -> str:
    """Say what the numbers would fit if the first two were swapped, or if they counted from 0."""
    swap = "with the numbers of sets and elements swapped in the header"
    from_zero = "counted from 0"
    for swapped, first, change in ((True, 1, swap), (False, 0, from_zero), (True, 0, f"{swap} and {from_zero}")):
        other = copy.copy(tokens)
        other.first = first
        other.swapped = swapped
        for name, read_as in READERS.items():
            with suppress(SetCoverError):
                if read_as(other).covered().all():
                    return f" The numbers would fit {name} {change}; it counts from 1."
    return ""


def _detect(tokens: Tokens) -> Instance:
    readings: dict[str, Instance] = {}
    faults: dict[str, SetCoverError] = {}
    for name, read_as in READERS.items():
        try:
            readings[name] = read_as(tokens)
        except SetCoverError as fault:
            faults[name] = fault.with_traceback(None)
    if not readings:
        raise _most_telling(faults)
    (name, instance), *others = readings.items()
    if any(to_bytes(other) != to_bytes(instance) for _, other in others):
        raise Invalid(
            f"The file can be read as {' or as '.join(readings)}, with different meanings.",
            [_as_format(name) for name in readings],
            advice="Say which with `format`.",
        )
    return replace(instance, format=name, notes=[f"The format was detected as {name}."])


def _most_telling(faults: dict[str, SetCoverError]) -> SetCoverError:
    for kind in (Invalid, TooLarge):  # These say more than "not this layout".
        for error in faults.values():
            if isinstance(error, kind):
                return error
    causes = " ".join(f"As {name}: {error.cause}" for name, error in faults.items())
    return Unreadable(
        f"The numbers fit no format. {causes}",
        advice="For a table of numbers, pass format=csv.",
        mend_with=["format"],
    )
