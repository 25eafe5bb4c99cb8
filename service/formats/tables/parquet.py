"""Parquet: any table layout. A column of lists is read as lists."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Unreadable, quote
from service.formats.checks import check_item_count
from service.formats.names import unify
from service.formats.source import Source
from service.formats.tables.grid import LIST_MARK, Grid, check_texts, new_cells
from service.formats.tables.reader import TABLE_OPTIONS, read_table
from service.formats.tables.worksheets import cell_text
from service.formats.unpack import PARQUET_MAGIC, check_unpacked
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS = TABLE_OPTIONS


def recognises(source: Source, _options: Options) -> bool:
    return source.data.startswith(PARQUET_MAGIC + b"\x15")


def read(source: Source, options: Options) -> Instance:
    return read_table(parquet_grid(source), source, options)


def parquet_grid(source: Source) -> Grid:
    try:
        return source.once("parquet", lambda: _grid(source))
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        raise Unreadable(
            f"The Parquet file is damaged, cut short or of a kind that is not read: {quote(str(error))}."
        ) from None


def _grid(source: Source) -> Grid:
    from pyarrow.parquet import ParquetFile

    # Extension types stay off: one could name a Python class.
    facts = ParquetFile(pa.BufferReader(source.data), arrow_extensions_enabled=False).metadata
    chunks = [
        facts.row_group(group).column(c) for group in range(facts.num_row_groups) for c in range(facts.num_columns)
    ]
    check_item_count(sum(chunk.num_values for chunk in chunks) // 3, "rows of cells", source.settings)
    check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks), source.settings)
    # As dictionaries, texts that repeat take no more room than in the file.
    # Arrow cannot make one from the delta encodings.
    strings = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    deltas = {chunk.path_in_schema for chunk in chunks if "DELTA" in " ".join(chunk.encodings)}
    file = ParquetFile(
        pa.BufferReader(source.data),
        read_dictionary=list(strings - deltas),
        arrow_extensions_enabled=False,
    )
    cells = new_cells(facts.num_rows + 1, len(file.schema_arrow), source.settings)
    table, numbers = file.read(use_threads=False), set[str]()
    order = _index_first(table)
    headers = ["" if name.startswith("__index_level_") else name for name in (table.column_names[c] for c in order)]
    encoded = [[part for chunk in table.column(c).chunks for part in _encoded(chunk, numbers, source)] for c in order]
    codes, texts = unify(
        [pa.array(["", *headers], pa.string()).dictionary_encode(), *(part for parts in encoded for part in parts)]
    )
    check_texts(len(texts), source.settings)
    cells[0] = next(codes)[1:]
    for column, parts in enumerate(encoded):
        cells[1:, column] = np.concatenate([np.zeros(0, np.int32), *(next(codes) for _ in parts)])
    return Grid(cells, texts.to_pylist(), typed_numbers=numbers, is_bare=True)


def _index_first(table: Any) -> list[int]:
    """pandas stores its index after the other columns."""
    index = json.loads((table.schema.metadata or {}).get(b"pandas", b"{}")).get("index_columns", [])
    return sorted(range(table.num_columns), key=lambda column: table.column_names[column] not in index)


def _encoded(array: Any, numbers: set[str], source: Source) -> Iterator[Any]:
    """As dictionary arrays of text, without nulls."""
    if pa.types.is_list(array.type) or pa.types.is_large_list(array.type) or pa.types.is_fixed_size_list(array.type):
        items = next(_encoded(array.flatten(), numbers, source))
        check_unpacked(pc.sum(pc.binary_length(items.dictionary).take(items.indices)).as_py() or 0, source.settings)
        offsets = np.append(0, np.cumsum(pc.list_value_length(array).fill_null(0).to_numpy(), dtype=np.int64))
        lists, mark = (
            pa.LargeListArray.from_arrays(offsets, items.dictionary_decode()),
            pa.scalar(LIST_MARK, pa.large_string()),
        )
        yield pc.binary_join_element_wise(
            pc.binary_join(lists, mark), pa.scalar("", pa.large_string()), mark
        ).dictionary_encode()
        return
    if pa.types.is_nested(array.type):
        raise ValueError(f"a column holds {array.type}; it may hold texts, numbers or lists of them")
    array = (
        array
        if pa.types.is_dictionary(array.type)
        else (array.cast(pa.string()) if pa.types.is_null(array.type) else array).dictionary_encode()
    )
    values = array.dictionary
    if not (pa.types.is_floating(values.type) or pa.types.is_temporal(values.type) or pa.types.is_decimal(values.type)):
        texts = values.cast(pa.large_string())
    else:
        # By way of its shortest text, 0.1 in 32 bits stays 0.1.
        plain = values if pa.types.is_temporal(values.type) else values.cast(pa.string()).cast(pa.float64())
        texts = pa.array(
            ["" if value != value else cell_text(value, numbers) for value in plain.to_pylist()], pa.large_string()
        )
    texts.validate(full=True)
    yield pa.DictionaryArray.from_arrays(
        array.indices.cast(pa.int32()).fill_null(len(texts)),
        pa.concat_arrays([texts, pa.array([""], pa.large_string())]),
    )
