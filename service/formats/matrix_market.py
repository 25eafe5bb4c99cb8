"""Matrix Market. Rows are sets, and both count from 1."""

import re

import numpy as np

from service.errors import Invalid, Unreadable
from service.formats.cells import CELL_OPTIONS, check_shape, from_cells, from_dense
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.text import with_plain_spaces
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS = CELL_OPTIONS

_BANNER = re.compile(rb"\s*%%MatrixMarket[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)", re.IGNORECASE)
_COMMENT = re.compile(rb"^[ \t]*%[^\n]*", re.MULTILINE)
_READABLE = re.compile(
    r"matrix (coordinate (pattern|integer|real|double)|array (integer|real|double)) (general|symmetric)"
)


def recognises(source: Source, options: Options) -> bool:
    return bool(_BANNER.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    text = with_plain_spaces(source.text(options))
    if not (banner := _BANNER.match(text)):
        raise Unreadable("At line 1, a Matrix Market file must begin with `%%MatrixMarket matrix`.")
    words = [word.decode(errors="replace").lower().removeprefix("unsigned-") for word in banner.groups()]
    if not _READABLE.fullmatch(" ".join(words)):
        raise Invalid(
            f"At line 1, the file holds a {' '.join(words)[:80]}. Only real matrices, general or symmetric, are read."
        )
    tokens = Tokens(_COMMENT.sub(b"", text), source.settings)
    shape, mirrored = tokens.header("sets", "elements"), words[3] == "symmetric"
    if mirrored and shape[0] != shape[1]:
        raise tokens.fault(0, "a symmetric matrix must be square")
    if words[1] == "array":
        _check_length(tokens, 2 + (shape[0] * (shape[0] + 1) // 2 if mirrored else shape[0] * shape[1]))
        if not mirrored:
            return from_dense(tokens.values[2:].reshape(shape, order="F"), 1, source, options)
        matrix, upper = np.zeros(shape), np.triu_indices(shape[0])
        matrix[upper] = matrix.T[upper] = tokens.values[2:]
        return from_dense(matrix, 1, source, options)
    width = 2 if words[2] == "pattern" else 3
    if len(tokens) < 3 or not 0 <= tokens.values[2] < np.inf:
        raise tokens.fault(2, "the sizes must be three numbers: rows, columns and entries")
    check_shape(shape, int(tokens.values[2]), source)
    _check_length(tokens, 3 + width * int(tokens.values[2]))
    places = []
    for axis, what in enumerate(("row", "column")):
        marked = np.zeros(len(tokens), np.bool_)
        marked[3 + axis :: width] = True
        places.append(tokens.positions(marked, what, shape[axis]))
    (rows, columns), values = places, tokens.values[5::3] if width == 3 else np.ones(len(places[0]))
    if mirrored:
        off = rows != columns
        rows, columns, values = (
            np.append(rows, columns[off]),
            np.append(columns, rows[off]),
            np.append(values, values[off]),
        )
    return from_cells(rows, columns, values.astype(np.float64), shape, 1, source, options)


def _check_length(tokens: Tokens, expected: int) -> None:
    if len(tokens) < expected:
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {len(tokens):,} of {expected:,} numbers")
    tokens.check_end(expected, "the last entry")
