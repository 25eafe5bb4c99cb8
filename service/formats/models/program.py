"""HiGHS reads the file, and the program becomes an instance if it is a covering problem."""

import re
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, Unreadable, quote
from service.formats.checks import check_quantities, check_sizes
from service.formats.source import Findings, Source
from service.model.instance import Floats, Instance, Names, ids

MAXIMISED = "The objective is maximised. Only costs that are minimised, and not negative, can be solved."
CONTINUOUS, INTEGER = 0, 1  # HiGHS's kinds of variable. Those above are semi-continuous.
DISGUISES = {letter: chr(0xF700 + ord(letter)) for letter in "NOQCnoqc"}  # From Unicode's area for private use.
# HiGHS gets these in place of letters that it would not take in a name.
STAND_INS = str.maketrans("⟦⟧␣" + "".join(DISGUISES.values()), "[] " + "".join(DISGUISES))
ROUNDING = 1e-9  # A bound this near to a whole number is that number.

_LOSS = re.compile(r"ignored|same name")  # In a warning that HiGHS has left something out.
# Bounds are rounded here. HiGHS also calls Pyomo's infinite ones fractional.
_HARMLESS = re.compile(r"ignored 0 duplicate values and \d+ fractional|: not integer")
_UNSUPPORTED = re.compile(r"not supported|cannot parse")


def read_program(text: bytes, form: str, source: Source) -> Instance:
    model = _parsed(text, form, source.findings)
    program, matrix = model.lp_, model.lp_.a_matrix_
    check_sizes(source.settings, sets=program.num_col_, elements=program.num_row_)
    variables = _names(program.col_names_, "Variable")
    rows = _names(program.row_names_, "Row")

    if program.sense_.value < 0:
        raise Invalid(MAXIMISED)
    if squared := [
        variables[v] for v, value in zip(model.hessian_.index_, model.hessian_.value_, strict=True) if value
    ]:
        raise Invalid(f"Variable {quote(squared[0])} is in a quadratic term of the objective, which must be linear.")
    owners = np.repeat(np.arange(len(variables)), np.diff(matrix.start_))
    members, values = np.array(matrix.index_, np.int32), np.array(matrix.value_, np.float64)
    cost = np.array(program.col_cost_, np.float64)
    fixed = _fixed_values(program, owners, members, values)
    is_rebate = (fixed == 1) & (cost < 0)  # As Pyomo writes a negative constant.
    offset, cost = program.offset_ + cost[is_rebate].sum(), np.where(is_rebate, 0, cost)
    least, most = _counts(program, cost, fixed, variables)
    if offset:
        source.findings.note(f"The objective's constant is not in `cost`: add {offset:.15g}.")

    demands, limits = _row_bounds(program, members, values, rows)
    return replace(
        Instance.from_entries(owners, members, cost, variables, rows, np.abs(values)),
        demands=None if (demands == 1).all() else demands,
        limits=None if np.isinf(limits).all() else limits,
        copies=most if (most > 1).any() else None,
        required=ids(least == 1),
        forbidden=ids(most == 0),
    )


def _parsed(text: bytes, form: str, findings: Findings) -> Any:
    import highspy  # Here, so that only a process which reads a model loads it, and the API's own never does.

    def listen(event: Any) -> None:
        if "switching to fixed" in event.message:  # That parser can crash on a damaged file, and mps.py does without.
            raise InterruptedError
        messages.append(event.message)

    highs, messages = highspy.Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("large_matrix_value", np.inf)
    highs.cbLogging.subscribe(listen)
    # HiGHS wants a path with the right ending. Behind it is a nameless file, which a killed process cannot leave.
    with tempfile.TemporaryFile() as file, tempfile.TemporaryDirectory() as folder:
        file.write(text)
        file.seek(0)
        path = Path(folder, f"model.{form}")
        path.symlink_to(f"/dev/fd/{file.fileno()}")
        try:
            has_failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
        except (InterruptedError, UnicodeDecodeError):  # The second, if a message has cut a letter in two.
            has_failed = True

    complaints = [_sentence(message, path) for message in messages if message.startswith(("WARNING", "ERROR"))]
    if has_failed:
        errors = [complaint for complaint in complaints if "Parser error" not in complaint]
        cause = "".join(errors[-1:])
        error = Invalid if _UNSUPPORTED.search(cause) else Unreadable
        raise error(f"The {form.upper()} file cannot be read. {cause}")
    complaints = [complaint for complaint in complaints if not _HARMLESS.search(complaint)]
    if losses := list(filter(_LOSS.search, complaints)):
        raise Invalid(f"Part of the model would be lost. {losses[0]}")
    for complaint in complaints[:3]:
        findings.note(complaint)
    return highs.getModel()


def _sentence(message: str, path: Path) -> str:
    """A line of HiGHS's log, without its drawing of the place."""
    said = " ".join(message.partition("\n")[0].replace(str(path), "the file").split()[1:])[:300]
    place = re.search(rf"{re.escape(str(path))}:(\d+):(\d+)", message)
    row = re.search(r"(?m)^\d+ \| *([^\s:]{1,80}):", message)
    where = f"At line {place[1]}, column {place[2]}" if place else "HiGHS says"
    return f"{where}{f', in {quote(row[1])}' if row else ''}: {said}."


def _names(given: list[str], what: str) -> Names:
    """A row without a name goes by its number."""
    names = [n if name.startswith("HiGHS_R") else name.translate(STAND_INS) for n, name in enumerate(given, 1)]
    if len(set(names)) < len(names):
        raise Invalid(f"{what} {quote(Counter(names).most_common(1)[0][0])} stands twice. Give each its own name.")
    return names


def _fixed_values(program: Any, owners: NDArray[Any], members: NDArray[np.int32], values: Floats) -> Floats:
    """The value of each variable that its bounds fix, or an equation in which it stands alone; NaN for the others."""
    lower, upper = np.array(program.row_lower_, np.float64), np.array(program.row_upper_, np.float64)
    is_alone = ((np.bincount(members, minlength=len(lower)) == 1) & (lower == upper))[members]
    fixed = np.full(program.num_col_, np.nan)
    fixed[owners[is_alone]] = lower[members[is_alone]] / values[is_alone]
    return np.where(np.equal(program.col_lower_, program.col_upper_), program.col_lower_, fixed)


def _counts(program: Any, cost: Floats, fixed: Floats, names: Names) -> tuple[Floats, Floats]:
    """How often each variable must be chosen, and how often it may."""
    lower, upper = np.array(program.col_lower_, np.float64), np.array(program.col_upper_, np.float64)
    least, most = np.ceil(lower - ROUNDING), np.floor(upper + ROUNDING) + 0.0
    kinds = np.array([kind.value for kind in program.integrality_] or [CONTINUOUS] * len(names))
    # PuLP and Pyomo write a constant as a continuous variable that can only be 0, or only 1.
    is_constant = np.isin(fixed, (0, 1))
    faults = {
        "is semi-continuous; it must be binary or an integer": kinds > INTEGER,
        "is continuous; it must be binary or an integer": (kinds == CONTINUOUS) & ~is_constant,
        "has the lower bound {lower:g}; it must be 0, or 1 for a set that is required": (least < 0) | (least > 1),
        "has no whole value from {lower:g} to {upper:g}": least > most,
        "has the cost {cost:g}; it cannot be negative": cost < 0,
    }
    _refuse_the_first(faults, "Variable", names, lower=lower, upper=upper, cost=cost)
    check_quantities(cost, "cost", lambda v: f"Variable {quote(names[v])}")
    return least, most


def _row_bounds(program: Any, members: NDArray[np.int32], values: Floats, names: Names) -> tuple[Floats, Floats]:
    """The demands and the limits. A row of negative coefficients is turned round."""
    lower, upper = np.array(program.row_lower_, np.float64), np.array(program.row_upper_, np.float64)
    has_plus, has_minus = (np.bincount(members[sign * values > 0], minlength=len(names)) > 0 for sign in (1, -1))
    demands, limits = np.where(has_minus, -upper, lower).clip(0) + 0.0, np.where(has_minus, -lower, upper) + 0.0
    faults = {
        "has positive and negative coefficients; they must all have one sign": has_plus & has_minus,
        "can never lie between its bounds, {lower:g} and {upper:g}": limits < demands,
    }
    _refuse_the_first(faults, "Row", names, lower=lower, upper=upper)
    check_quantities(np.abs(values), "coefficient", lambda entry: f"Row {quote(names[members[entry]])}")
    for bounds in (demands, np.nan_to_num(limits, posinf=0)):
        check_quantities(bounds, "bound", lambda row: f"Row {quote(names[row])}")
    return demands, limits


def _refuse_the_first(faults: dict[str, NDArray[np.bool_]], what: str, names: Names, **figures: Floats) -> None:
    for first in np.flatnonzero(np.any(list(faults.values()), axis=0))[:1]:
        why = next(why for why, holds in faults.items() if holds[first])
        shown = {name: values[first] for name, values in figures.items()}
        raise Invalid(f"{what} {quote(names[first])} {why.format(**shown)}.")
