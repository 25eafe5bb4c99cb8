"""A Lagrangian bound on the cost, the size or the surplus that is still to come.

Each lacking row has a dual. The relaxation takes the sets of negative reduced cost, but no more than may still be
taken, and gives up the rows of the highest duals, but no more than the loss allows. Any duals of 0 or more give a valid
bound, so only its own sums need a margin for rounding.
"""

from typing import Any, NamedTuple

import numpy as np

from worker.solver.compiled.jit import helper, signed
from worker.solver.small.propagation import ROUNDING
from worker.solver.small.state import COST, SIZE, SURPLUS, Search, close


class BoundParams(NamedTuple):
    steps: int = 4  # Of subgradient, at a node. It starts from its parent's duals, so more gain little.
    first_steps: int = 12  # Where it has no parent's to start from.
    overshoot: float = 1.2  # A step aims this far beyond the bound that would prune, or it would only approach it.
    first_factor: float = 1.8  # Of Polyak's step, which converges below 2...
    shrinking: float = 0.8  # ...and is cut by this whenever the bound falls.
    least_gradient: float = 1e-9  # Squared. Below it the relaxation meets every row, and no step can gain.


PARAMS = BoundParams()


@helper
def passes_a_cap(search: Search, level: Any, spare: float) -> bool:
    """Whether every answer below this node passes a cap. If not, the sets that would make it pass are closed."""
    status = search.status
    measure = _measure_to_bound(search)
    if measure < 0:
        return False
    allowance = _set_prices(search, level, measure)
    layer = min(status.depth, len(search.duals) - 1)
    steps = PARAMS.steps
    if status.priced != measure:
        status.priced = measure
        steps = PARAMS.first_steps
        _first_duals(search, level, layer)

    factor = PARAMS.first_factor
    previous = -np.inf
    for step in range(steps):
        bound, threshold, error = _relax(search, level, layer, spare)
        slack = allowance * (1 + ROUNDING) + error - bound
        if slack < 0:
            return True
        _close_expensive_sets(search, level, slack + threshold)
        if bound < previous:
            factor *= PARAMS.shrinking
        previous = bound
        if step == steps - 1 or not _step(search, level, layer, factor * (PARAMS.overshoot * allowance - bound)):
            break
    return False


@helper
def _measure_to_bound(search: Search) -> int:
    """The first that has a cap, or -1. A cap on the size counts in the relaxation of the others too."""
    for measure in (COST, SIZE, SURPLUS):
        if search.measures[measure].cap < np.inf:
            return measure
    return -1


@helper
def _set_prices(search: Search, level: Any, measure: int) -> float:
    """Returns what the prices of further sets may add up to."""
    for s in search.open_sets[: level.open_count]:
        own = search.sets[s]
        if measure == COST:
            own.price = own.cost
        elif measure == SIZE:
            own.price = 1.0
        else:
            own.price = own.volume

    cap = search.measures[measure].cap
    allowance = cap * (1 + ROUNDING) - search.values[search.status.depth, measure]
    if measure == SURPLUS:
        for r in range(len(search.rows)):
            row = search.rows[r]
            if row.demand < np.inf:
                allowance += max(0.0, row.demand * (1 + ROUNDING) - row.given)
    return float(allowance)


@helper
def _first_duals(search: Search, level: Any, layer: int) -> None:
    """Each row pays what its best holder asks for a share."""
    for each in range(layer + 1):
        for r in range(len(search.rows)):
            search.duals[each, r] = 0.0
    for r in search.lacking[: level.lacking_count]:
        lowest = np.inf
        for s in search.live_sets[search.rows[r].first_live : search.rows[r].last_live]:
            if search.sets[s].available:
                lowest = min(lowest, search.sets[s].price / search.sets[s].worth)
        if lowest < np.inf:
            for each in range(layer + 1):
                search.duals[each, r] = lowest


@helper
def _relax(search: Search, level: Any, layer: int, spare: float) -> tuple[float, float, float]:
    """Returns the bound, the reduced cost of the set that one more would displace, and the most that rounding adds."""
    for s in search.open_sets[: level.open_count]:
        search.sets[s].reduced_cost = search.sets[s].price
    total = 0.0
    entries = 0
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        dual = search.duals[layer, r]
        row.gradient = 1.0 * (row.last_live > row.first_live)
        entries += signed(row.last_live - row.first_live)
        if dual > 0 and row.last_live > row.first_live:
            total += dual
            for i in range(row.first_live, row.last_live):
                search.sets[search.live_sets[i]].reduced_cost -= dual * search.live_shares[i]
    search.status.work += 2 * entries + 6 * level.open_count + 15 * level.lacking_count

    gained, threshold, taken = _take_negative_sets(search, level)
    bound = total + gained - _give_up_rows(search, level, layer, spare)
    return bound, threshold, ROUNDING * total * (2 + taken)


@helper
def _take_negative_sets(search: Search, level: Any) -> tuple[float, float, float]:
    """Returns their reduced cost in all, that of the last if no more may be taken or else 0, and their number."""
    sets_left = level.sets_left
    count = 0
    for s in search.open_sets[: level.open_count]:
        own = search.sets[s]
        own.usage = 0.0
        if own.reduced_cost < 0:
            _rank_by_reduced_cost(search, signed(s), count)
            count += count < sets_left

    gained = 0.0
    taken = 0.0
    for s in search.ranking[:count]:
        own = search.sets[s]
        own.usage = min(sets_left - taken, own.available)
        gained += own.usage * own.reduced_cost
        taken += own.usage
        if taken >= sets_left:
            return gained, own.reduced_cost, taken
    return gained, 0.0, taken


@helper
def _rank_by_reduced_cost(search: Search, s: int, count: int) -> None:
    """Insert a set among the first `count` of the ranking."""
    place = count
    while place and search.sets[search.ranking[place - 1]].reduced_cost > search.sets[s].reduced_cost:
        search.ranking[place] = search.ranking[place - 1]
        place -= 1
    search.ranking[place] = s
    search.status.work += 2 * (count - place)


@helper
def _give_up_rows(search: Search, level: Any, layer: int, spare: float) -> float:
    """Spend the spare loss on the rows with the highest duals for their stakes. Returns the duals that this saves."""
    count = 0
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        if row.stake < np.inf and row.last_live > row.first_live:
            row.rate = search.duals[layer, r] / row.stake
            place = count
            while place and search.rows[search.ranking[place - 1]].rate < row.rate:
                search.ranking[place] = search.ranking[place - 1]
                place -= 1
            search.ranking[place] = r
            search.status.work += 2 * (count - place)
            count += 1

    saved = 0.0
    for r in search.ranking[:count]:
        row = search.rows[r]
        part = min(1.0, spare / row.stake)
        row.gradient -= part
        saved += part * search.duals[layer, r]
        spare -= row.stake
        if spare <= 0:
            break
    return saved


@helper
def _close_expensive_sets(search: Search, level: Any, most_reduced_cost: float) -> None:
    for place in range(level.open_count - 1, -1, -1):
        s = signed(search.open_sets[place])
        if search.sets[s].reduced_cost > most_reduced_cost and search.sets[s].usage == 0:
            close(search, level, s)


@helper
def _step(search: Search, level: Any, layer: int, distance: float) -> bool:
    """Move the duals along the subgradient, to raise the bound by `distance`. False if they cannot move."""
    norm = 0.0
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        gradient = row.gradient
        for i in range(row.first_live, row.last_live):
            own = search.sets[search.live_sets[i]]
            gradient -= own.usage * search.live_shares[i]
        if gradient < 0 and search.duals[layer, r] == 0:
            gradient = 0.0
        row.gradient = gradient
        norm += gradient * gradient
    if norm < PARAMS.least_gradient:
        return False
    for r in search.lacking[: level.lacking_count]:
        search.duals[layer, r] = max(0.0, search.duals[layer, r] + distance / norm * search.rows[r].gradient)
    return True
