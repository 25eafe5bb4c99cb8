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
_COMMENT = re.compile(rb"^[ \t]*c[^\n]*", re.MULTILINE | re.IGNORECASE)
_HEADER = re.compile(rb"(\s*)p[ \t]+hs(?=[ \t]+\d+[ \t]+\d+[ \t]*(?:\n|\Z))", re.IGNORECASE)


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    """`p hs sets elements`, then the lines. Those that start with `c` are comments."""
    text, settings = with_plain_spaces(source.text(options)), source.settings
    if b"c" in text or b"C" in text:
        text = _COMMENT.sub(b"", text)
    if not (header := _HEADER.match(text)):
        line = 1 + text.count(b"\n", 0, len(text) - len(text.lstrip()))
        raise Unreadable(f"At line {line}, an hgr file must begin with `p hs SETS ELEMENTS`.")
    tokens = Tokens(header[1] + text[header.end() :], settings)
    sets, elements = tokens.header("sets", "elements")
    return _instance(tokens, sets, elements, np.cumsum(np.diff(tokens.lines(1, len(tokens))) > 0, dtype=np.int32) - 1)


def read_steiner(tokens: Tokens) -> Instance:
    """`sets elements`, then three sets for each element. A line may hold several triples, but no part of one."""
    sets, elements = tokens.header("sets", "elements")
    lines = tokens.lines(2, 2 + 3 * elements)
    whole = len(lines) - len(lines) % 3
    if len(split := np.flatnonzero(lines[0:whole:3] != lines[2:whole:3])):
        raise tokens.fault(2 + 3 * int(split[0]), "an element has other than three sets")
    if whole < len(lines) < 3 * elements:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends within element {whole // 3 + 1} of {elements}")
    tokens.check_end(2 + 3 * elements, f"the last element, number {elements}")
    return _instance(tokens, sets, elements, np.arange(len(lines), dtype=np.int32) // 3)


def _instance(tokens: Tokens, sets: int, elements: int, owners: NDArray[np.int32]) -> Instance:
    """`owners` gives the element of each number after the header."""
    found = int(owners[-1]) + 1 if len(owners) else 0
    if found < elements:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {found} of {elements} elements")
    tokens.check_end(2 + int(np.searchsorted(owners, elements)), f"the last element, number {elements}")
    members = np.ones(len(tokens), np.bool_)
    members[:2] = False
    holders = tokens.positions(members, "set", sets)
    return Instance.from_entries(holders, owners, np.ones(sets), range(1, sets + 1), range(1, elements + 1))
