"""What a caller asks of the solver, and what it gets back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from worker.solver.compiled.jit import NO_IDS, Floats, Ids, Longs, Mask
from worker.solver.model.copies import NO_COVER, Cover


class Limit(NamedTuple):
    """How many of these sets may be chosen or, with amounts, how much they may add up to."""

    sets: Ids
    at_least: float
    at_most: float
    amounts: Floats | None = None


class Holdings(NamedTuple):
    """Set s holds `elements[first[s]:last[s]]`. Its extras are those that are not `inside`.

    `inside` is empty, or else the ones that a set holds of it are just its elements in the question.
    """

    first: Longs
    last: Longs
    elements: Ids
    element_count: int
    inside: Longs


class Question(NamedTuple):
    """Set s holds `set_elements[set_start[s]:set_start[s + 1]]`."""

    set_start: Ids
    set_elements: Ids
    cost: Floats
    least: Floats  # What covers each element.
    most: Floats  # What each element may get.
    tolerance: float = 0.0  # The share by which those two are wider than the user's numbers.
    amounts: Floats | None = None  # For each entry. None is 1 each, as for the next two.
    weights: Floats | None = None
    copies: Floats | None = None  # How often each set may be chosen: 1 or more.
    skipped: Mask | None = None  # Elements that need not be covered.
    groups: Sequence[Limit] = ()
    max_sets: int | None = None
    required: Ids = NO_IDS
    forbidden: Ids = NO_IDS
    initial: Cover = NO_COVER
    need: float | None = None  # The weight that is enough, where elements may stay uncovered.
    budget: float | None = None
    solutions: int | None = None
    curve: int | None = None
    minimize: Sequence[str] = ()  # The objectives, unless the plain least cost is asked. `budget` is then only a cap.
    demands: Floats | None = None  # Without the tolerance. None is 1 each.
    holdings: Holdings | None = None  # With the objective `extras`.

    @property
    def is_partial(self) -> bool:
        """Whether elements may stay uncovered."""
        if self.minimize:
            return self.minimize[0] == "shortfall"
        return self.need is not None or self.budget is not None or self.curve is not None


@dataclass(frozen=True)
class Effort:
    """How to search, and for how long. None means the algorithm's default."""

    algorithm: str = "auto"
    time_limit: float | None = None
    deadline: float = math.inf  # Seconds after which the caller will stop it. Objectives share the time until then.
    stall: bool = False  # Whether to stop when there is no more progress.
    must_repeat: bool = False  # Whether the seed alone must decide the answer, even after a restart.
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    target_cost: float | None = None
    max_gap: float | None = None
    prune: bool = True
    conflict_exponent: float | None = None
    entropy_exponent: float | None = None
    temperature: float | None = None
    cooling: float | None = None
    step_size: int = 2
    tabu_length: int | None = None
    without: frozenset[str] = frozenset()  # Parts of `auto` to leave out, for an ablation.


class Claim(NamedTuple):
    """A cover, and what is proven about its rivals. Whether it is optimal follows from that: see worker/results.py."""

    cover: Cover
    lower_bound: float | None = None  # None costs less. On a curve: none that covers as much.
    most_covered: float | None = None  # None within the budget covers more weight. On a curve: none at its cost.
    bounds: Sequence[float | None] = ()  # With `minimize`: for its first objectives, among the covers as good before.


class Improvement(NamedTuple):
    ms: float
    cost: float
    covered: int
    covered_weight: float
    lower_bound: float | None
    phase: str


class SetsNeeded(NamedTuple):
    """By all rules but `max_sets`."""

    at_least: int
    enough: int


class ConflictingRules(NamedTuple):
    """Rules that no selection was found to meet together."""

    elements: Ids  # Whose demand, together with any limit that they have.
    capped: Ids  # Elements whose upper limit alone.
    limits: Ids  # Places among the groups. `max_sets` follows the last.
    sets_needed: SetsNeeded | None
    is_proven: bool


class Answer(NamedTuple):
    best: Claim | None
    history: Sequence[Improvement] = ()
    listed: Sequence[Claim] = ()  # The alternatives, or the points of a curve.
    is_list_complete: bool = False  # No alternative outside the list is better than its last.
    stop_reason: str | None = None  # None while the solver is still at work.
    conflict: ConflictingRules | None = None  # Without `best`, at the end.
