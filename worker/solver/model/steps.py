"""The user's amounts and weights as whole numbers of steps, whose sums are exact."""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, Floats, Ids

EXACT_TOTAL = 2.0**52  # Sums of whole numbers below this are exact.
FEWEST_STEPS = 2.0**44  # In a demand whose amounts are no short decimals: 2^14 of them round within the tolerance.
MOST_STEPS = 2.0**50  # Twice a demand, and a little more, must still be exact.
MOST_DECIMALS = 9  # A tenth decimal is within the tolerance of a demand of 1.
TOLERANCE_SHARE = (
    0.9  # Of the tolerance, what rounding to steps may use. The rest is for the rounding of the sum itself.
)
WEIGHT_STEPS = 2.0**47  # In all weight, likewise: fine enough for the slack, and far below the exact total.
WEIGHT_SLACK = 1e-10  # Of all weight: what rounding may add to a sum. It is well inside the tolerance.


class AmountSteps(NamedTuple):
    amounts: Floats  # Empty when each is 1.
    least: Floats
    most: Floats


class WeightSteps(NamedTuple):
    weights: Floats
    scale: float = 1.0  # Steps in a weight of 1.
    slack: float = 0.0  # Steps that rounding may have added to a sum.


def amounts_in_steps(
    amounts: Floats | None, elements: Ids, repeats: Floats | None, least: Floats, most: Floats, tolerance: float
) -> AmountSteps:
    """Turn amounts, demands and limits into whole steps.

    Each amount has an element, and may be given `repeats` times. `least` and `most` include the tolerance.

    A selection that meets a demand exactly also meets it in steps, so no proof rests on rounding. One that meets it in
    steps is within the tolerance, so the verifier accepts it.
    """
    if amounts is None:
        return AmountSteps(NO_FLOATS, np.ceil(least), np.floor(most))

    largest_target = _largest_target(least, most)
    too_much = np.where(largest_target > 0, 2 * np.ceil(largest_target), 1)
    amounts = np.minimum(amounts, too_much[elements])  # More makes no difference.

    scale = decimal_scale(amounts, 2 * FEWEST_STEPS)
    if scale and largest_target.max(initial=0) * scale < FEWEST_STEPS:
        return AmountSteps(np.rint(amounts * scale), np.ceil(least * scale), np.floor(most * scale))

    fine = _in_fine_steps(amounts, elements, repeats, least, most, tolerance)
    is_whole = largest_target < FEWEST_STEPS
    is_whole[elements[amounts != np.rint(amounts)]] = False
    return AmountSteps(
        np.where(is_whole[elements], amounts, fine.amounts),
        np.where(is_whole, np.ceil(least), fine.least),
        np.where(is_whole, np.floor(most), fine.most),
    )


def _in_fine_steps(
    amounts: Floats, elements: Ids, repeats: Floats | None, least: Floats, most: Floats, tolerance: float
) -> AmountSteps:
    """Give each element as many steps as keep its sums exact, for amounts that are no short decimals."""
    unit = _largest_target(least, most)
    unit[unit == 0] = 1
    shares = np.minimum(amounts / unit[elements], 2)
    all_shares = shares if repeats is None else shares * repeats
    supply = np.bincount(elements, all_shares, len(unit)).clip(1)
    steps = np.floor(EXACT_TOTAL / supply).clip(FEWEST_STEPS, MOST_STEPS)

    # Each amount is rounded up, by less than a step. Asking for that much more keeps a sum inside the tolerance.
    least_steps = least / unit * steps
    holders = np.bincount(elements, repeats, len(unit))
    rounding = np.minimum(holders + 2, TOLERANCE_SHARE * tolerance * least_steps)
    return AmountSteps(
        np.ceil(shares * steps[elements]), np.ceil(least_steps + rounding), np.floor(most / unit * steps)
    )


def _largest_target(least: Floats, most: Floats) -> Floats:
    return np.where(most < np.inf, np.maximum(most, least), least)


def weights_in_steps(weights: Floats) -> WeightSteps:
    """Turn weights into whole steps, as coarse as they allow."""
    total = float(weights.sum())
    if not total:
        return WeightSteps(np.zeros(len(weights)))
    scale = decimal_scale(weights, MOST_STEPS * float(weights.max()) / total)
    if scale:
        steps = np.rint(weights * scale)
        common = float(np.gcd.reduce(steps.astype(np.int64)))
        return WeightSteps(steps / common, scale / common)
    fine = WEIGHT_STEPS / total
    return WeightSteps(np.ceil(weights * fine), fine, WEIGHT_SLACK * WEIGHT_STEPS)


def decimal_scale(values: Floats, largest: float) -> int:
    """The lowest power of ten that makes all values whole and keeps them below `largest`, or 0."""
    for decimals in range(MOST_DECIMALS + 1):
        steps = np.rint(values * 10**decimals)
        if steps.max(initial=0) >= largest:
            break
        if (steps / 10**decimals == values).all():
            return int(10**decimals)
    return 0
