"""Matrix Market. Rows are sets, and both rows and columns count from 1."""

import re

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, Unreadable
from service.formats.cells import CELL_OPTIONS, check_shape, from_cells, from_dense
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.text import with_plain_spaces
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS = CELL_OPTIONS
SIZES = 3  # The numbers before the first entry of a sparse matrix: rows, columns and entries.

_BANNER = re.compile(rb"\s*%%MatrixMarket[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)", re.IGNORECASE)
_COMMENT = re.compile(rb"^[ \t]*%[^\n]*", re.MULTILINE)
_READABLE = re.compile(
    r"matrix (coordinate (pattern|integer|real|double)|array (integer|real|double)) (general|symmetric)"
)


def recognises(source: Source, options: Options) -> bool:
    return bool(_BANNER.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    text = with_plain_spaces(source.text(options))
    _, layout, field, symmetry = _banner(text)
    is_symmetric = symmetry == "symmetric"
    tokens = Tokens(_COMMENT.sub(b"", text), source.settings)
    shape = tokens.header("sets", "elements")
    if is_symmetric and shape[0] != shape[1]:
        raise tokens.fault(0, "a symmetric matrix must be square")
    if layout == "array":
        return from_dense(_dense(tokens, shape, is_symmetric), 1, source, options)

    if len(tokens) < SIZES or not 0 <= tokens.values[2] < np.inf:
        raise tokens.fault(2, "the sizes must be three numbers: rows, columns and entries")
    entries = int(tokens.values[2])
    check_shape(shape, entries, source)
    if field == "pattern":
        width = 2
    else:
        width = 3
    _check_length(tokens, SIZES + width * entries)
    rows = _positions(tokens, slice(SIZES, None, width), "row", shape[0])
    columns = _positions(tokens, slice(SIZES + 1, None, width), "column", shape[1])
    values = np.ones(entries)
    if field != "pattern":
        values = tokens.values[SIZES + 2 :: width].astype(np.float64)
    if is_symmetric:
        is_mirrored = rows != columns
        mirrored_rows = columns[is_mirrored]
        columns = np.append(columns, rows[is_mirrored])
        rows = np.append(rows, mirrored_rows)
        values = np.append(values, values[is_mirrored])
    return from_cells(rows, columns, values, shape, 1, source, options)


def _banner(text: bytes) -> list[str]:
    """Return the four words that say what the file holds."""
    banner = _BANNER.match(text)
    if not banner:
        raise Unreadable("At line 1, a Matrix Market file must begin with `%%MatrixMarket matrix`.")
    words = [word.decode(errors="replace").lower().removeprefix("unsigned-") for word in banner.groups()]
    kind = " ".join(words)
    if not _READABLE.fullmatch(kind):
        raise Invalid(f"At line 1, the file holds a {kind[:80]}. Only real matrices, general or symmetric, are read.")
    return words


def _dense(tokens: Tokens, shape: tuple[int, int], is_symmetric: bool) -> np.ndarray:
    """Return a matrix that is listed column by column. A symmetric one lists only its lower half."""
    height, width = shape
    values = tokens.values[2:]
    if not is_symmetric:
        _check_length(tokens, 2 + height * width)
        return values.reshape(shape, order="F")
    _check_length(tokens, 2 + height * (height + 1) // 2)
    matrix = np.zeros(shape)
    upper_half = np.triu_indices(height)
    matrix[upper_half] = values
    matrix.T[upper_half] = values
    return matrix


def _positions(tokens: Tokens, numbers: slice, what: str, count: int) -> NDArray[np.int32]:
    is_wanted = np.zeros(len(tokens), np.bool_)
    is_wanted[numbers] = True
    return tokens.positions(is_wanted, what, count)


def _check_length(tokens: Tokens, expected: int) -> None:
    if len(tokens) < expected:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {len(tokens):,} of {expected:,} numbers")
    tokens.check_end(expected, "the last entry")
