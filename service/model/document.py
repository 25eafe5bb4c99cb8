"""A catalogue as clients see it: its summary, and the JSON document that gives it again."""

from collections.abc import Iterator, Mapping
from typing import Any

import msgspec
import numpy as np

from service.model.catalogue import Catalogue, Listed
from service.model.entries import pair_keys
from service.model.instance import (
    LOW_BITS,
    SAMPLE_ELEMENTS,
    SAMPLE_SETS,
    Floats,
    Names,
    Places,
    typed_sum,
)
from service.schemas.instance import InstanceSummary, SampleSet
from service.schemas.reading import Reading
from service.schemas.types import plain_number

SAMPLED_ENTRIES = 200  # Of each set. Reading all of a large one would take longer than the change.
SETS_AT_ONCE = 10_000  # Bounds the memory that writing a document takes, as does the next.
ENTRIES_AT_ONCE = 100_000

Document = dict[str, Any]


def summary_of(catalogue: Catalogue, as_read: InstanceSummary) -> InstanceSummary:
    """Describe a changed catalogue, without gathering its entries. How its file was read stays as it was."""
    sets = catalogue.sets.live_ids()
    universe = catalogue.universe_ids()
    parts = {
        "amounts": catalogue.entries.has_amounts,
        **{name: getattr(catalogue, name) is not None for name in ("weights", "demands", "limits", "copies")},
        "groups": catalogue.rules.groups.all or catalogue.rules.added_groups,
        "points": catalogue.geometry,
    }
    figures = {
        "elements": len(universe),
        "sets": len(sets),
        "entries": catalogue.count_entries(),
        "weighted": bool((catalogue.cost[sets] != 1).any()),
        "sample": _sample(catalogue, sets[:SAMPLE_SETS]),
        "has": [name for name, is_there in parts.items() if is_there],
        "total_weight": None if catalogue.weights is None else typed_sum(catalogue.weights[universe]),
    }
    return as_read.model_copy(update=figures)


def _sample(catalogue: Catalogue, sets: Places) -> list[SampleSet]:
    keys = catalogue.entries.of_sets(sets, SAMPLED_ENTRIES)[0]
    if isinstance(catalogue.universe, Listed):
        keys = keys[np.isin(keys & LOW_BITS, catalogue.universe.ids)]
    sample = []
    for own in sets.tolist():
        first = keys.searchsorted(own << 32)
        shown = keys[first : first + SAMPLE_ELEMENTS]
        elements = catalogue.elements.names_of(shown[shown >> 32 == own] & LOW_BITS)
        sample.append(SampleSet(set=catalogue.sets[own], cost=catalogue.cost.item(own), elements=elements))
    return sample


def rule_lists(catalogue: Catalogue) -> dict[str, list[int | str]]:
    """Return the options `required` and `forbidden`, where they name any set."""
    rules = catalogue.rules
    lists = {
        "required": catalogue.sets.names_of(rules.required.astype(np.int64)),
        "forbidden": [*catalogue.sets.names_of(rules.forbidden.astype(np.int64)), *rules.absent_forbidden],
    }
    return {option: names for option, names in lists.items() if names}


def document_json(catalogue: Catalogue, options: Mapping[str, Any]) -> Iterator[bytes]:
    """Write the document, piece by piece. It has no coordinates, as JSON has no field for them."""
    names = catalogue.sets.live_names()
    is_array = isinstance(names, range) and names.start == 0
    opening, closing = (b"[", b"]") if is_array else (b"{", b"}")
    yield b'{"sets":' + opening
    separator = b""
    for rows in _rows(catalogue):
        yield separator + msgspec.json.encode(list(rows.values()) if is_array else rows)[1:-1]
        separator = b","
    fields = _attributes(catalogue, is_array)
    fields["options"] = {name: value for name, value in options.items() if name not in Reading.model_fields}
    fields["options"] |= rule_lists(catalogue)
    yield closing + b"," + msgspec.json.encode(fields)[1:] + b"\n"


def _rows(catalogue: Catalogue) -> Iterator[Document]:
    """Yield the sets, some at a time."""
    sets = catalogue.sets.live_ids()
    zeros = catalogue.entries.zeros()
    zeros = np.sort(pair_keys(zeros & LOW_BITS, zeros >> 32))
    first, last, _ = catalogue.entries.spans(sets)
    pieces = (last - first).cumsum() // ENTRIES_AT_ONCE + np.arange(len(sets)) // SETS_AT_ONCE
    for some in np.split(sets, np.flatnonzero(np.diff(pieces)) + 1) if len(sets) else ():
        keys, amounts = catalogue.entries.of_sets(some)
        own_zeros = zeros[zeros.searchsorted(some[0] << 32) : zeros.searchsorted(some[-1] + 1 << 32)]
        keys = np.concatenate([keys, own_zeros])
        order = keys.argsort()
        elements = catalogue.elements.names_of(keys[order] & LOW_BITS)
        numbers = list(map(plain_number, np.concatenate([amounts, np.zeros(len(own_zeros))])[order].tolist()))
        ends = keys[order].searchsorted(some + 1 << 32).tolist()
        rows = {}
        for name, start, end in zip(catalogue.sets.names_of(some), [0, *ends], ends, strict=False):
            rows[str(name)] = _row(elements[start:end], numbers[start:end], catalogue.entries.has_amounts)
        yield rows


def _row(elements: Names, amounts: list[float], has_amounts: bool) -> Any:
    """Only an array keeps an element that is an integer from becoming text."""
    if not has_amounts or (int in map(type, elements) and set(amounts) == {1}):
        return elements
    return dict(zip(map(str, elements), amounts, strict=True))


def _attributes(catalogue: Catalogue, is_array: bool) -> Document:
    sets = catalogue.sets.live_ids()
    elements = catalogue.elements.live_ids()
    fields: Document = {}
    if catalogue.has_costs:
        costs = _by_name(catalogue.sets.names_of(sets), catalogue.cost[sets])
        fields["costs"] = list(costs.values()) if is_array else costs
    if isinstance(catalogue.universe, Listed):
        fields["universe"] = list(catalogue.universe.names)
    elif catalogue.universe == "all" or not catalogue.entries.counts.cells.take(elements, mode="clip").all():
        fields["universe"] = catalogue.elements.names_of(elements)
    for field in ("demands", "weights", "limits"):
        values = getattr(catalogue, field)
        if values is not None:
            stated = elements[np.isfinite(values[elements])]
            fields[field] = _by_name(catalogue.elements.names_of(stated), values[stated])
    if catalogue.absent_limits:
        absent_limits = _by_name(list(catalogue.absent_limits), np.array(list(catalogue.absent_limits.values())))
        fields["limits"] = fields.get("limits", {}) | absent_limits
    if catalogue.copies is not None:
        stated = sets[~np.isnan(catalogue.copies[sets])]
        fields["copies"] = _by_name(catalogue.sets.names_of(stated), catalogue.copies[stated])
    if catalogue.rules.groups.all:
        fields["groups"] = list(_groups(catalogue))
    fields["absent"] = {kind: names for kind, names in _absent(catalogue).items() if names}
    return {field: value for field, value in fields.items() if value or field == "universe"}


def _by_name(names: Names, values: Floats) -> Document:
    numbers = ("any" if value == np.inf else plain_number(value) for value in values.tolist())
    return dict(zip(map(str, names), numbers, strict=True))


def _groups(catalogue: Catalogue) -> Iterator[Document]:
    for group in catalogue.rules.groups.all:
        members = [*catalogue.sets.names_of(group.sets.astype(np.int64)), *group.absent]
        document = {"name": group.name, "sets": members, "at_least": group.at_least, "at_most": group.at_most}
        yield {field: value for field, value in document.items() if value is not None}


def _absent(catalogue: Catalogue) -> dict[str, list[int | str]]:
    rules = catalogue.rules
    sets = [*rules.absent_forbidden, *(name for group in rules.groups.all for name in group.absent)]
    is_stated = np.zeros(len(catalogue.elements), np.bool_)
    for values in (catalogue.demands, catalogue.weights):
        if values is not None:
            is_stated |= ~np.isnan(values)
    is_stated[catalogue.universe_ids()] = False
    is_stated[catalogue.elements.removed] = False
    elements = [*catalogue.absent_limits, *catalogue.elements.names_of(is_stated.nonzero()[0])]
    return {"sets": sorted(set(sets), key=str), "elements": sorted(elements, key=str)}
