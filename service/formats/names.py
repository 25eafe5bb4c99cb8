"""Give names positions, in the order in which they first appear, in bulk."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from service.formats.checks import check_sizes
from service.model.instance import Instance, Names
from service.runtime.settings import Settings

PADDING = " \t\n\v\f\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"
BATCH_LETTERS = 8 << 20  # Texts are split in batches, so that the limits are checked before the memory fills.

Codes = NDArray[np.int32]

pa.set_memory_pool(pa.system_memory_pool())  # Its own would keep what it has freed, out of NumPy's reach.


def new_positions() -> dict[Any, int]:
    """Make a dictionary that gives a new name the next position when it is looked up."""
    return defaultdict(count().__next__)


def folded(name: object) -> str:
    """Strip a name of its case, its white space, its Unicode form and a final period."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).removesuffix(".")


def from_lists(set_names: Names, members: Sequence[Iterable[Any]], settings: Settings) -> Instance:
    """Build sets that cost 1 each from their elements' names."""
    sizes = np.fromiter(map(len, members), np.int64, len(members))  # type: ignore[arg-type]
    check_sizes(settings, sets=len(set_names), entries=int(sizes.sum()))
    positions = new_positions()
    elements = np.fromiter(map(positions.__getitem__, chain.from_iterable(members)), np.int32, int(sizes.sum()))
    return from_sizes(set_names, sizes, elements, list(positions))


def from_sizes(set_names: Names, sizes: NDArray[np.int64], elements: Codes, element_names: Names) -> Instance:
    owners = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    return Instance.from_entries(owners, elements, np.ones(len(sizes)), set_names, element_names)


def split_all(texts: Iterable[str], separator: str, settings: Settings) -> tuple[NDArray[np.int64], Codes, list[str]]:
    """Split texts, at line ends too. Return how many pieces each has, every piece's position, and their names."""
    sizes = [np.zeros(0, np.int64)]
    pieces = []
    entries = 0
    for batch in _batches(iter(texts)):
        cells = pa.array(batch, pa.large_string())
        letters = "".join(batch)
        check_sizes(settings, entries=entries + letters.count(separator), subject="The lists have at least")
        lists = pc.split_pattern(pc.replace_substring(cells, "\n", separator) if "\n" in letters else cells, separator)
        encoded = lists.flatten().dictionary_encode()
        counts = np.diff(lists.offsets.to_numpy()).astype(np.int64)
        if not pc.all(is_name := pc.not_equal(pc.utf8_trim(encoded.dictionary, PADDING), "")).as_py():
            filled = is_name.take(encoded.indices)
            counts = np.bincount(pc.list_parent_indices(lists).filter(filled).to_numpy(), minlength=len(batch))
            encoded = lists.flatten().filter(filled).dictionary_encode()
        sizes.append(counts)
        pieces.append(encoded)
        entries += len(pieces[-1])
    codes, names = unify(pieces)
    check_sizes(settings, elements=len(names), entries=entries)
    return np.concatenate(sizes), np.concatenate([np.zeros(0, np.int32), *codes]), names.to_pylist()


def unify(arrays: list[Any]) -> tuple[Iterator[Codes], Any]:
    """Encode arrays of texts with one dictionary. Texts that differ only in padding become one."""
    own = [pc.utf8_trim(getattr(array, "dictionary", array), PADDING).cast(pa.large_string()) for array in arrays]
    common = pa.concat_arrays([pa.array([], pa.large_string()), *own]).dictionary_encode()
    tables = np.split(common.indices.to_numpy(), np.cumsum([len(words) for words in own], dtype=np.int64))
    codes = (
        table[array.indices.to_numpy()] if pa.types.is_dictionary(array.type) else table
        for table, array in zip(tables, arrays, strict=False)
    )
    return codes, common.dictionary


def _batches(texts: Iterator[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    letters = 0
    while some := list(islice(texts, 1 + min(1000, len(batch)))):
        batch += some
        letters += sum(map(len, some))
        if letters > BATCH_LETTERS:
            yield batch
            batch = []
            letters = 0
    if batch:
        yield batch
