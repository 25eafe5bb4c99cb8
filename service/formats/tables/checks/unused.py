"""Columns that were not used, and could change the answer."""

import re

from service.errors import choice, quote
from service.formats.tables import words
from service.formats.tables.cells.lists import split
from service.formats.tables.cells.marks import NO, may_say_yes, spelling, yes_choice
from service.formats.tables.convert.attributes import STATUSES
from service.formats.tables.find.profile import MOST_NAMES_COMPARED, Column, Profile
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import NO_COSTS, Mapping, is_open, plural
from service.formats.tables.member_columns import LONGEST_MARK, may_be_sums, references
from service.model.instance import Instance
from service.schemas.problem import Choice

SAMPLE_ROWS = 30  # A column that counts the members in all of these does not do so by chance.
OUTER_COLUMNS = 20  # At each end of a matrix, where a measurement would stand.
MOST_COUNTED = 1000  # Members of a row. Counting more would be slow.
MOST_DOUBTS = 5  # More at once would be no help.
MOST_STATUSES = 5  # A column with more different texts describes its rows, and does not sort them.
ATTRIBUTE_WORDS = {"demand": words.DEMAND, "weight": words.WEIGHT, "limit": {"limit"}, "copies": {"copies"}}
SIDE_LABELS = {
    "cost": "{} holds the costs.",
    "weight": "{} holds the weights.",
    "demand": "{} holds the demands.",
    "group": "Choose at most one set of each {}.",
    "status": "Choose only sets where {} says yes.",
    "required": "{} marks the required sets.",
    "forbidden": "{} marks the forbidden sets.",
}

_MARK_AND_REMARK = re.compile(r"(?i)(?:[x×✓✔]|yes)(?![\w-])")


def check_unused_columns(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    _check_each(unused_columns(profile, mapping), instance, profile, mapping)
    if mapping.layout == "matrix":
        _check_cells(profile, mapping)
        _check_sums(profile, mapping)


def check_new_columns(instance: Instance, profile: Profile, mapping: Mapping, side_tables: dict[str, Table]) -> None:
    """Ask about the unused columns that a pinned reading says nothing of."""
    findings = profile.table.findings
    findings.doubts = []  # Those about a guess do not count here.
    _check_each(unused_columns(profile, mapping), instance, profile, mapping)
    for side in sorted(side_tables.keys() - {"margin"}):
        check_side_table(side_tables[side], side, mapping)
    findings.data_doubts += findings.doubts


def _check_each(columns: list[Column], instance: Instance, profile: Profile, mapping: Mapping) -> None:
    for column in columns:
        if len(profile.table.findings.doubts) >= MOST_DOUBTS:
            break
        if _says_nothing(column) or _is_headed_as_an_attribute(column, mapping):
            continue
        if mapping.layout == "matrix" and _may_be_a_new_member(column, profile, mapping):
            _doubt_the_new_member(column, mapping)
        elif mapping.layout == "matrix" and _may_be_marks(column):
            _doubt_the_marks(column, mapping)
        elif column.is_marks:
            _check_flags(column, profile, mapping)
        elif column.is_numbers:
            _check_numbers(column, profile, mapping)
        elif _holds_elements(column, instance, mapping):
            _doubt_the_lists(column, mapping)
        else:
            _check_texts(column, profile, mapping)


def _may_be_a_new_member(column: Column, profile: Profile, mapping: Mapping) -> bool:
    """Whether the reading is pinned, and it holds marks, or figures as the members do."""
    if column.table.options.guess:
        return False
    members = (profile[member] for member in mapping.members[:OUTER_COLUMNS])
    return column.is_marks or (column.is_numbers and any(member.is_figures for member in members))


def _doubt_the_new_member(column: Column, mapping: Mapping) -> None:
    ways = [_as_member(column, mapping, "It is a column like the others.")]
    for role in _possible_roles(column, "elements" if mapping.transposed else "sets"):
        ways.append(_as_role(column, role, SIDE_LABELS[role].format(column.name)))
    column.doubt(f"{column.name} is new, and may say something of its rows.", ways, _leaving_out(column))


def _may_be_marks(column: Column) -> bool:
    """Whether it holds a table's own marks, or marks with a remark such as "x (am)"."""
    if column.is_marks:
        return False
    are_short = column.mark_share >= 0.5 and all(len(text) <= LONGEST_MARK for text in column.texts)
    return not column.is_numbers and (are_short or all(map(_MARK_AND_REMARK.match, column.texts)))


def _doubt_the_marks(column: Column, mapping: Mapping) -> None:
    as_marks = _as_member(column, mapping, "They are marks.", layout="matrix")
    remedy = "Give `yes_marks`, or name it in `ignore_columns`."
    column.doubt(f"The cells in {column.name} may be marks.", [as_marks], _leaving_out(column), remedy)


def unused_columns(profile: Profile, mapping: Mapping) -> list[Column]:
    used = mapping.role_of_each().keys() | mapping.ignored
    return [column for column in profile.examined if column.index not in used and column.filled]


def _says_nothing(column: Column) -> bool:
    """Whether it is an index, a coordinate, a total or a remark."""
    header = column.header
    is_index = column.is_running or (words.is_index(header) and column.index < 2 and column.is_counts)
    return bool(is_index or words.coordinate(header) or words.is_total(header) or header.casefold() in words.REMARK)


def _leaving_out(column: Column) -> Choice:
    return column.table.leaving_out(column.index)


def _as_member(column: Column, mapping: Mapping, label: str, **more: object) -> Choice:
    members = tuple(sorted((*mapping.members, column.index)))
    return choice(label, **more, element_columns=references(column.table, members))


def _as_role(column: Column, role: str, label: str, **more: object) -> Choice:
    return choice(label, **{f"{role}_column": column.reference}, **more)


def _is_headed_as_an_attribute(column: Column, mapping: Mapping) -> bool:
    """Whether its header names an attribute. If that one is still open, ask."""
    for role, vocabulary in ATTRIBUTE_WORDS.items():
        if column.is_numbers and words.is_one_of(column.header, frozenset(vocabulary)):
            if mapping.wants(role, column.table.options):
                used = _as_role(column, role, f"It holds the {plural(role)}.")
                unused = choice("Leave it out.", **{f"{role}_column": "none"})
                column.doubt(f"{column.name} was not used.", [used], unused)
            return True
    return False


def _check_flags(column: Column, profile: Profile, mapping: Mapping) -> None:
    if not column.says_no or not is_open(column.table.options, "mark") or mapping.layout == "matrix":
        return
    others = [_as_role(column, "mark", f"Only rows where {column.name} says yes count.")]
    no = [text for text in column.texts if spelling(text) in NO]
    if no:
        others.append(_as_role(column, "mark", f"Only rows where {column.name} says no count.", yes_marks=no))
    if whose_numbers(column, profile, mapping) == "sets":
        others += [_as_role(column, role, SIDE_LABELS[role].format(column.name)) for role in ("required", "forbidden")]
    column.doubt(f"The marks in {column.name} were not used.", others, _leaving_out(column))


def _check_numbers(column: Column, profile: Profile, mapping: Mapping) -> None:
    options = profile.table.options
    if mapping.layout == "points" or _counts_the_members(column, profile, mapping):
        return
    is_cost_word = words.says(column.header, words.COST | words.LIKELY_COST)
    wants_cost = mapping.wants("cost", options)
    whose = whose_numbers(column, profile, mapping)
    if whose == "sets" and wants_cost and not words.says(column.header, frozenset({"id"})):
        _doubt_the_costs(column, mapping)
    elif whose == "sets" and mapping.layout == "matrix" and column.is_counts and not is_cost_word:
        as_element = _as_member(column, mapping, f"{column.name} is an element too.")
        column.doubt(f"The numbers in {column.name} were not used.", [as_element], _leaving_out(column))
    elif whose == "elements" and is_cost_word and wants_cost and mapping.transposed:
        detail = f"The rows are elements, so {column.name} cannot hold the costs of sets."
        column.doubt(detail, [], _leaving_out(column), "Put them in a row, or in a table of `sets`.")
    elif whose == "pairs" and not is_cost_word:
        _check_numbers_of_pairs(column, profile, mapping)


def _doubt_the_costs(column: Column, mapping: Mapping) -> None:
    if not words.says(column.header, words.PEOPLE):
        used = _as_role(column, "cost", f"{column.name} holds the costs.")
    elif mapping.layout == "matrix":
        used = _as_role(column, "weight", f"Choose columns; {column.name} weighs the rows.", transpose=True)
    else:
        return
    remedy = "Name that column with `cost_column`, or pass cost_column=none."
    column.doubt(f"The numbers in {column.name} may be costs.", [used], NO_COSTS, remedy)


def _check_numbers_of_pairs(column: Column, profile: Profile, mapping: Mapping) -> None:
    options = profile.table.options
    is_settled = not all(is_open(options, role) for role in ("amount", "mark", "distance"))
    if is_settled or mapping.roles.keys() & {"mark", "distance"} or mapping.names is None:
        return
    if words.says(column.header, words.COUNT) and not column.says_no:
        column.doubt_counts(_leaving_out(column))
        return
    others = [_as_role(column, "amount", f"{column.name} holds amounts, which add up.")]
    if column.says_no:
        others.insert(0, _as_role(column, "mark", f"Only rows where {column.name} is above 0 count."))
    is_melted = profile[mapping.names].fills_a_grid_with(profile[mapping.members[0]])
    remedy = "If they are distances, say with `radius` how far a set reaches."
    is_grave = is_melted or words.says(column.header, words.DISTANCE)
    detail = f"The numbers in {column.name} were not used."
    column.doubt(detail, others, _leaving_out(column), remedy if is_grave else "", ["radius"])


def whose_numbers(column: Column, profile: Profile, mapping: Mapping) -> str:
    """Whether it has one value for each of the `sets`, for each of the `elements`, or for each of the `pairs`."""
    of_rows, of_members = mapping.as_sets_and_elements("sets", "elements")
    if mapping.layout != "pairs" or mapping.names is None:
        return of_rows
    names = profile[mapping.names]
    members = profile[mapping.members[0]]
    goes_with_members = members.repeats and not column.varies_within(members)
    if not column.varies_within(names) and not (goes_with_members and names.repeats and column.distinct > 1):
        return of_rows
    if goes_with_members:
        return of_members
    return "pairs"


def _counts_the_members(column: Column, profile: Profile, mapping: Mapping) -> bool:
    """Whether it is the length of each row's list, or its number of marks."""
    table = profile.table
    if words.says(column.header, words.COST | words.LIKELY_COST):
        return False
    for row in range(min(SAMPLE_ROWS, len(table.rows))):
        cells = [text for member in mapping.members[:MOST_COUNTED] if (text := table.text(row, member))]
        if mapping.separator:
            cells = [piece for text in cells for piece in split(text, mapping.separator)]
        count = len(cells)
        if mapping.layout == "matrix":
            count = sum(int(text) if text.isdecimal() else 1 for text in cells if may_say_yes(text))
        if table.text(row, column.index) != str(count):
            return False
    return mapping.layout != "pairs"


def _holds_elements(column: Column, instance: Instance, mapping: Mapping) -> bool:
    """Whether it has lists, or names that are elements."""
    if mapping.layout == "points":
        return False
    separator = column.spelling.separator
    if separator not in (None, " ") and (column.is_lists or separator == mapping.separator):
        return True
    return mapping.layout != "matrix" and not set(column.texts).isdisjoint(instance.element_names[:MOST_NAMES_COMPARED])


def _doubt_the_lists(column: Column, mapping: Mapping) -> None:
    table = column.table
    ignored = table.options.ignore_columns
    if table.grid.format != "records":  # Whose columns change with the elements.
        ignored = [*ignored, *references(table, mapping.members)]  # Or the next question would lead back to them.
    ways = [choice(f"The elements are in {column.name}.", element_column=column.reference, ignore_columns=ignored)]
    if mapping.layout != "matrix" and not table.options.element_column:
        ways.insert(0, _as_member(column, mapping, f"{column.name} holds elements too."))
    column.doubt(f"{column.name} was not used, and may hold elements.", ways, _leaving_out(column))


def _check_texts(column: Column, profile: Profile, mapping: Mapping) -> None:
    table = profile.table
    if _has_locks(column) and is_open(table.options, "status"):
        as_locks = _as_role(column, "status", "It says which sets are required or forbidden.")
        column.doubt(f"{column.name} was not used.", [as_locks, *_ways_to_count(column, mapping)], _leaving_out(column))
    elif _is_of_costs_with_words(column, mapping):
        label = f"{column.name} holds the costs. Leave out what has none."
        as_costs = _as_role(column, "cost", label, skip_incomplete=True)
        column.doubt(f"The numbers in {column.name} may be costs.", [as_costs], NO_COSTS)
    elif is_open(table.options, "mark") and _is_like_a_status(column, profile, mapping):
        ways = _ways_to_count(column, mapping)
        column.doubt(f"{column.name} may say which rows count.", ways, _leaving_out(column))


def _is_of_costs_with_words(column: Column, mapping: Mapping) -> bool:
    """Whether it is headed as costs, which are still wanted, and has numbers beside cells such as "on request"."""
    wants_cost = mapping.wants("cost", column.table.options)
    return wants_cost and column.number_share > 0 and words.is_one_of(column.header, words.COST)


def _has_locks(column: Column) -> bool:
    return any(text.casefold() in (*STATUSES["required"], *STATUSES["forbidden"]) for text in column.texts)


def _ways_to_count(column: Column, mapping: Mapping) -> list[Choice]:
    """Suggest that only the rows with one of its texts count or, where it has gaps, only those with none."""
    texts = column.texts[:MOST_STATUSES]
    ways = []
    if mapping.layout != "matrix":  # There, `yes_marks` speaks of the cells.
        ways = [yes_choice([text], column.texts, mark_column=column.reference) for text in texts]
    elif _is_headed_status(column) or not column.table.options.guess:
        ways = [_skipping_where(column, [text], quote(text)) for text in texts]
    if column.has_gaps:
        ways.append(_skipping_where(column, texts, "filled"))
    return ways


def _skipping_where(column: Column, texts: list[str], described: str) -> Choice:
    conditions = [*column.table.options.skip_where, *(f"{column.reference}={text}" for text in texts)]
    return choice(f"Skip the rows where it is {described}.", skip_where=conditions, **_leaving_out(column).options)


def _is_headed_status(column: Column) -> bool:
    return words.says(column.header, frozenset({"status"}))


def _is_like_a_status(column: Column, profile: Profile, mapping: Mapping) -> bool:
    """Whether it has two values, or a few that change within a set."""
    kinds = column.distinct + column.has_gaps
    if not 2 <= kinds <= MOST_STATUSES:
        return False
    if _is_headed_status(column):
        return True
    options = column.table.options
    has_seen_the_table = all((options.layout, options.set_column, options.element_column, options.cost_column))
    if not column.repeats or (has_seen_the_table and options.guess):
        return False
    if kinds == 2:
        return True
    if mapping.layout != "pairs" or mapping.names is None:
        return False
    return column.varies_within(profile[mapping.names]) and column.agreement(profile[mapping.members[0]]) < 1


def _check_cells(profile: Profile, mapping: Mapping) -> None:
    """Ask about a column at the edge that has no zero where most have some: it may be a measurement."""
    table = profile.table
    if table.options.measures or table.options.element_columns or table.options.problem:
        return
    members = [
        profile[index] for index in dict.fromkeys((*mapping.members[:OUTER_COLUMNS], *mapping.members[-OUTER_COLUMNS:]))
    ]
    full = [column for column in members if not column.is_marks and 0 not in column.values and not column.has_gaps]
    if full and len(table.rows) > 3 and 2 * len(full) < len(members) and {members[0], members[-1]} & set(full):
        ignored = [*table.options.ignore_columns, *(column.reference for column in full)]
        without = choice("Leave out the columns without a zero.", ignore_columns=ignored)
        taken = choice("They are elements.", element_columns=references(table, mapping.members))
        full[0].doubt(f"{full[0].name} has no zero, and may be no element.", [without], taken)


def _check_sums(profile: Profile, mapping: Mapping) -> None:
    """Ask about a first or last column that adds up the others, which a range may have taken in."""
    table = profile.table
    if not table.options.element_columns or table.options.measures or len(mapping.members) <= 3:
        return
    for index in (mapping.members[0], mapping.members[-1]):
        column = profile[index]
        if may_be_sums(profile, index, mapping.members):
            kept = choice("Keep it.")
            column.doubt(f"{column.name} seems to add up or count the other columns.", [_leaving_out(column)], kept)


def check_side_table(table: Table, side: str, mapping: Mapping) -> list[str]:
    """Ask about a side table's unused columns. Return those that could be weights."""
    unused = unused_columns(Profile(table), Mapping(roles=mapping.side_roles[side]))
    for column in unused:
        table.findings.note(f"In the table of {side}, {table.label(column.index)} was not used.")
        if table.header_row is None or not (_says_nothing(column) or _is_headed_as_an_attribute(column, mapping)):
            _doubt_side_column(column, side, mapping)
    return [column.reference for column in unused if column.is_numbers and not words.coordinate(column.header)]


def _doubt_side_column(column: Column, side: str, mapping: Mapping) -> None:
    """Offer a column its possible roles, unless another column has one or the options rule them out."""
    possible = _possible_roles(column, side)
    roles = [role for role in possible if is_open(column.table.options, role)]
    if not roles or any(map(mapping.has, possible)):
        return
    ways = [_as_role(column, role, SIDE_LABELS[role].format(column.name)) for role in roles]
    left_out = choice("Leave it out.", **{f"{role}_column": "none" for role in roles})
    column.doubt(f"In the table of {side}, {column.name} was not used.", ways, left_out)
    if column.table.options.guess:
        column.table.findings.reading |= left_out.options


def _possible_roles(column: Column, side: str) -> tuple[str, ...]:
    if side == "elements":
        if column.is_numbers:
            return ("demand", "weight")
        return ()
    if column.is_marks and column.says_no:
        if column.is_numbers:
            return ("required", "forbidden")
        return ("status", "required", "forbidden")
    if column.is_numbers:
        return ("cost",)
    if _has_locks(column):
        return ("status",)
    if column.repeats and column.distinct > 1:
        return ("group",)
    return ()
