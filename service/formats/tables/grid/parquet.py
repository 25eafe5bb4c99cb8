"""Parquet: any table layout. A column of lists is read as lists."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Unreadable, quote
from service.formats.checks import check_item_count
from service.formats.names import unify
from service.formats.source import Source
from service.formats.tables.grid import LIST_MARK, Grid, cell_text, check_texts, new_cells
from service.formats.unpack import PARQUET_MAGIC, check_unpacked
from service.schemas.options import Options


def recognises(source: Source, _options: Options) -> bool:
    return source.data.startswith(PARQUET_MAGIC + b"\x15")


def read_grid(source: Source, _options: Options) -> Grid:
    try:
        return source.once("parquet", lambda: _grid(source))
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        raise Unreadable(
            f"The Parquet file is damaged, cut short or of a kind that is not read: {quote(str(error))}."
        ) from None


def _open(source: Source) -> Any:
    """Open the file, once its metadata shows that it is within the limits."""
    from pyarrow.parquet import ParquetFile

    # Extension types stay off: one could name a Python class.
    metadata = ParquetFile(pa.BufferReader(source.data), arrow_extensions_enabled=False).metadata
    groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
    chunks = [group.column(column) for group in groups for column in range(metadata.num_columns)]
    check_item_count(sum(chunk.num_values for chunk in chunks) // 3, "rows of cells", source.settings)
    check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks), source.settings)
    # As dictionaries, texts that repeat take no more memory than in the file.
    # Arrow cannot make one from the delta encodings.
    strings = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    deltas = {chunk.path_in_schema for chunk in chunks if "DELTA" in " ".join(chunk.encodings)}
    return ParquetFile(
        pa.BufferReader(source.data),
        read_dictionary=list(strings - deltas),
        arrow_extensions_enabled=False,
    )


def _grid(source: Source) -> Grid:
    file = _open(source)
    cells = new_cells(file.metadata.num_rows + 1, len(file.schema_arrow), source.settings)
    table = file.read(use_threads=False)
    numbers = set[str]()
    order = _index_first(table)
    names = table.column_names
    headers = ["" if names[c].startswith("__index_level_") else names[c] for c in order]
    encoded = [[_encoded(chunk, numbers) for chunk in table.column(c).chunks] for c in order]
    codes, texts = unify(
        [pa.array(["", *headers], pa.string()).dictionary_encode(), *(part for parts in encoded for part in parts)]
    )
    check_texts(len(texts), source.settings)
    cells[0] = next(codes)[1:]
    for column, parts in enumerate(encoded):
        cells[1:, column] = np.concatenate([np.zeros(0, np.int32), *(next(codes) for _ in parts)])
    return Grid(cells, texts.to_pylist(), typed_numbers=numbers, is_bare=True, format="parquet")


def _index_first(table: Any) -> list[int]:
    """Return the columns' order, with the index first. pandas stores it after the others."""
    index = json.loads((table.schema.metadata or {}).get(b"pandas", b"{}")).get("index_columns", [])
    names = table.column_names
    return sorted(range(len(names)), key=lambda column: names[column] not in index)


def _encoded(array: Any, numbers: set[str]) -> Any:
    """Return the values as a dictionary array of text, without nulls."""
    if pa.types.is_list(array.type) or pa.types.is_large_list(array.type) or pa.types.is_fixed_size_list(array.type):
        return _encoded_lists(array, numbers)
    if pa.types.is_nested(array.type):
        raise ValueError(f"a column holds {array.type}; it may hold texts, numbers or lists of them")
    if pa.types.is_null(array.type):
        array = array.cast(pa.string())
    if not pa.types.is_dictionary(array.type):
        array = array.dictionary_encode()
    texts = _as_texts(array.dictionary, numbers)
    texts.validate(full=True)
    with_empty = pa.concat_arrays([texts, pa.array([""], pa.large_string())])
    return pa.DictionaryArray.from_arrays(array.indices.cast(pa.int32()).fill_null(len(texts)), with_empty)


def _encoded_lists(array: Any, numbers: set[str]) -> Any:
    items = _encoded(array.flatten(), numbers).dictionary_decode()
    offsets = np.append(0, np.cumsum(pc.list_value_length(array).fill_null(0).to_numpy(), dtype=np.int64))
    mark = pa.scalar(LIST_MARK, pa.large_string())
    nothing = pa.scalar("", pa.large_string())
    joined = pc.binary_join(pa.LargeListArray.from_arrays(offsets, items), mark)
    return pc.binary_join_element_wise(joined, nothing, mark).dictionary_encode()


def _as_texts(values: Any, numbers: set[str]) -> Any:
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.string()).cast(pa.float64())  # By way of its shortest text, 0.1 in 32 bits stays 0.1.
    elif not pa.types.is_temporal(values.type):
        return values.cast(pa.large_string())
    texts = ["" if value != value else cell_text(value, numbers) for value in values.to_pylist()]
    return pa.array(texts, pa.large_string())
