"""What the numbers in a matrix say: membership, amounts or distances. Every format with a matrix shares this."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, choice
from service.formats.checks import check_sizes
from service.formats.source import Findings, Source
from service.model.instance import Floats, Instance, is_whole
from service.schemas.reading import Reading

CELL_OPTIONS = frozenset({"amount_column", "radius"})
AS_AMOUNTS = choice("The cells are amounts, which add up towards each demand.", amount_column="cells")
AS_COUNTS = choice("Any number above 0 means that the set covers the element.", amount_column="none")


def covering(
    values: Floats, shape: tuple[int, int], options: Reading, findings: Findings, place: Callable[[int], str]
) -> tuple[NDArray[np.bool_], Floats | None]:
    """Which of the filled cells make an entry, and their amounts if they have any. `place` says where one stands."""
    if len(wrong := np.flatnonzero(~(values >= 0) | (np.isinf(values) & (options.radius is None)))):
        raise Invalid(f"The cell at {place(int(wrong[0]))} holds {values[wrong[0]]:g}; it must be a number, 0 or more.")
    if options.radius is not None:
        findings.note(f"The cells were read as distances: a set covers what is at most {options.radius:g} away.")
        return values <= options.radius, None
    if (options.amount_column or "").casefold() not in ("", "none", "cells"):
        raise Invalid("In a matrix, option amount_column can only be `cells` or `none`.")
    above = values > 0
    if options.amount_column == "cells":
        return above, values[above]
    counts = values[above]
    if options.amount_column is None and (counts != 1).any():
        example = f"{counts[counts != 1][0]:g} at {place(int(np.flatnonzero(above)[(counts != 1).argmax()]))}"
        like_counts = is_whole(counts) and 3 * int((counts == 1).sum()) >= len(counts)
        if len(counts) >= shape[0] * shape[1] - (shape[0] if shape[0] == shape[1] else 0) and not like_counts:
            raise Invalid(
                f"The cells hold numbers such as {example}, and hardly any is empty. If they are distances, say with "
                "`radius` how far a set reaches.",
                [AS_AMOUNTS, AS_COUNTS],
            )
        findings.note("Any number above 0 was read as membership.")
        if not like_counts:
            detail = f"The cells hold numbers such as {example}. They may be amounts, or distances for a `radius`."
            findings.doubt(detail, [AS_AMOUNTS], AS_COUNTS)
    return above, None


def from_cells(
    rows: NDArray[np.integer],
    columns: NDArray[np.integer],
    values: Floats,
    shape: tuple[int, int],
    first: int,
    source: Source,
    options: Reading,
) -> Instance:
    """Rows are sets and columns elements, numbered from `first`."""
    check_shape(shape, 0, source)
    counts, amounts = covering(
        values, shape, options, source.findings, lambda i: f"row {rows[i] + first}, column {columns[i] + first}"
    )
    check_sizes(source.settings, entries=int(counts.sum()))
    names = [range(first, first + size) for size in shape]
    return Instance.from_entries(rows[counts], columns[counts], np.ones(shape[0]), names[0], names[1], amounts)


def from_dense(matrix: NDArray[np.generic], first: int, source: Source, options: Reading) -> Instance:
    filled = matrix != 0 if options.radius is None else ~(matrix > options.radius) & (matrix == matrix)  # type: ignore[operator]
    check_shape((matrix.shape[0], matrix.shape[1]), int(np.count_nonzero(filled)), source)
    rows, columns = filled.nonzero()
    return from_cells(
        rows, columns, matrix[filled].astype(np.float64), (matrix.shape[0], matrix.shape[1]), first, source, options
    )


def check_shape(shape: tuple[int, int], entries: int, source: Source) -> None:
    check_sizes(source.settings, sets=shape[0], elements=shape[1], entries=entries, subject="The matrix has")
