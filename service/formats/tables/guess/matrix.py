"""A row for each set and a column for each element."""

from collections import Counter

from service.errors import choice
from service.formats.tables import words
from service.formats.tables.cells.marks import among, is_mark
from service.formats.tables.find.profile import Column
from service.formats.tables.find.totals import adds_up
from service.formats.tables.guess.draft import Draft, having
from service.formats.tables.guess.spread import are_numbered_words
from service.formats.tables.mapping import Mapping
from service.formats.tables.member_columns import references
from service.schemas.options import Options

LEAST_DISTINCT_SHARE = 0.9  # Of the row names, if those that repeat are slips.
MOST_OWN_MARKS = 4  # In one column. With more different texts, it describes its rows.
LARGEST_COUNT = 9  # Beside marks, larger numbers are taken for something else than counts.
ATTRIBUTE_WORDS = words.PEOPLE | words.WEIGHT | words.DEMAND | words.COST


def values_to_tell_apart(draft: Draft) -> Mapping | None:
    """Map a table whose rows tell things apart: every column but the names and the costs holds values."""
    if draft.options.problem != "tell-apart":
        return None
    names = draft.first_names()
    rest = [column for column in draft.free if column is not names]
    priced = [column for column in rest if column.header.casefold() in words.COST and not draft.given.transposed]
    cost, _ = draft.take_cost(priced, needs_members=False)
    members = draft.given_members() or [column for column in rest if column.index not in cost.values()]
    return draft.mapping("matrix", names, members).with_roles(cost)


def matrix(draft: Draft) -> Mapping | None:
    """Map a matrix, where several columns hold marks or numbers and each name has one row."""
    if "matrix" not in draft.layouts:
        return None
    names = _row_names(draft)
    rest = [column for column in draft.free if column is not names]
    transposed = rows_are_elements(draft, names)
    cost: dict[str, int] = {}
    if not transposed:
        cost, rest = draft.take_cost(rest)
    cells = draft.given_members() or _cells(draft, rest)
    if not cells and draft.options.layout:  # Then its marks are asked about.
        cells = rest
    apart = [column for column in rest if column not in cells]
    if not cells or (draft.is_layout_open and not _is_like_a_matrix(draft, names, cells, apart)):
        return None
    if draft.is_layout_open:
        _doubt_the_layout(names, cells)
    return draft.mapping("matrix", names, cells, transposed=transposed).with_roles(cost)


def _doubt_the_layout(names: Column | None, cells: list[Column]) -> None:
    """Ask about a matrix that may be pairs."""
    if len(cells) == 1:
        cells[0].doubt(
            f"The cells in {cells[0].name} may be marks for one element, or name elements.",
            [choice("They name elements.", layout="pairs")],
            choice("They are marks.", layout="matrix"),
            "Say which with layout=matrix or layout=pairs.",
        )
    elif len(cells) > 2 and names and names.is_running:
        _doubt_numbered_pairs(*cells[:2])


def _doubt_numbered_pairs(first: Column, second: Column) -> None:
    """Ask about two columns that have a row for each pair of their numbers, as a matrix that was melted has."""
    if first.fills_a_grid_with(second) and not (first.says_no or second.says_no):
        as_pairs = choice("They do.", layout="pairs", set_column=first.reference, element_column=second.reference)
        as_cells = choice("They are cells of a matrix.", layout="matrix")
        first.doubt(f"{first.name} and {second.name} may name the sets and the elements.", [as_pairs], as_cells)


def doubt_unused_cells(draft: Draft, mapping: Mapping) -> None:
    """Ask about several columns of marks or counts that are unused, as a text was taken for the elements."""
    used = mapping.role_of_each()
    cells = having(
        draft.free, lambda column: column.index not in used and column.filled and (column.is_marks or column.says_no)
    )
    if not draft.is_layout_open or draft.given.members or mapping.layout not in ("pairs", "lists") or len(cells) < 2:
        return
    names = draft.names or next((column for column in draft.free if column.holds_names and not column.repeats), None)
    if names is None or mapping.names is None:
        return
    columns = tuple(sorted([column.index for column in cells] + draft.unexamined))
    span = f"the columns from {cells[0].name} on"
    said = {
        "layout": "matrix",
        "set_column": names.reference,
        "element_columns": references(draft.table, columns),
        "new_columns": True,
    }
    others = [
        choice(f"Choose rows to cover {span}.", **said),
        choice(f"Choose among {span}, to cover the rows.", transpose=True, **said),
    ]
    member = draft.profile[mapping.members[0]]
    findings = draft.findings
    taken = choice(
        f"{member.name} says what goes with a row.", element_column=member.reference, transpose=mapping.transposed
    )
    cells[0].doubt(f"What covers what may be marked in {span}.", others, taken)
    if len(cells) > 2:  # Then it matters more than the questions on the other reading.
        findings.doubts.insert(0, findings.doubts.pop())
        if findings.refusal:
            findings.refusal.choices[:0] = others


def rows_are_elements(draft: Draft, names: Column | None) -> bool:
    """Whether the rows are headed "element", or the costs stand in a row and so belong to the columns."""
    if "transpose" in draft.options.model_fields_set:
        return draft.options.transpose
    is_headed_so = names is not None and draft.names is None and words.role(names.header) == "element"
    return is_headed_so or "cost" in draft.given.side_roles.get("margin", {})


def _row_names(draft: Draft) -> Column | None:
    first = draft.first_names()
    if first is None or draft.names:
        return first
    is_small_counts = first.is_counts and first.says_no and max(first.values, default=0) <= LARGEST_COUNT
    is_cells = (first.is_marks or is_small_counts) and (first.repeats or first.has_gaps)
    if not is_cells:
        return first
    elsewhere = next((column for column in draft.free if column.holds_names and not column.repeats), None)
    return elsewhere or (first if draft.options.row_names else None)


def _is_like_a_matrix(draft: Draft, names: Column | None, cells: list[Column], apart: list[Column]) -> bool:
    """Whether these columns make a matrix. `apart` are the columns that would be neither names nor cells."""
    texts = having(apart, lambda column: not column.is_numbers)
    filled = having(cells, lambda column: column.filled)
    if not filled or _has_a_column_of_elements(draft, cells, texts):
        return False
    has_marks = any(column.is_marks for column in filled)
    if not has_marks and _are_like_spread_numbers(cells):
        return draft.options.measures
    if names and names.repeats:
        return _may_repeat_names(names, cells, texts)
    if len(cells) == 1:
        return not apart and cells[0].is_marks and not words.is_plural(cells[0].header)
    return has_marks or len(cells) >= len(texts)


def _has_a_column_of_elements(draft: Draft, cells: list[Column], texts: list[Column]) -> bool:
    """Whether a column holds lists, or is headed "element" and is not among several columns of marks."""
    headed = having(draft.free[1:], lambda column: words.role(column.header) == "element")
    if len(cells) > 1:
        headed = having(headed, lambda column: not column.is_marks)
    return bool(headed) or any(column.is_lists for column in texts)


def _are_like_spread_numbers(cells: list[Column]) -> bool:
    """Whether the numbers name elements, as under "Item 1" and "Item 2" without any 0."""
    return are_numbered_words(cells) and not any(0 in column.values for column in cells)


def _may_repeat_names(names: Column, cells: list[Column], texts: list[Column]) -> bool:
    """Whether a matrix explains the repeated names: by a slip, or as pairs that were one-hot encoded."""
    if len(cells) > 2 and names.distinct > LEAST_DISTINCT_SHARE * names.filled:
        return True
    is_all_marks = len(cells) > 1 and all(column.is_marks for column in cells)
    return is_all_marks and not any(column.varies_within(names) for column in texts)


def _cells(draft: Draft, columns: list[Column]) -> list[Column]:
    """Pick the columns that are not totals, attributes or remarks."""
    marks = [column for column in columns if column.is_marks]
    worded = [column for column in columns if not column.is_marks and not column.is_numbers]
    cells = marks + _own_marks(worded, draft.options) + _numbers_in_cells(draft, columns, marks)
    totals = having(cells, lambda each: each.is_total or (_may_be_total(each, columns) and adds_up(each, cells)))
    return sorted(set(cells) - set(totals), key=lambda column: column.index)


def _numbers_in_cells(draft: Draft, columns: list[Column], marks: list[Column]) -> list[Column]:
    """Pick the columns of numbers that belong to the matrix.

    All of them in a matrix of numbers. Among ones and zeros, small counts. Among crosses, none.
    """
    numeric = having(
        columns, lambda column: column.is_numbers or (draft.options.measures and column.number_share > 0.5)
    )
    found = [
        column for column in numeric if not column.is_marks and not words.is_one_of(column.header, ATTRIBUTE_WORDS)
    ]
    is_mostly_numbers = len(numeric) > max(2 * len(marks), len(columns) / 2)
    if draft.options.measures or draft.options.amount_column or is_mostly_numbers:
        return found
    if marks and not any(column.is_numbers for column in marks):
        return []
    return list(filter(_is_small_counts, found))


def _is_small_counts(column: Column) -> bool:
    is_small = max(column.values, default=0) <= LARGEST_COUNT and 1 in column.values
    return column.is_counts and (column.says_no or is_small)


def _own_marks(columns: list[Column], options: Options) -> list[Column]:
    """Pick the columns of a table's own marks, such as "S": several share them, and hold nothing else."""
    if options.yes_marks == ["*"]:
        return columns
    if options.yes_marks and options.no_marks:
        return having(columns, lambda column: among(column.texts, options.yes_marks + options.no_marks))
    if options.yes_marks:
        return having(columns, lambda column: column.distinct <= MOST_OWN_MARKS)
    own = _shared_texts(having(columns, _has_few_texts))
    if len(own) > 2:
        own = set()
    return having(columns, lambda column: own >= set(column.texts) or _is_mostly_marks(column))


def _has_few_texts(column: Column) -> bool:
    return column.distinct <= 2 and (column.repeats or column.has_gaps)


def _shared_texts(columns: list[Column]) -> set[str]:
    counts = Counter(text for column in columns for text in column.texts)
    return {text for text, count in counts.items() if count > 1}


def _is_mostly_marks(column: Column) -> bool:
    return column.mark_share >= 0.5 and any(map(is_mark, column.texts))


def _may_be_total(column: Column, columns: list[Column]) -> bool:
    if words.is_total(column.header) or column.is_marks:
        return words.is_total(column.header)
    return column in (columns[0], columns[-1]) or words.is_one_of(column.header, words.WEAK_TOTAL | words.COUNT)
