"""The JSON format. Its arrays can hold millions of items, so they are read in batches and not by Pydantic."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import msgspec
import numpy as np

from service.errors import NAMES_SHOWN, Invalid, choice, listing, quote, suggestion
from service.formats.cells import CELL_OPTIONS, from_dense
from service.formats.checks import check_sizes
from service.formats.json_shapes import FIELDS, is_bare, names_a_field, records_choices
from service.formats.json_terms import amounts_of, check_elements, costs_of, only_of, with_terms
from service.formats.json_text import check_structure, parse_json
from service.formats.names import new_positions
from service.formats.reshaping import transposed
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.grid.records import selected
from service.model.instance import Instance, Names, pick
from service.schemas.options import Options

OPTIONS = CELL_OPTIONS | {"layout", "records"}
LARGE_BYTES = 1 << 20
BATCH_SETS = 256  # So few lists stay in the cache, and are gone before the garbage collector looks at them.

# A table's title or first header may start with a bracket too, as in "[draft] sites".
_START = re.compile(rb'\s*(\{\s*(["\'}/]|\w+\s*:|\Z)|\[\s*([\[\]{"]|-?\d+\s*[,\]]|\Z))')
_AFTER_COMMENTS = re.compile(
    rb'(?:\s*+(?://|#)[^\n]*+\n)++\s*+(\{\s*+"\w+"\s*+:|\[\s*+[\[{])'
)  # So that the error speaks of JSON.
_RAW_SETS = msgspec.json.Decoder(dict[str, msgspec.Raw] | list[msgspec.Raw])
_PLAIN_SETS = msgspec.json.Decoder(list[list[int | str]])


def recognises(source: Source, options: Options) -> bool:
    head = source.head(options)
    return bool(_START.match(head) or _AFTER_COMMENTS.match(head))


def read(source: Source, options: Options) -> Instance:
    if options.records:
        return _read(selected(source, options), None, source, options)
    text = source.text(options)
    if len(text) > LARGE_BYTES:
        with suppress(msgspec.MsgspecError, _RepeatedKey):  # The standard parser then says what is wrong, and where.
            return _read(*_parse_lazily(text, source), source, options)
    return _read(parse_json(text, source.settings), None, source, options)


class _RepeatedKey(Exception):
    pass


def _parse_lazily(text: bytes, source: Source) -> tuple[Any, int]:
    """The sets stay text for now. Also returns how many keys they must hold if no key is repeated."""
    keys = check_structure(text, source.settings)
    parts = msgspec.json.decode(text, type=dict[str, msgspec.Raw])
    document = {
        name: _RAW_SETS.decode(raw) if name == "sets" else msgspec.json.decode(raw) for name, raw in parts.items()
    }
    return document, keys - _count_keys(document)


def _count_keys(value: Any) -> int:
    if isinstance(value, dict):
        own, inner = len(value), list(value.values())
    elif isinstance(value, list):
        own, inner = 0, value
    else:
        return 0
    is_nested = not {dict, list}.isdisjoint(map(type, inner))
    return own + sum(map(_count_keys, inner)) if is_nested else own


def _read(document: Any, inner_keys: int | None, source: Source, options: Options) -> Instance:
    """`inner_keys` is how many keys the sets must hold, where the parser has not looked for repeated ones."""
    if was_bare := is_bare(document):
        if not options.records:
            source.findings.note('The JSON has no field "sets", so all of it was read as the sets.')
        if options.layout is None and isinstance(document, dict):
            _doubt_a_key_of_costs(document, source)
        document = {"sets": document}
    _check_fields(document, options.records)
    source.options = document.get("options") or {}
    options = source.with_own_options(options)
    if options.transpose and (options.unicost or source.options.get("unicost")):
        document = document | {"costs": None}  # They would not be used, so they need not fit the new sets.
    is_matrix = document.get("matrix") is not None
    sets = document.get("matrix" if is_matrix else "sets")
    if not isinstance(sets, dict | list) or (is_matrix and document.get("sets") is not None):
        raise Invalid('The field "sets" must be an object of named sets, or an array of sets; or give "matrix" alone.')

    names: Names = list(sets) if isinstance(sets, dict) else range(len(sets))
    members = list(sets.values()) if isinstance(sets, dict) else sets
    check_sizes(source.settings, sets=len(names))
    if (universe := document.get("universe")) is not None:
        check_elements('The field "universe"', universe)

    if is_matrix or options.layout == "matrix":
        rows = [row for batch, _ in _batches(members) for row in batch]
        instance, keys = _from_rows(names, rows, universe, source, options), 0
    elif options.measures or options.amount_column or options.layout not in (None, "lists"):
        raise Invalid(
            'In json, the options radius, threshold and amount_column need "matrix", and layout is lists or matrix.'
        )
    else:
        instance, keys = _from_members(names, members, universe, source)
        if options.layout is None and members:
            _doubt_rows_of_marks(members, source, shortest=2 if was_bare else 3)
    if inner_keys not in (None, keys):
        raise _RepeatedKey
    if options.symmetric and instance.outside and len(instance.outside.set_elements):
        raise Invalid('With symmetric, every name is an element, so "universe" cannot leave any out.')
    if options.transpose:
        return _transposed_with_terms(instance, document, source, is_matrix or options.layout == "matrix")
    return with_terms(replace(instance, cost=costs_of(document.get("costs"), sets, names)), document, source)


def _transposed_with_terms(instance: Instance, document: dict[str, Any], source: Source, is_matrix: bool) -> Instance:
    """The other fields speak of the sets and the elements as they are after the swap."""
    instance = transposed(instance, source)
    names, costs = instance.set_names, document.get("costs")
    try:
        if isinstance(costs, list) and not is_matrix and document.get("universe") is None:
            raise Invalid('The field "costs" must be an object, or an array in the order of "universe".')
        keys = list(map(str, names))
        shape = dict.fromkeys(keys) if isinstance(costs, dict) else keys
        return with_terms(replace(instance, cost=costs_of(costs, shape, keys)), document, source)
    except Invalid as error:
        raise Invalid(f"With transpose, the sets are {listing(names)}, which were the elements. {error}") from None


def _check_fields(document: Any, path: str | None) -> None:
    if not isinstance(document, dict):
        subject = f"What stands under {quote(path)}" if path else "The JSON"
        raise Invalid(f'{subject} is {quote(document)}; it must hold sets, as {{"sets": [[1, 2], [2, 3]]}} does.')
    if unknown := [field for field in document if field not in FIELDS]:
        field = next((field for field in unknown[:NAMES_SHOWN] if names_a_field([field])), unknown[0])
        cause = f"The JSON has the unknown field {quote(field)}; its fields are {', '.join(FIELDS)}."
        if "sets" in document or "matrix" in document:
            raise Invalid(cause + (suggestion(field, FIELDS) or ' Options go inside "options".'))
        raise Invalid(
            cause + suggestion(field, FIELDS),
            records_choices({path: document} if path else document),
            advice='Put the sets in "sets", or say with `records` where they are.',
            mend_with=["records"],
        )
    if not isinstance(document.get("options"), dict | None):
        raise Invalid('The field "options" must be an object.')
    if (document.get("options") or {}).get("records"):
        raise Invalid("Option records says where to read in a document, so it cannot stand inside it.")


def _batches(members: list[Any]) -> Iterator[tuple[list[Any], bool]]:
    """The sets as values, and whether they are all known to be arrays of names."""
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


def _from_members(names: Names, members: list[Any], universe: Any, source: Source) -> tuple[Instance, int]:
    """Also returns the number of keys in sets that are objects."""
    positions, settings = new_positions(), source.settings
    wanted = len([positions[name] for name in dict.fromkeys(universe or ())])
    sizes, elements, amounts = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)], {}
    done = entries = keys = 0
    for batch, plain in _batches(members):
        if not plain:
            for place, own in enumerate(batch):
                if isinstance(own, dict):
                    keys += len(own)
                else:
                    check_elements(f"Set {quote(names[done + place])}", own)
                    batch[place] = dict.fromkeys(own, 1)
            amounts[entries] = amounts_of(batch, names[done : done + len(batch)])
        sizes.append(np.fromiter(map(len, batch), np.int64, len(batch)))
        done, entries = done + len(batch), entries + int(sizes[-1].sum())
        check_sizes(settings, entries=entries, elements=len(positions))
        elements.append(np.fromiter(map(positions.__getitem__, chain.from_iterable(batch)), np.int32))
    owners, held = np.repeat(np.arange(len(names), dtype=np.int32), np.concatenate(sizes)), np.concatenate(elements)
    element_names, values = list(positions), None
    if amounts:
        values = _all_amounts(amounts, owners, held)
        held, element_names = _keys_as_integers(held, element_names, wanted, owners, members)
    if universe is None:
        return Instance.from_entries(owners, held, np.ones(len(names)), names, element_names, values), keys

    def part(first: int, end: int) -> Instance:
        own = (held >= first) & (held < end)
        amounts = None if values is None else values[own]
        cost = np.ones(len(names))
        return Instance.from_entries(owners[own], held[own] - first, cost, names, element_names[first:end], amounts)

    if ignored := element_names[wanted:]:
        source.findings.note(f"These elements are not in `universe` and were ignored: {listing(ignored)}.")
    return replace(part(0, wanted), outside=part(wanted, len(element_names))), keys


def _all_amounts(batches: dict[int, Any], owners: Any, held: Any) -> Any:
    """Sets that are arrays give 1 of each element, however often they list it."""
    values = np.zeros(len(held))
    values[np.unique(owners.astype(np.int64) << 32 | held, return_index=True)[1]] = 1
    for first, own in batches.items():
        values[first : first + len(own)] = own
    return values


def _keys_as_integers(
    held: Any, names: list[Any], wanted: int, owners: Any, members: list[Any]
) -> tuple[Any, list[Any]]:
    """A key cannot be an integer. So "7" that stands only as a key is the element 7, if there is one."""
    numbers = {str(name): place for place, name in enumerate(names) if type(name) is int}
    if not numbers:
        return held, names
    is_object = np.array(
        [isinstance(own, dict) or (isinstance(own, msgspec.Raw) and bytes(own)[:1] == b"{") for own in members]
    )
    listed = np.isin(np.arange(len(names)), held[~is_object[owners]]) | (np.arange(len(names)) < wanted)
    target = np.array(
        [place if listed[place] else numbers.get(name, place) for place, name in enumerate(names)], np.int32
    )
    kept = np.flatnonzero(target == np.arange(len(names)))
    return np.searchsorted(kept, target)[held].astype(np.int32), pick(names, kept)


def _doubt_rows_of_marks(members: list[Any], source: Source, shortest: int) -> None:
    sets, are_arrays = next(_batches(members))
    are_rows = are_arrays and len(set(map(len, sets))) == 1 and len(sets[0]) >= shortest
    if are_rows and set(chain.from_iterable(sets)) <= {0, 1}:
        source.findings.doubt(
            "Every set has the same length and holds only 0 and 1, as the rows of a matrix would.",
            [choice("Each set is a row of a matrix: 1 marks the elements that it covers.", layout="matrix")],
            choice("There are just two elements, 0 and 1.", layout="lists"),
        )


def _doubt_a_key_of_costs(sets: dict[str, Any], source: Source) -> None:
    first = next(iter(sets.values()))
    for key in filter(words.is_plain_cost, first) if isinstance(first, dict) else ():
        as_costs, as_element = choice("It holds the costs.", cost_column=key), choice("It is one.", layout="lists")
        source.findings.doubt(f"{quote(key)} may be no element.", [as_costs], as_element)


def _from_rows(names: Names, rows: list[Any], universe: Any, source: Source, options: Options) -> Instance:
    """`universe` names the columns."""
    for name, row in zip(names, rows, strict=True):
        if not isinstance(row, list) or len(row) != len(rows[0]) or not only_of({int, float, bool}, row):
            raise Invalid(
                f"Row {quote(name)} of the matrix is {quote(row)}; rows are arrays of numbers, all of one length."
            )
    try:
        matrix = np.array(rows, np.float64).reshape(len(rows), len(rows[0]) if rows else 0)
    except OverflowError:
        raise Invalid("The matrix holds a number that is too large.") from None
    if universe is not None and not len(set(universe)) == len(universe) == matrix.shape[1]:
        raise Invalid(f'The field "universe" must name each of the {matrix.shape[1]:,} columns of the matrix once.')
    instance = from_dense(matrix, 0, source, options)
    return replace(instance, set_names=names, element_names=universe or instance.element_names)
