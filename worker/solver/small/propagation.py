"""What follows from the sets that are taken: which sets stay open, and whether the rows can still be met."""

from typing import Any

import numpy as np

from worker.solver.compiled.jit import helper, signed, unsigned
from worker.solver.small.state import (
    COST,
    EXTRAS,
    LOSS,
    SIZE,
    SURPLUS,
    Search,
    close,
    loss_at,
    new_extras,
    new_surplus,
)

ROUNDING = 1e-12  # A sum of thousands of numbers errs by less than this share. Nothing is ruled out by less.
ROW_WORK = 20  # To start and end the loops over one row.


@helper
def update_lacking(search: Search, level: Any) -> float:
    """Drop the rows that are met. Returns the loss, which is infinite while a row that must be met is not."""
    loss = 0.0
    count = level.lacking_count
    search.status.work += 2 * count
    for place in range(count - 1, -1, -1):
        r = search.lacking[place]
        row = search.rows[r]
        if row.given < row.least:
            loss += loss_at(search, row, row.given)
        else:
            count -= 1
            search.lacking[place] = search.lacking[count]
            search.lacking[count] = r
    level.lacking_count = count
    return loss


@helper
def close_what_passes_a_cap(search: Search, level: Any) -> None:
    """This also works out how many more sets may be taken."""
    depth = search.status.depth
    search.status.work += 4 * level.open_count
    cheapest = np.inf
    for place in range(level.open_count - 1, -1, -1):
        s = signed(search.open_sets[place])
        search.sets[s].worth = 0.0
        search.sets[s].gain = 0.0
        search.sets[s].usage = 0.0
        if _can_be_taken(search, s):
            search.sets[s].available = search.sets[s].copies - search.sets[s].count
            cheapest = min(cheapest, search.sets[s].cost)
        else:
            close(search, level, s)

    level.sets_left = search.measures[SIZE].cap - search.values[depth, SIZE]
    affordable = np.floor((search.measures[COST].cap * (1 + ROUNDING) - search.values[depth, COST]) / cheapest)
    if affordable < level.sets_left:
        level.sets_left = affordable


@helper
def _can_be_taken(search: Search, s: int) -> bool:
    """This also notes the extras and the surplus that the set would add."""
    status = search.status
    own = search.sets[s]
    if own.count >= own.copies or search.values[status.depth, COST] + own.cost > search.measures[COST].cap:
        return False
    if status.has_limits and not _keeps_the_limits(search, s):
        return False
    if status.counts_surplus:
        status.work += 2 * signed(search.set_start[s + 1] - search.set_start[s])
        own.new_surplus = new_surplus(search, s, signed(1))
        if search.values[status.depth, SURPLUS] + own.new_surplus > search.measures[SURPLUS].cap:
            return False
    if status.counts_extras:
        # Most sets of a catalogue have too many extras of their own, and never need their words.
        own.new_extras = own.own_extras
        cap = search.measures[EXTRAS].cap
        if own.own_extras > cap:
            return False
        if cap < np.inf and search.values[status.depth, EXTRAS] > 0:
            own.new_extras = new_extras(search, s)
            return bool(search.values[status.depth, EXTRAS] + own.new_extras <= cap)
    return True


@helper
def _keeps_the_limits(search: Search, s: int) -> bool:
    search.status.work += signed(search.set_start[s + 1] - search.set_start[s])
    for i in range(search.set_start[s], search.set_start[s + 1]):
        row = search.rows[search.set_rows[i]]
        if row.given + search.set_amounts[i] > row.most:
            return False
    return True


@helper
def list_shares(search: Search, level: Any) -> tuple[float, float]:
    """List the open holders of each lacking row, with their shares, and add those up for each set.

    Returns the loss that the open sets cannot prevent, and that part of it which is of rows that cannot gain at all.
    """
    certain_loss = 0.0
    settled_loss = 0.0
    size = unsigned(0)
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        row.first_live = size
        row.stake = row.weight
        reach = _list_open_holders(search, level, signed(r))
        loss = loss_at(search, row, reach)
        certain_loss += loss
        if loss == np.inf:
            break
        if loss > 0 and (row.last_live == size or not search.status.counts_shares):
            settled_loss += loss
            row.last_live = size
        _turn_into_shares(search, row)
        size = row.last_live
    return certain_loss, settled_loss


@helper
def _list_open_holders(search: Search, level: Any, r: int) -> float:
    """Returns the most that the row can get. There is no branch, which would be mispredicted for every other set."""
    row = search.rows[r]
    size = row.first_live
    supply = 0.0
    largest = 0.0
    for i in range(search.row_start[r], search.row_start[r + 1]):
        s = search.row_sets[i]
        available = search.sets[s].available
        amount = search.row_amounts[i]
        search.live_sets[size] = s
        search.live_shares[size] = amount
        size += unsigned(available > 0)
        supply += amount * available
        largest = max(largest, amount * min(1.0, available))
    row.last_live = size
    search.status.work += 2 * signed(search.row_start[r + 1] - search.row_start[r]) + ROW_WORK

    if largest * level.sets_left < supply:
        supply = largest * level.sets_left
    return float(row.given + supply)


@helper
def _turn_into_shares(search: Search, row: Any) -> None:
    lack = row.least - row.given
    per_unit = 1 / lack
    supply = 0.0
    for i in range(row.first_live, row.last_live):
        share = min(1.0, search.live_shares[i] * per_unit)
        search.live_shares[i] = share
        search.sets[search.live_sets[i]].worth += share
        supply += share
    row.supply = supply
    search.status.work += 2 * signed(row.last_live - row.first_live)
    if row.weight == np.inf:
        return

    if search.status.counts_shares:
        row.stake = row.weight / row.demand * lack
    for i in range(row.first_live, row.last_live):
        search.sets[search.live_sets[i]].gain += row.stake * search.live_shares[i]


@helper
def harden_rows(search: Search, level: Any, spare: float) -> None:
    """A row must be met if losing it would pass the cap."""
    if search.status.counts_shares or search.measures[LOSS].cap == np.inf:
        return
    for r in search.lacking[: level.lacking_count]:
        row = search.rows[r]
        if row.stake > spare and row.last_live > row.first_live:
            row.stake = np.inf


@helper
def close_what_helps_too_little(search: Search, level: Any) -> None:
    """The rows that must be met need a share of 1 each, from the sets that may still be taken."""
    needed = 0.0
    for r in search.lacking[: level.lacking_count]:
        needed += search.rows[r].stake == np.inf
    largest = 0.0
    for s in search.open_sets[: level.open_count]:
        largest = max(largest, search.sets[s].worth)

    least_worth = needed * (1 - ROUNDING) - (level.sets_left - 1) * largest
    for place in range(level.open_count - 1, -1, -1):
        s = signed(search.open_sets[place])
        if search.sets[s].worth == 0 or search.sets[s].worth < least_worth:
            close(search, level, s)
