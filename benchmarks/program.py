"""A question as the integer program that anyone would write for a general solver. It shares no code with ours."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse


class Program(NamedTuple):
    """Minimise `cost @ x` with `low <= matrix @ x <= high`. The sets come first, then any 'is covered' variables."""

    cost: np.ndarray
    matrix: Any
    low: np.ndarray
    high: np.ndarray
    copies: np.ndarray

    def value(self, chosen: np.ndarray) -> float | None:
        """A variable stands once for each copy. None if they break a row."""
        x = np.bincount(chosen, minlength=len(self.cost))
        rows = self.matrix @ x
        return abs(float(self.cost @ x)) if ((self.low - 1e-6 <= rows) & (rows <= self.high + 1e-6)).all() else None


def program_of(gives: Any, cost: np.ndarray, terms: dict[str, Any]) -> Program:
    """`gives` has a row for each element. `terms` has options, and `demands`, `weights` and `groups` by position."""
    elements, sets = gives.shape
    demands = np.asarray(terms.get("demands", np.ones(elements)), float)
    weights = np.asarray(terms.get("weights", np.ones(elements)), float)
    partial = "budget" in terms or "min_coverage" in terms
    extra = elements * partial
    rows: list[tuple[Any, ...]] = []

    def add(of_sets: Any, low: Any, high: Any, of_elements: Any = None) -> None:
        left = sparse.csr_array(of_sets)
        right = sparse.csr_array((left.shape[0], extra) if of_elements is None else of_elements)
        rows.append((sparse.hstack([left, right]), *(np.broadcast_to(end, left.shape[0]) for end in (low, high))))

    add(gives, 0 if partial else demands, np.inf, sparse.diags_array(-demands) if partial else None)
    if terms.get("disjoint"):
        add(gives, 0, demands)
    if "limits" in terms:
        add(gives, 0, terms["limits"])
    if "budget" in terms:
        add([cost], 0, terms["budget"])
    if "min_coverage" in terms:
        add(np.zeros((1, sets)), terms["min_coverage"] * weights.sum(), np.inf, [weights])
    if "max_sets" in terms:
        add(np.ones((1, sets)), 0, terms["max_sets"])
    for group in terms.get("groups", []):
        members = group["sets"]
        most = np.inf if group.get("at_most") is None else group["at_most"]
        add(
            sparse.csr_array(([1.0] * len(members), members, [0, len(members)]), (1, sets)),
            group.get("at_least", 0),
            most,
        )
    matrices, lows, highs = zip(*rows, strict=True)
    objective = [np.zeros(sets), -weights] if "budget" in terms else [cost, np.zeros(extra)]
    copies = np.append(terms.get("copies", np.ones(sets)), np.ones(extra))
    matrix = sparse.vstack(matrices, "csr")
    return Program(np.concatenate(objective), matrix, np.concatenate(lows), np.concatenate(highs), copies)


def highs_for(program: Program, seconds: float = np.inf) -> Any:
    """With its default settings, on one thread."""
    import highspy  # OR-Tools and highspy cannot share a process.

    highs, size, matrix = highspy.Highs(), len(program.cost), program.matrix
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds)}.items():
        highs.setOptionValue(name, value)
    columns = np.arange(size, dtype=np.int32)
    highs.addVars(size, np.zeros(size), program.copies)
    highs.changeColsCost(size, columns, program.cost)
    highs.changeColsIntegrality(size, columns, np.ones(size, np.uint8))
    highs.addRows(len(program.low), program.low, program.high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs
