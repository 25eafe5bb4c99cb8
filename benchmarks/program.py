"""A question as the integer program that anyone would write for a general solver. It shares no code with ours."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6  # That of HiGHS for a row.


class Program(NamedTuple):
    """Minimise `cost @ x` with `low <= matrix @ x <= high`. The sets come first, then any 'is covered' variables."""

    cost: np.ndarray
    matrix: Any
    low: np.ndarray
    high: np.ndarray
    copies: np.ndarray

    def value(self, chosen: np.ndarray) -> float | None:
        """Return the objective's size, or None if a row is broken. A variable is in `chosen` once for each copy."""
        x = np.bincount(chosen, minlength=len(self.cost))
        rows = self.matrix @ x
        if ((self.low - TOLERANCE <= rows) & (rows <= self.high + TOLERANCE)).all():
            return abs(float(self.cost @ x))
        return None


def program_of(gives: Any, cost: np.ndarray, rules: dict[str, Any]) -> Program:
    """Build the program. `gives` has a row for each element. `rules` has options, demands, weights and groups."""
    elements, sets = gives.shape
    demands = np.asarray(rules.get("demands", np.ones(elements)), float)
    weights = np.asarray(rules.get("weights", np.ones(elements)), float)
    partial = "budget" in rules or "min_coverage" in rules
    extra = elements * partial
    rows: list[tuple[Any, ...]] = []

    def add(of_sets: Any, low: Any, high: Any, of_elements: Any = None) -> None:
        left = sparse.csr_array(of_sets)
        right = sparse.csr_array((left.shape[0], extra) if of_elements is None else of_elements)
        rows.append((sparse.hstack([left, right]), *(np.broadcast_to(end, left.shape[0]) for end in (low, high))))

    if partial:
        add(gives, 0, np.inf, sparse.diags_array(-demands))
    else:
        add(gives, demands, np.inf)
    if rules.get("disjoint"):
        add(gives, 0, demands)
    if "limits" in rules:
        add(gives, 0, rules["limits"])
    if "budget" in rules:
        add([cost], 0, rules["budget"])
    if "min_coverage" in rules:
        add(np.zeros((1, sets)), rules["min_coverage"] * weights.sum(), np.inf, [weights])
    if "max_sets" in rules:
        add(np.ones((1, sets)), 0, rules["max_sets"])
    for group in rules.get("groups", []):
        members = group["sets"]
        if group.get("at_most") is None:
            most = np.inf
        else:
            most = group["at_most"]
        row = sparse.csr_array(([1.0] * len(members), members, [0, len(members)]), (1, sets))
        add(row, group.get("at_least", 0), most)
    matrices, lows, highs = zip(*rows, strict=True)
    if "budget" in rules:
        objective = [np.zeros(sets), -weights]
    else:
        objective = [cost, np.zeros(extra)]
    copies = np.append(rules.get("copies", np.ones(sets)), np.ones(extra))
    matrix = sparse.vstack(matrices, "csr")
    return Program(np.concatenate(objective), matrix, np.concatenate(lows), np.concatenate(highs), copies)


def highs_for(program: Program, seconds: float = np.inf) -> Any:
    """Return HiGHS with the program loaded, with its default settings, on one thread."""
    import highspy  # OR-Tools and highspy cannot share a process.

    highs = highspy.Highs()
    size = len(program.cost)
    matrix = program.matrix
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds)}.items():
        highs.setOptionValue(name, value)
    columns = np.arange(size, dtype=np.int32)
    highs.addVars(size, np.zeros(size), program.copies)
    highs.changeColsCost(size, columns, program.cost)
    highs.changeColsIntegrality(size, columns, np.ones(size, np.uint8))
    highs.addRows(len(program.low), program.low, program.high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs
