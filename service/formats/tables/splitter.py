"""Split delimited text with array operations, making a Python string only of each different cell.

That is several times as fast as the csv module, which stays in charge of text with irregular quotation marks.
"""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from service.formats.checks import check_sizes
from service.formats.tables.grid import Batch
from service.runtime.settings import MIB, Settings

BLOCK = 8 * MIB
LONGEST_COMPARED = 128  # Longer cells seldom repeat.
NEWLINE, QUOTE = b'\n"'

_QUOTED = re.compile(r'[ \t\u00a0]*"([^"]*+(?:""[^"]*+)*+)"[ \t\u00a0]*')
_KEEP_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)

Places = NDArray[np.intp]


class Irregular(Exception):
    """A quotation mark stands elsewhere than around a whole cell."""


def split_text(text: bytes, delimiter: int, settings: Settings) -> Iterator[Batch]:
    first, size = 0, BLOCK
    while first < len(text):
        at_end = first + size >= len(text)
        block = text[first : first + size] + b"\n" * at_end
        letters = np.frombuffer(block, np.uint8)
        is_end = (letters == delimiter) | (letters == NEWLINE)
        if QUOTE in block:
            is_end &= ~np.logical_xor.accumulate(letters == QUOTE)
        if at_end and not is_end[-1]:
            raise Irregular
        if size > BLOCK:
            check_sizes(settings, elements=int(np.count_nonzero(is_end)) // 2, subject="A row has cells for at least")
        ends = np.flatnonzero(is_end)
        last_cells = np.flatnonzero(letters[ends] == NEWLINE)
        if not len(last_cells):  # One row is longer than the block.
            size *= 2
            continue
        ends = ends[: last_cells[-1] + 1]
        starts = np.concatenate([[0], ends[:-1] + 1])
        models, cells = _group_equal_cells(block, starts, ends - starts)
        spans = zip(starts[models].tolist(), ends[models].tolist(), strict=True)
        texts = [block[start:end].decode() for start, end in spans]
        yield Batch([_unquote(cell) if '"' in cell else cell for cell in texts], cells, np.diff(last_cells, prepend=-1))
        first, size = first + int(ends[-1]) + 1, BLOCK


def _unquote(cell: str) -> str:
    if not (quoted := _QUOTED.fullmatch(cell)):
        raise Irregular
    return quoted[1].replace('""', '"')


def _words(block: bytes, starts: Places, lengths: Places) -> Iterator[tuple[Places, NDArray[np.uint64]]]:
    """For each eight bytes in turn: the cells that reach so far, and those bytes of them as a number."""
    words = np.ndarray(len(block), "<u8", block + bytes(8), strides=(1,))
    cells = np.flatnonzero(lengths <= LONGEST_COMPARED)
    for offset in range(0, LONGEST_COMPARED, 8):
        cells = cells[lengths[cells] > offset]
        yield cells, words[starts[cells] + offset] & _KEEP_BYTES[np.minimum(lengths[cells] - offset, 8)]


def _group_equal_cells(block: bytes, starts: Places, lengths: Places) -> tuple[Places, Places]:
    """Returns some model cells, and for every cell which of the models has the same bytes."""
    words = list(_words(block, starts, lengths))
    keys = lengths.astype(np.uint64)
    for cells, word in words:
        mixed = (keys[cells] ^ word) * _MIXER
        keys[cells] = mixed ^ (mixed >> np.uint64(29))
    # With the cell's number in the low bits of its hash, a plain sort groups the cells.
    numbers, bits = np.arange(len(starts)), np.uint64(len(starts).bit_length())
    keys = np.sort((keys * _MIXER) >> bits << bits | numbers.astype(np.uint64))
    order = (keys - (keys >> bits << bits)).astype(np.intp)
    opens_group = np.concatenate([[True], keys[1:] >> bits != keys[:-1] >> bits])
    model = np.empty_like(order)
    model[order] = order[opens_group][np.cumsum(opens_group) - 1]
    # Equal hashes prove nothing: a cell that differs from its model becomes a model itself.
    differs = (lengths != lengths[model]) | (lengths > LONGEST_COMPARED)
    for cells, word in words:
        keys[cells] = word
        differs[cells] |= keys[model[cells]] != word
    model[differs] = numbers[differs]
    is_model = model == numbers
    return np.flatnonzero(is_model), (np.cumsum(is_model) - 1)[model]
