"""The state of the search, and the two moves that change it: take a set, and undo that.

A row is an element, a group or a limit. The search works on the user's own amounts. Undoing restores saved values and
never subtracts, so a row's sum is as exact as the verifier's.
"""

from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from worker.solver.compiled.jit import Floats, Ids, Longs, helper, signed

Records = NDArray[np.void]

# What is measured of a selection. Each has a cap, and the objective is the one whose cap falls with each answer.
COST = 0
SIZE = 1
EXTRAS = 2
SURPLUS = 3
NOTHING = 4  # Always 0: the objective when any answer will do.
LOSS = 5  # The shortfall, or the weight that stays uncovered. It stands last, as only it falls when a set is taken.
MEASURES = 6

TIE = 4e-15  # Inexact sums that differ by less than this share are equal. Rounding moves one by a few times 1e-16.
LARGEST_WHOLE = 2.0**53  # Sums of whole numbers are exact below this.
WORD_BITS = 64


def _record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


SET = _record(
    place=int,  # In `open_sets`.
    cost=float,  # A whole number, if all costs are short decimals.
    copies=int,  # How often it may be taken.
    required=int,  # 1 if the question requires it.
    fixed=int,  # How often it is taken before the search starts, where only a part of the question is searched.
    count=int,  # How often it is taken now.
    best=int,  # How often the best answer takes it.
    available=float,  # The copies that may still be taken: 0 once it is closed.
    worth=float,  # The shares that it gives the lacking rows.
    gain=float,  # The loss that it would prevent.
    price=float,  # What the bound charges for it.
    reduced_cost=float,
    usage=float,  # How often the bound's relaxation takes it.
    volume=float,  # All that it gives the elements.
    new_surplus=float,
    new_extras=float,
    own_extras=float,
    first_held=int,  # Its stretch of `Extras.elements`...
    last_held=int,
    first_word=int,  # ...and of `Extras.words`, once that is built.
    last_word=int,
)
ROW = _record(
    least=float,
    most=float,
    demand=float,  # Without the tolerance. Infinite where nothing counts as surplus.
    weight=float,  # Infinite where `least` must be met.
    given=float,
    first_live=np.uint64,  # Its stretch of `live_sets` and `live_shares`. It is empty if the row cannot gain.
    last_live=np.uint64,
    supply=float,  # The sum of those shares.
    stake=float,  # The loss that meeting it prevents. Infinite if it must be met.
    rate=float,  # Its dual for each unit of its stake.
    gradient=float,
    asked_least=float,  # These two are kept while the diagnosis lifts the row's rule.
    asked_most=float,
)
LEVEL = _record(
    open_count=int,
    lacking_count=int,
    trail_size=int,
    cost_error=float,  # What rounding has dropped from the sum of costs.
    sets_left=float,  # How many more may be taken, by the caps on the size and on the cost.
    chosen=int,
    is_forced=bool,  # Whether no answer below this level does without `chosen`.
)
WORD = _record(index=int, bits=np.uint64, gained=np.uint64)
STATUS = _record(
    work=int,
    most_work=int,
    plain_nodes=int,  # How many are searched without the bound.
    depth=int,
    aim=int,
    has_best=bool,
    has_limits=bool,
    counts_shares=bool,  # Whether a row that is partly met loses only part of its weight.
    counts_extras=bool,
    counts_surplus=bool,
    uses_bound=bool,
    priced=int,  # The measure that the duals are in, or -1.
    built_words=int,
    cost_scale=float,  # A user's cost, times this and divided by the next, is in the search's units.
    cost_divisor=float,
)
MEASURE = _record(
    cap=float,
    allowed=float,  # The cap that the question itself sets.
    best=float,
    is_whole=bool,
    scale=float,  # Of the numbers that were subtracted to get it, whose rounding it inherits.
)


class Extras(NamedTuple):
    """What the sets hold outside the universe, as words of bits. A set's words are built when it is first looked at."""

    elements: Ids
    inside: Longs
    held: NDArray[np.uint64]  # The universe, and what the taken sets hold.
    words: Any


class Search(NamedTuple):
    """The open sets of a level are the first of `open_sets`, and its lacking rows the first of `lacking`."""

    set_start: Ids
    set_rows: Ids
    set_amounts: Floats
    row_start: Ids
    row_sets: Ids
    row_amounts: Floats
    sets: Any
    rows: Any
    levels: Any
    measures: Any
    status: Any
    values: Floats  # By level and measure.
    open_sets: Ids
    lacking: Ids
    live_sets: Ids  # The open holders of the lacking rows...
    live_shares: Floats  # ...and the share of the lack that each would meet.
    ranking: Ids  # Of sets or of rows, within one step of the bound.
    duals: Floats  # By level and row. The deepest levels share the last.
    trail: Floats  # What the rows had before each set was taken.
    extras: Extras


@intrinsic
def _count_bits(_typing: Any, _word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), emit


count_bits = cast(Any, _count_bits)


@helper
def just_below(measure: Any, value: float) -> float:
    """The cap that admits only what is better than this value."""
    if _is_exact(measure, value):
        return value - 1
    return float(np.nextafter(value - TIE * (value + measure.scale), -np.inf))


@helper
def just_above(measure: Any, value: float) -> float:
    """The cap that admits what is as good as this value."""
    if _is_exact(measure, value):
        return value
    return float(value + TIE * (value + measure.scale))


@helper
def _is_exact(measure: Any, value: float) -> bool:
    return bool(measure.is_whole and value + measure.scale < LARGEST_WHOLE)


@helper
def lift_caps(search: Search) -> None:
    """Up to what the question allows."""
    for measure in range(MEASURES):
        search.measures[measure].cap = search.measures[measure].allowed


@helper
def loss_at(search: Search, row: Any, given: float) -> float:
    """What a row loses if it gets this much."""
    if given >= row.least:
        return 0.0
    if search.status.counts_shares and row.weight < np.inf:
        return float(row.weight / row.demand * (row.demand - given))
    return float(row.weight)


@helper
def close(search: Search, level: Any, s: int) -> None:
    """Rule a set out for this level and those below it."""
    level.open_count -= 1
    place = search.sets[s].place
    last = search.open_sets[level.open_count]
    search.open_sets[place] = last
    search.sets[last].place = place
    search.open_sets[level.open_count] = s
    search.sets[s].place = level.open_count
    search.sets[s].available = 0.0


@helper
def start_over(search: Search) -> None:
    """Go to the root, where only the required and the fixed sets are taken."""
    status = search.status
    status.depth = 0
    status.work += 4 * (len(search.sets) + len(search.rows)) + len(search.extras.held)
    for r in range(len(search.rows)):
        search.rows[r].given = 0.0
        search.lacking[r] = r
    for measure in range(MEASURES):
        search.values[0, measure] = 0.0
    _hold_only_the_universe(search.extras)

    root = search.levels[0]
    root.open_count = len(search.sets)
    root.lacking_count = len(search.rows)
    root.trail_size = 0
    root.cost_error = 0.0
    for s in range(len(search.sets)):
        search.open_sets[s] = s
        search.sets[s].place = s
        search.sets[s].count = 0
    for s in range(len(search.sets)):
        copies = max(search.sets[s].required, search.sets[s].fixed)
        if copies:
            _add(search, s, copies)


@helper
def can_descend(search: Search, s: int) -> bool:
    """Whether the arrays are long enough for one more level."""
    depth = search.status.depth
    trail_size = search.levels[depth].trail_size + search.set_start[s + 1] - search.set_start[s]
    return bool(depth + 1 < len(search.levels) and trail_size <= len(search.trail))


@helper
def descend(search: Search, s: int) -> None:
    """Take one copy of a set, on a new level."""
    depth = search.status.depth
    parent = search.levels[depth]
    child = search.levels[depth + 1]
    parent.chosen = s
    child.open_count = parent.open_count
    child.lacking_count = parent.lacking_count
    child.cost_error = parent.cost_error
    for measure in range(MEASURES):
        search.values[depth + 1, measure] = search.values[depth, measure]
    if search.status.uses_bound and depth + 1 < len(search.duals):
        for r in search.lacking[: parent.lacking_count]:
            search.duals[depth + 1, r] = search.duals[depth, r]

    size = parent.trail_size
    for r in search.set_rows[search.set_start[s] : search.set_start[s + 1]]:
        search.trail[size] = search.rows[r].given
        size += 1
    child.trail_size = size
    search.status.depth = depth + 1
    _add(search, s, 1)


@helper
def ascend(search: Search) -> None:
    """Undo the last `descend`, and rule out any further copy of its set."""
    search.status.depth -= 1
    level = search.levels[search.status.depth]
    s = level.chosen
    size = level.trail_size
    for r in search.set_rows[search.set_start[s] : search.set_start[s + 1]]:
        search.rows[r].given = search.trail[size]
        size += 1

    own = search.sets[s]
    own.count -= 1
    if search.status.counts_extras and own.count == 0:
        for w in range(own.first_word, own.last_word):
            word = search.extras.words[w]
            search.extras.held[word.index] ^= word.gained
    close(search, level, s)


@helper
def _add(search: Search, s: int, copies: int) -> None:
    status = search.status
    own = search.sets[s]
    depth = status.depth
    if status.counts_extras and own.count == 0:
        search.values[depth, EXTRAS] += _hold(search, s)
    if status.counts_surplus:
        search.values[depth, SURPLUS] += new_surplus(search, s, copies)
    for i in range(search.set_start[s], search.set_start[s + 1]):
        search.rows[search.set_rows[i]].given += copies * search.set_amounts[i]
    status.work += 3 * signed(search.set_start[s + 1] - search.set_start[s])
    own.count += copies
    search.values[depth, SIZE] += copies

    # Kahan's summation: however many sets there are, the total is compared with a budget to 15 digits.
    level = search.levels[depth]
    before = search.values[depth, COST]
    added = copies * own.cost + level.cost_error
    search.values[depth, COST] = before + added
    level.cost_error = added - (search.values[depth, COST] - before)


@helper
def new_surplus(search: Search, s: int, copies: int) -> float:
    """What these copies would give beyond the demands."""
    total = 0.0
    for i in range(search.set_start[s], search.set_start[s + 1]):
        row = search.rows[search.set_rows[i]]
        total += max(0.0, copies * search.set_amounts[i] - max(0.0, row.demand - row.given))
    return total


@helper
def new_extras(search: Search, s: int) -> float:
    """How many extras the set holds that no taken set does."""
    _build_words(search, s)
    own = search.sets[s]
    total = 0
    for w in range(own.first_word, own.last_word):
        word = search.extras.words[w]
        total += count_bits(word.bits & ~search.extras.held[word.index])
    search.status.work += own.last_word - own.first_word
    return float(total)


@helper
def _hold(search: Search, s: int) -> float:
    """Mark the set's extras as held. Returns how many were not."""
    _build_words(search, s)
    total = 0
    for w in range(search.sets[s].first_word, search.sets[s].last_word):
        word = search.extras.words[w]
        word.gained = word.bits & ~search.extras.held[word.index]
        search.extras.held[word.index] |= word.gained
        total += count_bits(word.gained)
    return float(total)


@helper
def _hold_only_the_universe(extras: Extras) -> None:
    for index in range(len(extras.held)):
        extras.held[index] = 0
    for element in extras.inside:
        if element >= 0:
            extras.held[element // WORD_BITS] |= np.uint64(1) << np.uint64(element % WORD_BITS)


@helper
def _build_words(search: Search, s: int) -> None:
    own = search.sets[s]
    if own.first_held == own.last_held:
        return
    words = search.extras.words
    size = search.status.built_words
    own.first_word = size
    for element in search.extras.elements[own.first_held : own.last_held]:
        index = signed(element) // WORD_BITS
        if size == own.first_word or words[size - 1].index != index:
            words[size].index = index
            words[size].bits = 0
            size += 1
        words[size - 1].bits |= np.uint64(1) << np.uint64(signed(element) % WORD_BITS)
    own.last_word = size
    search.status.built_words = size
    search.status.work += 2 * (own.last_held - own.first_held)
    own.first_held = own.last_held
