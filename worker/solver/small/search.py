"""The depth-first search, once for each objective.

Each answer lowers the objective's cap. When the tree is exhausted the cap is fixed at the optimum, and the next
objective starts from that answer.
"""

import numpy as np

from worker.solver.compiled.jit import Longs, helper, kernel
from worker.solver.small.bound import passes_a_cap
from worker.solver.small.collapse import choose
from worker.solver.small.propagation import (
    ROUNDING,
    close_what_helps_too_little,
    close_what_passes_a_cap,
    harden_rows,
    list_shares,
    update_lacking,
)
from worker.solver.small.state import (
    LOSS,
    MEASURES,
    SIZE,
    Search,
    ascend,
    can_descend,
    descend,
    just_above,
    just_below,
    lift_caps,
    loss_at,
    start_over,
)

NODE_WORK = 80  # Apart from its loops.
NO_ANSWER = -1
NO_NODE_LIMIT = 2**62


@kernel
def minimize(search: Search, objectives: Longs, may_lose: bool) -> int:
    """Improve on the best answer, if there is one, and drop the sets that it does not need.

    Returns how many of the objectives were searched to the end, or `NO_ANSWER` if it is proven that there is no answer.
    With `may_lose`, a row may lose its cover for the sake of a smaller answer, as far as the question allows.
    """
    proven = _search_in_order(search, objectives)
    if not search.status.has_best:
        if proven:
            return NO_ANSWER
        return 0
    if _drop_needless(search, may_lose):
        for s in range(len(search.sets)):
            search.sets[s].fixed = search.sets[s].best
        adopt_fixed(search)
    return proven


@helper
def _search_in_order(search: Search, objectives: Longs) -> int:
    status = search.status
    lift_caps(search)
    for rank in range(len(objectives)):
        status.aim = objectives[rank]
        aim = search.measures[status.aim]
        if status.has_best:
            aim.cap = min(aim.cap, just_below(aim, aim.best))
        if not exhaust(search):
            return rank
        if not status.has_best:
            break
        aim.cap = min(aim.allowed, just_above(aim, aim.best))
    return len(objectives)


@kernel
def exhaust(search: Search) -> bool:
    """Search for answers within the caps, first without the bound. False if the work ran out.

    A first answer starts it over once more, as it gives the bound a cap to work against from the root on.
    """
    status = search.status
    for uses_bound, nodes in ((False, status.plain_nodes), (True, NO_NODE_LIMIT), (True, NO_NODE_LIMIT)):
        status.uses_bound = uses_bound
        status.priced = -1
        had_best = status.has_best
        start_over(search)
        if _passes_a_limit(search) or _explore(search, nodes):
            return True
        if uses_bound and status.has_best == had_best:
            break
    return False


@helper
def _explore(search: Search, nodes: int) -> bool:
    """Take a set, and on the way back rule it out. Returns whether the tree is exhausted."""
    status = search.status
    had_best = status.has_best
    while nodes and status.work < status.most_work:
        if status.uses_bound and status.has_best != had_best:
            return False
        nodes -= 1
        status.work += NODE_WORK
        chosen = _visit(search)
        if chosen < 0:
            if not _backtrack(search):
                return True
        elif can_descend(search, chosen):
            descend(search, chosen)
        else:
            return False
    return False


@helper
def _backtrack(search: Search) -> bool:
    """Go up to the nearest level that has another branch. False if there is none."""
    while search.status.depth:
        ascend(search)
        if not search.levels[search.status.depth].is_forced:
            return True
    return False


@helper
def _visit(search: Search) -> int:
    """Keep the node if it is an answer, and propagate. Returns the set to take next, or -1."""
    depth = search.status.depth
    level = search.levels[depth]
    if _passes_a_rising_cap(search):
        return -1
    loss = update_lacking(search, level)
    if loss < np.inf and loss <= search.measures[LOSS].cap:
        search.values[depth, LOSS] = loss
        _keep(search)
        if search.status.aim != LOSS:
            return -1
    if search.values[depth, SIZE] >= search.measures[SIZE].cap:
        return -1

    close_what_passes_a_cap(search, level)
    certain_loss, settled_loss = list_shares(search, level)
    if certain_loss == np.inf or certain_loss > search.measures[LOSS].cap:
        return -1
    spare = search.measures[LOSS].cap * (1 + ROUNDING) - settled_loss
    harden_rows(search, level, spare)
    close_what_helps_too_little(search, level)
    if level.open_count == 0 or (search.status.uses_bound and passes_a_cap(search, level, spare)):
        return -1
    return choose(search, level)


@helper
def _passes_a_rising_cap(search: Search) -> bool:
    for measure in range(LOSS):  # noqa: SIM110
        if search.values[search.status.depth, measure] > search.measures[measure].cap:
            return True
    return False


@helper
def _passes_a_limit(search: Search) -> bool:
    for r in range(len(search.rows)):  # noqa: SIM110
        if search.rows[r].given > search.rows[r].most:
            return True
    return False


@helper
def _keep(search: Search) -> None:
    """Make this node the best answer, and ask for a better one."""
    status = search.status
    status.has_best = True
    status.work += len(search.sets)
    for s in range(len(search.sets)):
        search.sets[s].best = search.sets[s].count
    for measure in range(MEASURES):
        search.measures[measure].best = search.values[status.depth, measure]
    aim = search.measures[status.aim]
    aim.cap = just_below(aim, aim.best)


@kernel
def adopt_fixed(search: Search) -> bool:
    """Make the `fixed` copies of each set the best answer, if they are an answer, and let go of them."""
    lift_caps(search)
    start_over(search)
    for s in range(len(search.sets)):
        search.sets[s].fixed = 0
    loss = update_lacking(search, search.levels[0])
    if loss == np.inf or loss > search.measures[LOSS].cap or _passes_a_rising_cap(search):
        return False
    if _passes_a_limit(search):
        return False
    search.values[0, LOSS] = loss
    _keep(search)
    return True


@helper
def _drop_needless(search: Search, may_lose: bool) -> int:
    """Drop the copies that the best answer can do without. Returns how many those were."""
    for r in range(len(search.rows)):
        search.rows[r].given = 0.0
    for s in range(len(search.sets)):
        if search.sets[s].best:
            _give_what_is_needed(search, s, 1.0 * search.sets[s].best)

    spare = 0.0
    if may_lose:
        spare = search.measures[LOSS].allowed - search.measures[LOSS].best
    dropped = 0
    spare_before = np.inf
    while spare < spare_before:  # A row that has lost its cover no longer needs the sets that were kept for it.
        spare_before = spare
        for s in range(len(search.sets)):
            own = search.sets[s]
            while own.best > own.required and _loss_without(search, s) <= spare:
                spare -= _loss_without(search, s)
                _give_what_is_needed(search, s, -1.0)
                own.best -= 1
                dropped += 1
    return dropped


@helper
def _give_what_is_needed(search: Search, s: int, copies: float) -> None:
    """A huge amount is cut down, or subtracting it again would wipe out the small ones."""
    for i in range(search.set_start[s], search.set_start[s + 1]):
        row = search.rows[search.set_rows[i]]
        row.given += copies * min(search.set_amounts[i], np.ceil(row.least))


@helper
def _loss_without(search: Search, s: int) -> float:
    """What one copy less of a set would add to the loss."""
    loss = 0.0
    for i in range(search.set_start[s], search.set_start[s + 1]):
        row = search.rows[search.set_rows[i]]
        left = row.given - min(search.set_amounts[i], np.ceil(row.least))
        if row.least > 0 and left < row.least:
            loss += loss_at(search, row, left) - loss_at(search, row, row.given)
    return loss
