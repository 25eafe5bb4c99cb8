"""The step in which a problem's costs come. Bounds round up to it, which is how most proofs close."""

import math

import numpy as np

from worker.solver.compiled.jit import Floats
from worker.solver.model.steps import decimal_scale

MOST_STEPS = 1e11  # With more steps in a total, rounding could pass for a step.
SLACK = 1e-3  # Of a step: far above rounding errors, far below a real difference.
ROUNDING = 1e-15  # The share by which a few additions and multiplications of floats can be off.
DECIMAL_ROUNDING = 2**-51  # The share by which a sum of decimals can pass its written total, as 0.1 + 0.2 does 0.3.
LARGEST_EXACT_INTEGER = 2**53


def cost_unit(cost: Floats, largest_total: float) -> float:
    """The largest decimal that divides every cost, or 0 when none is coarse enough to help."""
    if not len(cost):
        return 0.0
    if (cost == cost[0]).all():
        return float(cost[0])
    scale = decimal_scale(cost, LARGEST_EXACT_INTEGER)
    if not scale:
        return 0.0
    unit = int(np.gcd.reduce(np.rint(cost * scale).astype(np.int64))) / scale
    if largest_total / unit < MOST_STEPS:
        return unit
    return 0.0


def rounded_down(total: float) -> float:
    """Lower a positive total by all that rounding could have added to it."""
    return total * (1 - ROUNDING)


def round_up(bound: float, unit: float) -> float:
    """Raise a bound to the next multiple of the unit, as no total lies between."""
    if unit and math.isfinite(bound):
        return math.ceil(bound / unit - SLACK) * unit
    return bound


def just_below(cost: float, unit: float) -> float:
    """A limit that admits every total below `cost`, and not `cost` itself."""
    if unit:
        return cost - unit * (1 - SLACK)
    return math.nextafter(cost, -math.inf)


def budget_limit(budget: float, spent: float, unit: float) -> float:
    """What is left of a budget, such that 0.1 and 0.2 fit into 0.3."""
    left = budget * (1 + DECIMAL_ROUNDING) - spent
    if unit and left / unit < MOST_STEPS:
        return (math.floor(left / unit) + SLACK) * unit
    return left
