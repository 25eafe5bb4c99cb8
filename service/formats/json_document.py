"""The JSON format: a whole instance. Its fields have the grammar of a patch, which is in json_patch.py."""

import re
from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from service.errors import NAMES_SHOWN, Invalid, choice, listing, quote, suggestion
from service.formats.cells import CELL_OPTIONS, doubt_repeated_items, from_dense
from service.formats.checks import check_sizes
from service.formats.json_numbers import only_of
from service.formats.json_patch import options_in, read_fields
from service.formats.json_sets import batches, check_key_count, read_json, read_matrix, read_sets
from service.formats.json_shapes import FIELDS, is_bare, names_a_field, records_choices
from service.formats.reshaping import transposed
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.grid.records import selected
from service.model.attributes import check_weights, set_attributes, set_rules
from service.model.catalogue import ELEMENT_DEFAULTS, Catalogue, Listed
from service.model.instance import Instance, NameIndex, Names, as_number
from service.model.name_table import NameTable
from service.model.patch import Cells, Patch
from service.schemas.options import Options

OPTIONS = CELL_OPTIONS | {"layout", "records", "repeated_items", "repeated_elements"}

Sets = dict[str, Any] | list[Any]

# A table's title or first header may start with a bracket too, as in "[draft] sites".
_START = re.compile(rb'\s*(\{\s*(["\'}/]|\w+\s*:|\Z)|\[\s*([\[\]{"]|-?\d+\s*[,\]]|\Z))')
_AFTER_COMMENTS = re.compile(
    rb'(?:\s*+(?://|#)[^\n]*+\n)++\s*+(\{\s*+"\w+"\s*+:|\[\s*+[\[{])'
)  # So that the error speaks of JSON.


def recognises(source: Source, options: Options) -> bool:
    head = source.head(options)
    return bool(_START.match(head) or _AFTER_COMMENTS.match(head))


def read(source: Source, options: Options) -> Instance:
    if options.records:
        return _read(selected(source, options), None, source, options)
    return read_json(
        source.text(options), source.settings, lambda document, keys: _read(document, keys, source, options)
    )


def _read(document: Any, inner_keys: int | None, source: Source, options: Options) -> Instance:
    """Read a parsed document.

    `inner_keys` is how many keys the sets must hold, where the parser has not looked for repeated ones.
    """
    was_bare = is_bare(document)
    if was_bare:
        document = _wrapped(document, source, options)
    _check_fields(document, options.records)
    source.options = options_in(document)
    options = source.with_own_options(options)
    if options.transpose and (options.unicost or source.options.get("unicost")):
        document = document | {"costs": None}  # They would not be used, so they need not fit the new sets.
    sets = _sets_in(document)
    check_sizes(source.settings, sets=len(sets))
    patch = read_fields(document, source.settings, allows_null=False)

    is_matrix = _is_matrix(document, sets, options)
    if is_matrix:
        instance = _from_rows(sets, document.get("universe"), source, options)
        check_key_count(inner_keys, 0)
    else:
        _check_options_of_lists(options)
        instance = _from_members(sets, patch, inner_keys, source, options)
        if options.layout is None and sets:
            _doubt_rows_of_marks(_members_of(sets), source, shortest=2 if was_bare else 3)

    if options.symmetric and instance.outside and len(instance.outside.set_elements):
        raise Invalid('With symmetric, every name is an element, so "universe" cannot leave any out.')
    if options.transpose:
        return _transposed_with_attributes(instance, patch, source, is_matrix)
    if "costs" in patch.numbers:
        _check_shaped_alike(document["costs"], sets)
    instance = _with_attributes(instance, patch)
    repeats = _repeats_in_universe(document)
    if repeats:
        return _with_repeats_as_demands(instance, repeats, source, options)
    return instance


def _wrapped(sets: Sets, source: Source, options: Options) -> dict[str, Any]:
    """Make a document of sets that came without the field around them."""
    if not options.records:
        source.findings.note('The JSON has no field "sets", so all of it was read as the sets.')
    if options.layout is None and isinstance(sets, dict):
        _doubt_a_key_of_costs(sets, source)
    return {"sets": sets}


def _sets_in(document: dict[str, Any]) -> Sets:
    """Return the field `sets` or the field `matrix`. Just one must be given."""
    given = [document[field] for field in ("sets", "matrix") if document.get(field) is not None]
    if len(given) != 1 or not isinstance(given[0], dict | list):
        raise Invalid('The field "sets" must be an object of named sets, or an array of sets; or give "matrix" alone.')
    return given[0]


def _members_of(sets: Sets) -> list[Any]:
    if isinstance(sets, dict):
        return list(sets.values())
    return sets


def _is_matrix(document: dict[str, Any], sets: Sets, options: Options) -> bool:
    if document.get("matrix") is not None:
        return True
    if options.layout:
        return options.layout == "matrix"
    return _are_rows_of_booleans(_members_of(sets))


def _check_options_of_lists(options: Options) -> None:
    if options.measures or options.amount_column or options.layout not in (None, "lists"):
        raise Invalid(
            'In json, the options radius, threshold and amount_column need "matrix", and layout is lists or matrix.'
        )


def _check_shaped_alike(costs: Any, sets: Sets) -> None:
    if type(costs) is not type(sets):
        raise Invalid(f'The field "costs" must be an {"object" if isinstance(sets, dict) else "array"}, as "sets" is.')


def _transposed_with_attributes(instance: Instance, patch: Patch, source: Source, is_matrix: bool) -> Instance:
    """The other fields speak of the sets and the elements as they are after the swap."""
    instance = transposed(instance, source)
    costs = patch.numbers.get("costs")
    try:
        if costs and costs.names is None and not is_matrix and patch.universe is None:
            raise Invalid('The field "costs" must be an object, or an array in the order of "universe".')
        return _with_attributes(instance, patch)
    except Invalid as error:
        sets = listing(instance.set_names)
        raise Invalid(f"With transpose, the sets are {sets}, which were the elements. {error}") from None


def _with_attributes(instance: Instance, patch: Patch) -> Instance:
    """Put the document's numbers and groups on its sets and elements, just as a stored change would."""
    inside = instance.element_names
    outside = instance.outside
    changed = Catalogue.of_whole(instance)
    if outside:
        changed.elements = NameTable([*inside, *outside.element_names])
        changed.universe = Listed(inside, np.arange(len(inside)))
    if "costs" in patch.numbers:
        changed.cost = np.full(len(instance.set_names), np.nan)  # So that even an empty object has to price them all.
        changed.has_costs = True
    set_attributes(changed, patch)
    set_rules(changed, patch, is_stored=True)
    check_weights(changed)

    def numbers_of(part: slice) -> dict[str, Any]:
        return {name: getattr(changed, name)[part] for name in ELEMENT_DEFAULTS if name in patch.numbers}

    numbers = numbers_of(slice(len(inside)))
    if "limits" in numbers and np.isinf(numbers["limits"]).all():
        del numbers["limits"]
    return replace(
        instance,
        cost=changed.cost,
        states_costs=changed.has_costs,
        copies=changed.copies,
        groups=changed.rules.groups.all,
        absent_sets=patch.absent_sets,
        absent_limits=changed.absent_limits,
        outside=outside and replace(outside, **numbers_of(slice(len(inside), None))),
        **numbers,
    )


def _check_fields(document: Any, path: str | None) -> None:
    if not isinstance(document, dict):
        subject = f"What stands under {quote(path)}" if path else "The JSON"
        raise Invalid(f'{subject} is {quote(document)}; it must hold sets, as {{"sets": [[1, 2], [2, 3]]}} does.')
    unknown = [field for field in document if field not in FIELDS]
    if unknown:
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
    if options_in(document).get("records"):
        raise Invalid("Option records says where to read in a document, so it cannot stand inside it.")


def _from_members(sets: Any, patch: Patch, inner_keys: int | None, source: Source, options: Options) -> Instance:
    universe = patch.universe
    if universe and patch.universe_has_keys and any(type(as_number(str(key))) is int for key in universe):
        held = read_sets(sets, source.settings, "document", inner_keys).element_names
        index = NameIndex(held)
        universe = [key if index.find(key) < 0 else held[index.find(key)] for key in universe]
    cells = read_sets(sets, source.settings, "document", inner_keys, universe or ())
    listed = _with_every_repeat(cells, sets)
    if options.repeated_items == "add":
        cells = listed
        if cells.amounts is None:
            cells = cells._replace(amounts=np.ones(len(cells.elements)))

    if universe is None:
        cost = np.ones(len(cells.set_names))
        instance = Instance.from_entries(
            cells.owners, cells.elements, cost, cells.set_names, cells.element_names, cells.amounts
        )
    else:
        left_out = cells.element_names[len(universe) :]
        if left_out:
            source.findings.note(f"These elements are not in `universe`, and need not be covered: {listing(left_out)}.")
        outside = _part(cells, len(universe), len(cells.element_names))
        instance = replace(_part(cells, 0, len(universe)), outside=outside)
    if options.repeated_items is None:
        _doubt_repeats(instance, listed, source)
    return instance


def _with_every_repeat(cells: Cells, sets: Any) -> Cells:
    """Put back the repeats of arrays that stand among objects, of which `read_sets` keeps only the first."""
    if cells.amounts is None or not cells.is_array.any():
        return cells
    positions = {name: position for position, name in enumerate(cells.element_names)}
    owners = []
    elements = []
    for owner, own in enumerate(chain.from_iterable(batch for batch, _ in batches(_members_of(sets)))):
        if isinstance(own, list) and len(set(own)) < len(own):
            repeats = list((Counter(own) - Counter(set(own))).elements())
            owners += [owner] * len(repeats)
            elements += [positions[name] for name in repeats]
    return cells._replace(
        owners=np.append(cells.owners, np.array(owners, np.int32)),
        elements=np.append(cells.elements, np.array(elements, np.int32)),
        amounts=np.append(cells.amounts, np.ones(len(owners))),
    )


def _doubt_repeats(instance: Instance, listed: Cells, source: Source) -> None:
    if len(listed.elements) == len(instance.set_elements):
        return
    is_entry = listed.elements < len(instance.element_names)
    if listed.amounts is not None:
        is_entry &= listed.amounts > 0
    doubt_repeated_items(instance, listed.owners[is_entry], listed.elements[is_entry], source.findings)


def _repeats_in_universe(document: dict[str, Any]) -> Counter[Any] | None:
    """Count the items of a `universe` that lists one twice, as an order may. Any `demands` make that moot."""
    universe = document.get("universe")
    if not isinstance(universe, list) or document.get("demands") is not None or not only_of({int, str}, universe):
        return None
    counts = Counter(universe)
    return counts if len(counts) < len(universe) else None


def _with_repeats_as_demands(instance: Instance, counts: Counter[Any], source: Source, options: Options) -> Instance:
    if options.repeated_elements == "add":
        demands = np.array(list(counts.values()), np.float64)
        return replace(instance, demands=demands * (options.demand or source.options.get("demand") or 1))
    if options.repeated_elements is None and instance.amounts is not None:
        source.findings.doubt_data(
            f'{quote(counts.most_common(1)[0][0])} stands more than once in "universe".',
            [choice("Each time is one more unit.", repeated_elements="add")],
            choice("It counts once.", repeated_elements="once"),
        )
    return instance


def _are_rows_of_booleans(members: list[Any]) -> bool:
    """Whether the first set holds only true and false, which are no elements."""
    first, _ = next(batches(members[:1]), ([None], False))
    return isinstance(first[0], list) and bool(first[0]) and only_of({bool}, first[0])


def _part(cells: Cells, first: int, end: int) -> Instance:
    """Return the instance over the elements at these positions."""
    own = (cells.elements >= first) & (cells.elements < end)
    amounts = None if cells.amounts is None else cells.amounts[own]
    cost = np.ones(len(cells.set_names))
    names = cells.element_names[first:end]
    return Instance.from_entries(cells.owners[own], cells.elements[own] - first, cost, cells.set_names, names, amounts)


def _doubt_rows_of_marks(members: list[Any], source: Source, shortest: int) -> None:
    sets, are_arrays = next(batches(members))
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
        as_costs = choice("It holds the costs.", cost_column=key)
        as_element = choice("It is one.", layout="lists")
        source.findings.doubt(f"{quote(key)} may be no element.", [as_costs], as_element)


def _from_rows(sets: Sets, universe: Any, source: Source, options: Options) -> Instance:
    """Read the sets as the rows of a matrix. `universe` names the columns."""
    names: Names = list(sets) if isinstance(sets, dict) else range(len(sets))
    rows = [row for batch, _ in batches(_members_of(sets)) for row in batch]
    matrix = read_matrix(names, rows)
    if universe is not None and not len(set(universe)) == len(universe) == matrix.shape[1]:
        raise Invalid(f'The field "universe" must name each of the {matrix.shape[1]:,} columns of the matrix once.')
    instance = from_dense(matrix, 0, source, options)
    return replace(instance, set_names=names, element_names=list(universe or ()) or instance.element_names)
