"""What the numbers in a matrix say: membership, amounts or distances. Every format with a matrix shares this."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from service.errors import Ambiguous, Invalid, choice, quote
from service.formats.checks import check_sizes
from service.formats.source import Findings, Source
from service.model.instance import Floats, Instance, is_whole
from service.schemas.problem import Choice
from service.schemas.reading import Reading

CELL_OPTIONS = frozenset({"amount_column", "negative_amount", "radius", "threshold"})
AS_AMOUNTS = choice("The cells are amounts, which add up.", amount_column="cells")
AS_COUNTS = choice("Any number above 0 means covered.", amount_column="none")
UNLIMITED = 1e12  # An amount that meets any real demand, and is still added up exactly.


def within_reach(values: Floats, options: Reading) -> NDArray[np.bool_]:
    """Find the distances within `radius`, or the scores that reach `threshold`. NaN does neither."""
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
    """Find the filled cells that make an entry, and their amounts if any. `place` says where one stands."""
    if options.threshold is not None:
        findings.note(f"The cells were read as scores: a set covers what has at least {options.threshold:g}.")
        return within_reach(values, options), None
    if options.negative_amount is not None and options.radius is None:
        values = np.where(values < 0, options.negative_amount, values)
    is_wrong = ~(values >= 0)
    if options.radius is None:
        is_wrong |= np.isinf(values)
    wrong = np.flatnonzero(is_wrong)
    if len(wrong):
        cause = f"The cell at {place(int(wrong[0]))} holds {values[wrong[0]]:g}; it must be a number, 0 or more."
        raise Invalid(cause, amount_choices("negative") if options.amount_column == "cells" else [])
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
        if options.guess:
            detail = f"There are demands or limits, so numbers such as {example} may be amounts."
            findings.doubt_amounts(detail, AS_AMOUNTS, AS_COUNTS)
        return
    diagonal = 0
    if shape[0] == shape[1]:
        diagonal = shape[0]
    if len(counts) >= shape[0] * shape[1] - diagonal and options.guess:
        raise Ambiguous(
            f"The cells hold numbers such as {example}, and hardly any is empty. They may be distances.",
            [AS_AMOUNTS, AS_COUNTS],
            "If so, say with `radius` how far a set reaches.",
            ["radius"],
        )
    findings.doubt(f"Numbers such as {example} may be amounts or distances.", [AS_AMOUNTS], AS_COUNTS)


def amount_choices(kind: str, **more: object) -> list[Choice]:
    """Offer the two meanings of an amount that is `empty` or `negative`."""
    return [
        choice(f"Such an amount means {meaning}.", **{f"{kind}_amount": amount}, **more)
        for meaning, amount in (("that there is none", 0), ("that there is no limit", UNLIMITED))
    ]


def doubt_repeated_items(
    instance: Instance, sets: NDArray[np.integer], elements: NDArray[np.integer], findings: Findings
) -> None:
    """Ask about an element that a set lists several times. The instance has each of these entries once."""
    if len(sets) == len(instance.set_elements):
        return
    owner = int(np.argmax(np.bincount(sets, minlength=len(instance.set_names)) > instance.sizes))
    element = int(np.bincount(elements[sets == owner]).argmax())
    findings.doubt_amounts(
        f"{quote(instance.set_names[owner])} has {quote(instance.element_names[element])} more than once, "
        "and there are demands or limits.",
        choice("Each time is one more unit.", repeated_items="add"),
        choice("It counts once.", repeated_items="once"),
    )


def from_cells(
    rows: NDArray[np.integer],
    columns: NDArray[np.integer],
    values: Floats,
    shape: tuple[int, int],
    first: int,
    source: Source,
    options: Reading,
) -> Instance:
    """Build an instance from a sparse matrix.

    Rows are sets and columns elements, numbered from `first`. The caller has checked the shape.
    """
    counts, amounts = covering(
        values, shape, options, source.findings, lambda i: f"row {rows[i] + first}, column {columns[i] + first}"
    )
    check_sizes(source.settings, entries=int(counts.sum()))
    names = [range(first, first + size) for size in shape]
    return Instance.from_entries(rows[counts], columns[counts], np.ones(shape[0]), names[0], names[1], amounts)


def from_dense(matrix: NDArray[np.generic], first: int, source: Source, options: Reading) -> Instance:
    if options.measures:
        filled = within_reach(matrix.astype(np.float64), options)
    else:
        filled = matrix != 0
    check_shape(matrix.shape, int(np.count_nonzero(filled)), source)
    rows, columns = filled.nonzero()
    return from_cells(rows, columns, matrix[filled].astype(np.float64), matrix.shape, first, source, options)


def check_shape(shape: tuple[int, int], entries: int, source: Source) -> None:
    check_sizes(source.settings, sets=shape[0], elements=shape[1], entries=entries, subject="The matrix has")
