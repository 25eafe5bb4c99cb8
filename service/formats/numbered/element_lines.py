"""The layouts with a line of sets for each element: PACE hitting set, and Steiner triples."""

import re

import numpy as np
from numpy.typing import NDArray

from service.errors import Unreadable
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.text import with_plain_spaces
from service.model.instance import Instance
from service.schemas.options import Options

_START = re.compile(rb"\s*(?:c(?:[ \t][^\n]*)?\n\s*)*+p[ \t]+hs[ \t]+\d+[ \t]+\d", re.IGNORECASE)
COMMENT = re.compile(rb"^[ \t]*c[^\n]*", re.MULTILINE | re.IGNORECASE)
_HEADER = re.compile(rb"(\s*)p[ \t]+hs(?=[ \t]+\d+[ \t]+\d+[ \t]*(?:\n|\Z))", re.IGNORECASE)


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    """Read `p hs sets elements`, then the lines. Those that start with `c` are comments."""
    text = with_plain_spaces(source.text(options))
    if b"c" in text or b"C" in text:
        text = COMMENT.sub(b"", text)
    header = _HEADER.match(text)
    if not header:
        line = 1 + text.count(b"\n", 0, len(text) - len(text.lstrip()))
        raise Unreadable(f"At line {line}, an hgr file must begin with `p hs SETS ELEMENTS`.")
    tokens = Tokens(header[1] + text[header.end() :], source.settings)
    sets, elements = tokens.header("sets", "elements")
    starts_a_line = np.diff(tokens.lines(1, len(tokens))) > 0
    return _instance(tokens, sets, elements, np.cumsum(starts_a_line, dtype=np.int32) - 1)


def read_steiner(tokens: Tokens) -> Instance:
    """Read `sets elements`, then three sets for each element. A line may hold several triples, but no part of one."""
    sets, elements = tokens.header("sets", "elements")
    lines = tokens.lines(2, 2 + 3 * elements)
    whole = len(lines) - len(lines) % 3
    split = np.flatnonzero(lines[0:whole:3] != lines[2:whole:3])
    if len(split):
        raise tokens.fault(2 + 3 * int(split[0]), "an element has other than three sets")
    if whole < len(lines) < 3 * elements:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends within element {whole // 3 + 1} of {elements}")
    tokens.check_end(2 + 3 * elements, f"the last element, number {elements}")
    return _instance(tokens, sets, elements, np.arange(len(lines), dtype=np.int32) // 3)


def _instance(tokens: Tokens, sets: int, elements: int, owners: NDArray[np.int32]) -> Instance:
    """Build the instance. `owners` gives the element of each number after the header."""
    found = int(owners[-1]) + 1 if len(owners) else 0
    if found < elements:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {found} of {elements} elements")
    tokens.check_end(2 + int(np.searchsorted(owners, elements)), f"the last element, number {elements}")
    is_member = np.ones(len(tokens), np.bool_)
    is_member[:2] = False
    entry_sets = tokens.positions(is_member, "set", sets)
    return Instance.from_entries(entry_sets, owners, np.ones(sets), range(1, sets + 1), range(1, elements + 1))
