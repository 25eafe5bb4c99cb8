"""The step in which a problem's costs come. Bounds round up to it, which is how most proofs close."""

import math

import numpy as np

from worker.solver.compiled.jit import Floats
from worker.solver.model.steps import decimal_scale

MOST_STEPS = 1e11  # With more steps in a total, rounding could pass for a step.
SLACK = 1e-3  # Of a step: far above rounding errors, far below a real difference.


def cost_unit(cost: Floats, largest_total: float) -> float:
    """The largest decimal that divides every cost, or 0 when none is coarse enough to help."""
    if not len(cost):
        return 0.0
    if (cost == cost[0]).all():
        return float(cost[0])
    if not (scale := decimal_scale(cost, 2**53)):
        return 0.0
    unit = int(np.gcd.reduce(np.rint(cost * scale).astype(np.int64))) / scale
    return unit if largest_total / unit < MOST_STEPS else 0.0


def round_up(bound: float, unit: float) -> float:
    return math.ceil(bound / unit - SLACK) * unit if unit and math.isfinite(bound) else bound


def just_below(cost: float, unit: float) -> float:
    """A limit that admits every total below `cost`, and not `cost` itself."""
    return cost - unit * (1 - SLACK) if unit else math.nextafter(cost, -math.inf)


def budget_limit(budget: float, spent: float, unit: float) -> float:
    """What is left of a budget, such that 0.1 and 0.2 fit into 0.3."""
    left = budget * (1 + 2**-51) - spent
    return (math.floor(left / unit) + SLACK) * unit if unit and left / unit < MOST_STEPS else left
