"""Whether one result of a job may follow another."""

import math
import operator
from collections.abc import Sequence

from service.schemas.options import Options
from service.schemas.result import ObjectiveValue, Result, Solution
from worker.results import SAME_FIGURE, weight_of


def is_no_worse(options: Options, new: Result, shown: Result) -> bool:
    """In its cover, its bounds, each rank of its alternatives and each point of its curve."""
    if options.is_ranked:
        return _ranks_no_worse(new.objectives or [], shown.objectives or [])

    new_ranks = _ranks(options, new)
    shown_ranks = _ranks(options, shown)
    if len(new_ranks) < len(shown_ranks) or any(map(operator.gt, new_ranks, shown_ranks)):
        return False
    if (new.lower_bound or 0) < (shown.lower_bound or 0) or _most_covered(new) > _most_covered(shown):
        return False
    # The last point is the cover itself, which is judged above.
    return all(_has_a_point_as_good(new, point) for point in (shown.curve or [])[:-1])


def _ranks_no_worse(new: list[ObjectiveValue], shown: list[ObjectiveValue]) -> bool:
    """A gain in one objective may cost those after it their values and their bounds."""
    for own, old in zip(new, shown, strict=True):
        if (own.bound or 0) < (old.bound or 0) * (1 - SAME_FIGURE):
            return False
        if not math.isclose(own.value, old.value, rel_tol=SAME_FIGURE):
            return own.value < old.value
    return True


def _ranks(options: Options, result: Result) -> list[tuple[float, float]]:
    """Of each alternative, or of the result alone. Lower is better."""
    entries: Sequence[Solution | Result] = result.solutions or (result,)
    if options.seeks_fullest or (options.curve and options.min_coverage is None):
        return [(-weight_of(entry), entry.cost) for entry in entries]
    return [(0, entry.cost) for entry in entries]


def _has_a_point_as_good(result: Result, point: Solution) -> bool:
    return any(own.cost <= point.cost and weight_of(own) >= weight_of(point) for own in result.curve or ())


def _most_covered(result: Result) -> float:
    bounds = (result.covered_bound, result.covered_weight_bound, math.inf)
    return next(bound for bound in bounds if bound is not None)
