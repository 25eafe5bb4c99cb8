"""Make the instance of a matrix: a row for each set, a column for each element, and marks or numbers in the cells."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice, quote
from service.formats.cells import covering
from service.formats.names import Codes
from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles
from service.formats.tables.marks import NO, is_mark, meaning_yes, spelling, yes_choice
from service.formats.tables.numbers import is_number, read_numbers
from service.formats.tables.table import NO_NUMBER, Table
from service.formats.tables.terms import Owners, with_terms
from service.model.instance import Floats, Instance

MARGIN_WORDS = {
    "demand": words.DEMAND,
    "weight": words.WEIGHT | words.PEOPLE,
    "cost": words.COST | words.LIKELY_COST,
    "group": words.GROUP,
}


def read_matrix(roles: Roles, cast: Cast, margin: Table | None) -> Instance:
    table, columns = cast.table, np.array([column.index for column in roles.members])
    kinds = ("Element", "Set") if roles.turned else ("Set", "Element")
    keys, key_names = _row_names(table, roles, columns, kinds[0])
    block = table.cells[:, columns]
    rows, across = block.nonzero()
    counts, amounts = _read_cells(
        table, block[rows, across], block.shape, lambda i: table.place(rows[i], int(columns[across[i]]))
    )
    of_rows, of_columns = (keys[rows[counts]], key_names), (across[counts], _column_names(table, columns, kinds[1]))
    (sets, set_names), (elements, element_names) = (of_columns, of_rows) if roles.turned else (of_rows, of_columns)
    instance = Instance.from_entries(sets, elements, np.ones(len(set_names)), set_names, element_names, amounts)
    along, over = ("column", "row") if roles.turned else ("row", "column")
    priced = f", and {roles.cost.label} holds the costs" if roles.cost else ""
    table.findings.note(f"Read as a matrix: each {along} is a set, each {over} an element{priced}.")
    by_row = Owners(table, keys, key_names, kinds[0])
    terms = {
        role: column.index
        for role, column in (cast.terms | {"cost": roles.cost or cast.named.get("cost")}).items()
        if column
    }
    instance = with_terms(instance, terms, *((None, by_row) if roles.turned else (by_row, None)))
    if margin is None:
        return instance
    of_column = np.full(len(table.headers), -1)
    of_column[columns] = np.arange(len(columns))
    by_column = Owners(margin, of_column, instance.set_names if roles.turned else instance.element_names, kinds[1])
    return with_terms(
        instance, _margin_terms(margin, roles.turned), *((by_column, None) if roles.turned else (None, by_column))
    )


def _margin_terms(margin: Table, turned: bool) -> dict[str, int]:
    """The columns are sets if the matrix is turned, so a row of "weights" then holds costs."""
    terms: dict[str, int] = {}
    for role in ("cost", "group") if turned else ("weight", "demand"):
        wanted = getattr(margin.options, f"{role}_column")
        found = (
            [margin.find(wanted)]
            if wanted
            else [row for row, label in enumerate(margin.headers) if words.says(label, MARGIN_WORDS[role])]
        )
        if len(found) > 1:
            ways = [
                choice(f"They are in {margin.label(row)}.", **{f"{role}_column": margin.headers[row]})
                for row in found
                if row is not None
            ]
            raise Invalid(f"The {role}s may be in several rows. Say which with `{role}_column`.", ways)
        if present := [row for row in found if row is not None]:
            terms[role] = present[-1]
    for row in set(range(len(margin.headers))) - set(terms.values()):
        margin.findings.note(f"The table's {margin.label(row)} was ignored.")
    return terms


def _row_names(table: Table, roles: Roles, columns: NDArray[np.int64], kind: str) -> tuple[Codes, list[str]]:
    if roles.key is None:
        table.findings.note("The rows have no names, and were numbered from 1.")
        return np.arange(len(table.rows), dtype=np.int32), [str(number) for number in range(1, len(table.rows) + 1)]
    keys, names = table.names(table.cells[:, roles.key.index], roles.key.index, kind.lower())
    if len(names) < len(keys) and not _is_one_hot(table, keys, columns):
        first = np.unique(keys, return_index=True)[1][keys]
        if len(differing := np.flatnonzero((table.cells[first][:, columns] != table.cells[:, columns]).any(axis=1))):
            again = differing[0]
            raise Invalid(
                f"{kind} {quote(names[keys[again]])} stands twice in the matrix: "
                f"at {table.line(first[again])} and {table.line(again)}.",
                [choice("Join the rows of each name.", layout="matrix")],
            )
    return keys, names


def _is_one_hot(table: Table, keys: Codes, columns: NDArray[np.int64]) -> bool:
    """Pairs with a column for each element, as pandas.get_dummies makes them."""
    places, texts = table.distinct(table.cells[:, columns].ravel())
    says_yes = np.array([bool(text) and spelling(text) not in NO for text in texts])[places].reshape(len(keys), -1)
    return bool((says_yes.sum(axis=1) == 1).all()) and (
        table.options.layout == "matrix" or (np.bincount(keys) > 1).sum() > 1
    )


def _column_names(table: Table, columns: NDArray[np.int64], kind: str) -> list[str]:
    if table.header_row is None:
        return [str(number) for number in range(1, len(columns) + 1)]
    names = [table.headers[column] for column in columns.tolist()]
    if "" in names:
        column = int(columns[names.index("")])
        left_out = choice(
            f"Leave {table.label(column)} out.", ignore_columns=[*table.options.ignore_columns, table.reference(column)]
        )
        raise Invalid(f"There are marks in {table.label(column)}, but no name above them.", [left_out])
    if len(set(names)) < len(names):
        raise Invalid(f"{kind} {quote(Counter(names).most_common(1)[0][0])} stands twice in the matrix's header.")
    return names


def _read_cells(
    table: Table, codes: Codes, shape: tuple[int, ...], place: Callable[[int], str]
) -> tuple[NDArray[np.bool_], Floats | None]:
    """Which of the filled cells make an entry, and their amounts."""
    options, (places, texts) = table.options, table.distinct(codes)
    is_far = options.radius is not None
    numeric = [
        i for i, text in enumerate(texts) if not options.yes_marks and is_number(text) and (is_far or not is_mark(text))
    ]
    marks = [text for text in texts if not (is_far and is_number(text)) and (is_mark(text) or options.yes_marks)]
    beyond = {text for text in texts if is_far and text.casefold() in NO_NUMBER}
    known = {*(texts[i] for i in numeric), *(beyond if is_far else marks)}
    if unknown := [text for text in texts if text not in known]:
        yes = meaning_yes(marks, True, [], table.findings)
        ways = (
            [{*yes, *unknown}, *([yes] if yes else [{text} for text in unknown])]
            if len(unknown) <= 4 and not is_far
            else []
        )
        raise Invalid(
            f"The cell at {place(int(np.argmax(places == texts.index(unknown[0]))))} holds {quote(unknown[0])}, "
            "but a matrix holds "
            "numbers, or marks such as x, yes/no or true/false. Give `yes_marks`; or if this is no matrix, "
            "pass `layout`.",
            [yes_choice(way, set(texts) - way) for way in ways],
        )
    yes = set() if is_far else meaning_yes(marks, len(codes) < shape[0] * shape[1], options.yes_marks, table.findings)
    values = np.array([np.inf if text in beyond else float(text in yes) for text in texts])

    def describe(index: int) -> str:
        return f"The cell at {place(int(np.argmax(places == numeric[index])))} is {quote(texts[numeric[index]])}"

    values[numeric] = read_numbers([texts[i] for i in numeric], table.grid, options.decimal, table.findings, describe)
    return covering(values[places], (shape[0], shape[1]), options, table.findings, place)
