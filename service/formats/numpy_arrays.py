"""NumPy's .npy, and .npz with one array or with a sparse matrix of SciPy. Rows are sets, and both count from 0."""

import io
import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib import format as npy

from service.errors import Invalid, Unreadable, listing
from service.formats.cells import CELL_OPTIONS, check_shape, from_cells, from_dense
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS = CELL_OPTIONS
REAL_KINDS = "biuf"  # NumPy's letters for booleans, integers and floats.
SPARSE_PARTS = {"csr": ("indices", "indptr"), "csc": ("indices", "indptr"), "coo": ("row", "col")}


def recognises(source: Source, _options: Options) -> bool:
    if source.archive:
        return all(name.endswith(".npy") for name in source.archive)
    return source.data.startswith(npy.MAGIC_PREFIX)


def read(source: Source, options: Options) -> Instance:
    files = source.archive or {}
    try:
        if "format.npy" in files:
            parts = {name.removesuffix(".npy"): _array(unpack()) for name, unpack in files.items()}
            instance = _sparse(parts, source, options)
        elif len(files) > 1:
            raise Invalid(f"The npz file holds several arrays, {listing(list(files))}. Save the matrix alone.")
        else:
            instance = _dense(_array(source.data), source, options)
    except (ValueError, KeyError, TypeError, IndexError, OverflowError, SyntaxError, EOFError, RecursionError) as error:
        raise Unreadable(f"The NumPy file is damaged or cut short: {str(error)[:200]}.") from None
    return replace(instance, format="npz" if source.archive else "npy")


def _dense(matrix: Any, source: Source, options: Options) -> Instance:
    if matrix.ndim != 2 or matrix.dtype.kind not in REAL_KINDS:
        raise Invalid(
            f"The array has the shape {matrix.shape} and the type {matrix.dtype}; "
            "a matrix has two axes and holds numbers."
        )
    return from_dense(matrix, 0, source, options)


def _array(data: bytes) -> Any:
    """Return the array as a view of the bytes, so that a header cannot claim memory and nothing is unpickled."""
    stream = io.BytesIO(data)
    if npy.read_magic(stream) == (1, 0):
        read_header = npy.read_array_header_1_0
    else:
        read_header = npy.read_array_header_2_0
    try:
        shape, by_column, kind = read_header(stream)
    except Exception as error:  # It runs Python's tokenizer, which has errors of its own.
        raise ValueError("its header cannot be read") from error
    if kind.hasobject:
        raise Unreadable("The NumPy file holds Python objects, which are never opened. Save an array of numbers.")
    return np.frombuffer(data, kind, math.prod(shape), stream.tell()).reshape(shape, order="F" if by_column else "C")


def _sparse(parts: dict[str, Any], source: Source, options: Options) -> Instance:
    from scipy import sparse

    form = parts["format"].astype(str).item()
    if form not in SPARSE_PARTS:
        raise Invalid("Of SciPy's sparse formats, csr, csc and coo can be read. Save matrix.tocsr().")
    height, width = map(int, parts["shape"])
    check_shape((height, width), parts["data"].size, source)
    if "coords" in parts:
        indexes = parts["coords"]
    else:
        indexes = [parts[name] for name in SPARSE_PARTS[form]]
    if parts["data"].dtype.kind not in REAL_KINDS or any(each.dtype.kind not in "iu" for each in indexes):
        raise ValueError("its parts are not real numbers")
    values = parts["data"].astype(np.float64)
    if form == "coo":
        matrix = sparse.coo_array((values, tuple(indexes)), shape=(height, width))
    else:
        matrix = getattr(sparse, f"{form}_array")((values, *indexes), shape=(height, width))
        matrix.check_format(full_check=True)
    cells = matrix.tocoo()
    return from_cells(cells.row, cells.col, cells.data, (height, width), 0, source, options)
