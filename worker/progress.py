"""Whether one result of a job may follow another."""

import math
import operator

from service.schemas.options import Options
from service.schemas.result import Result, Solution
from worker.results import weight_of


def is_no_worse(options: Options, new: Result, shown: Result) -> bool:
    """In its cover, its bound, each rank of its alternatives and each point of its curve."""

    def rank(entry: Solution | Result) -> tuple[float, float]:
        seeks_fullest = options.budget is not None or (options.curve and options.min_coverage is None)
        return -weight_of(entry) if seeks_fullest else 0, entry.cost

    def ranks(result: Result) -> list[tuple[float, float]]:
        return [rank(solution) for solution in result.solutions or ()] or [rank(result)]

    if len(ranks(new)) < len(ranks(shown)) or any(map(operator.gt, ranks(new), ranks(shown))):
        return False
    if (new.lower_bound or 0) < (shown.lower_bound or 0) or _most_covered(new) > _most_covered(shown):
        return False
    # The last point is the cover itself, which is judged above.
    return all(
        any(own.cost <= point.cost and weight_of(own) >= weight_of(point) for own in new.curve or ())
        for point in (shown.curve or [])[:-1]
    )


def _most_covered(result: Result) -> float:
    bounds = (result.covered_bound, result.covered_weight_bound, math.inf)
    return next(bound for bound in bounds if bound is not None)
