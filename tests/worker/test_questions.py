"""Random mixes of every option against brute force, those without an answer included."""

import os
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

from service.errors import Infeasible
from tests.support.cases import COSTS, random_case, solve

SEEDS = 4000 if os.environ.get("THOROUGH") else 50
# Totals differ within the 14 digits that a curve tells apart. test_answers.py has costs that go beyond.
KINDS_OF_COST = [*list(COSTS.values())[:-2], [1e-6, 2e-6, 3e-6, 1, 1e6, 1e6 + 1]]
WEIGHTS = ([0, 1, 2, 50], [0.1, 0.2, 0.3, 7.5], [1 / 3, 2**0.5, 1, 1e7])
AMOUNTS = ([0, 1, 2, 3], [0.1, 0.2, 0.7, 1], [0.125, 1 / 1024, 1, 4096])


def exact(number):
    return Fraction(repr(number))


def random_question(dice):
    case = random_case(dice.random(), dice.randint(1, 10), dice.randint(1, 6), (0, 4), dice.choice(KINDS_OF_COST))
    sets, elements, options = range(len(case.sets)), range(case.elements), {}
    document = case.document | {"options": options, "universe": list(elements)}

    def some(share=0.3):
        return dice.random() < share

    if some():
        kind = dice.choice(AMOUNTS)
        document["sets"] = [
            {str(e): dice.choice(kind) for e in members} if some(0.8) else members for members in case.sets
        ]
    for where, name, value in (
        (document, "demands", {str(e): dice.choice([0, 0.3, 1, 1, 2, 3]) for e in elements if some(0.5)}),
        (
            document,
            "weights",
            dict(zip(map(str, elements), dice.choices(dice.choice(WEIGHTS), k=case.elements), strict=True)),
        ),
        (
            document,
            "groups",
            [
                {
                    "sets": dice.sample(sets, dice.randint(1, len(sets))),
                    "at_least": dice.choice([0, 0, 1, 2]),
                    "at_most": dice.choice([None, 1, 2, 3]),
                }
                for _ in range(dice.randint(1, 3))
            ],
        ),
        (options, "demand", dice.choice([0, 1, 2, 2])),
        (options, "max_sets", dice.randint(0, 5)),
        (options, "disjoint", True),
        (options, "required", [0]),
        (options, "forbidden", [s for s in sets[1:] if some(0.2)]),
        (options, "initial", [s for s in sets if some()]),
        (options, "algorithm", "exact"),
        (options, "skip_uncoverable", True),
        (options, "skip_uncoverable", True),
    ):
        if some():
            where[name] = value
    if some(0.25):
        options["budget"] = float(case.cost(dice.sample(sets, min(len(sets), 3))))
    elif some():
        options["min_coverage"] = dice.choice([0, 0.4, 0.75, 1])
    return document


class BruteForce:
    """Shares no code with the product."""

    def __init__(self, document, whole_curve=False):
        self.document, self.options = document, document["options"]
        self.amounts = [own if isinstance(own, dict) else dict.fromkeys(map(str, own), 1) for own in document["sets"]]
        elements = list(map(str, document["universe"]))
        self.demand = {e: exact(document.get("demands", {}).get(e, self.options.get("demand", 1))) for e in elements}
        self.weight = {e: exact(document.get("weights", {}).get(e, 1)) for e in elements}
        allowed = [s for s in range(len(self.amounts)) if s not in self.options.get("forbidden", [])]
        self.wanted = self.covered(allowed) if self.options.get("skip_uncoverable") else set(elements)
        subsets = (frozenset(sets) for size in range(len(allowed) + 1) for sets in combinations(allowed, size))
        self.answers = {
            sets: (self.cost(sets), self.worth(self.covered(sets)))
            for sets in subsets
            if self.keeps_rules(sets) and (whole_curve or self.is_enough(sets))
        }

    def given(self, sets):
        given = Counter()
        for s in sets:
            given.update({e: exact(amount) for e, amount in self.amounts[s].items()})
        return given

    def covered(self, sets):
        given = self.given(sets)
        return {e for e, demand in self.demand.items() if given[e] >= demand}

    def worth(self, elements):
        return sum(self.weight[e] for e in elements)

    def cost(self, sets):
        return sum(exact(self.document["costs"][s]) for s in sets)

    def keeps_rules(self, sets):
        options, groups = self.options, self.document.get("groups", [])
        return (
            sets >= set(options.get("required", []))
            and len(sets) <= options.get("max_sets", 99)
            and all(g["at_least"] <= len(sets.intersection(g["sets"])) <= (g["at_most"] or 99) for g in groups)
            and not (options.get("disjoint") and any(amount > self.demand[e] for e, amount in self.given(sets).items()))
            and all(self.given(sets)[e] <= limit for e, limit in self.document.get("limits", {}).items())
            and float(self.cost(sets)) <= options.get("budget", float("inf"))
        )

    def is_enough(self, sets):
        if "min_coverage" in self.options:
            need = exact(self.options["min_coverage"]) * self.worth(self.weight)
            return self.worth(self.covered(sets)) >= min(need, self.worth(self.wanted))
        return "budget" in self.options or self.covered(sets) >= self.wanted

    def irredundant(self):
        return [sets for sets in self.answers if not any(sets - {s} in self.answers for s in sets)]

    def frontier(self):
        points = []
        for cost, worth in sorted(self.answers.values(), key=lambda point: (point[0], -point[1])):
            points += [(cost, worth)] * (not points or worth > points[-1][1])
        return points


def near(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


@pytest.mark.parametrize("part", range(3))
def test_every_small_question_is_proven(part):
    outcomes = Counter()
    for seed in range(part * SEEDS, (part + 1) * SEEDS):
        truth = BruteForce(document := random_question(random.Random(seed)))
        outcomes[bool(truth.answers)] += 1
        if not truth.answers:
            with pytest.raises(Infeasible):
                solve(document)
            continue
        result = solve(document)
        cost, worth = truth.answers[frozenset(result.cover)]
        assert (result.optimal, result.gap, result.covered) == (True, 0, len(truth.covered(result.cover))), seed
        assert frozenset(result.cover) in truth.irredundant() or "budget" in truth.options, seed
        assert result.covered_weight == (near(worth) if "weights" in document else None), seed
        assert (float(cost), float(worth)) == (
            near(truth.frontier()[-1 if "budget" in truth.options else 0][0]),
            near(worth),
        ), seed
    assert min(outcomes[True], outcomes[False]) > SEEDS / 10


def test_solutions_are_the_cheapest_that_no_set_can_be_dropped_from():
    for seed in range(SEEDS):
        document, count = random_question(random.Random(seed)), random.Random(seed).choice([1, 3, 1000])
        document["options"].pop("budget", None)
        if expected := (truth := BruteForce(document)).irredundant():
            result = solve(document, solutions=count)
            assert [each.cost for each in result.solutions] == list(
                map(near, sorted(map(truth.cost, expected))[:count])
            ), seed
            assert {frozenset(each.cover) for each in result.solutions} <= set(expected), seed
            assert (result.solutions_proven, result.optimal, result.cover) == (True, True, result.solutions[0].cover), (
                seed
            )


def test_a_curve_is_the_frontier_or_a_part_of_it():
    for seed in range(SEEDS):
        document, count = random_question(random.Random(seed)), random.Random(seed).choice([2, 3, 200])
        document["options"].pop("min_coverage", None)
        if frontier := (truth := BruteForce(document, whole_curve=True)).frontier():
            frontier = [point for point in frontier if point[1]] or frontier
            result = solve(document, curve=count)
            points = [tuple(map(near, truth.answers[frozenset(point.cover)])) for point in result.curve]
            floats = [tuple(map(float, point)) for point in frontier]
            assert (len(points), points[-1], result.cover) == (
                min(count, len(frontier)),
                floats[-1],
                result.curve[-1].cover,
            ), seed
            assert all(point in floats for point in points), seed
            assert all(point.optimal for point in result.curve), seed
            assert all(one.cost < other.cost for one, other in pairwise(result.curve)), seed


@pytest.mark.parametrize("seed", range(SEEDS // 25))
def test_larger_questions_agree_between_the_searches_and_highs(seed):
    dice, case = random.Random(seed), random_case(seed, 90, 30, (2, 6), COSTS["whole"])
    document = case.document | {"weights": {str(e): dice.randint(1, 99) for e in range(30)}}
    document |= (
        {"groups": [{"sets": list(range(first, first + 10)), "at_most": 3} for first in range(0, 90, 10)]}
        if seed % 2
        else {}
    )
    options = [
        {"demand": 2, "skip_uncoverable": True},
        {"budget": 25, "disjoint": True},
        {"min_coverage": 0.8, "demand": 2},
    ][seed % 3]
    results = [solve(document, time_limit=60, **options, **way) for way in ({"threads": 2}, {"algorithm": "exact"})]
    assert (
        len({(result.covered_weight if "budget" in options else result.cost, result.optimal) for result in results})
        == 1
    )
    assert results[0].optimal
