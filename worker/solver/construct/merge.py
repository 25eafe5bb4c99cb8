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


def merge(problem: Problem, first: Ids, second: Ids, room: float | None = None, spare: float = 0.0) -> Ids:
    """`first` breaks no rule; `second` may. A region that is as good in both goes to `second`.

    Given `room`, the result may cost that much more and covers most. Otherwise it may leave `spare` more weight
    uncovered and costs least.
    """
    in_first = mask_of(first, problem.sets)[second]
    shared, only_second = second[in_first], second[~in_first]
    only_first = first[~mask_of(second, problem.sets)[first]]
    differing, settled = np.concatenate([only_first, only_second]), given_by(problem, shared)
    region, region_of_element = regions(problem, differing, (settled < problem.least) | (problem.most < np.inf))
    from_second, touched = np.arange(len(differing)) >= len(only_first), region_of_element >= 0
    dearer = np.bincount(region, np.where(from_second, 1, -1) * problem.cost[differing], len(differing))
    before, after = (shortfall(problem, settled + given_by(problem, own))[touched] for own in (only_first, only_second))
    barer = np.bincount(region_of_element[touched], after - before, len(differing))
    switch = (dearer <= 0) & (barer <= 0)
    if room is not None:
        switch |= _trades(-barer, dearer, room - dearer[switch].sum())
    elif problem.optional.any():
        switch |= _trades(-dearer, barer, spare - barer[switch].sum())
    return np.concatenate([shared, differing[switch[region] == from_second]])


def _trades(gain: np.ndarray, outlay: np.ndarray, allowance: float) -> Mask:
    """Some regions gain at an outlay, and others give up some gain and refund some. Take the best of each kind."""
    buys, sells = (
        np.flatnonzero((sign * gain > 0) & (sign * outlay > 0) & np.isfinite(gain + outlay)) for sign in (1, -1)
    )
    buys = buys[np.argsort(outlay[buys] / gain[buys], kind="stable")][:MOST_TRADES]
    sells = sells[np.argsort(gain[sells] / outlay[sells], kind="stable")][:MOST_TRADES]
    gains, outlays = (
        np.add.outer(*(np.append(0, each[some].cumsum()) for some in (buys, sells))) for each in (gain, outlay)
    )
    bought, sold = np.unravel_index(np.where(outlays <= allowance, gains, -np.inf).argmax(), gains.shape)
    return mask_of(np.concatenate([buys[:bought], sells[:sold]]).astype(np.uint32), len(gain))
