"""A column of sets and a column of elements: pairs, or lists where a cell holds several."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from service.errors import Invalid, choice
from service.formats.tables import words
from service.formats.tables.find.profile import Column
from service.formats.tables.guess.draft import MOST_OFFERED, Draft, having, headed, role_for_first
from service.formats.tables.guess.lists import with_lists_or_pairs
from service.formats.tables.guess.spread import may_be_sets
from service.formats.tables.mapping import Mapping, is_open
from service.schemas.problem import Choice

LEAST_AGREEMENT = 0.6  # If fewer names have one cost, that is no slip: the costs belong to the other column.

AS_SPREAD = choice("Every cell after the first names an element.", layout="spread")
AS_COLUMNS = choice("Each column is a set.", layout="columns")
AS_MATRIX = choice("Each column is an element.", layout="matrix")


def pairs_or_lists(draft: Draft) -> Mapping | None:
    if not {"pairs", "lists"} & set(draft.layouts):
        return None
    distance = _distances(draft)
    free = [column for column in draft.free if column.index not in distance.values()]
    names = _names(draft, free)
    cost, rest = draft.take_cost([column for column in free if column is not names])
    members = draft.given_members()
    if not members:
        if not rest:
            return None
        _check_no_stray_cell(draft, rest)
        members = [headed(rest, "element") or _members(draft, names, rest)]
        if cost:
            _doubt_member_or_costs(members[0], draft.profile[cost["cost"]])

    mapping = draft.mapping("pairs", names, members).with_roles(cost | distance)
    if names:
        mapping = _with_marks(draft, mapping, names, members[0], [column for column in rest if column not in members])
        if _are_swapped(draft, names, members[0], mapping.roles.get("cost")):
            mapping = replace(mapping, names=members[0].index, members=(names.index,))
    _doubt_two_uneven_columns(draft, members[0])
    return with_lists_or_pairs(draft, mapping)


def _doubt_two_uneven_columns(draft: Draft, member: Column) -> None:
    if draft.is_layout_open and len(draft.free) == 2 and member.has_gaps and may_be_sets(draft):
        member.doubt("Each column may be a set, with its elements below.", [AS_COLUMNS], _holding(member))


def _distances(draft: Draft) -> dict[str, int]:
    if not draft.options.measures or not is_open(draft.options, "distance"):
        return {}
    numeric = having(draft.free, lambda column: column.number_share > 0.5)  # Its other cells are then refused.
    found = having(numeric, lambda column: words.says(column.header, words.DISTANCE)) or _of_pairs(draft, numeric)
    return role_for_first("distance", found)


def _of_pairs(draft: Draft, numeric: list[Column]) -> list[Column]:
    """Pick the columns that may be distances: after the two names, and changing within each."""
    later = having(numeric, lambda column: column.index > 1 and not words.says(column.header, words.COST))
    return _preferring(later, lambda column: all(column.varies_within(draft.profile[key]) for key in (0, 1)))


def _names(draft: Draft, free: list[Column]) -> Column | None:
    """Pick the first column that is no cost, unless it holds lists and a later one holds names."""
    if draft.names or draft.options.row_names is False or headed(draft.free, "set"):
        return draft.first_names()
    columns = _without_costs(draft, free)
    if not columns:
        return None

    first, *others = columns
    if _is_a_databases_key(first, others):
        return others[0]
    if draft.options.transpose or not _lists_the_elements(first):
        return first
    later = next((column for column in others if column.holds_names), None)
    if later and not later.is_lists and not later.repeats:
        return later
    return first


def _is_a_databases_key(first: Column, others: list[Column]) -> bool:
    """Whether the first column only numbers the pairs. Under it, every set would have one element."""
    return first.is_running and len(others) > 1 and others[0].repeats and others[1].repeats


def _lists_the_elements(column: Column) -> bool:
    """Whether it holds lists, and not names with commas such as "Smith, Jones" under "Supplier"."""
    if not column.is_lists or column.is_numbers or words.role(column.header):
        return False
    return words.is_plural(column.header) or not words.names_kind(column.header, words.SET)


def _without_costs(draft: Draft, free: list[Column]) -> list[Column]:
    """Drop the costs, as far as that leaves a column for the sets and one for the elements."""
    columns = _preferring(free, lambda column: not words.is_plain_cost(column.header))
    unpriced = [column for column in columns if not _is_money(column)]
    if len(unpriced) + len(draft.given.members) > 1:
        return unpriced
    return columns


def _is_money(column: Column) -> bool:
    return column.is_numbers and (column.has_unit or words.is_one_of(column.header, words.COST))


def _check_no_stray_cell(draft: Draft, columns: list[Column]) -> None:
    table = draft.table
    if table.header_row is None or not any(column.header for column in columns):
        return
    for column in columns:
        if column.filled and not column.header:
            row = int(np.argmax(table.cells[:, column.index] != 0))
            without = {"ignore_columns": [*draft.options.ignore_columns, column.reference]}
            choices = [choice("There is no header, and each cell names an element.", layout="spread", header=False)]
            if not words.header_words(dict(enumerate(table.headers))):
                choices.append(choice(f"There is no header. Leave {column.name} out.", header=False, **without))
            raise Invalid(
                f"The cell at {table.place(row, column.index)} is under no header. Put a list of elements, "
                "or a cost with a decimal comma, in quotation marks.",
                [*choices, AS_SPREAD, choice(f"Leave {column.name} out.", **without)],
                place=table.at(row, column.index),
            )


def _members(draft: Draft, names: Column | None, columns: list[Column]) -> Column:
    """Pick the column of elements.

    Each step keeps the likelier columns, if there are any. Where several are left, it asks.
    """
    likely = _preferring(columns, lambda column: not column.is_marks)
    if names and names.repeats:
        likely = _members_of_pairs(names, likely)
    else:
        likely = _preferring(likely, lambda column: not column.is_numbers)
        likely = _preferring(likely, lambda column: column.is_lists)
        if likely[0].is_lists:  # A second list is a doubt of its own.
            return _preferring(likely, lambda column: words.names_kind(column.header, words.ELEMENT))[0]
    if len(likely) > 1:
        _ask_which(draft, names, likely)
    return likely[0]


def _members_of_pairs(names: Column, likely: list[Column]) -> list[Column]:
    """Keep the columns that may hold the elements of pairs.

    Elements change within a set. They are no row numbers, counts or statuses, and describe no other column.
    """
    figures = words.COUNT | words.DISTANCE
    likely = _preferring(likely, lambda column: column.varies_within(names))
    likely = _preferring(likely, lambda column: not (column.is_numbers and words.says(column.header, figures)))
    likely = _preferring(likely, lambda column: not column.says_no)
    likely = _preferring(likely, lambda column: column.index > names.index or not column.is_running)
    first, *others = likely
    return [first] + [column for column in others if not first.repeats or column.varies_within(first)]


def _preferring(columns: list[Column], is_likely: Callable[[Column], bool]) -> list[Column]:
    return having(columns, is_likely) or columns


def _with_other_sets(names: Column, first: Column, second: Column) -> list[Choice]:
    """Suggest that the first candidate for the elements names the sets, where the guessed names may not."""
    if names.repeats and not words.names_kind(names.header, words.SET):
        elements = names  # Naming the elements settles the direction too, so the other one must be on offer.
    elif names.is_counts and not names.repeats and first.repeats:
        elements = second  # The names may only count the rows.
    else:
        return []
    label = f"Choose {first.name} to cover {elements.name}."
    return [choice(label, set_column=first.reference, element_column=elements.reference)]


def _ask_which(draft: Draft, names: Column | None, columns: list[Column]) -> None:
    """Ask which of these columns holds the elements."""
    first, second = columns[:2]
    others = [_holding(second)]
    if names and not draft.names:
        others += _with_other_sets(names, first, second)
    others += map(_holding, columns[2:MOST_OFFERED])
    joined = f"{first.reference}+{second.reference}"
    others.append(choice(f"{first.name} and {second.name} together.", element_column=joined))
    if draft.is_layout_open:
        if may_be_sets(draft):
            layouts = [AS_COLUMNS, AS_SPREAD]
        else:
            layouts = [AS_SPREAD]
        share_texts = not set(first.texts).isdisjoint(text for column in columns[1:] for text in column.texts)
        if share_texts:
            others = [*layouts, AS_MATRIX, *others]
        else:
            others = [*others, *layouts]
    first.doubt(
        f"The elements may be in {first.name} or in {second.name}.",
        others,
        _holding(first),
        "Say which with `element_column` or `element_columns`, and name any costs with `cost_column`.",
    )


def _are_swapped(draft: Draft, names: Column, member: Column, cost: int | None) -> bool:
    """Whether the elements come first: that column is headed "element", or the costs go with the second."""
    if draft.names or draft.given.members or draft.options.transpose:
        return False
    if words.role(names.header):
        return words.role(names.header) == "element"
    if cost is None or member.is_lists or words.role(member.header):
        return False
    costs = draft.profile[cost]
    return costs.agreement(names) < LEAST_AGREEMENT and costs.agreement(member) == 1 and member.repeats


def _with_marks(draft: Draft, mapping: Mapping, names: Column, member: Column, columns: list[Column]) -> Mapping:
    """Use marks or counts that are headed as such. Any others stay unused, and so raise a doubt."""
    if not is_open(draft.options, "mark") or not names.repeats or mapping.roles.keys() & {"amount", "distance"}:
        return mapping
    for column in columns:
        # Whoever names the elements means that every row counts, unless the table has a row for every pair.
        may_count = not draft.given.members or column.is_numbers or names.fills_a_grid_with(member)
        if may_count and column.says_no and words.says(column.header, words.MEMBERSHIP | words.COUNT):
            column.doubt_counts(choice("Any count above 0 means covered.", mark_column=column.reference))
            return mapping.with_roles({"mark": column.index})
    return mapping


def _doubt_member_or_costs(member: Column, cost: Column) -> None:
    """Ask where both hold numbers and sound like costs: "8,9" under "Hours" may be a list."""
    is_priced = member.has_unit or words.says(member.header, words.COST | words.LIKELY_COST)
    if member.is_numbers and is_priced and not member.is_lists:
        swapped = _holding(cost, cost_column=member.reference)
        taken = _holding(member, cost_column=cost.reference)
        cost.doubt(f"The costs may be in {cost.name} or in {member.name}.", [swapped], taken)


def _holding(column: Column, **more: str) -> Choice:
    return choice(f"The elements are in {column.name}.", element_column=column.reference, **more)
