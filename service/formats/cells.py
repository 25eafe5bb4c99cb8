"""What the numbers in a matrix say: membership, amounts or distances. Every format with a matrix shares this."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Ambiguous, Invalid, choice
from service.formats.checks import check_sizes
from service.formats.source import Findings, Source
from service.model.instance import Floats, Instance, is_whole
from service.schemas.reading import Reading

CELL_OPTIONS = frozenset({"amount_column", "radius", "threshold"})
AS_AMOUNTS = choice("The cells are amounts, which add up.", amount_column="cells")
AS_COUNTS = choice("Any number above 0 means covered.", amount_column="none")


def within_reach(values: Floats, options: Reading) -> NDArray[np.bool_]:
    """Which distances are within `radius`, or which scores reach `threshold`. NaN does neither."""
    if isinstance(options.radius, str):
        raise Invalid(
            "The radius has a unit, which only latitudes and longitudes can use. Give a plain number.",
            mend_with=["radius"],
        )
    if options.threshold is not None:
        return values >= options.threshold
    return values <= (options.radius or 0)


def covering(
    values: Floats, shape: tuple[int, int], options: Reading, findings: Findings, place: Callable[[int], str]
) -> tuple[NDArray[np.bool_], Floats | None]:
    """Which of the filled cells make an entry, and their amounts if they have any. `place` says where one stands."""
    if options.threshold is not None:
        findings.note(f"The cells were read as scores: a set covers what has at least {options.threshold:g}.")
        return within_reach(values, options), None
    is_wrong = ~(values >= 0)
    if options.radius is None:
        is_wrong |= np.isinf(values)
    if len(wrong := np.flatnonzero(is_wrong)):
        raise Invalid(f"The cell at {place(int(wrong[0]))} holds {values[wrong[0]]:g}; it must be a number, 0 or more.")
    if options.radius is not None:
        findings.note(f"The cells were read as distances: a set covers what is at most {options.reach or 0:g} away.")
        return within_reach(values, options), None

    if (options.amount_column or "").casefold() not in ("", "none", "cells"):
        advice = "In a matrix, option amount_column can only be `cells` or `none`."
        raise Invalid("A matrix has any amounts in its cells, and not in one column.", [AS_AMOUNTS, AS_COUNTS], advice)
    above = values > 0
    if options.amount_column == "cells":
        return above, values[above]
    if options.amount_column is None and len(others := np.flatnonzero(above & (values != 1))):
        example = f"{values[others[0]]:g} at {place(int(others[0]))}"
        _question_the_numbers(values[above], shape, example, options, findings)
    return above, None


def _question_the_numbers(
    counts: Floats, shape: tuple[int, int], example: str, options: Reading, findings: Findings
) -> None:
    findings.note("Any number above 0 was read as membership.")
    if is_whole(counts) and 3 * int((counts == 1).sum()) >= len(counts):
        findings.count = example
        return
    diagonal = shape[0] if shape[0] == shape[1] else 0
    if len(counts) >= shape[0] * shape[1] - diagonal and options.guess:
        raise Ambiguous(
            f"The cells hold numbers such as {example}, and hardly any is empty. They may be distances.",
            [AS_AMOUNTS, AS_COUNTS],
            "If so, say with `radius` how far a set reaches.",
            ["radius"],
        )
    findings.doubt(f"Numbers such as {example} may be amounts or distances.", [AS_AMOUNTS], AS_COUNTS)


def doubt_counts(instance: Instance, demand: float | None, findings: Findings) -> None:
    """Counts are as good as marks only while one of each element is all that matters."""
    has_demands = instance.demands is not None and (instance.demands > 1).any()
    if findings.count and (has_demands or demand not in (None, 0, 1) or instance.limits is not None):
        detail = f"There are demands or limits, so numbers such as {findings.count} may be amounts."
        findings.doubt(detail, [AS_AMOUNTS], AS_COUNTS)


def from_cells(
    rows: NDArray[np.integer],
    columns: NDArray[np.integer],
    values: Floats,
    shape: tuple[int, int],
    first: int,
    source: Source,
    options: Reading,
) -> Instance:
    """Rows are sets and columns elements, numbered from `first`. The caller has checked the shape."""
    counts, amounts = covering(
        values, shape, options, source.findings, lambda i: f"row {rows[i] + first}, column {columns[i] + first}"
    )
    check_sizes(source.settings, entries=int(counts.sum()))
    names = [range(first, first + size) for size in shape]
    return Instance.from_entries(rows[counts], columns[counts], np.ones(shape[0]), names[0], names[1], amounts)


def from_dense(matrix: NDArray[np.generic], first: int, source: Source, options: Reading) -> Instance:
    filled = within_reach(matrix.astype(np.float64), options) if options.measures else matrix != 0
    check_shape(matrix.shape, int(np.count_nonzero(filled)), source)
    rows, columns = filled.nonzero()
    return from_cells(rows, columns, matrix[filled].astype(np.float64), matrix.shape, first, source, options)


def check_shape(shape: tuple[int, int], entries: int, source: Source) -> None:
    check_sizes(source.settings, sets=shape[0], elements=shape[1], entries=entries, subject="The matrix has")
