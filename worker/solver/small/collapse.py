"""Which set to try next: observe the scarcest row, and collapse it to its most promising holder."""

from typing import Any

import numpy as np

from worker.solver.compiled.jit import helper, signed
from worker.solver.small.propagation import ROUNDING
from worker.solver.small.state import COST, EXTRAS, LOSS, SIZE, SURPLUS, Search

TIE_BREAK = 1e-3  # Added to a count of extras or to a surplus, so that of two sets without any the fuller is tried.


@helper
def choose(search: Search, level: Any) -> int:
    """The set to take, or -1 if there is none. This also notes whether it is forced."""
    level.is_forced = False
    r = _observe(search, level)
    if r < 0:
        return _most_gainful(search, level)

    row = search.rows[r]
    chosen = -1
    lowest = np.inf
    supply = 0.0
    chosen_supply = 0.0
    for i in range(row.first_live, row.last_live):
        s = signed(search.live_sets[i])
        own = search.sets[s]
        if not own.available:
            continue
        offered = search.live_shares[i] * own.available
        supply += offered
        score = _score(search, own, own.worth)
        if chosen < 0 or score < lowest:
            chosen = s
            lowest = score
            chosen_supply = offered
    if supply < 1 - ROUNDING:
        return -1
    level.is_forced = supply * (1 + ROUNDING) - chosen_supply < 1 - ROUNDING
    return chosen


@helper
def _observe(search: Search, level: Any) -> int:
    """Of the rows that must be met, the one with the least supply, or -1."""
    scarcest = -1
    least = np.inf
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        if row.stake < np.inf:
            continue
        supply = row.supply
        if search.status.aim == EXTRAS:
            supply /= 1 + _fewest_new_extras(search, row)
        if scarcest < 0 or supply < least:
            scarcest = signed(r)
            least = supply
    return scarcest


@helper
def _fewest_new_extras(search: Search, row: Any) -> float:
    fewest = np.inf
    for s in search.live_sets[row.first_live : row.last_live]:
        fewest = min(fewest, search.sets[s].new_extras)
    return fewest


@helper
def _most_gainful(search: Search, level: Any) -> int:
    chosen = -1
    lowest = np.inf
    for s in search.open_sets[: level.open_count]:
        own = search.sets[s]
        score = _score(search, own, own.gain)
        if chosen < 0 or score < lowest:
            chosen = signed(s)
            lowest = score
    return chosen


@helper
def _score(search: Search, own: Any, benefit: float) -> float:
    """Lower is more promising."""
    status = search.status
    if status.aim == EXTRAS:
        return float((own.new_extras + TIE_BREAK) / benefit)
    if status.aim == SURPLUS:
        return float((own.new_surplus + TIE_BREAK) / benefit)
    if status.uses_bound and status.priced >= 0:
        return float(own.reduced_cost)
    if status.aim == COST and search.measures[SIZE].cap < np.inf:  # Few sets must do, so a full one is worth more.
        return float(own.cost / (benefit * benefit))
    if status.aim == COST or (status.aim == LOSS and search.measures[COST].cap < np.inf):
        return float(own.cost / benefit)
    return 1 / benefit
