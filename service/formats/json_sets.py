"""The field `sets` of a document or a patch. It can hold millions of items, so it is read in batches."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, Literal, TypeVar

import msgspec
import numpy as np

from service.errors import Invalid, quote
from service.formats.checks import check_quantities, check_sizes
from service.formats.json_numbers import check_elements, only_of, read_numbers
from service.formats.json_text import check_structure, parse_json
from service.formats.names import new_positions
from service.model.instance import Floats, Names, pick
from service.model.patch import Cells
from service.runtime.settings import Settings

LARGE_BYTES = 1 << 20  # Below this, building every list at once costs less than parsing in two steps.
BATCH_SETS = 256  # So few lists stay in the cache, and are gone before the garbage collector looks at them.

Purpose = Literal["document", "patch", "add"]  # Only a patch may hold null, and only `add` negative amounts.
Read = TypeVar("Read")

_RAW_SETS = msgspec.json.Decoder(dict[str, msgspec.Raw] | list[msgspec.Raw])
_PLAIN_SETS = msgspec.json.Decoder(list[list[int | str]])


class _RepeatedKey(Exception):
    pass


def read_json(text: bytes, settings: Settings, read: Callable[[Any, int | None], Read]) -> Read:
    """Parse a document and have it read. The sets of a large one stay text until `read_sets` reaches them.

    `read` then also gets how many keys the sets hold if none is repeated, and passes that on to `read_sets`.
    """
    if len(text) > LARGE_BYTES:
        with suppress(msgspec.MsgspecError, _RepeatedKey):  # The standard parser then says what is wrong, and where.
            keys = check_structure(text, settings)
            document: dict[str, Any] = {}
            for name, raw in msgspec.json.decode(text, type=dict[str, msgspec.Raw]).items():
                document[name] = _RAW_SETS.decode(raw) if name == "sets" else msgspec.json.decode(raw)
            return read(document, keys - _count_keys(document))
    return read(parse_json(text, settings), None)


def check_key_count(expected: int | None, found: int) -> None:
    if expected not in (None, found):
        raise _RepeatedKey


def _count_keys(value: Any) -> int:
    if isinstance(value, dict):
        return len(value) + _count_keys(list(value.values()))
    if isinstance(value, list) and not {dict, list}.isdisjoint(map(type, value)):
        return sum(map(_count_keys, value))
    return 0


def batches(members: list[Any]) -> Iterator[tuple[list[Any], bool]]:
    """Yield the sets as values, and whether they are all known to be arrays of names."""
    for first in range(0, len(members), BATCH_SETS):
        batch = members[first : first + BATCH_SETS]
        if not isinstance(batch[0], msgspec.Raw):
            yield batch, only_of({list}, batch) and only_of({int, str}, chain.from_iterable(batch))
            continue
        text = b"[" + b",".join(batch) + b"]"
        try:
            yield _PLAIN_SETS.decode(text), True
        except msgspec.ValidationError:
            yield msgspec.json.decode(text), False


def read_sets(
    sets: dict[str, Any] | list[Any],
    settings: Settings,
    purpose: Purpose,
    expected_keys: int | None = None,
    universe: Names = (),
) -> Cells:
    """Read sets that are arrays of elements or objects of amounts. The universe's elements get the first positions."""
    names: Names = list(sets) if isinstance(sets, dict) else range(len(sets))
    members = list(sets.values()) if isinstance(sets, dict) else sets
    check_sizes(settings, sets=len(names))
    positions = new_positions()
    wanted = len([positions[name] for name in dict.fromkeys(universe)])
    is_array = np.ones(len(names), np.bool_)
    is_null = np.zeros(len(names), np.bool_)
    sizes = np.zeros(len(names), np.int64)
    elements = [np.zeros(0, np.int32)]
    amounts_by_first_entry = {}
    done = entries = 0
    for batch, is_plain in batches(members):
        own = slice(done, done + len(batch))
        if not is_plain:
            is_array[own] = [isinstance(member, list) for member in batch]
            is_null[own] = [member is None for member in batch]
            may_be_null = purpose == "patch" and isinstance(sets, dict)
            batch[:] = map(_as_amounts, names[own], batch, [may_be_null] * len(batch))
            amounts_by_first_entry[entries] = _amounts(batch, names[own], purpose)
        sizes[own] = list(map(len, batch))
        done += len(batch)
        entries += int(sizes[own].sum())
        check_sizes(settings, entries=entries, elements=len(positions))
        elements.append(np.fromiter(map(positions.__getitem__, chain.from_iterable(batch)), np.int32))
    check_key_count(expected_keys, int(sizes[~is_array].sum()))

    owners = np.arange(len(names), dtype=np.int32).repeat(sizes)
    is_listed = np.ones(len(positions), np.bool_)
    cells = Cells(names, is_array, is_null, owners, np.concatenate(elements), None, list(positions), is_listed)
    if not amounts_by_first_entry:
        return cells
    is_listed[wanted:] = False
    is_listed[cells.elements[is_array[owners]]] = True
    return _with_keys_as_integers(_with_amounts(cells, amounts_by_first_entry))


def _as_amounts(name: int | str, members: Any, may_be_null: bool) -> dict[Any, Any]:
    if isinstance(members, dict):
        return members
    if members is None and may_be_null:
        return {}
    check_elements(f"Set {quote(name)}", members)
    return dict.fromkeys(members, 1)


def _amounts(sets: list[dict[Any, Any]], names: Names, purpose: Purpose) -> Floats:
    def subject(entry: int) -> str:
        name, element = [(name, element) for name, own in zip(names, sets, strict=True) for element in own][entry]
        opening = 'In the field "add", in' if purpose == "add" else "In"
        return f"{opening} set {quote(name)}, element {quote(element)}"

    def check(amounts: Floats) -> None:
        check_quantities(np.abs(amounts) if purpose == "add" else amounts, "amount", subject)

    values = list(chain.from_iterable(own.values() for own in sets))
    return read_numbers(values, "amount", subject, check, allows_null=purpose == "patch")


def _with_amounts(cells: Cells, amounts_by_first_entry: dict[int, Floats]) -> Cells:
    """Join the batches' amounts. A batch of plain arrays gives 1 of each element, however often it lists it."""
    amounts = np.ones(len(cells.elements))
    is_plain = np.ones(len(amounts), np.bool_)
    for first, own in amounts_by_first_entry.items():
        amounts[first : first + len(own)] = own
        is_plain[first : first + len(own)] = False
    if not is_plain.any():
        return cells._replace(amounts=amounts)
    distinct = np.sort(np.unique(cells.owners.astype(np.int64) << 32 | cells.elements, return_index=True)[1])
    return cells._replace(owners=cells.owners[distinct], elements=cells.elements[distinct], amounts=amounts[distinct])


def _with_keys_as_integers(cells: Cells) -> Cells:
    """A key cannot be an integer. So "7" that stands only as a key is the element 7, if there is one."""
    names = cells.element_names
    numbers = {str(name): place for place, name in enumerate(names) if type(name) is int}
    if not numbers:
        return cells
    target = np.arange(len(names))
    for place in np.flatnonzero(~cells.is_listed).tolist():
        target[place] = numbers.get(str(names[place]), place)
    staying = np.flatnonzero(target == np.arange(len(names)))
    return cells._replace(
        elements=staying.searchsorted(target)[cells.elements].astype(np.int32),
        element_names=pick(names, staying),
        is_listed=cells.is_listed[staying],
    )


def read_matrix(names: Names, rows: list[Any]) -> Floats:
    for name, row in zip(names, rows, strict=True):
        if not isinstance(row, list) or len(row) != len(rows[0]) or not only_of({int, float, bool}, row):
            raise Invalid(
                f"Row {quote(name)} of the matrix is {quote(row)}; rows are arrays of numbers, all of one length."
            )
    width = len(rows[0]) if rows else 0
    try:
        return np.array(rows, np.float64).reshape(len(rows), width)
    except OverflowError:
        raise Invalid("The matrix holds a number that is too large.") from None
