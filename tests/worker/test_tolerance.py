"""Sums of amounts against exact fractions, with hundreds of holders and amounts of very different sizes."""

import random
from fractions import Fraction
from itertools import accumulate

import pytest

from service.errors import Infeasible
from tests.support.cases import solve


def holders(amounts, demand, **more):
    return {"sets": [{"e": float(amount)} for amount in amounts], "demands": {"e": float(demand)}} | more


@pytest.mark.parametrize("options", [{}, {"disjoint": True}, {"algorithm": "exact"}], ids=str)
@pytest.mark.parametrize(("share", "count"), [(3, 150), (7, 700), (9, 81)])
def test_equal_fractions_meet_their_sum(share, count, options):
    result = solve(holders([Fraction(1, share)] * (count + 20), Fraction(count, share)), **options)
    assert (result.size, result.optimal) == (count, True)


@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_sets_are_the_largest(seed):
    dice = random.Random(seed)
    sizes = [Fraction(10) ** power for power in dice.sample(range(-3, 4), dice.randint(1, 3))]
    amounts = [dice.choice(sizes) * Fraction(dice.randint(20, 99), dice.choice([3, 7, 11])) for _ in range(300)]
    sums = list(accumulate(sorted(amounts, reverse=True)))
    count = dice.randint(1, sum(amount > sums[-1] / 10**6 for amount in amounts) - 1)
    for demand, fewest in ((sums[count - 1], count), (sums[count - 1] * (1 + Fraction(1, 10**8)), count + 1)):
        result = solve(holders(amounts, demand))
        assert result.size == fewest
        assert result.lower_bound <= fewest


def test_a_demand_that_takes_every_holder_is_met_and_one_beyond_is_not():
    amounts = [Fraction(n, 7) for n in range(1, 900)]
    assert solve(holders(amounts, sum(amounts))).size == len(amounts)
    with pytest.raises(Infeasible):
        solve(holders(amounts, sum(amounts) * (1 + Fraction(1, 10**8))))


def test_whole_numbers_are_exact_beside_fractions():
    sets = {"near": {"big": 10**12 - 1, "e": 1 / 3}, "one": {"big": 1}, "rest": {"e": 2 / 3}}
    groups = [{"sets": ["near", "one", "rest"], "at_least": 3, "at_most": 3}]
    for more in ({}, {"groups": groups}):
        result = solve({"sets": sets, "demands": {"big": 10**12}} | more)
        assert (result.size, result.optimal) == (3, True)


@pytest.mark.parametrize(("amount", "size"), [(0.333333333, 4), (0.3333333333, 3)])
def test_the_solver_and_the_verifier_agree_on_each_side_of_the_tolerance(amount, size):
    document = holders([amount] * 5, 1)
    assert solve(document).size == size
    assert solve(document, budget=3).covered == (size == 3)
