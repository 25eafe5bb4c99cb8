"""Make the instance of a table whose cells name the elements: pairs, lists, or elements spread across columns."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, quote
from service.formats.checks import check_quantities, check_sizes
from service.formats.names import Codes, split_all
from service.formats.source import Source
from service.formats.tables import lists, words
from service.formats.tables.casting import Cast, Roles
from service.formats.tables.grid import LIST_MARK, first_seen
from service.formats.tables.marks import is_mark, meaning_yes, yes_choice
from service.formats.tables.numbers import is_number
from service.formats.tables.profile import Column
from service.formats.tables.table import Table
from service.formats.tables.terms import Owners, with_terms
from service.model.instance import Floats, Instance, stretches

JOINER = ":"  # Between the parts of an element that takes several columns.
STYLES = {None: "pairs", lists.LITERAL: "lists", LIST_MARK: "lists"}


def with_names_filled(table: Table) -> Table:
    """Reports and pivot tables give a set's name on its first row only."""
    wanted, names = table.options.fill_down, table.cells[:, 0]
    if wanted is False or len(table.headers) < 2 or names.all() or not names[0]:
        return table
    starts = np.flatnonzero(names)
    with_gaps = int(np.count_nonzero(np.diff(starts, append=len(names)) > 1))
    has_names_beside = any(
        not is_mark(text)
        for text in (table.texts[code] for code in table.cells[names == 0][:20, 1:].ravel().tolist())
        if text
    )
    spaced_out, each_once = starts[-1] >= len(starts), len(np.unique(names[starts])) == len(starts)
    if not wanted and not (with_gaps > 1 and has_names_beside and spaced_out and each_once):
        return table
    table.findings.note(f"An empty cell in {table.label(0)} was read as the name above it.")
    cells = table.cells.copy(order="K")
    cells[:, 0] = np.repeat(names[starts], np.diff(starts, append=len(names)))
    return replace(table, cells=cells)


def read_long(roles: Roles, cast: Cast, source: Source) -> Instance:
    table, key, members, turned = cast.table, roles.key, roles.members, roles.turned
    assert key
    lists_of_sets = words.role(key.header) == "set" and words.is_plural(key.header) and members[0].index < key.index
    if len(members) == 1 and (
        lists_of_sets or (key.is_lists and not members[0].is_lists and not members[0].repeats and not turned)
    ):
        key, members, turned = members[0], (key,), not turned or lists_of_sets  # As in "element,sets".
    keys, key_names = _keys(table, key, turned)
    filled, cells, texts = _cells(table, members)
    counts, amounts = _counting(table, roles.value, cast, filled)
    owners = keys if filled is None else keys[filled]
    separator = _separator(members[0], texts, _repeats(owners, cells), table) if len(members) == 1 else None
    of_row = None if separator else cells if filled is None else _spread_over(cells, filled)
    if counts is not None:
        owners, cells, amounts = owners[counts], cells[counts], None if amounts is None else amounts[counts]
    if separator:
        sizes, pieces, texts = _split(texts, separator, source)
        check_sizes(source.settings, entries=int(sizes[cells].sum()))
        in_order = len(cells) == len(sizes) and bool((cells[1:] > cells[:-1]).all())
        repeats = sizes[cells]
        cells = pieces if in_order else pieces[stretches((np.cumsum(sizes) - sizes)[cells], repeats)]
        owners, amounts = np.repeat(owners, repeats), None if amounts is None else np.repeat(amounts, repeats)
    style = STYLES.get(separator) or f"lists, split at {quote(separator)}"
    labels = (key.label, " and ".join(column.label for column in members))[:: -1 if turned else 1]
    priced = f", {roles.cost.label} the costs" if roles.cost else ""
    table.findings.note(f"Read as {style}: {labels[0]} holds the sets, {labels[1]} the elements{priced}.")
    return _instance(roles, cast, turned, (owners, keys, key_names), (cells, of_row, texts), amounts)


def read_spread(roles: Roles, cast: Cast, _source: Source) -> Instance:
    table, key = cast.table, roles.key
    assert key
    keys, key_names = _keys(table, key, roles.turned)
    block = table.cells[:, [column.index for column in roles.members]]
    cells, texts = table.distinct(block[block != 0])
    priced = f", and {roles.cost.label} holds the costs" if roles.cost else ""
    table.findings.note(
        f"Read as spread: {key.label} names each row, "
        f"the cells from {roles.members[0].label} on name what goes with it{priced}."
    )
    return _instance(
        roles,
        cast,
        roles.turned,
        (np.repeat(keys, np.count_nonzero(block, axis=1)), keys, key_names),
        (cells, None, texts),
        None,
    )


def read_columns(roles: Roles, cast: Cast, _source: Source) -> Instance:
    table = cast.table
    names = [column.header or str(number) for number, column in enumerate(roles.members, 1)]
    if len(set(names)) < len(names):
        raise Invalid("Each column is a set, but two have the same name.")
    block = table.cells[:, [column.index for column in roles.members]].T
    cells, texts = table.distinct(block[block != 0])
    table.findings.note("Read as columns: each is a set, with its elements under its name.")
    return _instance(
        roles, cast, roles.turned, (block.nonzero()[0].astype(np.int32), None, names), (cells, None, texts), None
    )


# The position of each entry, that of each row if it has just one, and the names.
Side = tuple[Codes, Codes | None, list[str]]


def _instance(roles: Roles, cast: Cast, turned: bool, keys: Side, members: Side, amounts: Floats | None) -> Instance:
    sets, elements = (members, keys) if turned else (keys, members)
    instance = Instance.from_entries(sets[0], elements[0], np.ones(len(sets[2])), sets[2], elements[2], amounts)
    columns = {role: column.index for role, column in (cast.terms | {"cost": roles.cost}).items() if column}
    owners = (
        None if rows is None else Owners(cast.table, rows, names, kind)
        for (_, rows, names), kind in ((sets, "Set"), (elements, "Element"))
    )
    return with_terms(instance, columns, *owners)


def _keys(table: Table, key: Column, turned: bool) -> tuple[Codes, list[str]]:
    try:
        return table.names(table.cells[:, key.index], key.index, "element" if turned else "set")
    except Invalid as error:
        empty = (table.rows[table.cells[:, key.index] == 0][:1000] + 1).tolist()
        error.choices += [choice("An empty cell repeats the name above it.", fill_down=True)] * (key.index == 0)
        error.choices.append(choice("Skip the rows without a name.", skip_rows=[*table.options.skip_rows, *empty]))
        raise


def _cells(table: Table, members: tuple[Column, ...]) -> tuple[NDArray[np.bool_] | None, Codes, list[str]]:
    """The rows that have a member, or None for all; the position of each one's text; the texts."""
    codes = [table.cells[:, column.index] for column in members]
    filled = None if all(each.all() for each in codes) else np.logical_or.reduce([each != 0 for each in codes])
    cells, texts = table.distinct(codes[0] if filled is None else codes[0][filled])
    for more in codes[1:]:
        places, parts = table.distinct(more if filled is None else more[filled])
        pairs, inverse = np.unique(cells.astype(np.int64) * len(parts) + places, return_inverse=True)
        joined = [[texts[pair // len(parts)], parts[pair % len(parts)]] for pair in pairs.tolist()]
        names = [JOINER.join(pair) for pair in joined]
        cells, texts = first_seen(
            inverse.astype(np.int32), names if len(set(names)) == len(names) else list(map(repr, joined))
        )
    return filled, cells, texts


def _separator(column: Column, texts: list[str], keys_repeat: bool, table: Table) -> str | None:
    cells, spelling = column.texts, column.spelling
    if not spelling.separator and not keys_repeat and len(texts) > len(cells):  # The sample may have missed lists.
        cells = cells + list(islice(filter(re.compile(f"[{lists.PUNCTUATION}]").search, texts), len(cells)))
        spelling = lists.spelling_of(cells)
    return lists.find_separator(
        cells, spelling, column.header, column.label, keys_repeat, table.options, table.findings
    )


def _spread_over(cells: Codes, filled: NDArray[np.bool_]) -> Codes:
    of_row = np.full(len(filled), -1, np.int32)
    of_row[filled] = cells
    return of_row


def _repeats(keys: Codes, cells: Codes) -> bool:
    """Whether a key has rows with different cells. A row that was merely pasted twice says nothing."""
    some_cell = np.zeros(int(keys.max(initial=0)) + 1, np.int32)
    some_cell[keys] = cells
    return bool((some_cell[keys] != cells).any())


def _counting(
    table: Table, column: Column | None, cast: Cast, filled: NDArray[np.bool_] | None
) -> tuple[NDArray[np.bool_] | None, Floats | None]:
    """Which of the filled rows count, and their amounts."""
    if column is None:
        return None, None
    options, rows = table.options, slice(None) if filled is None else filled
    if options.radius is not None or "distance" in cast.named or "amount" in cast.named:
        what = "amount" if column is cast.named.get("amount") else "distance"
        if what == "distance" and options.radius is None:
            raise Invalid(f"The distances in {column.label} need a `radius`: how far a set reaches.")
        values = table.numbers(column.index, what, missing=what == "distance")
        if what == "amount" and len(empty := np.flatnonzero(np.isnan(values) & (True if filled is None else filled))):
            raise Invalid(f"The amount is missing at {table.place(empty[0], column.index)}.")
        check_quantities(
            np.nan_to_num(values, nan=0, posinf=np.inf),
            what,
            lambda row: f"The cell at {table.place(row, column.index)}",
        )
        table.findings.note(f"The {what}s are in {column.label}.")
        return (values[rows] > 0, values[rows]) if what == "amount" else (values[rows] <= (options.radius or 0), None)
    places, texts = table.distinct(table.cells[:, column.index])
    marks = [text for text in texts if text and (is_mark(text) or options.yes_marks)]
    if unknown := [text for text in texts if text and not (is_mark(text) or options.yes_marks or is_number(text))]:
        detail = (
            f"The cell at {table.place(int(np.argmax(places == texts.index(unknown[0]))), column.index)} holds "
            f"{quote(unknown[0])}, which is no mark. Give `yes_marks`."
        )
        raise Invalid(detail, [yes_choice([text], set(texts) - {text, ""}) for text in unknown[:4]])
    yes = meaning_yes(marks, "" in texts, options.yes_marks, table.findings)
    table.findings.note(f"A row counts only where {column.label} says yes, or is above 0.")
    is_count = np.array([bool(text) and not is_mark(text) and not options.yes_marks for text in texts])
    counts = np.array([text in yes for text in texts])[places]
    if is_count.any():
        counts |= is_count[places] & (table.numbers(column.index, "count", missing=True) > 0)
    return counts[rows], None


def _split(texts: list[str], separator: str, source: Source) -> tuple[NDArray[np.int64], Codes, list[str]]:
    if separator in (lists.LITERAL, lists.PROSE, lists.ANY_PUNCTUATION, lists.RANGES):
        return split_all((LIST_MARK.join(lists.split(text, separator)) for text in texts), LIST_MARK, source.settings)
    has_bullets = separator == "\n" and any(lists.without_bullets(text) != text for text in texts[:1000])
    return split_all(map(lists.without_bullets, texts) if has_bullets else texts, separator, source.settings)
