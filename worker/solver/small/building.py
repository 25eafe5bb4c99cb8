"""From a question to the arrays of the search. Every call of NumPy counts here: the search itself is often shorter."""

import math
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_IDS, helper, kernel
from worker.solver.model.problem import count_up_to
from worker.solver.questions.formulation import NEED_ROUNDING, Sets, or_ones, with_limits
from worker.solver.questions.objectives import BUDGET_ROUNDING, loss_weights, own_extras
from worker.solver.questions.question import Question
from worker.solver.small.state import (
    COST,
    EXTRAS,
    LARGEST_WHOLE,
    LEVEL,
    LOSS,
    MEASURE,
    MEASURES,
    NOTHING,
    ROW,
    SET,
    SIZE,
    STATUS,
    SURPLUS,
    WORD,
    WORD_BITS,
    Extras,
    Search,
)


class BuildingParams(NamedTuple):
    plain_nodes: int = 150  # Most searches end within these, sooner than the bound would pay. The rest start again.
    dual_layers: int = 24  # Hardly any tree that is exhausted in time branches deeper.
    spare_trail: int = 10_000  # For copies, each of which saves its rows again.
    most_decimals: int = 9  # Of a cost that is counted in whole steps. Beyond it, steps are too fine to round up to.
    need_rounding: float = 1e-12  # Of all weight. It is far inside the tolerance of a share.


PARAMS = BuildingParams()
NO_ELEMENTS = NO_IDS.copy()
NO_ELEMENTS.flags.writeable = False
NO_EXTRAS = Extras(NO_ELEMENTS, np.zeros(0, np.int64), np.zeros(0, np.uint64), np.zeros(0, WORD))


def build(question: Question, most_work: int, most_depth: int) -> tuple[Search, float]:
    """The search, and the units of its loss in a weight of 1."""
    set_count = len(question.cost)
    entries = Sets(question.set_start, question.set_elements, question.amounts)
    if question.groups:
        entries = with_limits(entries, question.groups, first=len(question.least))
    entry_count = len(entries.elements)
    rows = _rows(question)
    sets = _sets(question)

    # The copies give each array one type, however it was stored. Numba would compile again for another.
    search = Search(
        np.array(entries.start, np.uint32),
        np.array(entries.elements, np.uint32),
        np.array(or_ones(entries.amounts, entry_count)),
        np.zeros(len(rows) + 1, np.uint32),
        np.empty(entry_count, np.uint32),
        np.empty(entry_count),
        sets,
        rows,
        np.empty(most_depth + 1, LEVEL),
        np.zeros(MEASURES, MEASURE),
        np.zeros(1, STATUS)[0],
        np.empty((most_depth + 1, MEASURES)),
        np.empty(set_count, np.uint32),
        np.empty(len(rows), np.uint32),
        np.empty(entry_count + 1, np.uint32),
        np.empty(entry_count + 1),
        np.empty(set_count + len(rows) + 1, np.uint32),
        np.empty((PARAMS.dual_layers, len(rows))),
        np.empty(entry_count + PARAMS.spare_trail),
        _extras(question, sets),
    )
    if question.budget is None:
        budget = math.inf
    else:
        budget = question.budget * (1 + BUDGET_ROUNDING)
    if question.max_sets is None:
        max_sets = math.inf
    else:
        max_sets = float(question.max_sets)
    _complete(search, budget, max_sets, most_work, PARAMS.plain_nodes, "surplus" in question.minimize)
    if question.is_partial:
        return search, _allow_loss(search, question)
    return search, 1.0


def _rows(question: Question) -> np.ndarray:
    elements = len(question.least)
    rows = np.zeros(elements + len(question.groups), ROW)
    if question.groups:
        own = rows[:elements]
    else:
        own = rows
    own["least"] = question.least
    own["most"] = question.most
    if question.demands is None:
        own["demand"] = 1.0
    else:
        own["demand"] = question.demands
    if question.skipped is not None:
        own["least"][question.skipped] = 0
    if question.groups:
        limits = rows[elements:]
        limits["least"] = [limit.at_least for limit in question.groups]
        limits["most"] = [limit.at_most for limit in question.groups]
        limits["demand"] = np.inf
    return rows


def _sets(question: Question) -> np.ndarray:
    sets = np.zeros(len(question.cost), SET)
    sets["cost"] = question.cost
    if question.copies is None:
        sets["copies"] = 1
    else:
        sets["copies"] = question.copies
    if len(question.required):
        sets["required"][question.required] = 1
    if len(question.forbidden):
        sets["copies"][question.forbidden] = 0
    return sets


def _extras(question: Question, sets: np.ndarray) -> Extras:
    holdings = question.holdings
    if holdings is None:
        return NO_EXTRAS
    sets["first_held"] = holdings.first
    sets["last_held"] = holdings.last
    sets["own_extras"] = own_extras(question)
    elements = holdings.elements.view()
    elements.flags.writeable = False
    held = np.empty(holdings.element_count // WORD_BITS + 1, np.uint64)
    words = np.empty((holdings.last - holdings.first).sum(), WORD)
    return Extras(elements, np.array(holdings.inside, np.int64), held, words)


def _allow_loss(search: Search, question: Question) -> float:
    """Let the elements stay uncovered. Returns the units of loss in a weight of 1."""
    weights, scale, is_whole = loss_weights(question)
    elements = search.rows[: len(weights)]
    elements["weight"] = weights
    elements["least"][weights == 0] = 0
    search.status["counts_shares"] = "shortfall" in question.minimize

    total = float(weights.sum())
    loss = search.measures[LOSS]
    loss["is_whole"] = is_whole
    if search.status["counts_shares"] and not search.measures[SURPLUS]["is_whole"]:
        loss["scale"] = total
    if question.need is not None and is_whole:
        loss["allowed"] = max(0, total - math.ceil(question.need * scale * (1 - NEED_ROUNDING)))
    elif question.need is not None:
        loss["allowed"] = max(0, total - question.need * scale) + PARAMS.need_rounding * total
    return scale


@kernel
def _complete(
    search: Search, budget: float, max_sets: float, most_work: int, plain_nodes: int, counts_surplus: bool
) -> None:
    status = search.status
    status.most_work = most_work
    status.plain_nodes = plain_nodes
    status.counts_surplus = counts_surplus
    status.counts_extras = len(search.extras.held) > 0
    for measure in range(MEASURES):
        search.measures[measure].allowed = np.inf
    for measure in (SIZE, EXTRAS, SURPLUS, NOTHING, LOSS):
        search.measures[measure].is_whole = True
    search.measures[SIZE].allowed = max_sets

    surplus = search.measures[SURPLUS]
    for r in range(len(search.rows)):
        row = search.rows[r]
        row.weight = np.inf
        status.has_limits |= row.most < np.inf
        if row.demand < np.inf:
            surplus.scale += row.demand
            surplus.is_whole &= row.demand == np.floor(row.demand)
    _index_by_row(search)
    _count_cost_in_steps(search, budget)


@helper
def _index_by_row(search: Search) -> None:
    start = search.row_start
    count_up_to(search.set_rows, start)
    is_whole = True
    for s in range(len(search.sets) - 1, -1, -1):
        for i in range(search.set_start[s], search.set_start[s + 1]):
            r = search.set_rows[i]
            amount = search.set_amounts[i]
            start[r] -= 1
            search.row_sets[start[r]] = s
            search.row_amounts[start[r]] = amount
            if search.rows[r].demand < np.inf:
                search.sets[s].volume += amount
                is_whole &= amount == np.floor(amount)
    search.measures[SURPLUS].is_whole &= is_whole


@helper
def _count_cost_in_steps(search: Search, budget: float) -> None:
    """Short decimals become whole numbers with no common divisor. Sums are then exact, and bounds round up."""
    status = search.status
    cost = search.measures[COST]
    cost.allowed = budget
    status.cost_scale = 1.0
    status.cost_divisor = 1.0
    scale = _decimal_scale(search)
    if not scale:
        return

    divisor = 0
    for s in range(len(search.sets)):
        if divisor != 1:
            divisor = math.gcd(divisor, int(np.rint(search.sets[s].cost * scale)))
    status.cost_scale = scale
    status.cost_divisor = max(1, divisor)
    for s in range(len(search.sets)):
        search.sets[s].cost = np.rint(search.sets[s].cost * scale) / status.cost_divisor
    cost.is_whole = True
    cost.allowed = np.floor(cost.allowed * scale / status.cost_divisor)


@helper
def _decimal_scale(search: Search) -> float:
    """The lowest power of ten that makes all costs whole, or 0."""
    scale = 1.0
    for _ in range(PARAMS.most_decimals + 1):
        for s in range(len(search.sets)):
            steps = np.rint(search.sets[s].cost * scale)
            if steps >= LARGEST_WHOLE:
                return 0.0
            if steps / scale != search.sets[s].cost:
                break
        else:
            return scale
        scale *= 10
    return 0.0
