"""Combine two selections into one that is no worse than the first.

Take away what their shared sets settle, and the rest falls into regions that do not touch. Each region takes one
selection's sets. On a large problem this keeps a search's local gains and drops its losses.
"""

import numpy as np

from worker.solver.compiled.jit import Ids, Mask
from worker.solver.model.problem import Problem, mask_of
from worker.solver.model.regions import regions
from worker.solver.model.sums import given_by, shortfall

MOST_TRADES = 64  # Of each kind. All pairs of counts are compared, so the work is the square of this.


def merge(problem: Problem, first: Ids, second: Ids, cost_left: float | None = None, spare: float = 0.0) -> Ids:
    """Take each region from the selection that is better there.

    `first` breaks no rule; `second` may. A region that is as good in both goes to `second`.

    Given `cost_left`, the result may cost that much more and covers most. Otherwise it may leave `spare` more weight
    uncovered and costs least.
    """
    in_first = mask_of(first, problem.sets)[second]
    shared = second[in_first]
    only_second = second[~in_first]
    only_first = first[~mask_of(second, problem.sets)[first]]
    differing = np.concatenate([only_first, only_second])
    settled = given_by(problem, shared)
    links = (settled < problem.least) | (problem.most < np.inf)
    region, region_of_element = regions(problem, differing, links)

    from_second = np.arange(len(differing)) >= len(only_first)
    touched = region_of_element >= 0
    extra_cost = np.bincount(region, np.where(from_second, 1, -1) * problem.cost[differing], len(differing))
    before = shortfall(problem, settled + given_by(problem, only_first))[touched]
    after = shortfall(problem, settled + given_by(problem, only_second))[touched]
    extra_uncovered = np.bincount(region_of_element[touched], after - before, len(differing))
    switch = (extra_cost <= 0) & (extra_uncovered <= 0)
    if cost_left is not None:
        switch |= _trades(-extra_uncovered, extra_cost, cost_left - extra_cost[switch].sum())
    elif problem.optional.any():
        switch |= _trades(-extra_cost, extra_uncovered, spare - extra_uncovered[switch].sum())
    return np.concatenate([shared, differing[switch[region] == from_second]])


def _trades(gain: np.ndarray, outlay: np.ndarray, allowance: float) -> Mask:
    """Pick the regions that gain most together, for a total outlay within the allowance.

    Some regions gain at an outlay, and others give up some gain and refund some. The best few of each kind are taken.
    """
    is_finite = np.isfinite(gain + outlay)
    buys = np.flatnonzero(is_finite & (gain > 0) & (outlay > 0))
    sells = np.flatnonzero(is_finite & (gain < 0) & (outlay < 0))
    buys = buys[np.argsort(outlay[buys] / gain[buys], kind="stable")][:MOST_TRADES]
    sells = sells[np.argsort(gain[sells] / outlay[sells], kind="stable")][:MOST_TRADES]
    gains = _totals(gain, buys, sells)
    outlays = _totals(outlay, buys, sells)
    bought, sold = np.unravel_index(np.where(outlays <= allowance, gains, -np.inf).argmax(), gains.shape)
    return mask_of(np.concatenate([buys[:bought], sells[:sold]]).astype(np.uint32), len(gain))


def _totals(values: np.ndarray, buys: np.ndarray, sells: np.ndarray) -> np.ndarray:
    """Tabulate the sum of the values of the first i buys and the first j sells."""
    return np.add.outer(np.append(0, values[buys].cumsum()), np.append(0, values[sells].cumsum()))
