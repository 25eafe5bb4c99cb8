"""A column of sets and a column of elements: pairs, or lists where a cell holds several."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from service.errors import Invalid, choice
from service.formats.tables import words
from service.formats.tables.cells.marks import NO, spelling, yes_choice
from service.formats.tables.find.profile import Column
from service.formats.tables.guess.draft import Draft, headed
from service.formats.tables.guess.lists import with_lists_or_pairs
from service.formats.tables.guess.spread import may_be_sets
from service.formats.tables.mapping import Mapping, is_open
from service.schemas.problem import Choice

AS_SPREAD = choice("Every cell after the first names an element.", layout="spread")
AS_COLUMNS = choice("Each column is a set.", layout="columns")
AS_MATRIX = choice("Each column is an element, and any text means yes.", layout="matrix", yes_marks=["*"])


def pairs_or_lists(draft: Draft) -> Mapping | None:
    if not {"pairs", "lists"} & set(draft.layouts):
        return None
    distance = _distances(draft)
    free = [column for column in draft.free if column is not distance]
    names = _names(draft, free)
    cost, rest = draft.take_cost([column for column in free if column is not names])
    members = [draft.profile[index] for index in draft.given.members]
    if not members and rest:
        _check_no_stray_cell(draft, rest)
        members = [headed(rest, "element") or _members(draft, names, rest)]
    if not members:
        return None
    if cost is not None and not draft.given.members and _may_be_the_costs(members[0]):
        members, cost = _members_or_costs(draft, members[0], draft.profile[cost])

    mapping = draft.mapping("pairs", names, members).with_role("cost", cost)
    mapping = mapping.with_role("distance", distance.index if distance else None)
    if names:
        mapping = _with_marks(draft, mapping, names, members[0], [column for column in rest if column not in members])
    if names and len(members) == 1 and _are_swapped(draft, names, members[0], cost):
        mapping = replace(mapping, names=members[0].index, members=(names.index,))
    are_two_uneven_lists = len(draft.free) == 2 and members[0].has_gaps
    if draft.is_layout_open and are_two_uneven_lists and may_be_sets(draft):
        draft.findings.doubt("Each column may be a set, with its elements below.", [AS_COLUMNS], _holding(members[0]))
    return with_lists_or_pairs(draft, mapping)


def _distances(draft: Draft) -> Column | None:
    if not draft.options.measures or not is_open(draft.options, "distance"):
        return None
    numeric = [column for column in draft.free if column.is_numbers]
    found = [column for column in numeric if words.says(column.header, words.DISTANCE)]
    if not found:  # A distance belongs to a pair, so it has the most different values, and comes after the names.
        later = [column for column in numeric if column.index > 1 and not words.says(column.header, words.COST)]
        names = [draft.profile[index] for index in range(min(2, len(draft.table.headers)))]
        found = [column for column in later if all(column.varies_within(key) for key in names)] or later
    if len(found) > 1:
        ways = [choice(f"They are in {column.name}.", distance_column=column.reference) for column in found[:5]]
        draft.findings.doubt("The distances may be in several columns.", ways[1:], ways[0], "Give `distance_column`.")
    return found[0] if found else None


def _names(draft: Draft, free: list[Column]) -> Column | None:
    """The first column that is no cost, unless it holds lists and a later one holds names."""
    if draft.names or draft.options.row_names is False:
        return draft.names
    if said := headed(free, "set"):
        return said
    columns = _without_costs(draft, free)
    if not columns:
        return None

    first, *others = columns
    if first.is_running and len(others) > 1 and all(column.repeats for column in others[:2]):
        return others[0]  # A database's key, under which every set would have one element.
    if not first.is_lists or first.is_numbers or draft.options.transpose or words.role(first.header):
        return first
    if words.names_kind(first.header, words.SET) and not words.is_plural(first.header):
        return first  # Names with commas, such as "Smith, Jones" under "Supplier".
    later = next((column for column in others if column.holds_names), None)
    return later if later and not later.is_lists and not later.repeats else first


def _without_costs(draft: Draft, free: list[Column]) -> list[Column]:
    """As far as that leaves a column for the sets and one for the elements."""
    columns = _preferring(free, lambda column: not words.is_plain_cost(column.header))
    unpriced = [column for column in columns if not _is_money(column)]
    return unpriced if len(unpriced) + len(draft.given.members) > 1 else columns


def _is_money(column: Column) -> bool:
    return column.is_numbers and (column.has_unit or words.is_one_of(column.header, words.COST))


def _check_no_stray_cell(draft: Draft, columns: list[Column]) -> None:
    table = draft.table
    if table.header_row is None or not any(column.header for column in columns):
        return
    for column in columns:
        if column.filled and not column.header:
            row = int(np.argmax(table.cells[:, column.index] != 0))
            raise Invalid(
                f"The cell at {table.place(row, column.index)} is under no header. Put a list of elements, "
                "or a cost with a decimal comma, in quotation marks.",
                [
                    choice("There is no header, and each cell names an element.", layout="spread", header=False),
                    AS_SPREAD,
                ],
            )


def _members(draft: Draft, names: Column | None, columns: list[Column]) -> Column:
    """Each step keeps the likelier columns, if there are any. Where several are left, it asks."""
    likely = _preferring(columns, lambda column: not column.is_marks)
    if names and names.repeats:
        likely = _members_of_pairs(names, likely)
    else:
        likely = _preferring(likely, lambda column: not column.is_numbers)
        likely = _preferring(likely, lambda column: column.is_lists)
        if likely[0].is_lists:  # A second list is a doubt of its own.
            return _preferring(likely, lambda column: words.names_kind(column.header, words.ELEMENT))[0]
    if len(likely) > 1:
        _ask_which(draft, likely)
    return likely[0]


def _members_of_pairs(names: Column, likely: list[Column]) -> list[Column]:
    """Elements change within a set. They are no row numbers, counts or statuses, and describe no other column."""
    figures = words.COUNT | words.DISTANCE
    likely = _preferring(likely, lambda column: column.varies_within(names))
    likely = _preferring(likely, lambda column: not (column.is_numbers and words.says(column.header, figures)))
    likely = _preferring(likely, lambda column: not column.says_no)
    likely = _preferring(likely, lambda column: column.index > names.index or not column.is_running)
    first, *others = likely
    return [first] + [column for column in others if not first.repeats or column.varies_within(first)]


def _preferring(columns: list[Column], is_likely: Callable[[Column], bool]) -> list[Column]:
    return list(filter(is_likely, columns)) or columns


def _ask_which(draft: Draft, columns: list[Column]) -> None:
    first, second = columns[:2]
    joined = f"{first.reference}+{second.reference}"
    others = [*map(_holding, columns[1:4]), choice(f"{first.name} and {second.name} together.", element_column=joined)]
    if draft.is_layout_open:
        layouts = [AS_COLUMNS, AS_SPREAD] if may_be_sets(draft) else [AS_SPREAD]
        share_texts = not set(first.texts).isdisjoint(text for column in columns[1:] for text in column.texts)
        others = [*layouts, AS_MATRIX, *others] if share_texts else [*others, *layouts]
    draft.findings.doubt(
        f"The elements may be in {first.name} or in {second.name}.",
        others,
        _holding(first),
        "Say which with `element_column` or `element_columns`, and name any costs with `cost_column`.",
    )


def _are_swapped(draft: Draft, names: Column, member: Column, cost: int | None) -> bool:
    """The first column is headed "element", or the costs go with the second."""
    if draft.names or draft.given.members or draft.options.transpose:
        return False
    if words.role(names.header):
        return words.role(names.header) == "element"
    if cost is None or member.is_lists or words.role(member.header):
        return False
    costs = draft.profile[cost]
    return costs.agreement(names) < 0.6 and costs.agreement(member) == 1 and member.repeats


def _with_marks(draft: Draft, mapping: Mapping, names: Column, member: Column, columns: list[Column]) -> Mapping:
    """Marks or counts that change from row to row, and so describe neither a set nor an element."""
    if not is_open(draft.options, "mark") or not names.repeats or mapping.roles.keys() & {"amount", "distance"}:
        return mapping
    is_melted = names.fills_a_grid_with(member)
    for column in (column for column in columns if column.says_no):
        if draft.given.members and not column.is_numbers and not is_melted:
            continue  # Naming the elements has always meant that every row counts.
        if words.says(column.header, words.MEMBERSHIP | words.COUNT):
            return mapping.with_role("mark", column.index)
        varies = column.has_gaps or (column.varies_within(names) and column.varies_within(member))
        if varies and (is_melted or (column.is_marks and not column.is_numbers and not column.has_gaps)):
            _doubt_the_marks(draft, column)
            return mapping.with_role("mark", column.index)
    return mapping


def _doubt_the_marks(draft: Draft, column: Column) -> None:
    """Under a header such as "revoked", it is the other rows that count."""
    others = [choice("Every row counts.", mark_column="none")]
    if no := [text for text in column.texts if spelling(text) in NO]:
        others.insert(0, yes_choice(no, mark_column=column.reference))
    taken = choice(f"Rows count where {column.name} says yes.", mark_column=column.reference)
    draft.findings.doubt(f"Only the rows where {column.name} says yes were counted.", others, taken)


def _may_be_the_costs(column: Column) -> bool:
    is_priced = column.has_unit or words.says(column.header, words.COST | words.LIKELY_COST)
    return column.is_numbers and is_priced and not column.is_lists


def _members_or_costs(draft: Draft, member: Column, cost: Column) -> tuple[list[Column], int]:
    """Both hold numbers and sound like costs. But "8,9" under "Hours" may be a list."""
    if cost.is_lists:
        member, cost = cost, member
    other, taken = _holding(cost, cost_column=member.reference), _holding(member, cost_column=cost.reference)
    draft.findings.doubt(f"The costs may be in {cost.name} or in {member.name}.", [other], taken)
    return [member], cost.index


def _holding(column: Column, **more: str) -> Choice:
    return choice(f"The elements are in {column.name}.", element_column=column.reference, **more)
